import { XMLParser } from "fast-xml-parser"
import { pause } from "@/lib/upload-server/core/batch"
import { isOutOfRequests, StorageError } from "@/lib/upload-server/core/errors"
import { randomId } from "@/lib/upload-server/core/signing"
import { BUCKET_ITSELF, type S3Client, type S3Request } from "./client"

const ATTEMPTS = 3
const TIMEOUT = 20_000
// In seconds. A longer wait is left to the caller, so that no request is held open for it.
const LONGEST_WAIT = 2

const OUT_OF_REQUESTS =
  'Too many subrequests for one run of this Worker: the free plan allows 50. Lower "maxFiles", or give sweep a "limit" such as 15.'

// Joining or copying a very large object takes minutes.
export const SLOW_WRITE_TIMEOUT = 15 * 60_000

export interface Exchange<Result> {
  /** Gives the address and the rest of one attempt. */
  prepare(): Promise<RequestInit & { url: string }>
  /** The time limit ends when this resolves. */
  receive(reply: Response): Promise<Result>
  timeout?: number
}

export async function send(client: S3Client, request: S3Request, timeout?: number) {
  const sendAs = (asked: S3Request) =>
    exchange(client, asked, {
      prepare: () => signed(client, asked),
      receive: (reply) => readReply(client, asked, reply),
      timeout,
    })
  try {
    return await sendAs(request)
  } catch (error) {
    const type = request.headers?.["content-type"]
    if (!isWrongType(error) || !type?.includes(";")) throw error
    return sendAs({ ...request, headers: { ...request.headers, "content-type": bareType(type) } })
  }
}

/** Some releases of Supabase match a type to the bucket's list with its charset and all. */
export function bareType(type: string) {
  return type.replace(/\s*;.*/, "")
}

/** Sends a request and returns the named root element of its XML reply. */
export async function sendForXml<Result>(
  client: S3Client,
  root: string,
  request: S3Request,
  timeout?: number,
) {
  const result = (await send(client, request, timeout)).parsed[root]
  if (result !== undefined) return result as Result
  throw new StorageError(`Storage's reply has no ${root}. Check the "endpoint" setting.`, {
    status: 200,
    code: "UnexpectedReply",
  })
}

/** Makes one request, again after a passing fault. */
export async function exchange<Result>(
  client: S3Client,
  request: S3Request,
  steps: Exchange<Result>,
) {
  for (let count = 1; ; count++) {
    try {
      return await attempt(client, request, steps)
    } catch (error) {
      if (count === ATTEMPTS || !mayPass(error)) throw error
      const { retryAfter = 0 } = error as StorageError
      if (retryAfter > LONGEST_WAIT) throw error
      await pause(retryAfter * 1000 + Math.random() * 100 * 2 ** count)
    }
  }
}

async function attempt<Result>(client: S3Client, request: S3Request, steps: Exchange<Result>) {
  const { url, ...init } = await steps.prepare()
  const controller = new AbortController()
  const timer = setTimeout(() => controller.abort(), steps.timeout ?? TIMEOUT)
  try {
    const { signal } = controller
    return await steps.receive(await fetch(url, { ...init, signal, redirect: "manual" }))
  } catch (cause) {
    if (cause instanceof StorageError) throw cause
    if (isOutOfRequests(cause)) {
      throw new StorageError(OUT_OF_REQUESTS, { status: 0, code: "TooManySubrequests", cause })
    }
    const message = `Storage did not answer ${describeRequest(client, request)}. ${explainSilence(client)}`
    throw new StorageError(message, { status: 0, code: "NoAnswer", cause })
  } finally {
    clearTimeout(timer)
  }
}

export function explainSilence({ bucket, serverUrl }: S3Client) {
  return bucket.includes(".") && serverUrl.startsWith(`https://${bucket}.`)
    ? 'Few certificates cover a host name with this bucket\'s dots in it. Set "pathStyle" to true.'
    : 'Check the "endpoint" setting.'
}

/** Workers and Next.js may answer a read from a cache, and so show a file that is gone. */
function uncached(request: S3Request): { request: S3Request; init?: RequestInit } {
  if (request.method !== "GET" && request.method !== "HEAD") return { request }
  try {
    const init = { cache: "no-store" } as const
    new Request("http://localhost", init)
    return { request, init }
  } catch {
    // A Worker dated before November 2024. AWS's SDKs send this parameter, so most stores ignore it.
    return { request: { ...request, query: { ...request.query, "x-id": randomId() } } }
  }
}

export async function signed(client: S3Client, asked: S3Request, range?: string) {
  const { request, init } = uncached(asked)
  const { url, headers } = await client.sign(request)
  // Proxies change these two, so they are not signed. A compressed reply would hide the size.
  headers.set("accept-encoding", "identity")
  if (range) headers.set("range", range)
  return { ...init, url, method: request.method, headers, body: request.body }
}

/** Reads a reply whole, and throws if it is a refusal. */
export async function readReply(client: S3Client, request: S3Request, reply: Response) {
  const text = await reply.text()
  const parsed = parseXml(text)
  // Completing and copying can answer 200 and then fail in the body.
  const error = parsed.Error as ErrorDocument | undefined
  if (reply.ok && !error) return { headers: reply.headers, parsed }
  const isBareMiss = reply.status === 404 && !text && ["GET", "DELETE"].includes(request.method)
  throw refusalOf(client, request, reply, error ?? (isBareMiss ? { Code: "NotFound" } : {}))
}

const LISTS = new Set(["Contents", "Part", "Upload"])

// Values stay as written: a key may look like a number, or end in a space.
const parser = new XMLParser({
  parseTagValue: false,
  trimValues: false,
  htmlEntities: true,
  isArray: (name) => LISTS.has(name),
})

function parseXml(text: string): Record<string, unknown> {
  try {
    return parser.parse(text.trim())
  } catch {
    // A proxy's error page. The caller reports the reply that it expected and did not find.
    return {}
  }
}

/** The `Error` element of a reply. */
interface ErrorDocument {
  Code?: string
  Message?: string
  Region?: string
}

const PASSING_STATUSES = [408, 429, 500, 502, 503, 504]
const PASSING_CODES =
  /^(NoAnswer|InternalError|RequestTimeout|OperationAborted)$|^SlowDown|Throttling|^KMS.*(Internal|Timeout)/
const MISSING_CODES = /^(NoSuchKey|NoSuchUpload|NotFound)$/

// Stores name the same fault differently, and Garage tells some apart only in the message.
const WRONG_BUCKET = /^(NoSuchBucket|InvalidBucketName)/

const WRONG_REGION =
  /^(Authorization(HeaderMalformed|QueryParametersError)|PermanentRedirect|InvalidRegion|IllegalLocation)/

const WRONG_CLOCK = /^RequestTimeTooSkewed|Date is too|not (yet valid|valid yet)/i

const WRONG_KEYS =
  /^(InvalidAccessKeyId|SignatureDoesNotMatch|InvalidToken|Unauthorized)|Invalid signature|No such key: |access key has length/

export const EXPLICIT_DENY =
  "A policy denies it, whatever the key is allowed. If that policy asks for an encryption header, give the bucket default encryption in its place."

function describeRequest(client: S3Client, { method, key }: S3Request) {
  return `${method} ${client.bucket}/${typeof key === "string" ? key : ""}`
}

/** The rights that a request needs, as AWS names them. */
function rightsFor({ method, key, query = {}, headers = {} }: S3Request) {
  if (key === BUCKET_ITSELF) {
    return "uploads" in query ? "s3:ListBucketMultipartUploads" : "s3:ListBucket"
  }
  const write = headers["x-amz-acl"] ? "s3:PutObject, s3:PutObjectAcl" : "s3:PutObject"
  if (headers["x-amz-copy-source"]) {
    return `s3:GetObject, ${write}, and for a file with tags s3:GetObjectTagging and s3:PutObjectTagging`
  }
  if (method === "PUT" || method === "POST") return write
  if (method === "DELETE") return query.uploadId ? "s3:AbortMultipartUpload" : "s3:DeleteObject"
  // Without the second, a missing key is answered with 403.
  return query.uploadId ? "s3:ListMultipartUploadParts" : "s3:GetObject and s3:ListBucket"
}

/**
 * Blames a setting only if storage named the error. A bare status may come from a proxy, and go
 * away by itself.
 */
function diagnose(client: S3Client, request: S3Request, reply: Response, error: ErrorDocument) {
  const said = `${error.Code} ${error.Message}`
  const blame = (setting: string, advice: string) => ({ setting, advice })
  if (WRONG_BUCKET.test(said)) return blame("bucket", 'Check the "bucket" setting.')
  if (WRONG_REGION.test(said)) {
    const region = reply.headers.get("x-amz-bucket-region") ?? error.Region
    return blame("region", region ? `Set "region" to "${region}".` : 'Check the "region" setting.')
  }
  if (WRONG_CLOCK.test(said)) return blame("clock", "Set the server's clock, or storage's, right.")
  if (WRONG_KEYS.test(said)) return blame("credentials", 'Check the "credentials" setting.')
  if (error.Code === "ExpiredToken") {
    const advice = 'The "credentials" have expired.'
    return client.renewsCredentials ? { advice } : blame("credentials", advice)
  }
  if (PASSING_CODES.test(error.Code ?? "")) return {}
  if (/^KMS\.(?!AccessDenied)/.test(said)) {
    return blame("encryption", "The bucket's KMS key is turned off or gone.")
  }
  if (error.Code === "AccessDenied" || said.startsWith("KMS.")) {
    if (said.includes("explicit deny")) return blame("rights", EXPLICIT_DENY)
    const isKms = /^KMS\.|\bkms:/.test(said)
    const rights = isKms ? "kms:GenerateDataKey and kms:Decrypt" : rightsFor(request)
    return blame("rights", `The "credentials" need ${rights}.`)
  }
  if (request.key === BUCKET_ITSELF && error.Code === "NoSuchKey") {
    return blame("endpoint", `Leave the bucket's name, and any path, out of "endpoint".`)
  }
  if (error.Code || PASSING_STATUSES.includes(reply.status)) return {}
  return { advice: 'Check the "endpoint", "region" and "credentials" settings.' }
}

/** Storage's own message is left out, since it may quote the access key. */
export function refusalOf(
  client: S3Client,
  request: S3Request,
  reply: Response,
  error: ErrorDocument,
) {
  const { status } = reply
  const code = error.Code ?? `Http${status}`
  const fault: { setting?: string; advice?: string } = diagnose(client, request, reply, error)
  const message = `Storage answered ${describeRequest(client, request)} with ${status} ${code}.`
  return new StorageError(`${message} ${fault.advice ?? ""}`.trim(), {
    status,
    code,
    setting: fault.setting,
    retryAfter: waitAskedFor(reply, code),
  })
}

/** In seconds, if storage asks for fewer requests. A bare 503 is an outage, and asks for nothing. */
function waitAskedFor({ status, headers }: Response, code: string) {
  const stated = headers.get("retry-after") ?? ""
  const isLimit = status === 429 || /^SlowDown|Throttling/.test(code) || (status === 503 && stated)
  if (!isLimit) return undefined
  const seconds = Number(stated) || (Date.parse(stated) - Date.now()) / 1000
  // One second also suits R2 and Google, which take one write a second for a key.
  return Number.isFinite(seconds) && seconds > 1 ? Math.ceil(seconds) : 1
}

export function mayPass(error: unknown) {
  if (!(error instanceof StorageError)) return false
  return PASSING_STATUSES.includes(error.status) || PASSING_CODES.test(error.code)
}

export function isMissing(error: unknown) {
  return error instanceof StorageError && MISSING_CODES.test(error.code) && !error.setting
}

export function isDenied(error: unknown) {
  return error instanceof StorageError && error.setting === "rights"
}

/** The bucket has a list of types, and this is not on it. */
export function isWrongType(error: unknown) {
  return error instanceof StorageError && (error.status === 415 || error.code === "InvalidMimeType")
}

export function isUnsupported(error: unknown) {
  return error instanceof StorageError && (error.status === 501 || error.code === "NotImplemented")
}

/** For `.catch`: turns the errors that one of the tests picks out into `undefined`. */
export function ignore(...tests: ((error: unknown) => boolean)[]) {
  return (error: unknown): undefined => {
    if (!tests.some((test) => test(error))) throw error
  }
}
