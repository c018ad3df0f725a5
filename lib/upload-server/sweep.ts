import { mapBounded } from "@/lib/upload-server/core/batch"
import { createReporter, SettingError } from "@/lib/upload-server/core/errors"
import {
  announceSweep,
  deleteUnlessHeld,
  findOldScratch,
  scratchPrefixOf,
} from "@/lib/upload-server/core/holds"
import { type OpenUpload, pagesOf } from "@/lib/upload-server/core/storage"
import { isThumbnail, pictureKeyOf } from "@/lib/upload-server/core/thumbnails"
import type { Settings } from "./options"
import { isFromRoute, MULTIPART_LIFETIME } from "./proof"

// Few enough for the parameters of one SQL statement, in any database.
const PAGE_SIZE = 500

type Keys = readonly string[] | ReadonlySet<string>

export interface SweepOptions {
  /** In seconds. Younger objects are kept. */
  olderThan: number
  /** Gets up to 500 keys at a time, and returns those that any record uses. The rest are deleted. */
  inUse: (keys: string[]) => Keys | Promise<Keys>
  /** Changes nothing, and tells what would be deleted. */
  dryRun?: boolean
  /** Where to look. Required if the route has a `key` of its own. */
  prefix?: string
  /** The most objects to delete in this call. */
  limit?: number
}

export interface SweepResult {
  deleted: string[]
  /** Under `limit`: whether more are left, for another call. */
  hasMore?: boolean
}

/** One call of `sweep`. */
interface Run extends SweepOptions {
  settings: Settings
  prefix: string
  cutoff: number
  /** A type that the bucket is known to allow, for the sweep's scratch objects. */
  scratchType?: string
  /** Takes back the announcement that this sweep is at work. */
  withdraw?(): Promise<void>
  /** Old thumbnails that were listed without their pictures. */
  orphans: string[]
}

export async function sweep(settings: Settings, options: SweepOptions): Promise<SweepResult> {
  const run = startRun(settings, options)
  return deleteUnused(run).finally(() => run.withdraw?.())
}

async function deleteUnused(run: Run) {
  const { limit = Number.POSITIVE_INFINITY } = run
  const unused = findUnused(run)
  const places = new Set([scratchPrefixOf(run.prefix)])
  const deleted: string[] = []
  let hasMore = false

  while (deleted.length < limit) {
    // With no limit, all is listed before anything is deleted, so an `inUse` that throws costs no file.
    const keys = await take(unused, limit - deleted.length)
    if (keys.length === 0) break
    for (const batch of inBatches(keys)) {
      places.add(batch.scratchPrefix)
      const outcome = await deleteBatch(run, batch)
      deleted.push(...outcome.deleted)
      hasMore ||= outcome.isLate
    }
  }
  for await (const key of unused) {
    hasMore ||= await isAbandoned(run, key)
    if (hasMore) break
  }
  if (!hasMore && !run.dryRun) hasMore = await tidy(run, places, limit - deleted.length)
  return run.limit === undefined ? { deleted } : { deleted, hasMore }
}

function startRun(settings: Settings, options: SweepOptions): Run {
  const {
    olderThan,
    inUse,
    limit,
    prefix = settings.key ? "" : `${settings.name}/`,
  } = options ?? {}
  if (!Number.isFinite(olderThan) || olderThan < 0) {
    throw new SettingError("olderThan", "must be a number of seconds, 0 or more")
  }
  if (typeof inUse !== "function") throw new SettingError("inUse", "is missing")
  if (typeof prefix !== "string" || !prefix) {
    throw new SettingError("prefix", "must say what the keys to sweep start with")
  }
  if (limit !== undefined && !(Number.isInteger(limit) && limit >= 1)) {
    throw new SettingError("limit", "must be a whole number, 1 or more")
  }
  return { ...options, settings, prefix, cutoff: Date.now() - olderThan * 1000, orphans: [] }
}

/** A date that storage left out reads as 1970. */
function isOld({ cutoff }: Run, { lastModified }: { lastModified: Date }) {
  return +lastModified > 0 && +lastModified <= cutoff
}

async function* findUnused(run: Run) {
  const { settings, prefix } = run
  const listing = { prefix, limit: PAGE_SIZE, thumbnails: true }
  // A picture is listed before its thumbnail, and all keys between them start with its own.
  let earlier: string[] = []
  for await (const page of pagesOf((cursor) => settings.storage.list({ ...listing, cursor }))) {
    const old: string[] = []
    for (const object of page.objects) {
      const { key } = object
      if (isOld(run, object) && !isThumbnail(key)) old.push(key)
      else if (isOld(run, object) && !earlier.includes(pictureKeyOf(key))) run.orphans.push(key)
      earlier = [...earlier.filter((start) => key.startsWith(start)), key]
    }
    if (old[0] && !run.dryRun && !run.withdraw) {
      run.scratchType = (await settings.storage.head(old[0]))?.type
      run.withdraw = await announceSweep(
        settings.storage,
        scratchPrefixOf(old[0]),
        run.scratchType ?? "",
      )
    }
    yield* await unusedOf(run, old)
  }
}

/** An answer of rows or ids is refused: it would match no key, and so every file would be deleted. */
async function unusedOf({ inUse }: Run, keys: string[]) {
  if (keys.length === 0) return []
  const answer = await inUse([...keys])
  const given = new Set(keys)
  const used = Array.isArray(answer) || answer instanceof Set ? new Set(answer) : undefined
  if (!used || [...used].some((key) => !given.has(key))) {
    throw new SettingError("inUse", "must return a list that holds only keys that it was given")
  }
  return keys.filter((key) => !used.has(key))
}

async function take(keys: AsyncIterator<string>, count: number) {
  const taken: string[] = []
  while (taken.length < count) {
    const next = await keys.next()
    if (next.done) break
    taken.push(next.value)
  }
  return taken
}

/** Keys whose holds are in one folder. */
interface Batch {
  scratchPrefix: string
  keys: string[]
}

function inBatches(keys: string[]) {
  const batches: Batch[] = []
  for (const key of keys) {
    const [last, scratchPrefix] = [batches.at(-1), scratchPrefixOf(key)]
    if (last?.scratchPrefix === scratchPrefix && last.keys.length < PAGE_SIZE) last.keys.push(key)
    else batches.push({ scratchPrefix, keys: [key] })
  }
  return batches
}

async function isAbandoned(run: Run, key: string) {
  const object = await run.settings.storage.head(key)
  return object !== null && isOld(run, object) && isFromRoute(run.settings.routeSigner, object)
}

async function deleteBatch(run: Run, { scratchPrefix, keys }: Batch) {
  const { storage, images, name, warnedOf, onError } = run.settings

  // Listing takes time, in which a file may have been uploaded again, or saved.
  async function choose() {
    const verdicts = await mapBounded(keys, (key) => isAbandoned(run, key))
    const abandoned = keys.filter((_, index) => verdicts[index])
    return unusedOf(run, abandoned)
  }

  async function onUnguarded(cause: unknown) {
    if (warnedOf.has("sweep")) return
    warnedOf.add("sweep")
    const message = `The sweep cannot write or list "${scratchPrefix}*", so it may delete an old file that is being saved at that moment.`
    await createReporter(`upload route "${name}"`, onError)(new Error(message, { cause }))
  }

  if (run.dryRun) return { deleted: await choose(), isLate: false }
  for (const key of keys) run.scratchType ??= (await storage.head(key))?.type
  const { cutoff, scratchType: type = "" } = run
  const remove = (key: string) => storage.delete(key, { thumbnails: Boolean(images) })
  return deleteUnlessHeld(storage, {
    prefix: scratchPrefix,
    type,
    cutoff,
    choose,
    remove,
    onUnguarded,
  })
}

/**
 * Removes expired uploads in parts, orphaned thumbnails and old scratch objects, up to `room` of
 * them. It says whether more are left.
 */
async function tidy(run: Run, places: Set<string>, room: number) {
  const { storage } = run.settings
  const dead = await findDeadUploads(run)
  const chores = dead.map((upload) => () => storage.client.abortUpload(upload))
  for (const key of run.orphans) {
    chores.push(async () => {
      if (!(await storage.head(pictureKeyOf(key)))) await storage.delete(key)
    })
  }
  for (const scratchPrefix of places) {
    const old = await findOldScratch(storage, scratchPrefix, run.cutoff)
    for (const key of old) chores.push(() => storage.delete(key))
  }
  await mapBounded(chores.slice(0, room), (chore) => chore())
  return chores.length > room
}

async function findDeadUploads({ settings: { storage, multipart }, prefix }: Run) {
  const dead: OpenUpload[] = []
  if (!multipart) return dead
  const cutoff = Date.now() - MULTIPART_LIFETIME * 1000
  for await (const page of pagesOf((cursor) => storage.client.listUploads({ prefix, cursor }))) {
    dead.push(...page.uploads.filter(({ startedAt }) => startedAt && +startedAt < cutoff))
  }
  return dead
}
