"use client"

import { createContext, useContext, useMemo, useState, useSyncExternalStore } from "react"
import { reuse } from "@/lib/upload/primitives"
import { type Notes, noteOf, type Snapshot } from "@/lib/upload/store"
import type { FileUpload, UploadActions, UploadState } from "@/lib/upload/types"
import type { Uploader } from "@/lib/upload/uploader"

export const UploadContext = createContext<{ uploader: Uploader; disabled: boolean } | null>(null)

export function useUploadContext() {
  const context = useContext(UploadContext)
  if (!context)
    throw new Error("Upload components and hooks need a <FileUploadProvider> above them.")
  return context
}

/** Makes selectors that keep giving the last selection for as long as it is equal. */
function createSelections<T>() {
  let last: T | undefined
  return (select: (snapshot: Snapshot) => T) => {
    let source: Snapshot | undefined
    return (snapshot: Snapshot) => {
      if (snapshot !== source) last = reuse(last, select(snapshot))
      source = snapshot
      return last as T
    }
  }
}

/** Renders again only when the selection differs, compared one level deep. */
export function useUploadSnapshot<T>(select: (snapshot: Snapshot) => T) {
  const { uploader } = useUploadContext()
  const [remember] = useState(() => createSelections<T>())
  const read = useMemo(() => remember(select), [remember, select])
  return useSyncExternalStore(
    uploader.subscribe,
    () => read(uploader.getSnapshot()),
    () => read(uploader.firstSnapshot),
  )
}

/** The rows' ids, in order. It renders only when a file is added, removed or moved. */
export function useUploadIds() {
  return useUploadSnapshot((snapshot) => snapshot.ids)
}

/** One row, so that a file's progress renders nothing else. */
export function useUploadRow(id: string) {
  const { uploader } = useUploadContext()
  return useSyncExternalStore(
    uploader.subscribe,
    () => uploader.getRow(id),
    () => uploader.firstSnapshot.state.files.find((file) => file.id === id),
  )
}

export type FileUploadApi = UploadState & UploadActions

/** The uploads' state and actions. With a selector, it renders only when the selection changes. */
export function useFileUpload(): FileUploadApi
export function useFileUpload<T>(selector: (upload: FileUploadApi) => T): T
export function useFileUpload(selector?: (upload: FileUploadApi) => unknown) {
  const { actions } = useUploadContext().uploader
  return useUploadSnapshot(({ state }) => {
    const upload = { ...state, ...actions }
    return selector ? selector(upload) : upload
  })
}

type Row = Pick<FileUpload, "id" | "key">

/** Values must be JSON. A field that is set to `undefined` is taken out. */
export interface UploadDraft<Fields, FileFields = object> {
  fields: Partial<Fields>
  /** The fields of one file. They follow it wherever it is moved. */
  fieldsOf(file: Row): Partial<FileFields>
  update(patch: Partial<Fields>): void
  updateFile(file: Row, patch: Partial<FileFields>): void
  /** The draft as it is now, for code that runs after an `await`. */
  latest(): UploadDraft<Fields, FileFields>
  /** Keeps the uploads going, even if the provider unmounts, until you call what it returns. */
  hold(): () => void
}

const NO_NOTES: Notes = new Map()
const NO_FIELDS = {}

function draftOf<Fields, FileFields>(
  uploader: Uploader,
  notes: Notes,
): UploadDraft<Fields, FileFields> {
  function write(place: string, note: object) {
    const fields = Object.entries(note).filter(([, value]) => value !== undefined)
    uploader.setNotes(new Map(uploader.getNotes()).set(place, Object.fromEntries(fields)))
  }

  return {
    fields: (notes.get("") ?? NO_FIELDS) as Partial<Fields>,
    fieldsOf: (file) => (noteOf(notes, file) ?? NO_FIELDS) as Partial<FileFields>,
    update: (patch) => write("", { ...uploader.getNotes().get(""), ...patch }),
    updateFile: (file, patch) => write(file.id, { ...noteOf(uploader.getNotes(), file), ...patch }),
    latest: () => draftOf(uploader, uploader.getNotes()),
    hold: uploader.connect,
  }
}

/**
 * State that belongs with the provider's files, such as a message's text or a photo's caption. It
 * outlives the component that wrote it, a reset clears it, and `persist` brings it back.
 */
export function useUploadDraft<Fields, FileFields = object>() {
  const { uploader } = useUploadContext()
  const notes = useSyncExternalStore(uploader.subscribe, uploader.getNotes, () => NO_NOTES)
  return useMemo(() => draftOf<Fields, FileFields>(uploader, notes), [uploader, notes])
}
