"use client"

import { FileUploadProvider, type StoredFile } from "@/components/upload"
import { UploadTextarea } from "@/registry/blocks/upload-textarea"

/** Where `createDownloadRoute` is mounted. */
const linkTo = ({ key }: StoredFile) => `/files?key=${encodeURIComponent(key)}`

export function CommentField() {
  return (
    <FileUploadProvider>
      <label htmlFor="body">Comment</label>
      <UploadTextarea id="body" name="body" linkTo={linkTo} required />
    </FileUploadProvider>
  )
}
