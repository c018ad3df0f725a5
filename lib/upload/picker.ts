import { pathOf, withPath } from "./entry"
import { COMPANION, type Intake, type PickOrigin } from "./intake"
import type { Text } from "./messages"
import { isBlob } from "./primitives"
import { extensionOf, normalizeType } from "./rules"
import type { AddFilesOptions, FileUpload, UploadActions, UploadError } from "./types"

/** Lets a person change what they picked, as a crop dialog does. It gives the files to add. */
export type PickEditor = (files: File[]) => Promise<File[]>

type Given = Parameters<UploadActions["addFiles"]>[0]

type Add = (files: Given, options?: AddFilesOptions, origin?: PickOrigin) => Promise<FileUpload[]>

export interface Picker {
  addFiles: Add
  /** `addFiles` for what a person chose, which the editors get first. */
  pick: Add
  /** Has `editor` see each pick, until the returned function is called. */
  editPicksWith(editor: PickEditor): () => void
  /** The files of a drop or paste, with folders opened. Call it during the event. */
  readDrop(transfer: DataTransfer): Promise<File[]>
}

/** The ways in for files: from the app's code, from a picker, and from a drop. */
export function createPicker(
  { add, originNow }: Intake,
  refuse: (error: UploadError) => void,
  text: Text,
): Picker {
  const editors = new Set<PickEditor>()
  // A folder takes time to read, and the config may change meanwhile.
  const dropOrigins = new WeakMap<object, PickOrigin>()
  const say = (type: UploadError["type"], message: string, facts?: Partial<UploadError>) =>
    refuse({ type, message, reason: message, ...facts })

  /** The parts of a package are no use to anyone, so it is refused under its own name. */
  function withoutPackages(files: File[]) {
    const names = files.map((file) => PACKAGE.exec(pathOf(file) ?? "")?.[1])
    const reason = text.messages.packageRefused
    for (const name of new Set(names)) {
      if (name) say("not_a_file", `${name}: ${reason}`, { fileName: name, reason })
    }
    return files.filter((_, index) => !names[index])
  }

  function sift(given: Given) {
    const all = Array.from<unknown>(isBlob(given) ? [given] : (given ?? []))
    const files = all.filter(isBlob).map(toFile)
    const wanted = withoutLeftovers(files)
    const folder = wanted.length === 0 && files[0] && pathOf(files[0])?.split("/")[0]
    if (folder) say("not_a_file", text.messages.emptyFolder, { fileName: folder })
    return withoutPackages(wanted)
  }

  async function readFolder(folder: FileSystemEntry) {
    let hasFailed = false
    const files = await readEntry(folder, (fileName, cause) => {
      hasFailed = true
      say("file_unreadable", text.messages.unreadable, { fileName, details: String(cause) })
    })
    const isEmpty = files.length === 0 && !hasFailed
    if (isEmpty) say("not_a_file", text.messages.emptyFolder, { fileName: folder.name })
    return files
  }

  async function readDrop(transfer: DataTransfer) {
    const origin = originNow()
    const items = Array.from(transfer.items ?? []).filter((item) => item.kind !== "string")
    const found = items.map((item) => {
      const entry = item.webkitGetAsEntry?.()
      return entry?.isDirectory ? readFolder(entry) : (item.getAsFile() ?? [])
    })
    // A test's stand-in for a drop often has only `files`.
    if (found.length === 0) found.push(...Array.from(transfer.files ?? []))
    if (found.length === 0 && transfer.types?.includes("text/uri-list")) {
      say("not_a_file", text.messages.notAFile)
    }
    const files = withoutPackages((await Promise.all(found)).flat())
    dropOrigins.set(files, origin)
    return files
  }

  return {
    addFiles: (given, options = {}, origin) => add(sift(given), options, origin),
    async pick(given, options = {}, origin = dropOrigins.get(given) ?? originNow()) {
      let files = sift(given)
      for (const edit of [...editors]) if (files.length > 0) files = await edit(files)
      return add(files, options, origin)
    },
    editPicksWith(editor) {
      editors.add(editor)
      return () => void editors.delete(editor)
    },
    readDrop,
  }
}

/** A recording or a canvas gives a blob, which has no name. */
export function toFile(blob: Blob) {
  if ("name" in blob) return blob as File
  const extension = extensionOf(normalizeType(blob.type))
  return new File([blob], extension ? `file.${extension}` : "file", { type: blob.type })
}

type OnUnreadable = (name: string, cause: unknown) => void

async function readEntry(entry: FileSystemEntry, onUnreadable: OnUnreadable): Promise<File[]> {
  try {
    if (entry.isFile) {
      const fileEntry = entry as FileSystemFileEntry
      const file = await new Promise<File>((resolve, reject) => fileEntry.file(resolve, reject))
      return [withPath(file, entry.fullPath)]
    }
    const reader = (entry as FileSystemDirectoryEntry).createReader()
    const children: FileSystemEntry[] = []
    // Chromium gives a folder's contents 100 at a time.
    while (true) {
      const page = await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader))
      if (page.length === 0) break
      children.push(...page)
    }
    children.sort((a, b) => (a.name < b.name ? -1 : 1))
    return (await Promise.all(children.map((child) => readEntry(child, onUnreadable)))).flat()
  } catch (cause) {
    onUnreadable(entry.name, cause)
    return []
  }
}

const SYSTEM_FILE =
  /^(\.DS_Store|\.localized|Icon\r|(eh)?Thumbs\.db|desktop\.ini)$|[:\uf03a]Zone\.Identifier$/i
const SYSTEM_FOLDER =
  /(^|\/)(__MACOSX|\.Spotlight-V100|\.fseventsd|\.Trash(es|-\d+)|\.TemporaryItems|\$RECYCLE\.BIN|System Volume Information)\//
// macOS shows these folders as single files. A site's folder may end in ".app" too, but has no
// "Contents".
const PACKAGE =
  /(?:^|\/)([^/]+\.(?:app(?=\/Contents\/)|pages|numbers|key|rtfd|band|logicx|scriv|graffle|textbundle|xcodeproj|xcworkspace|fcpbundle|(?:photos|imovie|music)library))\//i

const placeOf = (file: File) => pathOf(file) ?? file.name

/** A pick, less what an operating system left among its files. */
function withoutLeftovers(files: File[]) {
  // Few picks have a companion, and this is slow to make for 10,000 files.
  let picked: Set<string> | undefined
  return files.filter((file) => {
    const place = placeOf(file)
    if (SYSTEM_FILE.test(file.name) || SYSTEM_FOLDER.test(place)) return false
    if (!COMPANION.test(place)) return true
    picked ??= new Set(files.map(placeOf))
    return !picked.has(place.replace(COMPANION, "$1$2"))
  })
}
