import { abortable } from "./abortable"
import type { Settings } from "./config"
import { describeStored, type Entry, isComplete, isWorking, type WorkPhase } from "./entry"
import { toUploadError, UploadFailure } from "./failure"
import type { Job, Outcome } from "./job"
import type { Pipeline } from "./pipeline"
import { refusal } from "./refusals"
import type { Store } from "./store"
import type { UploadError } from "./types"

export type Runner = ReturnType<typeof createRunner>

// One reason for all, since making an exception for each of 10,000 files is slow.
const STOPPED = new Error("The upload was stopped.")

/** Starts and stops the work for each entry, and records how it ends. */
export function createRunner(store: Store, settings: () => Settings) {
  const runs = new Map<Entry, AbortController>()
  const byHash = new Map<string, Entry>()
  let loading: Promise<Pipeline> | undefined
  let pipeline: Pipeline | undefined
  let isSuspended = false

  // The page can show and take picks without the code that hashes and sends.
  function load() {
    loading ??= import("./pipeline").then(
      (module) => {
        pipeline = module.createPipeline(settings, store.setOffline)
        return pipeline
      },
      (cause) => {
        loading = undefined
        throw new UploadFailure("network_error", `The upload code did not load: ${cause}`)
      },
    )
    return loading
  }

  async function loadWhenOnline(signal: AbortSignal) {
    try {
      return await load()
    } catch (failure) {
      if (navigator.onLine !== false) throw failure
      store.setOffline(true)
      await abortable<unknown>(signal, (resolve) => {
        addEventListener("online", resolve)
        return () => removeEventListener("online", resolve)
      }).finally(() => store.setOffline(false))
      return load()
    }
  }

  function stop(entry: Entry) {
    runs.get(entry)?.abort(STOPPED)
    runs.delete(entry)
  }

  function remove(entry: Entry) {
    stop(entry)
    pipeline?.discard(entry)
    if (byHash.get(entry.sha256) === entry) byHash.delete(entry.sha256)
    store.remove(entry)
  }

  function refuse(entry: Entry, error: UploadError) {
    remove(entry)
    store.emit({ type: "refused", error })
  }

  /** Records the entry's hash, unless another file already has it. */
  function claimHash(entry: Entry, sha256: string) {
    const original = byHash.get(sha256)
    if (original && original !== entry) {
      // Picking a failed file again is a way to retry it.
      if (original.stage.phase === "error") remove(original)
      else {
        const { duplicate, duplicateReason } = settings().messages
        const message = duplicate({ name: entry.name, original: original.name })
        return refuse(entry, refusal("duplicate_file", entry, message, duplicateReason))
      }
    }
    byHash.set(sha256, entry)
    store.update(entry, { sha256 })
  }

  function jobFor(entry: Entry, signal: AbortSignal): Job {
    const update = (patch: Partial<Entry>) => signal.aborted || store.update(entry, patch)
    return {
      entry,
      signal,
      update,
      setPhase: (phase: WorkPhase) => isWorking(entry) && update({ stage: { phase } }),
      setProgress(sentBytes, movedBytes) {
        store.countBytes(movedBytes)
        if (sentBytes > entry.sentBytes) update({ sentBytes })
      },
      claimHash(sha256) {
        if (!signal.aborted) claimHash(entry, sha256)
        signal.throwIfAborted()
      },
    }
  }

  function complete(entry: Entry, { key, viewUrl, data }: Outcome) {
    const { name, size, type, sha256 } = entry
    const stored = { key, name, size, type, sha256, ...(viewUrl && { viewUrl }) }
    if (entry.replaces) store.all().filter(isComplete).forEach(remove)
    store.update(entry, describeStored(stored, data))
    store.emit({ type: "completed", file: store.rowOf(entry) })
  }

  function fail(entry: Entry, cause: unknown) {
    const facts = toUploadError(cause, settings().messages)
    const error = { ...facts, fileId: entry.id, fileName: entry.name }
    store.update(entry, { stage: { phase: "error", error } })
    store.emit({ type: "failed", file: store.rowOf(entry), error })
  }

  /** Takes the entry as far as it may go. After a stop, it goes on from where it was. */
  async function run(entry: Entry) {
    if (isSuspended || runs.has(entry) || !store.has(entry)) return
    const controller = new AbortController()
    const { signal } = controller
    runs.set(entry, controller)
    try {
      const outcome = await (await loadWhenOnline(signal)).upload(jobFor(entry, signal))
      if (outcome && !signal.aborted) complete(entry, outcome)
    } catch (cause) {
      if (!signal.aborted) fail(entry, cause)
    }
    if (signal.aborted) return
    stop(entry)
    // It was started just as it came to rest.
    if (isWorking(entry)) run(entry)
  }

  return {
    run,
    stop,
    remove,
    refuse,
    /** Makes a stored file known, so that picking it again is a duplicate. */
    remember: (entry: Entry) => entry.sha256 && byHash.set(entry.sha256, entry),
    /** Works until the returned function is called. StrictMode does both twice. */
    connect() {
      let coolDown: (() => void) | undefined
      let isConnected = true
      isSuspended = false
      store.all().filter(isWorking).forEach(run)
      load().then(
        (loaded) => {
          if (isConnected) coolDown = loaded.warmUp()
        },
        () => {}, // The first file loads it again, and reports a failure.
      )
      return () => {
        isConnected = false
        isSuspended = true
        for (const entry of runs.keys()) stop(entry)
        coolDown?.()
      }
    },
  }
}
