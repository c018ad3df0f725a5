"use client"

import {
  type ComponentPropsWithoutRef,
  type ReactNode,
  type SyntheticEvent,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "react"
import {
  FilePreview,
  type FileUpload,
  type StoredFile,
  type useBlockText,
  useFileLink,
  useFileSource,
  useThumbnail,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { DownloadIcon } from "@/components/upload/icons"
import { Picture } from "@/components/upload/picture"
import { shapes } from "@/components/upload/shapes"

export type Viewable = FileUpload | StoredFile

// A longer text is cut. A larger PDF would be long on its way, with no progress to show.
const MAX_TEXT_BYTES = 1024 ** 2
const MAX_PDF_BYTES = 50 * 1024 ** 2

const TEXT_TYPE = /^text\/(?!html)|^application\/(json|x-ndjson|(x-)?yaml|toml|sql)$/
// Systems give these no type.
const TEXT_NAME = /\.(log(\.\d+)?|txt|ini|conf|cfg|diff|patch|jsonl|ya?ml|toml)$/i

interface ViewerMediaProps {
  file: Viewable
  messages: ReturnType<typeof useBlockText>["messages"]
}

/** The file is never a page: it goes into an image, a player, a text node, or a frame as a PDF. */
export function ViewerMedia({ file, messages }: ViewerMediaProps) {
  const picked = "phase" in file ? file.file : undefined
  const link = useFileLink(picked ? { ...file, viewUrl: undefined } : file)
  const mayRunScripts = link?.download !== undefined
  // "Open image in new tab" would run a picked SVG in the app's origin, so it is drawn as pixels.
  const drawn = useThumbnail(mayRunScripts ? picked : undefined, { size: 1536 })
  const type = file.type.toLowerCase().replace(/;.*/, "")

  const icon = (
    <FilePreview
      file={{ key: "", name: file.name, type: file.type, size: 0 }}
      className={cn("size-20 border bg-card", shapes.surface)}
    />
  )
  const fallback = (
    <div className="grid justify-items-center gap-4 text-center">
      {icon}
      <p>{messages.noPreview}</p>
      <DownloadLink file={file} className={buttonVariants({ variant: "default" })}>
        <DownloadIcon aria-hidden />
        <span>{messages.download}</span>
      </DownloadLink>
    </div>
  )

  function show() {
    if (!link) return null
    const shown = { file, href: link.href, fallback }
    if (type.startsWith("image/")) {
      return (
        <Picture
          file={file}
          src={picked && mayRunScripts ? drawn.url : link.href}
          width={file.width}
          height={file.height}
          placeholder={file.placeholder}
          // For a format that this browser cannot show.
          fallbackSrc={file.thumbnailUrl}
          alt={file.name}
          loading="eager"
          fallback={fallback}
          className={cn(
            "max-h-full max-w-full object-contain ![background-size:contain] text-transparent",
            shapes.media,
            mayRunScripts && "pointer-events-none",
          )}
        />
      )
    }
    if (type.startsWith("video/")) return <Player {...shown} />
    if (type.startsWith("audio/")) return <Player {...shown} cover={icon} />
    if (type === "application/pdf") {
      return navigator.pdfViewerEnabled && file.size <= MAX_PDF_BYTES ? (
        <Pdf {...shown} />
      ) : (
        fallback
      )
    }
    const isText = TEXT_TYPE.test(type) || TEXT_NAME.test(file.name)
    return isText ? <Text {...shown} cutNotice={messages.textCut} /> : fallback
  }

  return (
    <div
      data-slot="upload-viewer-media"
      className="flex min-h-0 flex-1 items-center justify-center bg-muted/50 p-2 sm:p-4"
    >
      {show()}
    </div>
  )
}

interface Shown {
  file: Viewable
  href: string
  /** Takes its place if it cannot be shown. */
  fallback: ReactNode
}

// With an expired link, Chrome tries again for half a minute before it reports an error.
const STALL_MS = 2000

/** A video, or with `cover` a sound. If its link expires, it goes on from the same place. */
function Player({ file, href, fallback, cover }: Shown & { cover?: ReactNode }) {
  const { src, renew } = useFileSource(file, href)
  const [isBroken, setIsBroken] = useState(false)
  const ref = useRef<HTMLVideoElement>(null)
  const stall = useRef<ReturnType<typeof setTimeout>>(undefined)
  // Where to go on from, until the player is back there.
  const place = useRef<{ time: number; wasPlaying: boolean; isAsking: boolean }>(undefined)

  useLayoutEffect(() => {
    const player = ref.current
    // <Activity> hides a page without taking its elements out, so they would play on.
    return () => {
      clearTimeout(stall.current)
      if (player?.paused === false) player.pause()
    }
  }, [])

  async function reload(player: HTMLMediaElement) {
    const now = { time: player.currentTime, wasPlaying: !player.paused, isAsking: true }
    place.current = now
    // A lasting link stays the same, but the address that it led to has expired.
    if (!(await renew())) player.load()
    now.isAsking = false
  }

  function watchForStall({ currentTarget: player }: SyntheticEvent<HTMLMediaElement>) {
    clearTimeout(stall.current)
    stall.current = setTimeout(() => {
      const isWaiting =
        player.seeking || (!player.paused && player.readyState < player.HAVE_FUTURE_DATA)
      if (isWaiting && !place.current) reload(player)
    }, STALL_MS)
  }

  const props: ComponentPropsWithoutRef<"audio"> = {
    src,
    controls: true,
    "aria-label": file.name,
    onSeeking: watchForStall,
    onWaiting: watchForStall,
    onProgress: watchForStall,
    onError({ currentTarget: player }) {
      if (!place.current) reload(player)
      else if (!place.current.isAsking) setIsBroken(true)
    },
    onLoadedMetadata({ currentTarget: player }) {
      if (!place.current) return
      player.currentTime = place.current.time
      if (place.current.wasPlaying && ref.current) player.play().catch(() => {})
    },
    onSeeked() {
      if (!place.current?.isAsking) place.current = undefined
    },
  }

  if (isBroken) return fallback
  if (!cover) {
    return (
      <video
        ref={ref}
        playsInline
        className={cn("max-h-full max-w-full", shapes.media)}
        {...props}
      />
    )
  }
  return (
    <div className="grid w-full max-w-sm grid-cols-1 justify-items-center gap-6">
      {cover}
      <audio ref={ref} className="w-full" {...props} />
    </div>
  )
}

/** The first `limit` bytes at `url`, and whether more follow. */
async function fetchStart(url: string, limit: number, signal: AbortSignal) {
  const response = await fetch(url, { cache: "no-store", signal })
  // A link may lead to a sign-in page, which is not the file.
  const isPage = response.redirected && /html/.test(response.headers.get("content-type") ?? "")
  const reader = response.ok && !isPage && response.body?.getReader()
  if (!reader) throw new Error("The file could not be fetched.")
  const chunks: BlobPart[] = []
  let size = 0
  while (size <= limit) {
    const { done, value } = await reader.read()
    if (done) break
    chunks.push(value)
    size += value.length
  }
  reader.cancel()
  return { bytes: new Blob(chunks).slice(0, limit), isCut: size > limit }
}

type Start = Awaited<ReturnType<typeof fetchStart>>

/** What `read` makes of the file's start: `undefined` until it comes, and `null` if it cannot. */
function useContent<Content>(
  { file, href }: Shown,
  limit: number,
  read: (start: Start) => Promise<Content | null>,
) {
  const { src = href, isRenewed, renew } = useFileSource(file, href)
  const [content, setContent] = useState<Content | null>()
  const picked = "phase" in file ? file.file : undefined
  const recover = useRef(renew)
  useEffect(() => {
    recover.current = isRenewed ? async () => false : renew
  })

  useEffect(() => {
    const controller = new AbortController()
    const { signal } = controller
    const start = picked
      ? Promise.resolve({ bytes: picked.slice(0, limit), isCut: picked.size > limit })
      : fetchStart(src, limit, signal)
    start.then(read).then(
      (content) => signal.aborted || setContent(content),
      async () => signal.aborted || (await recover.current()) || setContent(null),
    )
    return () => controller.abort()
  }, [picked, src, limit, read])
  return content
}

async function readText({ bytes, isCut }: Start) {
  const data = new Uint8Array(await bytes.arrayBuffer())
  // Windows tools write their logs in UTF-16, and begin them with a mark.
  const encoding = data[0] === 0xff && data[1] === 0xfe ? "utf-16le" : "utf-8"
  // As a stream, so that a character which was cut in half is left out.
  const text = new TextDecoder(encoding).decode(data, { stream: isCut })
  return text.slice(0, 1024).includes("\0") ? null : { text, isCut }
}

function Text({ cutNotice, ...shown }: Shown & { cutNotice: string }) {
  const content = useContent(shown, MAX_TEXT_BYTES, readText)
  if (content === null) return shown.fallback
  return (
    <div
      className={cn("flex size-full flex-col overflow-hidden border bg-background", shapes.inset)}
    >
      <pre
        data-slot="upload-viewer-text"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to be able to scroll it.
        tabIndex={0}
        aria-busy={!content}
        dir="auto"
        translate="no"
        className="min-h-0 flex-1 overflow-auto whitespace-pre-wrap rounded-[inherit] p-3 font-mono text-xs leading-relaxed text-foreground -outline-offset-2 [overflow-wrap:anywhere] aria-[busy=true]:bg-muted motion-safe:aria-[busy=true]:animate-pulse"
      >
        {content?.text}
      </pre>
      {content?.isCut && (
        <p
          data-slot="upload-viewer-cut"
          className="border-t px-3 py-2 text-xs text-muted-foreground"
        >
          {cutNotice}
        </p>
      )}
    </div>
  )
}

async function readPdf({ bytes, isCut }: Start) {
  const isPdf = !isCut && (await bytes.slice(0, 1024).text()).includes("%PDF-")
  // We set the type, so the browser hands the bytes to its PDF viewer, whatever else they hold.
  return isPdf ? bytes.slice(0, bytes.size, "application/pdf") : null
}

function Pdf(shown: Shown) {
  const pdf = useContent(shown, MAX_PDF_BYTES, readPdf)
  const ref = useRef<HTMLIFrameElement>(null)
  useEffect(() => {
    if (!pdf || !ref.current) return
    const url = URL.createObjectURL(pdf)
    ref.current.src = url
    return () => URL.revokeObjectURL(url)
  }, [pdf])

  if (pdf === null) return shown.fallback
  return (
    <iframe
      ref={ref}
      data-slot="upload-viewer-pdf"
      title={shown.file.name}
      aria-busy={!pdf}
      className={cn(
        "size-full border bg-muted motion-safe:aria-[busy=true]:animate-pulse",
        shapes.inset,
      )}
    />
  )
}

export function DownloadLink({
  file,
  className,
  ...props
}: ComponentPropsWithoutRef<"a"> & { file: Viewable }) {
  return (
    <a
      className={cn("aria-[busy=true]:cursor-progress aria-[busy=true]:opacity-50", className)}
      {...useFileLink(file, { download: true })}
      {...props}
    />
  )
}
