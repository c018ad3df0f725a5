import { onceShown } from "@/lib/upload-server/core/batch"
import { SettingError, StorageError } from "@/lib/upload-server/core/errors"
import { SCRATCH_PREFIX } from "@/lib/upload-server/core/keys"
import { hashText, randomId, utf8 } from "@/lib/upload-server/core/signing"
import type { AbsentHeaders, S3Client, S3Request } from "./client"
import { sourceHeader } from "./move"
import { discard, headObject, listObjects, readHeaders, readObject, versionOf } from "./objects"
import { ABSENT_STYLES, type Features, type HashHeader } from "./providers"
import {
  bareType,
  type Exchange,
  exchange,
  ignore,
  isDenied,
  isMissing,
  isUnsupported,
  isWrongType,
  mayPass,
  readReply,
} from "./send"
import { checksumFields, createPolicySigner, forbidden, hashHeaders, pinned } from "./sign-uploads"

const TRIAL_BYTES = "right"

// A bucket may take only some types. The first is as the route sends text.
const TEXT = "text/plain; charset=utf-8"
const OTHER_TYPES = ["text/plain", "image/jpeg", "image/png", "application/pdf", "video/mp4"]

const EXPIRES_IN = 900

const HASH_HEADERS: HashHeader[] = ["x-amz-checksum-sha256", "x-amz-content-sha256"]

interface Trial {
  headers?: Record<string, string>
  absent?: AbsentHeaders
  /** Headers, or a form's fields, that are sent without being signed. */
  unsigned?: Record<string, string>
  body?: string
}

/** Uploads a few bytes as a browser would. Each trial gives storage's refusal, or `undefined`. */
export interface Trials {
  keyOf(name: string): string
  /** An ordinary upload, in whatever way the bucket takes one. It throws if there is none. */
  store(name: string, trial?: Trial): Promise<void>
  /** What the bucket has turned out to ask of every upload. */
  readonly terms: { type: string; needsChecksum: boolean }
  put(name: string, trial?: Trial): Promise<StorageError | undefined>
  post(name: string, trial: Trial): Promise<StorageError | undefined>
  /** Whether an answer was unclear twice, and so may yet change. */
  isDoubtful(): boolean
}

/** Finds out what a store does with a signed PUT. It throws if even a plain one is refused. */
export async function probeFeatures(client: S3Client, trials: Trials): Promise<Features> {
  // Trials run one after another, so that none is still writing when an error ends them.
  await trials.store("plain", { headers: { "content-disposition": "attachment" } })
  const stored = await awaitHeaders(client, trials.keyOf("plain")).catch(ignore(isDenied))
  const checked = await findHashHeader(trials)
  const absentStyle = await findAbsentStyle(trials)
  const mayCopy = await copies(client, trials, "copy")
  const preventsOverwrite =
    client.conditionalWrites !== false &&
    (await trials.put("plain", { headers: { "if-none-match": "*" } }))?.status === 412

  const hashHeader = trials.terms.needsChecksum ? "x-amz-checksum-sha256" : checked
  const features = {
    hashHeader,
    checksBytes: checked !== undefined && checked === hashHeader,
    wantsBareTypes: trials.terms.type !== TEXT,
    takesIfNoneMatch: preventsOverwrite,
    preventsOverwrite,
    keepsDisposition: stored?.has("content-disposition") ?? true,
    mayCopy,
    absentStyle,
  }
  return absentStyle
    ? features
    : { ...features, pinFault: await findPinFault(client, trials, features) }
}

/**
 * Waits for a new object to show. Before that, the trials would wrongly find that the store refuses
 * to copy it, and lets it be overwritten.
 */
export async function awaitHeaders(client: S3Client, key: string) {
  const look = () => readHeaders(client, key)
  return (await onceShown(() => look().catch(ignore(isMissing)))) ?? look()
}

/** The first header under which wrong bytes are refused and right ones are taken. */
async function findHashHeader(trials: Trials) {
  for (const name of HASH_HEADERS) {
    const headers = hashHeaders(name, hashText(TRIAL_BYTES))
    const refusal = await trials.put(`${name}-wrong`, { headers, body: "wrong" })
    if (refusal?.status === 400 && !(await trials.put(name, { headers }))) return name
  }
}

async function findAbsentStyle(trials: Trials) {
  for (const style of ABSENT_STYLES) {
    const absent = forbidden(style)
    if (await trials.put(style, { absent })) continue
    // A store that takes the header all the same does not check it against the signature.
    const unsigned = { "content-encoding": "gzip" }
    return (await trials.put(`${style}-added`, { absent, unsigned })) && style
  }
}

/** Whether an upload that names a source ends up with that source's bytes. */
async function copies(client: S3Client, trials: Trials, name: string, headers?: Trial["headers"]) {
  const unsigned = sourceHeader(client, trials.keyOf("plain"))
  if (await trials.put(name, { headers, unsigned, body: "wrong" })) return false
  const stored = await onceShown(() => readObject(client, trials.keyOf(name))).catch(
    ignore(isDenied),
  )
  return !stored || (await new Response(stored).text()) !== "wrong"
}

async function findPinFault(client: S3Client, trials: Trials, features: Features) {
  const headers = pinned(features).file
  if (await trials.put("pinned", { headers })) return "refused"
  if (features.mayCopy && (await copies(client, trials, "pinned-copy", headers)))
    return "still-copies"
}

/** An endpoint with the bucket's name in it takes writes, under the wrong keys, but cannot list. */
export async function checkEndpoint(client: S3Client) {
  try {
    await listObjects(client, { limit: 1 }).catch(ignore(isDenied, isUnsupported))
  } catch (error) {
    if (!(error instanceof StorageError && error.code === "UnexpectedReply")) throw error
    throw new SettingError(
      "endpoint",
      "must be the address of an S3 API, without the bucket's name",
    )
  }
}

/** Whether a form is taken, and held to its length and to the fields in its policy. */
export async function probePost(trials: Trials) {
  const headers = checksumFields(hashText(TRIAL_BYTES))
  const refusal = await trials.post("form", { headers })
  if (isDenied(refusal)) throw refusal
  return Boolean(
    !refusal &&
      (await trials.post("long-form", { headers, body: `${TRIAL_BYTES}!` })) &&
      (await trials.post("wide-form", { headers, unsigned: { "Content-Encoding": "gzip" } })),
  )
}

type Sending = { request: S3Request & { key: string }; prepare: Exchange<unknown>["prepare"] }

/** Runs trials under a prefix, and then deletes what they stored. */
export async function withTrials<Result>(
  client: S3Client,
  prefix: string,
  work: (trials: Trials) => Promise<Result>,
) {
  const start = `${prefix}${SCRATCH_PREFIX}trial-`
  // This also shows wrong credentials, or a wrong bucket, before a refusal can be misread.
  const mayDelete = await discard(client, start + randomId()).then(
    () => true,
    (error) => (isDenied(error) ? false : Promise.reject(error)),
  )
  // What cannot be deleted is written to the same keys each time, so that it does not pile up.
  const run = mayDelete ? randomId() : "kept"
  const keyOf = (name: string) => `${start}${run}-${name}`
  const written = new Map<string, { key: string; versionId?: string }>()
  const note = (key: string, versionId?: string) =>
    written.set(`${key} ${versionId}`, { key, versionId })

  let isDoubtful = false
  const terms = { type: TEXT, needsChecksum: false }
  const otherTypes = typesToTry(client, prefix)

  async function attempt({ request, prepare }: Sending) {
    const { key } = request
    try {
      const receive = (reply: Response) => readReply(client, request, reply)
      const { headers } = await exchange(client, request, { prepare, receive })
      note(key, versionOf(headers))
    } catch (error) {
      if (!(error instanceof StorageError)) throw error
      if (mayPass(error)) note(key)
      if (isOfTheMoment(error)) throw error
      return error
    }
  }

  /** An unclear answer counts as a refusal only if it comes again after a plain upload worked. */
  async function judge(sending: Sending) {
    const first = await attempt(sending)
    if (!first || !isUnclear(first)) return first
    if (await attempt(byPut("control"))) throw first
    const second = await attempt(sending)
    isDoubtful ||= Boolean(second && isUnclear(second))
    return second
  }

  async function withAnyType(describe: () => Sending) {
    for (;;) {
      const refusal = await judge(describe())
      const next = isWrongType(refusal) && (await otherTypes.next()).value
      if (!next) return refusal
      terms.type = next
    }
  }

  async function store(name: string, trial?: Trial): Promise<void> {
    const refusal = await withAnyType(() => byPut(name, trial))
    if (!refusal) return
    // As a bucket with Object Lock answers an upload without a checksum.
    if (refusal.status !== 400 || refusal.setting || terms.needsChecksum) throw refusal
    terms.needsChecksum = true
    return store(name, trial)
  }

  function byPut(name: string, trial: Trial = {}): Sending {
    const { absent, unsigned, body = TRIAL_BYTES } = trial
    const headers = { ...ordinaryHeaders(terms, body), ...trial.headers }
    const signed = { ...headers, "content-length": String(TRIAL_BYTES.length) }
    const request = { method: "PUT", key: keyOf(name), headers: signed, absent } as const
    const prepare = async () => ({
      url: await client.presign(request, { expiresIn: EXPIRES_IN, bucketUrl: client.serverUrl }),
      method: "PUT",
      headers: { ...headers, ...unsigned },
      body: utf8(body),
    })
    return { request, prepare }
  }

  function byPost(name: string, { unsigned, body = TRIAL_BYTES, headers }: Trial): Sending {
    const key = keyOf(name)
    async function prepare() {
      const sign = await createPolicySigner(client, EXPIRES_IN)
      const fields = sign({ key, "Content-Type": terms.type, ...headers }, TRIAL_BYTES.length)
      const form = new FormData()
      for (const field of Object.entries({ ...fields, ...unsigned })) form.append(...field)
      form.append("file", new Blob([body]), "file")
      // In one piece, since a store may hang up as soon as it has read a field that it refuses.
      const encoded = new Response(form)
      const type = { "content-type": encoded.headers.get("content-type") ?? "" }
      const bytes = await encoded.arrayBuffer()
      return { url: client.serverUrl, method: "POST", headers: type, body: bytes }
    }
    return { request: { method: "POST", key }, prepare }
  }

  try {
    return await work({
      keyOf,
      store,
      terms,
      put: (name, trial) => judge(byPut(name, trial)),
      post: (name, trial) => withAnyType(() => byPost(name, trial)),
      isDoubtful: () => isDoubtful,
    })
  } finally {
    const stored = mayDelete ? [...written.values()] : []
    await Promise.allSettled(stored.map(({ key, versionId }) => discard(client, key, versionId)))
  }
}

export function ordinaryHeaders({ type, needsChecksum }: Trials["terms"], body: string) {
  const checksum = needsChecksum && hashHeaders("x-amz-checksum-sha256", hashText(body))
  return { "content-type": type, ...checksum }
}

/** Last comes the type of a file that the bucket has already taken. */
async function* typesToTry(client: S3Client, prefix: string) {
  yield* OTHER_TYPES
  const page = await listObjects(client, { prefix, limit: 1 }).catch(ignore(isDenied))
  const key = page?.objects[0]?.key
  const object = key && (await headObject(client, key).catch(ignore(isDenied)))
  if (object) yield bareType(object.type)
}

/** Whether storage refused the trial itself. It may still take real uploads. */
export function isRefusal(error: unknown): error is StorageError {
  if (!(error instanceof StorageError) || mayPass(error) || isOfTheMoment(error)) return false
  return !error.setting || isDenied(error)
}

/** A fault that belongs to the moment, and so shows nothing of what storage does. */
function isOfTheMoment({ status, code, setting }: StorageError) {
  const isBusy =
    [408, 429, 502, 503, 504].includes(status) || /SlowDown|Timeout|Throttling/.test(code)
  return isBusy || /ExpiredToken|TooManySubrequests/.test(code) || setting === "clock"
}

/** A crash, a cut connection or a proxy's page, which may or may not be down to the request. */
function isUnclear(error: StorageError) {
  return (
    mayPass(error) || (error.code.startsWith("Http") && ![412, 415, 501].includes(error.status))
  )
}
