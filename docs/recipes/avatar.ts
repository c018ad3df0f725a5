import { createUploadRoute } from "@/lib/upload-server"
import type { App } from "./app"

interface Profiles {
  setAvatar(userId: string, key: string | null): Promise<void>
  /** Those of the keys that are somebody's picture. */
  avatarsAmong(keys: string[]): Promise<string[]>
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

  /**
   * The form's handler. Give the picker `sendEmpty`, so that a removed picture sends a value. Give
   * the form a hidden `avatarShown` with the saved key, or an old tab may put its picture back.
   */
  async function save(userId: string, form: FormData) {
    if (!form.has("avatar")) return
    // The person has not touched the picture, so one that was saved meanwhile stays.
    if (form.get("avatar") === form.get("avatarShown")) return
    const [picture] = await route.verify(form.getAll("avatar"), { owner: userId })
    // The old picture is not deleted here: a save from another tab may be putting it back.
    await profiles.setAvatar(userId, picture?.key ?? null)
  }

  /** Run it every night. It deletes replaced pictures, and those that were never saved. */
  const cleanUp = () =>
    route.sweep({ olderThan: 2 * 24 * 3600, inUse: (keys) => profiles.avatarsAmong(keys) })

  return { route, save, cleanUp }
}
