import { isRestored, type Target } from "./entry"
import { UploadFailure } from "./errors"
import { type Ending, sendQueueOf } from "./pace"
import {
  assertAllowed,
  assertReadable,
  browserTransport,
  isOverloaded,
  isSuccess,
  notSetUp,
  patienceWhenBlind,
  retryFacts,
  SLOW_REPLY,
  tellDeveloper,
  watch,
} from "./request"
import type { Network } from "./retries"
import type { Reply } from "./types"

// A larger file is never read into memory, and a smaller one's buffer is not worth counting.
const MAX_WHOLE_BYTES = 32 * 1024 ** 2
const SMALL_BUFFER_BYTES = 512 * 1024

// Every browser on iOS is WebKit, and none of them says "Chrome/".
const isWebKit = () => /AppleWebKit(?!.*Chrom(e|ium)\/)/.test(globalThis.navigator?.userAgent ?? "")

// Once storage has taken a body, the bucket's CORS rule is known to be right.
const largestStored = new WeakMap<Network, number>()

export type TransferPhase = "queued" | "sending" | "retrying"

/** A whole file or one part, on its way to storage. */
export interface Transfer {
  body: Blob
  /** The file that `body` is a part of, if it is one. */
  partOf?: Blob
  fileName: string
  target: Target
  /** Signs again. Gives nothing when it turns out that the file is already stored. */
  renew(): Promise<Target | undefined>
  /** The endpoint will check what was stored. */
  isConfirmedLater: boolean
  signal: AbortSignal
  onPhase(phase: TransferPhase): void
  onProgress(sentBytes: number, movedBytes: number): void
  onProgressUnknown(isUnknown: boolean): void
}

function requestFor({ url, headers, fields }: Target, { body: given, fileName }: Transfer) {
  // WebKit sends a file that has a path on disk by that path, which it may not be allowed to read.
  const body = isWebKit() ? new Blob([given], { type: given.type }) : given
  if (!fields) return { url, headers, method: "PUT" as const, body }
  const form = new FormData()
  for (const [name, value] of Object.entries(fields)) form.append(name, value)
  const { "content-type": type, ...formHeaders } = headers
  // Storage ignores whatever follows the file.
  form.append("file", body.type === type ? body : new Blob([body], { type }), fileName)
  return { url, headers: formHeaders, method: "POST" as const, body: form }
}

/**
 * Queues the bytes, sends them, and recovers from each way that can fail. Gives `true` if storage
 * took them at the first try, with a reply that cannot have come from anything but storage.
 */
export async function transfer(network: Network, work: Transfer) {
  const { body, partOf, signal } = work
  const queue = sendQueueOf(network)
  const fitsMemory = partOf !== undefined || body.size <= MAX_WHOLE_BYTES
  // Safari can send a file as nothing, or hang on a slice. Firefox hangs on one of a restored file.
  let asBuffer = fitsMemory && (isWebKit() || isRestored(partOf ?? body))
  let { target } = work
  let isCertain: boolean | undefined
  let attempts = 0
  let repliesLost = 0
  let furthest = 0
  let hasLeft = false
  let mayBeStored = false
  let hasHeardReply = false

  function exchange() {
    const transport = network.settings.transport ?? browserTransport
    let isBlind = transport.hidesProgress?.() ?? false
    let sent = 0
    network.servers.storage = target.url
    return watch(network.settings, { url: target.url, signal }, async (signal, beat) => {
      function onProgress(fraction: number) {
        if (signal.aborted) return
        if (isBlind) work.onProgressUnknown(false)
        isBlind = false
        const now = Math.round(fraction * body.size)
        beat(fraction < 1 ? 1 : SLOW_REPLY, true)
        furthest = Math.max(furthest, fraction)
        hasLeft ||= fraction > 0
        work.onProgress(now, Math.max(now - sent, 0))
        sent = now
      }
      if (isBlind) {
        work.onProgressUnknown(true)
        beat(patienceWhenBlind(queue.bytesInFlight() + body.size))
      }
      const request = { ...requestFor(target, work), asBuffer, signal, onProgress }
      const reply = await transport.send(request)
      // Without progress events, the bytes may have left. CORS must not be blamed for blocking them.
      hasLeft ||= isBlind
      return { reply, unreported: body.size - sent }
    })
  }

  async function send() {
    const { reply, unreported } = await exchange()
    hasHeardReply ||= reply.status !== 0
    isCertain ??= [200, 204].includes(reply.status) && Boolean(reply.etag) && !reply.body
    // A 412 says that the key is taken. An earlier try whose reply was lost may have stored the file,
    // so this counts as success. If there is a confirmation, the endpoint checks that.
    if (reply.status === 412 && (work.isConfirmedLater || mayBeStored)) return
    if (reply.status === 0) {
      await assertReadable(body)
      assertAllowed(target.url)
    }
    const failure = storageFailure(reply, target.url, body.size)
    if (!failure) return work.onProgress(body.size, unreported)
    isCertain = false
    // A body that arrived empty breaks the signature, the policy or the hash.
    if (failure instanceof Denial || [400, 411].includes(reply.status)) asBuffer = fitsMemory
    throw failure
  }

  /**
   * Some stores deny an expired URL without CORS headers, which looks like a lost reply. But a new
   * URL may mean a new key and a second copy, so after one silence the same URL gets another try.
   */
  async function needsNewUrl(failure: unknown) {
    if (!(failure instanceof UploadFailure)) return false
    if (failure.facts.status !== 0) return failure instanceof Denial
    mayBeStored = furthest === 1 || body.size === 0
    const isSuspect = ++repliesLost > 1 || hasExpired(target.url)
    return isSuspect && failure instanceof Silence && !(await network.isDown())
  }

  async function sendOrRenew() {
    try {
      await send()
    } catch (failure) {
      if (!(await needsNewUrl(failure))) throw failure
      const renewed = await work.renew()
      if (!renewed) return
      target = renewed
      repliesLost = 0
      await send().catch((again) => {
        const isSetting = again instanceof Denial && again.isFinal && failure instanceof Denial
        throw isSetting ? notSetUp("storage_error", again.message) : again
      })
    }
  }

  async function attempt() {
    // A retry goes to the front, before its URL grows any older.
    const isUrgent = attempts++ > 0
    const holdsMemory = asBuffer && (partOf !== undefined || body.size > SMALL_BUFFER_BYTES)
    const end = await queue.enter({ size: body.size, holdsMemory, isUrgent, signal })
    let ending: Ending = "failed"
    try {
      await network.untilWelcome(signal)
      signal.throwIfAborted()
      work.onPhase("sending")
      await sendOrRenew()
      ending = "stored"
    } catch (failure) {
      if (failure instanceof UploadFailure && isOverloaded(failure.facts.status ?? 0)) {
        ending = "overloaded"
      }
      throw failure
    } finally {
      end(ending)
    }
  }

  work.onPhase("queued")
  try {
    await network.retry(attempt, signal, () => work.onPhase("retrying"))
    work.onProgress(body.size, 0)
    largestStored.set(network, Math.max(largestStored.get(network) ?? 0, body.size))
    return isCertain === true && attempts === 1
  } catch (failure) {
    const isUnexplained = failure instanceof Silence && !hasHeardReply
    throw isUnexplained ? await explainSilence(network, target, body.size, hasLeft) : failure
  }
}

const DAMAGED = /^(BadDigest|InvalidDigest|XAmzContent(SHA256|Checksum)Mismatch)$/
const TOO_SHORT =
  /^(EntityTooSmall|MalformedPOSTRequest|MissingContentLength|IncorrectNumberOfFiles)/
const MD5_OF_NOTHING = "d41d8cd98f00b204e9800998ecf8427e"
const PASSING = /^(RequestTimeout|IncompleteBody|ConditionalRequestConflict|OperationAborted)$/
// Stores disagree on the status and the code for an expired URL, but not on the word.
const EXPIRED = /expired|too old/i
const CHECKSUM_OF_NOTHING = /[?&]x-amz-checksum-crc32=AAAAAA/i
const PAGE = /^\s*<(?!\?xml|PostResponse)[!a-z]/i

const ADVICE: [code: RegExp, advice: string][] = [
  [/^SignatureDoesNotMatch/, "Check the secret key, and that `headers` has each signed header."],
  [/^InvalidAccessKeyId/, "Check the access key's id, and the storage's endpoint."],
  [/^(NoSuchBucket|InvalidBucketName)/, "Check the bucket's name, and the storage's endpoint."],
  [/^(Authorization|PermanentRedirect|IllegalLocation)/, "Check the bucket's region."],
  [/^RequestTimeTooSkewed/, "Set the clock of the server that signs."],
  [
    /^(NotImplemented|AccessControlList)/,
    "This store lacks something that a signed header asks for.",
  ],
  [/^KMS/, "Check the bucket's KMS key, and the signing key's rights to it."],
  [/^AccessDenied/, "Check that the signing key may write there, and the bucket's policy."],
]

/** The URL was turned down, perhaps only for its age. `isFinal` says that a new one would be too. */
class Denial extends UploadFailure {
  readonly isFinal: boolean

  constructor(details: string, isFinal: boolean) {
    super("storage_error", details, { status: 403, isTransient: true, sentence: "notSetUp" })
    this.isFinal = isFinal
  }
}

function notFromStorage() {
  const details = "A service worker, a proxy or a fallback page answered in storage's place."
  return new UploadFailure("network_error", details, { status: 0, isTransient: true })
}

/** An error's body can repeat the signature, so no more of it than the code may be kept. */
function readError(body: string) {
  const read = (name: string) =>
    new RegExp(`<${name}>([^<]*)|"${name}": ?"([^"]*)`, "i").exec(body)?.slice(1).join("") ?? ""
  const code = /^[\w.]+$/.exec(read("Code"))?.[0] ?? ""
  return { code, isExpired: EXPIRED.test(`${code} ${read("Message")}`) }
}

/** Explains storage's reply to `size` bytes for `url`, or gives nothing if it took them. */
function storageFailure(reply: Reply, url: string, size: number) {
  const { status, body, etag } = reply
  if (status === 0) return new Silence()
  if (size > 0 && etag?.includes(MD5_OF_NOTHING))
    return new Denial("The body arrived empty.", false)
  if (isSuccess(status) && !body.includes("<Error>")) {
    return reply.isSubstitute || PAGE.test(body) ? notFromStorage() : undefined
  }

  const { code, isExpired } = readError(body)
  const answer = `Storage answered ${`${status} ${code}`.trim()}.`
  const advice = ADVICE.find(([pattern]) => pattern.test(code))?.[1]
  const details = advice ? `${answer} ${advice}` : answer

  if (DAMAGED.test(code) && CHECKSUM_OF_NOTHING.test(url)) {
    const fix = 'Set the SDK\'s `requestChecksumCalculation` to "WHEN_REQUIRED".'
    return notSetUp("storage_error", `${answer} The URL has the checksum of an empty file. ${fix}`)
  }
  // The bytes may have been damaged on the way, so they are sent again. If every try ends like this,
  // the file has changed since it was hashed.
  if (DAMAGED.test(code)) {
    return new UploadFailure("file_unreadable", details, { status, isTransient: true })
  }
  if (status === 413 || code === "EntityTooLarge") {
    const hint = "Raise the limit on a request's size there, or in the proxy before it."
    return new UploadFailure("request_too_large", `${answer} ${hint}`, { status })
  }
  if (status === 507) {
    return new UploadFailure("storage_error", details, { status, sentence: "storageFull" })
  }
  const facts = retryFacts(reply)
  if (isSuccess(status) || facts.isTransient || PASSING.test(code)) {
    return new UploadFailure("storage_error", details, { ...facts, isTransient: true })
  }
  if (isExpired) {
    return new Denial(
      `${answer} The URL had expired. Check the clock of the server that signs.`,
      false,
    )
  }
  if (TOO_SHORT.test(code)) return new Denial(details, true)
  if (status === 401 || status === 403) return new Denial(details, advice !== undefined)
  if (code === "NoSuchUpload" || status === 409 || status === 412) {
    const mustBeginAnew = code === "NoSuchUpload"
    return new UploadFailure("storage_error", details, { status, mustBeginAnew })
  }
  return reply.isSubstitute && !code ? notFromStorage() : notSetUp("storage_error", details)
}

/** No reply that the page may read: a reset, no network, a missing CORS rule or an expired URL. */
class Silence extends UploadFailure {
  constructor() {
    super("network_error", "Storage did not answer.", { status: 0, isTransient: true })
  }
}

/** Compares the URL's date with this device's clock. That may be wrong, so this is only a hint. */
function hasExpired(url: string) {
  const query = new URL(url).searchParams
  const signedAt = query
    .get("X-Amz-Date")
    ?.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)/, "$1-$2-$3T$4:$5:")
  return Date.parse(signedAt ?? "") + Number(query.get("X-Amz-Expires")) * 1000 <= Date.now()
}

/** Storage never gave a reply that the page could read. Finds out why, and tells the developer. */
async function explainSilence(
  network: Network,
  target: Target,
  size: number,
  hasSentBytes: boolean,
) {
  const { origin } = new URL(target.url)
  if (!(await network.reaches(origin))) {
    const details = `${origin} can't be reached. Check the address and the page's connect-src policy.`
    return new UploadFailure("network_error", details)
  }
  const largest = largestStored.get(network) ?? Infinity
  if (size > largest) {
    const details = `${origin} took ${largest} bytes, but gave no readable answer to ${size}. The likely cause is a size limit in a proxy before it, whose 413 has no CORS headers.`
    return new UploadFailure("network_error", details)
  }
  const rule = JSON.stringify({
    AllowedOrigins: [globalThis.location?.origin],
    AllowedMethods: [target.fields ? "POST" : "PUT"],
    AllowedHeaders: Object.keys(target.headers),
  })
  if (hasSentBytes) {
    const details = `${origin} took the request, but cut the connection or answered without CORS headers, as some stores do for a bad signature, and a proxy does for a file over its size limit. The bucket's CORS rules must include ${rule}`
    return new UploadFailure("network_error", details)
  }
  const details = `${origin} answers, but the browser may not upload to it. If smaller files pass, raise the size limit of the proxy before it. Otherwise add this CORS rule to the bucket: ${rule}`
  tellDeveloper(details)
  return new UploadFailure("cors_error", details)
}
