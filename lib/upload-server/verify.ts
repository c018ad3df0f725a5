import type { StoredFile } from "@/lib/upload/contract"
import { describeCount } from "./approve"
import { mapBounded } from "./batch"
import { UploadRejection } from "./errors"
import { isPortableKey } from "./object-key"
import type { Owned } from "./options"
import { readSeal, type Seal } from "./seal"
import type { Settings } from "./settings"

export async function toStoredFile<C extends Owned, M>(
  { storage, acl, viewUrl }: Settings<C, M>,
  key: string,
  { name, size, type, contentId, isChecked }: Seal,
): Promise<StoredFile> {
  const file = { key, name, size, type, ...(isChecked && { sha256: contentId }) }
  if (viewUrl) return { ...file, viewUrl: await viewUrl({ file }) }
  const isPublic = acl === "public-read"
  return { ...file, viewUrl: isPublic ? storage.publicUrl(key) : await storage.signedUrl(key) }
}

export async function verify<C extends Owned, M>(
  settings: Settings<C, M>,
  submitted: unknown,
  owner: Owned["owner"],
) {
  const { storage, minFiles, maxFiles } = settings
  const signer = settings.signerFor(owner)
  // Forms give one value, a list, or nothing at all for a field left empty.
  const keys = [...new Set([submitted].flat())].filter((key) => (key ?? "") !== "")
  if (keys.length < minFiles) throw new UploadRejection(`Add at least ${describeCount(minFiles)}.`)
  if (keys.length > maxFiles) throw new UploadRejection(`Add at most ${describeCount(maxFiles)}.`)

  return mapBounded(keys, async (key) => {
    const object = isPortableKey(key) && (await storage.head(key))
    const seal = object && (await readSeal(signer, object))
    // One sentence for every cause, so that nobody learns which keys exist.
    if (!seal) throw new UploadRejection("A file could not be found. Upload it again.")
    return toStoredFile(settings, object.key, seal)
  })
}
