import { resolveConfig, type Settings, type UploadConfig, type UploadGroup } from "./config"
import type { StoredFile } from "./contract"
import type { EndpointSettings } from "./endpoint"
import { createIntake } from "./intake"
import { toFile } from "./picker"
import type { Pipeline } from "./pipeline"
import { abortable, isBlob, isShallowEqual } from "./primitives"
import { createNetwork, type Network } from "./retries"
import { connectLazyPage, createLazyPipeline, createRunner } from "./runner"
import { createStore } from "./store"
import type { UploadError } from "./types"
import { createCallbacks, safely } from "./value-sync"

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
  // A copy, so that what is shared stays listed until the last call that uses it has ended.
  const use = { ...share(calls, settings) }
  calls.add(use)
  const release = () => void calls.delete(use)
  const runner = createRunner(store, use.pipeline, settings)
  const intake = createIntake(store, runner, settings)
  const stops = [runner.connect(), connectLazyPage(store, settings.page), store.release, release]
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

const calls = new Set<Use>()

function isSameEndpoint(a: EndpointSettings, b: EndpointSettings) {
  return isShallowEqual(a.headers, b.headers) && isShallowEqual(a, { ...b, headers: a.headers })
}

/** Uploads with the same network settings share connections, and with the same endpoint batches. */
function share(uses: Set<Use>, settings: Settings, onOutage?: (isOffline: boolean) => void): Use {
  const alike = [...uses].filter((use) => isShallowEqual(use.network.settings, settings.network))
  const network = alike[0]?.network ?? createNetwork(settings.network, onOutage)
  const isSame = ({ settings: { endpoint, destination } }: Use) =>
    isSameEndpoint(endpoint, settings.endpoint) &&
    destination.upload === settings.destination.upload
  return (
    alike.find(isSame) ?? { network, settings, pipeline: createLazyPipeline(network, settings) }
  )
}

/** Providers that are given one `group` share connections and requests, as `uploadFile` does. */
export function createUploadGroup(): UploadGroup {
  const uses = new Set<Use>()
  const members = new Set<(isOffline: boolean) => void>()
  function tellAll(isOffline: boolean) {
    for (const setOffline of members) setOffline(isOffline)
  }

  return (settings, setOffline) => {
    // Chosen each time, since a provider's settings may change.
    function current() {
      const use = share(uses, settings, tellAll)
      uses.add(use)
      return use.pipeline
    }
    return {
      upload: (job) => current().upload(job),
      getReady: () => current().getReady(),
      forget: (entry) => current().forget(entry),
      discard: (entry) => current().discard(entry),
      connect() {
        members.add(setOffline)
        const disconnect = current().connect()
        return () => {
          setOffline(false)
          members.delete(setOffline)
          disconnect()
        }
      },
    }
  }
}
