"use client"

import { useCallback, useEffect, useRef, useState } from "react"
import { useUploadContext } from "@/hooks/use-file-upload"
import { FileRefusal, notPrepared } from "@/lib/upload/errors"
import type { CropStep } from "@/lib/upload/image/crop"
import type { Area } from "@/lib/upload/image/draw"
import { createPool } from "@/lib/upload/primitives"
import { resolveType } from "@/lib/upload/rules"
import { useLatest } from "./use-latest"

export type { Area, CropStep }

export interface CropOptions {
  /** Width over height, such as `16 / 9`. The default is 1, a square. */
  aspect?: number
  /** Of the result, in pixels. It is never enlarged. */
  maxWidth?: number
  maxHeight?: number
}

/** For code that could not be fetched. With a network, a deploy has most likely removed it. */
const notLoaded = (cause: unknown) =>
  new FileRefusal(navigator.onLine === false ? "networkError" : "needsReload", { cause })

const seemsPicture = (file: File) => /^image\/(?!svg)/.test(resolveType(file))

/**
 * `crop(files)` has the person crop each picture among them, and resolves with the files to add.
 * Meanwhile `open` holds what `loadDialog` gave, and the step for that dialog to show.
 */
export function useCrop<Module>(loadDialog: () => Promise<Module>, options: CropOptions) {
  const { aspect, maxWidth, maxHeight } = options
  for (const [name, value] of Object.entries({ aspect, maxWidth, maxHeight })) {
    if (value !== undefined && !(typeof value === "number" && value > 0)) {
      throw new RangeError(`crop: ${name} must be a positive number, not "${value}".`)
    }
  }
  const { uploader } = useUploadContext()
  const [module, setModule] = useState<Module>()
  const [step, show] = useState<CropStep>()
  // A second pick waits for the first one's dialog.
  const [inTurn] = useState(() => createPool(() => 1))
  const limits = useLatest({ maxWidth, maxHeight })
  const controllers = useRef(new Set<AbortController>())

  useEffect(() => {
    const unfinished = controllers.current
    function cancelAll() {
      for (const controller of unfinished) controller.abort()
    }
    // After a sign-out, the next person must not find this one's picture in the dialog.
    const unsubscribe = uploader.subscribe((_, events) => {
      if (events.some(({ type }) => type === "forgotten")) cancelAll()
    })
    return () => {
      unsubscribe()
      cancelAll()
    }
  }, [uploader])

  const crop = useCallback(
    (files: File[], { replace = false } = {}) => {
      const controller = new AbortController()
      controllers.current.add(controller)

      function refusePictures(cause: unknown) {
        const { display } = uploader.getSnapshot()
        for (const file of files.filter(seemsPicture)) {
          uploader.refuse(notPrepared(file, notLoaded(cause), display))
        }
        return files.filter((file) => !seemsPicture(file))
      }

      function cropWith({ cropPicks }: typeof import("@/lib/upload/image/crop")) {
        const { state, display } = uploader.getSnapshot()
        const replaces = replace || !display.multiple
        return cropPicks(files, {
          ...limits.current,
          uploader,
          replaces,
          room: replaces ? 1 : state.remainingSlots,
          async loadDialog() {
            const dialog = await loadDialog().catch((cause) => Promise.reject(notLoaded(cause)))
            setModule(dialog)
            return dialog
          },
          show,
          controller,
        })
      }

      return inTurn(() =>
        import("@/lib/upload/image/crop").then(cropWith, refusePictures).finally(() => {
          controllers.current.delete(controller)
          show(undefined)
        }),
      )
    },
    [inTurn, limits, loadDialog, uploader],
  )

  return { crop, open: module && step && { module, step } }
}
