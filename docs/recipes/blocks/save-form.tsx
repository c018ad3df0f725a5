import { Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"
import { UploadSaveForm, type UploadSaveFormProps } from "@/registry/blocks/upload-save-form"

/** `save` passes the keys through `verify`, and returns a sentence to refuse the form. */
export function ReceiptsForm({ save }: { save: UploadSaveFormProps["action"] }) {
  return (
    <UploadSaveForm action={save} className="grid gap-3">
      <FileUploadProvider>
        <Dropzone name="receipts" />
        <Errors />
        <List />
      </FileUploadProvider>
      <button type="submit">Save</button>
    </UploadSaveForm>
  )
}
