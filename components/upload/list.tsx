"use client"

import { cva, type VariantProps } from "class-variance-authority"
import { type ComponentPropsWithoutRef, useEffect, useMemo, useRef, useState } from "react"
import { ListContext } from "@/hooks/upload/list-context"
import { useOnDemand } from "@/hooks/upload/use-on-demand"
import { useUploadSorting } from "@/hooks/upload/use-upload-sorting"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadIds, useUploadSnapshot } from "@/hooks/use-file-upload"
import { cn } from "./cn"
import { ListItem, ListItemProvider, type ListItemProviderProps } from "./list-item"
import { useRadixProgress } from "./radix-progress"

// Rows are added a few at a time, so that a large pick never holds up the page.
const ROWS_PER_FRAME = 5
const ROWS_AT_ONCE = 10
const FRAME_MS = 16
// Past about a screenful, rows wait until a large pick has come in. They may not be kept.
const SCREENFUL = 15
const SETTLE_MS = 150
// A longer list scrolls, and keeps only the rows in view in the page.
const MAX_PLAIN_ROWS = 300
// In a large gallery, the browser lays out and paints only the tiles near the screen.
const SKIP_FAR_TILES =
  "[&>:nth-child(n+25)]:[contain-intrinsic-size:auto_11rem] [&>:nth-child(n+25)]:[content-visibility:auto]"

const loadWindowing = () => import("./windowed-rows")

const listVariants = cva("grid auto-rows-max", {
  variants: {
    variant: {
      list: "grid-cols-1 gap-2",
      grid: "grid-cols-[repeat(auto-fill,minmax(8rem,1fr))] gap-3",
    },
  },
  defaultVariants: { variant: "list" },
})

export interface ListProps
  extends Omit<ComponentPropsWithoutRef<"ul">, "children">,
    VariantProps<typeof listVariants> {
  /** Lets people reorder the files by pointer, touch and keyboard. */
  sortable?: boolean
  /** A `ListItem` to render for each file, or a function that returns one. */
  children?: ListItemProviderProps["children"]
  /** The same for a replacement that is on its way. It never uses `children`, which may hold fields. */
  replacement?: ListItemProviderProps["children"]
}

const wholeItem = <ListItem />

/** The index up to which rows are rendered. It catches up with `count` frame by frame. */
function useGrowth(count: number) {
  const [{ shown, target }, setGrowth] = useState({ shown: count, target: count })
  const isFar = count - shown > ROWS_AT_ONCE
  useEffect(() => {
    if (shown === count) return
    const grow = () => setGrowth({ shown: Math.min(shown + ROWS_PER_FRAME, count), target: count })
    const isUnsettled = isFar && shown >= SCREENFUL && target !== count
    const timer = setTimeout(grow, isUnsettled ? SETTLE_MS : FRAME_MS)
    return () => clearTimeout(timer)
  }, [shown, target, count, isFar])
  return shown + (isFar ? ROWS_PER_FRAME : ROWS_AT_ONCE)
}

/** The files, each with its preview, progress, error and actions. */
export function List({
  variant,
  sortable = false,
  className,
  children,
  replacement,
  ...props
}: ListProps) {
  const ids = useUploadIds()
  const replacementsAt = useUploadSnapshot(({ state }) =>
    state.files.flatMap((file, position) => (file.replaces ? position : [])),
  )
  const { messages } = useUploadText()
  const listRef = useRef<HTMLUListElement>(null)
  const handleProps = useUploadSorting()
  const isLong = ids.length > MAX_PLAIN_ROWS
  // Now, so that the bars are there even if the first pick is made offline.
  useRadixProgress()
  const windowing = useOnDemand(loadWindowing, isLong)
  const WindowedRows = isLong && windowing?.WindowedRows
  // If that code fails to load, every row is rendered after all.
  const shown = useGrowth(isLong && windowing !== null ? 0 : ids.length)
  const context = useMemo(
    () => ({ isGrid: variant === "grid", handleProps: sortable ? handleProps : undefined }),
    [variant, sortable, handleProps],
  )
  if (ids.length === 0) return null

  // A replacement is not counted, and has the index of the file that it is to replace.
  const renderRow = (id: string, position: number) => (
    <ListItemProvider
      key={id}
      id={id}
      index={position - replacementsAt.filter((at) => at <= position).length}
      count={isLong ? ids.length - replacementsAt.length : undefined}
    >
      {(replacementsAt.includes(position) ? replacement : children) ?? wholeItem}
    </ListItemProvider>
  )

  return (
    <ListContext.Provider value={context}>
      <ul
        ref={listRef}
        data-slot="upload-list"
        data-variant={variant ?? "list"}
        aria-label={messages.list}
        className={cn(
          listVariants({ variant }),
          isLong && "max-h-[32rem] overflow-y-auto [overflow-anchor:none]",
          !isLong && context.isGrid && SKIP_FAR_TILES,
          className,
        )}
        {...props}
      >
        {WindowedRows ? (
          <WindowedRows listRef={listRef} ids={ids} renderRow={renderRow} />
        ) : (
          ids.slice(0, shown).map(renderRow)
        )}
      </ul>
    </ListContext.Provider>
  )
}
