import { resolveConfig, type Settings, type UploadConfig } from "./config"
import type { StoredFile } from "./contract"
import type { EndpointSettings } from "./endpoint"
import { createIntake } from "./intake"
import { createCallbacks, keepPageAlive, safely } from "./listeners"
import { toFile } from "./picker"
import type { Pipeline } from "./pipeline"
import { abortable, isBlob, isShallowEqual } from "./primitives"
import { createNetwork, type Network } from "./retries"
import { createLazyPipeline, createRunner } from "./runner"
import { createStore } from "./store"
import type { UploadError } from "./types"

export interface UploadFileOptions extends UploadConfig {
  /** Stops the upload. The promise then rejects with the signal's reason. */
  signal?: AbortSignal
  /** Gets 0 to 100, and never a smaller number than before. */
  onProgress?(percent: number): void
}

/** `data` is what the endpoint returned when it confirmed the file. */
export type UploadedFile = StoredFile & { data?: unknown }

const toError = (error: UploadError) => Object.assign(new Error(error.message), error)

/**
 * Uploads one file, with no provider and no React. It rejects with an `Error` that has the fields
 * of an `UploadError`. Calls with the same settings share connections and batches.
 */
export async function uploadFile(file: File | Blob, options: UploadFileOptions = {}) {
  const { signal, onProgress, ...config } = options
  signal?.throwIfAborted()
  if (!isBlob(file)) {
    const message = "uploadFile needs a File or a Blob."
    throw toError({ type: "not_a_file", message, reason: message })
  }
  if (config.upload === false)
    throw new TypeError("upload: uploadFile has no form to carry the file.")
  const settings = resolveConfig({ ...config, autoUpload: true, maxFiles: 1 })
  const store = createStore(settings)
  const { pipeline, release } = sharePipeline(settings)
  const runner = createRunner(store, pipeline, settings)
  const intake = createIntake(store, runner, settings)
  const stops = [runner.connect(), keepPageAlive(store, settings.page), store.release, release]
  stops.unshift(store.subscribe(createCallbacks(settings.callbacks)))
  let reported = 0

  try {
    return await abortable<UploadedFile>(signal, (resolve, reject) => {
      queueMicrotask(() => signal?.aborted || intake.add([toFile(file)], {}).catch(reject))
      return store.subscribe(({ state: { files, value, errors } }) => {
        const [row] = files
        if (row && row.progress > reported) {
          reported = row.progress
          safely(onProgress, reported)
        }
        if (value[0]) resolve({ ...value[0], data: row?.data })
        else if (errors[0]) reject(toError(errors[0]))
      })
    })
  } finally {
    // After a failure the parts stay, so that another call with this file can resume.
    if (signal?.aborted) store.all().forEach(runner.remove)
    for (const stop of stops) stop()
  }
}

interface Use {
  network: Network
  settings: Settings
  pipeline: Pipeline
}

const uses = new Set<Use>()

function isSameEndpoint(a: EndpointSettings, b: EndpointSettings) {
  return isShallowEqual(a.headers, b.headers) && isShallowEqual(a, { ...b, headers: a.headers })
}

/** Uploads with the same network settings share connections, and with the same endpoint batches. */
function sharePipeline(settings: Settings) {
  const alike = [...uses].filter((use) => isShallowEqual(use.network.settings, settings.network))
  const network = alike[0]?.network ?? createNetwork(settings.network)
  const isSame = ({ settings: { endpoint, destination } }: Use) =>
    isSameEndpoint(endpoint, settings.endpoint) &&
    destination.upload === settings.destination.upload
  const pipeline = alike.find(isSame)?.pipeline ?? createLazyPipeline(network, settings)
  const use = { network, settings, pipeline }
  uses.add(use)
  return { pipeline, release: () => void uses.delete(use) }
}
