import type { StoredFile } from "@/lib/upload/contract"
import {
  type Accept,
  formatExcess,
  formatSize,
  nameRules,
  parseAccept,
  parseSize,
  type Size,
} from "@/lib/upload/rules"
import type { Disposition } from "@/lib/upload-server/core/content-headers"
import { createReporter, type ErrorHook, SettingError } from "@/lib/upload-server/core/errors"
import { checkExpiry } from "@/lib/upload-server/core/expiry"
import { createSigners, type Secret, type Signer } from "@/lib/upload-server/core/signing"
import type { ObjectStorage, SigningContext, UploadMethod } from "@/lib/upload-server/core/storage"
import type { ImageProcessor } from "@/lib/upload-server/core/thumbnails"
import type { Signers } from "./proof"

const DEFAULT_MAX_FILES = 10

// A key of the app's choosing may hold another's file, so its address is never given out early.
const DECIDED_AT_CONFIRMING = [
  "checkContent",
  "images",
  "inspect",
  "key",
  "onUploadComplete",
  "quota",
  "validate",
  "viewUrl",
] as const

export interface UploadRouteOptions<Context extends Owned = Owned, Metadata = unknown> {
  /** Sets this route's files apart from those of others. Changing it disowns them. */
  name: string
  storage: ObjectStorage
  /** At least 32 characters. To rotate it, give a list with the new secret first. */
  secret: Secret
  /** Runs on every request. Throw an `UploadRejection` to refuse; the result is `context`. */
  authorize: (input: { request: Request; metadata: Metadata }) => MaybePromise<Context>
  /** Checks the client's `metadata` before `authorize` sees it. */
  metadata?: Schema<Metadata>

  accept?: Accept
  /** 50 MB by default. */
  maxSize?: Size
  /** Such as `{ "video/*": "1GB" }`. The first rule that matches takes the place of `maxSize`. */
  maxSizeByType?: Record<string, Size>
  /** For one request and for `verify`. 10 by default. */
  maxFiles?: number
  /** For `verify`. 0 by default. */
  minFiles?: number
  /** For one request and for `verify`. */
  maxTotalSize?: Size
  /** Returns the bytes that this owner has left. Files are approved in order while they fit. */
  quota?: (input: { context: Context }) => MaybePromise<number>
  /** Returns a sentence to refuse the file. */
  validate?: Hook<PendingFile, Context, Metadata, Refusal>
  /** Refuses an object whose first bytes show it to be something that `accept` does not allow. */
  checkContent?: boolean
  /**
   * Judges a stored object, when it is confirmed and again in `verify`. Returns a sentence to refuse
   * it, or `{ retryAfter }` in seconds while there is no verdict yet.
   */
  inspect?: (input: {
    file: StoredFile
    read: () => ReadableStream<Uint8Array>
    /** In `verify` there is no request to authorize, so this holds only `owner`. */
    context: Owned & Partial<Context>
  }) => MaybePromise<Refusal | { retryAfter: number }>
  /** Gives each picture its size, a placeholder and a thumbnail. `processImages()` makes one. */
  images?: ImageProcessor

  /** Chooses the object's key. The default is random, under the route's name. */
  key?: Hook<PendingFile, Context, Metadata, string>
  /** Lets an upload replace whatever is stored under its key. */
  overwrite?: boolean
  /** Skips sending content that the same owner has already stored. */
  dedupe?: boolean
  /** POST spares the browser a CORS preflight for each file, but not all storage has it. */
  method?: "PUT" | "POST"
  /** Allows uploads in parts. `threshold` is passed on to the client through `limits`. */
  multipart?: boolean | { threshold?: Size }
  /** Has storage check each file's SHA-256. On by default. */
  checksum?: boolean
  /** Seconds within which a transfer must start. 900 by default. */
  expiresIn?: number

  /** A canned ACL, such as `public-read`. */
  acl?: string
  cacheControl?: string
  /** `auto`, the default, makes HTML, SVG and other active content an attachment. */
  contentDisposition?: "auto" | Disposition
  /** Where a file can be read: by default a signed URL, or the public one under `public-read`. */
  viewUrl?: (input: { file: StoredFile }) => MaybePromise<string | undefined>
  /** Where `handler` answers. A page with no provider asks there when a link has expired. */
  endpoint?: string
  /**
   * Whether a person may read a file that is not their upload. It is asked before a link is renewed,
   * and when a text quotes the file. Only `true` allows.
   */
  mayRead?: (input: Owned & { key: string }) => MaybePromise<boolean>

  /** Runs once the object is checked, and again on a repeat. The client gets its result as `data`. */
  onUploadComplete?: Hook<StoredFile, Context, Metadata, unknown>
  /** Gets each unexpected exception. The default logs it. */
  onError?: ErrorHook
}

export interface Owned {
  /** Identifies whoever the files belong to. It is never stored or sent in the clear. */
  owner: string | number
}

/** A file as the browser describes it, before it is sent. */
export interface PendingFile {
  name: string
  size: number
  type: string
  /** Such as `site/img/a.png`, under `sendPaths`. It is relative, and has no `.` or `..` in it. */
  path?: string
  /** Missing for a multipart upload, which starts before the file is hashed. */
  sha256?: string
}

type MaybePromise<Value> = Value | Promise<Value>

// biome-ignore lint/suspicious/noConfusingVoidType: a hook that only throws returns void.
type Refusal = string | false | null | undefined | void

export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

/** Any Standard Schema: Zod, Valibot, ArkType and others. */
export interface Schema<Output> {
  readonly "~standard": {
    readonly validate: (
      value: unknown,
    ) => MaybePromise<
      | { readonly value: Output; readonly issues?: undefined }
      | { readonly issues: readonly SchemaIssue[] }
    >
    readonly types?: { readonly output: Output } | undefined
  }
}

type Hook<File, Context, Metadata, Result> = (input: {
  file: File
  context: Context
  metadata: Metadata
}) => MaybePromise<Result>

/** A route's options, checked and with their defaults. */
export interface Settings extends UploadRouteOptions {
  maxFiles: number
  minFiles: number
  method: UploadMethod
  checksum: boolean
  expiresIn: number
  acceptRules: readonly string[]
  sizeRules: SizeRule[]
  /** The app chooses the keys, so one may be taken, and what is under it must not be replaced. */
  protectsKeys: boolean
  /** An upload may go to a key that an old, unused object has. */
  reusesKeys: boolean
  readsContent: boolean
  /** Confirming runs a hook or a check, so a client must not skip it. */
  needsConfirming: boolean
  /** The settings that the developer has been warned of. */
  warnedOf: Set<string>
  /** Hands an error to `onError`. It never throws. */
  report: ReturnType<typeof createReporter>
  routeSigner: Signer
  signersFor(owner: unknown): Signers
}

/** One authorized request. */
export interface Call extends Signers, Pick<SigningContext, "request" | "warn"> {
  settings: Settings
  context: Owned
  metadata: unknown
  /** Stands for `metadata` in a token, on a route whose approval can depend on it. */
  approval?: string
}

export function resolveSettings(options: UploadRouteOptions): Settings {
  const { name, storage, maxFiles = DEFAULT_MAX_FILES, minFiles = 0 } = options
  const { method = "PUT", checksum = true, contentDisposition = "auto" } = options
  ensure(/^\w[\w.-]{0,99}$/.test(name ?? ""), "name", 'must be a word such as "attachments"')
  ensure(storage?.client, "storage", "must come from createStorage()")
  ensure(typeof options.authorize === "function", "authorize", "is missing")
  ensure(maxFiles >= 1, "maxFiles", "must be 1 or more")
  ensure(minFiles >= 0 && minFiles <= maxFiles, "minFiles", "must be from 0 to maxFiles")
  ensure(["PUT", "POST"].includes(method), "method", 'must be "PUT" or "POST"')
  ensure(
    ["auto", "inline", "attachment"].includes(contentDisposition),
    "contentDisposition",
    'must be "auto", "inline" or "attachment"',
  )
  for (const header of ["acl", "cacheControl"] as const) {
    ensure(/^[ -~]*$/.test(options[header] ?? ""), header, "must be one line of ASCII")
  }
  for (const hook of ["quota", "inspect", "mayRead"] as const) {
    ensure(!options[hook] || typeof options[hook] === "function", hook, "must be a function")
  }
  const isProcessor = !options.images || typeof options.images.process === "function"
  ensure(isProcessor, "images", "must be what processImages() returns")
  if (options.maxTotalSize !== undefined) parseSize(options.maxTotalSize, "maxTotalSize")

  const { refusesPost } = storage.client.limits
  ensure(method === "PUT" || !refusesPost, "method", 'must be "PUT" with this storage provider')
  ensure(
    !options.dedupe || checksum,
    "dedupe",
    'needs storage to check hashes: leave "checksum" on',
  )

  const signerFor = createSigners(name, options.secret)
  // What it signs has a purpose of its own, so an owner of this name gains nothing.
  const routeSigner = signerFor("route")

  return {
    ...options,
    maxFiles,
    minFiles,
    method,
    checksum,
    expiresIn: checkExpiry(options.expiresIn ?? 900),
    acceptRules: parseAccept(options.accept),
    sizeRules: sizeRulesOf(options),
    protectsKeys: Boolean(options.key) && !options.overwrite,
    reusesKeys: Boolean(options.key || options.dedupe),
    readsContent: Boolean(options.checkContent || options.inspect || options.images),
    needsConfirming: DECIDED_AT_CONFIRMING.some((option) => options[option]),
    warnedOf: new Set<string>(),
    report: createReporter(`upload route "${name}"`, options.onError),
    routeSigner,
    signersFor: (owner: unknown) => ({ signer: signerFor(owner), routeSigner }),
  }
}

function ensure(isValid: unknown, setting: string, rule: string): asserts isValid {
  if (!isValid) throw new SettingError(setting, rule)
}

type LimitOptions = Pick<
  UploadRouteOptions,
  "accept" | "maxSize" | "maxSizeByType" | "maxFiles" | "maxTotalSize" | "multipart"
>

/** Plain JSON, to spread into the provider's config. */
export interface Limits {
  accept: Accept
  maxSize: Size
  maxFiles: number
  maxTotalSize?: Size
  multipart: boolean | { threshold?: Size }
  storageOrigin?: string
}

/** A route's `limits`, from its options alone: a page may need them before there is a storage. */
export function limitsOf(options: LimitOptions & { storage?: ObjectStorage }): Limits {
  const storageOrigin = options.storage?.client.origin
  const largest = sizeRulesOf(options).reduce((most, rule) =>
    rule.bytes > most.bytes ? rule : most,
  )
  return {
    accept: options.accept ?? "*",
    maxSize: finite(largest.limit),
    maxFiles: finite(options.maxFiles ?? DEFAULT_MAX_FILES),
    ...(options.maxTotalSize !== undefined && { maxTotalSize: finite(options.maxTotalSize) }),
    multipart: options.multipart ?? false,
    ...(storageOrigin && { storageOrigin }),
  }
}

/** JSON has no infinity. */
function finite<Limit>(limit: Limit) {
  return limit === Number.POSITIVE_INFINITY ? Number.MAX_SAFE_INTEGER : limit
}

interface SizeRule {
  accept: readonly string[]
  limit: Size
  bytes: number
}

/** The first rule that matches a file applies to it. The last matches any file. */
function sizeRulesOf({ maxSizeByType, maxSize = "50MB" }: LimitOptions) {
  return [
    ...Object.entries(maxSizeByType ?? {}).map(([accept, limit]) =>
      sizeRule(accept, limit, "maxSizeByType"),
    ),
    sizeRule("*", maxSize, "maxSize"),
  ]
}

function sizeRule(accept: string, limit: Size, setting: string): SizeRule {
  return { accept: parseAccept(accept), limit, bytes: parseSize(limit, setting) }
}

export function describeCount(count: number) {
  return count === 1 ? "1 file" : `${count} files`
}

/** A sentence, if the files are too large together. */
export function excessOfTotal(files: { size: number }[], limit: Size | undefined) {
  // A database may give a size as text, or have none.
  const total = files.reduce((sum, { size }) => sum + Math.max(0, Number(size) || 0), 0)
  if (limit === undefined || total <= parseSize(limit)) return undefined
  return `The files are ${formatExcess(total, limit)} together; the limit is ${formatSize(limit)}.`
}

export function describeAllowed({ acceptRules }: Settings) {
  return `Allowed: ${nameRules(acceptRules, (family) => `${family} files`).join(", ")}.`
}
