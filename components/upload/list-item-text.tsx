"use client"

import type { ComponentPropsWithoutRef } from "react"
import { useListItem } from "@/hooks/upload/list-context"
import { useFileLink } from "@/hooks/upload/use-file-link"
import { useShowsError } from "@/hooks/upload/use-upload-errors"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadRow } from "@/hooks/use-file-upload"
import type { UploadPhase } from "@/lib/upload/types"
import { cn } from "./cn"
import { DoneIcon, ErrorIcon, OfflineIcon, RetryIcon } from "./icons"
import { shapes } from "./shapes"

type DivProps = ComponentPropsWithoutRef<"div">

const PHASE_ICONS: Partial<Record<UploadPhase, typeof DoneIcon>> = {
  complete: DoneIcon,
  error: ErrorIcon,
  offline: OfflineIcon,
  retrying: RetryIcon,
}

/** The end of a name that is never cut. It starts with no dot, which would join the ellipsis. */
function endOf(name: string) {
  // Right-to-left text would be put out of order by a split inside a word or number.
  const isSplittable = !/[\u0590-\u08ff]/.test(name)
  const withLetters = isSplittable ? /.([\w)-]{1,3}\.\w{1,8})$/.exec(name) : null
  return (withLetters ?? /.\.(\w{1,8})$/.exec(name))?.[1] ?? ""
}

/** The name, which opens the file. A long one is shortened in the middle. */
export function ListItemName({ className, ...props }: DivProps) {
  const { file, count } = useListItem()
  const link = useFileLink(file, { delay: count ? 150 : 0 })
  const { name, path } = file
  const end = endOf(name)
  return (
    <div
      data-slot="upload-item-name"
      title={path ?? name}
      translate="no"
      className={cn(
        "flex min-w-0 font-medium",
        // `ListItemRename` puts its field here.
        "has-[input]:grow [&:has(input)>a]:hidden",
        className,
      )}
      {...props}
    >
      <a
        data-slot="upload-item-link"
        dir="auto"
        draggable={false}
        className={cn(
          "relative flex min-w-0 underline-offset-2 focus-visible:ring-[3px] focus-visible:ring-ring/50 focus-visible:[outline:2px_solid_transparent] [&[href]:hover]:underline",
          shapes.link,
        )}
        {...(link && { ...link, "aria-label": path ?? name })}
      >
        {/* CSS can cut only the end of a text, so the name is drawn in two halves. */}
        <span
          aria-hidden
          data-start={name.slice(0, name.length - end.length)}
          data-end={end}
          className="flex min-w-0 whitespace-pre before:overflow-hidden before:text-ellipsis before:content-[attr(data-start)] after:content-[attr(data-end)]"
        />
        {/* The whole name lies unseen over them, to be found, selected and read aloud. */}
        <span className="absolute inset-0 overflow-hidden whitespace-pre text-transparent forced-color-adjust-none">
          {name}
        </span>
      </a>
    </div>
  )
}

/** The folder that a file came from, such as `site/img/`. A long one loses its start. */
export function ListItemFolder({ className, ...props }: DivProps) {
  const { path } = useListItem().file
  if (!path) return null
  return (
    <div
      data-slot="upload-item-folder"
      title={path}
      translate="no"
      dir="rtl"
      className={cn("max-w-[45%] shrink-0 truncate text-muted-foreground", className)}
      {...props}
    >
      <bdi dir="ltr">{path.slice(0, path.lastIndexOf("/") + 1)}</bdi>
    </div>
  )
}

/** On a replacement's row, which file it is to replace. */
export function ListItemReplacing({ className, ...props }: DivProps) {
  const { messages } = useUploadText()
  const old = useUploadRow(useListItem().file.replaces ?? "")
  if (!old) return null
  return (
    <div
      data-slot="upload-item-replacing"
      className={cn("truncate text-xs text-muted-foreground", className)}
      {...props}
    >
      <bdi>{messages.replacing(old)}</bdi>
    </div>
  )
}

/** The size and what is happening, or why the file failed. */
export function ListItemDescription({ className, ...props }: DivProps) {
  const { file, count, isGrid } = useListItem()
  const { size, status } = useUploadText()
  const { phase } = file
  // A row of a windowed list may be far out of view, so `Errors` names its failure too.
  useShowsError(phase === "error" && !count ? file.id : undefined)
  const hasSize = phase !== "error" && !file.isSizeUnknown
  const hasStatus = phase !== "complete" || file.file !== undefined
  const Icon = hasStatus && PHASE_ICONS[phase]

  // Each text has an element to itself, since a browser's translator replaces text nodes.
  return (
    <div
      data-slot="upload-item-description"
      className={cn(
        "text-xs tabular-nums text-muted-foreground [overflow-wrap:anywhere]",
        phase === "error" && "text-destructive",
        className,
      )}
      {...props}
    >
      {hasSize && (
        // A tile has no room for both the size and words, nor has a row that is held up.
        <span
          className={cn(
            hasStatus && (isGrid ? phase !== "sending" : phase === "offline") && "sr-only",
          )}
        >
          <bdi>{size(file.size)}</bdi>
          {hasStatus && <span> · </span>}
        </span>
      )}
      {hasStatus && (
        <span
          className={cn(["offline", "retrying"].includes(phase) && "font-medium text-foreground")}
        >
          {Icon && <Icon aria-hidden className="me-1 inline size-3 align-[-0.15em]" />}
          <bdi>{status(file)}</bdi>
        </span>
      )}
    </div>
  )
}
