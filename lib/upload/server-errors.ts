import { type FailureType, UploadFailure } from "./errors"
import type { BaseMessages } from "./messages"
import { isRecord } from "./primitives"
import { isSuccess, notSetUp, retryFacts } from "./request"
import type { Reply } from "./types"

export type Fields = Record<string, unknown>

/** What a refusal says, sorted by whom it is about. */
interface Reading {
  byIndex: Map<number, string[]>
  ofRequest: string[]
  ofSomeFile: string[]
  blamesMetadata: boolean
}

const TYPE_BY_STATUS: Record<number, FailureType> = {
  0: "network_error",
  401: "unauthorized",
  403: "forbidden",
  413: "request_too_large",
  415: "validation_error",
  419: "session_expired",
  422: "validation_error",
}
// With these statuses, one file may be the cause even if none is named. Others concern the person.
const MAY_BE_OF_ONE_FILE = [400, 409, 413, 415, 422]
const NO_SUCH_ROUTE = /\b(POST|[Rr]oute|[Ee]ndpoint|404)\b/

const join = (sentences: string[]) => [...new Set(sentences)].join(" ") || undefined

const MAX_SHOWN_LENGTH = 500
const RAW_KEY = /\bfiles\.\d+(?:\.(content type|\w+))?/gi

const saying = (sentence?: string | false) =>
  sentence ? (messages: BaseMessages) => plainWords(sentence, messages) : undefined

/** Puts words in the page's language in the place of raw keys. */
function plainWords(sentence: string, messages: BaseMessages) {
  const names = new Map([
    ["filename", messages.fieldName],
    ["filesize", messages.fieldSize],
    ["contenttype", messages.fieldType],
    ["sha256", messages.fieldHash],
  ])
  function name(_: string, field: string | undefined, offset: number) {
    const words = names.get(field?.toLowerCase().replace(/[ _]/, "") ?? "") ?? messages.fieldFile
    return offset > 0 ? words : words.charAt(0).toUpperCase() + words.slice(1)
  }
  return sentence.replace(RAW_KEY, name).slice(0, MAX_SHOWN_LENGTH)
}

/** It blames some files of the request, or the whole request, or does not say. */
export class Refusal extends UploadFailure {
  readonly byIndex = new Map<number, UploadFailure>()
  readonly isOfWholeRequest: boolean

  constructor(status: number, reading: Reading, mustBeginAnew: boolean) {
    const { byIndex, ofRequest, ofSomeFile, blamesMetadata } = reading
    const type = TYPE_BY_STATUS[status] ?? (status === 400 ? "validation_error" : "server_error")
    const details = `The endpoint answered ${status}.`
    const said = saying(join(ofRequest) ?? join(ofSomeFile))
    super(type, details, { status, said, blamesMetadata, mustBeginAnew })
    this.isOfWholeRequest = ofRequest.length > 0
    for (const [index, sentences] of byIndex) {
      const facts = { status, said: saying(join(sentences)), mustBeginAnew }
      this.byIndex.set(index, new UploadFailure(type, details, facts))
    }
  }
}

export function parseBody(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    // Plain text may be a sentence. Anything with markup in it is somebody's error page.
    return /<\w/.test(text) ? undefined : text
  }
}

/** A 500 carries an exception's text, and a missing route the framework's. Neither helps a person. */
function isMeantForPeople(status: number, sentence: string) {
  if (status === 404) return !NO_SUCH_ROUTE.test(sentence)
  return status < 500 ? status !== 405 && status !== 419 : status === 503 || status === 507
}

function failureOf(reply: Reply, body: unknown, files: Named[]) {
  const { status } = reply
  const fields: Fields = isRecord(body) ? body : {}
  if (fields.notSetUp === true) {
    return notSetUp("server_error", `The endpoint is not set up: ${fields.message}`)
  }
  const reading = readRefusal(status, body, files)
  const found = join([...reading.ofRequest, ...reading.ofSomeFile])
  const own = fields.forPeople === true && typeof fields.message === "string" && fields.message
  const facts = retryFacts(reply)
  const namesFiles = reading.byIndex.size > 0 && status < 500 && !facts.isTransient
  const mayBeOfOneFile = MAY_BE_OF_ONE_FILE.includes(status) && found && !own
  if (status === 422 || namesFiles || mayBeOfOneFile) {
    return new Refusal(status, reading, fields.beginAnew === true)
  }

  const details = status
    ? `The endpoint answered ${status}.`
    : "The endpoint did not answer. Check `signedUrlEndpoint`, and CORS if it is on another origin."
  return new UploadFailure(TYPE_BY_STATUS[status] ?? "server_error", details, {
    ...facts,
    said: saying(own || (found && isMeantForPeople(status, found) && found)),
  })
}

/** Explains a reply that refuses a request about one file. */
export function failureOfFile(reply: Reply, filename: string) {
  const failure = failureOf(reply, parseBody(reply.body), [{ filename }])
  return (failure instanceof Refusal && failure.byIndex.get(0)) || failure
}

/** Gives the JSON of a successful reply to a request about `files`, and throws for any other. */
export function readEndpointReply(reply: Reply, files: Named[]): Fields {
  const body = parseBody(reply.body)
  // A sign-in page answers with itself, refuses a POST, or is on an origin that can't be read.
  if (reply.isRedirected && !isRecord(body) && reply.status <= 405) {
    const details = "The endpoint redirected to something that is not JSON, such as a sign-in page."
    throw new UploadFailure("unauthorized", details)
  }
  if (!isSuccess(reply.status)) throw failureOf(reply, body, files)
  if (isRecord(body)) {
    // Some backends refuse with a 200.
    const isRefusal =
      !body.files && !body.parts && (body.errors || body.error || body.success === false)
    if (isRefusal) throw failureOf({ ...reply, status: 422 }, body, files)
    return body
  }
  if (reply.isSubstitute) {
    const details = "The page's service worker answered in the endpoint's place."
    throw new UploadFailure("network_error", details, { status: 0, isTransient: true })
  }
  throw invalidReply("is not a JSON object; a sign-in page may have answered")
}

export function invalidReply(problem: string) {
  return new UploadFailure("invalid_response", `The endpoint's reply ${problem}.`)
}

/** A field's key inside a sentence, such as `body/files/1/filesize` or `"Files[1].Filesize"`. */
const KEY_IN_TEXT =
  /"?(?:\bbody[./]|\$\.)?\bfiles(?:\[(\d+)\]|[./](\d+))(?:[./ ](file_?name|file_?size|content[ _]?type|sha256))?"?/gi
// NestJS puts the key straight before the app's own sentence.
const GLUED_KEY = /^files\.\d+\.(?!file_?name|file_?size|content|sha256)(?=\S)/i
// Rails and Spring leave it to the reader to put the field's name in front.
const FRAGMENT = /^(is|must|has|does|can't|cannot|should|may) /

const isNumber = (name: string) => /^\d+$/.test(name)

// Zod's `fieldErrors` puts what it says of any one file under `files`.
const hintsAtOneFile = (name: string) =>
  FILE_FIELD.test(name) || isNumber(name) || name === "fieldErrors"

function indexIn(place: string[]) {
  const at = place.findIndex(isNumber)
  const isInFiles = /^files$/i.test(place[at - 1] ?? "")
  const hasFileField = place.slice(at).some((name) => FILE_FIELD.test(name))
  return at >= 0 && (isInFiles || hasFileField) ? Number(place[at]) : undefined
}

function subjectOf(place: string[]) {
  const field = place.find((name) => FILE_FIELD.test(name))
  if (field) return `files.0.${field}`
  if (place.at(-1) === "file") return "files.0"
  return indexIn(place) === undefined ? place.filter((name) => !isNumber(name)).at(-1) : "files.0"
}

/** Writes each key as `files.1.filesize`, which is later replaced by words in the page's language. */
function tidy({ place, text }: Complaint, fileCount: number) {
  let mentioned: number | undefined
  function rewrite(key: string, bracketed?: string, dotted?: string, field?: string) {
    const index = Number(bracketed ?? dotted)
    // It is part of some name or path, such as `files/2024`.
    if (index >= fileCount) return key
    mentioned ??= index
    return field ? `files.${index}.${field}` : `files.${index}`
  }
  const sentence = text.replace(KEY_IN_TEXT, rewrite).replace(GLUED_KEY, "")
  const subject = FRAGMENT.test(sentence) && subjectOf(place)
  return { sentence: subject ? `${subject} ${sentence}` : sentence, mentioned }
}

/** `files` are those of the request, in order. */
export function readRefusal(status: number, body: unknown, files: Named[]): Reading {
  const byIndex = new Map<number, string[]>()
  const ofRequest: string[] = []
  const ofSomeFile: string[] = []
  let blamesMetadata = false

  for (const complaint of findComplaints(body, files, status === 400 || status === 422)) {
    const { place } = complaint
    const { sentence, mentioned } = tidy(complaint, files.length)
    const isOfMetadata =
      place.some((name) => /^metadata$/i.test(name)) || /^(body\/)?metadata[./]/.test(sentence)
    const index = isOfMetadata ? undefined : (indexIn(place) ?? mentioned)
    blamesMetadata ||= isOfMetadata
    if (index !== undefined && index < files.length) {
      byIndex.set(index, [...(byIndex.get(index) ?? []), sentence])
    } else if (isOfMetadata || (place.length > 0 && !place.some(hintsAtOneFile))) {
      ofRequest.push(sentence)
    } else ofSomeFile.push(sentence)
  }
  return { byIndex, ofRequest, ofSomeFile, blamesMetadata }
}

/** One thing that a backend said, and what it was about, such as `["files", "1", "filesize"]`. */
interface Complaint {
  place: string[]
  text: string
}

/** What a backend may call a file of the request by, besides its index. */
export type Named = { filename?: string; sha256?: string; contentType?: string }

const FILE_FIELD = /^(file_?name|file_?size|content_?type|sha256)$/i

// Frameworks differ in their keys, and hardly in their shapes: a sentence stands either under the
// name of its field, or in an object beside a key that names the field. Keys are in lower case.
const SENTENCE_KEYS =
  "msg message defaultmessage errormessage detail details errors description error_description reason error title"
const PLACE_KEYS =
  "loc path field param attr property propertypath pointer instancepath name location key index"
const WRAPPER =
  /^(_?errors?|details?|messages?|issues|violations|children|constraints|properties|items|data|body|json|base|__all__|non_?field_?errors|formerrors)$/i
// These repeat the request, or describe the rule or the server's insides.
const NOT_SAID =
  /^(input|values?|rejectedvalue|target|ctx|context|codes?|arguments|params|parameters|options|keys|expected|_original|source|meta|links|stack|stacktrace|traces?|traceback|exception)$/i
const MAX_DEPTH = 16

const isOurs = (name: string) => /^(files|metadata|\d+)$/i.test(name) || FILE_FIELD.test(name)

/** Reads `files.1.x`, `Files[1].X`, `/files/1/x` and `["files", 1, "x"]` alike. */
function segmentsOf(place: unknown): string[] {
  if (Array.isArray(place)) return place.flatMap(segmentsOf)
  if (isRecord(place)) return segmentsOf(place.key)
  return ["string", "number"].includes(typeof place) ? (`${place}`.match(/[\w-]+/g) ?? []) : []
}

/** Some frameworks put their list of errors, as JSON, inside `message`. */
function unpack(value: unknown) {
  try {
    return typeof value === "string" && /^\s*[[{]/.test(value) ? JSON.parse(value) : value
  } catch {
    return value
  }
}

/** Text under an unknown key may be a field's error, or just as well a time or a trace's id. */
function maySaySomething(key: string, value: unknown, parent: string, isInIssue: boolean) {
  if (Array.isArray(value)) return !isInIssue || WRAPPER.test(key) || value.some(isRecord)
  if (typeof value !== "string") return true
  const isField = segmentsOf(key).some(isOurs) || /errors$|^constraints$/i.test(parent)
  return !isInIssue && (isField || /\s/.test(value))
}

/** Finds every sentence in the body of a refusal, whichever framework wrote it. */
function findComplaints(body: unknown, files: Named[], isValidation: boolean) {
  function placeOfFile(name: unknown) {
    const isMeant = (file: Named) =>
      Boolean(name) && (file.filename === name || file.sha256 === name)
    return files.filter(isMeant).length === 1 ? ["files", `${files.findIndex(isMeant)}`] : undefined
  }

  function ownPlace(fields: Map<string, unknown>, isRoot: boolean) {
    const file = ["sha256", "filename", "file", "name"].map((key) => placeOfFile(fields.get(key)))
    const source = fields.get("source")
    const given = PLACE_KEYS.split(" ").map((key) => fields.get(key))
    const index = fields.get("index")
    return [
      ...file,
      typeof index === "number" ? ["files", `${index}`] : undefined,
      ...[...given, isRecord(source) && source.pointer]
        // At the top, `path` is the address that was asked.
        .filter((place) => !(isRoot && typeof place === "string" && place.startsWith("/")))
        .map(segmentsOf),
    ].find((place) => place?.some(isOurs))
  }

  function inText(text: unknown, place: string[]): Complaint[] {
    const isEcho = files.some((file) => Object.values(file).includes(text as string))
    const sentence = typeof text === "string" && !isEcho && toSentence(text, isValidation)
    return sentence ? [{ place, text: sentence }] : []
  }

  function inObject(node: Record<string, unknown>, outer: string[], parent: string, depth: number) {
    const entries = Object.entries(node).map(([key, value]) => [key, unpack(value)] as const)
    const fields = new Map(entries.map(([key, value]) => [key.toLowerCase(), value]))
    const said = SENTENCE_KEYS.split(" ").map((key) => fields.get(key))
    const isIssue = said.some((value) => typeof value === "string") || fields.has("property")
    const own = isIssue ? ownPlace(fields, depth === 0) : undefined
    const place = own?.some((name) => /^files$/i.test(name)) ? own : [...outer, ...(own ?? [])]

    const inner = entries.flatMap(([key, value]) => {
      const named = WRAPPER.test(key) ? [] : (placeOfFile(key) ?? segmentsOf(key))
      const isRead = !NOT_SAID.test(key) && maySaySomething(key, value, parent, isIssue)
      return isRead ? inAnything(value, [...place, ...named], key, depth + 1) : []
    })
    // An object's own sentence only sums up those inside it. A code is the last resort.
    const specific = inner.filter(({ place, text }) => place.some(isOurs) || !isCode(text))
    const summaries = said.flatMap((text) => inText(text, place.filter(isOurs)))
    const summary = summaries.find(({ text }) => !isCode(text)) ?? summaries[0]
    if (specific.length > 0) return specific
    return summary ? [summary] : inner
  }

  function inAnything(node: unknown, place: string[], key: string, depth: number): Complaint[] {
    if (depth > MAX_DEPTH) return []
    if (!Array.isArray(node)) {
      return isRecord(node) ? inObject(node, place, key, depth) : inText(node, place)
    }
    // A list that mirrors the request has one item for each file, and the others one for each error.
    const isUnderFiles = /^files$/i.test(place.at(-1) ?? "") && /^(files|items)$/i.test(key)
    const isMirror = isUnderFiles || (depth === 0 && node.length === files.length)
    return node.flatMap((item, index) => {
      const isFile = typeof item !== "string" && isMirror
      return inAnything(item, isFile ? [...place, `${index}`] : place, "", depth + 1)
    })
  }

  return inAnything(body, [], "", 0)
}

const PAGE = /^<(!doctype|\?xml)|<\/(html|body)>/i
const MARKUP = /<\/?[a-z][^<>]*>/i
const STACK_TRACE = /\n\s*at \S|Traceback \(most|(^|\n)#\d+ \S|\.rb:\d+:in |goroutine \d+ \[/
// The name of a status says less than our own sentence for it.
const STOCK_PHRASE =
  /^(\d{3} )?(error|bad request|unauthori[sz]ed|unauthenticated\.?|not authenticated|payment required|forbidden( resource)?|not found|method not allowed|not acceptable|conflict|gone|(payload|content|request entity) too large|unsupported media type|unprocessable (entity|content)|too many requests|service (temporarily )?unavailable|insufficient storage|validation (failed|error)|no message available)$/i
const MAX_LENGTH = 2000

/** Such as `too_big` or `image/png`. */
const isCode = (text: string) => /^[\w./:+-]*[\w*]$/.test(text)

/**
 * Gives `text` if a person can be shown it. What a validator says may quote a file's name, markup
 * and all, and even a bare code from it is better than nothing.
 */
function toSentence(text: string, isValidation: boolean) {
  const sentence = text.trim().slice(0, MAX_LENGTH)
  if (!/\p{L}/u.test(sentence) || STOCK_PHRASE.test(sentence)) return undefined
  if (PAGE.test(sentence) || STACK_TRACE.test(sentence)) return undefined
  if (!isValidation && (MARKUP.test(sentence) || isCode(sentence))) return undefined
  // Pydantic puts the kind of exception before the app's own words.
  return sentence.replace(/^(Value error|Assertion failed), /, "")
}
