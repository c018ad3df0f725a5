import { Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"

export const Attachments = () => (
  <FileUploadProvider config={{ maxFiles: 5, accept: "image/*,application/pdf" }}>
    <Dropzone name="attachments" required />
    <List />
    <Errors />
  </FileUploadProvider>
)
