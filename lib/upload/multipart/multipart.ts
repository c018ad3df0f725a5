import { childController } from "@/lib/upload/abortable"
import type { EndpointRequest, MultipartUpload } from "@/lib/upload/contract"
import type { Entry } from "@/lib/upload/entry"
import { UploadFailure } from "@/lib/upload/failure"
import { hashBlob } from "@/lib/upload/hashing/hasher"
import type { Job } from "@/lib/upload/job"
import { callEndpoint, currentMetadata } from "@/lib/upload/network/endpoint"
import type { Network } from "@/lib/upload/network/network"
import { readList, readMultipartUpload, readStoredPart } from "@/lib/upload/network/replies"
import { Refusal } from "@/lib/upload/network/server-errors"
import { createPool, type Pool } from "@/lib/upload/pool"
import { type PartsSession, sendParts } from "./parts"
import { deleteRecord, isInUse, loadRecord, markInUse, saveRecord } from "./resume-records"

interface Session extends PartsSession {
  fingerprint: string
}

export type Multipart = ReturnType<typeof createMultipart>

/** Opens, resumes and aborts multipart uploads. */
export function createMultipart(network: Network, pool: Pool) {
  // Promises, because a file can be removed while its upload is still being created.
  const sessions = new Map<Entry, Promise<Session | undefined>>()
  const claimedTokens = new Set<string>()
  const inTurn = createPool(() => network.settings().concurrency)

  const call = (job: Job, body: EndpointRequest) =>
    callEndpoint(network, { body, signal: job.signal, onBackoff: () => job.setPhase("retrying") })

  /** Hashed, so that browser storage keeps no file names. The parts' MD5s decide what is reused. */
  async function fingerprintOf({ entry, signal }: Job) {
    const settings = network.settings()
    const metadata = await network.retry(() => currentMetadata(settings), signal)
    const endpoint = globalThis.location
      ? new URL(settings.signedUrlEndpoint, location.href).href
      : settings.signedUrlEndpoint
    const scope = JSON.stringify([endpoint, metadata, entry.name, entry.size, entry.type])
    return hashBlob(network, { blob: new Blob([scope]) }, signal)
  }

  function claim(upload: MultipartUpload, fingerprint: string): Session {
    claimedTokens.add(upload.token)
    return { upload, fingerprint, md5s: [], sentHere: new Set() }
  }

  function release({ upload, fingerprint }: Session) {
    claimedTokens.delete(upload.token)
    deleteRecord(fingerprint, upload)
  }

  async function recall(fingerprint: string) {
    const upload = loadRecord(fingerprint)
    if (!upload || (await isInUse(upload)) || claimedTokens.has(upload.token)) return
    return claim(upload, fingerprint)
  }

  async function create(job: Job, fingerprint: string) {
    const { name: filename, size: filesize, type: contentType } = job.entry
    const files = [{ filename, filesize, contentType }]
    const reply = await call(job, { action: "multipart/create", files }).catch((failure) => {
      throw (failure instanceof Refusal && failure.byIndex.get(0)) || failure
    })
    const upload = readMultipartUpload(readList(reply, "files")[0])
    saveRecord(fingerprint, upload)
    return claim(upload, fingerprint)
  }

  /** Gives nothing when the upload is gone, has expired, or belongs to someone else. */
  async function listParts(job: Job, { upload: { token } }: Session) {
    try {
      const reply = await call(job, { action: "multipart/list", token })
      return readList(reply, "parts").map(readStoredPart)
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
  const abort = ({ upload: { token } }: Session) =>
    callEndpoint(network, { body: { action: "multipart/abort", token } }).catch(() => {})

  async function open(job: Job) {
    const own = await sessions.get(job.entry)
    const fingerprint = own?.fingerprint ?? (await fingerprintOf(job))
    const earlier = own ?? (await track(job, () => recall(fingerprint)))
    const stored = earlier && (await listParts(job, earlier))
    if (earlier && stored) return { session: earlier, stored }

    // The old upload is given up only for a new one, since a lapsed sign-in refuses both.
    const session = await track(job, () => create(job, fingerprint))
    if (earlier) release(earlier)
    if (own) abort(own)
    return { session, stored: [] }
  }

  async function send(job: Job, file: File) {
    job.setPhase("signing")
    const { session, stored } = await open(job)
    const { key, bucket, token } = session.upload
    job.update({ key, bucket })
    // Until the job ends, which is after it is confirmed.
    markInUse(session.upload, job.signal)
    // When one part fails for good, the others stop with it.
    const parts = childController(job.signal)
    try {
      await sendParts(network, pool, { ...job, signal: parts.signal }, file, session, stored)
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
    send(job: Job, file: File) {
      job.setPhase("queued")
      return inTurn(() => send(job, file), job.signal)
    },
    forget,
    async discard(entry: Entry) {
      const session = await forget(entry)
      if (session) await abort(session)
    },
  }
}
