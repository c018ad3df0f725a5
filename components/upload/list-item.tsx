"use client"

import {
  type ComponentPropsWithoutRef,
  type MouseEvent,
  memo,
  type ReactNode,
  useMemo,
} from "react"
import { isRepeatClick } from "@/hooks/upload/dom"
import { type Place, RowContext, useListItem } from "@/hooks/upload/list-context"
import { rowsBeside, useFocusRescue } from "@/hooks/upload/use-focus-rescue"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadRow } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { cn } from "./cn"
import { FilePreview, type FilePreviewProps } from "./file-preview"
import { ListItemActions, ListItemHandle } from "./list-item-actions"
import {
  ListItemDescription,
  ListItemFolder,
  ListItemName,
  ListItemReplacing,
} from "./list-item-text"
import { ProgressBar } from "./progress-bar"
import { shapes } from "./shapes"

export { ListItemDescription, ListItemFolder, ListItemName }

type DivProps = ComponentPropsWithoutRef<"div">

export interface ListItemProviderProps extends Place {
  id: string
  children: ReactNode | ((file: FileUpload) => ReactNode)
}

/** Gives one file to `ListItem`'s parts. `List` has one for each row; so can a table of yours. */
export const ListItemProvider = memo(function ListItemProvider(props: ListItemProviderProps) {
  const { id, index, count, children } = props
  const file = useUploadRow(id)
  const row = useMemo(() => file && { file, index, count }, [file, index, count])
  if (!row) return null
  return (
    <RowContext.Provider value={row}>
      {typeof children === "function" ? children(row.file) : children}
    </RowContext.Provider>
  )
})

function openFile(event: MouseEvent<HTMLElement>) {
  const isOnControl = (event.target as Element).closest("a, button, input, label")
  if (isOnControl || isRepeatClick(event)) return
  event.currentTarget.closest("[data-id]")?.querySelector<HTMLElement>("a[data-file]")?.click()
}

/** One file's row or tile. Without children it has every part. */
export function ListItem({ className, children, ...props }: ComponentPropsWithoutRef<"li">) {
  const { file, index, count, isGrid } = useListItem()
  const ref = useFocusRescue<HTMLLIElement>(rowsBeside)
  return (
    <li
      ref={ref}
      data-slot="upload-item"
      data-id={file.id}
      data-index={index}
      data-status={file.status}
      data-phase={file.phase}
      data-replaces={file.replaces}
      aria-posinset={count && index + 1}
      aria-setsize={count}
      className={cn(
        "group/item relative flex min-w-0 gap-2 border bg-card p-2 text-card-foreground",
        shapes.surface,
        shapes.text,
        "data-[status=error]:border-destructive/40 data-[dragging]:z-10 data-[dragging]:opacity-80 data-[dragging]:shadow-lg data-[drop-target]:border-primary",
        isGrid ? "flex-col gap-0.5" : "items-center",
        file.replaces && ["border-dashed", !isGrid && "-mt-1 ms-6"],
        className,
      )}
      {...props}
    >
      {children ?? (
        <>
          <ListItemHandle />
          <ListItemPreview />
          <ListItemContent />
          <ListItemActions />
        </>
      )}
    </li>
  )
}

/** A click on it does what one on the name does. */
export function ListItemPreview({ className, ...props }: Omit<FilePreviewProps, "file">) {
  const { file, isGrid } = useListItem()
  return (
    <FilePreview
      file={file}
      className={cn(
        "group-has-[a[href]]/item:cursor-pointer",
        isGrid ? "aspect-square size-auto w-full" : "size-[3.25rem]",
        className,
      )}
      onClick={openFile}
      {...props}
    />
  )
}

export function ListItemContent({ className, children, ...props }: DivProps) {
  const { path, replaces } = useListItem().file
  return (
    <div
      data-slot="upload-item-content"
      className={cn("relative grid min-w-0 flex-1 grid-cols-1 content-start px-1 py-2", className)}
      {...props}
    >
      {children ?? (
        <>
          {replaces && <ListItemReplacing />}
          {path ? (
            <bdi dir="ltr" className="flex rtl:justify-end">
              <ListItemFolder />
              <ListItemName />
            </bdi>
          ) : (
            <ListItemName />
          )}
          <ListItemDescription />
          <ListItemProgress />
        </>
      )}
    </div>
  )
}

/** Out of the flow, so that the row keeps its height when the bar comes and goes. */
export function ListItemProgress({ className, ...props }: DivProps) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  if (["waiting", "complete", "error"].includes(file.phase)) return null
  const isHeldUp = ["paused", "offline", "retrying"].includes(file.phase)
  return (
    <ProgressBar
      value={file.isProgressUnknown || file.isChecking ? null : file.progress}
      aria-label={messages.progressOf(file)}
      className={cn(
        "absolute inset-x-1 bottom-0 h-[3px]",
        isHeldUp && "[&>[data-slot]]:bg-muted-foreground/60",
        className,
      )}
      {...props}
    />
  )
}
