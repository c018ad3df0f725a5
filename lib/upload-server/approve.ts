import type { FileDescription } from "@/lib/upload/contract"
import { extensionOf, formatExcess, formatSize, isAccepted, resolveType } from "@/lib/upload/rules"
import { mapFiles, oncePer } from "@/lib/upload-server/core/batch"
import {
  type FieldErrors,
  InvalidFields,
  invalid,
  SettingError,
  STORAGE_FULL,
  StorageError,
} from "@/lib/upload-server/core/errors"
import { isPortableKey, isScratch } from "@/lib/upload-server/core/keys"
import { randomId } from "@/lib/upload-server/core/signing"
import type { ObjectDetails } from "@/lib/upload-server/core/storage"
import { isThumbnail } from "@/lib/upload-server/core/thumbnails"
import {
  type Call,
  describeAllowed,
  describeCount,
  excessOfTotal,
  type PendingFile,
  type Settings,
} from "./options"
import { isSameContent, readSeal, type Seal } from "./proof"

export const KEY_TAKEN = "Another file is already stored under this name."

/** A file that goes in parts has no hash yet. */
type Description = FileDescription & { sha256?: string }

/** Applies the route's rules and hooks to each file and gives it a key, or refuses with a 422. */
export async function approveFiles<Described extends Description>(
  call: Call,
  descriptions: Described[],
  canDedupe: (file: PendingFile) => boolean = () => false,
) {
  const { settings } = call
  if (descriptions.length > settings.maxFiles) {
    throw invalid("files", `Upload at most ${describeCount(settings.maxFiles)} at a time.`)
  }
  const validateOnce = oncePer<void>()
  const findOnce = oncePer<Stored | undefined>()
  const approved = await mapFiles(descriptions, "filename", async (description) => {
    const file = applyRules(settings, description)
    await validateOnce(file, () => validate(call, file))
    const dedupes = canDedupe(file)
    const key = await chooseKey(call, file, dedupes)
    const stored = await findOnce([key, file], () => findStored(call, key, file, dedupes))
    return { description, file, key, stored }
  })

  const firstByKey = new Map<string, PendingFile>()
  const newBytes = await mapFiles(approved, "filename", async ({ key, file, stored }) => {
    const first = firstByKey.get(key)
    if (!first) firstByKey.set(key, file)
    else if (!first.sha256 || first.sha256 !== file.sha256) {
      throw invalid("filename", "Another of these files has the same name.")
    }
    return first || stored ? 0 : file.size
  })
  const excess = excessOfTotal([...firstByKey.values()], settings.maxTotalSize)
  if (excess) throw invalid("files", excess)
  await checkQuota(call, newBytes)
  await checkRoom(call, newBytes)
  return approved
}

/** A person hears of a full disk before the file is sent, and the developer does too. */
async function checkRoom({ settings, warn }: Call, sizes: number[]) {
  const room = await settings.storage.client.room?.()
  if (room === undefined) return
  refuseBeyond(room, sizes, (left) => {
    warn(
      new StorageError(`Storage is too full for a file, with ${formatSize(left)} free.`, {
        status: 507,
        code: "StorageFull",
      }),
    )
    return STORAGE_FULL
  })
}

/** The file as hooks see it, if the route's types and sizes allow it. */
function applyRules(
  settings: Settings,
  { filename: name, filesize: size, contentType, path, sha256 }: Description,
): PendingFile {
  const declared = resolveType({ name, type: contentType })
  if (!isAccepted({ name, type: declared }, settings.acceptRules)) {
    throw invalid("contentType", `This type of file is not allowed. ${describeAllowed(settings)}`)
  }
  const isInByName = !isAccepted({ name: "", type: declared }, settings.acceptRules)
  const type = isInByName ? typeForName(name, declared) : declared

  const { maxUploadSize, maxObjectSize } = settings.storage.client.limits
  const storageLimit = sha256 ? maxUploadSize : maxObjectSize
  const limits = [
    sizeRuleFor(settings, { name, type }),
    ...(isInByName ? [sizeRuleFor(settings, { name, type: "" })] : []),
    { limit: storageLimit, bytes: storageLimit },
  ]
  const passed = limits.find(({ bytes }) => size > bytes)
  if (passed) {
    const { limit } = passed
    const sentence = `The file is ${formatExcess(size, limit)}; the limit is ${formatSize(limit)}.`
    throw invalid("filesize", sentence)
  }
  return {
    name,
    size,
    type,
    ...(path && { path }),
    ...(sha256 && { sha256: sha256.toLowerCase() }),
  }
}

const asVideo = (type: string) => type.replace(/^audio\//, "video/")

/** The type of a file that was let in by its extension alone, which outranks what is declared. */
function typeForName(name: string, declared: string) {
  const implied = resolveType({ name, type: "" })
  // WebM, MP4 and Ogg hold either sound or film under one extension.
  if (extensionOf(implied)) return asVideo(declared) === asVideo(implied) ? declared : implied
  const posesAsPage = /html|svg|javascript/.test(declared) && !/(html?|svgz|jsx?)$/i.test(name)
  return posesAsPage ? implied : declared
}

function sizeRuleFor({ sizeRules }: Settings, file: { name: string; type: string }) {
  return sizeRules.find(({ accept }) => isAccepted(file, accept)) ?? { limit: 0, bytes: 0 }
}

export async function validate({ settings, context, metadata }: Call, file: PendingFile) {
  const refusal = await settings.validate?.({ file, context, metadata })
  if (typeof refusal === "string" && refusal) throw invalid("filename", refusal)
}

async function chooseKey(call: Call, file: PendingFile, dedupes: boolean) {
  const { settings, context, metadata } = call
  if (settings.key) {
    const key = await settings.key({ file, context, metadata })
    if (typeof key !== "string" || !key) throw new SettingError("key", "must return a string")
    const isReserved = isScratch(key) || isThumbnail(key)
    if (!isPortableKey(key) || isReserved || !settings.storage.client.acceptsKey(key)) {
      throw invalid("filename", "The file cannot be stored under this name.")
    }
    return key
  }
  return defaultKey(settings, file, dedupes ? contentKey(call, file) : randomId())
}

export function defaultKey({ name }: Settings, { type }: PendingFile, id: string) {
  const extension = extensionOf(type)
  return `${name}/${id}${extension ? `.${extension}` : ""}`
}

/** The key holds a signature of the hash. The hash itself would show who has a known file. */
function contentKey({ signer }: Call, { sha256 = "", size, type, path, name }: PendingFile) {
  // Files at different paths are different files, and so are empty ones with different names.
  const place = path ?? (size === 0 ? name : undefined)
  const signature = signer.sign(["key", "v1", sha256, size, type, ...(place ? [place] : [])])
  return signature.slice(0, 32)
}

export interface Stored {
  object: ObjectDetails
  seal: Seal
}

/** This owner's copy of the file under the key. Refuses to replace anything else. */
async function findStored(call: Call, key: string, file: PendingFile, dedupes: boolean) {
  const { storage, overwrite, protectsKeys } = call.settings
  if (!dedupes && !protectsKeys) return undefined
  const object = await storage.head(key).catch((error) => {
    // Sending the content again repairs it.
    if (error instanceof StorageError && error.code === "Damaged" && !protectsKeys) return null
    throw error
  })
  if (!object) return undefined
  const seal = readSeal(call, object)
  const isSame = seal && isSameContent(seal, { ...file, contentId: file.sha256 ?? "" })
  if (isSame && (seal.isChecked || !dedupes)) return { object, seal }
  if (!overwrite) throw invalid("filename", KEY_TAKEN)
  return undefined
}

export async function checkQuota({ settings, context }: Call, sizes: number[]) {
  if (!settings.quota) return
  const quota: unknown = await settings.quota({ context })
  if (typeof quota !== "number" || Number.isNaN(quota)) {
    const given = typeof quota === "number" || quota === null ? quota : typeof quota
    throw new SettingError("quota", `must return a number of bytes, not ${given}`)
  }
  refuseBeyond(
    quota,
    sizes,
    (left) => `There is not enough space for this file. You have ${formatSize(left)} left.`,
  )
}

/** Counts the files against the quota in order, and refuses each one that no longer fits. */
function refuseBeyond(bytes: number, sizes: number[], explain: (left: number) => string) {
  let left = Math.max(0, bytes)
  const errors: FieldErrors = {}
  for (const [index, size] of sizes.entries()) {
    if (size <= left) left -= size
    else errors[`files.${index}.filesize`] = [explain(left)]
  }
  if (Object.keys(errors).length > 0) throw new InvalidFields(errors)
}
