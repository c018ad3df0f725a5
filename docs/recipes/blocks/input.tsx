import { Errors, FileUploadProvider } from "@/components/upload"
import { UploadInput } from "@/registry/blocks/upload-input"

export function ResumeField() {
  return (
    <FileUploadProvider config={{ maxFiles: 1, accept: ".pdf" }}>
      <label htmlFor="resume">Résumé</label>
      <UploadInput id="resume" name="resume" required />
      <Errors variant="plain" />
    </FileUploadProvider>
  )
}
