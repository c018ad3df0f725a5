"use client"

import { createContext, useContext, useEffect } from "react"
import { useUploadContext } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import type { useUploadSorting } from "./use-upload-sorting"

export const ListContext = createContext<{
  isGrid: boolean
  /** Present when the list is sortable. */
  handleProps?: ReturnType<typeof useUploadSorting>
}>({ isGrid: false })

export interface Place {
  index: number
  /** Set while only some rows are in the page, so that screen readers know the true length. */
  count?: number
}

export const RowContext = createContext<(Place & { file: FileUpload }) | null>(null)

/** The row's `file` and `index`, for a part of your own. */
export function useListItem() {
  const row = useContext(RowContext)
  const list = useContext(ListContext)
  if (!row) throw new Error("ListItem and its parts need a <List> above them.")
  return { ...row, ...list }
}

/**
 * The row's own value under `name`, as props to spread on an input. `onChange` also takes a bare
 * string, as a Select gives one. A picker named `docs` submits the field `type` as `docsType`.
 */
export function useListItemField(name: string, { required = false } = {}) {
  const { uploader } = useUploadContext()
  const { file, count } = useListItem()
  const { id } = file
  // The browser checks the inputs that are in the page, and a windowed list has only some there.
  const isRequired = required && count !== undefined
  useEffect(() => uploader.declareField({ name, isRequired }), [uploader, name, isRequired])

  return {
    value: file.fields?.[name] ?? "",
    onChange(change: string | null | { target: { value: string } }) {
      uploader.setField(
        id,
        name,
        (typeof change === "object" ? change?.target.value : change) ?? "",
      )
    },
    required,
  }
}
