import { UploadTable } from "@/registry/blocks/upload-table"

export function ImportField() {
  return <UploadTable name="files" config={{ sendPaths: true }} />
}
