import { Activity } from "react"
import { createRoot } from "react-dom/client"
import { FileUploadProvider, List, StoredFiles, Trigger, useFileUpload } from "@/components/upload"
import { persistUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadViewer } from "@/registry/blocks/upload-viewer"
import "@/stories/styles.css"

function Rows() {
  globalThis.upload = useFileUpload()
  return <List />
}

const persist = persistUploads({ key: "draft" })
const root = createRoot(document.getElementById("root"))

/** Shows saved files, or without them a form's list. */
globalThis.show = ({ files, config, variant, hasViewer, isHidden, hasOwnBackend }) => {
  const refreshLink = hasOwnBackend ? globalThis.refreshLink : undefined
  const saved = <StoredFiles files={files} variant={variant} refreshLink={refreshLink} />
  root.render(
    <Activity mode={isHidden ? "hidden" : "visible"}>
      {!files && (
        <FileUploadProvider config={{ ...config, persist }}>
          <Trigger />
          <Rows />
        </FileUploadProvider>
      )}
      {hasViewer ? <UploadViewer files={files}>{saved}</UploadViewer> : saved}
    </Activity>,
  )
}
