import { Errors, FileUploadProvider, List, Trigger } from "@/components/upload"
import { type LoadFiles, UploadLibrary } from "@/registry/blocks/upload-library"

const load: LoadFiles = async ({ search, cursor = "", signal }) => {
  const response = await fetch(`/my-files?${new URLSearchParams({ search, cursor })}`, { signal })
  if (!response.ok) throw new Error(`/my-files answered ${response.status}.`)
  return response.json()
}

export function Attachments() {
  return (
    <FileUploadProvider config={{ maxFiles: 5 }}>
      <div className="flex flex-wrap gap-2">
        <Trigger name="attachments" />
        <UploadLibrary load={load} />
      </div>
      <Errors />
      <List />
    </FileUploadProvider>
  )
}
