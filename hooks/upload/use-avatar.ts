"use client"

import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import { describeFile } from "@/lib/upload/entry"
import { checkType, FileRefusal, tooMany } from "@/lib/upload/errors"
import type { AddFilesOptions } from "@/lib/upload/types"

type Editor = (files: File[], options: AddFilesOptions) => Promise<File[]>

const imagesUnless = (rules: string[]) => (rules.length > 0 ? rules : ["image/*"])

async function refuseDamaged(file: File) {
  // If that code cannot be fetched, the picture has the benefit of the doubt.
  const images = await import("@/lib/upload/image/redraw").catch(() => undefined)
  if (await images?.isDamaged(file)) throw new FileRefusal("imageDamaged")
}

/** The provider's files, seen as one picture and the one that is on its way to replace it. */
export function useAvatar() {
  const { uploader } = useUploadContext()
  const state = useUploadSnapshot(({ state: { files, errors }, display }) => {
    // A value that loads late is listed after the picture that is to replace it.
    const latest = files.filter((file) => file.status !== "complete").at(-1) ?? files.at(-1)
    return {
      latest,
      uploads: display.uploads,
      shown: [...files, latest].filter((file) => file?.status !== "error").at(-1),
      error: errors.at(-1)?.message ?? latest?.error,
      accept: imagesUnless(display.rules).join(","),
    }
  })

  /** The first image of a pick. The other files are refused, each with its reason. */
  function chooseImage(files: File[]) {
    const settings = uploader.getSnapshot().display
    const rules = imagesUnless(settings.rules)
    let chosen: File | undefined
    uploader.actions.clearErrors()
    for (const picked of files.map(describeFile)) {
      const error =
        checkType(picked, { ...settings, rules }) ?? (chosen && tooMany(picked, 1, settings))
      if (error) uploader.refuse(error)
      else chosen = picked.file
    }
    return chosen
  }

  /** Uploads the first image of `files`, after `edit` or else the provider's own editors. */
  async function replaceWith(files: File[], edit?: Editor) {
    const file = chooseImage(files)
    const options = { replace: true, check: refuseDamaged }
    if (!file) return
    if (edit) uploader.actions.addFiles(await edit([file], options), options)
    else uploader.pick([file], options)
  }

  return { ...state, replaceWith }
}
