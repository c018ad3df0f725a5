import { Dropzone, Errors, FileUploadProvider, List, type ListProps } from "@/components/upload"

export function ListDemo(props: ListProps) {
  return (
    <FileUploadProvider config={{ accept: "image/*,video/*", maxFiles: 1000 }}>
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="media" size="sm" />
        <Errors />
        <List variant="grid" sortable {...props} />
      </div>
    </FileUploadProvider>
  )
}
