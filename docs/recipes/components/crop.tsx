import {
  Crop,
  type CropProps,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
} from "@/components/upload"

export function CropDemo(props: Partial<CropProps>) {
  return (
    <FileUploadProvider config={{ accept: "image/*" }}>
      <div className="grid grid-cols-1 gap-3">
        <Dropzone name="banners" />
        <Crop aspect={16 / 9} maxWidth={1600} {...props} />
        <List variant="grid" />
        <Errors />
      </div>
    </FileUploadProvider>
  )
}
