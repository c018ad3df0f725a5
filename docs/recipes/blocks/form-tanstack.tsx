"use client"

import type { UploadConfig } from "@/components/upload"
import { UploadForm } from "@/registry/blocks/upload-form-tanstack"

interface Props {
  config?: UploadConfig
  /** On the server, pass the keys through the route's `verify`. */
  save(values: { title: string; keys: string[] }): unknown
}

export function NewTicket({ config, save }: Props) {
  return (
    <UploadForm
      config={config}
      onSubmit={({ title, attachments }) =>
        save({ title, keys: attachments.map(({ key }) => key) })
      }
    />
  )
}
