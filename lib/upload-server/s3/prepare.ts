import { SettingError, type StorageError } from "@/lib/upload-server/core/errors"
import { SCRATCH_PREFIX } from "@/lib/upload-server/core/keys"
import type { SigningContext, UploadSigner } from "@/lib/upload-server/core/storage"
import { BUCKET_ITSELF, type S3Client, type S3Request } from "./client"
import { abortUpload, openUpload } from "./multipart"
import { type Features, type Recorded, readRecord, writeRecord } from "./providers"
import { exchange, ignore, isDenied, isWrongType, mayPass, refusalOf, sendForXml } from "./send"
import {
  createUploadSigner,
  describeRisk,
  namesForCors,
  OPEN_COPY,
  objectHeaders,
  type SigningPlan,
} from "./sign-uploads"
import {
  checkEndpoint,
  isRefusal,
  probeFeatures,
  probePost,
  type Trials,
  withTrials,
} from "./trials"

const UNSURE_LIFETIME = 60_000

// A change to the bucket's CORS rule is noticed within this time.
const CORS_LIFETIME = 30_000

// The length is limited, or a caller could send a huge origin to make our CORS check fail, and so
// be given an upload without guards.
const ORIGIN = /^[a-z][\w+.-]{0,30}:\/\/[^/]{1,260}/

/**
 * What is assumed of a bucket that refuses the trial. Uploads ask for every check, but the route
 * does not count on any.
 */
export const UNTRIED: Features = {
  hashHeader: "x-amz-checksum-sha256",
  checksBytes: false,
  takesIfNoneMatch: true,
  preventsOverwrite: false,
  keepsDisposition: true,
  mayCopy: true,
}

/** Gives `prepare`, which signs as strictly as the store and the bucket's CORS rule allow. */
export function createPreparer(client: S3Client) {
  const { provider, bucket } = client
  const discovery = createDiscovery(client)
  const warned = new Set<string>()
  let mayWrite = false
  const isBlocked = remember(
    (question) => {
      const [origin = "", ...names] = question.split("\n")
      return blocksHeaders(client, origin, names)
    },
    () => CORS_LIFETIME,
  )

  // A caller can claim any origin. So the guarding headers are left out only if the CORS rule lets
  // that origin upload, and blocks just those headers.
  async function canPin(features: Recorded, origin = "") {
    if (features.allowsPins || (!origin && provider.features)) return true
    return !(await isBlocked([origin, ...namesForCors(features)].join("\n")))
  }

  /**
   * A policy may deny the trial only for its key or type. Opening an upload for the first real file
   * shows whether every write is denied.
   */
  function checkingRights(signer: UploadSigner): UploadSigner {
    return {
      ...signer,
      async signUpload(object, terms) {
        const opening = openUpload(client, object.key, objectHeaders(client, object))
        const upload = await opening.catch(ignore((error) => !isDenied(error)))
        mayWrite = true
        if (upload) await abortUpload(client, upload).catch(() => {})
        return signer.signUpload(object, terms)
      },
    }
  }

  return async function prepare({ request, method, prefix, warn }: SigningContext) {
    function warnOnce(message: string) {
      if (!warned.has(message)) warn(new Error(message))
      warned.add(message)
    }

    const origin = originOf(request)
    const obstacle = origin && whyUnreachable(client.browserUrl, origin)
    if (obstacle) warnOnce(`${obstacle} Set "browserEndpoint" to an address that they can use.`)

    const { features: known, refusal } = await discovery.features(prefix, warnOnce)
    if (refusal)
      warnOnce(
        `Storage refused a trial, so no hash is vouched for. ${adviseOnTrial(client, refusal)}`,
      )
    const absentStyle = origin
      ? known.absentStyle
      : (known.absentStyle ?? provider.absentStyleWithoutOrigin)
    const features = { ...known, absentStyle }

    const needsPins = !absentStyle && features.pinFault !== "refused"
    const pins = needsPins && (await canPin(features, origin))
    if (features.mayCopy && features.pinFault) warnOnce(`${OPEN_COPY.message} ${OPEN_COPY.fix}`)
    if (needsPins && !pins) {
      const names = namesForCors(features).map((name) => `"${name}"`)
      warnOnce(
        `Add ${names.join(", ")} to AllowedHeaders in the CORS rule of the bucket "${bucket}". Until then, ${describeRisk(features)}.`,
      )
    }
    const post = method === "PUT" ? "none" : await discovery.post(prefix)
    // Pinned headers count as a guard only where the store is known to heed them.
    const isGuarded = absentStyle || (pins && !features.pinFault && !refusal)
    const mayCopy = features.mayCopy && !isGuarded
    const signer = { ...createUploadSigner(client, { features, post, pins }), mayCopy }
    return isDenied(refusal) && prefix && !mayWrite ? checkingRights(signer) : signer
  }
}

/**
 * The advice leaves out the trial's random key, so that it is the same each time and is logged
 * once.
 */
export function adviseOnTrial({ bucket }: S3Client, refusal: StorageError) {
  if (isDenied(refusal)) {
    return `Allow the "credentials" s3:PutObject, s3:GetObject and s3:DeleteObject on "${bucket}/${SCRATCH_PREFIX}*".`
  }
  return isWrongType(refusal)
    ? "The bucket takes none of the types that were tried. Once it holds a file, that file's type is tried."
    : `It answered ${refusal.status} ${refusal.code}. Let it take small objects whose keys start with "${SCRATCH_PREFIX}".`
}

function originOf({ headers }: Request) {
  return ORIGIN.exec(headers.get("origin") ?? headers.get("referer") ?? "")?.[0]
}

/** What a store does: from the table of providers, from the doctor's record, or else by trying. */
interface Discovery {
  /** With a `refusal`, the features are only assumed. */
  features(
    prefix: string | undefined,
    warn: (message: string) => void,
  ): Promise<{ features: Recorded; refusal?: StorageError | undefined }>
  post(prefix?: string): Promise<SigningPlan["post"]>
}

function createDiscovery(client: S3Client): Discovery {
  const { provider, conditionalWrites, record } = client
  const claimed = record ? readRecord(record) : undefined
  const endpointChecked = remember(() => checkEndpoint(client))
  const triedFeatures = tryOnce(client, (trials) => probeFeatures(client, trials))
  const triedPost = tryOnce(client, probePost)

  async function recorded() {
    return claimed && (await recordFor(client, claimed)) === record ? claimed : undefined
  }

  async function find(prefix: string | undefined, warn: (message: string) => void) {
    const answer = provider.features ?? (await recorded())
    if (answer) return { answer, refusal: undefined }
    if (record) {
      warn(
        '"features" was recorded for another endpoint, bucket or key, or was changed since, so storage is tried. Run the doctor with these settings for a new S3_FEATURES.',
      )
    }
    await endpointChecked()
    return triedFeatures(prefix)
  }

  return {
    async features(prefix, warn) {
      rejectRepeatedBucket(client)
      const { answer, refusal } = await find(prefix, warn)
      const features = answer ?? { ...UNTRIED, wantsBareTypes: isWrongType(refusal) }
      const takesIfNoneMatch = conditionalWrites ?? features.takesIfNoneMatch
      const preventsOverwrite = takesIfNoneMatch && features.preventsOverwrite
      return { features: { ...features, takesIfNoneMatch, preventsOverwrite }, refusal }
    },

    async post(prefix) {
      if (provider.post) return provider.post
      const known = await recorded()
      return (known ? known.takesPost : (await triedPost(prefix)).answer) ? "partial" : "none"
    },
  }
}

/**
 * The value for `S3_FEATURES`. It is tied to the access key too, since another store may later have
 * the same address. A role's key is left out, because it keeps changing.
 */
export async function recordFor(client: S3Client, found: Recorded) {
  const { accessKeyId, sessionToken } = await client.credentials()
  return writeRecord(found, `${client.serverUrl} ${sessionToken ? "" : accessKeyId}`)
}

export function rejectRepeatedBucket({ bucket, provider, mayRepeatBucket }: S3Client) {
  if (!(provider.features && mayRepeatBucket)) return
  throw new SettingError("endpoint", `must not have the bucket's name, "${bucket}", in it`)
}

interface Outcome<Answer> {
  answer?: Answer
  refusal?: StorageError
  isSure?: boolean
}

/** Tries once for the whole bucket, or else under the route's prefix. */
function tryOnce<Answer>(client: S3Client, probe: (trials: Trials) => Promise<Answer>) {
  const tryUnder = remember<Outcome<Answer>>(
    (prefix) =>
      withTrials(client, prefix, async (trials) => ({
        answer: await probe(trials),
        isSure: !trials.isDoubtful(),
      })).catch((error) => (isRefusal(error) ? { refusal: error } : Promise.reject(error))),
    ({ isSure }) => (isSure ? Number.POSITIVE_INFINITY : UNSURE_LIFETIME),
  )
  return async (prefix: string | undefined) => {
    const anywhere = await tryUnder()
    return prefix && isDenied(anywhere.refusal) ? tryUnder(prefix) : anywhere
  }
}

const MAX_ENTRIES = 32
// On Workers, a promise never settles once the request that made it is cancelled.
const MAX_PENDING = 60_000

/**
 * Keeps each answer for `lifetime` milliseconds. Callers that come while it is being found share
 * the work, and a failure is not kept.
 */
function remember<Answer>(
  find: (question: string) => Promise<Answer>,
  lifetime: (answer: Answer) => number = () => Number.POSITIVE_INFINITY,
) {
  const entries = new Map<string, { answer: Promise<Answer>; until: number }>()
  return (question = "") => {
    const known = entries.get(question)
    if (known && Date.now() < known.until) return known.answer
    if (entries.size >= MAX_ENTRIES) entries.clear()
    const entry = { answer: find(question), until: Date.now() + MAX_PENDING }
    entries.set(question, entry)
    entry.answer.then(
      (answer) => {
        entry.until = Date.now() + lifetime(answer)
      },
      () => {
        entry.until = 0
      },
    )
    return entry.answer
  }
}

interface Preflight {
  origin: string
  headers: string[]
  bucketUrl?: string
}

interface Rule {
  AllowedMethod?: string | string[]
  AllowedHeader?: string | string[]
}

/** Whether browsers can upload only without these headers. A page that cannot upload does not count. */
async function blocksHeaders(client: S3Client, origin: string, headers: string[]) {
  const ask = (more: string[]) => allowsPut(client, { origin, headers: ["content-type", ...more] })
  if (origin) return !(await ask(headers)) && (await ask([]))

  const rules = await sendForXml<{ CORSRule?: Rule | Rule[] }>(client, "CORSConfiguration", {
    method: "GET",
    key: BUCKET_ITSELF,
    query: { cors: "" },
  }).catch(ignore((error) => !mayPass(error)))
  return [rules?.CORSRule ?? []].flat().some(({ AllowedMethod = [], AllowedHeader = [] }) => {
    const isNarrow = !headers.every((name) => covers([AllowedHeader].flat(), name))
    return isNarrow && [AllowedMethod].flat().includes("PUT")
  })
}

/** Asks as a browser does before a PUT, which needs no rights. */
export function allowsPut(client: S3Client, preflight: Preflight) {
  const { origin, headers, bucketUrl = client.serverUrl } = preflight
  const request: S3Request = { method: "PUT", key: "preflight" }
  const asked = new Headers({ origin, "access-control-request-method": "PUT" })
  if (headers.length > 0) asked.set("access-control-request-headers", [...headers].sort().join())

  return exchange(client, request, {
    prepare: async () => ({ url: `${bucketUrl}/preflight`, method: "OPTIONS", headers: asked }),
    async receive(reply) {
      await reply.arrayBuffer()
      const refusal = refusalOf(client, request, reply, {})
      if (mayPass(refusal)) throw refusal
      const given = (name: string) =>
        reply.headers.get(`access-control-allow-${name}`)?.split(",") ?? []
      return (
        reply.ok &&
        ["*", origin].includes(given("origin").join()) &&
        covers(given("methods"), "put") &&
        headers.every((name) => covers(given("headers"), name))
      )
    },
  })
}

export function covers(allowed: string[], name: string) {
  return allowed.some((pattern) => {
    const [start = "", end] = pattern.trim().toLowerCase().split("*")
    return end === undefined ? name === start : name.startsWith(start) && name.endsWith(end)
  })
}

const isLoopback = (host: string) => /^(127\.[\d.]+|\[::1]|(.+\.)?localhost)$/.test(host)

// A name such as a container has, which only its own network knows.
const isInternal = (host: string) =>
  !isLoopback(host) && (/^[\w-]+$/.test(host) || /\.(internal|svc|cluster\.local)$/.test(host))

/** Why a page at this origin cannot send to this address, if the two alone show it. */
export function whyUnreachable(address: string, origin: string) {
  const { hostname, protocol, origin: storage } = new URL(address)
  const pageHost = /\/\/(\[.*]|[^:]*)/.exec(origin)?.[1] ?? ""
  if (isInternal(hostname) && !isInternal(pageHost)) {
    return `Browsers are sent to ${storage}, a name that only the server's network knows.`
  }
  if (protocol === "http:" && origin.startsWith("https:") && !isLoopback(hostname)) {
    return `Browsers are sent to ${storage}, but a page on HTTPS may not send to plain HTTP.`
  }
}
