import type { EndpointSettings } from "./endpoint"
import {
  describeStored,
  type Entry,
  type FileMetadata,
  isComplete,
  isElsewhere,
  isReplacedBy,
  isWorking,
  type Job,
} from "./entry"
import { duplicate, explain, UploadFailure } from "./errors"
import type { Text } from "./messages"
import type { PageSettings } from "./page"
import type { Outcome, Pipeline } from "./pipeline"
import type { Network } from "./retries"
import type { Destination, Limits, Store, UploadEvent } from "./store"

export type FirstPhase = "preparing" | "waiting" | "paused"

export interface Starting {
  autoUpload: boolean
  metadata: unknown
}

export interface Runner {
  /** Starts a new entry. One that is to wait is only hashed. */
  admit(entry: Entry, phase?: FirstPhase): void
  start(entry: Entry): void
  stop(entry: Entry): void
  remove(entry: Entry): void
  /** Has `entry` take the place of those among `others` that it replaces. */
  takeOver(entry: Entry, others: Entry[]): void
  /** What a file would keep of the config's `metadata`, if it started now. */
  fixMetadata(): FileMetadata | undefined
  /** Takes the entry out of the list, but leaves its parts in storage for another uploader. */
  abandon(entry: Entry): void
  /** Works until the returned function is called. StrictMode does both twice. */
  connect(): () => void
}

// One reason for all, since making an exception for each of 10,000 files is slow.
const STOPPED = new Error("The upload was stopped.")

/** Starts and stops each entry's run through the pipeline, and records how it ends. */
export function createRunner(
  store: Store,
  pipeline: Pipeline,
  settings: { starting: Starting; destination: Destination; limits: Limits; text: Text },
): Runner {
  const { starting, destination, limits, text } = settings
  const runs = new Map<Entry, AbortController>()
  let isSuspended = false

  function stop(entry: Entry) {
    runs.get(entry)?.abort(STOPPED)
    runs.delete(entry)
  }

  function remove(entry: Entry) {
    stop(entry)
    pipeline.discard(entry)
    store.remove(entry)
  }

  function takeOver(entry: Entry, others: Entry[]) {
    for (const old of others.filter((one) => store.has(one) && isReplacedBy(entry, one))) {
      const row = store.rowOf(old)
      const isTarget = old === entry.target
      store.emit({ type: "replaced", file: row })
      remove(old)
      if (isTarget) store.changeId(entry, old.id)
      // The fields stay with the row. A name that was given to the old file goes with that file.
      const fields = row.fields && { ...row.fields, ...entry.edits?.fields }
      if (fields || old.edits || entry.edits) store.setEdits(entry, { ...entry.edits, fields })
    }
  }

  /** Records the entry's hash, unless the same file is listed already. */
  function claimHash(entry: Entry, sha256: string) {
    for (const other of limits.allowsDuplicates ? [] : store.withHash(sha256)) {
      // A folder needs both its copies, and all empty files have one hash.
      const isOwnFile =
        isElsewhere(entry.path, other.path) || (!entry.size && entry.name !== other.name)
      if (other === entry || isOwnFile) continue
      // Picking a failed file again is a way to retry it.
      if (other.stage.phase === "error") remove(other)
      else {
        // To replace a file with itself is no mistake, and needs no upload.
        if (!isReplacedBy(entry, other))
          store.refuse(duplicate(entry, store.rowOf(other), text), other)
        return remove(entry)
      }
    }
    store.update(entry, { sha256 })
  }

  function complete(entry: Entry, { key, viewUrl, data, file }: Outcome & { file?: File }) {
    const { name, size, type, sha256, path } = entry
    const stored = {
      key,
      name,
      size,
      type,
      ...(sha256 && { sha256 }),
      ...(path && { path }),
      ...(viewUrl && { viewUrl }),
      ...(file && { file }),
    }
    if (entry.replaces || entry.target) takeOver(entry, store.all().filter(isComplete))
    store.update(entry, { ...describeStored(stored, data), checkpoint: undefined })
    store.emit({ type: "completed", file: store.rowOf(entry) })
  }

  function fail(entry: Entry, cause: unknown) {
    const isMetadataRefused = cause instanceof UploadFailure && cause.facts.blamesMetadata
    // The retry then takes the config's new value.
    if (isMetadataRefused && !entry.metadata?.isOwn) store.update(entry, { metadata: undefined })
    store.fail(entry, explain(cause, text.messages))
  }

  function createJob(entry: Entry, signal: AbortSignal): Job {
    const update = (patch: Partial<Entry>) => signal.aborted || store.update(entry, patch)
    return {
      entry,
      signal,
      update,
      setPhase: (phase) => isWorking(entry) && update({ stage: { phase } }),
      setProgress(sentBytes, movedBytes) {
        store.countMoved(movedBytes)
        if (sentBytes > entry.sentBytes) update({ sentBytes })
      },
      claimHash(sha256) {
        if (!signal.aborted) claimHash(entry, sha256)
        signal.throwIfAborted()
      },
    }
  }

  /** Takes the entry as far as it may go. After a stop, it goes on from where it was. */
  async function run(entry: Entry) {
    if (isSuspended || runs.has(entry) || !store.has(entry)) return
    const controller = new AbortController()
    const { signal } = controller
    runs.set(entry, controller)
    try {
      const outcome = await (destination.upload === false
        ? keepForForm(entry)
        : pipeline.upload(createJob(entry, signal)))
      if (outcome && !signal.aborted) complete(entry, outcome)
    } catch (cause) {
      if (!signal.aborted) fail(entry, cause)
    }
    if (signal.aborted) return
    stop(entry)
    // It was started just as it came to rest.
    if (isWorking(entry)) run(entry)
    // A form may be waiting for the last file, and a long list publishes only now and then.
    else if (runs.size === 0 && isComplete(entry)) store.publish()
  }

  /** A function is asked anew for each request, so a file keeps nothing of it. */
  function fixMetadata() {
    const { metadata } = starting
    return typeof metadata === "function" ? undefined : { json: JSON.stringify(metadata) }
  }

  function start(entry: Entry, phase: "preparing" | "queued" = "queued") {
    try {
      store.update(entry, { stage: { phase }, metadata: entry.metadata ?? fixMetadata() })
    } catch (cause) {
      return fail(entry, new UploadFailure("unknown_error", `\`metadata\` is not JSON: ${cause}`))
    }
    store.emit({ type: "started", file: store.rowOf(entry) })
    run(entry)
  }

  return {
    start,
    stop,
    remove,
    takeOver,
    fixMetadata() {
      try {
        return fixMetadata()
      } catch {
        // Each file will say so when it starts.
      }
    },
    abandon(entry) {
      stop(entry)
      pipeline.forget(entry)
      store.remove(entry)
    },
    admit(entry, phase = starting.autoUpload ? "preparing" : "waiting") {
      if (phase === "preparing") return start(entry, phase)
      store.update(entry, { stage: { phase } })
      store.emit({ type: "added", file: store.rowOf(entry) })
      run(entry)
    },
    connect() {
      isSuspended = false
      const disconnect = pipeline.connect()
      store.all().filter(isWorking).forEach(run)
      return () => {
        isSuspended = true
        for (const entry of runs.keys()) stop(entry)
        disconnect()
      }
    },
  }
}

/** Under `upload: false` a file is complete as soon as it is accepted. */
async function keepForForm(entry: Entry) {
  await entry.prepared
  return { key: `local:${Math.random().toString(36).slice(2)}`, file: entry.file }
}

/** The pipeline, with its code fetched after mounting, so that it never holds up the page. */
export function createLazyPipeline(
  network: Network,
  { endpoint, destination }: { endpoint: EndpointSettings; destination: Destination },
): Pipeline {
  let pipeline: Pipeline | undefined
  let loading: Promise<Pipeline> | undefined
  let isOwn: boolean | undefined
  let disconnect: (() => void) | undefined
  let connections = 0

  function connectOnceLoaded() {
    if (connections > 0) disconnect ??= pipeline?.connect()
  }

  /** The config may go from the presign contract to a function, or back. */
  function current() {
    if (isOwn === (destination.upload !== undefined)) return pipeline
    isOwn = destination.upload !== undefined
    disconnect?.()
    pipeline = loading = disconnect = undefined
  }

  const create = async () =>
    isOwn
      ? (await import("./own-pipeline")).createOwnPipeline(network, endpoint, destination)
      : (await import("./pipeline")).createPipeline(network, endpoint)

  function load() {
    current()
    const wasOwn = isOwn
    loading ??= create().then(
      (made) => {
        if (isOwn === wasOwn) pipeline = made
        connectOnceLoaded()
        return made
      },
      (cause) => {
        loading = undefined
        throw cause
      },
    )
    return loading
  }

  return {
    upload: async (job) => (current() ?? (await network.load(load, job.signal))).upload(job),
    getReady: () => void load().then(({ getReady }) => getReady(), Boolean),
    forget: (entry) => pipeline?.forget(entry),
    discard(entry) {
      if (pipeline) pipeline.discard(entry)
      // A row that came back after a reload has parts in storage before this code has loaded.
      else if (entry.checkpoint) load().then(({ discard }) => discard(entry), Boolean)
    },
    connect() {
      connections++
      connectOnceLoaded()
      // If this fails, the first file tries again.
      load().catch(() => {})
      return () => {
        if (--connections > 0) return
        disconnect?.()
        disconnect = undefined
      }
    },
  }
}

/** Connects `page.ts`, which is fetched after mounting too. With no `pickers`, nothing is spoken. */
export function connectLazyPage(store: Store, settings: PageSettings, pickers?: Set<Element>) {
  if (typeof document === "undefined") return () => {}
  const missed: UploadEvent[][] = []
  const stopNoting = store.subscribe((_, events) => missed.push(events))
  let stops: (() => void)[] | undefined = [stopNoting]
  import("./page")
    .then(({ announce, keepPageAlive }) => {
      stops?.push(keepPageAlive(store, settings))
      if (pickers) stops?.push(announce(store, pickers, missed.flat()))
    })
    .catch(() => {}) // Uploads can do without it.
    .finally(stopNoting)
  return () => {
    for (const stop of stops ?? []) stop()
    stops = undefined
  }
}
