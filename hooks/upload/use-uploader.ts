"use client"

import { useEffect, useState } from "react"
import { createUploader, type UploaderOptions } from "@/lib/upload/uploader"
import { useBrowserLayoutEffect } from "./use-latest"

/** Makes the engine once, keeps its options current, and stops it on unmount. */
export function useUploader(options: UploaderOptions) {
  const [uploader] = useState(() => createUploader(options))
  const [, renderAgain] = useState({})
  useBrowserLayoutEffect(() => {
    // What was hidden during a sign-out must be drawn anew before the browser paints it.
    if (uploader.setOptions(options)) renderAgain({})
  })
  useEffect(() => uploader.connect(), [uploader])
  return uploader
}
