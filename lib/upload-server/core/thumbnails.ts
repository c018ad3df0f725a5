import type { StoredFile } from "@/lib/upload/contract"
import { resolveType } from "@/lib/upload/rules"
import { mapBounded } from "./batch"
import { SettingError, StorageError, UploadRejection } from "./errors"
import { isAddressable, isScratch } from "./keys"
import { hashText, utf8 } from "./signing"
import type { ObjectDetails, ObjectStorage } from "./storage"

export interface ImageProcessor {
  /**
   * Gets each stored file whose type is `image/*`, up to 16 at once. Returns a sentence to refuse
   * it, or nothing to let it pass as any other file.
   */
  process(input: {
    file: Pick<StoredFile, "key" | "name" | "size" | "type">
    /**
     * Fetches the whole file, and never more than `file.size` bytes. It throws once every client
     * that asked has left, so call it only when you are ready to do the work.
     */
    read: () => Promise<Uint8Array>
  }): Outcome | Promise<Outcome>
}

export interface ProcessedImage {
  /** Upright, in pixels. */
  width: number
  height: number
  /** A `data:image/…` address of at most 1,200 characters. */
  placeholder: string
  /** A WebP. */
  thumbnail: Uint8Array
}

type Outcome = ProcessedImage | string | undefined

export type Picture = Omit<ProcessedImage, "thumbnail">

const VERSION = "v1"
const SUFFIX = ".bucketdrop-thumb.webp"
// Stores that keep objects as files allow no longer name than this.
const MAX_NAME_BYTES = 255

// It is kept in the thumbnail's metadata, which holds 2 KB of ASCII in all.
const PLACEHOLDER = /^data:image\/[!-~]{1,1189}$/

/** The key itself, unless it is a thumbnail's. */
export const pictureKeyOf = (key: string) =>
  key.endsWith(SUFFIX) ? key.slice(0, -SUFFIX.length) : key

export const isThumbnail = (key: string) => pictureKeyOf(key) !== key

/** A key such as `a.pdf` has none, which spares a request when it is deleted or moved. */
function thumbnailKeyOf(key: string) {
  if (!isAddressable(key) || isThumbnail(key) || isScratch(key)) return undefined
  const name = key.slice(key.lastIndexOf("/") + 1)
  const mayBePicture = /^image\/|octet-stream/.test(resolveType({ name, type: "" }))
  const fits = utf8(name + SUFFIX).length <= MAX_NAME_BYTES && isAddressable(key + SUFFIX)
  return mayBePicture && fits ? key + SUFFIX : undefined
}

/** Has each thumbnail share its picture's fate, so that an app need know only the picture's key. */
export function withThumbnails<Storage extends ObjectStorage>(bare: Storage): Storage {
  async function discard(key: string) {
    const thumbnail = thumbnailKeyOf(key)
    // Deleting what is not there leaves a marker in a versioned bucket. In doubt, it is deleted.
    if (thumbnail && (await bare.head(thumbnail).catch(() => true))) await bare.delete(thumbnail)
  }

  const methods: Pick<ObjectStorage, "list" | "move" | "delete"> = {
    async list({ thumbnails, ...options } = {}) {
      const page = await bare.list(options)
      if (thumbnails) return page
      const objects = page.objects.filter(({ key }) => !isThumbnail(key))
      const { cursor } = page
      const limit = page.objects.length - objects.length
      if (!cursor || limit === 0) return { objects, cursor }
      const rest = await methods.list({ ...options, limit, cursor })
      return { objects: [...objects, ...rest.objects], cursor: rest.cursor }
    },

    async move(from, to, options) {
      await bare.move(from, to, options)
      if (from === to) return
      const [source, target] = [thumbnailKeyOf(from), thumbnailKeyOf(to)]
      const exists = source && (await bare.head(source).catch(missingIfDenied))
      if (exists && target) await bare.move(source, target, { ...options, overwrite: true })
      else if (exists) await bare.delete(source)
      else if (options?.overwrite) await discard(to)
    },

    async delete(keys, { thumbnails = true } = {}) {
      // First, so that a failure leaves no thumbnail of a picture that is gone.
      if (thumbnails) await mapBounded([keys].flat(), discard)
      await bare.delete(keys)
    },
  }
  return { ...bare, ...methods }
}

/** AWS denies a missing key to credentials that may not list. */
function missingIfDenied(error: unknown) {
  if (error instanceof StorageError && error.status === 403) return null
  throw error
}

/** The route's settings that concern pictures. */
interface Processing {
  storage: ObjectStorage
  images?: ImageProcessor
  acl?: string
  cacheControl?: string
  overwrite?: boolean
}

type Described = Pick<StoredFile, "name" | "type" | "sha256">

interface Job {
  /** One for each request that waits for the job. `verify` has none, and never leaves. */
  signals: (AbortSignal | undefined)[]
  result: ReturnType<typeof makePicture>
}

const jobsByRoute = new WeakMap<Processing, Map<string, Job>>()

/**
 * What the route's `images` makes of an object: a picture, a refusal, or nothing. Requests that
 * ask at the same time share the work, which is dropped if all their signals abort before it starts.
 */
export async function findPicture(
  settings: Processing,
  object: ObjectDetails,
  file: Described,
  signal?: AbortSignal,
) {
  if (!settings.images) return undefined
  const jobs = jobsByRoute.get(settings) ?? new Map<string, Job>()
  jobsByRoute.set(settings, jobs)
  const id = JSON.stringify([object.key, object.etag, file.type])
  const running = jobs.get(id)
  running?.signals.push(signal)
  if (running) return running.result

  const signals = [signal]
  async function read() {
    if (!signals.every((one) => one?.aborted)) return readWhole(settings, object)
    // Nobody reads this reply. As a refusal, it stays out of the log.
    throw new UploadRejection("The request was cancelled.", { status: 408 })
  }
  const result = makePicture(settings, object, file, read).finally(() => jobs.delete(id))
  jobs.set(id, { signals, result })
  return result
}

/** A picture's facts are stored with its thumbnail, so the work is done once for each content. */
async function makePicture(
  settings: Processing,
  object: ObjectDetails,
  file: Described,
  read: () => Promise<Uint8Array>,
) {
  const { key, size, etag } = object
  const { name, type, sha256 } = file
  const thumbnailKey = thumbnailKeyOf(key)
  // A hash stays the same after a move, and an ETag may not. Under `overwrite`, though, the hash
  // in a record may be that of an earlier file.
  const source = hashText((!settings.overwrite && sha256) || etag).slice(0, 32)

  let outcome: Outcome
  if (type.startsWith("image/")) {
    const known = thumbnailKey && readFacts(await settings.storage.head(thumbnailKey), source)
    if (known) return known
    let reading: Promise<Uint8Array> | undefined
    outcome = await settings.images?.process({
      file: { key, name, size, type },
      read: () => (reading ??= read()),
    })
    // A processor that took a failed read for damage would have a good file deleted.
    if (typeof outcome === "string") await reading
  }
  if (!outcome || typeof outcome === "string") {
    // This file may have taken a picture's place.
    if (settings.overwrite) await discardThumbnail(settings, key)
    return outcome || undefined
  }

  const { width, height, placeholder, thumbnail } = checkOutcome(outcome)
  if (thumbnailKey) {
    const { acl, cacheControl = settings.overwrite ? "no-cache" : undefined } = settings
    const metadata = {
      "upload-picture": [VERSION, source, width, height].join("."),
      "upload-placeholder": placeholder,
    }
    const stored = { ...describeThumbnail(thumbnailKey), size: thumbnail.length, metadata }
    await settings.storage.client.write(
      { ...stored, disposition: "inline", acl, cacheControl },
      new Uint8Array(thumbnail),
    )
  }
  return { width, height, placeholder }
}

function readFacts(thumbnail: ObjectDetails | null, source: string): Picture | undefined {
  const { "upload-picture": facts = "", "upload-placeholder": placeholder } =
    thumbnail?.metadata ?? {}
  const [version, madeFrom, width, height] = facts.split(".")
  if (version !== VERSION || madeFrom !== source || !placeholder) return undefined
  return { width: Number(width), height: Number(height), placeholder }
}

/** Reads no more than the size that was checked, even if the object has been replaced since. */
async function readWhole({ storage }: Processing, { key, size }: ObjectDetails) {
  const bytes = new Uint8Array(size)
  if (size === 0) return bytes
  const reader = (await storage.read(key, { range: { start: 0, end: size - 1 } }))?.getReader()
  if (!reader) throw new Error(`"${key}" was deleted while it was being checked.`)
  let length = 0
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    bytes.set(chunk.value, length)
    length += chunk.value.length
  }
  // Half a picture would be refused as damaged, and deleted.
  if (length < size) throw new Error(`Storage gave ${length} of the ${size} bytes of "${key}".`)
  return bytes
}

function checkOutcome(outcome: ProcessedImage) {
  const { width, height, placeholder, thumbnail } = outcome
  const hasSize = [width, height].every((side) => Number.isInteger(side) && side > 0)
  if (hasSize && PLACEHOLDER.test(placeholder) && thumbnail?.length > 0) return outcome
  throw new SettingError(
    "images",
    'must give a whole "width" and "height", a "thumbnail" in bytes, and a "placeholder" that is a data:image/ address of at most 1,200 characters',
  )
}

export async function discardThumbnail({ images, storage }: Processing, key: string) {
  const thumbnailKey = images && thumbnailKeyOf(key)
  if (thumbnailKey) await storage.delete(thumbnailKey)
}

const describeThumbnail = (key: string) => ({ key, name: "thumbnail.webp", type: "image/webp" })

/**
 * A saved picture's thumbnail, as a file. It has one if it was saved with a placeholder or a width.
 */
export function thumbnailOf(file: StoredFile): StoredFile | undefined {
  const wasProcessed = file.placeholder || (file.width && file.type?.startsWith("image/"))
  const key = wasProcessed && thumbnailKeyOf(file.key)
  return key ? { ...file, ...describeThumbnail(key) } : undefined
}
