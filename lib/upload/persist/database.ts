import { type DBSchema, type IDBPDatabase, openDB } from "idb"
import type { Checkpoint, Entry, FileMetadata } from "@/lib/upload/entry"
import { isRecord, quietly } from "@/lib/upload/primitives"
import type { StoredFile } from "@/lib/upload/types"
import { forgottenAt } from "@/lib/upload/uploader"

// These types are a stored format. A change needs a new version, and code that reads the older.
// Version 1 had no `notes`, and version 2 no `part`, `target` or `localKey`.
export const VERSION = 3

/** The list of one uploader in one tab. */
export interface DraftRecord {
  version: number
  /** From version 3 on, it ends in "@" and the time at which the draft was begun. */
  id: string
  key: string
  /** Sets it apart from the other uploaders that share its key, such as a checklist's slots. */
  part?: string
  /** In list order. */
  rows: (PickedRow | GivenRow)[]
  /** The keys of the app's own files that the person took out. */
  removed: string[]
  /** The fields of `useUploadDraft`: under "", a picked row's id, or "key:" and a given file's key. */
  notes?: [string, Record<string, unknown>][]
  /** Times are milliseconds since 1970. */
  savedAt: number
  expires: number
}

/** The place of a file that came from `value` or `defaultValue`. */
export interface GivenRow {
  given: string
}

export interface PickedRow extends Identity {
  state: "going" | "waiting" | "paused" | "complete"
  name: string
  size: number
  type: string
  sha256: string
  path?: string
  origin: { name: string; size: number; lastModified: number }
  metadata?: FileMetadata
  replaces?: boolean
  /** The row whose place it will take: a picked row's id, or "key:" and a given file's key. */
  target?: string
  /** Under `upload: false`, the made-up key by which a controlled value knows it. */
  localKey?: string
  checkpoint: Pick<Checkpoint, "inParts" | "stored">
  stored?: StoredFile
  data?: unknown
}

/** What a row keeps from one page to the next. */
export interface Identity {
  id: string
  expires: number
}

/** What lets an unfinished row go on. */
export interface KeptFile {
  file?: File
  /** `file` has yet to pass `validate` and `transform`. */
  isRaw?: boolean
  /** The dropped file or folder on disk, where the browser gives such a thing. */
  handle?: FileSystemHandle
}

export const isPicked = (row: PickedRow | GivenRow): row is PickedRow => "id" in row

/** Whether it was begun before a sign-out. A tab may save once more before it hears of one. */
export const isForgotten = ({ id, key }: Pick<DraftRecord, "id" | "key">) =>
  Number(id.split("@")[1]) < forgottenAt(key)

/** A later version's record is left for the code that wrote it. */
export function isDamaged({ version, rows, removed, notes = [] }: DraftRecord) {
  const isWhole = (row: Partial<PickedRow & GivenRow> | null) =>
    typeof row?.given === "string" ||
    (typeof row?.id === "string" && typeof row.name === "string" && row.origin && row.checkpoint)
  if (version > VERSION) return false
  if (![rows, removed, notes].every(Array.isArray)) return true
  return !rows.every(isWhole) || !notes.every((note) => Array.isArray(note) && isRecord(note[1]))
}

interface Schema extends DBSchema {
  drafts: { key: string; value: DraftRecord }
  /** The key is a row's id and the bytes that it takes, so the keys alone give the total. */
  files: { key: [string, number]; value: KeptFile }
}

const STRUCK_OUT = "bucketdrop:submitted:"

let opening: Promise<IDBPDatabase<Schema>> | undefined

/** It stays open, since Firefox loses a restored file once its database is closed. */
function open() {
  const forget = () => {
    opening = undefined
  }
  opening ??= openDB<Schema>("bucketdrop", 1, {
    upgrade(database) {
      database.createObjectStore("drafts", { keyPath: "id" })
      database.createObjectStore("files")
    },
    blocking() {
      opening?.then((database) => database.close())
      forget()
    },
    terminated: forget,
  })
  opening.catch(forget)
  return opening
}

const keysOfRow = (id: string) => IDBKeyRange.bound([id, 0], [id, Infinity])

export const readDraft = async (id: string) => (await open()).get("drafts", id)

export async function listDrafts(key: string, part?: string) {
  const all = await (await open()).getAll("drafts")
  return all.filter((draft) => draft.key === key && draft.part === part && draft.version <= VERSION)
}

/** In one step, so that a crash leaves adopted rows in exactly one draft. */
export async function replaceDrafts(ids: string[], draft?: DraftRecord) {
  const { store, done } = (await open()).transaction("drafts", "readwrite")
  await Promise.all([...ids.map((id) => store.delete(id)), draft && store.put(draft), done])
}

/** Deletes the chosen drafts, and every file that no living row needs. */
export async function deleteDrafts(isChosen: (draft: DraftRecord) => boolean) {
  if (!globalThis.indexedDB) return
  const transaction = (await open()).transaction(["drafts", "files"], "readwrite")
  const [drafts, files] = [transaction.objectStore("drafts"), transaction.objectStore("files")]
  const [all, fileKeys] = await Promise.all([drafts.getAll(), files.getAllKeys()])
  const rows = all.flatMap((draft) => (isChosen(draft) ? [] : (draft.rows?.filter(isPicked) ?? [])))
  const needed = new Set(rows.filter((row) => row.expires > Date.now()).map((row) => row.id))
  await Promise.all([
    ...all.filter(isChosen).map(({ id }) => drafts.delete(id)),
    ...fileKeys.filter(([id]) => !needed.has(id)).map((key) => files.delete(key)),
    transaction.done,
  ])
  for (const { id } of all.filter(isChosen))
    quietly((storage) => storage.removeItem(STRUCK_OUT + id))
}

export async function readFiles(ids: string[]) {
  const { store } = (await open()).transaction("files")
  return Promise.all(ids.map((id) => store.get(keysOfRow(id))))
}

/** Replaces what is kept for each row. Bytes that don't fit in `budget` are left out. */
async function writeFiles(changes: [string, KeptFile | undefined][], budget: number) {
  const { store, done } = (await open()).transaction("files", "readwrite")
  async function write() {
    await Promise.all(changes.map(([id]) => store.delete(keysOfRow(id))))
    let left = budget - (await store.getAllKeys()).reduce((sum, [, size]) => sum + size, 0)
    await Promise.all(
      changes.map(([id, kept]) => {
        const size = kept?.file?.size ?? Infinity
        if (!kept || size > left) return kept?.handle && store.put({ handle: kept.handle }, [id, 0])
        left -= size
        return store.put(kept, [id, size])
      }),
    )
  }
  await Promise.all([write(), done])
}

/** Marks a draft as deleted at once, which IndexedDB can't. Returns how to take the mark away. */
export function strikeOut(id: string) {
  quietly((storage) => storage.setItem(STRUCK_OUT + id, "1"))
  return () => quietly((storage) => storage.removeItem(STRUCK_OUT + id))
}

export const isStruckOut = (id: string) =>
  Boolean(quietly((storage) => storage.getItem(STRUCK_OUT + id)))

// Small files share a transaction, up to this much.
const BATCH_FILES = 100
const BATCH_BYTES = 16 * 1024 ** 2

/** Copies unfinished files into the browser's storage, beside the uploads and never before them. */
export function createFileKeeper(
  budget: number,
  handleOf: (entry: Entry) => Promise<KeptFile["handle"]>,
) {
  const kept = new Map<string, File | undefined>()
  let wanted = new Map<string, Entry>()
  let writing = Promise.resolve()

  function nextBatch() {
    const batch: [string, Entry | undefined][] = []
    // What has finished goes first, which makes room.
    for (const id of kept.keys()) if (!wanted.has(id)) batch.push([id, undefined])
    let bytes = 0
    for (const [id, entry] of wanted) {
      if (!entry.file || kept.get(id) === entry.file) continue
      bytes += entry.size
      if (batch.length > 0 && (batch.length >= BATCH_FILES || bytes > BATCH_BYTES)) break
      batch.push([id, entry])
    }
    return batch
  }

  async function describe([id, entry]: [string, Entry | undefined]) {
    if (entry) kept.set(id, entry.file)
    else kept.delete(id)
    const facts = entry && { file: entry.file, isRaw: entry.isRaw, handle: await handleOf(entry) }
    return [id, facts] as [string, KeptFile | undefined]
  }

  async function catchUp() {
    for (let batch = nextBatch(); batch.length > 0; batch = nextBatch()) {
      const changes = await Promise.all(batch.map(describe))
      // Where the browser refuses the bytes, a handle may still go in. If not, the row will ask.
      await writeFiles(changes, budget)
        .catch(() => writeFiles(changes, -1))
        .catch(() => {})
    }
  }

  return {
    /** Makes these rows' files, by row id, the ones that are kept. */
    keep(entries: Map<string, Entry>) {
      wanted = entries
      writing = writing.then(catchUp)
    },
    settled: () => writing,
    /** For a row whose file was kept by an earlier page. */
    adopt: (id: string, entry: Entry) => {
      kept.set(id, entry.file)
      wanted.set(id, entry)
    },
    /** For a row that is now another tab's. */
    disown(id: string) {
      kept.delete(id)
      wanted.delete(id)
    },
  }
}
