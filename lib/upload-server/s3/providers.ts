import { SettingError } from "@/lib/upload-server/core/errors"
import { hashText } from "@/lib/upload-server/core/signing"

const MIB = 1024 ** 2
const GIB = 1024 ** 3
const TIB = 1024 ** 4

export type HashHeader = "x-amz-checksum-sha256" | "x-amz-content-sha256"

/**
 * A signature can list a header that is not sent, so that sending it breaks the signature. The
 * standard does not say how such a header is signed, and stores differ:
 *
 * - `empty`: with an empty value (Miniflare)
 * - `in-query`: the same, and the empty value is in the query (MinIO)
 * - `no-value`: by its name alone (Ceph)
 * - `url-only`: it is listed in the URL, and left out of the rest (SeaweedFS)
 */
export const ABSENT_STYLES = ["in-query", "no-value", "url-only", "empty"] as const

export type AbsentStyle = (typeof ABSENT_STYLES)[number]

/** What a store does with a signed PUT. */
export interface Features {
  /** Where a file's SHA-256 is sent, and whether other bytes are then refused. */
  hashHeader?: HashHeader
  checksBytes: boolean
  /** Whether `If-None-Match: *` may be sent, and whether a taken key is then refused. */
  takesIfNoneMatch: boolean
  preventsOverwrite: boolean
  keepsDisposition: boolean
  /** Whether an unsigned `x-amz-copy-source` may turn the upload into a copy. */
  mayCopy: boolean
  /** How to sign that a header is not sent, if the store has a way. */
  absentStyle?: AbsentStyle
  /**
   * Why signing the headers with harmless values is no guard either, on a store with no
   * `absentStyle`.
   */
  pinFault?: "refused" | "still-copies"
  /** The bucket has a list of types, which a type with a charset may not match. */
  wantsBareTypes?: boolean
}

export interface Provider {
  name?: string
  /** The service's own host names. */
  host?: RegExp
  /** Without this, the features are found out by trying. */
  features?: Features
  /** `full` keeps a form's checksum and disposition. Without this, POST is tried. */
  post?: "none" | "full"
  /** The service wants the bucket in the host name. */
  bucketInHost?: boolean
  /** `If-None-Match` on a write does nothing, or is refused. */
  lacksConditionalWrites?: boolean
  /** It copies no parts, and has no limit for a single copy. */
  copiesWhole?: boolean
  /** For callers that are not browsers, since they give no origin to ask CORS about. */
  absentStyleWithoutOrigin?: AbsentStyle
  keyPattern?: RegExp
  /** For an object's key and headers together. */
  maxHeaderBytes?: number
  maxUploadSize?: number
  maxObjectSize?: number
}

const LIKE_AWS: Features = {
  hashHeader: "x-amz-checksum-sha256",
  checksBytes: true,
  takesIfNoneMatch: true,
  preventsOverwrite: true,
  keepsDisposition: true,
  mayCopy: false,
}

const PROVIDERS: Record<string, Provider> = {
  aws: {
    // Not every host of Amazon's: one of EC2 or of a load balancer may run anything.
    host: /^(?!.*\.(elb|compute(-1)?|execute-api)\.)(.+\.)?s3([.-].+)?\.amazonaws\.(com|com\.cn|eu)$/,
    features: LIKE_AWS,
    post: "full",
    bucketInHost: true,
    maxObjectSize: 10_000 * 5 * GIB,
  },
  r2: {
    host: /\.r2\.cloudflarestorage\.com$/,
    // Cloudflare's own simulator of R2 copies, and reads a missing header as an empty one.
    features: { ...LIKE_AWS, mayCopy: true },
    absentStyleWithoutOrigin: "empty",
    post: "none",
    maxUploadSize: 5 * GIB - 5 * MIB,
    maxObjectSize: 5 * TIB - 5 * GIB,
  },
  b2: {
    host: /\.backblazeb2\.com$/,
    features: { ...LIKE_AWS, takesIfNoneMatch: false, preventsOverwrite: false },
    post: "none",
    lacksConditionalWrites: true,
    // The limit under encryption or Object Lock.
    maxHeaderBytes: 2048,
  },
  gcs: { host: /(^|\.)storage\.googleapis\.com$/, lacksConditionalWrites: true, copiesWhole: true },
  supabase: {
    host: /\.supabase\.(co|in)$/,
    lacksConditionalWrites: true,
    keyPattern: /^[\w !$&'()*+,./:;=?@-]+$/,
  },
  tigris: { host: /(^|\.)(t3\.storage\.dev|storage\.tigris\.dev)$/, bucketInHost: true },
}

// What these do changes from release to release, so it is always found out.
const ALWAYS_TRIED = ["ceph", "garage", "minio", "seaweedfs", "spaces", "other"]

export function findProvider(given: string | undefined, hostname: string): Provider {
  const names = [...Object.keys(PROVIDERS), ...ALWAYS_TRIED]
  const name = names.find((other) =>
    given ? other === String(given).trim().toLowerCase() : PROVIDERS[other]?.host?.test(hostname),
  )
  if (name) return { name, ...PROVIDERS[name] }
  if (given) throw new SettingError("provider", `must be one of ${names.join(", ")}, or left out`)
  return {}
}

/** What the doctor found, so that the route need not try it again. */
export interface Recorded extends Features {
  takesPost?: boolean
  /** The bucket's CORS rule lets the pinned headers through. */
  allowsPins?: boolean
}

// A record is the version, a word for each fact, and a fingerprint, with dots between them.
// Raise the version when you add a fact that safety depends on. An older record would lack its
// word, and so be read as saying no.
const RECORD_VERSION = "v1"

const WORDS = new Map<string, Partial<Recorded>>([
  ["checksum-header", { hashHeader: "x-amz-checksum-sha256" }],
  ["payload-header", { hashHeader: "x-amz-content-sha256" }],
  ["checks", { checksBytes: true }],
  ["write-once", { takesIfNoneMatch: true, preventsOverwrite: true }],
  ["disposition", { keepsDisposition: true }],
  ["copies", { mayCopy: true }],
  ...ABSENT_STYLES.map((absentStyle) => [`absent-${absentStyle}`, { absentStyle }] as const),
  ["no-pins", { pinFault: "refused" }],
  ["open-copy", { pinFault: "still-copies" }],
  ["bare-types", { wantsBareTypes: true }],
  ["post", { takesPost: true }],
  ["cors", { allowsPins: true }],
])

/** `store` names what was tried. The fingerprint ties the words to it. */
export function writeRecord(found: Recorded, store: string) {
  const holds = ([name, value]: [string, unknown]) => found[name as keyof Recorded] === value
  const words = [...WORDS].filter(([, facts]) => Object.entries(facts).every(holds))
  const text = [RECORD_VERSION, ...words.map(([word]) => word)].join(".")
  return `${text}.${hashText(`${text} ${store}`).slice(0, 12)}`
}

/**
 * Reads a record without checking its fingerprint. To check it, write the result again for the
 * store, and compare.
 */
export function readRecord(record: string): Recorded {
  const [version = "", ...words] = record.split(".")
  const fingerprint = words.pop() ?? ""
  const isWhole = /^[\da-f]{12}$/.test(fingerprint) && words.every((word) => WORDS.has(word))
  if (version !== RECORD_VERSION || !isWhole) {
    const isOther = version !== RECORD_VERSION && /^v\d+$/.test(version)
    const fault = isOther ? "is from another version" : "is not as the doctor printed it"
    throw new SettingError(
      "features",
      `${fault}. Run the doctor for a new S3_FEATURES, or leave it out`,
    )
  }
  const nothing: Features = {
    checksBytes: false,
    takesIfNoneMatch: false,
    preventsOverwrite: false,
    keepsDisposition: false,
    mayCopy: false,
  }
  return Object.assign(nothing, ...words.map((word) => WORDS.get(word)))
}
