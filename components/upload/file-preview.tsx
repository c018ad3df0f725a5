"use client"

import { type ComponentProps, useState } from "react"
import { type Previewable, useThumbnail } from "@/hooks/use-thumbnail"
import { cn } from "./cn"
import { fileIcon } from "./file-icon"

export interface FilePreviewProps extends ComponentProps<"span"> {
  /** A picked file, a row of the list, or a stored file. */
  file: Previewable
  /** Describes the preview to a screen reader. Without it the preview is decoration. */
  alt?: string
}

/** A thumbnail of an image or video, or an icon for the file's type. It needs no provider. */
export function FilePreview({ file, alt, className, children, ...props }: FilePreviewProps) {
  const { ref, type, url } = useThumbnail<HTMLSpanElement>(file)
  const [brokenUrl, setBrokenUrl] = useState<string>()
  const { kind, Icon } = fileIcon(type, file.name)
  const hasPicture = Boolean(url) && url !== brokenUrl

  return (
    <span
      data-slot="upload-preview"
      data-kind={kind}
      data-state={hasPicture ? "picture" : "icon"}
      {...(alt && { role: "img", "aria-label": alt })}
      className={cn(
        "relative flex size-12 shrink-0 overflow-hidden rounded-md bg-muted text-muted-foreground",
        className,
      )}
      {...props}
    >
      <span ref={ref} className="absolute inset-0 flex items-center justify-center">
        {hasPicture ? (
          <img
            data-slot="upload-preview-image"
            // A server-rendered image may have failed before React was listening.
            ref={(image) => {
              if (image?.complete && !image.naturalWidth)
                image.decode().catch(() => setBrokenUrl(url))
            }}
            loading="lazy"
            decoding="async"
            src={url}
            alt=""
            draggable={false}
            onError={() => setBrokenUrl(url)}
            className="size-full object-cover"
          />
        ) : (
          <Icon
            data-slot="upload-preview-icon"
            aria-hidden
            strokeWidth={1.75}
            className="size-[42%] max-h-8 max-w-8"
          />
        )}
      </span>
      {children}
    </span>
  )
}
