import { RotateCcwIcon, WifiIcon, WifiOffIcon } from "lucide-react"
import { type FormEvent, useEffect, useRef, useState } from "react"
import { Dropzone, Errors, List, useFileUpload } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { AS_SAMPLES, createSiteTransport, HAS_ENDPOINT } from "../support/network"
import { photo, sample } from "../support/samples"
import { StoryProvider } from "../support/story-provider"

const MB = 1024 ** 2
const VIDEO = "Walkthrough.mp4"
const REFUSED = "Invoice.pdf"
/** Just past the video's second part of five. */
const CUT_AT_PERCENT = 42
const CUT_FOR_MS = 2500

const STORY = {
  sending: "The server refuses one file. Its row says why, and the others go on.",
  cut: "The network is gone. Nothing fails: uploads wait for it.",
  back: "The network is back. The video carries on from its last stored part.",
  done: "Done, and no stored part was sent twice. Try it with files of your own.",
  yours: "Try it with files of your own, and cut the network while they upload.",
}

const NOTICE = HAS_ENDPOINT
  ? "The three samples are simulated. Your own files are really stored."
  : "Simulated: no file leaves your device."

function createNetwork() {
  const conditions = { offline: false }
  const transport = createSiteTransport(() => ({
    ...conditions,
    bytesPerSecond: 8 * MB,
    latency: 60,
    refuse: ({ filename }) =>
      filename === REFUSED ? "This invoice is already on another claim." : undefined,
  }))
  function connect(isOnline: boolean) {
    conditions.offline = !isOnline
    // As the browser does when a real network returns.
    if (isOnline) dispatchEvent(new Event("online"))
  }
  return { transport, connect }
}

function Claim({ connect, onReplay }: { connect(isOnline: boolean): void; onReplay(): void }) {
  const { addFiles, files } = useFileUpload()
  const [isOnline, setIsOnline] = useState(true)
  const [cut, setCut] = useState<"due" | "timed" | "over">("due")
  const [saved, setSaved] = useState<number>()
  const rows = useRef<HTMLDivElement>(null)
  const video = files.find(({ name }) => name === VIDEO)
  const [hasBegun, setHasBegun] = useState(false)
  if (video && !hasBegun) setHasBegun(true)

  useEffect(() => {
    // On a phone the rows are below the fold, and it would be over before anyone saw it.
    const watcher = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return
      watcher.disconnect()
      addFiles([photo("fjord"), sample(REFUSED), sample(VIDEO, 40 * 1024 - 1)], AS_SAMPLES)
    })
    if (rows.current) watcher.observe(rows.current)
    return () => watcher.disconnect()
  }, [addFiles])

  useEffect(() => connect(isOnline), [connect, isOnline])

  if (cut === "due" && video?.status === "uploading" && video.progress >= CUT_AT_PERCENT) {
    setCut("timed")
    setIsOnline(false)
  }

  useEffect(() => {
    if (cut !== "timed") return
    const timer = setTimeout(() => {
      setCut("over")
      setIsOnline(true)
    }, CUT_FOR_MS)
    return () => clearTimeout(timer)
  }, [cut])

  function switchNetwork() {
    setCut("over")
    setIsOnline(!isOnline)
  }

  function save(event: FormEvent<HTMLFormElement>) {
    event.preventDefault()
    setSaved(new FormData(event.currentTarget).getAll("attachments").length)
  }

  const isVideoGoing = video !== undefined && video.status !== "complete"
  const told = cut === "due" ? "sending" : isVideoGoing ? "back" : "done"
  const step = !isOnline ? "cut" : hasBegun && !video ? "yours" : told
  const Network = isOnline ? WifiIcon : WifiOffIcon
  const small = cn(buttonVariants({ size: "sm" }), "h-7 text-xs [&_svg]:size-3.5")

  return (
    <section aria-label="Demonstration" data-step={step} className="rounded-xl border shadow-xs">
      <div lang="en" dir="ltr" className="grid gap-2 rounded-t-xl border-b bg-muted/25 p-3 sm:px-5">
        <div className="flex flex-wrap items-center gap-2">
          <span
            className={cn(
              "me-auto flex items-center gap-1.5 font-medium text-xs",
              !isOnline && "text-destructive",
            )}
          >
            <Network aria-hidden className="size-3.5" /> {isOnline ? "Online" : "Offline"}
          </span>
          <button type="button" className={cn(small, "w-28")} onClick={switchNetwork}>
            {isOnline ? "Cut the network" : "Reconnect"}
          </button>
          <button type="button" className={small} onClick={onReplay}>
            <RotateCcwIcon aria-hidden /> <span className="max-[22.5rem]:sr-only">Replay</span>
          </button>
        </div>
        <p className="min-h-10 text-sm max-sm:min-h-15">{STORY[step]}</p>
      </div>
      <form onSubmit={save} className="grid grid-cols-1 gap-3 p-3 sm:p-5">
        <Dropzone name="attachments" size="sm" />
        <div ref={rows} className="min-h-52">
          <List />
        </div>
        <Errors />
        <div lang="en" dir="ltr" className="flex items-center justify-between gap-3">
          <p className="text-muted-foreground text-xs">
            {NOTICE}{" "}
            <output className="font-medium text-foreground">
              {saved !== undefined && `Submitted ${saved} object ${saved === 1 ? "key" : "keys"}.`}
            </output>
          </p>
          <button type="submit" className={cn(buttonVariants({ variant: "default", size: "sm" }))}>
            Save
          </button>
        </div>
      </form>
    </section>
  )
}

/** The real components and engine, on a network that can be cut. It plays once, and then is yours. */
export function FirstUpload() {
  const [{ transport, connect }] = useState(createNetwork)
  const [run, setRun] = useState(0)
  const config = { transport, multipart: true, maxSize: "1GB", concurrency: 1, warnOnLeave: false }
  return (
    <StoryProvider key={run} config={config}>
      <Claim connect={connect} onReplay={() => setRun(run + 1)} />
    </StoryProvider>
  )
}
