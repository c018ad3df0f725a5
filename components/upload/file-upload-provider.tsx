"use client"

import { type ReactNode, useMemo } from "react"
import { LinkContext } from "@/hooks/upload/use-file-link"
import { useUploader } from "@/hooks/upload/use-uploader"
import { UploadContext } from "@/hooks/use-file-upload"
import type { UploaderOptions } from "@/lib/upload/uploader"

export interface FileUploadProviderProps extends UploaderOptions {
  /** Disables every control inside. As with a disabled input, nothing is submitted. */
  disabled?: boolean
  children?: ReactNode
}

/** Holds the uploads for the components inside it. It renders no element of its own. */
export function FileUploadProvider({
  disabled = false,
  children,
  ...options
}: FileUploadProviderProps) {
  const uploader = useUploader(options)
  const context = useMemo(() => ({ uploader, disabled }), [uploader, disabled])
  return (
    <UploadContext.Provider value={context}>
      <LinkContext.Provider value={uploader}>{children}</LinkContext.Provider>
    </UploadContext.Provider>
  )
}
