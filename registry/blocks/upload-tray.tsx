"use client"

import { type ComponentPropsWithoutRef, useId, useState } from "react"
import {
  Errors,
  type FileUpload,
  FileUploadProvider,
  type FileUploadProviderProps,
  isRepeatClick,
  List,
  ListItem,
  ListItemActions,
  ListItemContent,
  ListItemPreview,
  ProgressBar,
  useBlockText,
  useFileUpload,
  useFocusRescue,
  useRemoval,
  useUploadContext,
  useUploadSnapshot,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import {
  AllDoneIcon,
  CloseIcon,
  CollapseIcon,
  ErrorIcon,
  PauseIcon,
  ResumeIcon,
  UploadIcon,
} from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { RetryFailed } from "./upload-retry-failed"

type SectionProps = ComponentPropsWithoutRef<"section">

export interface UploadTrayProps extends FileUploadProviderProps {
  /** For the panel. */
  className?: string
}

/** Wrap the app in this, above its pages. Any picker inside then sends its files to the panel. */
export function UploadTray({ config, className, children, ...props }: UploadTrayProps) {
  return (
    // One file may well be put in two places of a drive, so repeats are allowed.
    <FileUploadProvider config={{ maxFiles: Infinity, duplicates: "allow", ...config }} {...props}>
      {children}
      <UploadTrayContent className={className} />
    </FileUploadProvider>
  )
}

/** The panel, for a `FileUploadProvider` of your own. It is there only while it has news. */
export function UploadTrayContent(props: SectionProps) {
  const isEmpty = useFileUpload(({ files, errors }) => files.length + errors.length === 0)
  return isEmpty ? null : <Panel {...props} />
}

const iconButton = () =>
  cn(
    buttonVariants({ variant: "ghost", size: "icon" }),
    "text-muted-foreground [@media(pointer:coarse)]:size-10",
  )

const STATUS_ICONS = {
  waiting: UploadIcon,
  uploading: UploadIcon,
  paused: PauseIcon,
  error: ErrorIcon,
  complete: AllDoneIcon,
}

const header = (element: HTMLElement) => [element.closest("section")?.firstElementChild]

// A finished row has no Remove, which in a drive would read as deleting the file.
const row = (file: FileUpload) => (
  <ListItem className="rounded-none border-0 bg-transparent px-3 py-1">
    <ListItemPreview className="size-10" />
    <ListItemContent />
    {file.status !== "complete" && <ListItemActions />}
  </ListItem>
)

function CancelAll() {
  const { messages } = useBlockText()
  const { uploader, disabled } = useUploadContext()
  const ref = useFocusRescue<HTMLButtonElement>(header)
  const remove = useRemoval()

  function cancel(button: HTMLElement) {
    const { files } = uploader.getSnapshot().state
    const unfinished = files.filter(({ status }) => status === "pending" || status === "uploading")
    remove(
      button,
      unfinished.map((file) => file.id),
    )
  }

  return (
    <button
      ref={ref}
      type="button"
      data-slot="upload-tray-cancel"
      disabled={disabled}
      className={cn(buttonVariants({ variant: "ghost", size: "sm" }), "ms-auto")}
      onClick={(event) => isRepeatClick(event) || cancel(event.currentTarget)}
    >
      {messages.cancelAll}
    </button>
  )
}

/** One button, so that focus stays on it as the uploads go from state to state. */
function Action({ status, left }: Pick<ReturnType<typeof useOverview>, "status" | "left">) {
  const { messages } = useBlockText()
  const { uploader, disabled } = useUploadContext()
  const ref = useFocusRescue<HTMLButtonElement>(header)
  const remove = useRemoval()
  const { startUpload, pauseUpload, clearCompleted, clearErrors } = uploader.actions

  async function close(button: HTMLElement) {
    const { state, display } = uploader.getSnapshot()
    // A stored file only leaves the panel, so nobody is asked, and `onRemove` does not hear of it.
    const lost = state.files.filter((file) => file.status !== "complete" || !display.uploads)
    if (
      !(await remove(
        button,
        lost.map((file) => file.id),
      ))
    )
      return
    clearCompleted()
    clearErrors()
  }

  const [label, Icon, act] =
    status === "uploading"
      ? [messages.pauseAll, PauseIcon, () => pauseUpload()]
      : left > 0
        ? [
            status === "waiting" ? messages.start : messages.resumeAll,
            ResumeIcon,
            () => startUpload(),
          ]
        : [messages.close, CloseIcon, close]

  return (
    <button
      ref={ref}
      type="button"
      data-slot="upload-tray-action"
      aria-label={label}
      title={label}
      disabled={disabled}
      className={iconButton()}
      onClick={(event) => isRepeatClick(event) || act(event.currentTarget)}
    >
      <Icon aria-hidden />
    </button>
  )
}

function Panel({ className, ...props }: SectionProps) {
  const { messages } = useBlockText()
  const { uploads, canPause } = useUploadSnapshot(({ display }) => display)
  const { status, title, details, progress, left } = useOverview()
  const [isOpen, setIsOpen] = useState(true)
  const ref = useFocusRescue<HTMLElement>()
  const bodyId = useId()
  const StatusIcon = STATUS_ICONS[status]

  return (
    <section
      ref={ref}
      data-slot="upload-tray"
      data-status={status}
      aria-label={uploads ? messages.tray : messages.list}
      className={cn(
        "fixed bottom-4 end-4 z-40 flex max-h-[min(28rem,calc(100dvh-2rem))] w-96 max-w-[calc(100%-2rem)] flex-col overflow-hidden border bg-popover text-popover-foreground shadow-lg",
        shapes.dialog,
        shapes.text,
        className,
      )}
      {...props}
    >
      <div
        data-slot="upload-tray-header"
        className="relative flex shrink-0 items-center p-3 [@media(max-height:30rem)]:py-1.5"
      >
        <span
          className={cn(
            "me-3 flex size-10 shrink-0 items-center justify-center bg-muted [@media(max-width:22rem)]:hidden",
            shapes.pill,
          )}
        >
          <StatusIcon
            aria-hidden
            className={cn("size-4", status === "error" && "text-destructive")}
          />
        </span>
        <div className="min-w-0 flex-1 tabular-nums">
          <div data-slot="upload-tray-title" className="font-medium">
            <bdi>{title}</bdi>
          </div>
          <div data-slot="upload-tray-description" className="text-xs text-muted-foreground">
            <bdi>{details}</bdi>
          </div>
        </div>
        <button
          type="button"
          data-slot="upload-tray-toggle"
          aria-label={messages.trayDetails}
          aria-expanded={isOpen}
          aria-controls={isOpen ? bodyId : undefined}
          className={iconButton()}
          onClick={(event) => isRepeatClick(event) || setIsOpen(!isOpen)}
        >
          <CollapseIcon
            aria-hidden
            className={cn("transition-transform", !isOpen && "rotate-180")}
          />
        </button>
        {(status !== "uploading" || canPause) && <Action status={status} left={left} />}
        {left > 0 && uploads && (
          <ProgressBar
            value={progress}
            aria-label={messages.totalProgress}
            className="absolute inset-x-0 bottom-0 h-0.5 rounded-none"
          />
        )}
      </div>
      {isOpen && (
        // The errors and the list scroll as one, so that neither cuts the other short.
        <div
          id={bodyId}
          data-slot="upload-tray-body"
          className="flex min-h-0 flex-col overflow-y-auto border-t"
        >
          <Errors
            variant="plain"
            className="shrink-0 border-b p-3 pe-4 [&+ul]:max-h-80 [&+ul]:shrink-0"
          />
          {/* Focusable, so that a list of finished rows can be scrolled by keyboard. */}
          <List
            tabIndex={0}
            className="min-h-16 gap-0 overflow-y-auto py-1.5 -outline-offset-2 [@media(max-height:30rem)]:shrink-0"
          >
            {row}
          </List>
          <div
            data-slot="upload-tray-footer"
            className="bottom-0 flex flex-wrap gap-2 border-t bg-popover p-2 empty:hidden [@media(min-height:30rem)]:sticky"
          >
            <RetryFailed heirs={header} />
            {left > 0 && <CancelAll />}
          </div>
        </div>
      )}
    </section>
  )
}

/** How the uploads stand as a whole: a status, a title, and the details that go under it. */
function useOverview() {
  const { messages } = useBlockText()
  const { percent, duration } = useUploadText()
  const uploads = useUploadSnapshot(({ display }) => display.uploads)
  const { done, left, failed, refused, progress, eta, ...now } = useUploadSnapshot(
    ({ state: { files, value, errors, progress, eta, isUploading }, hasWaiting, isOffline }) => {
      const failed = files.filter((file) => file.status === "error").length
      const refused = errors.filter((error) => !error.fileId).length
      const left = files.length - value.length - failed
      return {
        done: value.length,
        left,
        failed,
        refused,
        progress,
        eta,
        isUploading,
        hasWaiting,
        isOffline,
      }
    },
  )
  const successes = done > 0 && messages.trayComplete({ count: done })
  const failures = failed + refused > 0 && messages.trayFailed({ count: failed + refused })
  const timeLeft = !!eta && messages.timeLeft({ time: duration(eta) })

  function describe() {
    if (!uploads) {
      const title = messages.summary({ done, count: done + left + failed + refused })
      return [left > 0 ? "uploading" : failures ? "error" : "complete", title] as const
    }
    if (now.isUploading) {
      const title = now.isOffline ? messages.offline : messages.trayUploading({ count: left })
      return ["uploading", title, percent(progress), failures || timeLeft] as const
    }
    if (now.hasWaiting) return ["waiting", messages.waiting, failures] as const
    if (left > 0) return ["paused", messages.paused, percent(progress), failures] as const
    if (failures) return ["error", failures, successes] as const
    return ["complete", successes] as const
  }

  const [status, title, ...details] = describe()
  return { status, title, details: details.filter(Boolean).join(" · "), progress, left }
}
