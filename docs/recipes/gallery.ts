import { createUploadRoute, UploadRejection } from "@/lib/upload-server"
import type { App } from "./app"

const PAGE_SIZE = 24

// This id shows in URLs, so it should not be an e-mail address.
const folderOf = (userId: string) => `gallery/${encodeURIComponent(userId)}/`

/** If records can hold these photos too, pass `inUse`, which returns those of the keys that any does. */
export function createGallery(
  { storage, secret, currentUser }: App,
  inUse: (keys: string[]) => Promise<string[]> = async () => [],
) {
  const route = createUploadRoute({
    name: "gallery",
    storage,
    secret,
    accept: "image/*",
    maxFiles: PAGE_SIZE,
    authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
    key: ({ context }) => folderOf(context.owner) + crypto.randomUUID(),
  })

  /** A photo's original name and a URL to show it by, or nothing for an object that is not theirs. */
  function describe(userId: string, key: string) {
    return route.verify(key, { owner: userId }).catch((error) => {
      if (error instanceof UploadRejection) return []
      throw error
    })
  }

  async function page(userId: string, cursor?: string) {
    const listed = await storage.list({ prefix: folderOf(userId), limit: PAGE_SIZE, cursor })
    const photos = await Promise.all(listed.objects.map(({ key }) => describe(userId, key)))
    return { photos: photos.flat(), cursor: listed.cursor }
  }

  async function remove(userId: string, submittedKey: unknown) {
    const photos = await route.verify(submittedKey, { owner: userId })
    const keys = photos.map(({ key }) => key)
    if ((await inUse(keys)).length > 0) {
      throw new UploadRejection("This photo is still in use.", { status: 409 })
    }
    await storage.delete(keys)
  }

  return { route, page, remove }
}
