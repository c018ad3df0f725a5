import { StorageError } from "@/lib/upload-server/core/errors"
import type {
  ByteRange,
  ListedObject,
  ObjectDetails,
  PageOptions,
} from "@/lib/upload-server/core/storage"
import { BUCKET_ITSELF, type S3Client, type S3Request } from "./client"
import { exchange, ignore, isDenied, isMissing, readReply, send, sendForXml, signed } from "./send"

const METADATA_PREFIX = "x-amz-meta-"

const isPastEnd = (error: unknown) => error instanceof StorageError && error.status === 416

// A key that this store could never hold is as good as missing.
const isImpossibleKey = (error: unknown) =>
  error instanceof StorageError && /KeyTooLong|InvalidObjectName|InvalidKey/.test(error.code)

export async function headObject(client: S3Client, key: string): Promise<ObjectDetails | null> {
  const headers = await readHeaders(client, key).catch(ignore(isMissing, isImpossibleKey))
  if (!headers) return null
  const metadata: Record<string, string> = {}
  headers.forEach((value, name) => {
    if (name.startsWith(METADATA_PREFIX)) metadata[name.slice(METADATA_PREFIX.length)] = value
  })
  return {
    key,
    size: Number(headers.get("content-range")?.split("/")[1] ?? headers.get("content-length")),
    type: headers.get("content-type") ?? "",
    etag: headers.get("etag") ?? "",
    lastModified: new Date(headers.get("last-modified") ?? 0),
    metadata,
  }
}

/**
 * Asks for two bytes instead of sending HEAD. The answer to a HEAD has no body to say what is
 * missing, Node opens a new connection for each, and Cloudflare makes a GET of it, which breaks
 * the signature.
 */
export async function readHeaders(client: S3Client, key: string) {
  try {
    // An empty object has no first byte.
    const reply =
      (await get(client, key, "bytes=0-1").catch(ignore(isPastEnd))) ?? (await get(client, key))
    // A connection is used again only once its body is read. The start of a gzip file cannot be.
    const isShort = Number(reply.headers.get("content-length") ?? 3) <= 2
    await (isShort ? reply.arrayBuffer() : reply.body?.cancel())?.catch(() => {})
    return reply.headers
  } catch (error) {
    const isArchived = error instanceof StorageError && error.code === "InvalidObjectState"
    if (!isArchived) throw error
    return (await send(client, { method: "HEAD", key })).headers
  }
}

export async function readObject(client: S3Client, key: string, range?: ByteRange) {
  try {
    const { status, body } = await get(client, key, range && rangeHeader(range))
    if (!body) return new Blob().stream()
    // A proxy may ignore the range, and send everything.
    return range && status !== 206 ? body.pipeThrough(slice(range)) : body
  } catch (error) {
    if (isPastEnd(error)) return new Blob().stream()
    if (isMissing(error) || isImpossibleKey(error)) return null
    throw error
  }
}

/** The reply to a GET, with its body not yet read. */
function get(client: S3Client, key: string, range?: string) {
  const request: S3Request = { method: "GET", key }
  return exchange(client, request, {
    prepare: () => signed(client, request, range),
    async receive(reply) {
      if (!reply.ok) await readReply(client, request, reply)
      return reply
    },
  })
}

function slice({ start, end = Number.POSITIVE_INFINITY }: ByteRange) {
  let position = 0
  return new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      controller.enqueue(chunk.subarray(Math.max(0, start - position), end + 1 - position))
      position += chunk.length
      if (position > end) controller.terminate()
    },
  })
}

function rangeHeader({ start, end }: ByteRange) {
  const isValid = [start, end ?? start].every(Number.isSafeInteger) && start >= 0
  if (isValid && (end ?? start) >= start) return `bytes=${start}-${end ?? ""}`
  throw new RangeError('A range must be whole numbers from 0, with "end" not before "start".')
}

// Marks a cursor that is the last key, from a store that cut a page short and gave no token.
const AFTER = "after:"

interface ObjectsPage {
  IsTruncated?: string
  EncodingType?: string
  NextContinuationToken?: string
  Contents?: { Key: string; Size: string; ETag: string; LastModified: string }[]
}

export async function listObjects(client: S3Client, { prefix, limit, cursor }: PageOptions = {}) {
  const position = cursor?.startsWith(AFTER)
    ? { "start-after": cursor.slice(AFTER.length) }
    : { "continuation-token": cursor || undefined }
  const page = await sendForXml<ObjectsPage>(client, "ListBucketResult", {
    method: "GET",
    key: BUCKET_ITSELF,
    // XML cannot carry every character that a key can.
    query: { "list-type": 2, "encoding-type": "url", prefix, "max-keys": limit, ...position },
  })
  const decode = (key: string) =>
    page.EncodingType === "url" ? decodeURIComponent(key.replaceAll("+", " ")) : key
  const objects: ListedObject[] = (page.Contents ?? []).map((object) => ({
    key: decode(object.Key),
    size: Number(object.Size),
    etag: object.ETag,
    lastModified: new Date(object.LastModified),
  }))
  const last = objects.at(-1)
  const afterLast = page.IsTruncated === "true" && last ? AFTER + last.key : undefined
  const next = page.IsTruncated === "false" ? undefined : page.NextContinuationToken || afterLast
  return { objects, cursor: next }
}

export function versionOf(headers: Headers) {
  return headers.get("x-amz-version-id") ?? undefined
}

export function deleteObject(client: S3Client, key: string, query?: S3Request["query"]) {
  return send(client, { method: "DELETE", key, query }).catch(ignore(isMissing))
}

/** Deletes an object by its version where it can, so that a versioned bucket keeps no trace. */
export async function discard(client: S3Client, key: string, versionId?: string) {
  const remove = (query = {}) => deleteObject(client, key, query)
  if (versionId) {
    await remove({ versionId }).catch(() => remove())
    return
  }
  const reply = await remove()
  const marker = reply?.headers.has("x-amz-delete-marker") && versionOf(reply.headers)
  if (!marker || !(await remove({ versionId: marker }).catch(() => false))) return
  // With the delete marker gone, the object shows again. Its version's id can now be read, which
  // Ceph does not give in its reply to a copy or a form.
  const uncovered = await readHeaders(client, key).catch(ignore(isMissing, isDenied))
  if (uncovered) await remove({ versionId: versionOf(uncovered) })
}
