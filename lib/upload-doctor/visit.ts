import { readAnswers, readConfirmation, readSignedUpload } from "@/lib/upload/endpoint"
import type { SignedUpload, Target } from "@/lib/upload/entry"
import { UploadFailure } from "@/lib/upload/errors"
import { english } from "@/lib/upload/messages"
import { isRecord, sleep } from "@/lib/upload/primitives"
import { isSuccess, resolveUrl } from "@/lib/upload/request"
import {
  type Fields,
  invalidReply,
  type Named,
  Refusal,
  readEndpointReply,
} from "@/lib/upload/server-errors"
import { type Answer, exchange, isPage, isRedirect, isStored, outcomeOf } from "./http"
import { decoded, PROBLEMS, type Problem, quote, type Report, withoutHeaders } from "./report"
import { declare, type Sample } from "./samples"

export interface VisitOptions {
  endpoint: string
  /** The app's own, such as a cookie. They go to the endpoint and nowhere else. */
  headers?: Record<string, string>
  /** Where the app's pages are. Without it, the endpoint's origin stands in. */
  origin?: string
  metadata?: unknown
  /** Seconds to wait for each reply. */
  timeout?: number
  /** Told early that the report will be a while. */
  onSlow?(sentence: string): void
}

export const DEFAULT_TIMEOUT = 8

/** A file, and what the endpoint granted for it. */
export interface Signed extends SignedUpload {
  file: Sample
}

export type Upload = Signed & { target: Target }

/** The endpoint gave nothing that the browser could go on with. */
export class Denied {
  readonly answer: Answer
  readonly failure: UploadFailure

  constructor(answer: Answer, failure: UploadFailure) {
    this.answer = answer
    this.failure = failure
  }

  /** It said no on purpose, and did not crash or garble its reply. */
  get isDeliberate() {
    const { status } = this.answer
    return this.failure instanceof Refusal || (status >= 400 && status < 500)
  }
}

/** Thrown when no further check could tell anything. The report already says why. */
export class Stop extends Error {}

interface CallOptions {
  /** Leaves out the app's headers. */
  asStranger?: boolean
}

/** One run of the doctor: a browser's dealings with an endpoint and its storage, and their record. */
export class Visit {
  readonly report: Report = {
    findings: [],
    tried: [],
    unknown: [],
    leftBehind: [],
    isComplete: false,
  }
  readonly options: VisitOptions
  readonly origin: string
  readonly timeout: number
  readonly appHeaders: Record<string, string>
  readonly endpoint: string

  constructor(options: VisitOptions) {
    this.options = options
    this.endpoint = options.endpoint
    this.origin = new URL(options.origin ?? options.endpoint).origin
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT
    this.appHeaders = Object.fromEntries(new Headers(options.headers))
  }

  /** Each problem is told once, where it was first seen. */
  find(id: Problem, message: string) {
    const { level, meaning, fix } = PROBLEMS[id]
    if (!this.hasFound(id)) this.report.findings.push({ id, level, message, meaning, fix })
  }

  hasFound(id: Problem) {
    return this.report.findings.some((finding) => finding.id === id)
  }

  stop(id: Problem, message: string): never {
    this.find(id, message)
    throw new Stop()
  }

  cannotTell(sentence: string) {
    if (!this.report.unknown.includes(sentence)) this.report.unknown.push(sentence)
  }

  /** A key or a path as it may be printed. A short header, such as a user's id, belongs in it. */
  printable(text: string) {
    return withoutHeaders(text, this.appHeaders, 8)
  }

  /** What the endpoint did, as the end of a sentence. It quotes only what a person would be shown. */
  explain({ answer, failure }: Denied) {
    if (isRedirect(answer)) {
      const to = resolveUrl(answer.headers.get("location") ?? "", this.endpoint)
      const place = this.printable(`${to?.origin}${to?.pathname.replace(/;.*/, "")}`)
      return `redirected to ${place}`
    }
    if (failure.type === "invalid_response" && !isPage(answer)) {
      const problem = failure.message.replace(/^The endpoint's reply |;.*|\.$/g, "")
      return `gave a reply that ${this.printable(problem)}`
    }
    const [ofFile] = failure instanceof Refusal ? failure.byIndex.values() : []
    const said = (ofFile?.facts.said ?? failure.facts.said)?.(english)
    return said ? `${outcomeOf(answer)}, ${quote(said, this.appHeaders)}` : outcomeOf(answer)
  }

  headersFor({ asStranger }: CallOptions = {}) {
    return {
      "content-type": "application/json",
      accept: "application/json",
      "x-requested-with": "XMLHttpRequest",
      ...(!asStranger && { ...csrfHeaders(this.appHeaders.cookie), ...this.appHeaders }),
    }
  }

  private async post(body: string, options: CallOptions, triesLeft = 3): Promise<Answer> {
    const headers = { origin: this.origin, ...this.headersFor(options) }
    const answer = await exchange(this.endpoint, { method: "POST", headers, body }, this.timeout)
    if (answer.silence)
      this.stop("endpoint-down", `${new URL(this.endpoint).origin} ${answer.silence}.`)

    if (answer.status === 429 && !options.asStranger) {
      const seconds = Number(answer.headers.get("retry-after") ?? 1)
      const canWait = triesLeft > 0 && seconds <= this.timeout
      if (!canWait) this.stop("rate-limited", "The endpoint answered 429, too many requests.")
      await sleep(seconds * 1000)
      return this.post(body, options, triesLeft - 1)
    }
    return answer
  }

  /** Sends one action, and reads the reply with the browser's own code. Text is sent as it is. */
  async call<T>(body: Fields | string, read: (reply: Fields) => T, options: CallOptions = {}) {
    const { metadata } = this.options
    const isText = typeof body === "string"
    const answer = await this.post(isText ? body : JSON.stringify({ ...body, metadata }), options)
    const files: Named[] = !isText && Array.isArray(body.files) ? body.files.filter(isRecord) : []
    try {
      assertSetUp(answer)
      return read(readEndpointReply({ status: answer.status, body: answer.text }, files))
    } catch (failure) {
      if (failure instanceof UploadFailure) return new Denied(answer, failure)
      throw failure
    }
  }

  grantFor(file: Sample, reply: Fields): Signed {
    return { file, ...readSignedUpload(answerFor(file, reply), this.endpoint) }
  }

  /** Presigns a file that the endpoint may already have. */
  ask(file: Sample, claims?: Fields) {
    const files = [{ ...declare(file), ...claims }]
    return this.call({ files }, (reply) => this.grantFor(file, reply))
  }

  /** Presigns files that the endpoint has never been sent. `claims` replace the truth about them. */
  async signAll(files: Sample[], claims: Fields = {}, options: CallOptions = {}) {
    const body = { files: files.map((file) => ({ ...declare(file), ...claims })) }
    const read = (reply: Fields) => files.map((file) => this.grantFor(file, reply))
    const signed = await this.call(body, read, options)
    if (signed instanceof Denied || signed.every((one): one is Upload => Boolean(one.target))) {
      return signed
    }
    return this.stop("false-exists", 'The endpoint said that a brand-new file "exists".')
  }

  async sign(file: Sample, claims?: Fields, options?: CallOptions) {
    const signed = await this.signAll([file], claims, options)
    return signed instanceof Denied ? signed : (signed[0] as Upload)
  }

  /** Sends bytes to storage as the browser does, without the app's headers. */
  async send({ file, key, target }: Upload, bytes = file.bytes, isWhole = true) {
    const { "content-type": type = file.type, ...rest } = target.headers
    const headers = { ...(isWhole && { "content-type": type }), ...target.headers }
    let request: RequestInit = { method: "PUT", headers, body: bytes }
    if (target.fields) {
      const form = new FormData()
      for (const [name, value] of Object.entries(target.fields)) form.append(name, value)
      form.append("file", new Blob([bytes], { type }), file.name)
      // In one piece, since some stores hang up on a form that they refuse.
      const encoded = new Response(form)
      const withType = { ...rest, "content-type": encoded.headers.get("content-type") ?? "" }
      request = { method: "POST", headers: withType, body: await encoded.arrayBuffer() }
    }
    request.headers = { ...request.headers, origin: this.origin }
    const answer = await exchange(target.url, request, this.timeout)
    if (isWhole && isStored(answer)) this.leave(key)
    return answer
  }

  leave(key: string, inPlaceOf = key) {
    const gone = [this.printable(key), this.printable(inPlaceOf)]
    const others = this.report.leftBehind.filter((other) => !gone.includes(other))
    this.report.leftBehind = [...others, this.printable(key)]
  }

  /** Gives the file as the form would hold it, or nothing if the endpoint has no verdict in time. */
  async confirm<T extends Signed>(
    signed: T,
    patience = this.timeout * 1000,
  ): Promise<Confirmed<T>> {
    const { file, token } = signed
    if (!token) return signed
    const body = { action: "complete", files: [{ token, sha256: declare(file).sha256 }] }
    const verdict = await this.call(body, (reply) => readConfirmation(answerFor(file, reply)))
    if (verdict instanceof Denied) return verdict
    const { waitMs, key = signed.key, viewUrl = signed.viewUrl } = verdict
    if (waitMs === undefined) {
      if (this.report.leftBehind.includes(this.printable(signed.key))) this.leave(key, signed.key)
      return { ...signed, key, viewUrl }
    }
    if (waitMs > patience) {
      if (patience > 0) this.cannotTell('How confirming ends: a file stayed "pending".')
      return undefined
    }
    await sleep(waitMs)
    return this.confirm(signed, Math.max(patience - waitMs, 1))
  }

  /** Opens a file's `viewUrl`. */
  async open({ viewUrl }: Signed) {
    const url = viewUrl && resolveUrl(viewUrl, this.endpoint)
    if (!url || !/^https?:$/.test(url.protocol)) return undefined
    return exchange(url.href, { redirect: "follow" }, this.timeout)
  }

  /** The stored object, if it can be read back. A sign-in page is not it. */
  async read(signed: Signed) {
    const answer = await this.open(signed)
    const isObject = answer && (!isPage(answer) || answer.bytes.equals(signed.file.bytes))
    return isObject && isSuccess(answer.status) ? answer : undefined
  }
}

type Confirmed<T> = T | Denied | undefined

function answerFor(file: Sample, reply: Fields) {
  const fields = readAnswers(reply).get(declare(file).sha256)
  if (!fields) throw invalidReply(`has no entry with the file's "sha256"`)
  return fields
}

/** The browser's reader would write this message to the console as it came. */
function assertSetUp({ text }: Answer) {
  if (!/"notSetUp"\s*:\s*true/.test(text)) return
  const said = /"message"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(text)?.[1]?.replace(/\\(.)/g, "$1")
  throw new UploadFailure("server_error", "The endpoint is not set up.", { said: () => said ?? "" })
}

/** The browser repeats these cookies as headers. */
function csrfHeaders(cookies = "") {
  const names = { "XSRF-TOKEN": "x-xsrf-token", csrftoken: "x-csrftoken" }
  const headers: Record<string, string> = {}
  for (const [cookie, header] of Object.entries(names)) {
    const value = new RegExp(`(?:^|;\\s*)${cookie}=([^;]+)`).exec(cookies)?.[1]
    if (value) headers[header] = decoded(value)
  }
  return headers
}
