import {
  type Engine,
  type Persistence,
  resolveConfig,
  type UploadConfig,
  type UploadGroup,
  updateSettings,
} from "./config"
import type { StoredFile } from "./contract"
import { type Entry, isComplete, isWorking, needsFile, storedOf } from "./entry"
import { createIntake, type Intake } from "./intake"
import { createPicker, type Picker } from "./picker"
import { abortable, quietly, sleep } from "./primitives"
import { createNetwork } from "./retries"
import { renamed } from "./rules"
import { connectLazyPage, createLazyPipeline, createRunner } from "./runner"
import { createStore, type Snapshot, type Store } from "./store"
import type { UploadActions } from "./types"
import { createCallbacks, createValueSync } from "./value-sync"

export interface UploaderOptions {
  /** Limits, endpoint and callbacks. An inline object is fine. */
  config?: UploadConfig
  /** Files that are already stored, as in an edit form. A reset goes back to them. */
  defaultValue?: StoredFile[]
  /** The completed files, when the parent holds them. */
  value?: StoredFile[]
  /** Called with the completed files, in order, whenever they change. */
  onValueChange?(value: StoredFile[]): void
  /** React resets a form after its action, even a refused one. This keeps the files through that. */
  saveFailed?: boolean
  /** Providers with the same `createUploadGroup()` share requests where their settings allow. */
  group?: UploadGroup
}

export type { Engine, Persistence }

/** An input that the rows have, as its form needs to know it. */
export interface DeclaredField {
  name: string
  /** Why the form can't be submitted, if it can't. */
  objection?(): string | undefined
  onReset(form: HTMLFormElement): void
}

export interface Uploader
  extends Pick<Picker, "editPicksWith" | "readDrop">,
    Pick<Intake, "convert">,
    Pick<Store, "subscribe" | "getSnapshot" | "getRow" | "refuse" | "getNotes" | "setNotes"> {
  actions: UploadActions
  /** `addFiles` for what a person chose, which the editors get first. */
  pick: UploadActions["addFiles"]
  /** `replaceFile` for what a person chose. */
  pickReplacement: UploadActions["replaceFile"]
  setField(id: string, name: string, value: string): void
  /** Says that rows have an input for this field, until the returned function is called. */
  declareField(field: DeclaredField): () => void
  declaredFields: ReadonlySet<DeclaredField>
  /** The buttons that open the file picker. They show which document the uploader is in. */
  pickers: Set<HTMLElement>
  /** What the server rendered. */
  firstSnapshot: Snapshot
  getConfig(): UploadConfig | undefined
  /** Says that the person is choosing files, which is time to connect to storage. */
  getReady(): void
  /** Says that a reset of the form has begun. While its handlers run, `setField` does nothing. */
  noteReset(event: Event): void
  /** Like a controlled input, a controlled uploader keeps its value when its form is reset. */
  resetWithForm(event?: Event): void
  /** Says that the form went off with the list as it stands. */
  noteSubmit(): void
  /** Says that the last submit saved nothing, so a draft is still needed. */
  noteUnsaved(): void
  /** Returns whether it found that the person has signed out. */
  setOptions(options: UploaderOptions): boolean
  /** Work stops when every caller has let go. Connecting again takes it up where it was. */
  connect(): () => void
}

/** The engine. Making one has no side effects; `connect` starts it. */
export function createUploader(initial: UploaderOptions = {}): Uploader {
  let options = initial
  let connection = new AbortController()
  const holders = new Set<object>()
  let stops: (() => void)[] = []
  let wasSubmitted = false
  let lastReset: Event | undefined
  let resetting: Event | undefined
  let persisting: { key: string; detach(): void } | undefined
  let lastCheck: { key?: string; forgottenAt: number } | undefined
  const settings = resolveConfig(options.config)
  const store = createStore(settings)
  const pipeline =
    initial.group?.(settings, store.setOffline) ??
    createLazyPipeline(createNetwork(settings.network, store.setOffline), settings)
  const runner = createRunner(store, pipeline, settings)
  const intake = createIntake(store, runner, settings)
  const { addFiles, ...picker } = createPicker(intake, store.refuse, settings.text)
  const sync = createValueSync(store, settings.limits, options)
  const engine: Engine = { store, runner, intake, sync, settings }
  const pickers = new Set<HTMLElement>()
  const declaredFields = new Set<DeclaredField>()

  store.publish()
  store.subscribe(
    createCallbacks(
      settings.callbacks,
      (value) => sync.isNews(value) && options.onValueChange?.(value),
    ),
  )

  /** The entries with those ids or hashes, or all of them. */
  const find = (ids?: string | string[]) =>
    ids === undefined ? store.all() : [ids].flat().flatMap((id) => store.find(id) ?? [])

  function each(ids: string | string[] | undefined, act: (entry: Entry) => void) {
    for (const entry of find(ids)) act(entry)
    store.publish()
  }

  function startFrom(...phases: Entry["stage"]["phase"][]) {
    return (entry: Entry) => phases.includes(entry.stage.phase) && runner.start(entry)
  }

  function retry(entry: Entry) {
    if (needsFile(entry)) entry.askForFile?.()
    else startFrom("error")(entry)
  }

  function pause(entry: Entry) {
    // Once the bytes are stored there is nothing left to hold back.
    if (!isWorking(entry) || entry.stage.phase === "confirming") return
    runner.stop(entry)
    store.update(entry, { stage: { phase: "paused" } })
  }

  function remove(entry: Entry) {
    if (!store.has(entry)) return
    store.emit({ type: "removed", file: store.rowOf(entry) })
    for (const replacement of store.replacementsOf(entry)) runner.remove(replacement)
    runner.remove(entry)
  }

  async function requestRemove(ids?: string | string[]) {
    const confirm = options.config?.confirmRemove
    const entries = new Set(find(ids))
    // To cancel a replacement takes no file away.
    const { hasComplete } = store.getSnapshot().state
    const isCancel = (entry: Entry) =>
      entry.target || (entry.replaces && hasComplete && !isComplete(entry))
    const asked = [...entries].filter((entry) => !isCancel(entry)).map(store.rowOf)
    const mustAsk = confirm && asked.length > 0
    if (mustAsk && (await confirm(asked)) === false) return false
    // A file that was added while the question was open is not part of the answer.
    const isAll = ids === undefined && store.all().every((entry) => entries.has(entry))
    if (isAll) actions.removeAll()
    else actions.removeFile([...entries].map(({ id }) => id))
    return true
  }

  /** `add` is the way in, which has the editors for a person's pick and not for the app's. */
  const replaceThrough = (add: Picker["pick"]) => async (id: string, file: File) => {
    const entry = store.find(id)
    if (!entry) return
    const target = entry.target ?? entry
    return (await add([file], {}, { ...intake.originNow(), target }))[0]
  }

  function clear(entry: Entry) {
    if (!isComplete(entry)) return
    store.emit({ type: "cleared" })
    runner.remove(entry)
  }

  function resetTo(files: StoredFile[] | undefined) {
    intake.cancel()
    store.clearErrors()
    const reported = new Set(store.getSnapshot().state.value)
    for (const entry of store.all()) {
      const stored = storedOf(entry)
      if (!stored || !reported.has(stored)) runner.remove(entry)
    }
    sync.reset(files)
    store.emit({ type: "reset" })
    store.setNotes(new Map())
  }

  /** `between` runs after the old key's last save, and before the new key's rows come. */
  function followPersistence(between?: () => void) {
    const wanted = holders.size > 0 ? options.config?.persist : undefined
    if (wanted?.key === persisting?.key) return between?.()
    persisting?.detach()
    between?.()
    persisting = wanted ? { key: wanted.key, detach: wanted.attach(engine) } : undefined
  }

  /** Drops all that the person added, if they have signed out since the last check. */
  function followSignOut(key: string | undefined) {
    const hasSignedOut = !!lastCheck && forgottenAt(lastCheck.key) > lastCheck.forgottenAt
    lastCheck = { key, forgottenAt: forgottenAt(key) }
    if (!hasSignedOut) return false
    persisting?.detach()
    persisting = undefined
    store.emit({ type: "forgotten" })
    // The app's own files stay. Without them, a later save would delete them from their record.
    const given = store
      .all()
      .flatMap(({ origin, stage }) => (!origin && stage.phase === "complete" ? stage.stored : []))
    resetTo(sync.isControlled() ? given : options.defaultValue)
    followPersistence()
    return true
  }

  function tell(type: "submitted" | "unsaved") {
    store.emit({ type })
    store.publish()
  }

  function isSettled() {
    const { state, hasPaused } = store.getSnapshot()
    return !state.isUploading && !hasPaused
  }

  const actions: UploadActions = {
    addFiles,
    addStoredFiles: intake.addStored,
    replaceFile: replaceThrough(addFiles),
    renameFile(id, typed) {
      const entry = store.find(id)
      const name = entry && renamed(entry.name, typed)
      if (!entry || !name) return false
      if (name === store.rowOf(entry).name) return true
      store.setEdits(entry, { ...entry.edits, name })
      store.emit({ type: "renamed", file: store.rowOf(entry) })
      store.publish()
      return true
    },
    requestRemove,
    async startUpload() {
      intake.start()
      each(undefined, startFrom("waiting", "paused"))
      await intake.settled()
      each(undefined, startFrom("waiting"))
      if (!isSettled()) {
        await abortable(connection.signal, (resolve) =>
          store.subscribe(() => isSettled() && resolve()),
        ).catch(() => {}) // Unmounted: the files are returned as they stand.
      }
      // Lets React render the keys, and a submit event end, before the caller submits.
      await sleep(0)
      return store.getSnapshot().state.files
    },
    removeFile: (id) => each(id ?? "", remove),
    removeAll() {
      intake.cancel()
      store.clearErrors()
      each(undefined, remove)
    },
    // As a click handler it is given the event.
    clearCompleted: (ids) => each(Array.isArray(ids) ? ids : undefined, clear),
    retryUpload: (id) => each(id ?? "", retry),
    pauseUpload(id) {
      if (id === undefined && store.all().some(isWorking)) intake.setPaused(true)
      each(id, pause)
    },
    resumeUpload(id) {
      if (id === undefined) intake.setPaused(false)
      each(id, startFrom("paused"))
    },
    moveFile: (id, index) =>
      each(id ?? "", (entry) => {
        if (entry.target) return
        const others = store.all().filter((other) => other !== entry && !other.target)
        others.splice(Math.max(index, 0), 0, entry)
        store.reorder(others)
        store.emit({ type: "moved", file: store.rowOf(entry) })
      }),
    clearErrors() {
      store.clearErrors()
      store.publish()
    },
    reset: () => resetTo(options.defaultValue),
  }

  return {
    actions,
    ...picker,
    pickReplacement: replaceThrough(picker.pick),
    declaredFields,
    declareField(field) {
      declaredFields.add(field)
      store.emit({ type: "declared" })
      return () => {
        declaredFields.delete(field)
        if (holders.size > 0) store.emit({ type: "declared" })
      }
    },
    setField: (id, name, value) =>
      each(id, (row) => {
        // Radix's Select goes back to its first value on any reset, even one that must change nothing.
        if (resetting?.eventPhase) return
        const entry = row.target ?? row
        store.setEdits(entry, { ...entry.edits, fields: { ...entry.edits?.fields, [name]: value } })
        store.emit({ type: "edited", file: store.rowOf(entry) })
      }),
    convert: intake.convert,
    pickers,
    subscribe: store.subscribe,
    getSnapshot: store.getSnapshot,
    firstSnapshot: store.getSnapshot(),
    getRow: store.getRow,
    getNotes: store.getNotes,
    setNotes: store.setNotes,
    getConfig: () => options.config,
    getReady: pipeline.getReady,
    noteReset(event) {
      resetting = event
    },
    resetWithForm(event) {
      // Each picker in the form reports it.
      if (event && event === lastReset) return
      lastReset = event
      // Only the first reset after a submit is React's. A later one is the person's.
      if (wasSubmitted && (options.saveFailed || event?.defaultPrevented)) tell("unsaved")
      else if (!event?.defaultPrevented) resetTo(options.defaultValue ?? options.value)
      wasSubmitted = false
    },
    noteSubmit() {
      wasSubmitted = true
      tell("submitted")
    },
    noteUnsaved: () => tell("unsaved"),
    refuse: store.refuse,
    setOptions(next) {
      const hasSignedOut = followSignOut(next.config?.persist?.key)
      options = next
      updateSettings(settings, next.config)
      followPersistence(() => {
        sync.receive(next)
        store.publish()
      })
      return hasSignedOut
    },
    connect() {
      const holder = {}
      if (holders.add(holder).size === 1) {
        if (connection.signal.aborted) connection = new AbortController()
        const checkSignOut = () => followSignOut(options.config?.persist?.key)
        checkSignOut()
        followPersistence()
        stops = [
          runner.connect(),
          connectLazyPage(store, settings.page, pickers),
          watchSignOuts(checkSignOut),
        ]
      }
      return () => {
        if (!holders.delete(holder) || holders.size > 0) return
        for (const stop of stops) stop()
        store.release()
        followPersistence()
        connection.abort()
      }
    },
  }
}

/** The start of a name in `localStorage`. A `persist` key follows, or nothing for every uploader. */
export const FORGOTTEN = "bucketdrop:forgotten:v1:"
// Storage may be blocked, or be cleared by the app as it signs out, so the page remembers too.
const heard = new Map<string, number>()

function hear({ key, newValue }: StorageEvent) {
  if (key?.startsWith(FORGOTTEN) && newValue) heard.set(key, Number(newValue))
}

/** When `forgetUploads` was last called, in any tab, for this `persist` key or for all. */
export function forgottenAt(key = "") {
  if (typeof document === "undefined") return 0
  const timesOf = (name: string) => [heard.get(name), quietly((storage) => storage.getItem(name))]
  return Math.max(...[FORGOTTEN, FORGOTTEN + key].flatMap(timesOf).map((time) => Number(time) || 0))
}

/** Calls `check` whenever `forgottenAt` may have changed, until the returned function is called. */
function watchSignOuts(check: () => void) {
  if (typeof document === "undefined") return () => {}
  // This one stays, for the uploaders that are hidden.
  addEventListener("storage", hear)
  // A page in the back/forward cache hears nothing, so it looks when it comes back.
  const types = ["storage", "pageshow"]
  for (const type of types) addEventListener(type, check)
  return () => {
    for (const type of types) removeEventListener(type, check)
  }
}
