import { Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"
import type { UploadRoute } from "@/lib/upload-server"

/** A server component. Only `limits` reaches the browser; the route and its secret stay here. */
export function AttachmentsField({ route }: { route: UploadRoute }) {
  return (
    <FileUploadProvider config={{ ...route.limits, signedUrlEndpoint: "/upload/attachments" }}>
      <Dropzone name="attachments" />
      <List />
      <Errors />
    </FileUploadProvider>
  )
}
