import type { StoredFile } from "./contract"
import { type Edits, type Entry, isWorking, percent, storedOf, toFileUpload } from "./entry"
import type { Text } from "./messages"
import { createSpeedMeter, isShallowEqual, reuse } from "./primitives"
import { parseSize, type Size } from "./rules"
import type { FileUpload, UploadError, UploadFunction, UploadState } from "./types"

// Version 0.3 had it here.
export { createSpeedMeter }

/** What a list may hold. */
export interface Limits {
  /** What may be picked, which includes what a transform converts. */
  rules: string[]
  storedRules: string[]
  multiple: boolean
  maxFiles: number
  maxSize: Size
  /** `maxSize` was lowered to what one request can carry. */
  needsMultipart: boolean
  maxTotalSize: Size
  maxTotalBytes: number
  allowsDuplicates: boolean
}

/** The settings that components show. */
export type Display = Text &
  Pick<Limits, "rules" | "multiple" | "maxFiles" | "maxSize" | "maxTotalSize"> & {
    /** It is `false` under `upload: false`. */
    uploads: boolean
    /** A paused file would go on from where it was, as far as its destination allows. */
    canPause: boolean
  }

/** Where files go. With no `upload`, they follow the presign contract. */
export interface Destination {
  upload: UploadFunction | false | undefined
}

export interface Snapshot {
  state: UploadState
  ids: string[]
  hasWaiting: boolean
  hasPaused: boolean
  /** Some file has been given another name. */
  hasRenamed: boolean
  isOffline: boolean
  display: Display
}

/** Something that callbacks or screen readers are told of. */
export type UploadEvent =
  | { type: "added" | "started" | "completed" | "removed" | "replaced"; file: FileUpload }
  | { type: "moved" | "renamed" | "edited"; file: FileUpload }
  | { type: "failed"; file: FileUpload; error: UploadError }
  | { type: "refused"; error: UploadError }
  | { type: "submitted" | "unsaved" | "forgotten" | "reset" | "cleared" | "declared" }

export type Listener = (snapshot: Snapshot, events: UploadEvent[]) => void

/** What is written beside the files: a block's text, and a file's new name and fields. */
export type Notes = ReadonlyMap<string, Record<string, unknown>>

// A note stands under "" for the list, and under its row's id for a file. A stored file may be
// listed only after the draft has come back, so its note comes back under its key.
export const noteOf = (notes: Notes, { id, key }: Pick<Entry, "id" | "key">) =>
  notes.get(id) ?? notes.get(`key:${key}`)

export interface Store {
  getNotes(): Notes
  setNotes(notes: Notes): void
  /** Writes the person's edits in the entry's note, so that drafts and a reset cover them too. */
  setEdits(entry: Entry, edits: Edits | undefined): void
  getSnapshot(): Snapshot
  subscribe(listener: Listener): () => void
  /** Tells the listeners now, without waiting for the next frame. */
  publish(): void
  /** Tells what is untold, and lets go of timers and object URLs. */
  release(): void
  all(): Entry[]
  /** The rows that count towards `maxFiles`, which a replacement does not. */
  count(): number
  has(entry: Entry): boolean
  find(idOrHash: string): Entry | undefined
  withHash(sha256: string): Entry[]
  replacementsOf(entry: Entry): Entry[]
  /** The bytes of the listed files, but for those that a transform may still change. */
  totalSize(): number
  rowOf(entry: Entry): FileUpload
  getRow(id: string): FileUpload | undefined
  /** The caller publishes, so that a store made while rendering starts no timer. */
  add(fields: Pick<Entry, "name" | "size" | "type"> & Partial<Entry>): Entry
  update(entry: Entry, patch: Partial<Entry>): void
  fail(entry: Entry, facts: Pick<UploadError, "type" | "message" | "details">): void
  remove(entry: Entry): void
  /** Gives `entry` the id of the row that it has replaced. */
  changeId(entry: Entry, id: string): void
  /** A replacement always stays straight after its target. */
  reorder(ordered: Entry[]): void
  /** Reports a pick that gets no row. The report goes when the entry that caused it does. */
  refuse(error: UploadError, cause?: Entry): void
  /** With no list, it clears them all. */
  clearErrors(some?: UploadError[]): void
  emit(event: UploadEvent): void
  countMoved(bytes: number): void
  setOffline(isOffline: boolean): void
}

const FRAME_MS = 16
// Publishing walks the whole list, so a long list publishes less often.
const pauseFor = (rows: number) => Math.max(FRAME_MS, 4 * Math.sqrt(rows))
// Lets the speed fall while nothing moves.
const IDLE_TICK_MS = 1000

type Shown = { limits: Limits; text: Text; destination: Destination }

/** Holds the entries. Changes are cheap, and reach listeners together, at most once a frame. */
export function createStore({ limits, text, destination }: Shown): Store {
  const entries = new Map<string, Entry>()
  const byHash = new Map<string, Set<Entry>>()
  const changed = new Set<Entry>()
  const errors = new Set<UploadError>()
  const refusalsCausedBy = new WeakMap<Entry, UploadError[]>()
  const replacements = new Set<Entry>()
  const listeners = new Set<Listener>()
  const rows = createRows()
  const meter = createSpeedMeter()
  let notes: Notes = new Map()
  let totalSize = 0
  let events: UploadEvent[] = []
  let isOffline = false
  let isPublishing = false
  let nextId = 1
  let frame: ReturnType<typeof setTimeout> | undefined
  let tick: ReturnType<typeof setTimeout> | undefined
  let snapshot = derive()

  function rowOf(entry: Entry) {
    return (!changed.delete(entry) && rows.get(entry.id)) || rows.refresh(entry, isOffline)
  }

  function derive(previous?: Snapshot) {
    const list = { entries: entries.values(), errors: [...errors], totalSize, isOffline }
    const settings = { limits, text, destination }
    return takeSnapshot({ ...list, ...settings, rowOf, readSpeed: meter.read }, previous)
  }

  function schedule() {
    frame ??= setTimeout(publish, pauseFor(entries.size))
  }

  function publish() {
    // A listener that acts must not overtake the ones after it.
    if (isPublishing) return queueMicrotask(publish)
    clearTimeout(frame)
    clearTimeout(tick)
    frame = undefined
    snapshot = derive(snapshot)
    if (snapshot.state.uploadSpeed > 0) tick = setTimeout(publish, IDLE_TICK_MS)
    const told = events
    events = []
    isPublishing = true
    try {
      for (const listener of listeners) listener(snapshot, told)
    } finally {
      isPublishing = false
    }
  }

  function dismissErrorOf({ stage }: Entry) {
    if (stage.phase === "error") errors.delete(stage.error)
  }

  function enterIndexes(entry: Entry) {
    if (entry.target) replacements.add(entry)
    if (!entry.isRaw) totalSize += entry.size
    if (entry.sha256) byHash.set(entry.sha256, (byHash.get(entry.sha256) ?? new Set()).add(entry))
  }

  function leaveIndexes(entry: Entry) {
    replacements.delete(entry)
    if (!entry.isRaw) totalSize -= entry.size
    byHash.get(entry.sha256)?.delete(entry)
  }

  const withHash = (sha256: string) => [...(byHash.get(sha256) ?? [])]

  const replacementsOf = (entry: Entry) => [...replacements].filter((one) => one.target === entry)
  // Not by id alone, which a replacement takes over.
  const has = (entry: Entry) => entries.get(entry.id) === entry

  function update(entry: Entry, patch: Partial<Entry>) {
    if (!has(entry)) return
    if (patch.stage) dismissErrorOf(entry)
    leaveIndexes(entry)
    changed.add(Object.assign(entry, patch))
    enterIndexes(entry)
    schedule()
  }

  function emit(event: UploadEvent) {
    events.push(event)
    schedule()
  }

  const editsOf = (entry: Entry) => noteOf(notes, entry)?.$edits as Edits | undefined

  function reorder(ordered: Entry[]) {
    entries.clear()
    for (const entry of ordered.filter(({ target }) => !target)) {
      entries.set(entry.id, entry)
      for (const one of replacementsOf(entry)) entries.set(one.id, one)
    }
  }

  return {
    publish,
    rowOf,
    getNotes: () => notes,
    setNotes(next) {
      notes = next
      for (const entry of entries.values()) {
        if (editsOf(entry) !== entry.edits) update(entry, { edits: editsOf(entry) })
      }
      publish()
    },
    setEdits(entry, edits) {
      notes = new Map(notes).set(entry.id, { ...noteOf(notes, entry), $edits: edits })
      update(entry, { edits })
    },
    getSnapshot: () => snapshot,
    getRow: rows.get,
    countMoved: meter.count,
    release() {
      publish()
      clearTimeout(tick)
      rows.revokeAll()
    },
    subscribe(listener) {
      listeners.add(listener)
      return () => void listeners.delete(listener)
    },
    all: () => [...entries.values()],
    count: () => entries.size - replacements.size,
    has,
    find: (idOrHash) => entries.get(idOrHash) ?? withHash(idOrHash)[0],
    withHash,
    replacementsOf,
    totalSize: () => totalSize,
    add(fields) {
      const id = `file-${nextId++}`
      const entry: Entry = {
        stage: { phase: "preparing" },
        sha256: "",
        sentBytes: 0,
        ...fields,
        id,
      }
      entry.edits = editsOf(entry)
      entries.set(entry.id, entry)
      enterIndexes(entry)
      if (entry.target) reorder([...entries.values()])
      return entry
    },
    update,
    fail(entry, facts) {
      const error = { ...facts, reason: facts.message, fileId: entry.id, fileName: entry.name }
      update(entry, { stage: { phase: "error", error } })
      errors.add(error)
      emit({ type: "failed", file: rowOf(entry), error })
    },
    refuse(error, cause) {
      errors.add(error)
      if (cause) refusalsCausedBy.set(cause, [...(refusalsCausedBy.get(cause) ?? []), error])
      emit({ type: "refused", error })
    },
    remove(entry) {
      if (!has(entry)) return
      entries.delete(entry.id)
      dismissErrorOf(entry)
      for (const error of refusalsCausedBy.get(entry) ?? []) errors.delete(error)
      for (const one of replacementsOf(entry)) update(one, { target: undefined })
      leaveIndexes(entry)
      changed.delete(entry)
      rows.delete(entry.id)
      schedule()
    },
    changeId(entry, id) {
      rows.delete(entry.id)
      changed.add(Object.assign(entry, { id }))
      reorder([...entries.values()])
    },
    reorder,
    emit,
    clearErrors(some = [...errors]) {
      for (const error of some) errors.delete(error)
    },
    setOffline(value) {
      if (value === isOffline) return
      isOffline = value
      for (const entry of entries.values()) changed.add(entry)
      schedule()
    },
  }
}

interface Source extends Shown {
  entries: Iterable<Entry>
  rowOf(entry: Entry): FileUpload
  errors: UploadError[]
  totalSize: number
  isOffline: boolean
  readSpeed(isMoving: boolean): number
}

function displayOf({ limits, text, destination: { upload } }: Source, previous?: Display) {
  const { multiple, maxFiles, maxSize, maxTotalSize } = limits
  const rules = reuse(previous?.rules, limits.rules)
  const messages = reuse(previous?.messages, text.messages)
  return reuse(previous, {
    ...{ ...text, messages, rules, multiple, maxFiles, maxSize, maxTotalSize },
    uploads: upload !== false,
    canPause: typeof upload === "function" ? Boolean(upload.resumes) : upload !== false,
  })
}

/** Derives everything that React reads, in one pass over the entries. */
export function takeSnapshot(source: Source, previous?: Snapshot): Snapshot {
  const { limits, isOffline } = source
  const files: FileUpload[] = []
  const value: StoredFile[] = []
  const seen = new Set<string>()
  let pickedBytes = 0
  let sentBytes = 0
  let bytesLeft = 0
  let replacing = 0
  let isUploading = false

  for (const entry of source.entries) {
    const row = source.rowOf(entry)
    files.push(row)
    seen.add(row.status).add(row.phase)
    const stored = storedOf(entry)
    if (stored) value.push(stored)
    if (entry.edits?.name) seen.add("renamed")
    if (entry.target) replacing++
    if (!entry.origin) continue
    pickedBytes += entry.size
    sentBytes += entry.sentBytes
    if (!isWorking(entry)) continue
    isUploading = true
    bytesLeft += entry.size - entry.sentBytes
  }

  const isAllComplete = files.length > 0 && value.length === files.length
  const remainingSlots = Math.max(limits.maxFiles - files.length + replacing, 0)
  const uploadSpeed = source.readSpeed(isUploading && !isOffline)
  const ids = files.map((file) => file.id)
  return {
    state: reuse(previous?.state, {
      files: reuse(previous?.state.files, files),
      value: reuse(previous?.state.value, value),
      errors: reuse(previous?.state.errors, source.errors),
      isUploading,
      hasPending: seen.has("pending"),
      hasUploading: seen.has("uploading"),
      hasComplete: seen.has("complete"),
      hasErrors: seen.has("error"),
      remainingSlots,
      canAcceptMore:
        (remainingSlots > 0 && source.totalSize < limits.maxTotalBytes) || !limits.multiple,
      acceptedFileTypes: limits.rules.join(",") || "*",
      maxFileSize: parseSize(limits.maxSize),
      progress: isAllComplete ? 100 : percent(sentBytes, pickedBytes),
      uploadSpeed,
      eta: uploadSpeed > 0 ? Math.ceil(bytesLeft / uploadSpeed) : null,
    }),
    ids: reuse(previous?.ids, ids),
    hasWaiting: seen.has("waiting"),
    hasPaused: seen.has("paused"),
    hasRenamed: seen.has("renamed"),
    isOffline,
    display: displayOf(source, previous?.display),
  }
}

/** The public view of each entry. A row stays the same object until something in it changes. */
function createRows() {
  const rows = new Map<string, { fields: FileUpload; row: FileUpload }>()
  const objectUrls = new Map<string, string>()

  function revoke(id: string) {
    const url = objectUrls.get(id)
    if (url) URL.revokeObjectURL(url)
    objectUrls.delete(id)
  }

  // A getter, because an object URL is slow to make and most are never read.
  function withPreview(fields: FileUpload): FileUpload {
    const { id, file, viewUrl } = fields
    if (!fields.type.startsWith("image/")) return fields
    return {
      ...fields,
      get preview() {
        if (!file || rows.get(id)?.fields.file !== file) return viewUrl
        try {
          if (!objectUrls.has(id)) objectUrls.set(id, URL.createObjectURL(file))
        } catch {
          // jsdom has no object URLs.
        }
        return objectUrls.get(id)
      },
    }
  }

  return {
    get: (id: string) => rows.get(id)?.row,
    refresh(entry: Entry, isOffline: boolean) {
      const fields = toFileUpload(entry, isOffline)
      const known = rows.get(entry.id)
      if (known && isShallowEqual(known.fields, fields)) return known.row
      if (known?.fields.file !== fields.file) revoke(entry.id)
      const row = withPreview(fields)
      rows.set(entry.id, { fields, row })
      return row
    },
    delete(id: string) {
      revoke(id)
      rows.delete(id)
    },
    revokeAll() {
      for (const id of objectUrls.keys()) revoke(id)
    },
  }
}
