import { Errors, FileUploadProvider, List, Trigger } from "@/components/upload"
import { UploadCamera } from "@/registry/blocks/upload-camera"

export function DamageReport() {
  return (
    <FileUploadProvider config={{ accept: "image/*,audio/*" }}>
      <div className="flex flex-wrap gap-2">
        <Trigger name="evidence" />
        <UploadCamera />
        <UploadCamera mode="audio" />
      </div>
      <Errors />
      <List />
    </FileUploadProvider>
  )
}
