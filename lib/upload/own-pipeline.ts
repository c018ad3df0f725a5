import type { EndpointSettings } from "./endpoint"
import { isWorking, type Job } from "./entry"
import { UploadFailure, UploadRefusal, WentOffline } from "./errors"
import type { Outcome, Pipeline } from "./pipeline"
import { abortable, createPool } from "./primitives"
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

  async function call(upload: UploadFunction, job: Job) {
    const { entry, signal } = job
    const { file, path, metadata: fixed } = entry
    if (!file) throw new UploadFailure("file_unreadable", "The file's bytes were not kept.")
    if (navigator.onLine === false) throw new WentOffline()
    let reported = 0
    function onProgress(bytes: number) {
      const sent = Math.min(bytes, entry.size)
      if (!(sent >= 0)) return
      job.update({ isProgressUnknown: false })
      job.setProgress(sent, Math.max(sent - reported, 0))
      reported = sent
    }

    job.update({ isProgressUnknown: true })
    job.setPhase("sending")
    const metadata = fixed ? fixed.json && JSON.parse(fixed.json) : await settings.askMetadata?.()
    const { stallTimeout } = network.settings
    // A function that ignores its signal must not keep its place in the pool.
    return abortable<UploadResult>(signal, (resolve, reject) => {
      Promise.resolve()
        .then(() => upload(file, { signal, onProgress, metadata, path, stallTimeout }))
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

  return {
    async upload(job): Promise<Outcome | undefined> {
      await job.entry.prepared
      job.signal.throwIfAborted()
      const { upload } = destination
      // Under `autoUpload: false` it rests here, until `startUpload()` runs it again.
      if (!isWorking(job.entry) || !upload) return
      const onBackoff = () => job.setPhase("retrying")
      return readResult(await network.retry(() => attempt(upload, job), job.signal, onBackoff))
    },
    // Only a file that is picked under a listed name is hashed, to see if it is that file again.
    async hash(blob) {
      const { hashBlob } = await import("./hasher")
      return hashBlob(network.load, { blob }, new AbortController().signal)
    },
    discard({ file, stage }) {
      const { upload } = destination
      if (upload && file && stage.phase !== "complete") upload.discard?.(file)
    },
    getReady() {},
    forget() {},
    connect: () => () => {},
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
