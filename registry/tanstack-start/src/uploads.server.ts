import { getRequest } from "@tanstack/react-start/server"
import {
  type Checks,
  type Owner,
  type TextChecks,
  type UploadsOptions,
  uploadSetup,
} from "@/lib/upload-setup"

export { refusalOf } from "@/lib/upload-setup"

export const setup = uploadSetup({
  // `PROD` alone is false in a build that is made under any other NODE_ENV, such as "staging".
  isProduction: import.meta.env.PROD || import.meta.env.MODE !== "development",
  // If the app has a base path, put it in front, here and in each `endpoint`.
  path: "/upload",
  ownerFile: "src/uploads.server.ts",
})

/**
 * PUT YOUR AUTHENTICATION HERE. Until you do, all visitors are one guest in development, and
 * anything else refuses uploads. With accounts, this becomes:
 *
 *   const session = await auth.api.getSession({ headers: request.headers })
 *   if (!session) throw redirect({ to: "/sign-in" })
 *   return session.user.id
 */
export async function currentOwner(request: Request): Promise<Owner> {
  void request // Unused until then.
  return setup.guest()
}

export const uploads = defineUploads({
  name: "uploads",
  endpoint: "/upload/signed-url",
  accept: "*",
  maxSize: "50MB",
  maxFiles: 10,
})

/** One kind of upload, with its own rules. Define each in this file, where the route finds it. */
function defineUploads<Metadata>(options: UploadsOptions<Metadata>) {
  const kind = setup.defineUploads(options, currentOwner)
  return {
    ...kind,

    /** Checks a form's keys, and gives the files to save. `keep` is what the record holds now. */
    async verify(keys: unknown, checks?: Checks) {
      const owner = await currentOwner(getRequest())
      return kind.route().verify(keys, { ...checks, owner })
    },

    /** As `verify`, for the files that a Markdown or HTML text links to. */
    async verifyText(text: unknown, checks?: TextChecks) {
      const owner = await currentOwner(getRequest())
      return kind.route().verifyText(text, { ...checks, owner })
    },
  }
}
