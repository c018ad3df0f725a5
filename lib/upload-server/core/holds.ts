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
 * Keeps a sweep from deleting a file that is being saved. Few stores can delete on a condition, so
 * the two sides tell each other what they are doing through scratch objects:
 *
 *   the sweep    announces "asking", chooses its keys, announces them in "deleting", reads the
 *                holds, deletes what is not held, and withdraws both announcements;
 *   the saver    writes a hold if a sweep is at work or the file is old, reads "deleting", and
 *                gives up if its key is there.
 *
 * Each side writes before it reads, so at least one of them sees the other.
 */

const MINUTE = 60_000
const DAY = 24 * 60 * MINUTE

// A sweep that starts later spares a file younger than this for its date alone, with no hold.
const OLD = DAY / 2

// Savers heed an announcement for `heededFor`, so that a sweep which crashed blocks nobody for
// good. The sweep must therefore finish each step sooner than that, in `finishWithin`.
const ASKING = { finishWithin: DAY / 2, heededFor: DAY }
const DELETING = { finishWithin: MINUTE, heededFor: 5 * MINUTE }

// A hold's key ends in the day on which it was written. Once that day is well past, no saver can
// be writing the same key again, so a sweep can delete it without erasing a fresh hold.
const SAFE_TO_DELETE_AFTER = 2 * DAY

const FORMAT_VERSION = "v1"

/**
 * What the scratch objects for this key start with. They are in the key's first folder, so that
 * every route looks in the same place, and credentials that are limited to that folder can write.
 */
export const scratchPrefixOf = (key: string) =>
  `${/^[^/]{1,200}\//.exec(key)?.[0] ?? ""}${SCRATCH_PREFIX}`

const idOf = (key: string) => hashText(key).slice(0, 32)

/** Storage may refuse a scratch object because the credentials lack the right, or it is full. */
function ignoreRefusal(error: unknown) {
  if (!(error instanceof StorageError && [403, 405, 415, 507].includes(error.status))) throw error
}

/** `type` is that of a real file, since a bucket may allow only some types. */
function writeScratch({ client }: ObjectStorage, key: string, type: string, ids: string[] = []) {
  const bytes = utf8([FORMAT_VERSION, ...ids].join("\n"))
  const object = {
    key,
    type: type || "text/plain",
    name: "scratch",
    size: bytes.length,
    metadata: {},
  }
  return client.write({ ...object, disposition: "attachment" }, bytes)
}

async function listScratch(
  { client }: ObjectStorage,
  prefix: string,
  onRefused?: Deletion["onUnguarded"],
) {
  const found: ListedObject[] = []
  try {
    for await (const { objects } of pagesOf((cursor) => client.listScratch({ prefix, cursor }))) {
      found.push(...objects.filter(({ key }) => isScratch(key)))
    }
  } catch (error) {
    ignoreRefusal(error)
    await onRefused?.(error)
  }
  return found
}

async function listSweeps(storage: ObjectStorage, prefix: string) {
  const sweeps = await listScratch(storage, `${prefix}sweep-`)
  return sweeps.filter(({ lastModified }) => Date.now() - +lastModified < ASKING.heededFor)
}

type Wanted = Pick<ObjectDetails, "key" | "type" | "lastModified">

/**
 * The saver's side. Call it after reading the files' details, and it gives the keys that a sweep
 * has deleted or is deleting. Under `reusesKeys` even a young file is looked for again, since a
 * sweep may have chosen its key while an old file was there.
 */
export async function hold(storage: ObjectStorage, files: Wanted[], { reusesKeys = true } = {}) {
  const lost = new Set<string>()
  await mapBounded([...new Set(files.map(({ key }) => scratchPrefixOf(key)))], async (prefix) => {
    const group = files.filter(({ key }) => scratchPrefixOf(key) === prefix)
    const isSwept = (await listSweeps(storage, prefix)).length > 0
    const exposed = group.filter(({ lastModified }) => isSwept || Date.now() - +lastModified > OLD)
    for (const key of await writeHolds(storage, prefix, exposed)) lost.add(key)
    // A sweep may have finished since the first look, and withdrawn its announcements.
    await mapBounded(reusesKeys ? group : exposed, async ({ key }) => {
      if (!(await headNew(storage, key))) lost.add(key)
    })
  })
  return lost
}

/** Gives the keys that a sweep had already begun to delete, which a hold cannot save. */
async function writeHolds(storage: ObjectStorage, prefix: string, files: Wanted[]) {
  if (files.length === 0) return []
  const day = Math.floor(Date.now() / DAY)
  const holdOf = (key: string) => `${prefix}hold-${idOf(key)}-${day}`
  await mapBounded(files, ({ key, type }) =>
    writeScratch(storage, holdOf(key), type).catch(ignoreRefusal),
  )
  const late: string[] = []
  for (const announcement of await listSweeps(storage, prefix)) {
    if (!announcement.key.endsWith("-deleting")) continue
    const ids = await new Response(await storage.read(announcement.key)).text()
    const named = files.map(({ key }) => key).filter((key) => ids.includes(idOf(key)))
    if (!named[0]) continue
    // Storage dated the announcement, so its age is measured by storage's clock too.
    const now = (await storage.head(holdOf(named[0])))?.lastModified ?? new Date()
    if (+now - +announcement.lastModified < DELETING.heededFor) late.push(...named)
  }
  return late
}

/** A move calls this after its copy, and deletes the source only if it does not throw. */
export async function holdMoved(storage: ObjectStorage, key: string, type: string) {
  if ((await hold(storage, [{ key, type, lastModified: new Date() }])).size === 0) return
  const message = `The file was copied to "${key}", but a sweep is deleting that key, so the source was kept. Move it again in a moment, with { overwrite: true }.`
  throw new StorageError(message, { status: 409, code: "OperationAborted" })
}

// A failure here must not hide how the sweep ended. What is left behind expires by itself.
const withdraw = (storage: ObjectStorage, key: string) => storage.delete(key).catch(() => {})

/** Has every saver write holds, however young the file, until the returned function is called. */
export async function announceSweep(storage: ObjectStorage, prefix: string, type: string) {
  const running = `${prefix}sweep-${randomId()}-running`
  await writeScratch(storage, running, type).catch(ignoreRefusal)
  return () => withdraw(storage, running)
}

interface Deletion {
  /** From `scratchPrefixOf`, and the same for every key. */
  prefix: string
  type: string
  /** A hold that was written after this time keeps its file. */
  cutoff: number
  /** Gives the keys to delete. A file that is saved during or after this call gets a hold. */
  choose(): Promise<string[]>
  remove(key: string): Promise<void>
  /** Called when storage refuses scratch objects. The keys are then deleted without this guard. */
  onUnguarded(cause: unknown): Promise<void>
}

/** The sweep's side. It gives the keys that it deleted, and whether it ran out of time. */
export async function deleteUnlessHeld(storage: ObjectStorage, deletion: Deletion) {
  const { prefix, type, cutoff } = deletion
  const sweep = `${prefix}sweep-${randomId()}`
  const [asking, deleting] = [`${sweep}-asking`, `${sweep}-deleting`]
  let deadline = Date.now() + ASKING.finishWithin
  const announce = (key: string, ids?: string[]) =>
    writeScratch(storage, key, type, ids).catch(async (error) => {
      ignoreRefusal(error)
      await deletion.onUnguarded(error)
    })

  try {
    await announce(asking)
    const keys = await deletion.choose()
    if (keys.length === 0) return { deleted: [], isLate: false }
    deadline = Math.min(deadline, Date.now() + DELETING.finishWithin)
    await announce(deleting, keys.map(idOf))

    const found = await listScratch(storage, prefix, deletion.onUnguarded)
    const askedAt = +(found.find(({ key }) => key === asking)?.lastModified ?? 0)
    const holds = found.filter(({ lastModified: date }) => +date >= askedAt || +date > cutoff)
    const held = new Set(holds.map(({ key }) => /hold-(\w+)-\d+$/.exec(key)?.[1]))
    const free = keys.filter((key) => !held.has(idOf(key)))
    const isGone = await mapBounded(free, async (key) => {
      if (Date.now() > deadline) return false
      await deletion.remove(key)
      return true
    })
    // After a failure the announcement stays, since a delete that got no answer may still happen.
    await withdraw(storage, deleting)
    return { deleted: free.filter((_, index) => isGone[index]), isLate: isGone.includes(false) }
  } finally {
    await withdraw(storage, asking)
  }
}

/** The keys of holds that have run out, and of announcements that a crashed sweep left. */
export async function findOldScratch(storage: ObjectStorage, prefix: string, cutoff: number) {
  const before = Math.min(cutoff, Date.now() - SAFE_TO_DELETE_AFTER)
  const found = await listScratch(storage, prefix)
  return found.filter(({ lastModified }) => +lastModified < before).map(({ key }) => key)
}
