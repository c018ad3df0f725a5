import type { StoredPart } from "@/lib/upload/contract"
import type { S3Client } from "./s3-client"
import { ignoreMissing, send, sendForXml } from "./s3-send"
import { buildXml } from "./xml"

const MIB = 1024 ** 2
const MAX_PARTS = 10_000

export interface OpenUpload {
  key: string
  uploadId: string
}

interface PartsPage {
  IsTruncated?: string
  Part?: { PartNumber: string; Size: string; ETag: string }[]
}

/** Whole MiB, and equal for all parts but the last, as R2 requires. */
export function partSizeFor(size: number, smallest = 8 * MIB) {
  return Math.max(smallest, Math.ceil(size / MAX_PARTS / MIB) * MIB)
}

export function countParts(size: number, partSize: number) {
  return Math.max(1, Math.ceil(size / partSize))
}

export function sizeOfPart(number: number, size: number, partSize: number) {
  return Math.min(partSize, size - (number - 1) * partSize)
}

export async function openUpload(client: S3Client, key: string, headers: Record<string, string>) {
  const { UploadId } = await sendForXml<{ UploadId: string }>(
    client,
    "InitiateMultipartUploadResult",
    { method: "POST", key, query: { uploads: "" }, headers },
  )
  return { key, uploadId: UploadId }
}

/** In order of number; `undefined` once the upload is completed or aborted. */
export async function listParts(client: S3Client, { key, uploadId }: OpenUpload) {
  const parts: StoredPart[] = []
  for (;;) {
    const query = { uploadId, "part-number-marker": parts.at(-1)?.number }
    const page = await sendForXml<PartsPage>(client, "ListPartsResult", {
      method: "GET",
      key,
      query,
    }).catch(ignoreMissing)
    if (page === undefined) return undefined
    for (const { PartNumber, Size, ETag } of page.Part ?? []) {
      parts.push({ number: Number(PartNumber), size: Number(Size), etag: ETag })
    }
    if (page.IsTruncated !== "true" || !page.Part) return parts
  }
}

export async function joinParts(
  client: S3Client,
  { key, uploadId }: OpenUpload,
  parts: Omit<StoredPart, "size">[],
  headers?: Record<string, string>,
) {
  const Part = parts.map(({ number, etag }) => ({ PartNumber: number, ETag: etag }))
  await sendForXml(client, "CompleteMultipartUploadResult", {
    method: "POST",
    key,
    query: { uploadId },
    headers: { ...headers, "content-type": "application/xml" },
    body: buildXml({ CompleteMultipartUpload: { Part } }),
  })
}

export async function abortUpload(client: S3Client, { key, uploadId }: OpenUpload) {
  await send(client, { method: "DELETE", key, query: { uploadId } }).catch(ignoreMissing)
}
