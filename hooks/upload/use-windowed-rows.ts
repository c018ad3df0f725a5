"use client"

import {
  defaultRangeExtractor,
  elementScroll,
  observeElementOffset,
  observeElementRect,
  Virtualizer,
} from "@tanstack/react-virtual"
import { type RefObject, useEffect, useState, useSyncExternalStore } from "react"
import { countColumns, listen, windowOf } from "./dom"

type ScrollRef = RefObject<HTMLElement | null>

/** A row to render, or the empty space that stands for those that are out of view. */
export type WindowedSlot = { id: string; index: number } | { key: string; height: number }

interface Layout {
  columns: number
  gap: number
  lineHeight: number
}

const FIRST_LAYOUT: Layout = { columns: 1, gap: 0, lineHeight: 66 }

const rowsIn = (scroller: HTMLElement | null) => [
  ...(scroller?.querySelectorAll<HTMLElement>("[data-id][data-index]") ?? []),
]

/** Returns the function that stops watching. jsdom has no ResizeObserver, and no sizes either. */
function watchSizes(elements: HTMLElement[], onResize: (element: HTMLElement) => void) {
  const view = elements[0] && windowOf(elements[0])
  if (!view?.ResizeObserver) return undefined
  // A frame later: rendering from inside an observer makes the browser report a loop.
  const observer = new view.ResizeObserver((entries) =>
    view.requestAnimationFrame(() => {
      for (const { target } of entries) onResize(target as HTMLElement)
    }),
  )
  for (const element of elements) observer.observe(element)
  return () => observer.disconnect()
}

function useLayout(scrollRef: ScrollRef) {
  const [layout, setLayout] = useState(FIRST_LAYOUT)
  useEffect(() => {
    return watchSizes(scrollRef.current ? [scrollRef.current] : [], (scroller) => {
      const [row] = rowsIn(scroller)
      const list = row?.parentElement ?? scroller
      setLayout((previous) => ({
        columns: countColumns(list),
        gap: Number.parseFloat(getComputedStyle(list).rowGap) || 0,
        lineHeight: row?.offsetHeight || previous.lineHeight,
      }))
    })
  }, [scrollRef])
  return layout
}

/** Where the row that last had focus is, or was until it was removed. */
function useFocusedIndex(scrollRef: ScrollRef, ids: string[]) {
  const [focused, setFocused] = useState<DOMStringMap>()
  useEffect(() => {
    const scroller = scrollRef.current
    return listen(scroller, {
      focusin: ({ target }) =>
        setFocused(rowsIn(scroller).find((row) => row.contains(target as Node))?.dataset),
    })
  }, [scrollRef])
  const index = focused?.id ? ids.indexOf(focused.id) : -1
  return index === -1 ? Number(focused?.index) : index
}

/** The virtualizer as a store. Its own hook returns a mutable object, which the compiler can't follow. */
function createLines(initialCount: number) {
  let scroller: HTMLElement | null = null
  let notify = () => {}
  const optionsFor = (count: number, { gap, lineHeight }: Layout, focused: number) => ({
    count,
    gap,
    overscan: 3,
    getScrollElement: () => scroller,
    estimateSize: () => lineHeight,
    rangeExtractor(range: Parameters<typeof defaultRangeExtractor>[0]) {
      const near = Number.isNaN(focused) ? [] : [focused - 1, focused, focused + 1]
      const lines = new Set([...defaultRangeExtractor(range), ...near])
      return [...lines].filter((line) => line >= 0 && line < count).sort((a, b) => a - b)
    },
    // Until it has been measured, the list is taken to be about this large.
    initialRect: { width: 0, height: 512 },
    observeElementOffset,
    observeElementRect: ((instance, report) =>
      observeElementRect(instance, (rect) => {
        // A list that is hidden or still empty has no height, and would never get a row.
        report({ ...rect, height: rect.height || 512 })
      })) as typeof observeElementRect,
    useAnimationFrameWithResizeObserver: true,
    scrollToFn: elementScroll,
    onChange: publish,
  })
  const virtualizer = new Virtualizer<Element, Element>(optionsFor(initialCount, FIRST_LAYOUT, NaN))
  const read = () => ({ lines: virtualizer.getVirtualItems(), total: virtualizer.getTotalSize() })
  let view = read()

  function publish() {
    const next = read()
    if (next.lines === view.lines && next.total === view.total) return
    view = next
    notify()
  }

  return {
    virtualizer,
    get: () => view,
    subscribe(onChange: () => void) {
      notify = onChange
      return virtualizer._didMount()
    },
    update(element: HTMLElement | null, count: number, layout: Layout, focused: number) {
      scroller = element
      virtualizer.setOptions(optionsFor(count, layout, focused))
      virtualizer._willUpdate()
      publish()
    },
  }
}

/**
 * What to render of a long list that scrolls inside `scrollRef`: the rows in view, and those around
 * the focused one so that Tab always has a next. Give each row `data-id` and `data-index`.
 */
export function useWindowedRows(scrollRef: ScrollRef, ids: string[]): WindowedSlot[] {
  const layout = useLayout(scrollRef)
  const { columns, gap, lineHeight } = layout
  const focused = Math.floor(useFocusedIndex(scrollRef, ids) / columns)
  const count = Math.ceil(ids.length / columns)
  const [{ virtualizer, get, subscribe, update }] = useState(() => createLines(count))
  const { lines, total } = useSyncExternalStore(subscribe, get, get)

  // Not a layout effect, which would run before the ref of a scroller around the caller is set.
  useEffect(
    () => update(scrollRef.current, count, layout, focused),
    [update, scrollRef, count, layout, focused],
  )
  // Old heights mean nothing in a new layout.
  useEffect(() => virtualizer.measure(), [virtualizer, columns, lineHeight])
  // A line is as tall as any of its rows, since a grid stretches them.
  useEffect(() =>
    watchSizes(rowsIn(scrollRef.current), ({ dataset, offsetHeight }) => {
      // A list's index counts no replacements, so the row may stand a little later.
      const line = Math.floor(ids.indexOf(dataset.id ?? "", Number(dataset.index)) / columns)
      if (line >= 0 && offsetHeight > 0) virtualizer.resizeItem(line, offsetHeight)
    }),
  )

  const space = (key: string, height: number) =>
    height > gap ? [{ key, height: height - gap }] : []
  return [
    ...lines.flatMap(({ index, start }, position) => {
      const before = lines[position - 1]
      const first = index * columns
      return [
        ...space(`before-${index}`, start - (before ? before.end + gap : 0)),
        ...ids.slice(first, first + columns).map((id, offset) => ({ id, index: first + offset })),
      ]
    }),
    ...space("after", total - (lines.at(-1)?.end ?? 0)),
  ]
}
