import type { StoredFile } from "@/components/upload"
import type { UploadRoute } from "@/lib/upload-server"

/** For the server. It gives the files to save with a document, which next time are its `saved`. */
export function imagesIn(
  html: string,
  route: UploadRoute,
  userId: string,
  saved: StoredFile[] = [],
) {
  // `prefix` is what the editor's `lastingAddress` puts before a key.
  return route.verifyText(html, { owner: userId, keep: saved, prefix: "/files?key=" })
}
