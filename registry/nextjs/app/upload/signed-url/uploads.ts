import { connection } from "next/server"
import { guest, setup } from "@/app/upload/settings"
import type { Checks, TextChecks, UploadsOptions } from "@/lib/upload-setup"

export { refusalOf } from "@/lib/upload-setup"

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

/**
 * One kind of upload, with its own rules. It takes the route's options, such as `images`. Export
 * its `handler` as `POST` from the `route.ts` at its `endpoint`, by default `/upload/<name>`.
 */
export function defineUploads<Metadata>(options: UploadsOptions<Metadata>) {
  const kind = setup.defineUploads(options, currentOwner)
  return {
    ...kind,

    /** Checks a form's keys, and gives the files to save. `keep` is what the record holds now. */
    async verify(keys: unknown, checks?: Checks) {
      const owner = await currentOwner()
      return kind.route().verify(keys, { ...checks, owner })
    },

    /** As `verify`, for the files that a Markdown or HTML text links to. */
    async verifyText(text: unknown, checks?: TextChecks) {
      const owner = await currentOwner()
      return kind.route().verifyText(text, { ...checks, owner })
    },

    /** Gives saved files fresh addresses, for showing them or for an edit form. */
    view: (async (files, reader) => {
      // The addresses expire, so they must not end up in a prerendered page.
      await connection()
      return kind.view(files, reader)
    }) as typeof kind.view,
  }
}
