import {
  Avatar,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  Summary,
  Trigger,
} from "@/components/upload"

export function UploadPage() {
  return (
    <form action="/" className="mx-auto flex max-w-xl flex-col gap-4 p-6">
      <FileUploadProvider config={{ maxSize: "20MB", multipart: { threshold: 6 * 1024 ** 2 } }}>
        <Dropzone name="attachments" required />
        <Summary />
        <List />
        <List variant="grid" />
        <Errors />
        <Trigger />
      </FileUploadProvider>
      <FileUploadProvider config={{ accept: "image/*", multiple: false }}>
        <Avatar name="avatar" crop />
      </FileUploadProvider>
      <button type="submit">Save</button>
    </form>
  )
}
