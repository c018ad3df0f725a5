import { StorageError } from "@/lib/upload-server/core/errors"
import { keyToPath, SCRATCH_PREFIX } from "@/lib/upload-server/core/keys"
import type { OpenUpload } from "@/lib/upload-server/core/storage"
import { BUCKET_ITSELF, type S3Client } from "@/lib/upload-server/s3/client"
import {
  abortUpload,
  completeUpload,
  openUpload,
  readParts,
  readUploads,
} from "@/lib/upload-server/s3/multipart"
import { discard, listObjects, readHeaders, versionOf } from "@/lib/upload-server/s3/objects"
import { allowsPut, covers, whyUnreachable } from "@/lib/upload-server/s3/prepare"
import type { Features } from "@/lib/upload-server/s3/providers"
import {
  EXPLICIT_DENY,
  ignore,
  isDenied,
  isMissing,
  isUnsupported,
  send,
  sendForXml,
} from "@/lib/upload-server/s3/send"
import { describeRisk, namesForCors } from "@/lib/upload-server/s3/sign-uploads"
import { awaitHeaders, ordinaryHeaders, type Trials } from "@/lib/upload-server/s3/trials"
import type { Finding } from "./finding"

const PATIENCE = 8000

const LOSSES = {
  "s3:PutObject": "nothing can be uploaded",
  "s3:GetObject": "no upload can be confirmed or shown",
  "s3:ListBucket": "a missing file cannot be told from a fault",
  "s3:DeleteObject": `no file can be removed, and a few tiny "${SCRATCH_PREFIX}trial" objects stay`,
  "s3:ListMultipartUploadParts": "an upload in parts cannot be finished",
  "s3:AbortMultipartUpload": "the parts of a cancelled upload stay",
  "s3:ListBucketMultipartUploads": "sweep cannot find unfinished uploads",
  "s3:GetObjectTagging": "a file that a scanner has tagged cannot be moved or used again",
  "s3:PutObjectTagging": "a file that a scanner has tagged cannot be moved or used again",
}

const SELDOM_NEEDED = /ListBucketMultipartUploads|Tagging/

const KMS_FIX = "Allow kms:GenerateDataKey and kms:Decrypt on the bucket's KMS key."

const NO_PARTS: Finding = {
  topic: "features",
  level: "warning",
  message: "This storage cannot list an upload's parts, so it takes no uploads in parts.",
  fix: 'Leave "multipart" off.',
}

/** Uses each right once. It leaves an object under the trial "rights", if it may write. */
export async function checkRights(client: S3Client, trials: Trials, prefix: string) {
  const findings: Finding[] = []

  async function has(right: keyof typeof LOSSES, use: Promise<unknown>) {
    try {
      await use
      return true
    } catch (error) {
      if (!isDenied(error)) throw error
      const { message } = error as StorageError
      const level = SELDOM_NEEDED.test(right) ? "warning" : "fault"
      const add = (message: string, fix: string) =>
        findings.push({ topic: "rights", level, message, fix })
      if (message.includes(EXPLICIT_DENY))
        add(`${right} is denied, so ${LOSSES[right]}.`, EXPLICIT_DENY)
      else if (message.includes("kms:")) add(message, KMS_FIX)
      else
        add(`The credentials lack ${right}, so ${LOSSES[right]}.`, rightFix(client, right, prefix))
      return false
    }
  }

  const key = trials.keyOf("rights")
  const mayWrite = await has("s3:PutObject", trials.store("rights"))
  const mayList = await has("s3:ListBucket", listObjects(client, { prefix, limit: 1 }))
  // Without an object to read, a refusal may only mean that listing is not allowed.
  if (mayWrite || mayList) {
    const read = mayWrite ? awaitHeaders : readHeaders
    await has("s3:GetObject", read(client, key).catch(ignore(isMissing)))
  }
  await has("s3:DeleteObject", discard(client, trials.keyOf("missing")))
  await has(
    "s3:ListBucketMultipartUploads",
    readUploads(client, {}, 1).catch(ignore(isUnsupported)),
  )
  if (!mayWrite) return { findings, mayWrite }

  if (client.provider.name === "aws") {
    const tags = (method: "GET" | "PUT", body?: string) =>
      send(client, { method, key, query: { tagging: "" }, body }).catch(ignore(isUnsupported))
    await has("s3:GetObjectTagging", tags("GET"))
    await has("s3:PutObjectTagging", tags("PUT", "<Tagging><TagSet></TagSet></Tagging>"))
  }

  const upload = await openUpload(client, trials.keyOf("parts"), {
    "content-type": trials.terms.type,
  })
  try {
    await has("s3:ListMultipartUploadParts", readParts(client, upload))
  } catch (error) {
    if (!isUnsupported(error)) throw error
    findings.push(NO_PARTS)
  } finally {
    const isAborted = await has("s3:AbortMultipartUpload", abortUpload(client, upload))
    if (!isAborted) await finishAndDelete(client, upload)
  }
  return { findings, mayWrite }
}

/** The only other way to be rid of an upload that may not be aborted. */
async function finishAndDelete(client: S3Client, upload: OpenUpload) {
  const { key, uploadId } = upload
  const query = { partNumber: 1, uploadId }
  const headers = { "content-type": "text/plain" }
  const part = await send(client, { method: "PUT", key, query, headers, body: "." })
  await completeUpload(client, upload, [{ number: 1, etag: part.headers.get("etag") ?? "" }])
  await discard(client, key).catch(ignore(isDenied))
}

function rightFix({ bucket, region }: S3Client, right: string, prefix: string) {
  const partition = /^(cn|us-gov|eusc)-/.exec(region)?.[1]
  const arn = `arn:${partition ? `aws-${partition}` : "aws"}:s3:::${bucket}`
  const Resource = right.startsWith("s3:ListBucket") ? arn : `${arn}/${prefix}*`
  const statement = JSON.stringify({ Effect: "Allow", Action: right, Resource })
  return `Give the key read and write access to the bucket, or add this to its policy:\n${statement}`
}

/** Reads and writes the object that `checkRights` left, as a stranger would. */
export async function checkPrivacy(client: S3Client, trials: Trials, isListed: boolean) {
  const url = `${client.serverUrl}/${keyToPath(trials.keyOf("rights"))}`
  const headers = ordinaryHeaders(trials.terms, ".")
  const open = {
    read: (await visit(url))?.ok,
    list: isListed,
    write: (await visit(url, { method: "PUT", headers, body: "." }))?.ok,
  }
  const verbs = Object.entries(open).flatMap(([verb, isOpen]) => (isOpen ? [verb] : []))
  return verbs.length > 0 ? [publicFinding(client, verbs)] : []
}

function publicFinding(client: S3Client, verbs: string[]): Finding {
  const isMeant = client.publicUrl !== undefined && verbs.join() === "read"
  return {
    topic: "public",
    level: isMeant ? "note" : "fault",
    message: `The bucket is public: anyone can ${verbs.join(" and ")} its files.`,
    fix: isMeant
      ? "Store nothing private in it."
      : `Remove what grants that to everyone from the bucket's policy or ACL. If anyone may read the files, but no more, say so:\nS3_PUBLIC_URL=${client.browserUrl}`,
  }
}

/** Every header that the route may ask a browser to send. */
export const UPLOAD_HEADERS = [
  "cache-control",
  "content-disposition",
  "content-encoding",
  "content-md5",
  "content-type",
  "expires",
  "if-none-match",
  "x-amz-acl",
  "x-amz-checksum-sha256",
  "x-amz-content-sha256",
  "x-amz-copy-source-if-match",
  "x-amz-meta-upload-name",
  "x-amz-meta-upload-seal",
]

const ALWAYS_SENT = [
  "cache-control",
  "content-disposition",
  "content-md5",
  "content-type",
  "x-amz-meta-upload-name",
  "x-amz-meta-upload-seal",
]

interface Page {
  origin: string
  features: Features
  isMinio: boolean
}

/** Whether a page at the origin can reach the bucket, and is allowed to upload. */
export async function checkBrowser(client: S3Client, page: Page): Promise<Finding[]> {
  const { browserUrl, serverUrl } = client
  const fix = "Set S3_BROWSER_ENDPOINT to the address at which browsers reach storage."
  const findings: Finding[] = []
  const reason = whyUnreachable(browserUrl, page.origin)
  if (reason) findings.push({ topic: "endpoint", level: "fault", message: reason, fix })

  const answers = browserUrl === serverUrl || (await visit(`${browserUrl}?max-keys=1`))
  if (!answers) {
    const message = `Nothing answers at ${browserUrl}, the "browserEndpoint". That is as expected only if this machine is on another network than browsers are.`
    findings.push({ topic: "endpoint", level: "warning", message, fix })
  }
  return [...findings, ...(await checkCors(client, page, answers ? browserUrl : serverUrl))]
}

async function checkCors(client: S3Client, page: Page, bucketUrl: string): Promise<Finding[]> {
  const { origin, features } = page
  const fix = corsFix(client, origin, page.isMinio)
  const ask = (headers: string[]) => allowsPut(client, { origin, headers, bucketUrl })
  async function blocked(headers: string[]) {
    if (await ask(headers)) return ""
    const answers = await Promise.all(headers.map((name) => ask([name])))
    const names = headers.filter((_, index) => !answers[index])
    return (names.length > 0 ? names : headers).join(", ")
  }

  if (!(await ask([]))) {
    const message = `The bucket's CORS rule does not let ${origin} upload by PUT.`
    return [{ topic: "cors", level: "fault", message, fix }]
  }
  const findings: Finding[] = []
  const needed = await blocked([
    ...ALWAYS_SENT,
    ...(features.hashHeader ? [features.hashHeader] : []),
    ...(features.takesIfNoneMatch ? ["if-none-match"] : []),
  ])
  if (needed) {
    const message = `The bucket's CORS rule does not let ${origin} send ${needed}.`
    findings.push({ topic: "cors", level: "fault", message, fix })
  }
  const isPinned = !features.absentStyle && features.pinFault !== "refused"
  const guards = isPinned && (await blocked(namesForCors(features)))
  if (guards) {
    const message = `The bucket's CORS rule does not allow ${guards}. Until it does, ${describeRisk(features)}.`
    findings.push({ topic: features.mayCopy ? "copy" : "cors", level: "fault", message, fix })
  }
  return findings
}

/** Whether a page may read an upload's ETag. A read of a trial's object stands in for the upload. */
export async function checkEtag(client: S3Client, key: string, page: Omit<Page, "features">) {
  const { origin, isMinio } = page
  const presigning = { expiresIn: 900, bucketUrl: client.serverUrl }
  const reply = await visit(await client.presign({ method: "GET", key }, presigning), {
    headers: { origin },
  })
  if (!reply?.ok || !reply.headers.has("access-control-allow-origin")) return []
  if (covers(reply.headers.get("access-control-expose-headers")?.split(",") ?? [], "etag"))
    return []
  const message =
    "The bucket's CORS rule does not expose ETag, so each upload waits for one more request."
  return [
    { topic: "features", level: "note", message, fix: corsFix(client, origin, isMinio) } as const,
  ]
}

function corsFix(client: S3Client, origin: string, isMinio: boolean) {
  if (isMinio) return `Start MinIO with:\nMINIO_API_CORS_ALLOW_ORIGIN=${quote(origin)}`
  const { name } = client.provider
  if (name === "supabase")
    return "Supabase has no CORS rule to set. Check S3_ENDPOINT and any proxy."
  const rule = {
    AllowedOrigins: [origin],
    AllowedMethods: ["PUT", "POST", "GET"],
    AllowedHeaders: UPLOAD_HEADERS,
    ExposeHeaders: ["ETag"],
    MaxAgeSeconds: 3600,
  }
  const warning = "This replaces the bucket's CORS rules, so add your other origins to it."
  if (name === "r2") {
    return `${warning} Paste it in Cloudflare's dashboard, under the bucket's Settings, CORS Policy:\n${JSON.stringify([rule])}`
  }
  if (name === "gcs") {
    const responseHeader = [...UPLOAD_HEADERS, "etag"]
    const rules = [
      { origin: [origin], method: rule.AllowedMethods, responseHeader, maxAgeSeconds: 3600 },
    ]
    return `${warning} ${gcloud(client, "cors", rules)}`
  }
  return `${warning} ${aws(client, "put-bucket-cors", "--cors-configuration", { CORSRules: [rule] })}`
}

interface LifecycleRule {
  Status?: string
  AbortIncompleteMultipartUpload?: unknown
  NoncurrentVersionExpiration?: unknown
  /** Google's rules have a form of their own. */
  Action?: { AbortIncompleteMultipartUpload?: unknown }
}

type Lifecycle = { Rule?: LifecycleRule | LifecycleRule[] }

/**
 * Whether the bucket has versioning. The object that `checkRights` left shows that, with no need
 * for another right.
 */
export async function hasVersions(client: S3Client, trials: Trials) {
  const headers = await readHeaders(client, trials.keyOf("rights")).catch(
    ignore(isMissing, isDenied),
  )
  return Boolean(headers && (versionOf(headers) ?? "null") !== "null")
}

interface Bucket {
  isMinio: boolean
  isVersioned: boolean
}

export async function checkLifecycle(client: S3Client, bucket: Bucket): Promise<Finding[]> {
  const request = { method: "GET", key: BUCKET_ITSELF, query: { lifecycle: "" } } as const
  const { name } = client.provider
  // These three may give an object a version's id, but take no S3 rule for old versions.
  const keepsDeleted =
    name === "b2" || (bucket.isVersioned && !["r2", "gcs", "supabase"].includes(name ?? ""))
  const fix = lifecycleFix(client, bucket.isMinio, keepsDeleted)
  const needed = new Map<keyof LifecycleRule, string>([
    ["AbortIncompleteMultipartUpload", "unfinished uploads"],
  ])
  if (keepsDeleted) {
    needed.set(
      "NoncurrentVersionExpiration",
      "deleted files, which this bucket only hides as old versions",
    )
  }
  const waste = () => [...needed.values()].join(" and ")
  try {
    const { Rule = [] } = await sendForXml<Lifecycle>(client, "LifecycleConfiguration", request)
    const rules = [Rule]
      .flat()
      .map((rule) => rule.Action ?? (rule.Status === "Enabled" ? rule : {}))
    for (const action of needed.keys()) {
      if (rules.some((rule) => action in Object(rule))) needed.delete(action)
    }
    if (needed.size === 0) return []
  } catch (error) {
    if (!(error instanceof StorageError)) throw error
    if (error.status !== 404) {
      const message = `The bucket's lifecycle rules could not be read (${error.code}). Make sure that one removes ${waste()}.`
      return [{ topic: "lifecycle", level: "note", message, fix }]
    }
  }
  const message = `No lifecycle rule removes ${waste()}. They take up space unseen.`
  return [{ topic: "lifecycle", level: "warning", message, fix }]
}

function lifecycleFix(client: S3Client, isMinio: boolean, keepsDeleted: boolean) {
  const { name } = client.provider
  const put = (actions: object) =>
    aws(client, "put-bucket-lifecycle-configuration", "--lifecycle-configuration", {
      Rules: [{ ID: "unseen-storage", Status: "Enabled", Filter: { Prefix: "" }, ...actions }],
    })
  // B2 always has versions. Elsewhere they were turned on so that a mistake can be undone.
  const oldVersions = keepsDeleted && {
    NoncurrentVersionExpiration: { NoncurrentDays: name === "b2" ? 1 : 30 },
    ...(name !== "b2" && { Expiration: { ExpiredObjectDeleteMarker: true } }),
  }
  const thisRule = "this rule, which replaces the bucket's present rules."
  if (isMinio) {
    const forUploads =
      "MinIO takes no rule for unfinished uploads, and removes them itself after a day. To let people resume for longer, start it with:\nMINIO_API_STALE_UPLOADS_EXPIRY=192h"
    return oldVersions
      ? `${forUploads}\nFor old versions, add ${thisRule} ${put(oldVersions)}`
      : forUploads
  }
  const sweep = "Run the route's sweep each night"
  if (name === "supabase") return `${sweep}.`
  if (name === "r2")
    return `R2 has such a rule from the start. If it was removed: ${sweep.toLowerCase()}.`
  const advice = `${keepsDeleted ? "Add" : `${sweep}, or add`} ${thisRule}`
  if (name === "gcs") {
    const rule = { action: { type: "AbortIncompleteMultipartUpload" }, condition: { age: 8 } }
    return `${advice} ${gcloud(client, "lifecycle", { rule: [rule] })}`
  }
  return `${advice} ${put({ AbortIncompleteMultipartUpload: { DaysAfterInitiation: 8 }, ...oldVersions })}`
}

const quote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`

const AS_ADMIN = "Run it as an administrator, since the app's key may not change the bucket:"

function aws({ bucket, region, endpoint }: S3Client, name: string, option: string, json: object) {
  const place = `--bucket ${bucket} --region ${region} --endpoint-url ${quote(endpoint)}`
  return `${AS_ADMIN}\naws s3api ${name} ${place} ${option} ${quote(JSON.stringify(json))}`
}

function gcloud({ bucket }: S3Client, name: string, json: object) {
  const file = `gcs-${name}.json`
  return `${AS_ADMIN}\necho ${quote(JSON.stringify(json))} > ${file}\ngcloud storage buckets update gs://${bucket} --${name}-file=${file}`
}

/** An unsigned request, which gets an answer from whatever is there. */
export async function visit(url: string, init?: RequestInit) {
  try {
    const reply = await fetch(url, {
      ...init,
      redirect: "manual",
      signal: AbortSignal.timeout(PATIENCE),
    })
    return { ok: reply.ok, headers: reply.headers, text: await reply.text() }
  } catch {
    return undefined
  }
}
