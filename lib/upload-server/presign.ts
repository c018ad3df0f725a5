import type { PresignedFile, PresignFile, UploadTarget } from "@/lib/upload/contract"
import { approveFiles, dispositionOf, objectHeaders, writeOnceHeader } from "./approve"
import { hexToBase64 } from "./encoding"
import type { Owned } from "./options"
import { createPolicySigner } from "./s3-post-policy"
import type { Seal } from "./seal"
import type { Call } from "./settings"
import { issueToken } from "./token"
import { toStoredFile } from "./verify"

// A transfer that starts just before its URL expires may go on for hours.
const TOKEN_GRACE = 24 * 3600

// A form spells these fields differently from the headers.
const FORM_FIELDS: Record<string, string> = {
  "cache-control": "Cache-Control",
  "content-disposition": "Content-Disposition",
  "content-type": "Content-Type",
  "x-amz-acl": "acl",
}

type Upload = Omit<Seal, "isChecked"> & { key: string }
type PolicySigner = Awaited<ReturnType<typeof createPolicySigner>>

async function putTarget<C extends Owned, M>(call: Call<C, M>, upload: Upload) {
  const { settings } = call
  const { client } = settings.storage
  const { key, size, contentId } = upload
  const headers = await objectHeaders(call, { ...upload, isChecked: settings.checksum })
  for (const name of settings.checksum ? client.features.hashHeaders : []) {
    headers[name] = name === "x-amz-content-sha256" ? contentId : hexToBase64(contentId)
  }
  // A key of our own making whose content is checked can only ever be given the same bytes again.
  if (settings.key || !settings.checksum) Object.assign(headers, writeOnceHeader(settings))
  const signed = { ...headers, "content-length": String(size) }
  const url = await client.presign({ method: "PUT", key, headers: signed }, settings.expiresIn)
  return { url, headers }
}

async function postTarget<C extends Owned, M>(
  call: Call<C, M>,
  upload: Upload,
  sign: PolicySigner,
) {
  const { checksum, storage } = call.settings
  const isChecked = checksum && storage.client.features.post === "full"
  const fields: Record<string, string> = { key: upload.key }
  for (const [name, value] of Object.entries(await objectHeaders(call, { ...upload, isChecked }))) {
    fields[FORM_FIELDS[name] ?? name] = value
  }
  if (checksum) {
    fields["x-amz-checksum-algorithm"] = "SHA256"
    fields["x-amz-checksum-sha256"] = hexToBase64(upload.contentId)
  }
  return { url: storage.client.bucketUrl, fields: await sign(fields, upload.size) }
}

export async function presign<C extends Owned, M>(call: Call<C, M>, files: PresignFile[]) {
  const { settings, signer } = call
  const { client } = settings.storage
  const approved = await approveFiles(call, files)
  const signPolicy =
    settings.method === "POST" && (await createPolicySigner(client, settings.expiresIn))

  function targetFor(upload: Upload): Promise<UploadTarget> {
    // Ceph drops a form's Content-Disposition, and would then serve active content as a page.
    const needsPut =
      client.features.post !== "full" && dispositionOf(settings, upload.type) === "attachment"
    return signPolicy && !needsPut ? postTarget(call, upload, signPolicy) : putTarget(call, upload)
  }

  return Promise.all(
    approved.map(async ({ description, file, key, exists }): Promise<PresignedFile> => {
      const { sha256, filename } = description
      const grant = { key, size: file.size, type: file.type, contentId: sha256.toLowerCase() }
      const upload = { ...grant, name: file.name }
      // Stored content gets a token too, since its first upload may never have been confirmed.
      const token = await issueToken(signer, grant, settings.expiresIn + TOKEN_GRACE)
      const reply = { sha256, filename, bucket: client.bucket, key, token }
      if (!exists) return { ...reply, ...(await targetFor(upload)) }
      const { viewUrl } = await toStoredFile(settings, key, { ...upload, isChecked: false })
      return { ...reply, exists, viewUrl }
    }),
  )
}
