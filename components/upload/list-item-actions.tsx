"use client"

import type { ComponentPropsWithoutRef } from "react"
import { onFirstClick } from "@/hooks/upload/dom"
import { useListItem } from "@/hooks/upload/list-context"
import { useFocusRescue } from "@/hooks/upload/use-focus-rescue"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadContext } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { AttachIcon, HandleIcon, PauseIcon, RemoveIcon, ResumeIcon, RetryIcon } from "./icons"
import { shapes } from "./shapes"

type ButtonProps = ComponentPropsWithoutRef<"button">

// Retry and pause go when the file completes, which must not cost the keyboard its place.
const ownRow = (button: HTMLElement) => [button.closest("[data-slot=upload-item]")]

// Files in two folders may have one name.
const named = ({ name, path }: FileUpload) => ({ name: path ?? name })

function Action({ act, className, onClick, ...props }: ButtonProps & { act?(): void }) {
  const { disabled } = useUploadContext()
  const { isGrid } = useListItem()
  const ref = useFocusRescue<HTMLButtonElement>(ownRow)
  return (
    <button
      ref={ref}
      type="button"
      disabled={disabled}
      className={cn(
        buttonVariants({ variant: isGrid ? "outline" : "ghost", size: "icon" }),
        isGrid
          ? ["size-7 border-transparent bg-background/90 shadow [&_svg]:size-3.5", shapes.pill]
          : "text-muted-foreground",
        className,
      )}
      onClick={(event) => {
        onClick?.(event)
        if (act && !event.defaultPrevented) onFirstClick(event, act)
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
  const { isGrid } = useListItem()
  return (
    <div
      data-slot="upload-item-actions"
      className={cn("flex shrink-0", isGrid && "absolute end-3 top-3 gap-1", className)}
      {...props}
    >
      {children ?? (
        <>
          <ListItemControl />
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
  if (["waiting", "confirming", "complete"].includes(file.phase)) return null
  // A file that has changed on disk can only be picked again.
  if (file.errorType === "file_unreadable" && !file.needsFile) return null

  const [name, Icon, act] =
    file.phase === "error"
      ? (["retry", file.needsFile ? AttachIcon : RetryIcon, retryUpload] as const)
      : file.phase === "paused"
        ? (["resume", ResumeIcon, resumeUpload] as const)
        : (["pause", PauseIcon, pauseUpload] as const)
  return (
    <Action
      data-slot={`upload-item-${name}`}
      aria-label={messages[file.needsFile ? "chooseAgain" : name](named(file))}
      act={() => act(file.id)}
      {...props}
    >
      <Icon aria-hidden />
    </Action>
  )
}

export function ListItemRemove({ children, ...props }: ButtonProps) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  const { removeFile } = useUploadContext().uploader.actions
  return (
    <Action
      data-slot="upload-item-remove"
      aria-label={messages.remove(named(file))}
      act={() => removeFile(file.id)}
      {...props}
    >
      {children ?? <RemoveIcon aria-hidden />}
    </Action>
  )
}

/** Renders only in a `sortable` list. */
export function ListItemHandle({ className, children, ...props }: ButtonProps) {
  const { file, index, isGrid, handleProps } = useListItem()
  const { messages } = useUploadText()
  if (!handleProps) return null
  return (
    <Action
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
    </Action>
  )
}
