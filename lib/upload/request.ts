import { type FailureType, UploadFailure, WentOffline } from "./errors"
import { abortable, quietly, sleep } from "./primitives"
import type { EndpointCall, Reply, StorageRequest, Transport } from "./types"

export const isSuccess = (status: number) => status >= 200 && status < 300

/** The server asks for fewer requests. */
export const isOverloaded = (status: number) => status === 429 || status === 503

/** What a reply that is no success says about trying again. */
export function retryFacts({ status, body, retryAfter }: Reply) {
  const isTransient = [0, 408, 429].includes(status) || (status >= 500 && status !== 501)
  // A bare 503 may just as well come from a server that is down.
  const asksToWait = Boolean(retryAfter) || /SlowDown|ServerBusy/.test(body)
  const isBusy = status === 429 || (status === 503 && asksToWait)
  return { status, retryAfter, isTransient, isBusy }
}

const REPEAT_AFTER_MS = 10_000

const toldAt = new Map<string, number>()

/** A thousand files that fail alike make one line in the console. */
export function tellDeveloper(details: string) {
  if (Date.now() - (toldAt.get(details) ?? 0) > REPEAT_AFTER_MS) console.error(details)
  toldAt.set(details, Date.now())
}

/** A failure that only the site's developer can mend, so the person is not asked to try again. */
export function notSetUp(type: FailureType, details: string) {
  tellDeveloper(details)
  return new UploadFailure(type, details, { sentence: "notSetUp" })
}

const pageAddress = () => globalThis.document?.baseURI ?? globalThis.location?.href

/** Gives nothing for what is no address, such as a relative one where there is no page. */
export function resolveUrl(url: string, base: URL | string | undefined = pageAddress()) {
  try {
    return new URL(url, base)
  } catch {
    return undefined
  }
}

/** Calls one of the app's functions. It may fetch a fresh token, so it fails as a request does. */
export async function ask<T>(name: string, setting: T | (() => T | Promise<T>)) {
  try {
    return setting instanceof Function ? await setting() : setting
  } catch (cause) {
    const facts = { isTransient: true, status: 0 }
    throw new UploadFailure("unknown_error", `\`${name}\` threw ${cause}`, facts)
  }
}

/** The headers for a request to the app's own server, with their names in lower case. */
export function headersFor(url: string, own: Record<string, string> | undefined) {
  const lowered = Object.entries(own ?? {}).map(([name, value]) => [name.toLowerCase(), value])
  return { ...csrfHeaders(url), ...Object.fromEntries(lowered) } as Record<string, string>
}

function cookie(name: string) {
  let value: string | undefined
  try {
    value = new RegExp(`(?:^|; )${name}=([^;]+)`).exec(document.cookie)?.[1]
    return value && decodeURIComponent(value)
  } catch {
    // A sandboxed frame may not read cookies, and a token may hold a bare percent sign.
    return value
  }
}

const meta = (name: string) =>
  document.querySelector<HTMLMetaElement>(`meta[name="${name}"]`)?.content

const field = (name: string) =>
  document.querySelector<HTMLInputElement>(`input[name="${name}"]`)?.value

/** The page's token against request forgery, wherever its framework keeps it. */
function csrfHeaders(endpoint: string): Record<string, string> {
  if (typeof document === "undefined" || resolveUrl(endpoint)?.origin !== location.origin) return {}
  const xsrf = cookie("XSRF-TOKEN")
  const headers = {
    // Laravel, Spring and Adonis
    "x-xsrf-token": xsrf,
    // Rails, Laravel and Spring. A cookie is renewed with the session, so it goes before these.
    "x-csrf-token": xsrf ? undefined : (meta("csrf-token") ?? meta("_csrf")),
    // Django
    "x-csrftoken": cookie("csrftoken") ?? field("csrfmiddlewaretoken"),
    // ASP.NET
    requestverificationtoken: field("__RequestVerificationToken"),
  }
  const present = Object.entries(headers).flatMap(([name, value]) => (value ? [[name, value]] : []))
  return Object.fromEntries(present)
}

/** A browser reports a file that changed on disk as a network error, so read it to find out. */
export async function assertReadable(blob: Blob) {
  try {
    // An older jsdom has no `arrayBuffer`.
    await blob.slice(0, 1).arrayBuffer?.()
  } catch (cause) {
    throw new UploadFailure("file_unreadable", String(cause))
  }
}

const NO_REPLY: Reply = { status: 0, body: "" }

// Endpoints whose redirect led to a real answer, as one that adds a trailing slash does.
const moved = new Set<string>()
// A service worker that passes requests on takes their progress events away. Most leave them alone.
let hasWorkerShownProgress = false

function hasServiceWorker() {
  try {
    return Boolean(navigator.serviceWorker?.controller)
  } catch {
    // A sandboxed frame may not even ask.
    return false
  }
}

/**
 * A redirect to a sign-in site fails like a lost connection, if it is followed. So the first try
 * stops at a redirect, only to learn that there is one.
 */
async function call({ url, body, ...init }: EndpointCall): Promise<Reply> {
  const json = JSON.stringify(body)
  const post = (redirect: RequestRedirect) =>
    fetch(url, { ...init, method: "POST", body: json, redirect })
  let isRedirected = false
  try {
    let response = await post(moved.has(url) ? "follow" : "manual")
    isRedirected = response.type === "opaqueredirect" || response.redirected
    if (response.type === "opaqueredirect") response = await post("follow")
    const { status, headers } = response
    const isJson = headers.get("content-type")?.includes("json")
    if (isRedirected && isJson) moved.add(url)
    const isSubstitute = hasServiceWorker() && !isRedirected && !isJson
    const retryAfter = headers.get("retry-after")
    return { status, body: await response.text(), retryAfter, isRedirected, isSubstitute }
  } catch {
    // If the page's policy is the cause, the event that says so comes after the failure.
    await sleep(0)
    return { ...NO_REPLY, isRedirected }
  }
}

/**
 * Tells storage's reply from a service worker's. A cached page has another address than the one that
 * was asked, and a reply that a worker made up lacks the headers that every server sends.
 */
function cameFromServer(xhr: XMLHttpRequest, url: string) {
  if (xhr.responseURL !== new URL(url).href || xhr.status === 202) return false
  if (/^(content-length|date|etag):/im.test(xhr.getAllResponseHeaders())) return true
  const isLikeStorage = /^(<\?xml|$)/.test(xhr.responseText)
  return isLikeStorage && (xhr.statusText !== "" || xhr.status === 204)
}

async function inMemory(body: Blob | FormData) {
  if (!(body instanceof FormData)) return body.arrayBuffer()
  const file = body.get("file") as File
  body.set("file", new Blob([await file.arrayBuffer()], { type: file.type }), file.name)
  return body
}

/** Sends bytes by XMLHttpRequest, since only that reports upload progress in every browser. */
export async function send(request: StorageRequest & { withCredentials?: boolean }) {
  const { url, method, headers, body, asBuffer, withCredentials, signal, onProgress } = request
  const bytes = asBuffer ? await inMemory(body).catch(() => null) : body
  if (!bytes || signal.aborted) return NO_REPLY

  return new Promise<Reply>((resolve) => {
    const xhr = new XMLHttpRequest()
    const abort = () => xhr.abort()
    let mayBeIntercepted = hasServiceWorker()
    xhr.upload.onprogress = ({ loaded, total }) => {
      if (total === 0) return
      hasWorkerShownProgress ||= mayBeIntercepted
      mayBeIntercepted = false
      onProgress(loaded / total)
    }
    xhr.onloadend = () => {
      signal.removeEventListener("abort", abort)
      // Asking by name logs an error when CORS does not expose the header.
      const exposed = xhr.getAllResponseHeaders()
      const isRedirected = Boolean(xhr.responseURL) && xhr.responseURL !== new URL(url).href
      const isDirect = !mayBeIntercepted && !isRedirected
      resolve({
        status: xhr.status,
        body: xhr.responseText,
        retryAfter: /^retry-after: (.*)$/im.exec(exposed)?.[1],
        isRedirected,
        etag: isDirect ? /^etag: (.*)$/im.exec(exposed)?.[1] : undefined,
        isSubstitute: mayBeIntercepted && xhr.status !== 0 && !cameFromServer(xhr, url),
      })
    }
    xhr.open(method, url)
    if (withCredentials) xhr.withCredentials = true
    for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value)
    signal.addEventListener("abort", abort)
    xhr.send(bytes)
  })
}

export const hidesProgress = () => hasServiceWorker() && !hasWorkerShownProgress

export const browserTransport: Transport = { call, send, hidesProgress }

// `localStorage` keeps the origin of each endpoint's storage, under this prefix and its address.
const LAST_STORAGE = "bucketdrop:storage:v1:"

const lastStorageOf = (endpoint: string) => LAST_STORAGE + endpoint.replace(/[?#].*/, "")

export function rememberStorage(endpoint: string, url: string) {
  const origin = resolveUrl(url)?.origin ?? ""
  quietly((storage) => storage.setItem(lastStorageOf(endpoint), origin))
}

/** Has the browser make its handshakes with storage now. It sends no request. */
export function preconnect(endpoint: string, known: string | undefined) {
  const address = known ?? quietly((storage) => storage.getItem(lastStorageOf(endpoint)))
  const origin = address && resolveUrl(address)?.origin
  if (!origin || typeof document === "undefined" || origin === location.origin) return
  // Uploads carry no cookies, and so use the anonymous connections.
  const hint = { rel: "preconnect", href: origin, crossOrigin: "anonymous" }
  return document.head.appendChild(Object.assign(document.createElement("link"), hint))
}

/** How many stall timeouts a reply may take once everything has been sent. */
export const SLOW_REPLY = 4
/** Over HTTP/1.1 a browser opens this many connections to a host, and holds back other requests. */
const CONNECTIONS_PER_HOST = 6
// After its preflight, a request may queue again behind the preflights of later requests. The page
// cannot see that, so this many timeouts are excused.
const TIMEOUTS_FOR_PREFLIGHTS = 3

/**
 * Where no progress is reported, a transfer gets eight stall timeouts, and one more for each
 * megabyte that may share the link. By default that lets 35 kB a second pass as healthy.
 */
export const patienceWhenBlind = (bytes: number) => 8 + bytes / 1024 ** 2

/** Gives the request `patience` more stall timeouts. `isMoving` says that its bytes are leaving. */
export type Beat = (patience: number, isMoving?: boolean) => void

interface Open {
  origin: string | undefined
  isMoving: boolean
  timeoutsExcused: number
}

// In order of starting, and for the whole page, since all uploaders share the connections.
const open = new Set<Open>()

/**
 * The browser does not say that it holds a request back, so this counts those that may be ahead of
 * it. Each of them has its own watchdog, so the wait cannot last for ever.
 */
function mayBeHeldBack(request: Open) {
  const mayAnyBeAhead = request.timeoutsExcused < TIMEOUTS_FOR_PREFLIGHTS
  let ahead = 0
  let isEarlier = true
  for (const other of open) {
    if (other === request) isEarlier = false
    else if (other.origin !== request.origin) continue
    else if (mayAnyBeAhead || isEarlier || other.isMoving) ahead++
  }
  return !request.isMoving && ahead >= CONNECTIONS_PER_HOST
}

/** Runs a request to `url`, and ends it if it makes no progress or the browser goes offline. */
export function watch<T>(
  settings: { stallTimeout: number },
  { url, signal }: { url: string; signal?: AbortSignal },
  run: (signal: AbortSignal, beat: Beat) => Promise<T>,
) {
  return abortable<T>(signal, (resolve, reject) => {
    const controller = new AbortController()
    const request: Open = { origin: resolveUrl(url)?.origin, isMoving: false, timeoutsExcused: 0 }
    const onGone = () => reject(new WentOffline())
    let timer: ReturnType<typeof setTimeout> | undefined

    function beat(patience: number, isMoving = false) {
      if (controller.signal.aborted) return
      request.isMoving ||= isMoving
      const wasHeldBack = !request.isMoving && mayBeHeldBack(request)
      // setTimeout takes anything longer as zero.
      const limit = Math.min(Math.round(settings.stallTimeout * patience), 2 ** 31 - 1)
      clearTimeout(timer)
      timer = setTimeout(() => {
        // Only a whole period with a connection free counts against it.
        if (wasHeldBack || mayBeHeldBack(request)) {
          request.timeoutsExcused++
          return beat(patience)
        }
        const facts = { isTransient: true, status: 0 }
        reject(new UploadFailure("stalled", `No progress for ${limit} ms.`, facts))
      }, limit)
    }

    open.add(request)
    beat(1)
    run(controller.signal, beat).then(resolve, reject)
    globalThis.addEventListener?.("offline", onGone)
    return () => {
      open.delete(request)
      clearTimeout(timer)
      globalThis.removeEventListener?.("offline", onGone)
      controller.abort()
    }
  })
}

const forbidden = new Set<string>()

function noteViolation(event: SecurityPolicyViolationEvent) {
  const { disposition, effectiveDirective, blockedURI } = event
  const url = resolveUrl(blockedURI)
  const isBlocked = disposition === "enforce" && effectiveDirective === "connect-src"
  if (url && isBlocked) forbidden.add(url.origin + url.pathname)
}

/** A request that the page's policy forbids fails like a lost connection, but for this event. */
export function watchPagePolicy() {
  globalThis.addEventListener?.("securitypolicyviolation", noteViolation)
}

/** Throws if the page's Content Security Policy has forbidden a request to `address`. */
export function assertAllowed(address: string) {
  const url = resolveUrl(address)
  if (!url || !forbidden.has(url.origin + url.pathname)) return
  const details = `The page's Content Security Policy forbids uploads. Add ${url.origin} to connect-src.`
  throw notSetUp("network_error", details)
}

/** Holds a shared Web Lock until the returned function is called, or the page is left. */
export function holdLock(name: string) {
  let letGo = () => {}
  const held = new Promise<void>((resolve) => {
    letGo = resolve
  })
  navigator.locks?.request(name, { mode: "shared" }, () => held).catch(() => {})
  return letGo
}
