import type { EndpointSettings } from "./endpoint"
import { type Entry, isComplete, isWorking, type Job } from "./entry"
import { UploadFailure, UploadRefusal, WentOffline } from "./errors"
import type { Outcome, Pipeline } from "./pipeline"
import { abortable, createPool } from "./primitives"
import { tellDeveloper } from "./request"
import type { Network } from "./retries"
import type { Destination } from "./store"
import type { UploadFunction, UploadResult } from "./types"

// What a browser opens to one host over HTTP/1.1, and little enough for an app's own server.
const DEFAULT_CONCURRENCY = 6

// By network, so that calls of `uploadFile` share one pool, each with its own inline function.
const pools = new WeakMap<Network, ReturnType<typeof createPool>>()

/** A file's way when the app gives `config.upload`, which stands for hashing to confirming. */
export function createOwnPipeline(
  network: Network,
  settings: Pick<EndpointSettings, "askMetadata">,
  destination: Destination,
): Pipeline {
  const inPool =
    pools.get(network) ?? createPool(() => network.settings.concurrency ?? DEFAULT_CONCURRENCY)
  pools.set(network, inPool)
  const lifetimes = new Map<Entry, AbortController>()

  function lifetimeOf(entry: Entry) {
    const lifetime = lifetimes.get(entry) ?? new AbortController()
    lifetimes.set(entry, lifetime)
    return lifetime
  }

  function forget(entry: Entry) {
    lifetimes.get(entry)?.abort()
    lifetimes.delete(entry)
  }

  async function optionsFor({ path, metadata: fixed }: Entry) {
    const metadata = fixed ? fixed.json && JSON.parse(fixed.json) : await settings.askMetadata?.()
    return { metadata, path, stallTimeout: network.settings.stallTimeout }
  }

  async function call(upload: UploadFunction, job: Job) {
    const { entry, signal } = job
    const { file } = entry
    if (!file) throw new UploadFailure("file_unreadable", "The file's bytes were not kept.")
    await network.untilWelcome(signal)
    // A server on this very device still answers.
    if (navigator.onLine === false && !(await network.reaches("/"))) throw new WentOffline()
    // The first report of a resumed file counts bytes that an earlier call sent.
    let reported = upload.resumes ? Infinity : 0
    function onProgress(bytes: number) {
      const sent = Math.min(bytes, entry.size)
      if (!(sent >= 0)) return
      job.update({ isProgressUnknown: false })
      job.setProgress(sent, Math.max(sent - reported, 0))
      reported = sent
    }

    job.update({ isProgressUnknown: true })
    job.setPhase("sending")
    const options = { ...(await optionsFor(entry)), signal, onProgress }
    // A function that ignores its signal must not keep its place in the pool.
    return abortable<UploadResult>(signal, (resolve, reject) => {
      const lifetime = lifetimeOf(entry).signal
      Promise.resolve()
        .then(() => upload(file, { ...options, lifetime }))
        .then(resolve, reject)
      return () => {}
    })
  }

  /** Only an outage is a reason to call the app's function again unasked. */
  async function classify(cause: unknown) {
    if (cause instanceof UploadFailure) return cause
    if (cause instanceof UploadRefusal) {
      const said = cause.message ? () => cause.message : undefined
      return new UploadFailure("validation_error", String(cause), { said })
    }
    if (await network.isDown()) return new WentOffline()
    return new UploadFailure("unknown_error", `\`upload\` threw: ${describe(cause)}`)
  }

  async function attempt(upload: UploadFunction, job: Job) {
    job.setPhase("queued")
    try {
      return await inPool(() => call(upload, job), job.signal)
    } catch (cause) {
      job.signal.throwIfAborted()
      throw await classify(cause)
    }
  }

  async function discard(entry: Entry) {
    const { file } = entry
    const { upload } = destination
    if (!(upload && file && upload.discard) || isComplete(entry)) return forget(entry)
    // It is taken out of the map, so that unmounting does not cut this short.
    const lifetime = lifetimeOf(entry)
    lifetimes.delete(entry)
    const own = { signal: lifetime.signal, lifetime: lifetime.signal, onProgress() {} }
    const tell = async () => upload.discard?.(file, { ...(await optionsFor(entry)), ...own })
    // If this fails, the server's own expiry is what clears the bytes.
    await network.retry(tell).catch(() => {})
    lifetime.abort()
  }

  return {
    async upload(job): Promise<Outcome | undefined> {
      await job.entry.prepared
      job.signal.throwIfAborted()
      const { upload } = destination
      // Under `autoUpload: false` it rests here, until `startUpload()` runs it again.
      if (!isWorking(job.entry) || !upload) return
      const onBackoff = () => job.setPhase("retrying")
      try {
        const result = await network.retry(() => attempt(upload, job), job.signal, onBackoff)
        forget(job.entry)
        return readResult(result)
      } catch (failure) {
        // The row can't say what to change in the app's code.
        const isForDeveloper =
          failure instanceof UploadFailure &&
          ["invalid_response", "unknown_error"].includes(failure.type)
        if (isForDeveloper) tellDeveloper(failure.message)
        throw failure
      }
    },
    discard,
    getReady() {},
    forget,
    connect: () => () => [...lifetimes.keys()].forEach(forget),
  }
}

/** SDKs throw plain objects as well as errors. */
function describe(cause: unknown) {
  const isPlain = cause instanceof Object && !(cause instanceof Error) && "message" in cause
  return String(isPlain ? cause.message : cause)
}

/** The result comes from the app's backend, whatever the types say. A key may be a numeric id. */
function readResult(result: Partial<UploadResult> | undefined): Outcome {
  const { key, viewUrl, data } = result ?? {}
  if ((typeof key === "string" && key) || Number.isFinite(key)) {
    return { key: String(key), viewUrl, data }
  }
  throw new UploadFailure(
    "invalid_response",
    "`upload` must resolve with { key }, but gave no key.",
  )
}
