import { MAX_MULTIPART_UPLOAD, MAX_SINGLE_UPLOAD } from "./contract"
import type { EndpointSettings } from "./endpoint"
import type { Intake, Preparation } from "./intake"
import { english, inLocale, type Messages, type Text } from "./messages"
import type { PageSettings } from "./page"
import type { Pipeline } from "./pipeline"
import type { NetworkSettings } from "./retries"
import {
  type Accept,
  extensionOf,
  isAccepted,
  parseAccept,
  parseSize,
  resolveLocale,
  type Size,
} from "./rules"
import type { Runner, Starting } from "./runner"
import type { Destination, Limits, Store } from "./store"
import type {
  Awaitable,
  FileUpload,
  Json,
  RefreshLink,
  Transform,
  Transport,
  UploadFunction,
} from "./types"
import type { Callbacks, ValueSync } from "./value-sync"

// Version 0.1 had it here.
export { describeTypes } from "./errors"

type AskMetadata = () => Awaitable<Json | undefined>

export interface UploadConfig extends Callbacks {
  /**
   * A function that stores each file, in place of the presign contract. With `false` nothing is
   * uploaded, and the form carries the files themselves.
   */
  upload?: UploadFunction | false
  /** The presign endpoint. Default: `/upload/signed-url`. */
  signedUrlEndpoint?: string
  /** Sent to the endpoint, never to storage. A function is called for each request. */
  presignHeaders?: Record<string, string> | (() => Awaitable<Record<string, string>>)
  /** Where storage is, to connect while the person chooses. Default: where it was last time. */
  storageOrigin?: string
  /** As in `fetch`. Default: `same-origin`. */
  credentials?: RequestCredentials
  /**
   * JSON for the endpoint. A file keeps the value that it started with. A function is called for
   * each request instead.
   */
  metadata?: Json | AskMetadata
  /** Tells the endpoint the `path` of each file that came from a folder. */
  sendPaths?: boolean
  /** Across all picks, stored files included. Default: 10. */
  maxFiles?: number
  /** Applies after `transform`. Default: 50 MB. */
  maxSize?: Size
  /** For the whole list, stored files included. Default: no limit. */
  maxTotalSize?: Size
  /** Default: any file. */
  accept?: Accept
  /** What happens to a file with the same content as a listed one. Default: `refuse`. */
  duplicates?: "refuse" | "allow"
  /** With `false`, a new pick replaces the file once it has uploaded. Default: `true`. */
  multiple?: boolean
  /** With `false`, files wait for `startUpload()`. Default: `true`. */
  autoUpload?: boolean
  /** The most transfers at once, files and parts together. Default: as many as suit the link. */
  concurrency?: number
  /** Further tries for each request. Waiting for a connection or a busy server uses none. Default: 5. */
  retries?: number
  /** Milliseconds without progress before a request is tried again. Default: 30000. */
  stallTimeout?: number
  /** Sends files of `threshold` (32 MB) or more in parts. The endpoint must support it. */
  multipart?: boolean | { threshold?: Size }
  /** Asks before the page is left while uploads run. Default: `true`. */
  warnOnLeave?: boolean
  /** Keeps the screen on while uploads run, since a phone stops them when it locks. */
  keepAwake?: boolean
  /** Returns a message to refuse the file. Runs before `transform`. */
  validate?(file: File): Awaitable<string | null | undefined | false>
  /** Returns the file to upload instead. A list is applied in order. */
  transform?: Transform | readonly Transform[]
  /** Asked when a person removes files. On `false` they stay. */
  confirmRemove?(files: FileUpload[]): Awaitable<boolean>
  /** Gives a stored file a new `viewUrl` once its own may have expired. Our route needs none. */
  refreshLink?: RefreshLink
  /** Takes `persistUploads({ key })`, which brings the list back after a reload. */
  persist?: Persistence
  messages?: Partial<Messages>
  /** For numbers, sizes, times and lists. Default: `en`. */
  locale?: string
  /** Replaces the network, for tests and stories. */
  transport?: Transport
}

/** The config with its defaults filled in, as one section for each part of the engine. */
export interface Settings {
  limits: Limits
  preparation: Preparation
  starting: Starting
  destination: Destination
  endpoint: EndpointSettings
  network: NetworkSettings
  page: PageSettings
  text: Text
  callbacks: Callbacks
}

/** The parts that an optional item works with. */
export interface Engine {
  store: Store
  runner: Runner
  intake: Intake
  sync: ValueSync
  settings: Pick<Settings, "limits" | "text">
}

export interface Persistence {
  key: string
  /** Restores the list and keeps it saved, until the returned function is called. */
  attach(engine: Engine): () => void
  /** For one of several providers that are given the same config. Its drafts are kept apart. */
  part?(name: string): Persistence
}

/** Gives a provider a pipeline that it may share with others. `createUploadGroup` makes one. */
export type UploadGroup = (settings: Settings, setOffline: (isOffline: boolean) => void) => Pipeline

function atLeast(least: number, setting: string, value: number) {
  if (value >= least) return Number(value)
  throw new TypeError(`${setting}: ${value} is not a number of at least ${least}.`)
}

/** Settings that come from a backend hold `null` where they have no value. */
function withoutHoles<T extends object>(given: T | null | undefined) {
  return Object.fromEntries(Object.entries(given ?? {}).filter(([, value]) => value != null)) as T
}

/** The accept rules, and whatever the transforms turn into something that they allow. */
export function pickableRules(rules: string[], transforms: Transform[]) {
  if (rules.length === 0) return rules
  const isAllowed = (type: string) => isAccepted({ name: `.${extensionOf(type)}`, type }, rules)
  const converted = transforms.flatMap(({ converts }) =>
    converts && isAllowed(converts.to) ? converts.from : [],
  )
  return [...new Set([...rules, ...converted])]
}

function resolveLimits(config: UploadConfig, transforms: Transform[]): Limits {
  const { multiple = true, maxSize = "50MB", maxTotalSize = Infinity } = config
  const { upload, multipart, duplicates = "refuse" } = config
  if (!["refuse", "allow"].includes(duplicates)) {
    throw new TypeError(`duplicates: "${duplicates}" is neither "refuse" nor "allow".`)
  }
  const storageLimit = multipart ? MAX_MULTIPART_UPLOAD : MAX_SINGLE_UPLOAD
  const isCapped = parseSize(maxSize, "maxSize") > parseSize(storageLimit) && upload === undefined
  const storedRules = parseAccept(config.accept)
  return {
    rules: pickableRules(storedRules, transforms),
    storedRules,
    multiple,
    maxFiles: multiple ? atLeast(0, "maxFiles", config.maxFiles ?? 10) : 1,
    maxSize: isCapped ? storageLimit : maxSize,
    needsMultipart: isCapped && !multipart,
    maxTotalSize,
    maxTotalBytes: parseSize(maxTotalSize, "maxTotalSize"),
    allowsDuplicates: duplicates === "allow",
  }
}

function resolveNetwork({ multipart, transport, ...config }: UploadConfig): NetworkSettings {
  const threshold = (typeof multipart === "object" ? multipart.threshold : undefined) ?? "32MB"
  return {
    transport,
    concurrency:
      config.concurrency === undefined ? undefined : atLeast(1, "concurrency", config.concurrency),
    retries: atLeast(0, "retries", config.retries ?? 5),
    stallTimeout: atLeast(1, "stallTimeout", config.stallTimeout ?? 30_000),
    multipartFrom: multipart
      ? Math.min(parseSize(threshold, "multipart.threshold") || 1, parseSize(MAX_SINGLE_UPLOAD))
      : Infinity,
  }
}

const PRESIGN_ONLY = [
  "signedUrlEndpoint",
  "presignHeaders",
  "storageOrigin",
  "credentials",
  "multipart",
] as const

function resolveDestination({ upload, ...config }: UploadConfig): Destination {
  if (upload === undefined) return { upload }
  if (upload !== false && typeof upload !== "function") {
    throw new TypeError(`upload: "${upload}" is neither a function nor false.`)
  }
  const unusable =
    PRESIGN_ONLY.find((setting) => config[setting]) ?? (!upload && config.metadata && "metadata")
  if (unusable) throw new TypeError(`${unusable}: this setting has no effect beside \`upload\`.`)
  return { upload }
}

const sayNothing = () => ""

function resolveText(config: UploadConfig): Text {
  const messages = { ...english, ...withoutHoles(config.messages) }
  // Done here, so that no component can claim an upload that never happened.
  if (config.upload === false) {
    messages.complete = messages.added
    messages.summary = messages.summaryAdded
    messages.saidCompleted = messages.saidAdded
    messages.saidStarted = sayNothing
  }
  const locale = resolveLocale(config.locale)
  return { messages: inLocale(messages, locale), locale }
}

/** Throws on a setting that could never work. */
export function resolveConfig(given?: UploadConfig): Settings {
  const config = withoutHoles(given)
  const { validate, onUploadComplete, onUploadError, onFilesChange, onRemove } = config
  const transforms = [config.transform ?? []].flat().filter(Boolean)
  const metadata = given?.metadata
  const askMetadata = typeof metadata === "function" ? (metadata as AskMetadata) : undefined
  return {
    limits: resolveLimits(config, transforms),
    preparation: { validate, transforms },
    starting: { autoUpload: config.upload === false || (config.autoUpload ?? true), metadata },
    destination: resolveDestination(config),
    endpoint: {
      url: config.signedUrlEndpoint ?? "/upload/signed-url",
      storageOrigin: config.storageOrigin,
      headers: config.presignHeaders,
      credentials: config.credentials ?? "same-origin",
      sendPaths: config.sendPaths ?? false,
      askMetadata,
    },
    network: resolveNetwork(config),
    page: { warnOnLeave: config.warnOnLeave ?? true, keepAwake: config.keepAwake ?? false },
    text: resolveText(config),
    callbacks: { onUploadComplete, onUploadError, onFilesChange, onRemove },
  }
}

/** Changes each section in place, so that a part which holds one always reads the latest values. */
export function updateSettings(settings: Settings, config?: UploadConfig) {
  for (const [name, section] of Object.entries(resolveConfig(config))) {
    Object.assign(settings[name as keyof Settings], section)
  }
}
