import { mapBounded } from "./batch"
import { StorageError } from "./errors"
import { isScratch, SCRATCH_PREFIX } from "./keys"
import { hashText, randomId, utf8 } from "./signing"
import {
  headNew,
  type ListedObject,
  type ObjectDetails,
  type ObjectStorage,
  pagesOf,
} from "./storage"

/*
 * Keeps a sweep from deleting a file that is coming back into use. Few stores can delete on a
 * condition, so the two sides leave each other notes in storage. Each writes before it reads, and
 * so at least one of them sees the other:
 *
 *   the sweep    writes "asking", chooses its keys, writes them in "deleting", reads the holds,
 *                deletes what is not held, and removes both notes;
 *   the saver    writes a hold if a sweep is at work or the file is old, reads "deleting", and
 *                gives way if its key is there.
 */

const MINUTE = 60_000
const DAY = 24 * 60 * MINUTE

// A younger file needs no hold against a sweep that is yet to start: its date protects it.
const OLD = DAY / 2

// A sweep keeps well within the time that each note counts for, which frees the keys after a crash.
const ASKING = { within: DAY / 2, counts: DAY }
const DELETING = { within: MINUTE, counts: 5 * MINUTE }

// A hold is named after its day, so nobody is writing one again that is this old.
const SPENT = 2 * DAY

const NOTE_VERSION = "v1"

/** Notes are in the key's first folder, where any route finds them, and limited credentials reach. */
export const notesOf = (key: string) => `${/^[^/]{1,200}\//.exec(key)?.[0] ?? ""}${SCRATCH_PREFIX}`

const idOf = (key: string) => hashText(key).slice(0, 32)

/** The storage takes no notes: the credentials lack the right, or it is full. */
function ignoreRefusal(error: unknown) {
  if (!(error instanceof StorageError && [403, 405, 415, 507].includes(error.status))) throw error
}

/** A note takes the type of a file that it is about, since a bucket may allow no other. */
function writeNote({ client }: ObjectStorage, key: string, type: string, ids: string[] = []) {
  const bytes = utf8([NOTE_VERSION, ...ids].join("\n"))
  const note = { key, type: type || "text/plain", name: "note", size: bytes.length, metadata: {} }
  return client.write({ ...note, disposition: "attachment" }, bytes)
}

async function listNotes(
  { client }: ObjectStorage,
  prefix: string,
  onRefused?: Deletion["onUnguarded"],
) {
  const notes: ListedObject[] = []
  try {
    for await (const { objects } of pagesOf((cursor) => client.listScratch({ prefix, cursor }))) {
      notes.push(...objects.filter(({ key }) => isScratch(key)))
    }
  } catch (error) {
    ignoreRefusal(error)
    await onRefused?.(error)
  }
  return notes
}

async function listSweeps(storage: ObjectStorage, notes: string) {
  const sweeps = await listNotes(storage, `${notes}sweep-`)
  return sweeps.filter(({ lastModified }) => Date.now() - +lastModified < ASKING.counts)
}

type Wanted = Pick<ObjectDetails, "key" | "type" | "lastModified">

/**
 * The saver's side: call it after looking at the files. It gives the keys that are lost to a sweep.
 * Under `reusesKeys`, a file may be young only because it took the place of an old one.
 */
export async function hold(storage: ObjectStorage, files: Wanted[], { reusesKeys = true } = {}) {
  const lost = new Set<string>()
  await mapBounded([...new Set(files.map(({ key }) => notesOf(key)))], async (notes) => {
    const group = files.filter(({ key }) => notesOf(key) === notes)
    const isSwept = (await listSweeps(storage, notes)).length > 0
    const exposed = group.filter(({ lastModified }) => isSwept || Date.now() - +lastModified > OLD)
    for (const key of await writeHolds(storage, notes, exposed)) lost.add(key)
    // A sweep may have finished since the first look, and taken its notes away.
    await mapBounded(reusesKeys ? group : exposed, async ({ key }) => {
      if (!(await headNew(storage, key))) lost.add(key)
    })
  })
  return lost
}

/** Gives the keys for which the hold came too late. */
async function writeHolds(storage: ObjectStorage, notes: string, files: Wanted[]) {
  if (files.length === 0) return []
  const day = Math.floor(Date.now() / DAY)
  const holdOf = (key: string) => `${notes}hold-${idOf(key)}-${day}`
  await mapBounded(files, ({ key, type }) =>
    writeNote(storage, holdOf(key), type).catch(ignoreRefusal),
  )
  const late: string[] = []
  for (const note of await listSweeps(storage, notes)) {
    if (!note.key.endsWith("-deleting")) continue
    const ids = await new Response(await storage.read(note.key)).text()
    const named = files.map(({ key }) => key).filter((key) => ids.includes(idOf(key)))
    if (!named[0]) continue
    // The hold's date is the time by storage's clock, which also dated the note.
    const now = (await storage.head(holdOf(named[0])))?.lastModified ?? new Date()
    if (+now - +note.lastModified < DELETING.counts) late.push(...named)
  }
  return late
}

/** Between a move's copy and its delete: the source may go only once the target is safe. */
export async function holdMoved(storage: ObjectStorage, key: string, type: string) {
  if ((await hold(storage, [{ key, type, lastModified: new Date() }])).size === 0) return
  const message = `A sweep is deleting "${key}", so nothing was moved there. Try again in a moment.`
  throw new StorageError(message, { status: 409, code: "OperationAborted" })
}

// A note that is left behind expires, and must not hide how the sweep ended.
const withdraw = (storage: ObjectStorage, key: string) => storage.delete(key).catch(() => {})

/** Has every saver write holds, however young the file, until the returned function is called. */
export async function announceSweep(storage: ObjectStorage, notes: string, type: string) {
  const note = `${notes}sweep-${randomId()}-running`
  await writeNote(storage, note, type).catch(ignoreRefusal)
  return () => withdraw(storage, note)
}

interface Deletion {
  /** From `notesOf`, and the same for every key. */
  notes: string
  type: string
  /** A hold that is younger still counts. */
  cutoff: number
  /** Gives the keys to delete. Whatever comes into use once it has been called is held. */
  choose(): Promise<string[]>
  remove(key: string): Promise<void>
  /** Storage takes no notes, so the keys are deleted without them. */
  onUnguarded(cause: unknown): Promise<void>
}

/** The sweep's side. It gives the keys that it deleted, and whether it ran out of time. */
export async function deleteUnlessHeld(storage: ObjectStorage, deletion: Deletion) {
  const { notes, type, cutoff } = deletion
  const sweep = `${notes}sweep-${randomId()}`
  const [asking, deleting] = [`${sweep}-asking`, `${sweep}-deleting`]
  let deadline = Date.now() + ASKING.within
  const announce = (key: string, ids?: string[]) =>
    writeNote(storage, key, type, ids).catch(async (error) => {
      ignoreRefusal(error)
      await deletion.onUnguarded(error)
    })

  try {
    await announce(asking)
    const keys = await deletion.choose()
    if (keys.length === 0) return { deleted: [], isLate: false }
    deadline = Math.min(deadline, Date.now() + DELETING.within)
    await announce(deleting, keys.map(idOf))

    const found = await listNotes(storage, notes, deletion.onUnguarded)
    const askedAt = +(found.find(({ key }) => key === asking)?.lastModified ?? 0)
    const holds = found.filter(({ lastModified: date }) => +date >= askedAt || +date > cutoff)
    const held = new Set(holds.map(({ key }) => /hold-(\w+)-\d+$/.exec(key)?.[1]))
    const free = keys.filter((key) => !held.has(idOf(key)))
    const isGone = await mapBounded(free, async (key) => {
      if (Date.now() > deadline) return false
      await deletion.remove(key)
      return true
    })
    // Not after a failure: a delete that got no answer may still arrive.
    await withdraw(storage, deleting)
    return { deleted: free.filter((_, index) => isGone[index]), isLate: isGone.includes(false) }
  } finally {
    await withdraw(storage, asking)
  }
}

/** Old holds, and what a crash left. */
export async function findSpentNotes(storage: ObjectStorage, notes: string, cutoff: number) {
  const before = Math.min(cutoff, Date.now() - SPENT)
  const found = await listNotes(storage, notes)
  return found.filter(({ lastModified }) => +lastModified < before).map(({ key }) => key)
}
