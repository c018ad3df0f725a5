import { useState, version } from "react"
import { createRoot } from "react-dom/client"
import { FileUploadProvider, List, Trigger } from "@/components/upload"
import { ModelChat } from "@/docs/recipes/ai-chat/chat"
import { persistUploads } from "@/lib/upload/persist/persist-uploads"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import { UploadComposer } from "@/registry/blocks/upload-composer"
import { UploadCover } from "@/registry/blocks/upload-cover"
import { UploadGallery } from "@/registry/blocks/upload-gallery"
import { UploadTable } from "@/registry/blocks/upload-table"
import { UploadTextarea } from "@/registry/blocks/upload-textarea"
import { UploadTray } from "@/registry/blocks/upload-tray"
import { UploadViewer } from "@/registry/blocks/upload-viewer"
import "@/stories/styles.css"

// The query names the block. With `staged`, files named "slow…" stand at 60% and "bad…" fail.
const query = new URLSearchParams(location.search)
const staged = {
  accept: "image/*",
  maxSize: "1MB",
  warnOnLeave: false,
  transport: createSimulatedTransport({
    latency: 0,
    holdAt: ({ filename }) => (filename.startsWith("slow") ? 0.6 : 1),
    refuse: ({ filename }) => (filename.startsWith("bad") ? "Your storage is full." : undefined),
  }),
}
// Otherwise uploads are real, and one named "slow…" waits for `release()`.
const released = Promise.withResolvers()
const real = {
  warnOnLeave: false,
  transform: (file) => (file.name.startsWith("slow") ? released.promise.then(() => file) : file),
}
const config = query.has("staged") ? staged : real
const keptAs = (key) => ({ ...config, persist: persistUploads({ key }) })

const sent = []
const problems = []
addEventListener("error", (event) => problems.push(event.message))
addEventListener("unhandledrejection", (event) => problems.push(String(event.reason)))
Object.assign(window, { sent, problems, release: released.resolve, reactVersion: version })

function Conversations({ children }) {
  const [id, setId] = useState("A")
  return (
    <>
      <button type="button" id="switch" onClick={() => setId(id === "A" ? "B" : "A")}>
        Leave {id}
      </button>
      {children(id)}
    </>
  )
}

const loadChat = async (id) => (await fetch(`/api/chat/saved/${id}`)).json()

const BLOCKS = {
  composer: () => (
    <Conversations>
      {(id) => (
        <UploadComposer config={keptAs(id)} onSend={(message) => sent.push({ id, ...message })} />
      )}
    </Conversations>
  ),
  gallery: () => (
    <form>
      <UploadGallery name="files" config={keptAs("gallery")} />
    </form>
  ),
  table: () => (
    <form>
      <UploadTable name="files" config={config} />
    </form>
  ),
  cover: () => (
    <form>
      <UploadCover name="files" config={config} />
    </form>
  ),
  textarea: () => (
    <FileUploadProvider config={config}>
      <UploadTextarea linkTo={({ name }) => `/${name}`} />
    </FileUploadProvider>
  ),
  tray: () => (
    <UploadTray config={config}>
      <Trigger />
    </UploadTray>
  ),
  viewer: () => (
    <FileUploadProvider config={config}>
      <Trigger />
      <UploadViewer>
        <List />
      </UploadViewer>
    </FileUploadProvider>
  ),
  async chat() {
    const saved = { A: await loadChat("A"), B: await loadChat("B") }
    return (
      <Conversations>{(id) => <ModelChat userId="ada" id={id} saved={saved[id]} />}</Conversations>
    )
  },
}

createRoot(document.getElementById("root")).render(
  <main className="grid grid-cols-1 gap-4 p-4">{await BLOCKS[query.get("block")]()}</main>,
)
