"use client"

import type { ComponentPropsWithoutRef } from "react"
import { onFirstClick } from "@/hooks/upload/dom"
import { useListItem } from "@/hooks/upload/list-context"
import { useFileLink } from "@/hooks/upload/use-file-link"
import { useFocusRescue, useRemoval } from "@/hooks/upload/use-focus-rescue"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import {
  AttachIcon,
  DownloadIcon,
  HandleIcon,
  PauseIcon,
  RemoveIcon,
  ResumeIcon,
  RetryIcon,
} from "./icons"
import { shapes } from "./shapes"

type ButtonProps = ComponentPropsWithoutRef<"button">

// Retry and pause go when the file completes, which must not cost the keyboard its place.
const ownRow = (button: HTMLElement) => [button.closest("[data-slot=upload-item]")]

// Files in two folders may have one name.
export const named = ({ name, path }: FileUpload) => ({ name: path ?? name })

const actionClasses = (isGrid: boolean) =>
  cn(
    buttonVariants({ variant: isGrid ? "outline" : "ghost", size: "icon" }),
    isGrid
      ? [
          "size-7 border-transparent bg-background/90 shadow dark:bg-background/90 [&_svg]:size-3.5",
          shapes.pill,
        ]
      : "text-muted-foreground",
  )

interface ActionProps extends ButtonProps {
  /** Not called for the second click of a double click, or if `onClick` prevents the default. */
  act?(button: HTMLButtonElement): void
}

/** What each of a row's buttons is made of. */
export function ListItemAction({ act, className, onClick, ...props }: ActionProps) {
  const { disabled } = useUploadContext()
  const { isGrid } = useListItem()
  const ref = useFocusRescue<HTMLButtonElement>(ownRow)
  return (
    <button
      ref={ref}
      type="button"
      disabled={disabled}
      className={cn(actionClasses(isGrid), className)}
      onClick={(event) => {
        onClick?.(event)
        if (act && !event.defaultPrevented) onFirstClick(event, () => act(event.currentTarget))
      }}
      {...props}
    />
  )
}

export function ListItemActions({
  className,
  children,
  ...props
}: ComponentPropsWithoutRef<"div">) {
  const { file, isGrid, handleProps } = useListItem()
  return (
    <div
      data-slot="upload-item-actions"
      className={cn(
        "flex shrink-0",
        // On a tile the buttons wrap short of the handle, and a click between them reaches the picture.
        isGrid &&
          "pointer-events-none absolute end-3 top-3 flex-wrap justify-end gap-1 [:where(&>*)]:pointer-events-auto",
        isGrid && (handleProps ? "start-11" : "start-3"),
        className,
      )}
      {...props}
    >
      {children ?? (
        <>
          <ListItemControl />
          {!file.file && <ListItemDownload />}
          <ListItemRemove />
        </>
      )}
    </div>
  )
}

/** Retry, resume or pause, as the file needs. It is one button, so focus stays as it changes. */
export function ListItemControl(props: Omit<ButtonProps, "children">) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  const { retryUpload, resumeUpload, pauseUpload } = useUploadContext().uploader.actions
  const canPause = useUploadSnapshot(({ display }) => display.canPause)
  if (["waiting", "confirming", "complete"].includes(file.phase)) return null
  // A file that has changed on disk can only be picked again.
  if (file.errorType === "file_unreadable" && !file.needsFile) return null

  const [name, Icon, act] =
    file.phase === "error"
      ? (["retry", file.needsFile ? AttachIcon : RetryIcon, retryUpload] as const)
      : file.phase === "paused"
        ? (["resume", ResumeIcon, resumeUpload] as const)
        : (["pause", PauseIcon, pauseUpload] as const)
  if (name === "pause" && !canPause) return null
  return (
    <ListItemAction
      data-slot={`upload-item-${name}`}
      aria-label={messages[file.needsFile ? "chooseAgain" : name](named(file))}
      act={() => act(file.id)}
      {...props}
    >
      <Icon aria-hidden />
    </ListItemAction>
  )
}

/** Saves a stored file under the name that the row shows. */
export function ListItemDownload({ className, children, ...props }: ComponentPropsWithoutRef<"a">) {
  const { file, isGrid } = useListItem()
  const { messages } = useUploadText()
  const link = useFileLink(file.status === "complete" ? file : undefined, { download: true })
  if (!link) return null
  return (
    <a
      data-slot="upload-item-download"
      aria-label={messages.downloadFile(named(file))}
      className={cn(actionClasses(isGrid), className)}
      {...link}
      href={link.href}
      {...props}
    >
      {children ?? <DownloadIcon aria-hidden />}
    </a>
  )
}

/** Asks `confirmRemove` first. On a replacement's row it only cancels, and so asks nothing. */
export function ListItemRemove({ children, ...props }: ButtonProps) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  const remove = useRemoval()
  return (
    <ListItemAction
      data-slot="upload-item-remove"
      aria-label={messages.remove(named(file))}
      act={(button) => remove(button, file.id)}
      {...props}
    >
      {children ?? <RemoveIcon aria-hidden />}
    </ListItemAction>
  )
}

/** Renders only in a `sortable` list. */
export function ListItemHandle({ className, children, ...props }: ButtonProps) {
  const { file, index, isGrid, handleProps } = useListItem()
  const { messages } = useUploadText()
  if (!handleProps || file.replaces) return null
  return (
    <ListItemAction
      data-slot="upload-item-handle"
      aria-label={messages.reorder(named(file))}
      title={messages.reorderHint}
      className={cn(
        "cursor-grab touch-none aria-pressed:bg-primary aria-pressed:text-primary-foreground",
        isGrid ? "absolute start-3 top-3 z-[1]" : "-me-1 w-6",
        className,
      )}
      {...handleProps(file.id, index)}
      {...props}
    >
      {children ?? <HandleIcon aria-hidden />}
    </ListItemAction>
  )
}
