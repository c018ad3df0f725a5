import type { Engine } from "@/lib/upload/config"
import { type Entry, isComplete, tidyStored } from "@/lib/upload/entry"
import { createPool } from "@/lib/upload/primitives"
import type { Notes, UploadEvent } from "@/lib/upload/store"
import { forgottenAt } from "@/lib/upload/uploader"
import {
  createFileKeeper,
  type DraftRecord,
  deleteDrafts,
  type Identity,
  isDamaged,
  isForgotten,
  isPicked,
  isStruckOut,
  listDrafts,
  type PickedRow,
  readDraft,
  readFiles,
  replaceDrafts,
  strikeOut,
  VERSION,
} from "./database"
import { collectHandles, createRestorer, handleOf } from "./restore"

// Saving walks the whole list, so a long list is saved less often.
const ROWS_PER_MS = 5

// After a reload, the old page's lock may outlive it for a moment.
const LOCK_PATIENCE_MS = 2000

export type DraftSettings = { key: string; part?: string; budget: number; expiresIn: number }

export interface Draft {
  id: string
  key: string
  /** Restores and saves until `signal` aborts. */
  connect(signal: AbortSignal): void
  /** For a change of key. What was on screen stays saved under the old one. */
  takeOffScreen(): void
}

// An uploader that has just unmounted must have saved before its successor looks.
let lastSaves: Promise<unknown> = Promise.resolve()
export const lastSavesDone = () => lastSaves
const madeOnThisPage = new Set<string>()

/**
 * Keeps one uploader's list in the browser. A draft is locked by the tab that has it on screen.
 * One that nobody holds was left by a page that is gone, and the next uploader adopts its rows.
 */
export function createDraft(engine: Engine, settings: DraftSettings): Draft {
  const { store, runner, intake, sync } = engine
  const { key, part } = settings
  const id = `${crypto.randomUUID()}@${Math.max(Date.now(), forgottenAt(key))}`
  madeOnThisPage.add(id)
  const identities = new WeakMap<Entry, Identity>()
  const given = new Set<string | undefined>()
  const removed = new Set<string>()
  const files = createFileKeeper(settings.budget, handleOf)
  const restore = createRestorer(engine)
  const pool = createPool(() => 1)
  let saved: { json: string; record?: DraftRecord } = { json: "" }
  let connection: AbortSignal | undefined
  let unlock: (() => void) | undefined
  // The list as it was when its form was last submitted.
  let submitted: Set<Entry> | undefined
  let submittedNotes: Notes | undefined
  let submittedRemovals: string[] = []

  // Errors are dropped, so that uploads go on when storage is full, blocked or damaged.
  const inTurn = (task: () => Promise<unknown>) => pool(task).catch(() => {})
  const expiry = () => Date.now() + settings.expiresIn * 1000

  function identityOf(entry: Entry) {
    const identity = identities.get(entry) ?? { id: crypto.randomUUID(), expires: expiry() }
    identities.set(entry, identity)
    return identity
  }

  /** A row's id lasts for one page only. This is a name for it that the next page can find. */
  const placeOf = (entry: Entry) => (entry.origin ? identityOf(entry).id : `key:${entry.key}`)

  /**
   * Whether the form has been submitted with all that is here, so that the draft can go. It is kept
   * until the submitted files have finished, since a submit handler may start them. A later pick or
   * note means that the person is still at work, most likely because the save was refused.
   */
  function isSubmitted() {
    const isDone = (entry: Entry) => isComplete(entry) || entry.stage.phase === "error"
    return (
      submitted &&
      submittedNotes === store.getNotes() &&
      store.all().every((entry) => !entry.origin || (submitted?.has(entry) && isDone(entry)))
    )
  }

  function isReordered(entries: Entry[]) {
    const places = new Map(sync.defaults().map(({ key }, place) => [key, place]))
    const order = entries.flatMap(({ key = "" }) => places.get(key) ?? [])
    return order.some((place, at) => place < (order[at - 1] ?? 0))
  }

  function listNotes(entries: Entry[]) {
    const notes = store.getNotes()
    if (notes.size === 0) return []
    // A note that came back under a file's key stays there, since the app may list that file late.
    const places = new Map(
      [...notes.keys()].filter((at) => /^$|^key:/.test(at)).map((at) => [at, at]),
    )
    for (const entry of entries) if (notes.has(entry.id)) places.set(placeOf(entry), entry.id)
    return [...places].flatMap(([savedPlace, place]): NonNullable<DraftRecord["notes"]> => {
      const fields = savable(notes.get(place)) ?? {}
      return Object.keys(fields).length > 0 ? [[savedPlace, fields]] : []
    })
  }

  /** Reads the list now, and returns the task that saves it. */
  function prepareSave(adopted: string[] = []) {
    const entries = store.all()
    const rows = entries.map((entry) =>
      entry.origin
        ? toRow(entry, entry.origin, identityOf(entry), entry.target && placeOf(entry.target))
        : { given: entry.key ?? "" },
    )
    const unfinished = entries.filter((entry) => entry.origin && !uploadOf(entry))
    for (const entry of entries) if (!entry.origin) given.add(entry.key)
    // Once a picked file has been saved to its record, the app gives it back as a default.
    for (const file of sync.defaults()) given.add(file.key)
    const notes = listNotes(entries)
    const hasChanges =
      rows.some(isPicked) || removed.size + notes.length > 0 || isReordered(entries)
    const changes =
      hasChanges && !isSubmitted() ? { rows, notes, removed: [...removed] } : undefined

    return async () => {
      const content = isForgotten({ id, key }) ? undefined : changes
      const json = JSON.stringify(content) ?? ""
      const wanted = new Map(
        (content ? unfinished : []).map((entry) => [identityOf(entry).id, entry]),
      )
      if (json !== saved.json || adopted.length > 0) {
        const times = { savedAt: Date.now(), expires: expiry() }
        const record = content && { version: VERSION, id, key, part, ...content, ...times }
        if (record) unlock ??= await lockDraft(id)
        await replaceDrafts([id, ...adopted], record)
        saved = { json, record }
      }
      files.keep(wanted)
      // A held lock keeps a page out of the back/forward cache.
      if (!content) letGo()
    }
  }

  const save = () => inTurn(() => prepareSave()())

  function letGo() {
    unlock?.()
    unlock = undefined
  }

  /** While this uploader was hidden, another may have adopted its rows. */
  async function reclaim() {
    if (!saved.record || saved.record.expires <= Date.now()) return
    unlock ??= await lockDraft(id)
    if (await readDraft(id)) return
    const lost = new Set(saved.record.rows.filter(isPicked).map((row) => row.id))
    saved = { json: "" }
    for (const entry of store.all().filter((one) => one.origin && lost.has(identityOf(one).id))) {
      files.disown(identityOf(entry).id)
      runner.abandon(entry)
    }
    store.setNotes(new Map())
  }

  async function adopt(otherId: string, signal: AbortSignal) {
    // A composer on this page may hold its draft until a message is sent, so that wait has no limit.
    const unlockOther = await lockDraft(otherId, madeOnThisPage.has(otherId) ? signal : undefined)
    if (!unlockOther) return
    await inTurn(async () => {
      const record = await readDraft(otherId)
      if (!record) return
      const ids = record.rows.filter(isPicked).flatMap((row) => (row.stored ? [] : row.id))
      const kept = await readFiles(ids)
      if (signal.aborted || isForgotten(record)) return
      for (const gone of record.removed) removed.add(gone)
      const keptById = new Map(ids.map((one, at) => [one, kept[at]]))
      for (const [row, entry] of restore(record, keptById, madeOnThisPage.has(otherId))) {
        identities.set(entry, { id: row.id, expires: row.expires })
        if (!row.stored) files.adopt(row.id, entry)
      }
      await prepareSave([otherId])()
    })
    unlockOther()
  }

  async function adoptOrphans(signal: AbortSignal) {
    await lastSaves
    await deleteDrafts(
      (draft) =>
        !(draft.expires > Date.now()) ||
        isDamaged(draft) ||
        isStruckOut(draft.id) ||
        isForgotten(draft),
    )
    const others = (await listDrafts(key, part)).filter((draft) => draft.id !== id)
    others.sort((a, b) => a.savedAt - b.savedAt)
    await Promise.all(others.map((draft) => adopt(draft.id, signal)))
  }

  function note(event: UploadEvent) {
    const { type } = event
    if (type === "submitted") submittedRemovals = [...removed]
    if (type === "unsaved") for (const key of submittedRemovals) removed.add(key)
    if (type === "submitted" || type === "reset") removed.clear()
    if (type === "removed" || type === "moved" || type === "unsaved") submitted = undefined
    const gone = type === "removed" || type === "replaced" ? event.file.key : undefined
    if (gone && given.has(gone)) removed.add(gone)
    if (type === "added" || type === "completed") removed.delete(event.file.key ?? "")
    if (type !== "submitted") return
    submitted = new Set(store.all())
    submittedNotes = store.getNotes()
    // The page may be gone before the database has answered.
    if (isSubmitted()) save().then(strikeOut(id))
  }

  return {
    id,
    key,
    takeOffScreen() {
      intake.cancel()
      for (const entry of store.all()) {
        // A record that was just created gets a key of its own, and its files are the parent's now.
        const isSaved = sync.isControlled() && submitted?.has(entry) && isComplete(entry)
        if (isSaved) store.update(entry, { origin: undefined })
        else if (entry.origin) runner.abandon(entry)
      }
      if (!sync.isControlled()) sync.reset(sync.defaults())
      store.setNotes(new Map())
    },
    connect(signal) {
      connection = signal
      let timer: ReturnType<typeof setTimeout> | undefined

      const reclaimed = inTurn(reclaim)
      for (const entry of saved.record ? store.all() : []) {
        const { prepared } = entry
        store.update(entry, { prepared: reclaimed.then(() => prepared) })
      }
      save()
      adoptOrphans(signal).catch(() => {})
      collectHandles(signal)
      const unsubscribe = store.subscribe((_, events) => {
        events.forEach(note)
        timer ??= setTimeout(() => {
          timer = undefined
          save()
        }, store.count() / ROWS_PER_MS)
      })

      signal.addEventListener("abort", () => {
        unsubscribe()
        clearTimeout(timer)
        const leaving = inTurn(prepareSave())
          .then(files.settled)
          .then(() => connection?.aborted && letGo())
        lastSaves = Promise.all([lastSaves, leaving])
      })
    },
  }
}

/** Makes a draft this tab's alone. Resolves with how to let it go, or with nothing if it is taken. */
function lockDraft(id: string, signal = AbortSignal.timeout(LOCK_PATIENCE_MS)) {
  return new Promise<(() => void) | undefined>((resolve) => {
    const hold = () => new Promise<void>((letGo) => resolve(letGo))
    navigator.locks
      .request(`bucketdrop:draft:${id}`, { signal }, hold)
      .catch(() => resolve(undefined))
  })
}

/** An app may give us what can't be saved, such as a bigint or a function. */
function savable<T>(value: T): T | undefined {
  try {
    return JSON.parse(JSON.stringify(value))
  } catch {
    return undefined
  }
}

/** The result of a file's upload. Under `upload: false` there is none, and only the bytes count. */
const uploadOf = ({ stage }: Entry) =>
  stage.phase === "complete" && !stage.stored.file ? stage : undefined

function toRow(
  entry: Entry,
  origin: PickedRow["origin"],
  identity: Identity,
  target?: string,
): PickedRow {
  const { stage, name, size, type, sha256, path, metadata, replaces, checkpoint } = entry
  const { phase } = stage
  const upload = uploadOf(entry)
  return {
    ...identity,
    ...{ name, size, type, sha256, path, metadata, replaces, target },
    state: upload?.phase ?? (phase === "waiting" || phase === "paused" ? phase : "going"),
    localKey: phase === "complete" && !upload ? entry.key : undefined,
    origin: { name: origin.name, size: origin.size, lastModified: origin.lastModified },
    // A signed upload URL is left out: it would have expired.
    checkpoint: { inParts: checkpoint?.inParts, stored: checkpoint?.stored },
    ...(upload && {
      stored: savable(upload.stored) ?? tidyStored(upload.stored),
      data: savable(upload.data),
    }),
  }
}
