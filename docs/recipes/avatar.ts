import { createUploadRoute } from "@/lib/upload-server"
import type { App } from "./app"

interface Profiles {
  /** Stores the new key and returns the one it replaced, in one transaction. */
  swapAvatar(userId: string, key: string | null): Promise<string | null>
}

export function createAvatars({ storage, secret, currentUser }: App, profiles: Profiles) {
  // Each picture has a key of its own, so no cache can show the old one.
  const route = createUploadRoute({
    name: "avatars",
    storage,
    secret,
    accept: "image/jpeg,image/png,image/webp",
    maxSize: "2MB",
    maxFiles: 1,
    authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
  })

  /** The form's handler. An empty field removes the picture. */
  async function save(userId: string, form: FormData) {
    const [picture] = await route.verify(form.getAll("avatar"), { owner: userId })
    const previous = await profiles.swapAvatar(userId, picture?.key ?? null)
    // A form that is saved unchanged submits the old key again.
    if (previous && previous !== picture?.key) await storage.delete(previous)
  }

  return { route, save }
}
