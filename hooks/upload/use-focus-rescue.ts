"use client"

import { useRef } from "react"
import { useUploadContext } from "@/hooks/use-file-upload"
import { listen, rootOf, windowOf } from "./dom"
import { useBrowserLayoutEffect } from "./use-latest"

type Heir = Element | null | undefined

// Long enough for a dialog's closing animation, at the end of which it drops the focus.
const CLOSING_MS = 1000

function buttonOf(heir: Heir) {
  if (heir?.matches("button")) return heir as HTMLElement
  const remove = heir?.querySelector<HTMLElement>("[data-slot=upload-item-remove]")
  return remove ?? [...(heir?.querySelectorAll("button") ?? [])].pop()
}

/** If focus has fallen to the page, or to a dialog around them, the first of `heirs` takes it. */
function rescue(page: Document, heirs: Heir[], preventScroll: boolean) {
  for (const button of heirs.map(buttonOf)) {
    const focused = page.activeElement
    if (focused === button) return
    if (button && (focused === page.body || focused?.contains(button))) {
      button.focus({ preventScroll })
    }
  }
}

/** The heirs of a row: the files after and before it, or the one that it was to replace. */
export function rowsBeside(row: Element): Heir[] {
  const { nextElementSibling: next, previousElementSibling: previous } = row
  const isReplacement = (other: Heir) => other?.hasAttribute("data-replaces")
  if (isReplacement(row)) {
    return [previous?.querySelector("[data-slot=upload-item-replace]"), previous]
  }
  return [
    isReplacement(next) ? next?.nextElementSibling : next,
    isReplacement(previous) ? previous?.previousElementSibling : previous,
  ]
}

/**
 * A ref for an element that may go while it holds focus. Focus then moves to a button of the first
 * of `heirs` that is left, or else to the picker, instead of to the top of the page.
 */
export function useFocusRescue<T extends HTMLElement>(heirs?: (leaving: HTMLElement) => Heir[]) {
  const { pickers } = useUploadContext().uploader
  const ref = useRef<T>(null)

  useBrowserLayoutEffect(() => {
    const element = ref.current
    return () => {
      const focused = element && rootOf(element).activeElement
      if (!element?.contains(focused)) return
      const preventScroll = !focused?.matches(":focus-visible")
      const near = heirs?.(element) ?? []
      // Once React has finished, since the heirs may be going too.
      queueMicrotask(() => rescue(element.ownerDocument, [...near, ...pickers], preventScroll))
    }
  }, [heirs, pickers])

  return ref
}

/**
 * `requestRemove` for a button. The app's dialog takes the focus, and many don't give it back. So
 * after a no it returns to the button, and after a yes it goes to a row beside it or the picker.
 */
export function useRemoval() {
  const { uploader } = useUploadContext()

  return async (button: HTMLElement, ids?: string | string[]) => {
    const row = button.closest("[data-slot=upload-item]")
    const near = [button, ...(row ? rowsBeside(row) : [])]
    const preventScroll = !button.matches(":focus-visible")
    const isRemoved = await uploader.actions.requestRemove(ids)
    if (!uploader.getConfig()?.confirmRemove) return isRemoved

    const look = () => rescue(button.ownerDocument, [...near, ...uploader.pickers], preventScroll)
    const timer = setInterval(look, CLOSING_MS / 50)
    const stopListening = listen(windowOf(button), { pointerdown: stop }, true)
    function stop() {
      clearInterval(timer)
      stopListening()
    }
    setTimeout(stop, CLOSING_MS)
    return isRemoved
  }
}
