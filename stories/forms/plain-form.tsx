import { Dropzone, Errors, FileUploadProvider, List, type UploadConfig } from "@/components/upload"
import { FormActions } from "@/registry/blocks/upload-form-layout"

export function PlainForm({ config }: { config?: UploadConfig }) {
  return (
    <FileUploadProvider config={config}>
      <form method="post" action="/tickets" className="grid grid-cols-1 gap-3">
        <label htmlFor="attachments" className="text-sm font-medium">
          Attachments
        </label>
        <Dropzone id="attachments" name="attachments" required />
        <Errors />
        <List />
        <FormActions />
      </form>
    </FileUploadProvider>
  )
}
