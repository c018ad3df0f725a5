import { createHash } from "node:crypto"
import type { UploadTarget } from "@/lib/upload/contract"
import { StorageError } from "@/lib/upload-server/core/errors"
import { countParts, partSizeFor } from "@/lib/upload-server/core/parts"
import { type ObjectStorage, pagesOf, type UploadSigner } from "@/lib/upload-server/core/storage"
import { isThumbnail } from "@/lib/upload-server/core/thumbnails"
import { diskError, type Folders } from "./files"
import { type ListObjects, openObject, type StoredObject as Source } from "./objects"

const EXPIRES_IN = 900

/** Sends each object as a browser would, with the metadata that `verify` reads. */
export async function copyToBucket(folders: Folders, list: ListObjects, bucket: ObjectStorage) {
  // These uploads come from no page, so advice about CORS does not apply.
  const signer = await bucket.client.prepare({ request: new Request("about:blank"), warn() {} })
  const counts = { copied: 0, skipped: 0 }
  for await (const page of pagesOf((cursor) => list({ cursor }))) {
    for (const object of page.objects) {
      const count = isThumbnail(object.key) ? 0 : 1
      if (await isCopied(bucket, object)) {
        counts.skipped += count
        continue
      }
      await copy(folders, object, bucket, signer)
      if (!(await isCopied(bucket, object))) {
        throw diskError("NoSuchKey", `"${object.key}" did not arrive in the bucket.`)
      }
      counts.copied += count
    }
  }
  return counts
}

async function isCopied(bucket: ObjectStorage, { key, size, metadata }: Source) {
  const there = await bucket.head(key)
  if (!there) return false
  const isSealedAlike = Object.keys(metadata).every(
    (name) => there.metadata[name] === metadata[name],
  )
  // The bucket may have made its own thumbnail of a picture that was copied before.
  if ((there.size === size && isSealedAlike) || isThumbnail(key)) return true
  throw diskError("PreconditionFailed", `The bucket has another object under "${key}".`)
}

/** One part at a time is in memory. */
async function copy(folders: Folders, object: Source, bucket: ObjectStorage, signer: UploadSigner) {
  const partSize = partSizeFor(object.size)
  const count = countParts(object.size, partSize)
  if (count === 1) {
    const bytes = await readPart(folders, object, 1, partSize)
    const sha256 = createHash("sha256").update(bytes).digest("hex")
    const terms = { method: "PUT", sha256, writeOnce: true, expiresIn: EXPIRES_IN } as const
    return put(object, await signer.signUpload(object, terms), bytes)
  }

  const { client } = bucket
  const upload = { ...(await client.openUpload(object)), size: object.size, partSize }
  try {
    for (let number = 1; number <= count; number++) {
      const bytes = await readPart(folders, object, number, partSize)
      const md5 = createHash("md5").update(bytes).digest("base64")
      await put(object, await signer.signPart(upload, { number, md5 }, EXPIRES_IN), bytes)
    }
    await client.joinParts(upload, (await client.listParts(upload)) ?? [], { writeOnce: true })
  } catch (error) {
    await client.abortUpload(upload)
    throw error
  }
}

async function readPart(folders: Folders, { key, etag }: Source, number: number, size: number) {
  const file = await openObject(folders, key)
  if (file?.description.etag !== etag) {
    await file?.close()
    throw diskError("PreconditionFailed", `"${key}" changed while it was copied. Run this again.`)
  }
  const part = file.stream({ start: (number - 1) * size, end: number * size - 1 })
  return new Uint8Array(await new Response(part).arrayBuffer())
}

async function put({ key }: Source, { url, headers = {} }: UploadTarget, body: BodyInit) {
  const pairs = Object.entries(headers).map(([name, value]) => [name, String(value)])
  const reply = await fetch(url, { method: "PUT", headers: Object.fromEntries(pairs), body })
  const code = /<Code>(\w+)</.exec(await reply.text())?.[1] ?? ""
  if (reply.ok) return
  const { status } = reply
  throw new StorageError(`The bucket answered ${status} ${code} for "${key}".`, { status, code })
}
