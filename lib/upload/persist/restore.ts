import type { Engine } from "@/lib/upload/config"
import {
  describeFile,
  describeStored,
  type Entry,
  isComplete,
  markRestored,
  needsFile,
} from "@/lib/upload/entry"
import { tooMany, totalTooLarge } from "@/lib/upload/errors"
import { type DraftRecord, isPicked, type KeptFile, type PickedRow } from "./database"

/** Puts a saved draft's rows back in the list, and gets the unfinished ones going. */
export function createRestorer({ store, runner, intake, sync, settings }: Engine) {
  const handles = new Map<Entry, FileSystemHandle>()
  let isAsking = false

  /** Permission to read a folder covers all its files, so every row that lacks its file is tried. */
  async function reopenAll() {
    for (const [entry, handle] of handles) {
      const file = needsFile(entry) && (await reopen(handle, entry))
      if (file && needsFile(entry) && store.has(entry)) intake.fill(entry, file)
    }
  }

  function openPicker({ replaces, target }: Entry) {
    const input = Object.assign(document.createElement("input"), { type: "file" })
    input.accept = settings.limits.rules.join(",")
    input.multiple = !replaces && !target
    input.onchange = () =>
      intake.add(
        Array.from(input.files ?? []),
        { replace: replaces },
        { ...intake.originNow(), target },
      )
    input.click()
  }

  async function askForFile(entry: Entry) {
    // "Retry all" comes here once for each row.
    if (isAsking) return
    isAsking = true
    const handle = handles.get(entry)
    await (handle && askToRead(handle).then(reopenAll))
    isAsking = false
    handles.delete(entry)
    if (needsFile(entry)) openPicker(entry)
  }

  function restoreRow(row: PickedRow, target: Entry | undefined, kept: KeptFile = {}) {
    // An unfinished file is hashed again, since that is when a duplicate is found.
    const sha256 = row.checkpoint.stored ? row.sha256 : ""
    const { name, size, type, path, origin, metadata, replaces, checkpoint, state } = row
    const entry = store.add({
      name,
      size,
      type,
      sha256,
      path,
      origin,
      metadata,
      replaces,
      target,
      checkpoint,
    })
    if (row.stored) {
      if (replaces) store.all().filter(isComplete).forEach(runner.remove)
      store.update(entry, describeStored(row.stored, row.data))
      return entry
    }

    // Safari sends a restored file as an empty body, unless it is wrapped in a new one.
    const { file: saved, isRaw, handle } = kept
    const { lastModified } = origin
    const file = saved && new File([saved], saved.name, { type: saved.type, lastModified })
    if (file) markRestored(file)
    const phase = state === "waiting" || state === "paused" ? state : "preparing"
    if (file && isRaw) return intake.fill(entry, file, phase)

    if (file) store.update(entry, describeFile(file))
    if (!file && !checkpoint.stored) {
      if (handle) handles.set(entry, handle)
      store.fail(entry, { type: "file_unreadable", message: settings.text.messages.fileNeeded })
    } else runner.admit(entry, phase)
    store.update(entry, { askForFile: () => askForFile(entry) })
    return entry
  }

  /** Several tabs' drafts may come to more than one list holds, and so may a lowered limit. */
  function refusalOf(row: PickedRow) {
    const { limits, text } = settings
    if (row.replaces) return
    if (store.count() >= limits.maxFiles) return tooMany(row, limits.maxFiles, text)
    const isOver = store.totalSize() + row.size > limits.maxTotalBytes
    return isOver ? totalTooLarge(row, limits.maxTotalSize, text) : undefined
  }

  /** `places` has the entry for each row's id. A field replaces, unless `prose` names it. */
  function mergeNotes(saved: DraftRecord["notes"], places: Map<string, Entry>) {
    const notes = new Map(store.getNotes())
    for (const [savedPlace, fields] of saved ?? []) {
      const place = places.get(savedPlace)?.id ?? savedPlace
      const present = notes.get(place) ?? {}
      const merged: typeof fields = { ...present, ...fields }
      for (const name of Array.isArray(merged.prose) ? merged.prose : []) {
        const [text, other] = [present[name], fields[name]]
        if (typeof text !== "string" || typeof other !== "string" || text === other) continue
        merged[name] = [text, other].filter(Boolean).join("\n")
      }
      notes.set(place, merged)
    }
    return notes
  }

  /** Gives the entry that was made for each row. */
  return function restore(
    { rows, removed, notes }: DraftRecord,
    files: Map<string, KeptFile | undefined>,
    isFromThisPage: boolean,
  ) {
    const listed = new Map(
      store
        .all()
        .filter(isComplete)
        .map((entry) => [entry.key, entry]),
    )
    for (const entry of removed.flatMap((key) => listed.get(key) ?? [])) runner.remove(entry)
    removed.forEach(sync.keepOut)

    const restored = new Map<PickedRow, Entry>()
    const places = new Map<string, Entry>()
    const ordered = rows.flatMap((row) => {
      // A finished row may have been saved to the record meanwhile.
      const known = listed.get(isPicked(row) ? (row.stored?.key ?? row.localKey) : row.given)
      // But if a controlled parent only kept it through a remount, it is still an unsaved pick.
      if (known && isPicked(row) && isFromThisPage && sync.isControlled()) {
        store.update(known, { origin: row.origin })
        restored.set(row, known)
      }
      if (known && isPicked(row)) places.set(row.id, known)
      if (known || !isPicked(row) || row.expires <= Date.now()) return known ?? []
      const { target: place = "" } = row
      const found =
        places.get(place) ?? (place.startsWith("key:") ? listed.get(place.slice(4)) : undefined)
      const target = found && store.has(found) ? found : undefined
      const refusal = !target && refusalOf(row)
      if (refusal) {
        store.refuse(refusal)
        return []
      }
      const entry = restoreRow(row, target, files.get(row.id))
      restored.set(row, entry)
      places.set(row.id, entry)
      return entry
    })
    store.reorder([...new Set([...ordered.filter(store.has), ...store.all()])])
    store.setNotes(mergeNotes(notes, places))
    reopenAll()
    return restored
  }
}

// Only Chromium has these, so TypeScript's own types lack them.
type Permitting = Record<"queryPermission" | "requestPermission", () => Promise<PermissionState>>
type DroppedItem = { getAsFileSystemHandle?(): Promise<FileSystemHandle | null> }

const dropped = new Map<string, FileSystemHandle>()
let collecting: Promise<unknown> = Promise.resolve()

function collect({ dataTransfer }: DragEvent) {
  const items = Array.from(dataTransfer?.items ?? []).filter((item) => item.kind === "file")
  collecting = Promise.allSettled(
    items.map(async (item) => {
      const handle = await (item as DroppedItem).getAsFileSystemHandle?.()
      if (handle) dropped.set(handle.name.normalize(), handle)
    }),
  )
}

/** A handle can be had only during a drop, so this notes them until `signal` aborts. */
export function collectHandles(signal: AbortSignal) {
  addEventListener("drop", (event) => event.isTrusted && collect(event), { signal, capture: true })
}

export const forgetHandles = () => dropped.clear()

/** The dropped file or folder that the entry may have come from. `reopen` makes sure. */
export async function handleOf({ path, origin }: Entry) {
  await collecting
  return dropped.get(path?.split("/")[0] ?? origin?.name ?? "")
}

const askToRead = (handle: FileSystemHandle) =>
  (handle as FileSystemHandle & Permitting).requestPermission().catch(() => "denied")

/** The entry's file, if reading it is allowed and it has not changed. */
async function reopen(handle: FileSystemHandle, { path, origin }: Entry) {
  try {
    if ((await (handle as FileSystemHandle & Permitting).queryPermission()) !== "granted") return
    const names = path?.split("/").slice(1) ?? []
    let found = handle
    for (const [index, name] of names.entries()) {
      const folder = found as FileSystemDirectoryHandle
      found = await (index < names.length - 1
        ? folder.getDirectoryHandle(name)
        : folder.getFileHandle(name))
    }
    const file = await (found as FileSystemFileHandle).getFile()
    return file.size === origin?.size && file.lastModified === origin.lastModified
      ? file
      : undefined
  } catch {
    return undefined
  }
}
