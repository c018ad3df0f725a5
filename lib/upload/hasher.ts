import type { Source } from "./digest"
import { type Entry, needsFile } from "./entry"
import { UploadFailure } from "./errors"
import type { HashReply, HashRequest, TinyFile } from "./hash.worker"
import { abortable, createPool } from "./primitives"
import type { Load } from "./retries"

type OnPart = (md5: string) => void

// For a tiny file the trip to the worker and back takes longer than the hashing, so many share one.
const TINY_BYTES = 256 * 1024
const TINY_PER_MESSAGE = 12

const isTiny = (blob: Blob) => blob.size <= TINY_BYTES

// One worker serves every uploader on the page.
const listeners = new Map<number, (reply: HashReply) => void>()
let current: { worker?: Worker; isReady: Promise<boolean>; isSecondTry?: boolean } | undefined
let outbox: { worker: Worker; tiny: TinyFile[] } | undefined
let holders = 0
let nextId = 0

function startWorker(): NonNullable<typeof current> {
  try {
    const worker = new Worker(new URL("./hash.worker", import.meta.url), { type: "module" })
    const isReady = new Promise<boolean>((resolve) => {
      worker.onmessage = ({ data }: MessageEvent<HashReply[]>) => {
        for (const reply of data) {
          if ("id" in reply) listeners.get(reply.id)?.(reply)
          else resolve(reply.type === "ready")
        }
      }
      worker.onerror = () => {
        resolve(false)
        if (current?.worker === worker) current.isReady = Promise.resolve(false)
        for (const listener of listeners.values()) listener({ type: "unavailable" })
      }
    })
    return { worker, isReady }
  } catch {
    return { isReady: Promise.resolve(false) }
  }
}

/** Keeps the worker running until the returned function is called. */
export function holdWorker() {
  holders++
  current ??= startWorker()
  return () => {
    if (--holders > 0) return
    current?.worker?.terminate()
    current = undefined
  }
}

function restartWorkerOnce() {
  if (!current || current.isSecondTry) return
  current.worker?.terminate()
  current = { ...startWorker(), isSecondTry: true }
}

/** Files that come to be hashed in the same moment go in one message. */
function postTiny(worker: Worker, file: TinyFile) {
  if (outbox?.worker !== worker || outbox.tiny.length === TINY_PER_MESSAGE) {
    const tiny: TinyFile[] = []
    outbox = { worker, tiny }
    queueMicrotask(() => {
      if (outbox?.tiny === tiny) outbox = undefined
      worker.postMessage({ tiny } satisfies HashRequest)
    })
  }
  outbox.tiny.push(file)
}

/** Gives `undefined` when there is no worker to do it. */
async function inWorker(source: Source, onPart: OnPart, signal: AbortSignal) {
  const { worker, isReady } = current ?? {}
  const isUsable = await abortable<boolean | undefined>(signal, (resolve) => {
    Promise.resolve(isReady).then(resolve)
    return () => {}
  })
  if (!worker || !isUsable) return undefined
  const id = nextId++
  const post = (request: HashRequest) => worker.postMessage(request)
  return abortable<string | undefined>(signal, (resolve, reject) => {
    listeners.set(id, (reply) => {
      if (reply.type === "part") onPart(reply.value)
      else if (reply.type === "failed") reject(new UploadFailure("file_unreadable", reply.value))
      else resolve(reply.type === "done" ? reply.value : undefined)
    })
    const isAlone = source.partSize !== undefined || !isTiny(source.blob)
    if (isAlone) post({ id, ...source })
    else postTiny(worker, { id, blob: source.blob })
    return () => {
      listeners.delete(id)
      if (isAlone && signal.aborted) post({ id })
    }
  })
}

/** The SHA-256 of a blob. With `partSize`, `onPart` gets each part's MD5 as soon as it is read. */
export async function hashBlob(
  load: Load,
  source: Source,
  signal: AbortSignal,
  onPart: (md5: string, index: number) => void = () => {},
) {
  const counting = (): OnPart => {
    let index = 0
    return (md5) => onPart(md5, index++)
  }
  const release = holdWorker()
  try {
    const sha256 = await inWorker(source, counting(), signal)
    if (sha256) return sha256
    const { digestHere } = await load(() => import("./digest"), signal)
    // That shows the network to be there, which may be all that the worker lacked.
    restartWorkerOnce()
    return (
      (await inWorker(source, counting(), signal)) ??
      (await digestHere(source, counting(), signal).catch((cause) => {
        throw new UploadFailure("file_unreadable", String(cause))
      }))
    )
  } finally {
    release()
  }
}

const SLOW_BYTES = 16 * 1024 ** 2

export const isSlowToHash = (blob: Blob) => blob.size > SLOW_BYTES

/** Gives hashes in the order they were asked for, except that nothing waits for a slow one. */
export function createHashQueue(load: Load) {
  // The worker has the next message at hand when it has answered one.
  const tiny = createPool(() => 2 * TINY_PER_MESSAGE)
  const medium = createPool(() => 1)
  const slow = createPool(() => 1)
  let latest: Promise<unknown> = Promise.resolve()

  return function hashWhenFree(blob: Blob, signal: AbortSignal) {
    const hash = () => hashBlob(load, { blob }, signal)
    if (isSlowToHash(blob)) return slow(hash, signal)
    const hashing = (isTiny(blob) ? tiny : medium)(hash, signal)
    const inOrder = Promise.allSettled([latest, hashing]).then(() => hashing)
    latest = inOrder
    return inOrder
  }
}

// Reading more than this would keep a person waiting for what may only be a refusal.
const MAX_COMPARED_BYTES = 16 * 1024 ** 2

const hash = (blob: Blob) => hashBlob((load) => load(), { blob }, new AbortController().signal)

/** Whether `file` is the one that `entry` was picked as, before any transform. */
async function isPickedAgain(file: File, entry: Entry) {
  const { origin } = entry
  if (file.size !== (origin ?? entry).size) return false
  const isSameByDate = file.lastModified === origin?.lastModified
  if (file.size > MAX_COMPARED_BYTES) return isSameByDate
  if (origin && !origin.file) return isSameByDate
  try {
    return (await hash(file)) === (origin?.file ? await hash(origin.file) : entry.sha256)
  } catch {
    return false
  }
}

/** Of a file's namesakes, the one that stands for this very file. */
export async function findRepeated(file: File, namesakes: Entry[]) {
  const asking = namesakes.filter((entry) => needsFile(entry) && entry.origin?.size === file.size)
  const sameDate = asking.find((entry) => entry.origin?.lastModified === file.lastModified)
  if (sameDate || asking.length === 1) return sameDate ?? asking[0]
  for (const entry of namesakes.filter((one) => !needsFile(one))) {
    // A file that could not be read may have been edited since.
    const isUnreadable =
      entry.stage.phase === "error" && entry.stage.error.type === "file_unreadable"
    if (isUnreadable || (await isPickedAgain(file, entry))) return entry
  }
}
