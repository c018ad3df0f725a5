import { z } from "zod"
import { createUploadRoute, type StoredFile, UploadRejection } from "@/lib/upload-server"
import type { App } from "./app"

interface Albums {
  find(id: number, userId: string): Promise<{ id: number; bytesLeft: number } | undefined>
  /** An upsert on the file's key, since the hook can run more than once. */
  addPhoto(albumId: number, file: StoredFile): Promise<{ photoId: number }>
}

/** For a provider with `config={{ metadata: { albumId } }}`. */
export function createAlbums({ storage, secret, currentUser }: App, albums: Albums) {
  return createUploadRoute({
    name: "albums",
    storage,
    secret,
    metadata: z.object({ albumId: z.int("Choose an album.") }),
    async authorize({ request, metadata }) {
      const user = await currentUser(request)
      const album = await albums.find(metadata.albumId, user.id)
      if (!album) throw new UploadRejection("This album is not yours.", { status: 403 })
      return { owner: user.id, album }
    },
    validate: ({ file, context }) => file.size > context.album.bytesLeft && "The album is full.",
    onUploadComplete: ({ file, context }) => albums.addPhoto(context.album.id, file),
  })
}
