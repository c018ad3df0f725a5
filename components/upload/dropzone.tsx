"use client"

import { cva, type VariantProps } from "class-variance-authority"
import { type ComponentPropsWithoutRef, useId } from "react"
import { forwardRef, mergeProps, splitControlProps } from "@/hooks/upload/props"
import { useDropTarget } from "@/hooks/upload/use-drop-target"
import { usePageDrag } from "@/hooks/upload/use-page-drag"
import { useUploadPicker } from "@/hooks/upload/use-upload-picker"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useFileUpload } from "@/hooks/use-file-upload"
import { cn } from "./cn"
import { type FieldProps, FileField } from "./file-field"
import { FullIcon, RefusedIcon, UploadIcon } from "./icons"
import { shapes } from "./shapes"

const dropzoneVariants = cva(
  [
    "relative flex cursor-pointer border transition-colors hover:bg-accent/40",
    "has-[:focus-visible,input:focus]:border-ring has-[:focus-visible,input:focus]:ring-[3px] has-[:focus-visible,input:focus]:ring-ring/50 has-[:focus-visible,input:focus]:[outline:2px_solid_transparent]",
    "has-[[aria-invalid=true]]:border-destructive has-[:disabled]:cursor-not-allowed has-[:disabled]:opacity-50",
    "data-[page-drag]:border-primary/60 data-[full]:cursor-default data-[full]:border-solid data-[full]:border-border data-[full]:bg-muted/40",
    "data-[drag]:border-solid data-[drag]:border-primary data-[drag]:bg-accent/40 data-[drag=reject]:border-destructive",
  ],
  {
    variants: {
      variant: {
        default: "border-dashed border-muted-foreground/35",
        outline: "border-input bg-card",
        muted: "border-transparent bg-muted/50",
      },
      size: {
        default: "px-4 py-8 text-center",
        sm: "p-3 text-start",
      },
    },
    defaultVariants: { variant: "default", size: "default" },
  },
)

export interface DropzoneProps
  extends FieldProps,
    Omit<ComponentPropsWithoutRef<"div">, "onDrop" | "onDragOver">,
    VariantProps<typeof dropzoneVariants> {
  /** A click picks a folder. Dropped folders work either way. */
  directory?: boolean
  /** Also takes files that are dropped anywhere else on the page. */
  dropAnywhere?: boolean
}

/** Takes files by click, keyboard, drop and paste. */
export const Dropzone = forwardRef<HTMLButtonElement, DropzoneProps>(function Dropzone(
  { name, required, sendEmpty, form, disabled, capture, directory, dropAnywhere, ...rest },
  ref,
) {
  const [control, { fieldNames, variant, size, className, children, onClick, ...props }] =
    splitControlProps(rest)
  const isFull = useFileUpload((upload) => !upload.canAcceptMore)
  const { messages, multiple, limits } = useUploadText()
  const picker = useUploadPicker(ref, disabled)
  const { buttonRef, open } = picker
  const drop = useDropTarget({ anywhere: dropAnywhere, disabled, refuseLinks: true })
  const { isDragging, watcher } = usePageDrag()
  const hintId = useId()
  const { drag } = drop
  const Icon = isFull ? FullIcon : drag === "reject" ? RefusedIcon : UploadIcon
  const notice = isFull
    ? messages.limitReached
    : drag && messages[drag === "reject" ? "dropRefused" : "dropHere"]
  const invitation = directory ? messages.chooseFolder : messages.choose({ multiple })

  return (
    // biome-ignore lint/a11y: the button inside takes the keyboard; this only widens its target
    <div
      data-slot="upload-dropzone"
      data-drag={drag}
      data-page-drag={isDragging && !drag && !isFull ? "" : undefined}
      data-full={isFull ? "" : undefined}
      className={cn(dropzoneVariants({ variant, size }), shapes.surface, shapes.text, className)}
      onClick={(event) => {
        onClick?.(event)
        open(event)
      }}
      {...mergeProps(props, drop.props)}
    >
      <button
        ref={buttonRef}
        type="button"
        data-slot="upload-dropzone-button"
        disabled={picker.disabled}
        className={cn(
          "flex min-w-0 flex-1 cursor-[inherit] items-center gap-3 [outline:none] [text-align:inherit]",
          size !== "sm" && "flex-col justify-center",
        )}
        {...control}
        aria-describedby={
          [!children && hintId, control["aria-describedby"]].filter(Boolean).join(" ") || undefined
        }
      >
        {children ?? (
          <>
            <span
              data-slot="upload-dropzone-media"
              className={cn(
                "flex size-10 shrink-0 items-center justify-center bg-muted",
                shapes.inset,
                isFull ? "text-muted-foreground" : "text-foreground",
              )}
            >
              <Icon aria-hidden className="size-5" />
            </span>
            <span className="grid min-w-0 gap-1 text-balance">
              <span data-slot="upload-dropzone-title" className="font-medium">
                {/* Each text has an element to itself, since a translator replaces text nodes. */}
                {notice ? <bdi>{notice}</bdi> : <span>{invitation}</span>}
                {!notice && (
                  <span className="font-normal text-muted-foreground">{` ${messages.orDrop}`}</span>
                )}
              </span>
              <span
                id={hintId}
                aria-hidden
                data-slot="upload-dropzone-description"
                className="text-xs text-muted-foreground first-letter:uppercase"
              >
                {limits().join(" · ")}
              </span>
            </span>
          </>
        )}
      </button>
      <FileField {...{ picker, name, required, sendEmpty, fieldNames, form, capture, directory }} />
      {watcher}
    </div>
  )
})
