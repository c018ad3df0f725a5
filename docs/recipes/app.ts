import type { ObjectStorage } from "@/lib/upload-server"

/** What the recipes take from your app. */
export interface App {
  storage: ObjectStorage
  secret: string
  /** Throws an `UploadRejection` when nobody is signed in. */
  currentUser(request: Request): Promise<{ id: string }>
}
