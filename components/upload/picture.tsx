"use client"

import { type ComponentPropsWithoutRef, type ReactNode, useState } from "react"
import { useFileSource } from "@/hooks/upload/use-file-link"
import type { FileUpload, StoredFile } from "@/lib/upload/types"

interface PictureProps extends ComponentPropsWithoutRef<"img"> {
  src: string | undefined
  /** The file whose links these are. One that has expired is then renewed. */
  file?: FileUpload | StoredFile
  /** Tried if `src` fails to load. */
  fallbackSrc?: string
  /** A tiny `data:` image, shown until the picture has loaded. */
  placeholder?: string
  fallback: ReactNode
}

/** A decorative image that fills its box, or `fallback` where there is none or it fails to load. */
export function Picture({
  src: first,
  file,
  fallbackSrc,
  placeholder,
  fallback,
  style,
  ...props
}: PictureProps) {
  const [broken, setBroken] = useState<string[]>([])
  const [loaded, setLoaded] = useState<string>()
  const wanted = [first, fallbackSrc].find((address) => address && !broken.includes(address))
  const { src, isRenewed, renew } = useFileSource(file, wanted)
  if (!wanted) return fallback
  const onError = async () => {
    if (isRenewed || !(await renew())) setBroken((others) => [...others, wanted])
  }
  // Once the picture is there it has to go, or it would show through transparent parts.
  const hasPlaceholder = placeholder?.startsWith("data:image/") && loaded !== src
  const background = `url(${JSON.stringify(placeholder)}) center / cover no-repeat`

  return (
    <picture className="contents">
      <img
        // A server-rendered image may have loaded or failed before React was listening.
        ref={(image) => {
          if (!image?.complete) return
          if (!image.naturalWidth) image.decode?.().catch(onError)
          else if (hasPlaceholder) setLoaded(src)
        }}
        loading="lazy"
        decoding="async"
        src={src}
        alt=""
        draggable={false}
        onError={onError}
        onLoad={hasPlaceholder ? () => setLoaded(src) : undefined}
        style={hasPlaceholder ? { background, ...style } : style}
        className="size-full object-cover"
        {...props}
      />
    </picture>
  )
}
