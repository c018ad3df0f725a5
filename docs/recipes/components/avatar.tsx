import { Avatar, type AvatarProps, FileUploadProvider } from "@/components/upload"

export function AvatarDemo(props: AvatarProps) {
  return (
    <FileUploadProvider config={{ multiple: false, maxSize: "2MB" }}>
      <Avatar name="avatar" fallback="AB" crop {...props} />
    </FileUploadProvider>
  )
}
