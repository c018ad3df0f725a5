import { UploadFailure, WentOffline } from "./errors"
import { isRecord, sleep } from "./primitives"
import {
  ask,
  assertAllowed,
  assertReadable,
  headersFor,
  hidesProgress,
  isSuccess,
  notSetUp,
  patienceWhenBlind,
  resolveUrl,
  SLOW_REPLY,
  send,
  watch,
  watchPagePolicy,
} from "./request"
import { resolveType } from "./rules"
import { failureOfFile, invalidReply, parseBody } from "./server-errors"
import type { Awaitable, Reply, UploadFunction, UploadOptions, UploadResult } from "./types"

type FormFields = Record<string, string | number | boolean | null | undefined>

export interface PostFileOptions<Body = unknown> {
  /** Your route, which takes one file as `multipart/form-data`. */
  url: string
  /** The name under which the route expects the file. Default: `file`. */
  field?: string
  /** Sent before the file. Default: the config's `metadata`, as JSON in a field of that name. */
  fields?: FormFields | ((file: File, context: UploadOptions) => Awaitable<FormFields>)
  /** A function is called for each request. */
  headers?: Record<string, string> | (() => Awaitable<Record<string, string>>)
  /** With `include`, cookies go to another origin too. Default: `same-origin`. */
  credentials?: "same-origin" | "include"
  /** Finds the key in the reply, which is parsed if it is JSON. Default: its `key` or `id`. */
  read?(body: Body, file: File): Awaitable<Omit<UploadResult, "key"> & { key: string | number }>
}

/** For `config.upload`: sends each file to your own route, in one POST. */
export function postFile<Body = unknown>(options: PostFileOptions<Body>): UploadFunction {
  if (!options?.url) throw new TypeError('postFile needs a url, such as { url: "/api/files" }.')
  if (!["same-origin", "include", undefined].includes(options.credentials)) {
    throw new TypeError('postFile takes "same-origin" or "include" as its credentials.')
  }
  const { field = "file", read } = options

  return async (file, context) => {
    const url = resolveUrl(options.url)?.href.replace(/#.*/, "")
    if (!url) throw notSetUp("network_error", "postFile's `url` is not an address.")
    const reply = await post(url, file, options, context)
    if (!isSuccess(reply.status)) throw refusalOf(reply, file, field)

    const body = parseBody(reply.body)
    // Some backends refuse with a 200.
    if (isRecord(body) && saysNo(body)) throw refusalOf({ ...reply, status: 422 }, file, field)
    if (reply.isRedirected && !isRecord(body)) {
      const details = "The route redirected to something that is not JSON, such as a sign-in page."
      throw new UploadFailure("unauthorized", details)
    }
    const result = read ? await read((body ?? reply.body) as Body, file) : readReply(reply, url)
    return { ...result, key: toKey(result?.key) }
  }
}

async function formFor(file: File, options: PostFileOptions<never>, context: UploadOptions) {
  const { field = "file", fields = { metadata: JSON.stringify(context.metadata) } } = options
  const values = typeof fields === "function" ? await fields(file, context) : fields
  const form = new FormData()
  // A server that streams the file, as multer does, sees only the fields that came before it.
  for (const [name, value] of Object.entries(values)) {
    if (value !== null && value !== undefined) form.append(name, String(value))
  }
  // Safari may send a file as an empty body unless it is wrapped.
  form.append(field, new Blob([file], { type: resolveType(file) }), file.name)
  return form
}

// The browser may say that it is offline before it says that the last byte has left.
const PROGRESS_LAG_MS = 300

// When a connection breaks, Chromium reports how far the request got. Firefox may report nothing,
// even if all of it arrived.
const reportsLastByte = () => /Chrom(e|ium)\//.test(navigator.userAgent)

/** Gives the server's reply, or throws if none came. */
async function post(
  url: string,
  file: File,
  options: PostFileOptions<never>,
  context: UploadOptions,
) {
  const body = await formFor(file, options, context)
  // The browser writes the content type, since that names the boundary between the fields.
  const own = headersFor(url, await ask("headers", options.headers))
  const headers: Record<string, string> = { accept: "application/json", ...own }
  delete headers["content-type"]
  const withCredentials = options.credentials === "include"
  const sending = new AbortController()
  let mayHaveArrived = hidesProgress() || !reportsLastByte()
  watchPagePolicy()

  try {
    return await watch(context, { url, signal: context.signal }, async (_, beat) => {
      if (hidesProgress()) beat(patienceWhenBlind(file.size))
      function onProgress(fraction: number) {
        mayHaveArrived = fraction === 1
        beat(fraction < 1 ? 1 : SLOW_REPLY, true)
        context.onProgress(Math.round(fraction * file.size))
      }
      const request = { url, headers, body, withCredentials, signal: sending.signal, onProgress }
      const reply = await send({ ...request, method: "POST" })
      if (reply.status !== 0 && !reply.isSubstitute) return reply
      mayHaveArrived ||= !reportsLastByte()
      await assertReadable(file)
      assertAllowed(url)
      const details = "The route did not answer. Check `url`, and CORS if it is on another origin."
      throw new UploadFailure("network_error", details, { status: 0, isTransient: true })
    })
  } catch (failure) {
    if (failure instanceof WentOffline) await sleep(PROGRESS_LAG_MS, context.signal)
    if (mayHaveArrived && failure instanceof UploadFailure) neverRepeat(failure)
    throw failure
  } finally {
    sending.abort()
  }
}

/** A second POST might make a second record, so the person decides whether to send one. */
function neverRepeat(failure: UploadFailure) {
  if (!failure.facts.isTransient) return
  failure.facts.isTransient = false
  failure.message += " The server may have kept the file, so it was not sent again."
}

function refusalOf(reply: Reply, file: File, field: string) {
  // An app with no error handler answers multer's errors with a 500 and a page.
  if (/LIMIT_FILE_SIZE|MulterError: File too large/.test(reply.body)) {
    return new UploadFailure("request_too_large", "The file is over multer's `limits.fileSize`.")
  }
  if (/LIMIT_UNEXPECTED_FILE|MulterError: Unexpected/.test(reply.body)) {
    const details = `The route takes no file named "${field}". Set \`field\` to the name that multer expects.`
    return notSetUp("server_error", details)
  }
  const failure = failureOfFile(reply, file.name)
  // Only these answers promise that the request was not acted on.
  if (!failure.facts.isBusy && reply.status !== 408) neverRepeat(failure)
  return failure
}

/** A reply that accepts the file may still have `errors: []`. */
function saysNo({ success, error, errors }: Record<string, unknown>) {
  const isFilled = (value: unknown) =>
    value instanceof Object ? Object.keys(value).length > 0 : Boolean(value)
  return success === false || isFilled(error) || isFilled(errors)
}

const MAX_TEXT_KEY_LENGTH = 500
// Taken as a key, a reply such as "OK" or "File uploaded." would give every file the same one.
const ONE_WORD = /^(ok|created|accepted|success(ful)?|done|uploaded|saved)\W*$/i
const ID_OR_FILE_NAME = /^(\S+|.+\.\w+)$/

function readReply(reply: Reply, url: string) {
  const parsed = parseBody(reply.body)
  // An id such as `12e3` is JSON too, but must stay as it was written.
  const body = typeof parsed === "number" ? reply.body : parsed
  if (isRecord(body)) {
    return { key: body.key ?? body.id, viewUrl: toLink(body.url, url), data: body }
  }
  if (typeof body !== "string") return { key: undefined }
  const text = body.trim()
  const isKey =
    text.length <= MAX_TEXT_KEY_LENGTH && ID_OR_FILE_NAME.test(text) && !ONE_WORD.test(text)
  return { key: isKey ? text : undefined }
}

/** A relative link from another origin would otherwise be looked for on the page's. */
function toLink(given: unknown, route: string) {
  if (typeof given !== "string" || !given) return undefined
  const link = resolveUrl(given, route)
  if (!link || !/^https?:$/.test(link.protocol)) return undefined
  return link.href === resolveUrl(given)?.href ? given : link.href
}

function toKey(key: unknown) {
  if ((typeof key === "string" && key) || Number.isSafeInteger(key)) return String(key)
  if (typeof key === "number")
    throw invalidReply("has an id that JavaScript rounds; send it as text")
  throw invalidReply('has no "key" or "id"; give postFile a `read` that finds one')
}
