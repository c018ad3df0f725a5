"use client"

import { cva, type VariantProps } from "class-variance-authority"
import { type ComponentPropsWithoutRef, type ReactNode, useId } from "react"
import { forwardRef, splitControlProps } from "@/hooks/upload/props"
import { useAvatar } from "@/hooks/upload/use-avatar"
import { useCrop } from "@/hooks/upload/use-crop"
import { useDropTarget } from "@/hooks/upload/use-drop-target"
import { useThumbnail } from "@/hooks/upload/use-thumbnail"
import { useUploadPicker } from "@/hooks/upload/use-upload-picker"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { AvatarActions } from "./avatar-actions"
import { cn } from "./cn"
import { type FieldProps, FileField } from "./file-field"
import { PersonIcon, RefusedIcon, UploadIcon } from "./icons"
import { Picture } from "./picture"
import { ProgressRing } from "./progress-ring"
import { shapes } from "./shapes"

const loadDialog = () => import("./crop-dialog")

const frameVariants = cva("relative flex shrink-0", {
  variants: {
    size: {
      sm: "size-14 text-base [--corner:-0.5rem]",
      default: "size-20 text-xl [--corner:-0.25rem]",
      lg: "size-28 text-3xl [--corner:0.125rem]",
    },
    shape: { round: "rounded-full", square: "[--corner:-0.5rem]" },
  },
  defaultVariants: { size: "default", shape: "round" },
})

interface AvatarCrop {
  /** The result's longer side is at most this many pixels. The default is 512. */
  size?: number
  /** Width over height, such as `3 / 4` for a passport photo. The default is 1. */
  aspect?: number
}

export interface AvatarProps
  extends FieldProps,
    Omit<ComponentPropsWithoutRef<"div">, "children">,
    VariantProps<typeof frameVariants> {
  /** Crops before uploading, by default to a square. */
  crop?: boolean | AvatarCrop
  /** The current picture, where you hold its address and no `StoredFile`. */
  src?: string
  /** Shown without a picture: initials, usually. */
  fallback?: ReactNode
  /** Leaves errors to an `Errors` elsewhere. */
  hideError?: boolean
  /** Called when the current picture is removed. `src` can be removed only if this is given. */
  onRemove?(): void
}

/** Picks, crops and uploads one picture. `forwardRef` is for React 18. */
export const Avatar = forwardRef<HTMLButtonElement, AvatarProps>(function Avatar(
  { name, required, form, disabled, capture, size, shape, crop, src, fallback, ...rest },
  ref,
) {
  const [control, { sendEmpty, fieldNames, hideError, onRemove, className, ...props }] =
    splitControlProps(rest)
  const { latest, uploads, shown, error, accept, replaceWith } = useAvatar()
  const { messages } = useUploadText()
  const { size: side, aspect }: AvatarCrop = typeof crop === "object" && crop ? crop : {}
  const cropper = useCrop(loadDialog, { aspect, maxWidth: side || 512, maxHeight: side || 512 })
  const onFiles = (files: File[]) => replaceWith(files, crop ? cropper.crop : undefined)
  const picker = useUploadPicker(ref, disabled)
  const { buttonRef, open, disabled: isDisabled } = picker
  const { drag, props: dropProps } = useDropTarget({ disabled, refuseLinks: true, onFiles })
  const { ref: pictureRef, url, fallbackUrl, placeholder } = useThumbnail<HTMLSpanElement>(shown)
  const messageId = useId()

  const phase = latest?.phase
  const hasRing = uploads && latest && !["waiting", "complete", "error"].includes(latest.phase)
  const isHeld = phase === "offline" || phase === "retrying" || phase === "paused"
  const OverlayIcon = drag === "reject" ? RefusedIcon : UploadIcon
  const problem = hideError ? undefined : error
  const message = problem ?? (isHeld ? messages[phase] : latest?.isChecking && messages.checking)

  return (
    <div
      data-slot="upload-avatar"
      data-status={latest?.status}
      data-phase={phase}
      data-drag={drag}
      className={cn("flex flex-wrap items-center gap-x-4 gap-y-2", className)}
      {...props}
    >
      <div
        data-slot="upload-avatar-frame"
        className={cn(frameVariants({ size, shape }), shape === "square" && shapes.surface)}
        style={aspect ? { aspectRatio: aspect, width: "auto" } : undefined}
        {...dropProps}
      >
        <button
          ref={buttonRef}
          type="button"
          data-slot="upload-avatar-button"
          disabled={isDisabled}
          className={cn(
            "group/button relative size-full cursor-pointer overflow-hidden rounded-[inherit] border bg-muted bg-clip-padding font-medium text-foreground transition motion-reduce:transition-none",
            "focus-visible:border-ring focus-visible:ring-[3px] focus-visible:ring-ring/50 focus-visible:[outline:2px_solid_transparent] has-[+input:focus]:ring-[3px] has-[+input:focus]:ring-ring/50",
            "disabled:cursor-not-allowed disabled:opacity-50 aria-[invalid=true]:border-destructive",
            hasRing && "scale-[0.86]",
            drag && "border-primary ring-[3px] ring-primary/15",
            (problem || drag === "reject") && "border-destructive ring-[3px] ring-destructive/20",
          )}
          onClick={open}
          {...control}
          aria-describedby={
            [message && messageId, control["aria-describedby"]].filter(Boolean).join(" ") ||
            undefined
          }
        >
          <span className="sr-only">
            {shown || src ? messages.changePicture : messages.choosePicture}
          </span>
          <span
            ref={pictureRef}
            aria-hidden
            className="absolute inset-0 flex items-center justify-center"
          >
            <Picture
              data-slot="upload-avatar-image"
              file={shown}
              src={url ?? (shown?.file ? undefined : src)}
              fallbackSrc={fallbackUrl}
              placeholder={placeholder}
              fallback={
                <span data-slot="upload-avatar-fallback">
                  {fallback ?? (
                    <PersonIcon className="size-[1.5em] stroke-[1.5] text-muted-foreground" />
                  )}
                </span>
              }
            />
          </span>
          <span
            data-slot="upload-avatar-overlay"
            className={cn(
              "absolute inset-0 flex items-center justify-center bg-background/80 opacity-0 backdrop-blur transition-opacity",
              "group-focus-visible/button:opacity-100 group-enabled/button:group-hover/button:opacity-100",
              drag && "opacity-100",
            )}
          >
            <OverlayIcon aria-hidden className="size-5" />
          </span>
        </button>
        <FileField
          {...{ picker, onFiles, name, fieldNames, form, capture, accept }}
          required={required && !src}
          // An empty value would tell the server that the picture at `src` was removed.
          sendEmpty={sendEmpty && !src}
          multiple={false}
        />
        {hasRing && (
          <ProgressRing
            data-slot="upload-avatar-progress"
            value={latest.isProgressUnknown ? null : latest.progress}
            aria-label={messages.progressOf(latest)}
          />
        )}
        {!isDisabled && <AvatarActions file={latest} hasSrc={Boolean(src)} onRemove={onRemove} />}
      </div>
      {message && (
        <p
          id={messageId}
          data-slot="upload-avatar-message"
          className={cn(
            "min-w-0 flex-1 basis-32 [overflow-wrap:anywhere]",
            shapes.text,
            problem ? "text-destructive" : "text-muted-foreground",
          )}
        >
          <bdi>{message}</bdi>
        </p>
      )}
      {cropper.open && (
        <cropper.open.module.CropDialog
          step={cropper.open.step}
          aspect={aspect}
          shape={shape ?? "round"}
        />
      )}
    </div>
  )
})
