import { createUploadRoute } from "@/lib/upload-server"
import type { App } from "./app"

const TEMPORARY = "tmp/"

export function createAttachments({ storage, secret, currentUser }: App) {
  const route = createUploadRoute({
    name: "attachments",
    storage,
    secret,
    authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
    key: () => TEMPORARY + crypto.randomUUID(),
  })

  /** The form's handler. Call it once the other fields are valid, and store the keys it returns. */
  async function save(userId: string, form: FormData) {
    const files = await route.verify(form.getAll("attachments"), { owner: userId })
    return Promise.all(
      files.map(async ({ key, name, size, type }) => {
        // An edit form also submits files that were moved when it was last saved.
        const kept = key.startsWith(TEMPORARY) ? key.replace(TEMPORARY, "attachments/") : key
        await storage.move(key, kept, { overwrite: true })
        return { key: kept, name, size, type }
      }),
    )
  }

  return { route, save }
}
