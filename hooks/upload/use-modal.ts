"use client"

import { type SyntheticEvent, useEffect, useRef } from "react"
import { listen, windowOf } from "./dom"
import { useBrowserLayoutEffect } from "./use-latest"

const keepInside = (event: SyntheticEvent) => event.stopPropagation()

/** Neither the browser nor a drop target around the dialog gets what is dropped on it. */
function ignoreDrag(event: SyntheticEvent) {
  event.preventDefault()
  keepInside(event)
}

/**
 * Props for a `<dialog>` that is modal while it is mounted. It stays where it is rendered, to
 * inherit theme and direction, so its events are kept from any form, label or dialog around it.
 */
export function useModal(onDismiss: () => void) {
  const ref = useRef<HTMLDialogElement>(null)

  useBrowserLayoutEffect(() => {
    const dialog = ref.current
    // jsdom has neither method.
    if (dialog?.showModal) dialog.showModal()
    else dialog?.setAttribute("open", "")
    // Closing it, unlike removing it, hands focus back.
    return () => dialog?.close?.()
  }, [])

  useEffect(() => {
    const keydown = (event: KeyboardEvent) => {
      if (event.key !== "Escape") return
      event.preventDefault()
      event.stopPropagation()
      onDismiss()
    }
    // Radix dialogs listen on the document while capturing, and only the window comes earlier.
    // Going Back may leave the component mounted, and the browser may keep a page that was left.
    const listeners = { keydown, popstate: () => onDismiss(), pagehide: () => onDismiss() }
    return listen(ref.current && windowOf(ref.current), listeners, true)
  }, [onDismiss])

  return {
    ref,
    // A drawer around the dialog would take a drag in it for a swipe.
    "data-vaul-no-drag": "",
    "data-base-ui-swipe-ignore": "",
    onChange: keepInside,
    onCancel: keepInside,
    onKeyDown: keepInside,
    onPaste: keepInside,
    onDragEnter: ignoreDrag,
    onDragOver: ignoreDrag,
    onDrop: ignoreDrag,
    onClick(event: SyntheticEvent<Element>) {
      // A <label> around the dialog would open the picker.
      const control = (event.target as Element).closest("a, button, input, video, audio, label")
      if (control?.contains(event.currentTarget)) event.preventDefault()
      keepInside(event)
    },
    onClose(event: SyntheticEvent<HTMLDialogElement>) {
      keepInside(event)
      // StrictMode closes it once and opens it again. In a page that <Activity> hides, it stays closed.
      if (!event.currentTarget.open) onDismiss()
    },
  }
}
