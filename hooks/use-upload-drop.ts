"use client"

import {
  type DragEvent as ReactDragEvent,
  type RefObject,
  useEffect,
  useRef,
  useState,
} from "react"
import { type DropzoneRootProps, useDropzone } from "react-dropzone"
import { isTypeAccepted } from "@/lib/upload/accept"
import { readDroppedFiles } from "@/lib/upload/dropped-files"
import { useUploadContext } from "./use-file-upload"
import type { Picker } from "./use-upload-picker"
import { useBrowserLayoutEffect } from "./use-uploader"

export type DragState = "accept" | "reject" | "unknown"

const hasFiles = (transfer: DataTransfer | null) => transfer?.types.includes("Files") ?? false
const isFileInput = (target: unknown) =>
  target instanceof HTMLInputElement && target.type === "file"

/** A file that nothing has taken, and that the browser would open in place of the page. */
const isStray = (event: DragEvent) =>
  !event.defaultPrevented && hasFiles(event.dataTransfer) && !isFileInput(event.target)

function judge(transfer: DataTransfer, rules: string[]): DragState {
  const files = [...transfer.items].filter((item) => item.kind === "file")
  const verdicts = new Set(files.map((item) => isTypeAccepted(item.type, rules)))
  if (verdicts.size !== 1 || verdicts.has(undefined)) return "unknown"
  return verdicts.has(true) ? "accept" : "reject"
}

/** Takes files that are dropped on the element with `rootProps`, or pasted while it has focus. */
export function useUploadDrop(picker: Picker, onFiles: (files: File[]) => void, anywhere = false) {
  const { uploader } = useUploadContext()
  const [verdict, setVerdict] = useState<DragState>()
  // react-dropzone only follows the drag: it would discard a drop that a second one overtakes.
  const { getRootProps, rootRef, isDragActive, isDragGlobal } = useDropzone({
    getFilesFromEvent: async () => [],
    preventDropOnDocument: false,
  })

  // Asked of the element, because a disabled <fieldset> tells React nothing.
  const isEnabled = () => picker.buttonRef.current?.matches(":enabled") ?? false

  function onDragEnter({ dataTransfer }: DragEvent | ReactDragEvent) {
    const isLive = dataTransfer && isEnabled()
    setVerdict(isLive ? judge(dataTransfer, uploader.getSettings().rules) : undefined)
  }

  async function take(transfer: DataTransfer | null) {
    if (!transfer || !isEnabled()) return
    const { notAFile, unreadable } = uploader.getSettings().messages
    if (!hasFiles(transfer) && transfer.types.includes("text/uri-list")) {
      return uploader.refuse({ type: "not_a_file", message: notAFile, reason: notAFile })
    }
    const files = await readDroppedFiles(transfer, (fileName, cause) => {
      const text = { message: unreadable, reason: unreadable, details: String(cause) }
      uploader.refuse({ type: "file_unreadable", fileName, ...text })
    })
    if (files.length > 0) onFiles(files)
  }

  const latest = useRef({ take, onDragEnter })
  useBrowserLayoutEffect(() => {
    latest.current = { take, onDragEnter }
  })

  useEffect(() => {
    const listening = new AbortController()
    const { signal } = listening

    // On the document, since some browsers send a paste to the body while a button has focus.
    function onPaste(event: ClipboardEvent) {
      const nodes = [document.activeElement, event.target as Node]
      const isOurs = nodes.some((node) => rootRef.current?.contains(node))
      if (!isOurs || !hasFiles(event.clipboardData)) return
      event.preventDefault()
      latest.current.take(event.clipboardData)
    }

    function onPageDrop(event: DragEvent) {
      if (!isStray(event)) return
      event.preventDefault()
      latest.current.take(event.dataTransfer)
    }

    const stayOnPage = (event: DragEvent) => isStray(event) && event.preventDefault()
    document.addEventListener("paste", onPaste, { signal })
    if (anywhere) {
      document.addEventListener("dragenter", (event) => latest.current.onDragEnter(event), {
        signal,
      })
      document.addEventListener("drop", onPageDrop, { signal })
    }
    addEventListener("dragover", stayOnPage, { signal })
    addEventListener("drop", stayOnPage, { signal })
    return () => listening.abort()
  }, [anywhere, rootRef])

  const all = getRootProps<DropzoneRootProps>({
    onDragEnter,
    onDrop: (event) => take(event.dataTransfer),
  })
  return {
    drag: isDragActive || (anywhere && isDragGlobal) ? verdict : undefined,
    // Clicks and keys belong to the button inside.
    rootProps: {
      ref: rootRef as RefObject<HTMLDivElement>,
      onDragEnter: all.onDragEnter,
      onDragOver: all.onDragOver,
      onDragLeave: all.onDragLeave,
      onDrop: all.onDrop,
    },
  }
}
