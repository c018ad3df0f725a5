import { mapBounded } from "@/lib/upload-server/core/batch"
import { downloadDisposition } from "@/lib/upload-server/core/content-headers"
import { SettingError } from "@/lib/upload-server/core/errors"
import { steadyExpiry } from "@/lib/upload-server/core/expiry"
import { holdMoved } from "@/lib/upload-server/core/holds"
import { isScratch, keyToPath } from "@/lib/upload-server/core/keys"
import type { ObjectStorage, OpenUpload, UploadClient } from "@/lib/upload-server/core/storage"
import { withThumbnails } from "@/lib/upload-server/core/thumbnails"
import { createS3Client, type S3Client } from "./client"
import { copyObject, copyWhole } from "./move"
import {
  abortUpload,
  isOpen,
  joinParts,
  listUploads,
  newestParts,
  openUpload,
  readParts,
} from "./multipart"
import { deleteObject, headObject, listObjects, readObject } from "./objects"
import type { StorageOptions } from "./options"
import { createPreparer, rejectRepeatedBucket } from "./prepare"
import { ignore, isMissing, isUnsupported, send } from "./send"
import { objectHeaders } from "./sign-uploads"

// SeaweedFS reads a backslash as a slash, so "..\" would leave the folder.
const DOT_SEGMENT = /(^|[\\/])\.\.?([\\/]|$)/

/** A bucket on S3, or on any service that speaks its protocol. */
export function createStorage(options: StorageOptions): ObjectStorage {
  const client = createS3Client(options)

  const storage: ObjectStorage = {
    client: createUploadClient(client),
    head: (key) => headObject(client, key),
    read: (key, { range } = {}) => readObject(client, key, range),
    publicUrl: (key) => `${client.publicUrl ?? client.browserUrl}/${keyToPath(key)}`,

    async signedUrl(key, { expiresIn = 3600, download, name, type } = {}) {
      const { from, seconds } = steadyExpiry(expiresIn)
      const query = {
        "response-content-disposition": downloadDisposition(download, name),
        "response-content-type": type,
      }
      return client.presign({ method: "GET", key, query }, { expiresIn: seconds, from })
    },

    async list(page) {
      const { objects, cursor } = await listObjects(client, page)
      return { objects: objects.filter(({ key }) => !isScratch(key)), cursor }
    },

    async move(from, to, terms) {
      const { type } = await copyObject(client, from, to, terms)
      if (from === to) return
      await holdMoved(storage, to, type)
      await storage.delete(from)
    },

    async delete(keys) {
      await mapBounded([keys].flat(), (key) => deleteObject(client, key))
    },
  }
  return withThumbnails(storage)
}

export interface S3UploadClient extends UploadClient {
  /** For `checkStorage`. */
  readonly s3: S3Client
}

function createUploadClient(client: S3Client): S3UploadClient {
  const { provider } = client
  const { maxUploadSize = 5 * 1024 ** 3, maxObjectSize = 5 * 1024 ** 4 } = provider
  let listsParts = false

  /** Parts that cannot be listed cannot be joined, which is better known before they are sent. */
  async function ensureListing(upload: OpenUpload) {
    try {
      await readParts(client, upload)
      listsParts = true
    } catch (error) {
      await abortUpload(client, upload).catch(() => {})
      if (!isUnsupported(error)) throw error
      throw new SettingError("multipart", "must be off with this storage, which cannot list parts")
    }
  }

  return {
    s3: client,
    bucket: client.bucket,
    origin: new URL(client.browserUrl).origin,
    limits: { maxUploadSize, maxObjectSize, refusesPost: provider.post === "none" },
    showsLate: !provider.features,
    acceptsKey: (key) => !DOT_SEGMENT.test(key) && (provider.keyPattern?.test(key) ?? true),
    prepare: createPreparer(client),
    listScratch: (page) => listObjects(client, page),

    async write(object, body) {
      const headers = objectHeaders(client, object)
      await send(client, { method: "PUT", key: object.key, headers, body })
    },

    renew(object) {
      const headers = { ...objectHeaders(client, object), "x-amz-metadata-directive": "REPLACE" }
      return copyWhole(client, { from: object.key, to: object.key, headers })
    },

    async openUpload(object) {
      rejectRepeatedBucket(client)
      const upload = await openUpload(client, object.key, objectHeaders(client, object))
      if (!listsParts) await ensureListing(upload)
      return upload
    },

    async listParts(upload) {
      const listed = await readParts(client, upload).catch(ignore(isMissing))
      if (!listed) return undefined
      const isGone = listed.length === 0 && !provider.features && !(await isOpen(client, upload))
      return isGone ? undefined : newestParts(listed, upload)
    },

    joinParts: (upload, parts, { writeOnce }) => joinParts(client, upload, parts, writeOnce),
    abortUpload: (upload) => abortUpload(client, upload),
    listUploads: (options) => listUploads(client, options),
  }
}
