"use client"

import { createContext, useContext, useEffect } from "react"
import { useUploadContext } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { useBlockText } from "./use-block-text"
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

/** React shields a controlled text input from the browser's reset, but not a select or a checkbox. */
function keepRowChoices(form: HTMLFormElement) {
  const inRows = <T extends Element>(what: string) =>
    form.querySelectorAll<T>(`[data-slot=upload-item] ${what}`)
  for (const option of inRows<HTMLOptionElement>("option")) option.defaultSelected = option.selected
  for (const input of inRows<HTMLInputElement>("input")) input.defaultChecked = input.checked
}

/**
 * The row's own value under `name`, as props to spread on an input. `onChange` also takes a bare
 * string, as a Select gives one. A picker named `docs` submits the field `type` as `docsType`.
 */
export function useListItemField(name: string, { required = false } = {}) {
  const { uploader } = useUploadContext()
  const { file, count } = useListItem()
  const { fieldNeeded } = useBlockText().messages
  const { id } = file
  // The browser checks the inputs that are in the page, and a windowed list has only some there.
  const isRequired = required && count !== undefined
  useEffect(() => {
    function objection() {
      const lacking = uploader
        .getSnapshot()
        .state.files.find((row) => !row.replaces && !row.fields?.[name])
      return lacking && fieldNeeded(lacking)
    }
    return uploader.declareField({
      name,
      onReset: keepRowChoices,
      ...(isRequired && { objection }),
    })
  }, [uploader, name, isRequired, fieldNeeded])

  return {
    // A database may have given a number.
    value: String(file.fields?.[name] ?? ""),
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
