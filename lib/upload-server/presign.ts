import type {
  FileDescription,
  MultipartUpload,
  PresignedFile,
  PresignFile,
  SignedPart,
  UploadTarget,
} from "@/lib/upload/contract"
import { mapBounded, oncePer } from "@/lib/upload-server/core/batch"
import { dispositionOf, withCharset } from "@/lib/upload-server/core/content-headers"
import {
  invalid,
  isOutOfRequests,
  SettingError,
  UploadRejection,
} from "@/lib/upload-server/core/errors"
import { hold } from "@/lib/upload-server/core/holds"
import { partSizeFor } from "@/lib/upload-server/core/parts"
import { randomId } from "@/lib/upload-server/core/signing"
import type {
  Guarantees,
  NewObject,
  UploadMethod,
  UploadSigner,
} from "@/lib/upload-server/core/storage"
import { approveFiles, defaultKey, type Stored } from "./approve"
import type { Call, PendingFile, Settings } from "./options"
import {
  issueToken,
  MULTIPART_LIFETIME,
  readToken,
  type Seal,
  sealMetadata,
  uploadOf,
} from "./proof"
import { toStoredFile } from "./stored"

// A transfer that starts just before its URL expires may go on for hours.
const TOKEN_GRACE = 24 * 3600

export async function presign(call: Call, files: PresignFile[]) {
  const { settings, signer, approval } = call
  const { client } = settings.storage
  const uploads = await prepare(call, settings.method)
  warnOfGaps(call, uploads)
  const canDedupe = ({ type }: PendingFile) =>
    Boolean(settings.dedupe) && chooseMethod(settings, uploads, type).checksBytes
  const approved = await approveFiles(call, files, canDedupe)

  const repeats = approved.flatMap(({ stored }) => stored ?? [])
  const unsafe = await renewAll(call, repeats)

  return mapBounded(approved, async (entry): Promise<PresignedFile> => {
    const { description, file } = entry
    const isSentAnew = unsafe.has(entry.key)
    const key = isSentAnew ? defaultKey(settings, file, randomId()) : entry.key
    const stored = entry.stored && !isSentAnew
    const { sha256, filename } = description
    const content = { key, size: file.size, type: file.type, contentId: sha256.toLowerCase() }
    // Stored content gets a token too, since its first upload may never have been confirmed.
    const claims = { ...content, approval, ...(stored && { wasStored: true }) }
    const token = issueToken(signer, claims, settings.expiresIn + TOKEN_GRACE)
    const reply = { sha256, filename, bucket: client.bucket, key, token }
    const upload = { ...content, name: file.name, path: file.path }
    const viewUrlOf = async () =>
      (await toStoredFile(settings, key, { ...upload, isChecked: false })).viewUrl
    if (!stored) {
      const signed = { ...reply, ...(await targetFor(call, uploads, upload)) }
      // An address given now would open whatever an uploader copied to this key.
      if (settings.needsConfirming || uploads.mayCopy) return signed
      return { ...signed, confirm: false, viewUrl: await viewUrlOf() }
    }

    // An address is given out only once the content has passed.
    if (settings.readsContent) return { ...reply, exists: true }
    return { ...reply, exists: true, viewUrl: await viewUrlOf() }
  })
}

/**
 * Makes stored files young again, or a sweep could take one while its form is open. It gives the
 * keys that are not safe from a sweep, whose files are to be sent again under new keys.
 */
async function renewAll(call: Call, repeats: Stored[]) {
  const { storage, key: hasOwnKeys } = call.settings
  const distinct = [...new Map(repeats.map((stored) => [stored.object.key, stored])).values()]
  const objects = distinct.map(({ object }) => object)
  const unsafe = await hold(storage, objects, { reusesKeys: false })
  if (hasOwnKeys && unsafe.size > 0) {
    const sentence = "An old file of this name is being removed. Try again in a moment."
    throw new UploadRejection(sentence, { status: 503 })
  }
  await mapBounded(distinct, async ({ object: { key }, seal }) => {
    if (unsafe.has(key)) return
    await storage.client.renew(describeObject(call, key, seal)).catch((error) => {
      if (isOutOfRequests(error)) throw error
      call.warn(error)
      // The file can be sent again under a new key only if the route chooses the keys.
      if (!hasOwnKeys) unsafe.add(key)
    })
  })
  return unsafe
}

type Upload = Omit<Seal, "isChecked"> & { key: string }

function targetFor(call: Call, uploads: UploadSigner, upload: Upload) {
  const { checksum, overwrite, expiresIn, key: hasOwnKeys } = call.settings
  const { method, checksBytes } = chooseMethod(call.settings, uploads, upload.type)
  const isChecked = checksum && checksBytes
  const object = describeObject(call, upload.key, { ...upload, isChecked })
  // A second write is harmless if the route chose the key and storage checks the hash: it can only
  // store the same bytes again.
  const writeOnce = !overwrite && (Boolean(hasOwnKeys) || !isChecked)
  const sha256 = checksum ? upload.contentId : undefined
  return uploads.signUpload(object, { method, sha256, writeOnce, expiresIn })
}

export async function createUploads(call: Call, files: FileDescription[]) {
  const { client } = call.settings.storage
  if (!call.settings.multipart) throw invalid("action", "The server does not take files in parts.")
  // A wrong setting shows here, before any upload is opened.
  await prepare(call, "PUT")

  return mapBounded(await approveFiles(call, files), async ({ file, key }) => {
    const content = { size: file.size, type: file.type, contentId: randomId() }
    const seal = { ...content, name: file.name, path: file.path, isChecked: false }
    const { uploadId } = await client.openUpload(describeObject(call, key, seal))
    const partSize = partSizeFor(file.size)
    const claims = { key, ...content, multipart: { uploadId, partSize }, approval: call.approval }
    const token = issueToken(call.signer, claims, MULTIPART_LIFETIME)
    return { token, bucket: client.bucket, key, partSize } satisfies MultipartUpload
  })
}

type PartToSign = { number: number; md5: string }

export async function signParts(call: Call, token: string, parts: PartToSign[]) {
  const { expiresIn } = call.settings
  const upload = uploadOf(readToken(call.signer, token))
  const excess = parts.findIndex(({ number }) => number > upload.count)
  if (excess >= 0) throw invalid(`parts.${excess}.number`, "The file is larger than was approved.")

  const { signPart } = await prepare(call, "PUT")
  const once = oncePer<UploadTarget>()
  return mapBounded(parts, async (part): Promise<SignedPart> => {
    const target = await once(part, () => signPart(upload, part, expiresIn))
    return { number: part.number, ...target }
  })
}

export async function listStoredParts(call: Call, token: string) {
  const upload = uploadOf(readToken(call.signer, token))
  const parts = await call.settings.storage.client.listParts(upload)
  if (!parts) throw new UploadRejection("This upload no longer exists.", { status: 404 })
  return parts
}

export function abort({ settings, signer }: Call, token: string) {
  return settings.storage.client.abortUpload(uploadOf(readToken(signer, token)))
}

/** All that an approved file is stored with. */
function describeObject(call: Call, key: string, seal: Seal): NewObject {
  const { acl, cacheControl, overwrite, contentDisposition } = call.settings
  return {
    key,
    name: seal.name,
    size: seal.size,
    type: withCharset(seal.type),
    disposition: dispositionOf(seal.type, contentDisposition),
    metadata: sealMetadata(call, seal),
    cacheControl: cacheControl ?? (overwrite ? "no-cache" : undefined),
    acl,
  }
}

function prepare({ settings, request, warn }: Call, method: UploadMethod) {
  const prefix = settings.key ? undefined : `${settings.name}/`
  return settings.storage.client.prepare({ request, warn, method, prefix })
}

/** Whether an upload's URL, used again, cannot put other bytes in place of those that passed. */
function fixesBytes({ checksum, overwrite }: Settings, can: Guarantees) {
  return (checksum && can.checksBytes) || (!overwrite && can.preventsOverwrite)
}

/** POST is used only where it loses nothing that this upload depends on. */
function chooseMethod(settings: Settings, { guarantees }: UploadSigner, type: string) {
  const { PUT, POST } = guarantees
  const isAttachment = dispositionOf(type, settings.contentDisposition) === "attachment"
  const needs = [
    (can: Guarantees) => settings.dedupe && can.checksBytes,
    (can: Guarantees) => settings.protectsKeys && can.preventsOverwrite,
    (can: Guarantees) => isAttachment && can.keepsDisposition,
    (can: Guarantees) => settings.readsContent && fixesBytes(settings, can),
  ]
  return settings.method === "POST" && POST && needs.every((has) => has(POST) || !has(PUT))
    ? { method: "POST" as const, ...POST }
    : { method: "PUT" as const, ...PUT }
}

/** Tells the developer of each setting that counts on something that this storage does not do. */
function warnOfGaps({ settings, warn }: Call, { guarantees: { PUT } }: UploadSigner) {
  function warnOnce(setting: string, gap: string) {
    if (!settings.warnedOf.has(setting)) warn(new SettingError(setting, gap))
    settings.warnedOf.add(setting)
  }
  if (settings.dedupe && !PUT.checksBytes) {
    warnOnce("dedupe", "has no effect, because this storage does not check a file's hash")
  }
  if (settings.protectsKeys && !PUT.preventsOverwrite) {
    warnOnce(
      "overwrite",
      "is off, but this storage cannot stop two uploads that race for one key. Put something random in each key",
    )
  }
  if (settings.readsContent && !fixesBytes(settings, PUT)) {
    warnOnce(
      (["inspect", "images"] as const).find((check) => settings[check]) ?? "checkContent",
      'cannot stop an uploader from replacing a checked file until its URL expires, because storage neither checks its hash nor refuses a second write. Keep "expiresIn" short, or move each file before you verify it',
    )
  }
}
