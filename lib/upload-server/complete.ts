import type { ConfirmedFile } from "@/lib/upload/contract"
import { mapFiles, oncePer, onceShown } from "@/lib/upload-server/core/batch"
import { BeginAnew, InvalidFields, invalid } from "@/lib/upload-server/core/errors"
import { hold } from "@/lib/upload-server/core/holds"
import { sizeOfPart } from "@/lib/upload-server/core/parts"
import type { ObjectDetails } from "@/lib/upload-server/core/storage"
import { checkQuota, KEY_TAKEN, validate } from "./approve"
import type { Call } from "./options"
import { type Claims, isSameContent, readSeal, readToken, type Seal, uploadOf } from "./proof"
import { checkObject, describeSealed, isDamaged, toStoredFile, type Verdict } from "./stored"

type Submitted = { token: string; sha256: string }

interface Examined {
  claims: Claims
  object: ObjectDetails
  seal: Seal
  /** The request has the metadata that the file was approved with. */
  isApproved: boolean
  verdict: Verdict
}

export async function complete(call: Call, submitted: Submitted[]) {
  const { settings, context, metadata } = call
  // All are checked before any hook runs: after a 422 the client asks again for the good ones.
  const examined = await examineAll(call, submitted)
  if (settings.reusesKeys) await holdAll(call, examined)
  // The quota was checked at signing. With other metadata, the file may count against another one.
  const sizes = examined.map(({ isApproved, seal }) => (isApproved ? 0 : seal.size))
  if (sizes.some(Boolean)) await checkQuota(call, sizes)

  const once = oncePer<Omit<ConfirmedFile, "sha256">>()
  const outcomes = await mapFiles(examined, "token", async ({ sha256, claims, seal, verdict }) => {
    if (verdict.retryAfter !== undefined) return { sha256, retryAfter: verdict.retryAfter }
    const confirmed = await once(claims.key, async () => {
      const file = await toStoredFile(settings, claims.key, seal, verdict.picture)
      const data = await settings.onUploadComplete?.({ file, context, metadata })
      return { key: file.key, viewUrl: file.viewUrl, data }
    })
    return { sha256, ...confirmed }
  })
  const files: ConfirmedFile[] = outcomes.filter((outcome) => "key" in outcome)
  const pending = outcomes.filter((outcome) => !("key" in outcome))
  return pending.length > 0 ? { files, pending } : { files }
}

/** Keeps a sweep off the files, since an app may save them in `onUploadComplete` with no `verify`. */
async function holdAll({ settings }: Call, examined: Examined[]) {
  const objects = new Map(examined.map(({ object }) => [object.key, object]))
  const lost = await hold(settings.storage, [...objects.values()])
  await mapFiles(examined, "token", async ({ claims }) => {
    if (lost.has(claims.key)) throw notArrived(claims)
  })
}

function notArrived({ multipart }: Claims) {
  const errors = { token: ["The file did not arrive in storage. Upload it again."] }
  return multipart ? new BeginAnew(errors) : new InvalidFields(errors)
}

/**
 * Deletes the files that a check refused. If another check failed to run, nothing is deleted: the
 * client will ask again, and should then hear why its file was refused, not that it is missing.
 */
async function examineAll(call: Call, files: Submitted[]) {
  const once = oncePer<Examined>()
  const refused = new Set<string>()
  const discard = () => call.settings.storage.delete([...refused]).catch(call.warn)
  try {
    return await mapFiles(files, "token", async ({ token, sha256 }) => {
      const claims = readToken(call.signer, token)
      if (!claims.multipart && sha256.toLowerCase() !== claims.contentId) {
        throw invalid("token", "This is not the file that was approved. Upload it again.")
      }
      const examined = await once(claims, () => examine(call, claims))
      const { refusal } = examined.verdict
      if (!refusal) return { sha256, ...examined }
      if (!mayBeInUse(call, claims)) refused.add(claims.key)
      throw invalid("token", refusal)
    })
  } catch (error) {
    if (error instanceof InvalidFields && refused.size > 0) await discard()
    throw error
  }
}

async function examine(call: Call, claims: Claims): Promise<Examined> {
  const { object, seal } = await findUpload(call, claims)
  const isApproved = claims.approval === call.approval
  if (!isApproved) await validate(call, describeSealed(seal))
  return { claims, object, seal, isApproved, verdict: await checkObject(call, object, seal) }
}

async function findUpload(call: Call, claims: Claims) {
  const { storage, overwrite, protectsKeys } = call.settings
  let found = await lookUp(call, claims)
  const isSettled = () => Boolean(found.seal || (found.object && !overwrite))
  async function lookAgain() {
    found = await lookUp(call, claims)
    return isSettled()
  }
  if (!isSettled() && claims.multipart) await assemble(call, claims)
  if (!isSettled()) await (storage.client.showsLate ? onceShown(lookAgain) : lookAgain())

  const { object, seal } = found
  if (object && seal) return { object, seal }
  throw object && protectsKeys ? invalid("token", KEY_TAKEN) : notArrived(claims)
}

/** What is under the token's key. It has a `seal` only if it is the upload that was approved. */
async function lookUp(call: Call, claims: Claims) {
  // Asking again cannot mend a damaged file, so it counts as one that did not arrive.
  const object = await call.settings.storage.head(claims.key).catch((error) => {
    if (!isDamaged(error)) throw error
    call.warn(error)
    return null
  })
  const seal = object && readSeal(call, object)
  return { object, seal: seal && isSameContent(seal, claims) ? seal : undefined }
}

/** Joins the parts, unless the upload is gone: another request may just have completed it. */
async function assemble({ settings }: Call, claims: Claims) {
  const { client } = settings.storage
  const upload = uploadOf(claims)
  const parts = await client.listParts(upload)
  if (!parts) return
  const isWhole =
    parts.length === upload.count &&
    parts.every(
      ({ number, size }, index) =>
        number === index + 1 && size === sizeOfPart(number, upload.size, upload.partSize),
    )
  if (!isWhole) throw invalid("token", "Part of the file did not arrive. Try again.")

  await client.joinParts(upload, parts, { writeOnce: settings.protectsKeys })
}

/** Whether a record could have held this key before this upload. */
function mayBeInUse({ settings }: Call, { wasStored, multipart }: Claims) {
  const isShared = settings.dedupe && !multipart
  return Boolean(wasStored || isShared || (settings.key && settings.overwrite))
}
