"use client"

import { type RefObject, useEffect } from "react"
import type { Snapshot } from "@/lib/upload/snapshot"
import { useUploadContext, useUploadSnapshot } from "./use-file-upload"
import { useBrowserLayoutEffect } from "./use-uploader"

/** Files that wait for `startUpload()` don't block, or the form could never get to call it. */
function objectionOf({ state, hasPaused, display: { messages } }: Snapshot, required: boolean) {
  if (state.hasErrors) return messages.stillFailed
  if (state.isUploading) return messages.stillUploading
  if (hasPaused) return messages.stillPaused
  return required && state.files.length === 0 ? messages.required : ""
}

/** Makes the uploads take part in the validation, reset and submit of the input's form. */
export function useUploadForm(inputRef: RefObject<HTMLInputElement | null>, required: boolean) {
  const { uploader } = useUploadContext()
  const objection = useUploadSnapshot((snapshot) => objectionOf(snapshot, required))
  useBrowserLayoutEffect(() => inputRef.current?.setCustomValidity(objection), [objection])

  useEffect(() => {
    const input = inputRef.current
    if (!input) return
    const root = input.getRootNode()

    function onReset(event: Event) {
      if (event.target !== input?.form) return
      // Later, when a handler has had its chance to cancel it and React has set `defaultValue`.
      setTimeout(() => event.defaultPrevented || uploader.resetWithForm())
    }

    // A submit that no script has taken over would leave the waiting files behind.
    async function onSubmit(event: SubmitEvent) {
      const form = input?.form
      if (!form || event.target !== form || event.defaultPrevented) return
      if (!uploader.getSnapshot().hasWaiting || input.matches(":disabled")) return
      event.preventDefault()
      await uploader.actions.startUpload()
      if (form.isConnected) form.requestSubmit(event.submitter)
    }

    root.addEventListener("reset", onReset, true)
    addEventListener("submit", onSubmit)
    return () => {
      root.removeEventListener("reset", onReset, true)
      removeEventListener("submit", onSubmit)
    }
  }, [uploader, inputRef])
}
