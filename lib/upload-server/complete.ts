import type { ConfirmedFile } from "@/lib/upload/contract"
import { isSameContent, KEY_TAKEN } from "./approve"
import { mapFiles } from "./batch"
import { invalid } from "./errors"
import { assemble } from "./multipart"
import type { Owned } from "./options"
import { readSeal } from "./seal"
import type { Call } from "./settings"
import { type Grant, readToken } from "./token"
import { toStoredFile } from "./verify"

/** What is under the grant's key. It has a `seal` only if it is the upload that was granted. */
async function inspect<C extends Owned, M>({ settings, signer }: Call<C, M>, grant: Grant) {
  const object = await settings.storage.head(grant.key)
  const seal = object && (await readSeal(signer, object))
  return { exists: Boolean(object), seal: seal && isSameContent(seal, grant) ? seal : undefined }
}

async function findUpload<C extends Owned, M>(call: Call<C, M>, grant: Grant) {
  const { overwrite, key: hasOwnKeys } = call.settings
  let found = await inspect(call, grant)
  if (grant.multipart && !found.seal && (!found.exists || overwrite)) {
    await assemble(call, grant)
    found = await inspect(call, grant)
  }
  if (found.seal) return found.seal
  if (found.exists && hasOwnKeys && !overwrite) throw invalid("token", KEY_TAKEN)
  throw invalid("token", "The file did not arrive in storage. Upload it again.")
}

export async function complete<C extends Owned, M>(
  call: Call<C, M>,
  files: { token: string; sha256: string }[],
) {
  const { settings, signer, context, metadata } = call
  // All are checked before any hook runs: after a 422 the client asks again for the good ones.
  const found = await mapFiles(files, "token", async ({ token, sha256 }) => {
    const grant = await readToken(signer, token)
    if (!grant.multipart && sha256.toLowerCase() !== grant.contentId) {
      throw invalid("token", "This is not the file that was approved. Upload it again.")
    }
    return { sha256, file: await toStoredFile(settings, grant.key, await findUpload(call, grant)) }
  })

  return mapFiles(found, "token", async ({ sha256, file }): Promise<ConfirmedFile> => {
    const data = await settings.onUploadComplete?.({ file, context, metadata })
    return { sha256, key: file.key, viewUrl: file.viewUrl, data }
  })
}
