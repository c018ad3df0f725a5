import { Dropzone, Errors, FileUploadProvider, List, Summary } from "@/components/upload"

export function FileUploadProviderDemo() {
  return (
    <FileUploadProvider config={{ maxFiles: 100, maxSize: "10GB", multipart: true }}>
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="files" />
        <Errors />
        <List />
        <Summary />
      </div>
    </FileUploadProvider>
  )
}
