import { Dropzone, Errors, FileUploadProvider, List, type UploadConfig } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { Field, TextInput } from "@/registry/blocks/upload-form-layout"
import { UploadSaveForm } from "@/registry/blocks/upload-save-form"

interface Props {
  config?: UploadConfig
  /** Usually a server action. */
  save(data: FormData): Promise<{ error?: string }>
}

export function ActionForm({ config, save }: Props) {
  return (
    <UploadSaveForm
      action={async (data) => (await save(data)).error}
      className="grid grid-cols-1 gap-6"
    >
      <Field label="Title">{(control) => <TextInput {...control} name="title" />}</Field>
      <Field label="Attachments">
        {(control) => (
          <FileUploadProvider config={config}>
            <Dropzone {...control} name="attachments" required />
            <Errors />
            <List />
          </FileUploadProvider>
        )}
      </Field>
      <button type="submit" className={buttonVariants({ variant: "default", className: "w-fit" })}>
        Save
      </button>
    </UploadSaveForm>
  )
}
