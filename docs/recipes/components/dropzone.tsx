import { Dropzone, type DropzoneProps, Errors, FileUploadProvider, List } from "@/components/upload"

export function DropzoneDemo(props: DropzoneProps) {
  return (
    <FileUploadProvider
      config={{ accept: "image/*,application/pdf", maxFiles: 5, maxSize: "10MB" }}
    >
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="attachments" {...props} />
        <Errors />
        <List />
      </div>
    </FileUploadProvider>
  )
}
