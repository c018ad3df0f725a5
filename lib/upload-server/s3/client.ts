import { md5 } from "@noble/hashes/legacy.js"
import { bytesToHex } from "@noble/hashes/utils.js"
import { AwsV4Signer } from "aws4fetch"
import { keyToPath } from "@/lib/upload-server/core/keys"
import {
  createHmac,
  type Hmac,
  hashText,
  percentEncode,
  toBase64,
  utf8,
} from "@/lib/upload-server/core/signing"
import { type BucketLocation, checkCredentials, locateBucket, type StorageOptions } from "./options"
import type { AbsentStyle } from "./providers"

/**
 * Used in place of a key, for a request about the bucket. It is not `undefined`, so that a key
 * which is missing by mistake can never turn a delete into one of the bucket.
 */
export const BUCKET_ITSELF = Symbol("bucket")

export interface S3Request {
  method: "GET" | "HEAD" | "PUT" | "POST" | "DELETE"
  key: string | typeof BUCKET_ITSELF
  query?: Record<string, string | number | undefined>
  headers?: Record<string, string>
  /** Headers that the signature forbids. */
  absent?: AbsentHeaders
  body?: string | Uint8Array<ArrayBuffer>
}

export interface AbsentHeaders {
  style: AbsentStyle
  names: readonly string[]
}

interface Presigning {
  expiresIn: number
  /** When the URL is dated from. */
  from?: number
  /** The bucket's address as browsers reach it, unless another is given. */
  bucketUrl?: string
}

/** Knows where a bucket is, and signs requests for it. */
export interface S3Client extends BucketLocation {
  /** `undefined` where neither the options nor the provider say. */
  conditionalWrites: boolean | undefined
  /** The option `features`. */
  record: string | undefined
  renewsCredentials: boolean
  credentials(): Promise<{ accessKeyId: string; secretAccessKey: string; sessionToken?: string }>
  sign(request: S3Request): Promise<{ url: string; headers: Headers }>
  presign(request: S3Request, presigning: Presigning): Promise<string>
}

export function createS3Client(options: StorageOptions): S3Client {
  const location = locateBucket(options)
  const { credentials: source, conditionalWrites } = options
  if (typeof source !== "function") checkCredentials(source)
  const credentials = async () =>
    checkCredentials(typeof source === "function" ? await source() : source)

  async function signAt(bucketUrl: string, request: S3Request, presignedAt?: number) {
    const { method, key, body, absent } = request
    const blanks = Object.fromEntries(absent?.names.map((name) => [name, ""]) ?? [])
    const search = Object.entries({ ...request.query, ...(absent?.style === "in-query" && blanks) })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${percentEncode(String(value))}`)
    // Under Object Lock, a write needs a checksum.
    const bytes = typeof body === "string" ? utf8(body) : body
    const checksum = method === "PUT" && bytes && { "content-md5": toBase64(md5(bytes)) }
    const signer = new RequestSigner({
      ...(await credentials()),
      method,
      body,
      headers: { ...checksum, ...request.headers, ...blanks },
      url: `${bucketUrl}${key === BUCKET_ITSELF ? "" : `/${keyToPath(key)}`}?${search.join("&")}`,
      service: "s3",
      region: location.region,
      allHeaders: true,
      signQuery: presignedAt !== undefined,
      datetime: amzDate(presignedAt ?? Date.now()),
    })
    if (absent) restyle(signer, absent)
    const { url, headers } = await signer.sign()
    // URLSearchParams writes a space as "+", which some servers read as a plus sign.
    url.search = url.search.slice(1).replaceAll("+", "%20")
    return { url: url.href, headers }
  }

  async function presign(request: S3Request, presigning: Presigning) {
    const { expiresIn, from = Date.now(), bucketUrl = location.browserUrl } = presigning
    const query = { ...request.query, "X-Amz-Expires": expiresIn }
    return (await signAt(bucketUrl, { ...request, query }, from)).url
  }

  return {
    ...location,
    conditionalWrites:
      conditionalWrites ?? (location.provider.lacksConditionalWrites ? false : undefined),
    record: String(options.features ?? "").trim() || undefined,
    renewsCredentials: typeof source === "function",
    credentials,
    sign: (request) => signAt(location.serverUrl, request),
    presign,
  }
}

/** Takes a signer that was given the absent headers with empty values. */
function restyle(signer: AwsV4Signer, { style, names }: AbsentHeaders) {
  const isSent = (line: string) => !names.includes(line.replace(/:$/, ""))
  if (style === "no-value" || style === "url-only") {
    signer.canonicalHeaders = signer.canonicalHeaders.split("\n").filter(isSent).join("\n")
  }
  if (style === "url-only") {
    signer.signedHeaders = signer.signedHeaders.split(";").filter(isSent).join(";")
  }
}

export function amzDate(time: number) {
  return new Date(time).toISOString().replace(/[:-]|\.\d+/g, "")
}

// Nearly always the next request wants the same key, since it changes only with the day or secret.
let latest: { id: string; key: Hmac } | undefined

/** `scope` is as in a credential: `date/region/s3/aws4_request`. */
export function signingKey(secretAccessKey: string, scope: string) {
  const id = `${scope} ${secretAccessKey}`
  if (latest?.id !== id) {
    let key = createHmac(utf8(`AWS4${secretAccessKey}`))
    for (const step of scope.split("/")) key = createHmac(key(step))
    latest = { id, key }
  }
  return latest.key
}

/** aws4fetch's signer on our own, quicker HMAC. Each file takes three signatures. */
class RequestSigner extends AwsV4Signer {
  override async signature() {
    const { datetime, credentialString: scope, secretAccessKey } = this
    const lines = ["AWS4-HMAC-SHA256", datetime, scope, hashText(await this.canonicalString())]
    return bytesToHex(signingKey(secretAccessKey, scope)(lines.join("\n")))
  }
}
