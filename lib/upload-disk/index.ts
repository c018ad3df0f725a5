import { statfs } from "node:fs/promises"
import { resolve } from "node:path"
import { mapBounded } from "@/lib/upload-server/core/batch"
import { downloadDisposition } from "@/lib/upload-server/core/content-headers"
import { createReporter, type ErrorHook, SettingError } from "@/lib/upload-server/core/errors"
import { steadyExpiry } from "@/lib/upload-server/core/expiry"
import { holdMoved } from "@/lib/upload-server/core/holds"
import type { Secret } from "@/lib/upload-server/core/signing"
import type { ListedObject, ObjectStorage } from "@/lib/upload-server/core/storage"
import { withThumbnails } from "@/lib/upload-server/core/thumbnails"
import { createAddresses, createUploadSigner } from "./addresses"
import { copyToBucket } from "./copy-to-bucket"
import { createFolders, ignore } from "./files"
import { createHandler } from "./handler"
import {
  abortUpload,
  copyObject,
  createLister,
  headObject,
  joinParts,
  listParts,
  listUploads,
  openObject,
  openUpload,
  removeObject,
  renewObject,
  type StoredObject,
  writeObject,
} from "./objects"

// A bucket's limits, so that whatever is stored here can move to one.
const LIMITS = { maxUploadSize: 5 * 1024 ** 3, maxObjectSize: 5 * 1024 ** 4, refusesPost: false }

export interface DiskStorageOptions {
  /** Where the files are kept. It is made if it is missing. Never serve it as static files. */
  directory: string | undefined
  /** Where `handler` is mounted: a path such as `/upload/disk`, or a whole address. */
  url: string
  /** Gives public files the address `<publicUrl>/<key>`. Mount `handler` on all paths below it. */
  publicUrl?: string
  /** Signs the addresses. At least 32 characters, or a list with the newest first. */
  secret: Secret
  /** Gets each unexpected exception in `handler`, and each damaged file that a listing meets. The default logs it. */
  onError?: ErrorHook
}

export interface DiskStorage extends ObjectStorage {
  /** Takes uploads and serves files. Mount it at `url`, for every method. It never throws. */
  handler: (request: Request) => Promise<Response>
  /**
   * Copies every object to a bucket, where it passes `verify` as it did here. It deletes and
   * overwrites nothing, and skips what is there already, so it can be run again.
   */
  copyTo(bucket: ObjectStorage): Promise<{ copied: number; skipped: number }>
}

export function createDiskStorage(options: DiskStorageOptions): DiskStorage {
  const { directory, url, publicUrl, secret, onError } = options
  if (!directory) throw new SettingError("directory", "is missing")
  checkAddress("url", url)
  if (publicUrl !== undefined) checkAddress("publicUrl", publicUrl)
  const addresses = createAddresses(url, secret, publicUrl)
  const folders = createFolders(resolve(/* turbopackIgnore: true */ directory))
  const joining = new Map<string, Promise<void>>()
  const report = createReporter("disk storage", onError)

  async function skipDamaged(error: unknown) {
    ignore("Damaged")(error)
    await report(error)
    return undefined
  }

  const listObjects = createLister(folders.objects, skipDamaged)
  const listNotes = createLister(folders.notes, skipDamaged)

  const storage: DiskStorage = {
    handler: createHandler({ addresses, folders }, onError),
    copyTo: (bucket) => copyToBucket(folders, listObjects, bucket),
    publicUrl: addresses.unsigned,
    list: (page) => listObjects(page).then(toPage),

    async move(from, to, terms) {
      const { type } = await copyObject(folders, from, to, terms)
      if (from === to) return
      await holdMoved(storage, to, type)
      await storage.delete(from)
    },

    async head(key) {
      const object = await headObject(folders, key)
      return object ? { ...listed(object), type: object.type, metadata: object.metadata } : null
    },

    async read(key, { range } = {}) {
      if (range) checkRange(range)
      return (await openObject(folders, key))?.stream(range) ?? null
    },

    async signedUrl(key, { expiresIn = 3600, download, name, type } = {}) {
      const { from, seconds } = steadyExpiry(expiresIn)
      const expires = Math.floor(from / 1000) + seconds
      const disposition = downloadDisposition(download, name)
      return addresses.sign({ method: "GET", key, expires, disposition, type })
    },

    async delete(keys) {
      await mapBounded([keys].flat(), (key) => removeObject(folders, key))
    },

    client: {
      bucket: "disk",
      origin: url.startsWith("/") ? undefined : new URL(url).origin,
      limits: LIMITS,
      showsLate: false,
      acceptsKey: () => true,
      async room() {
        const space = await statfs(await folders.objects()).catch(() => undefined)
        // Some network drives give no size.
        return space?.blocks ? space.bavail * space.bsize : Number.POSITIVE_INFINITY
      },
      async prepare() {
        // A directory that cannot be used is then named by the route, before any bytes are sent.
        await folders.objects()
        return createUploadSigner(addresses)
      },
      async write(object, bytes) {
        await writeObject(folders, object, [bytes], {})
      },
      listScratch: (page) => listNotes(page).then(toPage),
      renew: ({ key }) => renewObject(folders, key),
      openUpload: (object) => openUpload(folders, object),
      listParts: (upload) => listParts(folders, upload),
      abortUpload: (upload) => abortUpload(folders, upload),
      listUploads: (page = {}) => listUploads(folders, page, skipDamaged),
      // Joining a large file takes a while, so a client that asks again waits for the same work.
      joinParts(upload, parts, terms) {
        const { uploadId } = upload
        const work =
          joining.get(uploadId) ??
          joinParts(folders, upload, parts, terms).finally(() => joining.delete(uploadId))
        joining.set(uploadId, work)
        return work
      },
    },
  }
  return withThumbnails(storage)
}

function checkAddress(setting: string, address: string) {
  if (/^(\/(?!\/)|https?:\/\/[^/])[^?#]*$/.test(address ?? "")) return
  const rule = 'must be a path such as "/upload/disk" or an address, with no query'
  throw new SettingError(setting, rule)
}

function listed({ key, size, etag, writtenAt }: StoredObject): ListedObject {
  return { key, size, etag, lastModified: new Date(writtenAt) }
}

function toPage({ objects, cursor }: { objects: StoredObject[]; cursor?: string }) {
  return { objects: objects.map(listed), cursor }
}

function checkRange({ start, end = start }: { start: number; end?: number }) {
  if (Number.isInteger(start) && start >= 0 && end >= start) return
  throw new RangeError("A range must start at a whole number, 0 or more, and not end before that.")
}
