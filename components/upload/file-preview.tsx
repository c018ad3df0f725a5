"use client"

import type { ComponentPropsWithoutRef } from "react"
import { kindOf } from "@/hooks/upload/file-kind"
import { type Previewable, useThumbnail } from "@/hooks/upload/use-thumbnail"
import { cn } from "./cn"
import {
  ArchiveFileIcon,
  AudioFileIcon,
  CodeFileIcon,
  DocumentFileIcon,
  ImageFileIcon,
  PdfFileIcon,
  PlainFileIcon,
  SpreadsheetFileIcon,
  VideoFileIcon,
} from "./icons"
import { Picture } from "./picture"
import { shapes } from "./shapes"

const ICONS = {
  archive: ArchiveFileIcon,
  audio: AudioFileIcon,
  code: CodeFileIcon,
  document: DocumentFileIcon,
  file: PlainFileIcon,
  image: ImageFileIcon,
  pdf: PdfFileIcon,
  spreadsheet: SpreadsheetFileIcon,
  video: VideoFileIcon,
}

export interface FilePreviewProps extends ComponentPropsWithoutRef<"span"> {
  /** A picked file, a row of the list, or a stored file. */
  file: Previewable
  /** Describes the preview to a screen reader. Without it the preview is decoration. */
  alt?: string
}

/** A thumbnail of an image or video, or an icon for the file's type. It needs no provider. */
export function FilePreview({ file, alt, className, children, ...props }: FilePreviewProps) {
  const { ref, type, url, fallbackUrl, placeholder } = useThumbnail<HTMLSpanElement>(file)
  const kind = kindOf(type, file.name)
  const Icon = ICONS[kind]
  const icon = (
    <>
      <Icon data-slot="upload-preview-icon" aria-hidden className="size-[42%] max-h-8 max-w-8" />
      <span
        aria-hidden
        data-extension={/.\.(\w{1,4})$/.exec(file.name)?.[1]}
        className="hidden text-[length:clamp(9px,9cqw,12px)] font-semibold uppercase leading-none after:content-[attr(data-extension)] [@container(min-width:36px)]:data-[extension]:block"
      />
    </>
  )

  return (
    <span
      ref={ref}
      data-slot="upload-preview"
      data-kind={kind}
      {...(alt && { role: "img", "aria-label": alt })}
      className={cn(
        "relative flex size-12 shrink-0 overflow-hidden bg-muted text-muted-foreground",
        shapes.media,
        className,
      )}
      {...props}
    >
      <span className="absolute inset-0 flex flex-col items-center justify-center gap-[6%] [container-type:inline-size]">
        <Picture
          data-slot="upload-preview-image"
          file={"slice" in file ? undefined : file}
          src={url}
          fallbackSrc={fallbackUrl}
          placeholder={placeholder}
          fallback={icon}
        />
      </span>
      {children}
    </span>
  )
}
