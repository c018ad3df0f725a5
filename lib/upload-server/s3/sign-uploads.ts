import { bytesToHex } from "@noble/hashes/utils.js"
import { contentDisposition } from "@/lib/upload-server/core/content-headers"
import { sizeOfPart } from "@/lib/upload-server/core/parts"
import { hexToBase64, toBase64, utf8 } from "@/lib/upload-server/core/signing"
import type { NewObject, UploadSigner, UploadTerms } from "@/lib/upload-server/core/storage"
import { type AbsentHeaders, amzDate, type S3Client, type S3Request, signingKey } from "./client"
import type { AbsentStyle, Features, HashHeader } from "./providers"
import { bareType } from "./send"

// Left unsigned, the header is the uploader's to set, and Chromium sets it on a conditional write.
const DEFAULT_CACHE_CONTROL = "max-age=3600"
// Room for the guards and for what storage adds itself.
const SPARE_HEADER_BYTES = 200

// A form spells these fields differently from the headers.
const FORM_FIELDS: Record<string, string> = {
  "cache-control": "Cache-Control",
  "content-disposition": "Content-Disposition",
  "content-type": "Content-Type",
  "x-amz-acl": "acl",
}

export interface SigningPlan {
  features: Features
  post: "none" | "partial" | "full"
  /** Whether the browser is to send the guarding headers. */
  pins: boolean
}

export function createUploadSigner(client: S3Client, plan: SigningPlan): UploadSigner {
  const { features, post } = plan
  const { absentStyle, checksBytes, preventsOverwrite, keepsDisposition } = features
  const guards = plan.pins ? pinned(features) : undefined
  let policySigner: Promise<PolicySigner> | undefined

  async function presignPut(
    target: Pick<S3Request, "key" | "query">,
    headers: Record<string, string>,
    length: number,
    expiresIn: number,
  ) {
    const signed = { ...headers, "content-length": String(length) }
    const absent = absentStyle && forbidden(absentStyle, signed)
    const request = { ...target, method: "PUT", headers: signed, absent } as const
    return { url: await client.presign(request, { expiresIn }), headers }
  }

  function signPut(object: NewObject, { sha256, writeOnce, expiresIn }: UploadTerms) {
    const headers = {
      ...objectHeaders(client, object),
      ...hashHeaders(features.hashHeader, sha256),
      ...(writeOnce && features.takesIfNoneMatch && { "if-none-match": "*" }),
      ...guards?.file,
    }
    return presignPut({ key: object.key }, headers, object.size, expiresIn)
  }

  async function signPost(object: NewObject, { sha256, expiresIn }: UploadTerms) {
    const fields: Record<string, string> = { key: object.key }
    for (const [name, value] of Object.entries(objectHeaders(client, object))) {
      fields[FORM_FIELDS[name] ?? name] = value
    }
    if (sha256) Object.assign(fields, checksumFields(sha256))
    policySigner ??= createPolicySigner(client, expiresIn)
    return { url: client.browserUrl, fields: (await policySigner)(fields, object.size) }
  }

  const isFull = post === "full"
  // Storage fills a file's name into this pattern, and Garage takes only ASCII in a form's key.
  const fitsForm = (key: string) => !/\$\{filename}/.test(key) && (isFull || /^[ -~]*$/.test(key))
  return {
    guarantees: {
      PUT: { checksBytes, preventsOverwrite, keepsDisposition },
      ...(post !== "none" && {
        POST: { checksBytes: isFull, preventsOverwrite: false, keepsDisposition: isFull },
      }),
    },
    signUpload(object, terms) {
      const sign = terms.method === "POST" && fitsForm(object.key) ? signPost : signPut
      return sign(
        features.wantsBareTypes ? { ...object, type: bareType(object.type) } : object,
        terms,
      )
    },
    signPart({ key, uploadId, size, partSize }, { number, md5 }, expiresIn) {
      const target = { key, query: { partNumber: number, uploadId } }
      const headers = { "content-md5": md5, ...guards?.part }
      return presignPut(target, headers, sizeOfPart(number, size, partSize), expiresIn)
    },
  }
}

export function objectHeaders({ provider }: S3Client, object: NewObject) {
  const headers: Record<string, string> = {
    "content-type": object.type,
    "content-disposition": contentDisposition(object.disposition, object.name),
    "cache-control": object.cacheControl || DEFAULT_CACHE_CONTROL,
  }
  for (const [name, value] of Object.entries(object.metadata)) headers[`x-amz-meta-${name}`] = value
  if (object.acl) headers["x-amz-acl"] = object.acl
  const { maxHeaderBytes } = provider
  if (maxHeaderBytes) {
    const length = utf8(object.key + Object.entries(headers).join()).length + SPARE_HEADER_BYTES
    // The name is in the metadata too, so it is not lost.
    if (length > maxHeaderBytes) headers["content-disposition"] = object.disposition
  }
  return headers
}

export function hashHeaders(name: HashHeader | undefined, sha256: string | undefined) {
  if (!name || !sha256) return {}
  return { [name]: name === "x-amz-content-sha256" ? sha256 : hexToBase64(sha256) }
}

export function checksumFields(sha256: string) {
  return { "x-amz-checksum-algorithm": "SHA256", "x-amz-checksum-sha256": hexToBase64(sha256) }
}

type PolicySigner = (fields: Record<string, string>, size: number) => Record<string, string>

/** Signs forms that each store one object of an exact size, with exactly the given fields. */
export async function createPolicySigner(
  client: S3Client,
  expiresIn: number,
): Promise<PolicySigner> {
  const { accessKeyId, secretAccessKey, sessionToken } = await client.credentials()
  const now = Date.now()
  const date = amzDate(now)
  const scope = [date.slice(0, 8), client.region, "s3", "aws4_request"]
  const sign = signingKey(secretAccessKey, scope.join("/"))

  return (objectFields, size) => {
    const fields = {
      ...objectFields,
      "x-amz-algorithm": "AWS4-HMAC-SHA256",
      "x-amz-credential": [accessKeyId, ...scope].join("/"),
      "x-amz-date": date,
      ...(sessionToken && { "x-amz-security-token": sessionToken }),
    }
    const conditions = [
      { bucket: client.bucket },
      ["content-length-range", size, size],
      ...Object.entries(fields).map(([name, value]) => ({ [name]: value })),
    ]
    const expiration = new Date(now + expiresIn * 1000).toISOString()
    const policy = toBase64(utf8(JSON.stringify({ expiration, conditions })))
    return { ...fields, policy, "x-amz-signature": bytesToHex(sign(policy)) }
  }
}

/** What an uploader could add to a signed request, and so change what is stored or served. */
const UNWANTED = [
  "content-encoding",
  "content-language",
  "expires",
  "x-amz-acl",
  "x-amz-copy-source",
  "x-amz-grant-full-control",
  "x-amz-grant-read",
  "x-amz-grant-read-acp",
  "x-amz-grant-write-acp",
  "x-amz-object-lock-legal-hold",
  "x-amz-object-lock-mode",
  "x-amz-server-side-encryption",
  "x-amz-server-side-encryption-customer-algorithm",
  "x-amz-storage-class",
  "x-amz-tagging",
  "x-amz-website-redirect-location",
  "x-minio-source-etag",
  "x-minio-source-mtime",
  "x-robots-tag",
]

// No object has this ETag, so every copy fails.
const NO_COPY = { "x-amz-copy-source-if-match": '"no-copy"' }

// Values that say nothing. Cache-Control is always sent, and its max-age outranks Expires.
const NEUTRAL = {
  "content-encoding": "identity",
  "content-language": "und",
  expires: "Thu, 01 Jan 1970 00:00:00 GMT",
}

/** The best guard: the signature forbids the headers, and the browser sends nothing more. */
export function forbidden(style: AbsentStyle, sent: Record<string, string> = {}): AbsentHeaders {
  return { style, names: UNWANTED.filter((name) => !(name in sent)) }
}

/** The other guard: the headers are signed with harmless values, which CORS must let through. */
export function pinned({ mayCopy }: Features) {
  const part: Record<string, string> = mayCopy ? NO_COPY : {}
  return { file: { ...NEUTRAL, ...part }, part }
}

/** A browser sends Content-Language without asking. */
export function namesForCors(features: Features) {
  return Object.keys(pinned(features).file).filter((name) => name !== "content-language")
}

export function describeRisk({ mayCopy }: Features) {
  const copying = "turn an upload into a copy of another user's file, and "
  return `an uploader can ${mayCopy ? copying : ""}change how a file is served, such as by storing a small file that unpacks to a huge one`
}

export const OPEN_COPY = {
  message:
    "On this storage, an unsigned x-amz-copy-source header turns an upload into a copy of another user's file, and no signature stops it.",
  fix: "Upgrade the storage, or refuse that header in a proxy between it and browsers.",
}
