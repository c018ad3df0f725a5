import type {
  ConfirmedFile,
  EndpointRequest,
  FileDescription,
  MultipartUpload,
  StoredPart,
} from "./contract"
import type { Entry, SignedUpload, Target } from "./entry"
import { isRecord } from "./primitives"
import {
  ask,
  assertAllowed,
  type Beat,
  browserTransport,
  headersFor,
  resolveUrl,
  SLOW_REPLY,
  watch,
  watchPagePolicy,
} from "./request"
import type { Network } from "./retries"
import { type Fields, invalidReply, readEndpointReply } from "./server-errors"
import type { Awaitable, Json } from "./types"

const JSON_HEADERS = {
  "content-type": "application/json",
  accept: "application/json",
  "x-requested-with": "XMLHttpRequest",
}

interface Call {
  /** The file whose metadata goes with the request. */
  about: Entry
  /** A function runs just before each try, so it can leave out files removed meanwhile. */
  body: EndpointRequest | (() => EndpointRequest)
  signal?: AbortSignal
  onBackoff?(): void
}

export interface EndpointSettings {
  url: string
  storageOrigin: string | undefined
  headers: Record<string, string> | (() => Awaitable<Record<string, string>>) | undefined
  credentials: RequestCredentials
  sendPaths: boolean
  askMetadata: (() => Awaitable<Json | undefined>) | undefined
}

export interface Endpoint {
  settings: EndpointSettings
  /** Sends one action, with retries, and returns the reply's JSON. */
  call(request: Call): Promise<Fields>
  describe(entry: Entry): FileDescription
  metadataOf(entry: Entry): Promise<unknown>
}

/** The app's backend, which speaks the contract. */
export function createEndpoint(network: Network, settings: EndpointSettings): Endpoint {
  watchPagePolicy()

  async function metadataOf({ metadata }: Entry): Promise<unknown> {
    if (!metadata) return ask("metadata", settings.askMetadata)
    return metadata.json && JSON.parse(metadata.json)
  }

  function describe({ name, size, type, path }: Entry): FileDescription {
    const description = { filename: name, filesize: size, contentType: type }
    return settings.sendPaths && path ? { ...description, path } : description
  }

  function call(request: Call) {
    // Once a `create` has left it is seen through, since only its reply says what to abort.
    const isSeenThrough = "action" in request.body && request.body.action === "multipart/create"

    async function attempt(signal: AbortSignal, beat: Beat) {
      const { url, credentials } = settings
      const [own, metadata] = await Promise.all([
        ask("presignHeaders", settings.headers),
        metadataOf(request.about),
      ])
      const headers = { ...JSON_HEADERS, ...headersFor(url, own) }
      signal.throwIfAborted()
      request.signal?.throwIfAborted()
      const action = typeof request.body === "function" ? request.body() : request.body
      const body = { ...action, ...(metadata !== undefined && { metadata }) }
      // On `complete`, the server may have gigabytes of parts to join.
      if (isSeenThrough || body.action === "complete") beat(SLOW_REPLY)

      const { transport = browserTransport } = network.settings
      const reply = await transport.call({ url, headers, body, credentials, signal })
      if (reply.status === 0 && !reply.isRedirected) assertAllowed(url)
      return readEndpointReply(reply, "files" in body ? body.files : [])
    }

    network.servers.endpoint = settings.url
    const signal = isSeenThrough ? undefined : request.signal
    const watched = () => watch(network.settings, { url: settings.url, signal }, attempt)
    return network.retry(watched, request.signal, request.onBackoff)
  }

  return { settings, metadataOf, describe, call }
}

// Readers for what the endpoint answers, which may be anything.

// A browser sets these itself and refuses to take them from a script.
const FORBIDDEN_HEADER =
  /^(host|content-length|connection|cookie|date|expect|origin|referer|te|trailer|transfer-encoding|upgrade|user-agent|via|keep-alive|accept-(charset|encoding)|(proxy|sec)-.*)$/i

const optionalText = (value: unknown) => (typeof value === "string" && value ? value : undefined)

function requiredText(fields: Fields, name: string) {
  const value = optionalText(fields[name])
  if (!value) throw invalidReply(`has no "${name}"`)
  return value
}

export function readList(reply: Fields, name: "files" | "parts") {
  const list = reply[name]
  if (!Array.isArray(list)) throw invalidReply(`has no "${name}" array`)
  return list.filter(isRecord)
}

function readUrl(fields: Fields, endpoint: string) {
  const given = requiredText(fields, "url")
  const url = resolveUrl(given, resolveUrl(endpoint))
  if (url && /^https?:$/.test(url.protocol)) return /^https?:\/\//i.test(given) ? given : url.href
  // The URL itself stays out of the message, since it may hold a signature.
  throw invalidReply('has a "url" that is neither http://, https:// nor relative')
}

function readHeaders(given: unknown) {
  const headers = new Headers()
  // PHP writes an empty object as [].
  for (const [name, value] of Object.entries(isRecord(given) ? given : {})) {
    if (FORBIDDEN_HEADER.test(name) || value === null) continue
    try {
      headers.set(name, [value].flat().join(","))
    } catch {
      throw invalidReply(`has a header that cannot be sent: ${name}`)
    }
  }
  return Object.fromEntries(headers)
}

/** A relative `url` is resolved against the address of the `endpoint`. */
export function readTarget(fields: Fields, endpoint: string): Target {
  const policy = Object.entries(isRecord(fields.fields) ? fields.fields : {})
  return {
    url: readUrl(fields, endpoint),
    headers: readHeaders(fields.headers),
    fields: policy.length > 0 ? Object.fromEntries(policy.map(([k, v]) => [k, `${v}`])) : undefined,
  }
}

export function readSignedUpload(fields: Fields, endpoint: string): SignedUpload {
  return {
    target: fields.exists === true ? undefined : readTarget(fields, endpoint),
    key: requiredText(fields, "key"),
    bucket: optionalText(fields.bucket),
    viewUrl: optionalText(fields.viewUrl),
    token: optionalText(fields.token),
    confirm: fields.confirm !== false,
  }
}

/** What a reply says of each file, by its hash. That includes files with no verdict yet. */
export function readAnswers(reply: Fields) {
  const pending = Array.isArray(reply.pending) ? reply.pending.filter(isRecord) : []
  const answered = pending.length > 0 && !reply.files ? [] : readList(reply, "files")
  const all: Fields[] = [...answered, ...pending.map((file) => ({ ...file, isPending: true }))]
  return new Map(all.map((file) => [String(file.sha256).toLowerCase(), file]))
}

/** With `waitMs`, ask again after that long. */
export function readConfirmation(fields: Fields): Partial<ConfirmedFile> & { waitMs?: number } {
  const seconds = Number(fields.retryAfter) || 0
  if (fields.isPending) return { waitMs: Math.min(Math.max(seconds, 0.25), 600) * 1000 }
  return { key: optionalText(fields.key), viewUrl: optionalText(fields.viewUrl), data: fields.data }
}

export function readMultipartUpload(fields: Fields = {}): MultipartUpload {
  const { partSize } = fields
  if (typeof partSize !== "number" || !Number.isInteger(partSize) || partSize < 1) {
    throw invalidReply('has no "partSize"')
  }
  const bucket = optionalText(fields.bucket)
  return {
    token: requiredText(fields, "token"),
    key: requiredText(fields, "key"),
    bucket,
    partSize,
  }
}

/** Some stores list a part without its size. */
export type ListedPart = Omit<StoredPart, "size"> & { size?: number }

export function readListedPart({ number, size, etag }: Fields): ListedPart {
  const bareEtag = String(etag).replaceAll('"', "").toLowerCase()
  return { number: Number(number), size: Number(size) || undefined, etag: bareEtag }
}
