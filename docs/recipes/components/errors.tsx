import { Dropzone, Errors, type ErrorsProps, FileUploadProvider } from "@/components/upload"

export function ErrorsDemo(props: ErrorsProps) {
  return (
    <FileUploadProvider config={{ accept: ".pdf", maxSize: "100KB", maxFiles: 2 }}>
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="documents" size="sm" />
        <Errors {...props} />
      </div>
    </FileUploadProvider>
  )
}
