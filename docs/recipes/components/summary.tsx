import {
  Dropzone,
  Errors,
  FileUploadProvider,
  Summary,
  type SummaryProps,
} from "@/components/upload"

export function SummaryDemo(props: SummaryProps) {
  return (
    <FileUploadProvider config={{ maxFiles: 1000, maxSize: "10GB", multipart: true }}>
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="files" size="sm" />
        <Errors />
        <Summary {...props} />
      </div>
    </FileUploadProvider>
  )
}
