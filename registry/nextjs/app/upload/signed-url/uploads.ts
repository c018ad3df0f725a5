import { cookies } from "next/headers"
import { createStorage, createUploadRoute, type UploadRoute } from "@/lib/upload-server"

const GUEST_COOKIE = "upload-guest"

/**
 * PUT YOUR AUTHENTICATION HERE. Until you do, any visitor can upload within `uploadLimits`, each
 * as a guest who can submit only their own files. With accounts, the whole function becomes:
 *
 *   const session = await auth()
 *   if (!session) throw new UploadRejection("Sign in to upload.", { status: 401 })
 *   return session.user.id
 */
async function currentOwner() {
  const jar = await cookies()
  const known = jar.get(GUEST_COOKIE)?.value
  const guest = known || crypto.randomUUID()
  if (!known) jar.set(GUEST_COOKIE, guest, { httpOnly: true, sameSite: "lax", maxAge: 30 * 86_400 })
  return `guest:${guest}`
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
