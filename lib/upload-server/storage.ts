import { mapBounded } from "./batch"
import { contentDisposition } from "./disposition"
import { StorageError } from "./errors"
import { keyToPath } from "./object-key"
import {
  BUCKET_ITSELF,
  checkExpiry,
  createS3Client,
  MAX_EXPIRY,
  type S3Client,
  type StorageOptions,
} from "./s3-client"
import { copyObject } from "./s3-copy"
import { ignoreMissing, send, sendForXml } from "./s3-send"

const METADATA_PREFIX = "x-amz-meta-"

export interface ListedObject {
  key: string
  size: number
  etag: string
  lastModified: Date
}

export interface ObjectDetails extends ListedObject {
  type: string
  /** The `x-amz-meta-` headers, without that prefix. */
  metadata: Record<string, string>
}

/** A bucket, with full access. Check that a key is the user's with the route's `verify` first. */
export interface ObjectStorage {
  /** `null` when there is no such object. */
  head(key: string): Promise<ObjectDetails | null>
  /**
   * A URL for reading that lasts at least `expiresIn` seconds (an hour) and at most twice that.
   * It stays the same for that long, so browsers can cache it. `download` names the saved file.
   */
  signedUrl(
    key: string,
    options?: { expiresIn?: number; download?: string | boolean },
  ): Promise<string>
  /** The object's unsigned address, which works only if it is public. */
  publicUrl(key: string): string
  /** One page, in order of key. Pass the `cursor` back for the next, until there is none. */
  list(options?: {
    prefix?: string
    limit?: number
    cursor?: string
  }): Promise<{ objects: ListedObject[]; cursor?: string }>
  /** Keeps the metadata but not the ACL. Throws if `to` exists, unless `overwrite` is set. */
  move(from: string, to: string, options?: { overwrite?: boolean; acl?: string }): Promise<void>
  /** A key that does not exist is not an error. */
  delete(keys: string | readonly string[]): Promise<void>
  /** @internal For the upload route. */
  readonly client: S3Client
}

interface ObjectsPage {
  NextContinuationToken?: string
  Contents?: { Key: string; Size: string; ETag: string; LastModified: string }[]
}

export function createStorage(options: StorageOptions): ObjectStorage {
  const client = createS3Client(options)

  const storage: ObjectStorage = {
    client,

    async head(key) {
      const reply = await send(client, { method: "HEAD", key }).catch(ignoreMissing)
      if (!reply) return null
      const { headers } = reply
      const metadata: Record<string, string> = {}
      headers.forEach((value, name) => {
        if (name.startsWith(METADATA_PREFIX)) metadata[name.slice(METADATA_PREFIX.length)] = value
      })
      return {
        key,
        size: Number(headers.get("content-length")),
        type: headers.get("content-type") ?? "",
        etag: headers.get("etag") ?? "",
        lastModified: new Date(headers.get("last-modified") ?? 0),
        metadata,
      }
    },

    async signedUrl(key, { expiresIn = 3600, download } = {}) {
      const windowSeconds = Math.min(checkExpiry(expiresIn), MAX_EXPIRY - expiresIn)
      const now = Date.now()
      const windowStart = now - (now % (windowSeconds * 1000 || 1))
      const disposition =
        typeof download === "string" ? contentDisposition("attachment", download) : "attachment"
      const query = { "response-content-disposition": download ? disposition : undefined }
      return client.presign({ method: "GET", key, query }, expiresIn + windowSeconds, windowStart)
    },

    publicUrl: (key) => `${client.publicUrl}/${keyToPath(key)}`,

    async list({ prefix, limit, cursor } = {}) {
      const page = await sendForXml<ObjectsPage>(client, "ListBucketResult", {
        method: "GET",
        key: BUCKET_ITSELF,
        query: { "list-type": 2, prefix, "max-keys": limit, "continuation-token": cursor },
      })
      const objects = (page.Contents ?? []).map(({ Key, Size, ETag, LastModified }) => ({
        key: Key,
        size: Number(Size),
        etag: ETag,
        lastModified: new Date(LastModified),
      }))
      return { objects, cursor: page.NextContinuationToken || undefined }
    },

    async move(from, to, { overwrite = false, acl } = {}) {
      const [source, target] = await Promise.all([storage.head(from), storage.head(to)])
      if (!source) {
        throw new StorageError(`There is no "${from}" to move.`, { status: 404, code: "NoSuchKey" })
      }
      if (from === to) return
      if (target && !overwrite) {
        throw new StorageError(`"${to}" exists. Pass { overwrite: true } to replace it.`, {
          status: 412,
          code: "PreconditionFailed",
        })
      }
      const headers: Record<string, string> = acl ? { "x-amz-acl": acl } : {}
      await copyObject(client, { from, to, size: source.size, headers })
      await storage.delete(from)
    },

    async delete(keys) {
      await mapBounded([keys].flat(), (key) =>
        send(client, { method: "DELETE", key }).catch(ignoreMissing),
      )
    },
  }
  return storage
}
