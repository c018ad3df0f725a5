"use client"

import type { ComponentPropsWithoutRef } from "react"
import {
  Crop,
  Errors,
  type FileUpload,
  FileUploadProvider,
  type FileUploadProviderProps,
  ListItemControl,
  ListItemProgress,
  ListItemProvider,
  ListItemRemove,
  Trigger,
  type TriggerProps,
  useBlockText,
  useDropTarget,
  useFileUpload,
  useListItem,
  useThumbnail,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { AddImageIcon, DeleteIcon, ImageFileIcon, RemoveIcon } from "@/components/upload/icons"
import { Picture } from "@/components/upload/picture"
import { shapes } from "@/components/upload/shapes"
import { DropHint } from "./upload-drop-hint"

export interface UploadCoverContentProps
  extends Pick<TriggerProps, "name" | "required" | "form" | "sendEmpty">,
    Omit<ComponentPropsWithoutRef<"div">, "defaultValue" | "children"> {
  /** Width divided by height, of the frame and of the crop. Default: 3. */
  aspect?: number
  /** The stored picture's greatest width, in pixels. Default: 1920. */
  maxWidth?: number
}

export type UploadCoverProps = UploadCoverContentProps & Omit<FileUploadProviderProps, "children">

/** One wide picture, cropped to a ratio. The old one is kept until the new one is stored. */
export function UploadCover(props: UploadCoverProps) {
  const { config, defaultValue, value, onValueChange, disabled, saveFailed, ...rest } = props
  return (
    <FileUploadProvider
      config={{ accept: "image/*", ...config, multiple: false }}
      {...{ defaultValue, value, onValueChange, disabled, saveFailed }}
    >
      <UploadCoverContent {...rest} />
    </FileUploadProvider>
  )
}

// Some styles' buttons are see-through in the dark, and these lie on a picture.
const FLOATING =
  "relative border-transparent bg-background text-foreground shadow dark:bg-background dark:hover:bg-accent"

/** Empty until its picture is ready, so that the old cover shows through meanwhile. */
function Layer({ file }: { file: FileUpload }) {
  const { ref, url } = useThumbnail<HTMLDivElement>(file)
  return (
    <div ref={ref} className="absolute inset-0">
      <Picture
        data-slot="upload-cover-image"
        file={file}
        // A stored file's thumbnail is too small for this.
        src={file.file ? url : (file.viewUrl ?? url)}
        fallbackSrc={url}
        placeholder={file.placeholder}
        fallback={null}
        className="size-full bg-muted object-cover"
      />
    </div>
  )
}

/** Removes the cover. While a new one is on its way, it shows and cancels that one instead. */
function Controls() {
  const { messages } = useBlockText()
  const { status } = useUploadText()
  const { file } = useListItem()
  // As high as the small text button beside them, in any style.
  const square = cn(buttonVariants({ size: "sm" }), "aspect-square w-auto p-0", FLOATING)
  const isStored = file.status === "complete"
  return (
    <>
      {!isStored && file.status !== "error" && (
        <div
          data-slot="upload-cover-progress"
          className={cn(
            "absolute start-2 top-2 flex items-center gap-2 bg-background px-2.5 py-1.5 text-xs tabular-nums shadow",
            shapes.control,
          )}
        >
          <ListItemProgress className="static mt-0 w-16" />
          <bdi>{status(file)}</bdi>
        </div>
      )}
      {(file.phase === "error" || file.phase === "paused") && (
        <ListItemControl className={square} />
      )}
      <ListItemRemove
        aria-label={isStored ? messages.removeCover : messages.remove(file)}
        className={square}
      >
        {isStored ? <DeleteIcon aria-hidden /> : <RemoveIcon aria-hidden />}
      </ListItemRemove>
    </>
  )
}

/** The cover, for a `FileUploadProvider` of your own that has `multiple: false`. */
export function UploadCoverContent({
  aspect = 3,
  maxWidth = 1920,
  name,
  required,
  form,
  sendEmpty,
  className,
  ...props
}: UploadCoverContentProps) {
  const { messages } = useBlockText()
  const { limits } = useUploadText()
  const { props: dropProps, drag } = useDropTarget({ refuseLinks: true })
  const { stored, incoming } = useFileUpload(({ files }) => ({
    stored: files.filter((file) => file.status === "complete").at(-1),
    incoming: files.filter((file) => file.status !== "complete").at(-1),
  }))
  const latest = incoming ?? stored
  // After a failure the old picture is still the cover, so it is the one to show.
  const replacement = stored && incoming?.status === "error" ? undefined : incoming

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset would bring its own border and width
    <div
      role="group"
      data-slot="upload-cover"
      data-status={latest?.status}
      className={cn("grid w-full grid-cols-1 gap-3", className)}
      {...props}
    >
      <div
        data-slot="upload-cover-frame"
        style={{ aspectRatio: aspect }}
        className={cn(
          "relative flex w-full items-end justify-end gap-1.5 p-2 [container-type:inline-size]",
          shapes.surface,
          shapes.text,
        )}
        {...dropProps}
      >
        {latest && (
          <div className="absolute inset-0 flex items-center justify-center overflow-hidden rounded-[inherit] border bg-muted">
            <ImageFileIcon aria-hidden className="size-6 text-muted-foreground" />
            {[stored, replacement].map((file) => file && <Layer key={file.id} file={file} />)}
          </div>
        )}
        {/* One button in both states, so that it keeps focus and the form keeps its field. */}
        <Trigger
          size="sm"
          className={cn(
            latest
              ? FLOATING
              : "absolute inset-0 h-auto flex-col gap-1 whitespace-normal rounded-[inherit] border-dashed border-muted-foreground/35 bg-transparent shadow-none hover:bg-accent/40 dark:border-muted-foreground/35 dark:bg-transparent dark:hover:bg-accent/40 [&_svg]:size-5",
          )}
          {...{ name, required, form, sendEmpty }}
        >
          <AddImageIcon aria-hidden />
          <span className={cn(latest && "[@container(max-width:22rem)]:sr-only")}>
            {latest ? messages.changeCover : messages.addCover}
          </span>
          {!latest && (
            <span className="text-xs font-normal normal-case tracking-normal text-muted-foreground first-letter:uppercase">
              {limits().join(" · ")}
            </span>
          )}
        </Trigger>
        {latest && (
          <ListItemProvider id={latest.id} index={0}>
            <Controls />
          </ListItemProvider>
        )}
        <DropHint drag={drag} />
      </div>
      <Errors />
      <Crop aspect={aspect} maxWidth={maxWidth} />
    </div>
  )
}
