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
  const { files, startUpload, isUploading } = useFileUpload()

  async function onSubmit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault()
    const form = event.currentTarget
    const left = new Set((await startUpload()).map(({ id }) => id))
    // A file that was removed meanwhile calls the save off, and so does one that failed.
    if (files.every(({ id }) => left.has(id)) && form.reportValidity()) save(new FormData(form))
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
