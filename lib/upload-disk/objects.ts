import { lstat, mkdir, readdir, rename, rm } from "node:fs/promises"
import type { StoredPart } from "@/lib/upload/contract"
import { mapBounded } from "@/lib/upload-server/core/batch"
import { isScratch, keyToPath } from "@/lib/upload-server/core/keys"
import { hashText, randomId } from "@/lib/upload-server/core/signing"
import type {
  NewObject,
  OpenUpload,
  PageOptions,
  UnfinishedUpload,
} from "@/lib/upload-server/core/storage"
import {
  type Conditions,
  type Content,
  chunksOf,
  describeFile,
  diskError,
  explainFull,
  type Folders,
  ignore,
  openFile,
  pathIn,
  renewFile,
  type Written,
  writeFile,
} from "./files"

const MAX_PAGE = 1000

// With the hash of a longer key, a name stays within the 255 bytes that file systems allow.
const MAX_STEM = 180
const FILE_NAME = /^[0-9a-f]+(-[0-9a-f]{64})?$/

// How many listings are kept for their next page, and for how long.
const MAX_PAUSED = 8
const PAUSE_LIFETIME = 60_000

const hexOf = (text: string) => Buffer.from(text).toString("hex")

/**
 * A key is never used as a path. In hex it has no separator, no case to fold and no name that
 * Windows reserves, and it sorts as S3 sorts keys.
 */
async function pathOf(folders: Folders, key: string) {
  // Throws for whatever a bucket would not take as a key.
  keyToPath(key)
  const hex = hexOf(key)
  const hash = hex.length > MAX_STEM ? `-${hashText(key)}` : ""
  const folder = await (isScratch(key) ? folders.notes() : folders.objects())
  return pathIn(folder, hex.slice(0, MAX_STEM) + hash)
}

export async function openObject(folders: Folders, key: string) {
  return openFile<NewObject>(await pathOf(folders, key))
}

export async function headObject(folders: Folders, key: string) {
  return describeFile<NewObject>(await pathOf(folders, key))
}

export async function removeObject(folders: Folders, key: string) {
  await rm(await pathOf(folders, key), { force: true })
}

export async function writeObject(
  folders: Folders,
  object: NewObject,
  content: Content,
  conditions: Conditions,
) {
  return writeFile(folders, await pathOf(folders, object.key), content, object, conditions)
}

/** The first half of a move. It gives what the source is. */
export async function copyObject(
  folders: Folders,
  from: string,
  to: string,
  options: { overwrite?: boolean; acl?: string } = {},
) {
  const source = await openObject(folders, from)
  if (!source) throw diskError("NoSuchKey", `There is no "${from}" to move.`)
  try {
    if (from === to) return source.description
    const moved = { ...source.description, key: to, acl: options.acl }
    await writeObject(folders, moved, chunksOf(source.stream()), { writeOnce: !options.overwrite })
    return source.description
  } catch (error) {
    if ((error as { code?: string }).code !== "PreconditionFailed") throw error
    const advice = "Pass { overwrite: true } to replace it."
    throw diskError("PreconditionFailed", `"${to}" exists. ${advice}`)
  } finally {
    await source.close()
  }
}

export async function renewObject(folders: Folders, key: string) {
  await renewFile(await pathOf(folders, key))
}

export type StoredObject = NewObject & Written

export type ListObjects = (
  page?: PageOptions,
) => Promise<{ objects: StoredObject[]; cursor?: string }>

/** Takes the error for a file that cannot be read, which the work then passes over. */
type Skip = (error: unknown) => Promise<undefined>

interface Entry {
  /** The key in hex, which is also the cursor. */
  position: string
  path: string
}

/**
 * A folder gives its names in no order, so a first page has to read them all. The rest are kept for
 * a while, or each page would read them again. A cursor that comes later only costs more.
 */
export function createLister(findFolder: () => Promise<string>, skip: Skip): ListObjects {
  const paused = new Map<string, { next: IteratorResult<Entry>; rest: AsyncIterator<Entry> }>()

  return async ({ prefix = "", limit = MAX_PAGE, cursor = "" } = {}) => {
    if (!(limit >= 1)) throw new RangeError(`A page's "limit" must be 1 or more, not ${limit}.`)
    const resumed = paused.get(`${cursor} ${prefix}`)
    paused.delete(`${cursor} ${prefix}`)
    const rest = resumed?.rest ?? entriesOf(await findFolder(), hexOf(prefix), cursor, skip)
    let next = resumed?.next ?? (await rest.next())
    const entries: Entry[] = []
    for (
      ;
      !next.done && entries.length + 1 <= Math.min(limit, MAX_PAGE);
      next = await rest.next()
    ) {
      entries.push(next.value)
    }
    const found = await mapBounded(entries, ({ path }) => describeFile<NewObject>(path).catch(skip))
    const objects = found.filter((object) => object !== undefined)
    if (next.done) return { objects }

    const last = entries.at(-1)?.position
    const id = `${last} ${prefix}`
    if (paused.size >= MAX_PAUSED) paused.clear()
    paused.set(id, { next, rest })
    setTimeout(() => paused.delete(id), PAUSE_LIFETIME).unref()
    return { objects, cursor: last }
  }
}

/** In order of key. Long keys that begin alike are told apart only by opening their files. */
async function* entriesOf(folder: string, prefix: string, after: string, skip: Skip) {
  const [start, first] = [prefix.slice(0, MAX_STEM), after.slice(0, MAX_STEM)]
  const namesByStem = new Map<string, string[]>()
  const isWanted = (name: string) => name >= first && name.startsWith(start) && FILE_NAME.test(name)
  for (const name of (await readdir(folder)).filter(isWanted).sort()) {
    const stem = name.slice(0, MAX_STEM)
    if (!namesByStem.get(stem)?.push(name)) namesByStem.set(stem, [name])
  }

  async function entryOf(name: string): Promise<Entry> {
    const path = pathIn(folder, name)
    if (name.length <= MAX_STEM) return { position: name, path }
    return { position: hexOf((await describeFile<NewObject>(path).catch(skip))?.key ?? ""), path }
  }

  for (const names of namesByStem.values()) {
    const entries = await mapBounded(names, entryOf)
    yield* entries
      .filter(({ position }) => position > after && position.startsWith(prefix))
      .sort((a, b) => (a.position < b.position ? -1 : 1))
  }
}

const UPLOAD_ID = /^[0-9a-f]{32}$/
const PLAN = "plan"

export interface Part {
  uploadId: string
  number: number
  size: number
  md5: string
}

const noSuchUpload = () => diskError("NoSuchUpload", "This upload was completed or aborted.")

/** An upload in parts has a folder, with a file for each part and one for the object to be. */
async function findUpload(folders: Folders, uploadId: string) {
  if (!UPLOAD_ID.test(uploadId)) return undefined
  const folder = pathIn(await folders.unfinished(), uploadId)
  if (!(await lstat(folder).catch(ignore("ENOENT")))?.isDirectory()) return undefined
  const plan = await describeFile<{ object: NewObject }>(pathIn(folder, PLAN))
  return plan && { folder, object: plan.object, startedAt: new Date(plan.writtenAt) }
}

export async function openUpload(folders: Folders, object: NewObject): Promise<OpenUpload> {
  const uploadId = randomId()
  const draft = await folders.scratchPath()
  const plan = { size: 0, object }
  await mkdir(draft).catch(explainFull)
  await writeFile(folders, pathIn(draft, PLAN), [], plan)
  await rename(draft, pathIn(await folders.unfinished(), uploadId))
  return { key: object.key, uploadId }
}

export async function writePart(
  folders: Folders,
  { uploadId, number, size, md5 }: Part,
  content: Content,
) {
  const upload = await findUpload(folders, uploadId)
  if (!upload) throw noSuchUpload()
  const path = pathIn(upload.folder, String(number))
  const etag = await writeFile(folders, path, content, { size }, { md5 }).catch(ignore("ENOENT"))
  if (!etag) throw noSuchUpload()
  return etag
}

export async function listParts(
  folders: Folders,
  { uploadId }: OpenUpload,
): Promise<StoredPart[] | undefined> {
  const upload = await findUpload(folders, uploadId)
  const names = upload && (await readdir(upload.folder).catch(ignore("ENOENT")))
  if (!upload || !names) return undefined
  const numbers = names.filter((name) => /^\d+$/.test(name)).map(Number)
  const found = await mapBounded(numbers, (number) =>
    describeFile(pathIn(upload.folder, String(number))).then(
      (part) => part && [{ number, size: part.size, etag: part.etag }],
      // A damaged part is left out, to be sent again.
      (error) => ignore("Damaged")(error) ?? [],
    ),
  )
  // A part goes missing only with its whole upload.
  if (!found.every((part) => part !== undefined)) return undefined
  return found.flat().sort((a, b) => a.number - b.number)
}

export async function joinParts(
  folders: Folders,
  target: OpenUpload,
  parts: StoredPart[],
  terms: { writeOnce: boolean },
) {
  const upload = await findUpload(folders, target.uploadId)
  if (!upload) return
  await writeObject(folders, upload.object, contentOf(upload.folder, parts), terms).then(
    () => abortUpload(folders, target),
    ignore("NoSuchUpload", "PreconditionFailed"),
  )
}

export async function abortUpload(folders: Folders, { uploadId }: OpenUpload) {
  if (!UPLOAD_ID.test(uploadId)) return
  // Moved away first, so that it ends in one step, and no late part lands in it.
  const away = await folders.scratchPath()
  await rename(pathIn(await folders.unfinished(), uploadId), away).catch(ignore("ENOENT"))
  await rm(away, { recursive: true, force: true })
}

export async function listUploads(folders: Folders, page: PageOptions, skip: Skip) {
  const { prefix = "", limit = Number.POSITIVE_INFINITY, cursor = "" } = page
  const uploads: UnfinishedUpload[] = []
  for (const uploadId of (await readdir(await folders.unfinished())).sort()) {
    if (uploads.length >= limit) return { uploads, cursor: uploads.at(-1)?.uploadId }
    const upload = uploadId > cursor ? await findUpload(folders, uploadId).catch(skip) : undefined
    if (!upload?.object.key.startsWith(prefix)) continue
    uploads.push({ key: upload.object.key, uploadId, startedAt: upload.startedAt })
  }
  return { uploads }
}

async function* contentOf(folder: string, parts: StoredPart[]) {
  for (const { number, etag } of parts) {
    const part = await openFile(pathIn(folder, String(number)))
    if (!part) throw noSuchUpload()
    if (part.description.etag !== etag) {
      await part.close()
      throw diskError("InvalidPart", `Part ${number} was replaced while the parts were joined.`)
    }
    yield* chunksOf(part.stream())
  }
}
