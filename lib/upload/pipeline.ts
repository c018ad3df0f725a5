import { createConfirming, createSigning } from "./batches"
import type { ConfirmedFile } from "./contract"
import { createEndpoint, type EndpointSettings } from "./endpoint"
import { type Entry, isWorking, type Job, type SignedUpload } from "./entry"
import { UploadFailure } from "./errors"
import { createHashQueue, holdWorker, isSlowToHash } from "./hasher"
import type { Multipart } from "./multipart"
import { sendQueueOf } from "./pace"
import { sleep } from "./primitives"
import { preconnect, rememberStorage } from "./request"
import type { Network } from "./retries"
import { transfer } from "./transfer"

// The `viewUrl` comes with the upload's URL. After this long, the file is confirmed to get a new one.
const FRESH_MS = 5 * 60_000

export type Outcome = Omit<ConfirmedFile, "sha256">

export interface Pipeline {
  /** Gives nothing for a file that waits for `startUpload()`. */
  upload(job: Job): Promise<Outcome | undefined>
  /** Connects to storage, since a file is likely to come. */
  getReady(): void
  forget(entry: Entry): void
  /** Frees what storage holds of a file that will never be finished. */
  discard(entry: Entry): void
  /** Keeps the hashing worker ready, until the returned function is called. */
  connect(): () => void
}

/** A file's way from the pick to its confirmation. Read `travel` first. */
export function createPipeline(network: Network, settings: EndpointSettings): Pipeline {
  const endpoint = createEndpoint(network, settings)
  const unstored = new Set<Job>()
  const hashWhenFree = createHashQueue(network.load)
  const signing = createSigning(sendQueueOf(network), endpoint)
  const confirming = createConfirming(endpoint, () => unstored.size > 0)
  let multipart: Multipart | undefined
  let hint: Element | undefined

  /** After a pause or a failure, the entry's checkpoint skips the steps that are done. */
  async function travel(job: Job): Promise<Outcome | undefined> {
    const { entry, signal } = job

    // 1. The pick passed the accept rules and limits. Wait for `validate` and `transform` too.
    await entry.prepared
    signal.throwIfAborted()

    // 2. Hash it, which also finds duplicates. A file in parts is hashed while it is sent.
    const isInParts = entry.size >= network.settings.multipartFrom
    if (!isInParts && !entry.sha256) await hash(job)

    // 3. Under `autoUpload: false` it rests here, until `startUpload()` runs it again.
    if (!isWorking(entry)) return

    // 4. Ask the endpoint where it goes, and send it there.
    const stored = entry.checkpoint?.stored ?? (await (isInParts ? sendInParts : sendWhole)(job))
    job.update({ checkpoint: { stored } })
    signing.release(job)
    unstored.delete(job)

    // 5. If the endpoint has anything to decide, tell it that the bytes are there, and await that.
    if (!stored.token) return stored
    const { key, viewUrl, data } = await confirm(job, stored.token, isInParts)
    multipart?.forget(entry)
    return { key: key ?? stored.key, viewUrl: viewUrl ?? stored.viewUrl, data }
  }

  /** Storage can lose an upload in parts. The file then starts again by itself, once. */
  async function beginAnew(job: Job, failure: unknown) {
    if (!(failure instanceof UploadFailure && failure.facts.mustBeginAnew)) throw failure
    job.update({ checkpoint: undefined, isChecking: false })
    await multipart?.discard(job.entry)
    return travel(job)
  }

  function fileOf({ entry }: Job) {
    if (entry.file) return entry.file
    throw new UploadFailure("file_unreadable", "The file's bytes were not kept over the reload.")
  }

  async function hash(job: Job) {
    const file = fileOf(job)
    if (isSlowToHash(file)) signing.release(job)
    job.setPhase("hashing")
    job.claimHash(await hashWhenFree(file, job.signal))
  }

  async function sendWhole(job: Job) {
    const { name, type, checkpoint } = job.entry
    const body = fileOf(job)
    job.setPhase("signing")
    if (checkpoint?.signed) signing.release(job)
    let upload = checkpoint?.signed ?? (await signing.sign(job))

    function adopt(signed: SignedUpload) {
      upload = signed
      job.update({ checkpoint: { signed } })
      const { target } = signed
      // A URL may be signed for the type, so the header has to be the one that was declared.
      return target && { ...target, headers: { "content-type": type, ...target.headers } }
    }

    // There is no target when the endpoint has the file already.
    const target = adopt(upload)
    if (!target) return upload
    const signedAt = checkpoint?.signed ? 0 : Date.now()
    const isCertain = await transfer(network, {
      body,
      fileName: name,
      target,
      renew: async () => adopt(await signing.signAgain(job)),
      isConfirmedLater: upload.token !== undefined,
      signal: job.signal,
      onProgress: job.setProgress,
      onProgressUnknown: (isProgressUnknown) => job.update({ isProgressUnknown }),
      onPhase(phase) {
        if (phase === "sending") signing.release(job)
        job.setPhase(phase)
      },
    })
    const isSettled = upload.confirm === false && isCertain && Date.now() - signedAt < FRESH_MS
    return { ...upload, target: undefined, token: isSettled ? undefined : upload.token }
  }

  async function loadMultipart() {
    const { createMultipart } = await import("./multipart")
    multipart ??= createMultipart(network, endpoint)
    return multipart
  }

  async function sendInParts(job: Job): Promise<SignedUpload> {
    signing.release(job)
    return (multipart ?? (await network.load(loadMultipart, job.signal))).send(job, fileOf(job))
  }

  async function confirm(job: Job, token: string, isAlone: boolean) {
    while (true) {
      job.setPhase("confirming")
      const answer = await confirming(job, token, isAlone)
      if (answer.waitMs === undefined) return answer
      job.setPhase("confirming")
      job.update({ isChecking: true })
      await sleep(answer.waitMs, job.signal)
    }
  }

  function getReady() {
    hint?.remove()
    if (!network.settings.transport) hint = preconnect(settings.url, settings.storageOrigin)
  }

  return {
    getReady,
    async upload(job) {
      job.signal.throwIfAborted()
      // A picker connects early, but a drop does not, and a browser closes an unused connection.
      if (unstored.size === 0) getReady()
      signing.expect(job)
      unstored.add(job)
      try {
        return await travel(job).catch((failure) => beginAnew(job, failure))
      } catch (failure) {
        // After a refusal, a retry has to start from the beginning. Otherwise it keeps what is done.
        const isRefused =
          failure instanceof UploadFailure &&
          ["validation_error", "storage_error"].includes(failure.type)
        if (isRefused) job.update({ checkpoint: undefined, isChecking: false })
        throw failure
      } finally {
        signing.release(job)
        unstored.delete(job)
        const { storage } = network.servers
        const isNews = unstored.size === 0 && !settings.storageOrigin && !network.settings.transport
        if (storage && isNews) rememberStorage(settings.url, storage)
      }
    },
    forget: (entry) => multipart?.forget(entry),
    async discard(entry) {
      if (!multipart && entry.checkpoint?.inParts) await loadMultipart().catch(() => {})
      await multipart?.discard(entry)
    },
    connect() {
      const releaseWorker = holdWorker()
      return () => {
        releaseWorker()
        hint?.remove()
        multipart?.leave()
      }
    },
  }
}
