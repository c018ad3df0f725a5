import type { SubmitEvent } from "react"
import {
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  type UploadConfig,
  useFileUpload,
} from "@/components/upload"
import { FormActions } from "@/registry/blocks/upload-form-layout"

interface Props {
  config?: UploadConfig
  save(data: FormData): unknown
}

function Form({ save }: Props) {
  const { startUpload, isUploading } = useFileUpload()

  async function onSubmit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault()
    const form = event.currentTarget
    await startUpload()
    // Validate again, since a file may have failed.
    if (form.reportValidity()) save(new FormData(form))
  }

  return (
    <form onSubmit={onSubmit} className="grid grid-cols-1 gap-3">
      <Dropzone name="attachments" required />
      <Errors />
      <List />
      <FormActions isSubmitting={isUploading} />
    </form>
  )
}

export function UploadOnSubmitForm({ config, save }: Props) {
  return (
    <FileUploadProvider config={{ ...config, autoUpload: false }}>
      <Form save={save} />
    </FileUploadProvider>
  )
}
