"use client"

import type { ComponentPropsWithoutRef, MouseEvent } from "react"
import { onFirstClick } from "@/hooks/upload/dom"
import { useFocusRescue, useRemoval } from "@/hooks/upload/use-focus-rescue"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadContext } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { CameraIcon, RemoveIcon, ResumeIcon, RetryIcon } from "./icons"
import { shapes } from "./shapes"

const inCorner = (className?: string) =>
  cn(
    buttonVariants({ size: "icon" }),
    "absolute end-[var(--corner)] size-6 shadow [&_svg]:size-3.5",
    // Some styles' buttons are see-through, and these lie on a picture.
    "bg-background dark:bg-background dark:hover:bg-accent",
    shapes.pill,
    className,
  )

function CornerButton({ className, onClick, ...props }: ComponentPropsWithoutRef<"button">) {
  const ref = useFocusRescue<HTMLButtonElement>()
  return (
    <button
      ref={ref}
      type="button"
      className={inCorner(className)}
      onClick={(event) => onFirstClick(event, () => onClick?.(event))}
      {...props}
    />
  )
}

interface AvatarActionsProps {
  file: FileUpload | undefined
  hasSrc: boolean
  onRemove?(): void
}

/** What stands in the avatar's corners: remove, and retry or resume when the file needs it. */
export function AvatarActions({ file, hasSrc, onRemove }: AvatarActionsProps) {
  const { clearErrors, retryUpload, resumeUpload } = useUploadContext().uploader.actions
  const { messages } = useUploadText()
  const askToRemove = useRemoval()
  const isSettled = !file || file.phase === "complete"
  const [name, Icon, act] =
    file?.phase === "error"
      ? (["retry", RetryIcon, retryUpload] as const)
      : (["resume", ResumeIcon, resumeUpload] as const)

  async function remove(event: MouseEvent<HTMLElement>) {
    if (file && !(await askToRemove(event.currentTarget, file.id))) return
    clearErrors()
    if (isSettled) onRemove?.()
  }

  return (
    <>
      {!file && !hasSrc && (
        <span
          data-slot="upload-avatar-badge"
          className={inCorner("pointer-events-none bottom-[var(--corner)]")}
        >
          <CameraIcon aria-hidden />
        </span>
      )}
      {(file?.phase === "error" || file?.phase === "paused") && (
        <CornerButton
          data-slot={`upload-avatar-${name}`}
          aria-label={messages[name](file)}
          className="bottom-[var(--corner)]"
          onClick={() => act(file.id)}
        >
          <Icon aria-hidden />
        </CornerButton>
      )}
      {(file || (hasSrc && onRemove)) && (
        <CornerButton
          data-slot="upload-avatar-remove"
          aria-label={isSettled ? messages.removePicture : messages.remove(file)}
          className="top-[var(--corner)] disabled:hidden"
          onClick={remove}
        >
          <RemoveIcon aria-hidden />
        </CornerButton>
      )}
    </>
  )
}
