import type { MultipartUpload, PresignedFile, StoredFile, UploadTarget } from "./contract"
import { isBlob, isRecord } from "./primitives"
import { oneLine, resolveType } from "./rules"
import type { AddFilesOptions, FileUpload, UploadError, UploadStatus } from "./types"

const WORK_PHASES = [
  "preparing",
  "hashing",
  "signing",
  "queued",
  "sending",
  "retrying",
  "confirming",
] as const

export type WorkPhase = (typeof WORK_PHASES)[number]

/** Where a file stands. Every flag and status is derived from this. */
export type Stage =
  | { phase: WorkPhase | "waiting" | "paused" }
  | { phase: "complete"; stored: StoredFile; data?: unknown }
  | { phase: "error"; error: UploadError }

/** How far a file got, so that a resume or a retry repeats nothing. */
export interface Checkpoint {
  signed?: SignedUpload
  inParts?: MultipartUpload
  stored?: SignedUpload
}

type RowFacts = Omit<FileUpload, "url" | "status" | "phase" | "progress" | Derived>
type Derived = "replaces" | "needsFile" | "error" | "errorType" | "preview" | "data"

/** The engine's record of a row. Only the store changes it. */
export interface Entry extends RowFacts {
  stage: Stage
  sentBytes: number
  /** The file as it was picked, before any transform. */
  origin?: { file?: File; name: string; size: number; lastModified: number }
  /** Missing until the file starts, and where the config's `metadata` is a function. */
  metadata?: FileMetadata
  checkpoint?: Checkpoint
  /** Takes the place of the completed files when it completes. */
  replaces?: boolean
  /** The one entry whose place it takes when it completes. */
  target?: Entry
  /** Laid over `name` and `fields`. The store copies them here from the entry's note. */
  edits?: Edits
  check?: AddFilesOptions["check"]
  /** It has yet to pass `validate` and `transform`. */
  isRaw?: boolean
  /** Settles once those have had their turn. */
  prepared?: Promise<void>
  /** How a restored row gets its bytes back. It needs a click. */
  askForFile?(): void
  url?: string
}

/** What the person has written about a file. */
export type Edits = Partial<Pick<StoredFile, "name" | "fields">>

export const isComplete = ({ stage }: Entry) => stage.phase === "complete"

/** It was restored after a reload, and can't go on without its bytes. */
export const needsFile = ({ stage, file, checkpoint }: Entry) =>
  stage.phase === "error" && !file && !checkpoint?.stored

export function isWorking({ stage }: Entry) {
  return (WORK_PHASES as readonly string[]).includes(stage.phase)
}

/** Whether `other` goes when `entry` arrives. An earlier replacement of the same row does too. */
export const isReplacedBy = (entry: Pick<Entry, "replaces" | "target">, other: Entry) =>
  other !== entry &&
  (entry.replaces || (entry.target && [other, other.target].includes(entry.target)))

export const nameOf = (file: File) => oneLine(file.name.normalize())

export function describeFile(file: File) {
  return { file, name: nameOf(file), size: file.size, type: resolveType(file) }
}

// Only a folder picker can set a file's `webkitRelativePath`.
const droppedPaths = new WeakMap<File, string>()

/** Records where in a dropped folder `file` was, or where the file it was made from was. */
export function withPath(file: File, path: string | undefined) {
  if (path) droppedPaths.set(file, path)
  return file
}

/** Such as `site/img/a.png`, for a file that came from a folder. */
export function pathOf(file: File & { relativePath?: string }) {
  // `relativePath` is react-dropzone's, for an app that has a zone of its own.
  const given = droppedPaths.get(file) || file.webkitRelativePath || file.relativePath
  const path = given?.replace(/^\.?\//, "").normalize()
  return path?.includes("/") ? oneLine(path) : undefined
}

export function describeStored(stored: StoredFile, data?: unknown) {
  const fields = tidyStored(stored)
  const stage: Stage = { phase: "complete", stored, data }
  return {
    ...fields,
    ...(isBlob(stored.file) && { file: stored.file }),
    stage,
    sentBytes: fields.size,
  }
}

function layOver<T extends Edits>(file: T, { name, fields }: Edits = {}): T {
  return {
    ...file,
    ...(name && { name }),
    ...(fields && { fields: { ...file.fields, ...fields } }),
  }
}

// So that an edited file stays the same object in `value` until it changes again.
const edited = new WeakMap<Edits, { stored: StoredFile; value: StoredFile }>()

/** A completed entry's item in `value`. */
export function storedOf({ stage, edits }: Entry) {
  if (stage.phase !== "complete") return
  const { stored } = stage
  if (!edits) return stored
  if (edited.get(edits)?.stored !== stored) {
    const value = layOver(stored, edits)
    if (stored.file && edits.name) value.file = new File([stored.file], edits.name, stored.file)
    edited.set(edits, { stored, value })
  }
  return edited.get(edits)?.value
}

/** Metadata that belongs to a file. It is kept as text, so that no later change can reach it. */
export interface FileMetadata {
  json: string | undefined
  /** It was given with the file, not taken from the config. */
  isOwn?: boolean
}

export type Target = UploadTarget & { headers: Record<string, string> }

/** `target` is missing when the file is already stored. */
export type SignedUpload = Pick<
  PresignedFile,
  "key" | "bucket" | "viewUrl" | "token" | "confirm"
> & {
  target?: Target
}

type Facts = "url" | "key" | "bucket" | "checkpoint" | "isChecking" | "isProgressUnknown"

/** One run of one file through the pipeline. Once `signal` aborts, its reports are ignored. */
export interface Job {
  readonly entry: Readonly<Entry>
  /** Aborts on pause, removal and unmount. */
  readonly signal: AbortSignal
  update(facts: Partial<Pick<Entry, Facts>>): void
  setPhase(phase: WorkPhase): void
  /** `movedBytes` crossed the network since the last report. */
  setProgress(sentBytes: number, movedBytes: number): void
  /** Throws if the file turns out to be a duplicate. */
  claimHash(sha256: string): void
}

const restored = new WeakSet<Blob>()

/** Says that the file came out of IndexedDB, from where some browsers fail to stream it. */
export const markRestored = (file: Blob) => void restored.add(file)
export const isRestored = (file: Blob) => restored.has(file)

// What an app gives us comes from its database, whatever the types say. It may have any hole.
type Untidy = { [Field in keyof StoredFile]?: unknown }

const FIELDS = [
  "name",
  "size",
  "type",
  "sha256",
  "path",
  "viewUrl",
  "thumbnailUrl",
  "width",
  "height",
  "placeholder",
  "fields",
] as const

const textOf = (value: unknown) =>
  value instanceof URL || ["string", "number", "bigint"].includes(typeof value) ? String(value) : ""

/** The items that have a key, which is all that a form needs. Plain objects are left as they are. */
export function listStored(given: unknown) {
  return [given].flat().flatMap((item) => {
    const file: Untidy = typeof item === "object" && item ? item : { key: item }
    const key = textOf(file.key)
    if (!key) return []
    if (isRecord(file) && file.key === key) return [file as StoredFile]
    // A model's fields may be getters, which a copy would lose.
    const fields = FIELDS.filter((name) => name in file).map((name) => [name, file[name]])
    return [{ ...file, ...Object.fromEntries(fields), key } as StoredFile]
  })
}

/** Fields that are safe to show and to count with. */
export function tidyStored(file: Untidy) {
  const key = textOf(file.key)
  const name = oneLine(textOf(file.name) || key.replace(/.*\/(?=.)/, ""))
  const size = Number(textOf(file.size).trim() || Number.NaN)
  const isSizeUnknown = !(size >= 0 && size < Infinity)
  return {
    key,
    name,
    size: isSizeUnknown ? 0 : size,
    isSizeUnknown: isSizeUnknown || undefined,
    type: textOf(file.type) || resolveType({ name, type: "" }),
    sha256: textOf(file.sha256).toLowerCase(),
    path: oneLine(textOf(file.path)) || undefined,
    viewUrl: textOf(file.viewUrl) || undefined,
    thumbnailUrl: textOf(file.thumbnailUrl) || undefined,
    width: Number(textOf(file.width)) || undefined,
    height: Number(textOf(file.height)) || undefined,
    placeholder: textOf(file.placeholder) || undefined,
    fields: isRecord(file.fields) ? (file.fields as StoredFile["fields"]) : undefined,
  }
}

function statusOf(entry: Entry): UploadStatus {
  const { phase } = entry.stage
  if (phase === "complete" || phase === "error") return phase
  const hasBegun = entry.sentBytes > 0 || ["sending", "retrying", "confirming"].includes(phase)
  return isWorking(entry) && hasBegun ? "uploading" : "pending"
}

export function percent(part: number, whole: number) {
  return whole > 0 ? Math.floor((part / whole) * 100) : 0
}

export function toFileUpload(entry: Entry, isOffline: boolean): FileUpload {
  const { id, size, type, path, sha256, file, key, bucket, stage, target } = entry
  const { name, fields } = layOver(entry, entry.edits)
  const { viewUrl, thumbnailUrl, isSizeUnknown, isProgressUnknown, isChecking } = entry
  return {
    id,
    name,
    size,
    type,
    sha256,
    file,
    key,
    bucket,
    url: entry.url ?? "",
    status: statusOf(entry),
    phase: isOffline && isWorking(entry) ? "offline" : stage.phase,
    progress: stage.phase === "complete" ? 100 : percent(entry.sentBytes, size),
    ...(path && { path }),
    ...(fields && { fields }),
    ...(target && { replaces: target.id }),
    ...(thumbnailUrl && { thumbnailUrl }),
    ...(entry.width && entry.height && { width: entry.width, height: entry.height }),
    ...(entry.placeholder && { placeholder: entry.placeholder }),
    ...(isSizeUnknown && { isSizeUnknown }),
    ...(stage.phase === "sending" && isProgressUnknown && { isProgressUnknown }),
    ...(stage.phase === "confirming" && isChecking && { isChecking }),
    ...(needsFile(entry) && { needsFile: true }),
    ...(stage.phase === "complete" && { viewUrl, data: stage.data }),
    ...(stage.phase === "error" && { error: stage.error.message, errorType: stage.error.type }),
  }
}

/** Whether two paths show two files to be in different places of a folder. */
export const isElsewhere = (a?: string, b?: string) => Boolean(a && b && a !== b)
