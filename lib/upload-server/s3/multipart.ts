import { XMLBuilder } from "fast-xml-parser"
import type { StoredPart } from "@/lib/upload/contract"
import { mapBounded, onceShown } from "@/lib/upload-server/core/batch"
import { StorageError } from "@/lib/upload-server/core/errors"
import { sizeOfPart } from "@/lib/upload-server/core/parts"
import type {
  OpenUpload,
  PageOptions,
  UnfinishedUpload,
  UploadInParts,
} from "@/lib/upload-server/core/storage"
import { BUCKET_ITSELF, type S3Client } from "./client"
import { deleteObject, headObject } from "./objects"
import { ignore, isDenied, isMissing, isUnsupported, SLOW_WRITE_TIMEOUT, sendForXml } from "./send"

type NamedPart = Omit<StoredPart, "size">

export async function openUpload(client: S3Client, key: string, headers: Record<string, string>) {
  const { UploadId } = await sendForXml<{ UploadId: string }>(
    client,
    "InitiateMultipartUploadResult",
    { method: "POST", key, query: { uploads: "" }, headers },
  )
  return { key, uploadId: UploadId }
}

export async function abortUpload(client: S3Client, { key, uploadId }: OpenUpload) {
  await deleteObject(client, key, { uploadId })
}

export async function completeUpload(
  client: S3Client,
  { key, uploadId }: OpenUpload,
  parts: NamedPart[],
  conditions?: Record<string, string>,
) {
  const Part = parts.map(({ number, etag }) => ({ PartNumber: number, ETag: etag }))
  const headers = { ...conditions, "content-type": "application/xml" }
  const body = new XMLBuilder().build({ CompleteMultipartUpload: { Part } })
  const request = { method: "POST", key, query: { uploadId }, headers, body } as const
  await sendForXml(client, "CompleteMultipartUploadResult", request, SLOW_WRITE_TIMEOUT)
}

export async function joinParts(
  client: S3Client,
  upload: OpenUpload,
  parts: NamedPart[],
  writeOnce: boolean,
): Promise<void> {
  const isConditional = writeOnce && client.conditionalWrites !== false
  try {
    await completeUpload(client, upload, parts, isConditional ? { "if-none-match": "*" } : {})
  } catch (error) {
    if (!(error instanceof StorageError)) throw error
    if (isConditional && isUnsupported(error)) return joinParts(client, upload, parts, false)
    // If the upload is missing now, an earlier request whose reply was lost may still be joining
    // it.
    if (isMissing(error) && (await onceShown(() => headObject(client, upload.key)))) return
    // After this conflict, AWS will never complete the upload, so it must be started again.
    if (error.code === "ConditionalRequestConflict") return abortUpload(client, upload)
    if (error.status !== 412 && error.code !== "PreconditionFailed") throw error
  }
}

interface ListedPart {
  PartNumber: string
  ETag: string
  Size?: string
  LastModified?: string
}

const timeOf = (part: ListedPart) => Date.parse(part.LastModified ?? "") || 0

/** Every entry. Some stores list a part once for each time that it was sent. */
export async function readParts(client: S3Client, { key, uploadId }: OpenUpload) {
  const parts: ListedPart[] = []
  for (let marker = 0; ; ) {
    const page = await sendForXml<{ IsTruncated?: string; Part?: ListedPart[] }>(
      client,
      "ListPartsResult",
      { method: "GET", key, query: { uploadId, "part-number-marker": marker || undefined } },
    )
    parts.push(...(page.Part ?? []))
    const last = page.Part?.at(-1)
    if (page.IsTruncated !== "true" || !last) return parts
    // The last number is read again, since the page may have ended between its copies.
    marker = Math.max(marker + 1, Number(last.PartNumber) - 1)
  }
}

/** The newest copy of each part. Where that cannot be told it is left out, to be sent again. */
export function newestParts(listed: ListedPart[], { size, partSize }: UploadInParts) {
  const copiesByNumber = new Map<number, ListedPart[]>()
  for (const part of listed) {
    const number = Number(part.PartNumber)
    copiesByNumber.set(number, [...(copiesByNumber.get(number) ?? []), part])
  }
  const parts: StoredPart[] = []
  for (const [number, copies] of copiesByNumber) {
    const newest = copies.reduce((best, copy) => (timeOf(copy) > timeOf(best) ? copy : best))
    if (copies.some((copy) => timeOf(copy) === timeOf(newest) && copy.ETag !== newest.ETag))
      continue
    // Supabase may list no size. It was signed, so it can be no other.
    const partLength = Number(newest.Size ?? sizeOfPart(number, size, partSize))
    parts.push({ number, size: partLength, etag: newest.ETag })
  }
  return parts.sort((a, b) => a.number - b.number)
}

interface UploadsPage {
  IsTruncated?: string
  NextKeyMarker?: string
  NextUploadIdMarker?: string
  Upload?: { Key: string; UploadId: string; Initiated?: string }[]
}

interface Position {
  prefix?: string
  "key-marker"?: string
  "upload-id-marker"?: string
}

type Uploads = { entries: NonNullable<UploadsPage["Upload"]>; next?: Position }

export async function listUploads(client: S3Client, options: PageOptions = {}) {
  const { prefix = "", limit, cursor } = options
  const position: Position = cursor ? JSON.parse(cursor) : { prefix: prefix || undefined }
  let page = await readUploads(client, position, limit).catch(ignore(isUnsupported))
  // MinIO takes a prefix for a whole key, and so finds nothing in a folder.
  if (prefix && !cursor && page?.entries.length === 0 && !page.next) {
    page = await readUploads(client, {}, limit).catch(ignore(isDenied))
  }
  const entries = page?.entries.filter(({ Key }) => Key.startsWith(prefix)) ?? []
  const uploads = await mapBounded(entries, async (entry): Promise<UnfinishedUpload> => {
    const upload = { key: entry.Key, uploadId: entry.UploadId }
    const startedAt = entry.Initiated
      ? new Date(entry.Initiated)
      : await firstPartAt(client, upload)
    return { ...upload, startedAt }
  })
  return { uploads, cursor: page?.next && JSON.stringify(page.next) }
}

export async function readUploads(client: S3Client, position: Position, limit?: number) {
  const page = await sendForXml<UploadsPage>(client, "ListMultipartUploadsResult", {
    method: "GET",
    key: BUCKET_ITSELF,
    query: { ...position, uploads: "", "max-uploads": limit },
  })
  const entries = page.Upload ?? []
  const last = entries.at(-1)
  const [key, uploadId] =
    page.NextKeyMarker || page.NextUploadIdMarker
      ? [page.NextKeyMarker || undefined, page.NextUploadIdMarker || undefined]
      : [last?.Key, last?.UploadId]
  const next: Position = {
    prefix: position.prefix,
    "key-marker": key,
    "upload-id-marker": uploadId,
  }
  const hasMoved = (["key-marker", "upload-id-marker"] as const).some(
    (marker) => next[marker] && next[marker] !== position[marker],
  )
  return { entries, next: page.IsTruncated === "true" && hasMoved ? next : undefined }
}

/** Whether an upload with no parts is open, since SeaweedFS lists a gone one's parts as none. */
export async function isOpen(client: S3Client, { key, uploadId }: OpenUpload) {
  let position: Position | undefined = { prefix: key }
  while (position) {
    const page: Uploads | undefined = await readUploads(client, position).catch(
      ignore(isDenied, isUnsupported),
    )
    if (!page || page.entries.some(({ UploadId }) => UploadId === uploadId)) return true
    position = page.next
  }
  return false
}

/** For a store that gives no date: the upload began no later than its first part arrived. */
async function firstPartAt(client: S3Client, upload: OpenUpload) {
  const parts = (await readParts(client, upload).catch(ignore(isMissing))) ?? []
  const times = parts.map(timeOf).filter(Boolean)
  return times.length > 0 ? new Date(Math.min(...times)) : undefined
}
