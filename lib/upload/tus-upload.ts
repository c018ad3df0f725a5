import type { DetailedError, HttpResponse, Upload } from "tus-js-client"
import { UploadFailure } from "./errors"
import { isRecord, quietly } from "./primitives"
import {
  ask,
  assertAllowed,
  assertReadable,
  headersFor,
  hidesProgress,
  holdLock,
  patienceWhenBlind,
  resolveUrl,
  SLOW_REPLY,
  watch,
  watchPagePolicy,
} from "./request"
import { parseSize, resolveType, type Size } from "./rules"
import { failureOfFile, invalidReply, parseBody } from "./server-errors"
import type { Awaitable, UploadFunction, UploadOptions } from "./types"

type Texts = Record<string, string>

export interface TusUploadOptions {
  /** The address at which the tus server creates uploads. */
  endpoint: string
  /** The most bytes in one request. Default: the whole file. */
  chunkSize?: Size
  /** A function is called for each request. */
  headers?: Texts | (() => Awaitable<Texts>)
  /** With `include`, cookies go to another origin too. Default: `same-origin`. */
  credentials?: "same-origin" | "include"
  /** Sent beside `filename` and `filetype`. Default: the config's `metadata`, as JSON. */
  metadata?: Texts | ((file: File, context: UploadOptions) => Awaitable<Texts>)
  /** The user's id. After a reload, only the same owner resumes. Default: the `headers` stand in. */
  owner?: string | number
}

/** A row's upload on the server. It outlasts a pause and a failure. */
interface Session {
  /** The name of its record in `localStorage`, where it can have one. */
  record?: string
  url?: string
  /** The most that the server has said it holds. */
  offset: number
}

// Not inside `tusUpload`, which an app may call again on every render.
const sessions = new WeakMap<AbortSignal, { scope: string; session: Promise<Session> }>()

/** For `config.upload`: sends each file to a tus server, and resumes it from the server's offset. */
export function tusUpload(options: TusUploadOptions): UploadFunction {
  if (!options?.endpoint) {
    throw new TypeError('tusUpload needs an endpoint, such as { endpoint: "/files" }.')
  }
  const chunkSize = parseSize(options.chunkSize ?? Infinity, "chunkSize")
  if (!(chunkSize >= 1)) throw new TypeError(`chunkSize: ${chunkSize} is less than one byte.`)
  const scope = JSON.stringify([options.endpoint, options.owner])

  function sessionOf(file: File, context: UploadOptions) {
    const { lifetime } = context
    const known = sessions.get(lifetime)
    // The config may have changed while the row was paused.
    const session = known?.scope === scope ? known.session : recall(file, options, context)
    sessions.set(lifetime, { scope, session })
    session.catch(() => sessions.delete(lifetime))
    return session
  }

  async function upload(file: File, context: UploadOptions) {
    const session = await sessionOf(file, context)
    const send = () => transfer(file, session, { ...options, chunkSize }, context)
    await send().catch((failure) => {
      if (!(failure instanceof UploadFailure && failure.facts.mustBeginAnew)) throw failure
      return send()
    })
    const key = session.url ?? ""
    forget(session)
    return { key }
  }

  async function discard(file: File, context: UploadOptions) {
    // A row that never started has an upload only from before a reload. Looking reads the file.
    if (!sessions.has(context.lifetime) && recordNames().length === 0) return
    const session = await sessionOf(file, context)
    const { url } = session
    if (!url) return
    deleteRecord(session)
    const { Upload } = await loadClient()
    await watch(context, { url }, () =>
      Upload.terminate(url, requestOptions(options)).catch((error) => {
        throw failureOf(error, file)
      }),
    )
  }

  return Object.assign(upload, { resumes: true, discard })
}

/** The library is fetched for the first file, so that it never holds up the page. */
function loadClient() {
  return import("tus-js-client").catch((cause) => {
    const facts = { isTransient: true, status: 0, sentence: "needsReload" as const }
    throw new UploadFailure("network_error", `tus-js-client did not load: ${cause}`, facts)
  })
}

function requestOptions({ headers, credentials }: TusUploadOptions): Upload["options"] {
  return {
    // The engine tries again, and this file remembers the uploads.
    retryDelays: null,
    storeFingerprintForResuming: false,
    async onBeforeRequest(request) {
      const all = headersFor(request.getURL(), await ask("headers", headers))
      for (const [name, value] of Object.entries(all)) request.setHeader(name, value)
      if (credentials === "include") request.getUnderlyingObject().withCredentials = true
    },
  }
}

async function metadataFor(file: File, { metadata }: TusUploadOptions, context: UploadOptions) {
  const usual = context.metadata === undefined ? {} : { metadata: JSON.stringify(context.metadata) }
  const own = typeof metadata === "function" ? await metadata(file, context) : metadata
  return { filename: file.name, filetype: resolveType(file), ...(own ?? usual) } as Texts
}

/** One try: creates the upload or asks for its offset, and sends the rest. */
async function transfer(
  file: File,
  session: Session,
  options: TusUploadOptions & { chunkSize: number },
  context: UploadOptions,
) {
  const { chunkSize } = options
  const { Upload } = await loadClient()
  const metadata = session.url ? {} : await metadataFor(file, options, context)
  const endpoint = resolveUrl(options.endpoint)?.href ?? options.endpoint
  const offsetAtStart = session.offset
  watchPagePolicy()

  try {
    await watch(context, { url: endpoint, signal: context.signal }, (signal, beat) => {
      return new Promise((resolve, reject) => {
        const common = requestOptions(options)
        const upload: Upload = new Upload(file, {
          ...common,
          // Given an endpoint too, the library starts again after any failure to read the offset.
          ...(session.url ? { uploadUrl: session.url } : { endpoint, metadata }),
          chunkSize,
          async onBeforeRequest(request) {
            await common.onBeforeRequest?.(request)
            // The library can't abort a request that it has yet to send.
            signal.throwIfAborted()
            const isBlind = hidesProgress() && request.getMethod() === "PATCH"
            beat(isBlind ? patienceWhenBlind(Math.min(chunkSize, file.size)) : 1)
          },
          onAfterResponse(_, response) {
            session.offset = Math.max(session.offset, Number(headerOf(response, "upload-offset")))
          },
          onUploadUrlAvailable() {
            if (!session.url && upload.url && !signal.aborted) remember(session, upload.url)
          },
          onProgress(bytes) {
            const isChunkSent = bytes >= Math.min(session.offset + chunkSize, file.size)
            if (bytes > session.offset) beat(isChunkSent ? SLOW_REPLY : 1, true)
            context.onProgress(bytes)
          },
          onSuccess: resolve,
          onError: (error) => reject(failureOf(error, file)),
        })
        signal.addEventListener("abort", () => upload.abort())
        upload.start()
      })
    })
  } catch (failure) {
    if (!(failure instanceof UploadFailure)) throw failure
    const { facts } = failure
    facts.hasAdvanced = session.offset > offsetAtStart
    if (facts.status === 0) {
      await assertReadable(file)
      assertAllowed(session.url ?? endpoint)
    }
    // A server may refuse a file after its last byte. The offset would then pass it for stored.
    const isRefused = !facts.isTransient && ![401, 419, undefined].includes(facts.status)
    if (isRefused || facts.mustBeginAnew) forget(session)
    throw failure
  }
}

/** Asking by name logs an error when CORS does not expose the header. */
function headerOf(response: HttpResponse, name: string) {
  const exposed: string = response.getUnderlyingObject().getAllResponseHeaders()
  return new RegExp(`^${name}: (.*)$`, "im").exec(exposed)?.[1] ?? ""
}

/** The library's own message is left out, since it holds the upload's address. */
function failureOf(error: Error, file: File) {
  const { originalRequest, originalResponse, causingError } = error as Partial<DetailedError>
  if (causingError instanceof UploadFailure) return causingError
  if (!originalRequest) return new UploadFailure("unknown_error", error.message)
  if (!originalResponse) {
    const details = "The tus server did not answer. Check `endpoint`, and CORS."
    return new UploadFailure("network_error", details, { status: 0, isTransient: true })
  }

  const status = originalResponse.getStatus()
  const method = originalRequest.getMethod()
  const text = originalResponse.getBody()
  if (status < 300) return invalidReply("lacks a header of tus, or CORS does not expose it")
  // Plain text is the tus server's own wording, except with the statuses that only an app uses.
  const isFromApp = [415, 422].includes(status) || isRecord(parseBody(text))
  const retryAfter = headerOf(originalResponse, "retry-after")
  const failure = failureOfFile({ status, retryAfter, body: isFromApp ? text : "" }, file.name)
  failure.message = `The tus server answered ${method} with ${status}.`
  if (method === "PATCH" && status === 413) failure.message += " Set a smaller `chunkSize`."
  if (method !== "POST") {
    // The upload has expired, or it is somebody else's.
    failure.facts.mustBeginAnew =
      [404, 410].includes(status) || (method === "HEAD" && status === 403)
    // The server is still writing an earlier request, whose connection was cut.
    failure.facts.isTransient ||= [409, 423].includes(status)
  }
  return failure
}

// `forgetUploads()` deletes whatever starts with "bucketdrop:resume:".
const PREFIX = "bucketdrop:resume:tus:v1:"
const LIFETIME_MS = 7 * 24 * 60 * 60 * 1000
const MAX_WHOLE_BYTES = 16 * 1024 ** 2
const SAMPLE_BYTES = 1024 ** 2

/** Tells apart servers, owners, projects and files. It is hashed, so no name or token is kept. */
async function fingerprintOf(file: File, options: TusUploadOptions, context: UploadOptions) {
  const owner = options.owner ?? (await ask("headers", options.headers))
  const place = [resolveUrl(options.endpoint)?.href, owner, context.metadata, context.path]
  const about = JSON.stringify([...place, file.size, await metadataFor(file, options, context)])
  // A large file is known by its date and its two ends, since reading it all would delay its start.
  const content =
    file.size <= MAX_WHOLE_BYTES
      ? [file]
      : [`${file.lastModified}`, file.slice(0, SAMPLE_BYTES), file.slice(-SAMPLE_BYTES)]
  const bytes = await new Blob([about, ...content]).arrayBuffer().catch((cause) => {
    throw new UploadFailure("file_unreadable", String(cause))
  })
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes))
  return Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("")
}

/** Finds the upload that this file had before a reload, unless another row or tab is using it. */
async function recall(file: File, options: TusUploadOptions, context: UploadOptions) {
  const session: Session = { offset: 0 }
  // On plain HTTP a browser has neither locks nor hashing, so nothing is kept over a reload.
  if (!navigator.locks) return session
  const record = PREFIX + (await fingerprintOf(file, options, context))
  // One at a time, so that two rows of the same file can't both find the record free.
  await navigator.locks.request(PREFIX, async () => {
    const { held = [], pending = [] } = await navigator.locks.query()
    if ([...held, ...pending].some(({ name }) => name === record)) return
    if (context.lifetime.aborted) return
    Object.assign(session, { record, url: readRecord(record) })
    context.lifetime.addEventListener("abort", holdLock(record))
  })
  return session
}

const recordNames = () => (quietly(Object.keys) ?? []).filter((name) => name.startsWith(PREFIX))

function readRecord(name: string) {
  return quietly((storage) => {
    const { url, expires } = JSON.parse(storage.getItem(name) ?? "")
    return typeof url === "string" && expires > Date.now() ? new URL(url).href : undefined
  })
}

function remember(session: Session, url: string) {
  session.url = url
  quietly((storage) => {
    for (const name of recordNames()) if (!readRecord(name)) storage.removeItem(name)
    const record = JSON.stringify({ url, expires: Date.now() + LIFETIME_MS })
    if (session.record) storage.setItem(session.record, record)
  })
}

function deleteRecord({ record }: Session) {
  if (record) quietly((storage) => storage.removeItem(record))
}

function forget(session: Session) {
  deleteRecord(session)
  session.url = undefined
  session.offset = 0
}
