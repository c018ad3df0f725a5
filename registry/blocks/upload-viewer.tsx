"use client"

import {
  type KeyboardEvent,
  type MouseEvent,
  type ReactNode,
  useEffect,
  useId,
  useState,
} from "react"
import {
  isRepeatClick,
  LinkContext,
  type StoredFile,
  safeUrl,
  type UploadConfig,
  useBlockText,
  useFileLink,
  useFileUpload,
  useLinkContext,
  useModal,
  useStoredFiles,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import {
  CloseIcon,
  DownloadIcon,
  NextIcon,
  OpenIcon,
  PreviousIcon,
} from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { DownloadLink, type Viewable, ViewerMedia } from "./upload-viewer-media"

export interface UploadViewerProps
  extends Pick<UploadConfig, "messages" | "locale" | "refreshLink"> {
  /** Saved files. Without them, it shows those of the provider above it. */
  files?: readonly StoredFile[] | null
  children?: ReactNode
}

/** Wrap a `List` or `StoredFiles` in this, and its files open in a dialog, not in a new tab. */
export function UploadViewer({ children, ...props }: UploadViewerProps) {
  const [openId, setOpenId] = useState<string>()
  const [order, setOrder] = useState<string[]>()
  const linkContext = useLinkContext(props)
  const Viewer = "files" in props ? StoredViewer : RowViewer

  function open(event: MouseEvent) {
    const link = (event.target as Element).closest<HTMLElement>("a[data-file]")
    // These ask for a tab, a window or a download.
    if (!link || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return
    event.preventDefault()
    setOpenId(link.dataset.file)
    // A sorted table lists its rows' ids, since not all of the rows are in the page.
    setOrder(link.closest<HTMLElement>("[data-order]")?.dataset.order?.split(" "))
  }

  return (
    <LinkContext.Provider value={linkContext}>
      <div className="contents" onClickCapture={open}>
        {children}
      </div>
      {openId !== undefined && (
        <Viewer {...props} order={order} openId={openId} onOpen={setOpenId} />
      )}
    </LinkContext.Provider>
  )
}

type ViewerProps = UploadViewerProps & Omit<ViewerDialogProps, "files">

function StoredViewer({ files, ...props }: ViewerProps) {
  const stored = useStoredFiles(files)
  return <ViewerDialog {...props} files={stored.filter((file) => safeUrl(file.viewUrl))} />
}

function RowViewer(props: ViewerProps) {
  const rows = useFileUpload(({ files }) =>
    files.filter((row) => !row.replaces && (row.file ?? safeUrl(row.viewUrl))),
  )
  return <ViewerDialog {...props} files={rows} />
}

interface ViewerDialogProps extends Pick<UploadConfig, "messages" | "locale"> {
  files: Viewable[]
  /** Their ids as they stand on screen, if that is another order. */
  order?: string[]
  openId: string
  /** Gets the next file to show, or nothing to close. */
  onOpen(id: string | undefined): void
}

/** As in the `data-file` of a file's link. */
const idOf = (file: Viewable) => ("phase" in file ? file.id : file.key)

function ViewerDialog(props: ViewerDialogProps) {
  const { order, openId, onOpen } = props
  const places = new Map(order?.map((id, index) => [id, index]))
  const placeOf = (file: Viewable) => places.get(idOf(file)) ?? places.size
  const files = [...props.files].sort((a, b) => placeOf(a) - placeOf(b))
  const file = files.find((file) => idOf(file) === openId)
  useEffect(() => {
    if (!file) onOpen(undefined)
  }, [file, onOpen])
  return file && <Dialog {...props} files={files} file={file} />
}

function Dialog({
  file,
  files,
  onOpen,
  messages: own,
  locale,
}: ViewerDialogProps & { file: Viewable }) {
  const { messages } = useBlockText(own, locale)
  const close = () => onOpen(undefined)
  const modalProps = useModal(close)
  const openLink = useFileLink(file)
  const titleId = useId()
  const index = files.indexOf(file)
  const iconButton = cn(
    buttonVariants({ variant: "ghost", size: "icon" }),
    "text-muted-foreground [@media(pointer:coarse)]:size-10",
  )

  function step(by: number) {
    const next = files.at((index + by) % files.length)
    if (next) onOpen(idOf(next))
  }

  function onKeyDown(event: KeyboardEvent<HTMLDialogElement>) {
    modalProps.onKeyDown(event)
    const { key, currentTarget: dialog, altKey, metaKey } = event
    const target = event.target as Element
    const forward = getComputedStyle(dialog).direction === "rtl" ? -1 : 1
    const by = key === "ArrowRight" ? forward : key === "ArrowLeft" ? -forward : 0
    // In a player the arrows seek, and with Alt they are the browser's Back and Forward.
    if (!by || altKey || metaKey || target.matches("video, audio")) return
    event.preventDefault()
    // The next file may not have this link or text, and focus would be lost with it.
    if (target.matches("a, pre")) dialog.focus()
    step(by)
  }

  return (
    <dialog
      data-slot="upload-viewer"
      aria-labelledby={titleId}
      tabIndex={-1}
      className={cn(
        "m-auto h-[calc(100dvh-1rem)] max-h-[52rem] w-[calc(100%-1rem)] max-w-5xl flex-col overflow-hidden border bg-popover p-0 text-start font-normal text-popover-foreground shadow-lg [outline:none] backdrop:bg-black/60 open:flex sm:h-[calc(100dvh-4rem)] sm:w-[calc(100%-4rem)]",
        shapes.dialog,
        shapes.text,
      )}
      {...modalProps}
      onKeyDown={onKeyDown}
      onClick={(event) => {
        modalProps.onClick(event)
        // The backdrop, unless this is the end of the double click that opened the dialog.
        if (event.target === event.currentTarget && !isRepeatClick(event)) close()
      }}
    >
      {/* Reversed, so that Close comes first for the keyboard and has focus at the start. */}
      <div
        data-slot="upload-viewer-header"
        className="flex flex-row-reverse items-center gap-1 border-b py-2 pe-2 ps-4"
      >
        <button
          type="button"
          data-slot="upload-viewer-close"
          aria-label={messages.close}
          className={iconButton}
          onClick={close}
        >
          <CloseIcon aria-hidden />
        </button>
        <DownloadLink
          file={file}
          data-slot="upload-viewer-download"
          title={messages.download}
          className={iconButton}
        >
          <DownloadIcon aria-hidden />
          <span className="sr-only">{messages.download}</span>
        </DownloadLink>
        {openLink && openLink.download === undefined && (
          <a
            data-slot="upload-viewer-open"
            title={messages.openInTab}
            className={iconButton}
            {...openLink}
          >
            <OpenIcon aria-hidden />
            <span className="sr-only">{messages.openInTab}</span>
          </a>
        )}
        <h2
          id={titleId}
          aria-live="polite"
          data-slot="upload-viewer-title"
          className="flex min-w-0 flex-1 font-medium"
        >
          <bdi title={file.name} className="truncate">
            {file.name}
          </bdi>
        </h2>
      </div>
      <ViewerMedia key={idOf(file)} file={file} messages={messages} />
      {files.length > 1 && (
        <div
          data-slot="upload-viewer-footer"
          className="flex items-center justify-center gap-3 border-t p-2"
        >
          <button
            type="button"
            data-slot="upload-viewer-previous"
            aria-label={messages.previousFile}
            className={iconButton}
            onClick={() => step(-1)}
          >
            <PreviousIcon aria-hidden className="rtl:rotate-180" />
          </button>
          <bdi
            data-slot="upload-viewer-position"
            className="text-xs tabular-nums text-muted-foreground"
          >
            {messages.filePosition({ position: index + 1, count: files.length })}
          </bdi>
          <button
            type="button"
            data-slot="upload-viewer-next"
            aria-label={messages.nextFile}
            className={iconButton}
            onClick={() => step(1)}
          >
            <NextIcon aria-hidden className="rtl:rotate-180" />
          </button>
        </div>
      )}
    </dialog>
  )
}
