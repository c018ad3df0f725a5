import { type ComponentProps, type ReactNode, useEffect, useMemo, useState } from "react"
import {
  type FileUpload,
  type StoredFile,
  type Transport,
  type UploadPhase,
  useFileUpload,
} from "@/components/upload"
import { UploadContext, useUploadContext } from "@/hooks/use-file-upload"
import type { Simulation } from "@/lib/upload/simulated-transport"
import type { Snapshot } from "@/lib/upload/store"
import { Dragging } from "./dragging"
import { AS_SAMPLES, createSiteTransport } from "./network"
import { StoryProvider } from "./story-provider"
import { languages, useToolbar } from "./toolbar"

/** A file to pick, the phase to hold it in (`refused`: it gets no row), and its progress there. */
export type Cue = [file: File, phase: UploadPhase | "refused", percent?: number]

export interface SceneProps extends ComponentProps<typeof StoryProvider> {
  cues?: () => Cue[]
  stored?: () => StoredFile[]
  simulation?: Simulation
  isDraggedOver?: boolean
}

// The longest that a timer can wait, about 25 days.
const FOREVER = 2 ** 31 - 1
const SHOWN_SPEED = 420 * 1024

function hasArrived([, phase, percent]: Cue, row: FileUpload | undefined) {
  if (phase === "refused") return !row
  return row?.phase === phase && (percent === undefined || row.progress >= percent)
}

/** An endpoint whose virus scan has no verdict yet. */
function neverDoneChecking(transport: Transport): Transport {
  return {
    ...transport,
    async call(request) {
      if (request.body.action !== "complete") return transport.call(request)
      const pending = request.body.files.map(({ sha256 }) => ({ sha256, retryAfter: 60 }))
      return { status: 200, body: JSON.stringify({ files: [], pending }) }
    },
  }
}

/** A held transfer would measure ever slower, so a scene shows the speed that it stands for. */
function withSteadySpeed(snapshot: Snapshot): Snapshot {
  const { state } = snapshot
  const sending = state.files.filter(({ status }) => status === "uploading")
  const isSending = sending.some(({ phase }) => phase === "sending")
  const left = sending.reduce((sum, { size, progress }) => sum + size * (1 - progress / 100), 0)
  const pace = isSending
    ? { uploadSpeed: SHOWN_SPEED, eta: Math.ceil(left / SHOWN_SPEED) }
    : { uploadSpeed: 0, eta: null }
  return { ...snapshot, state: { ...state, ...pace } }
}

function SteadySpeed({ children }: { children: ReactNode }) {
  const context = useUploadContext()
  const steady = useMemo(() => {
    const made = new WeakMap<Snapshot, Snapshot>()
    function getSnapshot() {
      const measured = context.uploader.getSnapshot()
      const shown = made.get(measured) ?? withSteadySpeed(measured)
      made.set(measured, shown)
      return shown
    }
    return { ...context, uploader: { ...context.uploader, getSnapshot } }
  }, [context])
  return <UploadContext value={steady}>{children}</UploadContext>
}

function Stage({ cues, children }: { cues: Cue[]; children: ReactNode }) {
  const { files, addFiles, pauseUpload, reset } = useFileUpload()
  const [isPicked, setIsPicked] = useState(false)
  const rowOf = ([file]: Cue) => files.find((row) => row.name === file.name)

  useEffect(() => {
    // A moment later, since the provider above starts after its children.
    const timer = setTimeout(() =>
      addFiles(
        cues.map(([file]) => file),
        AS_SAMPLES,
      ).then(() => setIsPicked(true)),
    )
    return () => clearTimeout(timer)
  }, [addFiles, cues])

  // A message that waits for a held file would follow the visitor to every other composer.
  useEffect(() => () => reset(), [reset])

  useEffect(() => {
    for (const cue of cues) {
      const [file, phase, percent] = cue
      const row = rowOf(cue)
      if (row && phase === "paused" && hasArrived([file, "sending", percent], row)) {
        pauseUpload(row.id)
      }
    }
  })

  const isStill = isPicked && cues.every((cue) => hasArrived(cue, rowOf(cue)))
  return (
    <div data-scene={isStill ? "still" : "moving"} className="grid grid-cols-1 gap-3">
      {children}
    </div>
  )
}

function SimulatedScene({
  cues: makeCues,
  stored,
  simulation,
  config,
  children,
  ...props
}: SceneProps) {
  const refusal = languages[useToolbar().language].messages?.refused
  const [{ cues, transport }] = useState(() => {
    const cues = makeCues?.() ?? []
    const cueFor = (name: string) => cues.find(([file]) => file.name === name)
    const simulated = createSiteTransport(() => ({
      latency: 0,
      bytesPerSecond: 64 * 1024 ** 2,
      holdAt: ({ filename }) => Math.min(((cueFor(filename)?.[2] ?? 100) + 0.5) / 100, 1),
      refuse: ({ filename }) =>
        cueFor(filename)?.[1] === "error" ? (refusal ?? "Your storage is full.") : undefined,
      ...simulation,
    }))
    const isHeld = cues.some(([, phase]) => phase === "confirming")
    return { cues, transport: isHeld ? neverDoneChecking(simulated) : simulated }
  })

  const held = {
    transport,
    concurrency: 6,
    stallTimeout: FOREVER,
    retries: 1000,
    warnOnLeave: false,
  }
  return (
    <StoryProvider config={{ ...held, ...config }} defaultValue={stored?.()} {...props}>
      <Stage cues={cues}>
        {cues.length > 0 ? <SteadySpeed>{children}</SteadySpeed> : children}
      </Stage>
    </StoryProvider>
  )
}

/** The real engine, with each sample held in the state that its cue names. */
export function Scene({ isDraggedOver, children, ...props }: SceneProps) {
  // An error keeps the language it was made in, so a new language plays the scene again.
  return (
    <SimulatedScene key={useToolbar().language} {...props}>
      {isDraggedOver ? <Dragging>{children}</Dragging> : children}
    </SimulatedScene>
  )
}
