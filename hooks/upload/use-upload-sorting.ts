"use client"

import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  useCallback,
  useEffect,
  useRef,
  useState,
} from "react"
import { useUploadContext } from "@/hooks/use-file-upload"
import type { Uploader } from "@/lib/upload/uploader"
import { countColumns, listen, onEscape, originOf, rootOf, windowOf } from "./dom"

const DRAG_THRESHOLD_PX = 4

const rowOf = (element: Element) => element.closest<HTMLElement>("[data-index]")
const indexOf = (row: HTMLElement) => Number(row.dataset.index)

/** Makes the row follow the pointer, marks the row beneath, and reports that one on release. */
function drag(row: HTMLElement, start: PointerEvent, onEnd: (target?: HTMLElement) => void) {
  const grabbed = row.getBoundingClientRect()
  let target: HTMLElement | undefined

  function aim(next?: HTMLElement) {
    target?.removeAttribute("data-drop-target")
    target = next
    target?.setAttribute("data-drop-target", "")
  }

  function follow({ clientX: x, clientY: y }: globalThis.PointerEvent) {
    const [dx, dy] = [x - start.clientX, y - start.clientY]
    if (!row.hasAttribute("data-dragging") && Math.hypot(dx, dy) < DRAG_THRESHOLD_PX) return
    row.setAttribute("data-dragging", "")
    const isSibling = (other: Element) => other !== row && other.parentNode === row.parentNode
    const beneath = rootOf(row).elementsFromPoint(x, y).filter(isSibling).map(rowOf)[0]
    beneath?.scrollIntoView({ block: "nearest" })
    aim(beneath ?? undefined)
    // Measured afresh, as the list may have scrolled.
    row.style.translate = ""
    const home = row.getBoundingClientRect()
    const isGrid = row.parentElement && countColumns(row.parentElement) > 1
    row.style.translate = `${isGrid ? grabbed.x + dx - home.x : 0}px ${grabbed.y + dy - home.y}px`
  }

  function end(dropOn?: HTMLElement) {
    if (row.hasAttribute("data-dragging")) onEnd(dropOn)
    stop()
    aim()
    row.removeAttribute("data-dragging")
    row.style.translate = ""
  }

  const pointer = { pointermove: follow, pointerup: () => end(target), pointercancel: () => end() }
  const stops = [listen(windowOf(row), pointer, true), onEscape(row, () => end())]
  function stop() {
    for (const stopOne of stops) stopOne()
  }
  return stop
}

/** The ids as `moveFile` counts them. */
const orderOf = (uploader: Uploader) =>
  uploader.getSnapshot().state.files.flatMap((file) => (file.replaces ? [] : file.id))

/** A row whose handle was pressed. `order` is the list as it was then. */
interface Lifted {
  id: string
  list: Element
  order: string[]
}

/** Calls `letGo` once the person has turned to something else. Escape first puts the row back. */
function watchLifted(uploader: Uploader, { id, list, order }: Lifted, letGo: () => void) {
  function putBack() {
    const now = orderOf(uploader)
    const home = order.slice(0, order.indexOf(id)).filter((other) => uploader.getRow(other)).length
    if (now[home] !== id) uploader.actions.moveFile(id, home)
    letGo()
  }

  function focusin(event: Event) {
    const target = originOf(event) as Element
    // Safari gives a pressed button no focus, so a dialog around the list takes it.
    if (!list.contains(target) && !target.contains(list)) letGo()
  }

  function click(event: Event) {
    const handle = originOf(event).closest?.("[data-sort-handle]")
    if (!handle || !list.contains(handle)) letGo()
  }

  const stops = [
    onEscape(list, putBack),
    listen(windowOf(list), { focusin, click }, true),
    uploader.subscribe((_, events) => {
      if (!uploader.getRow(id) || events.some(({ type }) => type === "reset")) letGo()
    }),
  ]
  return () => {
    for (const stop of stops) stop()
  }
}

/** Reorders by dragging, by arrow keys, or by pressing one handle and then another. */
export function useUploadSorting() {
  const { uploader, disabled } = useUploadContext()
  const { moveFile } = uploader.actions
  const [lifted, setLifted] = useState<Lifted>()
  if (lifted && disabled) setLifted(undefined)
  const liftedId = lifted?.id
  const stopDrag = useRef<() => void>(undefined)
  const hasDragged = useRef(false)
  useEffect(() => () => stopDrag.current?.(), [])
  useEffect(
    () => lifted && watchLifted(uploader, lifted, () => setLifted(undefined)),
    [uploader, lifted],
  )

  return useCallback(
    (id: string, index: number) => ({
      "aria-pressed": liftedId === id,
      "data-sort-handle": "",
      // A drawer around the list would follow the drag too.
      "data-vaul-no-drag": "",
      "data-base-ui-swipe-ignore": "",
      onPointerDown(event: PointerEvent) {
        const row = rowOf(event.currentTarget)
        hasDragged.current = false
        if (!row || event.button !== 0 || event.currentTarget.matches(":disabled")) return
        stopDrag.current?.()
        stopDrag.current = drag(row, event, (target) => {
          hasDragged.current = true
          setLifted(undefined)
          if (target) moveFile(id, indexOf(target))
        })
      },
      onClick({ detail, currentTarget }: MouseEvent) {
        // The release of a drag is also a click.
        if (hasDragged.current && detail > 0) return
        const list = rowOf(currentTarget)?.parentElement
        if (liftedId && liftedId !== id) moveFile(liftedId, index)
        setLifted(liftedId || !list ? undefined : { id, list, order: orderOf(uploader) })
      },
      onKeyDown(event: KeyboardEvent) {
        const list = rowOf(event.currentTarget)?.parentElement
        if (!list) return
        const forward = getComputedStyle(list).direction === "rtl" ? -1 : 1
        const columns = countColumns(list)
        const destinations: Record<string, number> = {
          ArrowUp: index - columns,
          ArrowDown: index + columns,
          ArrowLeft: index - forward,
          ArrowRight: index + forward,
          Home: 0,
          End: Infinity,
        }
        const destination = destinations[event.key]
        if (destination === undefined) return
        event.preventDefault()
        if (liftedId !== id) setLifted(undefined)
        moveFile(id, destination)
      },
    }),
    [liftedId, moveFile, uploader],
  )
}
