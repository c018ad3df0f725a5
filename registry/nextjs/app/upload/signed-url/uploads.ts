import { createStorage, createUploadRoute, type UploadRoute } from "@/lib/upload-server"

/**
 * PUT YOUR AUTHENTICATION HERE. Until you do, any visitor can upload within `uploadLimits`, and all
 * are one owner: whoever learns a file's random key can submit it. With accounts, this becomes:
 *
 *   const session = await auth()
 *   if (!session) throw new UploadRejection("Sign in to upload.", { status: 401 })
 *   return session.user.id
 */
async function currentOwner() {
  return "guest"
}

/** Pass these from a server component into the provider's `config`. */
export const uploadLimits = { accept: "*", maxSize: "50MB", maxFiles: 10 }

let route: UploadRoute | undefined

/** Made on first use, so that `next build` needs no settings. */
export function getUploadRoute() {
  route ??= createUploadRoute({
    ...uploadLimits,
    name: "uploads",
    secret: process.env.UPLOAD_SECRET,
    storage: createStorage({
      endpoint: process.env.S3_ENDPOINT,
      region: process.env.S3_REGION,
      bucket: process.env.S3_BUCKET,
      credentials: {
        accessKeyId: process.env.S3_ACCESS_KEY_ID,
        secretAccessKey: process.env.S3_SECRET_ACCESS_KEY,
      },
    }),
    authorize: async () => ({ owner: await currentOwner() }),
  })
  return route
}

/** For a server action: `await verifyUploads(formData.getAll("attachments"))`. */
export async function verifyUploads(keys: unknown) {
  return getUploadRoute().verify(keys, { owner: await currentOwner() })
}
