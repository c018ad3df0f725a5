import { mapBounded, pause } from "@/lib/upload-server/core/batch"
import { StorageError } from "@/lib/upload-server/core/errors"
import { isPortableKey, keyToPath, SCRATCH_PREFIX } from "@/lib/upload-server/core/keys"
import { countParts, partSizeFor, sizeOfPart } from "@/lib/upload-server/core/parts"
import { hashText, randomId } from "@/lib/upload-server/core/signing"
import type { S3Client, S3Request } from "./client"
import { abortUpload, completeUpload, openUpload } from "./multipart"
import { discard, headObject, listObjects, readHeaders, versionOf } from "./objects"
import { isMissing, isUnsupported, SLOW_WRITE_TIMEOUT, send, sendForXml } from "./send"

const LOCK_ATTEMPTS = 8

// S3 copies up to 5 GB in one request, and R2 a little less.
const MAX_SINGLE_COPY = 4 * 1024 ** 3
const COPY_PART_SIZE = 512 * 1024 ** 2
const KEPT_HEADERS = /^(x-amz-meta-.+|cache-control|content-(type|disposition|encoding|language))$/

/** The first half of a move. It gives what the source is. */
export async function copyObject(
  client: S3Client,
  from: string,
  to: string,
  { overwrite = false, acl }: { overwrite?: boolean; acl?: string } = {},
) {
  const source = await headObject(client, from)
  if (!source) {
    throw new StorageError(`There is no "${from}" to move.`, { status: 404, code: "NoSuchKey" })
  }
  if (from === to) return source
  const headers: Record<string, string> = acl ? { "x-amz-acl": acl } : {}
  const { size } = source
  const whole = () => copyWhole(client, { from, to, headers })
  const inParts = () =>
    copyInParts(client, { from, to, size, headers }, partSizeFor(size, COPY_PART_SIZE)).catch(
      (error) => (isUnsupported(error) ? whole() : Promise.reject(error)),
    )
  const copy = size <= MAX_SINGLE_COPY || client.provider.copiesWhole ? whole : inParts
  const taken = (message: string) =>
    new StorageError(`"${to}" ${message}`, { status: 412, code: "PreconditionFailed" })

  async function copyIfFree() {
    if (await headObject(client, to)) throw taken("exists. Pass { overwrite: true } to replace it.")
    await copy()
  }

  if (overwrite) await copy()
  for (
    let count = 1;
    !overwrite && !(await tryAlone(client, to, source.type, copyIfFree));
    count++
  ) {
    if (count === LOCK_ATTEMPTS) throw taken("is the target of another move.")
    await pause(Math.random() * 25 * 2 ** count)
  }
  return source
}

/**
 * Few stores can copy on condition that the target is free. So each mover writes a lock, and goes
 * on only if a listing then shows no other. Of two that cross, at least one sees both.
 */
async function tryAlone(client: S3Client, key: string, type: string, act: () => Promise<void>) {
  const prefix = lockPrefix(key)
  const lock = prefix + randomId()
  // A bucket that takes only some types takes that of the file.
  const headers = { "content-type": type || "text/plain" }
  const written = await send(client, { method: "PUT", key: lock, headers, body: "moving" })
  try {
    const { objects } = await listObjects(client, { prefix })
    const now = objects.find((other) => other.key === lock)?.lastModified.getTime() ?? Date.now()
    for (const { key: other, lastModified } of objects) {
      if (other === lock) continue
      const isAbandoned = now - lastModified.getTime() > SLOW_WRITE_TIMEOUT
      if (!isAbandoned) return false
      await discard(client, other)
    }
    await act()
    return true
  } finally {
    // A lock that is left behind expires, and must not hide how the move ended.
    await discard(client, lock, versionOf(written.headers)).catch(() => {})
  }
}

/**
 * The lock is in the key's folder if its name fits there, since credentials may be limited to that
 * folder.
 */
function lockPrefix(key: string) {
  const name = `${SCRATCH_PREFIX}lock-${hashText(key).slice(0, 16)}-`
  const beside = key.slice(0, key.lastIndexOf("/") + 1) + name
  return isPortableKey(beside + randomId()) ? beside : name
}

interface Copy {
  from: string
  to: string
  size: number
  headers: Record<string, string>
}

type CopiedPart = { ETag: string }

export async function copyWhole(client: S3Client, copy: Omit<Copy, "size">) {
  const request = { method: "PUT", key: copy.to, headers: copy.headers } as const
  await sendCopy(client, "CopyObjectResult", request, copy.from)
}

/** Some releases of Supabase take the source as it is written, and so miss one that is escaped. */
async function sendCopy<Result>(client: S3Client, root: string, request: S3Request, from: string) {
  const sendWith = (source: Record<string, string>) => {
    const headers = { ...request.headers, ...source }
    return sendForXml<Result>(client, root, { ...request, headers }, SLOW_WRITE_TIMEOUT)
  }
  try {
    return await sendWith(sourceHeader(client, from))
  } catch (error) {
    const isNotFound = isMissing(error) || (error as StorageError).code === "InvalidKey"
    const isEscaped = keyToPath(from) !== from && /^[ -$&-~]*[!-$&-~]$/.test(from)
    // The source must still exist. If it were gone, a store that does unescape could read the
    // unescaped text as another key, and copy that.
    if (!(isNotFound && isEscaped && (await headObject(client, from)))) throw error
    return sendWith({ "x-amz-copy-source": `/${client.bucket}/${from}` })
  }
}

export async function copyInParts(client: S3Client, copy: Copy, partSize: number) {
  const { from, to, size } = copy
  // Unlike a single copy, this one starts without the source's metadata.
  const source = await readHeaders(client, from)
  const headers = { ...copy.headers }
  source.forEach((value, name) => {
    if (value && KEPT_HEADERS.test(name)) headers[name] = value
  })

  const upload = await openUpload(client, to, headers)
  const numbers = Array.from({ length: countParts(size, partSize) }, (_, index) => index + 1)
  try {
    const parts = await mapBounded(numbers, async (number) => {
      const first = (number - 1) * partSize
      const range = `bytes=${first}-${first + sizeOfPart(number, size, partSize) - 1}`
      const request: S3Request = {
        method: "PUT",
        key: to,
        query: { partNumber: number, uploadId: upload.uploadId },
        headers: { "x-amz-copy-source-range": range },
      }
      const part = await sendCopy<CopiedPart>(client, "CopyPartResult", request, from)
      return { number, etag: part.ETag }
    })
    await completeUpload(client, upload, parts)
  } catch (error) {
    await abortUpload(client, upload)
    throw error
  }
}

export function sourceHeader(client: S3Client, key: string) {
  return { "x-amz-copy-source": `/${client.bucket}/${keyToPath(key)}` }
}
