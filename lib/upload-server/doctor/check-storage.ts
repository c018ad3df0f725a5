import { SettingError, StorageError } from "@/lib/upload-server/core/errors"
import type { ObjectStorage } from "@/lib/upload-server/core/storage"
import type { S3Client } from "@/lib/upload-server/s3/client"
import type { S3UploadClient } from "@/lib/upload-server/s3/create-storage"
import {
  adviseOnTrial,
  recordFor,
  rejectRepeatedBucket,
  UNTRIED,
} from "@/lib/upload-server/s3/prepare"
import type { Features, Recorded } from "@/lib/upload-server/s3/providers"
import { explainSilence, ignore, isDenied, isWrongType } from "@/lib/upload-server/s3/send"
import { OPEN_COPY } from "@/lib/upload-server/s3/sign-uploads"
import {
  checkEndpoint,
  isRefusal,
  probeFeatures,
  probePost,
  withTrials,
} from "@/lib/upload-server/s3/trials"
import {
  checkBrowser,
  checkEtag,
  checkLifecycle,
  checkPrivacy,
  checkRights,
  hasVersions,
  visit,
} from "./bucket-settings"
import { type Finding, worstFirst } from "./finding"

const MAX_SKEW = 60
// The route's URLs last 15 minutes.
const HARMFUL_SKEW = 300

const SET_CLOCK = "Set the clock that is wrong. On Linux:\nsudo timedatectl set-ntp true"

const FIXES: Partial<Record<Finding["topic"], string>> = {
  credentials: "Copy S3_ACCESS_KEY_ID and S3_SECRET_ACCESS_KEY again, from one and the same key.",
  region: "Set S3_REGION to the bucket's region.",
  bucket: "Set S3_BUCKET to the bucket's name, or create the bucket.",
  clock: SET_CLOCK,
  encryption: "Turn the bucket's KMS key on again, or give the bucket another.",
  rights: "Give the key read and write access to the bucket.",
  endpoint: "Set S3_ENDPOINT to the address of the service's S3 API, without the bucket's name.",
}

const NO_ORIGIN: Finding = {
  topic: "cors",
  level: "warning",
  message: "No origin was given, so what a browser may do was not tried.",
  fix: "Give the address of your app, such as: --origin http://localhost:3000",
}

const NEEDS_CHECKSUM: Finding = {
  topic: "features",
  level: "note",
  message: "This bucket takes no upload without a checksum, as under Object Lock.",
  fix: 'Leave the route\'s "checksum" on.',
}

export interface CheckOptions {
  /** Where the app's pages are, such as `https://app.example.com`. Without it, CORS is not tried. */
  origin?: string | undefined
  /** For credentials that may write only under a prefix, such as `attachments/`. */
  prefix?: string | undefined
}

/**
 * Tries a bucket as the route and a browser would, and gives what it finds, faults first. It
 * changes no setting, and deletes the few bytes that it uploads.
 */
export async function checkStorage(storage: ObjectStorage, options: CheckOptions = {}) {
  const origin = options.origin === undefined ? undefined : parseOrigin(options.origin)
  const { s3 } = storage.client as Partial<S3UploadClient>
  // Other storage, such as the disk, has no settings beside those that it checks itself.
  if (!s3) return []
  const found: Finding[] = []
  await examine(s3, { ...options, origin }, found).catch((error) => found.push(findingOf(error)))
  return worstFirst(found)
}

function parseOrigin(address: string) {
  try {
    const { protocol, host } = new URL(address)
    if (host) return `${protocol}//${host}`
  } catch {
    // Reported below.
  }
  throw new SettingError("origin", 'must be an address such as "https://app.example.com"')
}

async function examine(client: S3Client, { origin, prefix = "" }: CheckOptions, found: Finding[]) {
  const { findings, isListedPublicly, isMinio } = await checkConnection(client)
  found.push(...findings)
  if (findings.some(({ level }) => level === "fault")) return

  let isVersioned = false
  const tried = await withTrials(client, prefix, async (trials) => {
    const rights = await checkRights(client, trials, prefix)
    found.push(...rights.findings)
    found.push(...(await checkPrivacy(client, trials, isListedPublicly)))
    if (!rights.mayWrite) return undefined
    isVersioned = await hasVersions(client, trials)
    if (origin)
      found.push(...(await checkEtag(client, trials.keyOf("rights"), { origin, isMinio })))
    const features = await probeFeatures(client, trials)
    if (trials.terms.needsChecksum) found.push(NEEDS_CHECKSUM)
    const takesPost = !client.provider.post && (await probePost(trials).catch(ignore(isRefusal)))
    return { ...features, takesPost, isSure: !trials.isDoubtful() }
  }).catch((error) => {
    if (!isRefusal(error) || isDenied(error)) throw error
    found.push(refusedTrial(client, error))
  })
  if (tried) found.push(...checkFeatures(client, tried))

  const features = client.provider.features ?? tried ?? { ...UNTRIED, mayCopy: false }
  found.push(...(origin ? await checkBrowser(client, { origin, features, isMinio }) : [NO_ORIGIN]))
  found.push(...(await checkLifecycle(client, { isMinio, isVersioned })))

  // Nothing is recorded after a fault, since a missing right can make a store seem to lack a
  // feature.
  const isSound = !found.some(({ level }) => level === "fault")
  if (tried?.isSure && isSound && !client.provider.features) {
    found.push(
      await offerRecord(client, { ...tried, allowsPins: Boolean(origin) && !tried.absentStyle }),
    )
  }
}

function refusedTrial(client: S3Client, refusal: StorageError): Finding {
  return {
    topic: "features",
    level: isWrongType(refusal) ? "warning" : "fault",
    message: "The bucket refused a small upload, so its rights and guards could not be tried.",
    fix: adviseOnTrial(client, refusal),
  }
}

async function offerRecord(client: S3Client, found: Recorded): Promise<Finding> {
  const record = await recordFor(client, found)
  const isStale = client.record !== undefined && client.record !== record
  return {
    topic: "features",
    level: isStale ? "warning" : "note",
    message: isStale
      ? "S3_FEATURES is not what this bucket was just found to do."
      : "Without S3_FEATURES, the route tries this storage each time it starts, in about 20 requests.",
    fix: `Wherever the app has this endpoint, bucket and key, set:\nS3_FEATURES=${record}`,
  }
}

/** Makes a finding of an error that ends the checks. */
function findingOf(error: unknown): Finding {
  if (!(error instanceof StorageError || error instanceof SettingError)) throw error
  const setting = error.setting?.split(".")[0] ?? ""
  const topic = setting in FIXES ? (setting as Finding["topic"]) : "endpoint"
  const region = /Set "region" to "([\w-]+)"/.exec(error.message)?.[1]
  const fix = region ? `S3_REGION=${region}` : (FIXES[topic] ?? "")
  return { topic, level: "fault", message: error.message, fix }
}

/** Whether storage is there and knows the key and the bucket. Nothing else can be tried until it is. */
async function checkConnection(client: S3Client) {
  rejectRepeatedBucket(client)
  const greeting = await visit(`${client.serverUrl}?max-keys=1`)
  if (!greeting) {
    const message = `Nothing answers at ${client.serverUrl}. ${explainSilence(client)}`
    throw new StorageError(message, { status: 0, code: "NoAnswer" })
  }
  const findings = checkClock(greeting.headers.get("date"))
  if (findings[0]?.level !== "fault") await checkEndpoint(client)
  return {
    findings,
    isListedPublicly: greeting.ok && greeting.text.includes("<ListBucketResult"),
    // Only to choose the wording of a fix.
    isMinio: /^MinIO/.test(greeting.headers.get("server") ?? ""),
  }
}

function checkClock(date: string | null): Finding[] {
  const skew = Math.round((Date.now() - Date.parse(date ?? "")) / 1000)
  if (!(Math.abs(skew) > MAX_SKEW)) return []
  const level = Math.abs(skew) > HARMFUL_SKEW ? "fault" : "warning"
  const message = `This machine's clock is ${Math.abs(skew)} seconds ${skew > 0 ? "ahead of" : "behind"} storage's, so signed URLs end early or are refused.`
  return [{ topic: "clock", level, message, fix: SET_CLOCK }]
}

function checkFeatures({ provider, conditionalWrites }: S3Client, found: Features) {
  const findings: Finding[] = []
  const note = (message: string, fix: string) =>
    findings.push({ topic: "features", level: "note", message, fix })

  const assumed = provider.features && {
    ...provider.features,
    preventsOverwrite: provider.features.preventsOverwrite && conditionalWrites !== false,
  }
  if (assumed && isOverrated(assumed, found)) {
    findings.push({
      topic: "provider",
      level: "fault",
      message: 'This storage does not do all that is expected of its "provider".',
      fix: "Have the route find out for itself:\nS3_PROVIDER=other",
    })
  }
  if (found.mayCopy && found.pinFault) {
    findings.push({ topic: "copy", level: "fault", ...OPEN_COPY })
  } else if (found.mayCopy && found.absentStyle && !assumed) {
    findings.push({
      topic: "copy",
      level: "note",
      message:
        "On this storage, an unsigned x-amz-copy-source header can turn an upload into a copy of any object. The route's URLs forbid that header.",
      fix: "If other code signs uploads for this bucket, give it a key that cannot read.",
    })
  }
  if (!found.checksBytes) {
    note(
      "This storage does not check a file's SHA-256.",
      'Uploads work, but "dedupe" has no effect and stored files have no "sha256".',
    )
  }
  if (!found.preventsOverwrite) {
    note(
      "This storage does not refuse a write to a key that is taken.",
      "With keys of your own, put a random part in each, so that two uploads never race for one.",
    )
  }
  if (!found.keepsDisposition) {
    note(
      "This storage drops Content-Disposition, which keeps an uploaded page from opening as one.",
      'Keep the bucket private, or leave HTML and SVG out of "accept".',
    )
  }
  return findings
}

/** Whether the table of providers promises something that this store was not seen to do. */
function isOverrated(assumed: Features, found: Features) {
  return (
    assumed.hashHeader !== found.hashHeader ||
    (assumed.preventsOverwrite && !found.preventsOverwrite) ||
    (!assumed.mayCopy && found.mayCopy)
  )
}
