import { connection } from "next/server"
import { guest, setup } from "@/app/upload/settings"
import type { StoredFile } from "@/lib/upload-server"
import type { UploadsOptions } from "@/lib/upload-setup"

/**
 * PUT YOUR AUTHENTICATION HERE. Until you do, all visitors are one guest in development, and
 * anything else refuses uploads. With accounts, this becomes:
 *
 *   const session = await auth()
 *   if (!session) redirect("/sign-in")
 *   return session.user.id
 */
export async function currentOwner(): Promise<string | number> {
  return guest()
}

export const uploadLimits = { accept: "*", maxSize: "50MB", maxFiles: 10 }

export const uploads = defineUploads({
  ...uploadLimits,
  name: "uploads",
  endpoint: "/upload/signed-url",
})

export const getUploadRoute = uploads.route
export const verifyUploads = uploads.verify

type Saved = readonly StoredFile[] | null | undefined

/**
 * One kind of upload, with its own rules. It takes the route's options, such as `images`. Export
 * its `handler` as `POST` from the `route.ts` at its `endpoint`, by default `/upload/<name>`.
 */
export function defineUploads<Metadata>(options: UploadsOptions<Metadata>) {
  const kind = setup.defineUploads(options, currentOwner)
  return {
    ...kind,

    /** Checks a form's keys, and gives the files to save. `keep` is what the record holds now. */
    async verify(keys: unknown, { keep }: { keep?: Saved } = {}) {
      const owner = await currentOwner()
      return kind.route().verify(keys, { owner, keep })
    },

    /** Gives saved files fresh addresses, for showing them or for an edit form. */
    view: (async (files) => {
      // The addresses expire, so they must not end up in a prerendered page.
      await connection()
      return kind.view(files)
    }) as typeof kind.view,
  }
}
