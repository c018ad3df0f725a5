import type { EndpointRequest, StoredFile } from "./contract"

export type { StoredFile }

export type Awaitable<T> = T | Promise<T>
export type Json = object | string | number | boolean | null

export type UploadStatus = "pending" | "uploading" | "complete" | "error"

export type UploadPhase =
  | "preparing"
  | "waiting"
  | "hashing"
  | "signing"
  | "queued"
  | "sending"
  | "confirming"
  | "retrying"
  | "offline"
  | "paused"
  | "complete"
  | "error"

/** One row of the list. */
export interface FileUpload {
  /** Opaque and stable. Actions take this or `sha256`. */
  id: string
  name: string
  size: number
  /** A stored file came with no usable size, so `size` is 0. */
  isSizeUnknown?: boolean
  type: string
  /** Such as `site/img/a.png`, for a file that came from a folder. */
  path?: string
  /** Empty until the file has been hashed. */
  sha256: string
  /** The presigned upload URL, once there is one. To read the file, use `viewUrl`. */
  url: string
  status: UploadStatus
  phase: UploadPhase
  /** 0 to 100. It never runs backwards. */
  progress: number
  /** It is being sent, but the browser does not say how far it is. */
  isProgressUnknown?: boolean
  /** It is stored, and the server is still checking it. */
  isChecking?: boolean
  /** It came back after a reload without its bytes. `retryUpload`, from a click, asks for them. */
  needsFile?: boolean
  /** A sentence for a person. */
  error?: string
  errorType?: UploadErrorType
  /**
   * For images, an address to show in an `<img>`, at full size. It lasts as long as the row. Never
   * link to it: an SVG that is opened as a page runs in your origin.
   */
  preview?: string
  /** Missing for a file that came from `value` or `defaultValue`. */
  file?: File
  key?: string
  bucket?: string
  viewUrl?: string
  thumbnailUrl?: string
  /** These three are as in `StoredFile`, for a saved picture that came with them. */
  width?: number
  height?: number
  placeholder?: string
  /** The file's own values, as `useListItemField` names them. */
  fields?: Record<string, string>
  /** The id of the row that this one is on its way to replace. It stands straight after that row. */
  replaces?: string
  /** What the endpoint returned when it confirmed the file. */
  data?: unknown
}

export type UploadErrorType =
  | "invalid_type"
  | "file_too_large"
  | "too_many_files"
  | "duplicate_file"
  | "invalid_file"
  | "transform_failed"
  | "not_a_file"
  | "file_unreadable"
  | "validation_error"
  | "unauthorized"
  | "forbidden"
  | "session_expired"
  | "request_too_large"
  | "server_error"
  | "invalid_response"
  | "storage_error"
  | "network_error"
  | "cors_error"
  | "stalled"
  | "unknown_error"

export interface UploadError {
  type: UploadErrorType
  /** A sentence for a person. For a refused pick it names the file. */
  message: string
  /** The cause without the file's name, equal for files that failed alike. */
  reason: string
  /** The failed row. A refused pick has none. */
  fileId?: string
  fileName?: string
  /** For the developer, in English. */
  details?: string
}

export interface UploadState {
  files: FileUpload[]
  errors: UploadError[]
  /** The completed files, in order. */
  value: StoredFile[]
  /** Some file is on its way, in any phase but waiting or paused. */
  isUploading: boolean
  hasPending: boolean
  hasUploading: boolean
  hasComplete: boolean
  /** Some row has failed. */
  hasErrors: boolean
  remainingSlots: number
  canAcceptMore: boolean
  /** As an `<input accept>` string. */
  acceptedFileTypes: string
  /** In bytes. */
  maxFileSize: number
  /** 0 to 100 over the picked files, weighted by bytes. */
  progress: number
  /** Bytes a second. */
  uploadSpeed: number
  /** Seconds left, or `null` while that is unknown. */
  eta: number | null
}

export interface AddFilesOptions {
  /** Acts as `multiple: false` does. */
  replace?: boolean
  /** Goes with these files, in place of the config's. */
  metadata?: Json
  /** Sees each of these files after `transform`, and refuses it by throwing. */
  check?(file: File): Awaitable<void>
}

export interface UploadActions {
  /** Resolves with the accepted rows, once each file is accepted or refused. */
  addFiles(
    files: Iterable<File> | ArrayLike<File>,
    options?: AddFilesOptions,
  ): Promise<FileUpload[]>
  /** Lists files that are stored already, under the same rules as a pick. Gives the accepted rows. */
  addStoredFiles(files: StoredFile[]): FileUpload[]
  /**
   * Uploads `file` in a row of its own, and resolves with that row unless the file is refused.
   * When it is complete, it takes over the old row's id, place and fields.
   */
  replaceFile(id: string, file: File): Promise<FileUpload | undefined>
  /** The file keeps its extension and its key. Returns `false` for an empty name. */
  renameFile(id: string, name: string): boolean
  /** Starts what waits or is paused, and resolves with `files` once all have settled. */
  startUpload(): Promise<FileUpload[]>
  removeFile(id: string | string[]): void
  removeAll(): void
  /** Removes for a person: `confirmRemove` is asked first. Without an id, it is for every file. */
  requestRemove(id?: string | string[]): Promise<boolean>
  /** Drops the finished rows, or those of them in `ids`, from the list and so from the value. */
  clearCompleted(ids?: string[] | object): void
  retryUpload(id: string | string[]): void
  /** Without an id, pauses every file. */
  pauseUpload(id?: string): void
  /** Without an id, resumes every file. */
  resumeUpload(id?: string): void
  moveFile(id: string, index: number): void
  clearErrors(): void
  /** Goes back to `defaultValue`. */
  reset(): void
}

export interface UploadOptions {
  /** Aborts when the file is removed, or its provider unmounts. */
  signal: AbortSignal
  /** Takes the number of bytes that have been sent so far. */
  onProgress(sentBytes: number): void
  /** The config's `metadata`, or the pick's own. */
  metadata?: unknown
  /** Such as `site/img/a.png`, for a file that came from a folder. */
  path?: string
  /** The config's, for a function that can tell when its request stands still. */
  stallTimeout: number
  /** The same for every call about one row. It aborts once the row is stored, removed or unmounted. */
  lifetime: AbortSignal
}

export interface UploadResult {
  /** What the form submits for the file. */
  key: string
  viewUrl?: string
  /** Anything else. It becomes the row's `data`. */
  data?: unknown
}

/** Stores one file, in place of the presign contract. */
export interface UploadFunction {
  (file: File, options: UploadOptions): Promise<UploadResult>
  /** A second call for a file goes on from where the first stopped, so Pause is shown. */
  resumes?: boolean
  /** Called when an unfinished file is removed, to free what the server holds of it. */
  discard?(file: File, options: UploadOptions): Promise<void>
}

/** Gives a new `viewUrl`, or that and a `thumbnailUrl`. Nothing means that there is none to be had. */
export type RefreshLink = (
  file: StoredFile,
) => Awaitable<string | Pick<StoredFile, "viewUrl" | "thumbnailUrl"> | null | undefined>

export interface Transform {
  (file: File): File | Blob | Promise<File | Blob>
  /** Lets a field that accepts the type `to` take files that match the accept rules in `from`. */
  converts?: { from: string[]; to: string }
}

/** What a transform's result will be checked against. */
export interface Field {
  /** In bytes. */
  maxSize: number
  accepts(file: { name: string; type: string }): boolean
}

export interface Reply {
  /** 0 when no reply came. */
  status: number
  body: string
  retryAfter?: string | null
  /** The address that was asked led to another. */
  isRedirected?: boolean
  /** The page's service worker gave this answer in the server's place. */
  isSubstitute?: boolean
  /** Only where it can be read, and surely came from the address that was asked. */
  etag?: string
}

interface Outgoing {
  url: string
  headers: Record<string, string>
  signal: AbortSignal
}

export interface EndpointCall extends Outgoing {
  body: EndpointRequest
  credentials?: RequestCredentials
}

export interface StorageRequest extends Outgoing {
  method: "PUT" | "POST"
  body: Blob | FormData
  /** The browser can't be trusted to stream this blob, so read it into memory first. */
  asBuffer?: boolean
  /** Takes 0 to 1. */
  onProgress(fraction: number): void
}

/** Everything the engine asks of the network. Each method should stop when `signal` aborts. */
export interface Transport {
  /** POSTs JSON to the endpoint. */
  call(request: EndpointCall): Promise<Reply>
  /** Sends bytes to storage. */
  send(request: StorageRequest): Promise<Reply>
  /** Whether anything at all answers at `url`. Without it, everything is taken to. */
  reaches?(url: string, signal: AbortSignal): Promise<boolean>
  /** Whether a healthy transfer may report no progress. */
  hidesProgress?(): boolean
}
