import { Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"

export const Attachments = ({ save }: { save(data: FormData): void }) => (
  <FileUploadProvider config={{ maxFiles: 5, accept: "image/*,application/pdf" }}>
    <form action={save} className="grid gap-3">
      <Dropzone name="attachments" required />
      <List />
      <Errors />
      <button type="submit">Save</button>
    </form>
  </FileUploadProvider>
)
