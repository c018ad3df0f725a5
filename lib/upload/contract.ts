export interface FileDescription {
  filename: string
  filesize: number
  contentType: string
  /** Such as `site/img/a.png`. Sent only under `sendPaths`, for a file from a folder. */
  path?: string
}

export interface PresignFile extends FileDescription {
  /** 64 lower-case hex digits. */
  sha256: string
}

/** Where and how to send bytes. */
export interface UploadTarget {
  url: string
  headers?: Record<string, string | string[]>
  /** A POST policy. Without it the bytes go by PUT. */
  fields?: Record<string, string>
}

export interface PresignedFile extends Partial<UploadTarget> {
  sha256: string
  key: string
  bucket?: string
  filename?: string
  /** Already stored, so nothing is sent and `url` may be left out. */
  exists?: boolean
  viewUrl?: string
  /** Asks for a `complete` action after the transfer. */
  token?: string
  /** `false` says that `complete` decides nothing, and may be skipped if storage's answer is clear. */
  confirm?: boolean
}

export interface ConfirmedFile {
  sha256: string
  key: string
  viewUrl?: string
  data?: unknown
}

/** Listed under `pending`, in place of `files`, while the endpoint has no verdict on a file. */
export interface PendingConfirmation {
  sha256: string
  /** Seconds until the client asks again. */
  retryAfter: number
}

export interface MultipartUpload {
  token: string
  bucket?: string
  key: string
  partSize: number
}

export interface SignedPart extends UploadTarget {
  number: number
}

export interface StoredPart {
  number: number
  size: number
  etag: string
}

export type EndpointRequest = { metadata?: unknown } & (
  | { action?: undefined; files: PresignFile[] }
  | { action: "complete"; files: { token: string; sha256: string }[] }
  | { action: "multipart/create"; files: FileDescription[] }
  | { action: "multipart/sign"; token: string; parts: { number: number; md5: string }[] }
  | { action: "multipart/list"; token: string }
  | { action: "multipart/abort"; token: string }
)

/** Asks our own route for new links. It is apart, since an app's `Transport` never has to read it. */
export interface RenewRequest {
  action: "renew"
  links: { pass: string; name?: string }[]
}

/** The body of a 422. A key such as `files.0.filesize` names a file of the request. */
export interface ErrorReply {
  message: string
  errors?: Record<string, string[]>
  /** Has `message` shown as it is, whatever the status. */
  forPeople?: boolean
  /** A setting on the server is wrong, which no retry will mend. */
  notSetUp?: boolean
  /** The upload in parts can't be finished, but a new one of the same file may be. */
  beginAnew?: boolean
}

/** A file in storage, as a form holds it. */
export interface StoredFile {
  key: string
  name: string
  size: number
  type: string
  sha256?: string
  /** Such as `site/img/a.png`, for a file that came from a folder. */
  path?: string
  viewUrl?: string
  /** A small picture to show in place of `viewUrl`. */
  thumbnailUrl?: string
  /** Of a picture, upright, in pixels. */
  width?: number
  height?: number
  /** A tiny `data:` image, to show while the picture loads. */
  placeholder?: string
  /** The file's own values, such as a caption, as `useListItemField` names them. */
  fields?: Record<string, string>
  /** Under `upload: false`, the file itself. Its `key` is then made up, and is never submitted. */
  file?: File
}

/** The most files in one request from the client. */
export const MAX_BATCH_FILES = 100
/** S3's limit for a single PUT or POST. */
export const MAX_SINGLE_UPLOAD = "5GB"
/** S3's limit for an object. */
export const MAX_MULTIPART_UPLOAD = "5TB"
