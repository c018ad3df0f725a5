import { useLayoutEffect } from "react"
import { createRoot } from "react-dom/client"
import {
  Dropzone,
  Errors,
  type FileUploadApi,
  FileUploadProvider,
  List,
  Summary,
  useFileUpload,
} from "@/components/upload"
import { forgetUploads, persistUploads } from "@/lib/upload/persist/persist-uploads"
import "@/stories/styles.css"

declare global {
  /** The hook's latest result, for whatever drives the page. */
  var upload: FileUploadApi
  /** Called after each render, if the driver has set it. */
  var onUpload: ((upload: FileUploadApi) => void) | undefined
  /** Starts over with a new uploader, as a single-page app does when its route changes. */
  var remount: () => void
  var signOut: typeof forgetUploads
}

function Expose() {
  const upload = useFileUpload()
  useLayoutEffect(() => {
    globalThis.upload = upload
    globalThis.onUpload?.(upload)
  })
  return null
}

const config = JSON.parse(new URLSearchParams(location.search).get("config") ?? "{}")
// In the address, `persist` holds the options.
config.persist &&= persistUploads(config.persist)
// And `upload` holds the options of `postFile` or `tusUpload`, or is `true` for a function.
if (config.upload?.url) {
  config.upload = (await import("@/lib/upload/post-file")).postFile(config.upload)
} else if (config.upload?.endpoint) {
  config.upload = (await import("@/lib/upload/tus-upload")).tusUpload(config.upload)
} else if (config.upload) config.upload = async ({ name }: File) => ({ key: name })
globalThis.signOut = forgetUploads

const root = createRoot(document.querySelector("main") as HTMLElement)

globalThis.remount = () =>
  root.render(
    <FileUploadProvider key={Math.random()} config={config}>
      <form className="mx-auto grid max-w-lg grid-cols-1 gap-3 p-4">
        <Dropzone name="files" />
        <Summary />
        <List />
        <Errors />
      </form>
      <Expose />
    </FileUploadProvider>,
  )
remount()
