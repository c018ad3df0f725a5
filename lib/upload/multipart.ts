import type { EndpointRequest, MultipartUpload } from "./contract"
import {
  type Endpoint,
  type ListedPart,
  readList,
  readListedPart,
  readMultipartUpload,
  readTarget,
} from "./endpoint"
import type { Entry, Job, SignedUpload, Target } from "./entry"
import { UploadFailure } from "./errors"
import { hashBlob } from "./hasher"
import { sendQueueOf } from "./pace"
import { abortable, createPool, isRecord, quietly } from "./primitives"
import { holdLock, resolveUrl } from "./request"
import type { Network } from "./retries"
import { type Fields, invalidReply, Refusal } from "./server-errors"
import { type TransferPhase, transfer } from "./transfer"

/** What a pause or a failure must not lose. Parts are counted from 0 here, and from 1 on the wire. */
interface Session {
  upload: MultipartUpload
  md5s: string[]
  sentHere: Set<number>
  fingerprint: string
  /** Set while other tabs are kept off, which includes a pause and a failure. */
  letGo?(): void
}

export interface Multipart {
  send(job: Job, file: File): Promise<SignedUpload>
  /** Lets go of the file's upload, but leaves its parts in storage. */
  forget(entry: Entry): void
  discard(entry: Entry): Promise<unknown>
  /** Lets another uploader resume these uploads. It may replace parts, so ours are checked anew. */
  leave(): void
}

function canGoOn({ upload: { partSize } }: Session, stored: ListedPart[], { entry }: Job) {
  // Some stores keep every copy of a part, and nobody can then tell which of two would be used.
  const etags = new Map(stored.map(({ number, etag }) => [number, etag]))
  if (stored.some(({ number, etag }) => etags.get(number) !== etag)) return false
  // A damaged record may have the wrong part size, and storage would then deny every part.
  const fits = ({ number, size }: ListedPart) =>
    !size || size === Math.min(partSize, entry.size - (number - 1) * partSize)
  return stored.length === 0 || stored.some(fits)
}

/** Opens, resumes and aborts multipart uploads. */
export function createMultipart(network: Network, endpoint: Endpoint): Multipart {
  // Promises, because a file can be removed while its upload is still being created.
  const sessions = new Map<Entry, Promise<Session | undefined>>()
  const claimed = new Map<string, Session>()
  const inPool = createPool(sendQueueOf(network).usualCount)

  const call = (job: Job, body: EndpointRequest) =>
    endpoint.call({
      about: job.entry,
      body,
      signal: job.signal,
      onBackoff: () => job.setPhase("retrying"),
    })

  /** Hashed, so that browser storage keeps no file names. The parts' MD5s decide what is reused. */
  async function fingerprintOf({ entry, signal }: Job) {
    const metadata = await network.retry(() => endpoint.metadataOf(entry), signal)
    const { url } = endpoint.settings
    const address = resolveUrl(url, globalThis.location?.href)?.href ?? url
    const scope = JSON.stringify([address, metadata, ...Object.values(endpoint.describe(entry))])
    return hashBlob(network.load, { blob: new Blob([scope]) }, signal)
  }

  function claim(upload: MultipartUpload, fingerprint: string): Session {
    const session: Session = { upload, fingerprint, md5s: [], sentHere: new Set() }
    claimed.set(upload.token, session)
    return session
  }

  function release({ upload, fingerprint, letGo }: Session) {
    letGo?.()
    claimed.delete(upload.token)
    deleteRecord(fingerprint, upload)
  }

  async function recall({ entry }: Job, fingerprint: string) {
    const upload = entry.checkpoint?.inParts ?? loadRecord(fingerprint)
    if (!upload || (await isInUse(upload)) || claimed.has(upload.token)) return
    return claim(upload, fingerprint)
  }

  async function create(job: Job, fingerprint: string, earlier?: Session) {
    const files = [endpoint.describe(job.entry)]
    const reply = await call(job, { action: "multipart/create", files }).catch((failure) => {
      throw (failure instanceof Refusal && failure.byIndex.get(0)) || failure
    })
    const upload = readMultipartUpload(readList(reply, "files")[0])
    // A file that is picked twice must not cost the first pick its record.
    const isRival = (other: Session) => other !== earlier && other.fingerprint === fingerprint
    if (![...claimed.values()].some(isRival)) saveRecord(fingerprint, upload)
    return claim(upload, fingerprint)
  }

  /** Gives nothing when the upload is gone, has expired, or belongs to someone else. */
  async function listParts(job: Job, { upload: { token } }: Session) {
    try {
      const reply = await call(job, { action: "multipart/list", token })
      return readList(reply, "parts").map(readListedPart)
    } catch (failure) {
      const status = failure instanceof UploadFailure ? failure.facts.status : undefined
      if ([400, 403, 404, 409, 410, 422].includes(status ?? 0)) return undefined
      throw failure
    }
  }

  /** If `start` fails, the file keeps the session that it had. */
  function track<T extends Session | undefined>(job: Job, start: () => Promise<T>) {
    job.signal.throwIfAborted()
    const before = sessions.get(job.entry)
    const session = start()
    sessions.set(
      job.entry,
      session.catch(() => before),
    )
    return session
  }

  // If this fails, the bucket's lifecycle rule is what clears the parts.
  const abort = (about: Entry, { token }: MultipartUpload) =>
    endpoint.call({ about, body: { action: "multipart/abort", token } }).catch(() => {})

  async function open(job: Job) {
    const own = await sessions.get(job.entry)
    const fingerprint = own?.fingerprint ?? (await fingerprintOf(job))
    const earlier = own ?? (await track(job, () => recall(job, fingerprint)))
    const stored = earlier && (await listParts(job, earlier))
    if (earlier && stored && canGoOn(earlier, stored, job)) return { session: earlier, stored }

    // The old upload is kept until a new one exists. If the person has only been signed out, this
    // fails too, and the old one can go on after they sign in.
    const session = await track(job, () => create(job, fingerprint, earlier))
    if (earlier) release(earlier)
    if (earlier && (own || stored)) abort(job.entry, earlier.upload)
    return { session, stored: [] }
  }

  async function send(job: Job, file: File) {
    job.setPhase("signing")
    const { session, stored } = await open(job)
    const { key, bucket, token } = session.upload
    job.update({ key, bucket, checkpoint: { inParts: session.upload } })
    job.signal.throwIfAborted()
    session.letGo ??= holdLock(lockName(session.upload))
    // When one part fails for good, the others stop with it.
    const parts = new AbortController()
    job.signal.addEventListener("abort", () => parts.abort(job.signal.reason), {
      signal: parts.signal,
    })
    try {
      await sendParts(network, endpoint, { ...job, signal: parts.signal }, file, session, stored)
    } finally {
      parts.abort()
    }
    return { key, bucket, token }
  }

  async function forget(entry: Entry) {
    const pending = sessions.get(entry)
    sessions.delete(entry)
    const session = await pending
    if (session) release(session)
    return session
  }

  return {
    send(job, file) {
      job.setPhase("queued")
      return inPool(() => send(job, file), job.signal)
    },
    forget,
    leave() {
      for (const session of claimed.values()) {
        session.letGo?.()
        session.letGo = undefined
        session.sentHere.clear()
      }
    },
    async discard(entry) {
      const session = await forget(entry)
      if (session) return abort(entry, session.upload)
      // A row that came back after a reload has no session until it goes on.
      const upload = entry.checkpoint?.inParts
      if (!upload || (await isInUse(upload)) || claimed.has(upload.token)) return
      return abort(entry, upload)
    },
  }
}

// Stays within what an endpoint will sign at once, however high `concurrency` is set.
const MAX_PARTS_AHEAD = 12

const toBase64 = (hex: string) =>
  btoa(hex.replace(/../g, (pair) => String.fromCharCode(Number.parseInt(pair, 16))))

/** Reads the file once, and meanwhile sends each part that storage lacks or has wrong. */
async function sendParts(
  network: Network,
  endpoint: Endpoint,
  job: Job,
  file: File,
  { upload: { token, partSize }, md5s, sentHere }: Session,
  listed: ListedPart[],
) {
  const { signal } = job
  const atOnce = sendQueueOf(network).usualCount()
  const count = Math.ceil(file.size / partSize)
  const stored = new Map(listed.map((part) => [part.number - 1, part]))
  const signed = new Map<number, Promise<Map<number, Fields>>>()
  const phases = new Map<number, TransferPhase>()
  const awaitingHash = new Map<number, () => void>()
  let sentBytes = 0
  let next = 0

  const sizeOf = (index: number) => Math.min(partSize, file.size - index * partSize)

  function isStored(index: number) {
    const part = stored.get(index)
    // Under some kinds of encryption an ETag is not the MD5; then only our own parts are trusted.
    const isSame = part?.etag === md5s[index] || sentHere.has(index)
    return part !== undefined && isSame && (!part.size || part.size === sizeOf(index))
  }

  function sign(indexes: number[]) {
    const parts = indexes.map((index) => ({ number: index + 1, md5: toBase64(md5s[index] ?? "") }))
    const body = { action: "multipart/sign" as const, token, parts }
    const answers = endpoint
      .call({
        about: job.entry,
        body,
        signal,
        onBackoff: () => showPhase("retrying"),
      })
      .then(
        (reply) => new Map(readList(reply, "parts").map((part) => [Number(part.number) - 1, part])),
      )
    // A failure is reported by the part that comes to need its URL.
    answers.catch(() => {})
    for (const index of indexes) signed.set(index, answers)
  }

  /** Keeps between one and two rounds of parts signed. */
  function signAhead(from: number) {
    const round = Math.min(atOnce, MAX_PARTS_AHEAD)
    const ahead = md5s.slice(from, from + 2 * round).map((_, offset) => from + offset)
    const unsigned = ahead.filter((index) => !signed.has(index) && !isStored(index))
    if (unsigned[0] === from || unsigned.length >= round) sign(unsigned)
  }

  async function targetOf(index: number): Promise<Target> {
    const answer = (await signed.get(index))?.get(index)
    if (!answer) throw invalidReply(`leaves out part ${index + 1}`)
    return readTarget(answer, endpoint.settings.url)
  }

  /** The row shows the best that any of its parts is doing. */
  function showPhase(phase: TransferPhase) {
    job.setPhase([...phases.values()].includes("sending") ? "sending" : phase)
  }

  function advance(bytes: number, movedBytes: number) {
    sentBytes += bytes
    job.setProgress(sentBytes, movedBytes)
  }

  async function sendPart(index: number) {
    let counted = 0
    signAhead(index)
    await transfer(network, {
      body: file.slice(index * partSize, index * partSize + sizeOf(index)),
      partOf: file,
      fileName: job.entry.name,
      target: await targetOf(index),
      renew() {
        sign([index])
        return targetOf(index)
      },
      isConfirmedLater: false,
      signal,
      onPhase(phase) {
        phases.set(index, phase)
        showPhase(phase)
      },
      onProgress(bytes, movedBytes) {
        advance(bytes - counted, movedBytes)
        counted = bytes
      },
      onProgressUnknown: (isProgressUnknown) => job.update({ isProgressUnknown }),
    })
    sentHere.add(index)
    phases.delete(index)
    signed.delete(index)
  }

  async function work() {
    for (let index = next++; index < count; index = next++) {
      if (index >= md5s.length) {
        await abortable(signal, (resolve) => {
          awaitingHash.set(index, resolve)
          return () => awaitingHash.delete(index)
        })
      }
      if (isStored(index)) advance(sizeOf(index), 0)
      else await sendPart(index)
    }
  }

  async function hash() {
    if (job.entry.sha256 && md5s.length === count) return
    let hasChanged = false
    const sha256 = await hashBlob(network.load, { blob: file, partSize }, signal, (md5, index) => {
      // A read after a pause must find what the first one did, or the parts would not belong together.
      if ((md5s[index] ?? md5) !== md5) hasChanged = true
      md5s[index] ??= md5
      awaitingHash.get(index)?.()
    })
    if (hasChanged)
      throw new UploadFailure("file_unreadable", "The file changed between two reads.")
    job.claimHash(sha256)
  }

  job.setPhase("hashing")
  await Promise.all([hash(), ...Array.from({ length: Math.min(atOnce, count) }, work)])
}

// A new format gets a new version in this prefix, and code that reads the old one.
const PREFIX = "bucketdrop:resume:v1:"
const LIFETIME_MS = 7 * 24 * 60 * 60 * 1000

function readRecord(key: string) {
  return quietly((storage) => {
    const record: unknown = JSON.parse(storage.getItem(key) ?? "")
    if (isRecord(record) && Number(record.expires) > Date.now()) return readMultipartUpload(record)
  })
}

const loadRecord = (fingerprint: string) => readRecord(PREFIX + fingerprint)

function saveRecord(fingerprint: string, upload: MultipartUpload) {
  quietly((storage) => {
    for (const key of Object.keys(storage)) {
      if (key.startsWith(PREFIX) && !readRecord(key)) storage.removeItem(key)
    }
    const record = { ...upload, expires: Date.now() + LIFETIME_MS }
    storage.setItem(PREFIX + fingerprint, JSON.stringify(record))
  })
}

/** Leaves the record alone if a later upload of the same file has taken it over. */
function deleteRecord(fingerprint: string, { token }: MultipartUpload) {
  if (loadRecord(fingerprint)?.token !== token) return
  quietly((storage) => storage.removeItem(PREFIX + fingerprint))
}

/** The lock that keeps other tabs off an upload. */
const lockName = ({ token }: MultipartUpload) => PREFIX + token

async function isInUse(upload: MultipartUpload) {
  const locks = await navigator.locks?.query().catch(() => undefined)
  return locks?.held?.some((lock) => lock.name === lockName(upload)) ?? false
}
