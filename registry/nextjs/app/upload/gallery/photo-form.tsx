"use client"

import { useRouter } from "next/navigation"
import type { ReactNode } from "react"
import { buttonVariants } from "@/components/upload/button-variants"
import { convertHeic } from "@/lib/upload/image/convert-heic"
import { stripLocation } from "@/lib/upload/image/strip-location"
import { UploadGallery, type UploadGalleryProps } from "@/registry/blocks/upload-gallery"
import { UploadSaveForm } from "@/registry/blocks/upload-save-form"

const transform = [convertHeic(), stripLocation()]

interface PhotoFormProps extends Pick<UploadGalleryProps, "config" | "defaultValue"> {
  /** Returns a sentence when it refuses. */
  action(form: FormData): Promise<string | undefined>
  /** The button's text. */
  label?: string
  /** Your other fields, which stand above the photos. */
  children?: ReactNode
}

/** A gallery to edit. It takes HEIC, and removes each photo's location before it is sent. */
export function PhotoForm({ action, config, defaultValue, label, children }: PhotoFormProps) {
  const router = useRouter()
  async function save(form: FormData) {
    const refusal = await action(form)
    // The form lays this person's changes over whatever has been saved meanwhile.
    if (refusal) router.refresh()
    return refusal
  }
  // By this, `photos.save` knows a form that is out of date.
  const shown = JSON.stringify((defaultValue ?? []).map(({ key, alt }) => [key, alt]))
  return (
    <UploadSaveForm action={save} className="mx-auto grid w-full max-w-3xl grid-cols-1 gap-6 p-6">
      {children}
      <input type="hidden" name="photosShown" value={shown} />
      <UploadGallery
        name="photos"
        aria-label="Photos"
        sendEmpty
        config={{ transform, ...config }}
        defaultValue={defaultValue}
      />
      <div>
        <button type="submit" className={buttonVariants({ variant: "default" })}>
          {label ?? "Save"}
        </button>
      </div>
    </UploadSaveForm>
  )
}
