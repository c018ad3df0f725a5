import { type EndpointRequest, MAX_BATCH_FILES, type PresignFile } from "./contract"
import { type Endpoint, readAnswers, readConfirmation, readSignedUpload } from "./endpoint"
import type { Job, SignedUpload } from "./entry"
import type { SendQueue } from "./pace"
import { abortable } from "./primitives"
import { type Fields, invalidReply, Refusal } from "./server-errors"

const MB = 1024 ** 2
// A batch waits for files that are still being hashed, until it is this large or this old.
const GATHER_BYTES = 12 * MB
const SIGNING_WAIT_MS = 500
// A pick of more than a few files opens with a small batch, to get the link busy. Each next one
// waits for twice as much.
const FEW_FILES = 10
const OPENING_FILES = 12
const OPENING_BYTES = 2 * MB
// The next batch is signed once less than this is left unsent, so that URLs are used fresh.
const AHEAD_FILES = 50
const AHEAD_BYTES = 64 * MB
// With many transfers at once, this many rounds of them pass while a batch is being signed.
const AHEAD_ROUNDS = 3

const bytesOf = (jobs: Iterable<Job>) => [...jobs].reduce((sum, job) => sum + job.entry.size, 0)

export interface Signing {
  /** Says that the job is about to ask, so that a batch is worth holding for it. */
  expect(job: Job): void
  /** Says that no batch need wait for this job, and that its URL no longer counts as unused. */
  release(job: Job): void
  sign(job: Job): Promise<SignedUpload>
  /** For a URL that has expired: a connection is waiting, so this skips the queue. */
  signAgain(job: Job): Promise<SignedUpload>
}

/** Gathers files into presign requests, and sends each just ahead of the transfers. */
export function createSigning(queue: SendQueue, endpoint: Endpoint): Signing {
  const expected = new Set<Job>()
  const gathered = new Map<Job, Question<PresignFile>>()
  const unsent = new Set<Job>()
  let timer: ReturnType<typeof setTimeout> | undefined
  let isOverdue = false
  let isCheckDue = false
  let batchesSent = 0

  const send = (batch: Question<PresignFile>[]) =>
    askTogether(endpoint, batch, (files) => ({ files }))

  function hasRoom() {
    if (unsent.size < queue.usualCount()) return true
    const ahead = Math.max(AHEAD_FILES, AHEAD_ROUNDS * queue.running())
    return unsent.size < ahead && bytesOf(unsent) < AHEAD_BYTES
  }

  function nextBatch() {
    const batch: Question<PresignFile>[] = []
    let bytes = 0
    for (const question of gathered.values()) {
      bytes += question.item.filesize
      batch.push(question)
      const isLarge = bytes >= AHEAD_BYTES && batch.length >= queue.usualCount()
      if (batch.length === MAX_BATCH_FILES || isLarge) return batch
    }
    const openings = Math.max(batch.length / OPENING_FILES, bytes / OPENING_BYTES)
    if (openings >= 2 ** batchesSent && batch.length + expected.size > FEW_FILES) return batch
    return expected.size === 0 || bytes >= GATHER_BYTES || isOverdue ? batch : []
  }

  function check() {
    isCheckDue = false
    const batch = hasRoom() ? nextBatch() : []
    for (const { job } of batch) {
      gathered.delete(job)
      unsent.add(job)
    }
    if (batch.length > 0 || gathered.size === 0) {
      clearTimeout(timer)
      timer = undefined
      isOverdue = false
    }
    if (batch.length > 0) batchesSent++
    if (expected.size + gathered.size + unsent.size === 0) batchesSent = 0
    if (gathered.size > 0) timer ??= setTimeout(stopWaiting, SIGNING_WAIT_MS)
    if (batch.length === 0) return
    send(batch)
    checkSoon()
  }

  function stopWaiting() {
    isOverdue = true
    check()
  }

  function checkSoon() {
    if (!isCheckDue) queueMicrotask(check)
    isCheckDue = true
  }

  async function ask(job: Job, submit: (question: Question<PresignFile>) => void) {
    const item = { ...endpoint.describe(job.entry), sha256: job.entry.sha256 }
    const answer = await abortable<Fields>(job.signal, (resolve, reject) => {
      submit({ job, item, resolve, reject })
      return () => gathered.delete(job)
    })
    const signed = readSignedUpload(answer, endpoint.settings.url)
    job.update({ key: signed.key, bucket: signed.bucket, url: signed.target?.url })
    return signed
  }

  return {
    expect: (job) => expected.add(job),
    release(job) {
      expected.delete(job)
      unsent.delete(job)
      checkSoon()
    },
    sign: (job) =>
      ask(job, (question) => {
        expected.delete(job)
        gathered.set(job, question)
        checkSoon()
      }),
    signAgain: (job) => ask(job, (question) => send([question])),
  }
}

type Claim = { token: string; sha256: string }

// While other files are on their way, a confirmation waits this long for theirs.
const CONFIRMING_WAIT_MS = 400

/** Gathers stored files into `complete` requests. `isMoreComing` says whether to hold one. */
export function createConfirming(endpoint: Endpoint, isMoreComing: () => boolean) {
  const gathered = new Set<Question<Claim>>()
  let timer: ReturnType<typeof setTimeout> | undefined

  const send = (batch: Question<Claim>[]) =>
    askTogether(endpoint, batch, (files) => ({ action: "complete", files }))

  function flush() {
    clearTimeout(timer)
    timer = undefined
    send([...gathered])
    gathered.clear()
  }

  function gather(question: Question<Claim>) {
    gathered.add(question)
    if (gathered.size >= MAX_BATCH_FILES || !isMoreComing()) flush()
    else timer ??= setTimeout(flush, CONFIRMING_WAIT_MS)
  }

  /** A file in parts goes alone, since joining them can take minutes. */
  return async function confirm(job: Job, token: string, isAlone: boolean) {
    const answer = await abortable<Fields>(job.signal, (resolve, reject) => {
      const question = { job, item: { token, sha256: job.entry.sha256 }, resolve, reject }
      if (isAlone) send([question])
      else gather(question)
      return () => {
        if (gathered.delete(question) && gathered.size === 0) flush()
      }
    })
    return readConfirmation(answer)
  }
}

/** One file's part in a request about many. */
interface Question<Item> {
  job: Job
  item: Item
  resolve(answer: Fields): void
  reject(failure: unknown): void
}

const isWanted = ({ job }: { job: Job }) => !job.signal.aborted

/** Asks about many files at once, and settles each question with its own answer or failure. */
function askTogether<Item extends { sha256: string }>(
  endpoint: Endpoint,
  questions: Question<Item>[],
  toRequest: (items: Item[]) => EndpointRequest,
) {
  // A request has one `metadata`, and its answers are told apart by their hashes.
  const requests: { metadata?: string; byHash: Map<string, Question<Item>> }[] = []
  for (const question of questions) {
    const { sha256 } = question.item
    const own = question.job.entry.metadata
    const metadata = own && (own.json ?? "")
    const request = requests.find((one) => one.metadata === metadata && !one.byHash.has(sha256))
    if (request) request.byHash.set(sha256, question)
    else requests.push({ metadata, byHash: new Map([[sha256, question]]) })
  }
  for (const { byHash } of requests) askInOneRequest(endpoint, [...byHash.values()], toRequest)
}

async function askInOneRequest<Item extends { sha256: string }>(
  endpoint: Endpoint,
  questions: Question<Item>[],
  toRequest: (items: Item[]) => EndpointRequest,
): Promise<void> {
  let asked = questions.filter(isWanted)
  const about = asked[0]?.job.entry
  if (!about) return

  const controller = new AbortController()
  const abortIfUnwanted = () => asked.some(isWanted) || controller.abort()
  for (const { job } of asked) {
    job.signal.addEventListener("abort", abortIfUnwanted, { signal: controller.signal })
  }

  function body() {
    asked = asked.filter(isWanted)
    return toRequest(asked.map(({ item }) => item))
  }

  function onBackoff() {
    for (const { job } of asked) job.setPhase("retrying")
  }

  try {
    const reply = await endpoint.call({ about, body, signal: controller.signal, onBackoff })
    const answers = readAnswers(reply)
    for (const { item, resolve, reject } of asked) {
      const answer = answers.get(item.sha256)
      if (answer) resolve(answer)
      else reject(invalidReply(`leaves out the file with sha256 ${item.sha256}`))
    }
  } catch (failure) {
    for (const group of assignBlame(failure, asked)) askInOneRequest(endpoint, group, toRequest)
  } finally {
    controller.abort()
  }
}

/** Fails the files that are to blame, and returns the groups to ask about again. */
function assignBlame<Item>(failure: unknown, asked: Question<Item>[]) {
  if (failure instanceof Refusal) {
    const blameless = asked.filter(({ reject }, index) => {
      const own = failure.byIndex.get(index)
      if (own) reject(own)
      return !own
    })
    if (!failure.isOfWholeRequest) {
      if (blameless.length < asked.length) return [blameless]
      // No file was named, so halve the batch until the refused ones stand alone.
      const half = Math.ceil(asked.length / 2)
      if (asked.length > 1) return [asked.slice(0, half), asked.slice(half)]
    }
  }
  for (const { reject } of asked) reject(failure)
  return []
}
