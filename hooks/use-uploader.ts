"use client"

import { useEffect, useLayoutEffect, useState } from "react"
import { announce } from "@/lib/upload/announcer"
import { createUploader, type Uploader, type UploaderOptions } from "@/lib/upload/uploader"

// React 18 warns about layout effects on the server.
export const useBrowserLayoutEffect = typeof document === "undefined" ? useEffect : useLayoutEffect

function warnOnLeave(uploader: Uploader) {
  const warn = (event: Event) => event.preventDefault()
  // Only while needed: a page with this listener may be kept out of the back/forward cache.
  const unsubscribe = uploader.subscribe(({ state, hasPaused }) => {
    const isAtRisk = (state.isUploading || hasPaused) && uploader.getSettings().warnOnLeave
    if (isAtRisk) addEventListener("beforeunload", warn)
    else removeEventListener("beforeunload", warn)
  })
  return () => {
    unsubscribe()
    removeEventListener("beforeunload", warn)
  }
}

/** Makes the engine once, keeps its options current, and stops it on unmount. */
export function useUploader(options: UploaderOptions) {
  const [uploader] = useState(() => createUploader(options))
  useBrowserLayoutEffect(() => uploader.setOptions(options))
  useEffect(() => uploader.connect(), [uploader])
  useEffect(() => announce(uploader), [uploader])
  useEffect(() => warnOnLeave(uploader), [uploader])
  return uploader
}
