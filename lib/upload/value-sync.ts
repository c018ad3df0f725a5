import type { StoredFile } from "./contract"
import { describeStored, type Entry, listStored, storedOf } from "./entry"
import { isShallowEqual, reuse } from "./primitives"
import type { Limits, Listener, Store } from "./store"
import type { FileUpload, UploadError } from "./types"

// Keeps the app in step with the list: through `value` in both directions, and through callbacks.

// How many reports a parent may lag behind. One that has given no value yet may never give one.
const MAX_AWAITED = 1000
const MAX_AWAITED_UNCONTROLLED = 50

type Props = { value?: StoredFile[]; defaultValue?: StoredFile[] }

export interface ValueSync {
  receive(props: Props): void
  reset(files: StoredFile[] | undefined): void
  /** Whether the parent has yet to hear of this value. If so, it is expected to come back. */
  isNews(value: StoredFile[]): boolean
  defaults(): StoredFile[]
  isControlled(): boolean
  /** For a removal on an earlier page, which holds even if `defaultValue` has yet to load. */
  keepOut(key: string): void
}

const keysOf = (files: StoredFile[]) => files.map((file) => file.key)
export const hasSameKeys = (a: StoredFile[], b: StoredFile[]) =>
  a.length === b.length && a.every((file, index) => file.key === b[index]?.key)

/** Whether `b` says of the file what `a` does. A parent need not keep the name. */
const hasSameEdits = (a: StoredFile, b?: StoredFile) =>
  a.name === (b?.name ?? a.name) && isShallowEqual(a.fields ?? {}, b?.fields ?? {})

/** Whether a form would submit the same for both. */
export const isAlike = (a: StoredFile[], b: StoredFile[]) =>
  hasSameKeys(a, b) && a.every((file, index) => hasSameEdits(file, b[index]))

const isSameList = (a: StoredFile[], b?: StoredFile[]) =>
  a.length === b?.length && a.every((file, index) => isShallowEqual(file, b[index]))
const isSameFile = (a: StoredFile, b?: StoredFile) =>
  a.key === b?.key && (!a.sha256 || !b.sha256 || a.sha256 === b.sha256)

/** Which of the reports `value` answers, or -1. A parent may sort what it is given. */
function findEcho(reports: StoredFile[][], value: StoredFile[]) {
  for (const isEcho of [isAlike, hasSameKeys]) {
    const index = reports.findIndex((report) => isEcho(report, value))
    if (index !== -1) return index
  }
  const sorted = keysOf(value).sort()
  return reports.findIndex(
    (report) => report.length === value.length && isShallowEqual(keysOf(report).sort(), sorted),
  )
}

/** Keeps the completed entries in step with the parent's `value` or `defaultValue`. */
export function createValueSync(
  store: Store,
  limits: Pick<Limits, "multiple">,
  initial: Props,
): ValueSync {
  let defaults = listStored(initial.defaultValue)
  // The keys that the person has taken out since the last reset.
  const removed = new Set<string>()
  let known: StoredFile[] = []
  let received: StoredFile[] | undefined
  // Each value that was reported and has not come back yet.
  let awaited: StoredFile[][] = []

  store.subscribe((_, events) => {
    for (const event of events) {
      if (!("file" in event && event.file.key && event.file.status === "complete")) continue
      if (event.type === "removed" || event.type === "replaced") removed.add(event.file.key)
      if (event.type === "completed" || event.type === "added") removed.delete(event.file.key)
    }
  })

  function entryFor(stored: StoredFile, entry: Entry | undefined) {
    if (entry?.stage.phase === "complete" && isSameFile(stored, entry.stage.stored)) {
      const { stored: before, data } = entry.stage
      const after = { ...before, ...stored }
      if (stored.fields) after.fields = reuse(before.fields, stored.fields)
      else delete after.fields
      if (!isShallowEqual(before, after)) store.update(entry, describeStored(after, data))
      // A parent that has heard all that the person wrote, and then says otherwise, has the last word.
      const isOverruled = received && awaited.length === 0 && !hasSameEdits(before, after)
      if (isOverruled && !hasSameEdits(after, storedOf(entry))) store.setEdits(entry, undefined)
      return entry
    }
    return store.add(describeStored(stored))
  }

  /** Makes `files` the completed entries. Those the parent has not heard of keep their places. */
  function apply(files: StoredFile[]) {
    const before = store.all()
    const reported = new Set(store.getSnapshot().state.value.map((file) => file.key))
    const isHeld = ({ stage }: Entry) =>
      stage.phase === "complete" && reported.has(stage.stored.key)
    // An endpoint that names objects by their content gives two rows one key.
    const byKey = new Map<string | undefined, Entry[]>()
    for (const entry of before.filter(isHeld)) {
      if (!byKey.get(entry.key)?.push(entry)) byKey.set(entry.key, [entry])
    }
    const met = new Set<string>()
    const wanted = files.flatMap((file) => {
      const entry = byKey.get(file.key)?.shift()
      if (!entry && met.has(file.key)) return []
      met.add(file.key)
      return entryFor(file, entry)
    })
    const kept = new Set(wanted)
    for (const entry of before) if (isHeld(entry) && !kept.has(entry)) store.remove(entry)

    let placed = 0
    const ordered = before.flatMap((entry) =>
      isHeld(entry) ? wanted.slice(placed, ++placed) : entry,
    )
    store.reorder([...ordered, ...wanted.slice(placed)])
  }

  /** The late echo of an earlier report changes nothing. */
  function receiveValue(value: StoredFile[]) {
    const previous = received
    received = value
    if (isSameList(value, previous)) return
    if (!previous || !isAlike(value, previous)) {
      const echoed = findEcho(awaited, value)
      awaited = echoed === -1 ? [] : awaited.slice(echoed + 1)
    }
    if (awaited.length > 0 && !hasSameKeys(value, known)) return
    apply(value)
    known = value
  }

  /** The list after a change of `defaultValue`: that change, with the person's own laid over it. */
  function followDefault(before: StoredFile[], after: StoredFile[]) {
    const listed = store.getSnapshot().state.value
    const incoming = after.filter(({ key }) => !removed.has(key))
    if (hasSameKeys(listed, before) && (limits.multiple || removed.size === 0)) return incoming

    const saved = new Set(keysOf(before))
    const present = new Set(keysOf(listed))
    const fresh = new Map(after.map((file) => [file.key, file]))
    const added = new Set(incoming.filter(({ key }) => !present.has(key) && !saved.has(key)))

    /** A save may move a file to another key. */
    function takeMoved({ sha256, name }: StoredFile) {
      const moved = [...added].find(
        (file) => sha256 && file.sha256 === sha256 && file.name === name,
      )
      if (moved) added.delete(moved)
      return moved
    }

    const kept = listed.flatMap(
      (file) => fresh.get(file.key) ?? takeMoved(file) ?? (saved.has(file.key) ? [] : file),
    )
    if (!limits.multiple) return kept.length > 0 ? kept : [...added]

    // The order that was saved elsewhere holds, unless the person has moved a file. Even then its
    // first file, which may be a cover, stays first if the person has not chosen another.
    const unmoved = before.filter(({ key }) => present.has(key))
    const isMoved = !hasSameKeys(listed.slice(0, unmoved.length), unmoved)
    const hasOwnFirst = listed[0]?.key !== unmoved[0]?.key
    const count = isMoved ? 0 : incoming.map(({ key }) => present.has(key)).lastIndexOf(true) + 1
    const theirs = incoming.slice(0, count || (hasOwnFirst ? 0 : 1))
    const merged = new Set([...kept, ...added])
    return [...new Set([...theirs.filter((file) => merged.has(file)), ...merged])]
  }

  function receiveDefault(after: StoredFile[]) {
    const before = defaults
    defaults = after
    if (isSameList(after, before)) return
    const next = followDefault(before, after)
    apply(next)
    // Fresh addresses are no news to the parent that sent them. Other keys are.
    if (hasSameKeys(next, known)) known = next
    // A removal that has been saved is no longer the person's unsaved change.
    const saved = new Set(keysOf(after))
    for (const { key } of before) if (!saved.has(key)) removed.delete(key)
  }

  if (initial.value) receiveValue(listStored(initial.value))
  else {
    apply(defaults)
    known = defaults
  }

  return {
    reset(files) {
      apply(listStored(files))
      removed.clear()
    },
    defaults: () => defaults,
    isControlled: () => received !== undefined,
    keepOut: (key) => void removed.add(key),
    receive({ value, defaultValue }) {
      // Form libraries clear a field by taking its value away.
      if (value || received) receiveValue(listStored(value))
      // A default that is missing for a moment, while it is fetched again, is no change.
      else if (defaultValue) receiveDefault(listStored(defaultValue))
    },
    isNews(value) {
      // A parent need not keep every field.
      const isKnown = (file: StoredFile, index: number) =>
        hasSameEdits(file, known[index]) &&
        isShallowEqual(file, {
          ...file,
          ...known[index],
          ...(file.fields && { fields: file.fields }),
        })
      if (value.length === known.length && value.every(isKnown)) return false
      known = value
      awaited = [...awaited, value].slice(received ? -MAX_AWAITED : -MAX_AWAITED_UNCONTROLLED)
      return true
    },
  }
}

export interface Callbacks {
  /** The files that just completed, each exactly once. */
  onUploadComplete?(files: FileUpload[]): void
  /** Called once retries are spent or the server refuses. `error.fileId` names the row. */
  onUploadError?(failures: { file: File; error: UploadError }[]): void
  /** Called after each add or removal. */
  onFilesChange?(files: File[]): void
  /** The rows that were just removed or replaced. A reset or `clearCompleted` does not call it. */
  onRemove?(files: FileUpload[]): void
}

export function safely<T>(callback: ((argument: T) => void) | undefined, argument: T) {
  try {
    callback?.(argument)
  } catch (error) {
    // A fault in the app's callback must not stop the uploads.
    console.error(error)
  }
}

/** A listener that turns the store's changes into calls of the latest callbacks. */
export function createCallbacks(
  callbacks: Callbacks,
  onValue?: (value: StoredFile[]) => void,
): Listener {
  let lastValue: StoredFile[] | undefined
  let lastRows: FileUpload[] | undefined
  let lastFiles: File[] = []

  return ({ state }, events) => {
    const { onFilesChange, onUploadComplete, onUploadError, onRemove } = callbacks
    if (state.files !== lastRows) {
      const picked = state.files.map((row) => row.file).filter((file) => file !== undefined)
      const files = reuse(lastFiles, picked)
      if (files !== lastFiles) safely(onFilesChange, files)
      lastFiles = files
      lastRows = state.files
    }
    if (state.value !== lastValue) safely(onValue, state.value)
    lastValue = state.value

    const rowsOf = (...types: string[]) =>
      events.flatMap((event) => ("file" in event && types.includes(event.type) ? [event.file] : []))
    const removed = rowsOf("removed", "replaced")
    if (removed.length > 0) safely(onRemove, removed)
    const completed = rowsOf("completed")
    if (completed.length > 0) safely(onUploadComplete, completed)
    const failures = events.flatMap((event) =>
      event.type === "failed" && event.file.file
        ? [{ file: event.file.file, error: event.error }]
        : [],
    )
    if (failures.length > 0) safely(onUploadError, failures)
  }
}
