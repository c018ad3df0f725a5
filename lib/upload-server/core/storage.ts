import type { StoredPart, UploadTarget } from "@/lib/upload/contract"
import { onceShown } from "./batch"
import type { Disposition } from "./content-headers"

export interface ListedObject {
  key: string
  size: number
  etag: string
  /** For an object that was sent in parts, this may be when its upload began. */
  lastModified: Date
}

export interface ObjectDetails extends ListedObject {
  type: string
  /** The metadata that the object was stored with. Names are in lower case. */
  metadata: Record<string, string>
}

/** Positions in bytes, from 0. Both are included, as in HTTP. */
export interface ByteRange {
  start: number
  /** The end of the object, if it is left out or lies beyond that. */
  end?: number
}

export interface PageOptions {
  prefix?: string
  limit?: number
  cursor?: string
}

interface Thumbnails {
  /** Whether the pictures' thumbnails are included. `list` leaves them out, and `delete` takes them. */
  thumbnails?: boolean
}

/** A bucket, with full access. Check that a key is the user's with the route's `verify` first. */
export interface ObjectStorage {
  /** `null` when there is no such object. */
  head(key: string): Promise<ObjectDetails | null>
  /** `null` when there is no such object. A range that starts past its end gives no bytes. */
  read(key: string, options?: { range?: ByteRange }): Promise<ReadableStream<Uint8Array> | null>
  /**
   * A URL for reading that lasts at least `expiresIn` seconds (an hour) and at most twice that.
   * It stays the same for that long, so browsers can cache it. `download` makes a browser save
   * the file, under that name. `name` lets it show the file, and names it only if the person saves
   * it. `type` is served in place of the stored type.
   */
  signedUrl(
    key: string,
    options?: { expiresIn?: number; download?: string | boolean; name?: string; type?: string },
  ): Promise<string>
  /** The object's unsigned address, which works only if it is public. */
  publicUrl(key: string): string
  /** One page, in order of key. Pass the `cursor` back for the next, until there is none. */
  list(options?: PageOptions & Thumbnails): Promise<{ objects: ListedObject[]; cursor?: string }>
  /** Keeps the metadata but not the ACL. Throws if `to` exists, unless `overwrite` is set. */
  move(from: string, to: string, options?: { overwrite?: boolean; acl?: string }): Promise<void>
  /** A key that does not exist is not an error. */
  delete(keys: string | readonly string[], options?: Thumbnails): Promise<void>
  /** For the upload route. An app has no need of it. */
  readonly client: UploadClient
}

/** What an object is stored with. The uploader can change none of it. */
export interface NewObject {
  key: string
  size: number
  type: string
  /** The name that a browser saves it under. */
  name: string
  disposition: Disposition
  /** Names in lower case, and values in ASCII. */
  metadata: Record<string, string>
  cacheControl?: string
  acl?: string
}

export type UploadMethod = "PUT" | "POST"

/** What storage is known, or was seen, to do for an upload by one method. */
export interface Guarantees {
  /** Bytes that do not match `sha256` are refused. */
  checksBytes: boolean
  /** Under `writeOnce`, a write to a key that is taken gets 412. */
  preventsOverwrite: boolean
  /** The object is served with its `disposition`. */
  keepsDisposition: boolean
}

export interface UploadTerms {
  method: UploadMethod
  /** In hex. Left out, storage is not asked to check the bytes. */
  sha256?: string
  writeOnce: boolean
  expiresIn: number
}

export interface OpenUpload {
  key: string
  uploadId: string
}

export interface UploadInParts extends OpenUpload {
  size: number
  partSize: number
}

export interface UnfinishedUpload extends OpenUpload {
  /** Missing where storage does not say. */
  startedAt?: Date
}

/** Signs the uploads of one request. Each target enforces its length and all of its object. */
export interface UploadSigner {
  /** `POST` is missing where storage has none. */
  guarantees: { PUT: Guarantees; POST?: Guarantees }
  /** An uploader may be able to turn an upload into a copy of another object. */
  mayCopy?: boolean
  signUpload(object: NewObject, terms: UploadTerms): Promise<UploadTarget>
  /** `md5` is in base64. */
  signPart(
    upload: UploadInParts,
    part: { number: number; md5: string },
    expiresIn: number,
  ): Promise<UploadTarget>
}

export interface SigningContext {
  /** The request to the route, which says what page the uploads will come from. */
  request: Request
  /** The method that the route would rather use. Under `PUT`, POST need not be looked into. */
  method?: UploadMethod
  /** What all of the route's keys start with, if that is known. Storage may try a write there. */
  prefix?: string
  /** Takes a problem that stops no upload, but that the developer should hear of. */
  warn(problem: Error): void
}

/** The part of a storage that takes uploads from browsers. */
export interface UploadClient {
  readonly bucket: string
  /** Where browsers send files, unless that is the page's own origin. */
  readonly origin?: string | undefined
  /** What is known without asking. Sizes are in bytes. */
  readonly limits: { maxUploadSize: number; maxObjectSize: number; refusesPost: boolean }
  /** A new object may take a moment to show. */
  readonly showsLate: boolean
  /** Whether an object can be stored under a key that is otherwise valid. */
  acceptsKey(key: string): boolean
  /** The bytes that are free, where storage can tell. */
  room?(): Promise<number>
  /** The first call may take a few requests, to find out what storage does. */
  prepare(context: SigningContext): Promise<UploadSigner>

  /** Stores a small object from the server itself, in place of any other under its key. */
  write(object: NewObject, bytes: Uint8Array<ArrayBuffer>): Promise<void>
  /** As `list`, which leaves scratch objects out, for a prefix that has `SCRATCH_PREFIX` in it. */
  listScratch: ObjectStorage["list"]
  /** Sets an object's date to now, or throws if it is missing. `object` is what it is stored with. */
  renew(object: NewObject): Promise<void>

  openUpload(object: NewObject): Promise<OpenUpload>
  /** Each part once, in order of number; `undefined` once the upload is completed or aborted. */
  listParts(upload: UploadInParts): Promise<StoredPart[] | undefined>
  /**
   * Also resolves if the upload is gone for good, or if `writeOnce` finds its key taken, so look
   * at the key afterwards. If it throws, trying again may work.
   */
  joinParts(upload: OpenUpload, parts: StoredPart[], terms: { writeOnce: boolean }): Promise<void>
  /** An upload that is gone is not an error. */
  abortUpload(upload: OpenUpload): Promise<void>
  /** One page, which may be empty and still have a `cursor`. */
  listUploads(options?: PageOptions): Promise<{ uploads: UnfinishedUpload[]; cursor?: string }>
}

export async function* pagesOf<Page extends { cursor?: string }>(
  list: (cursor?: string) => Promise<Page>,
) {
  let cursor: string | undefined
  do {
    const page = await list(cursor)
    yield page
    cursor = page.cursor
  } while (cursor)
}

/** `head`, for an object that may only just have been written. */
export function headNew(storage: ObjectStorage, key: string) {
  return storage.client.showsLate ? onceShown(() => storage.head(key)) : storage.head(key)
}
