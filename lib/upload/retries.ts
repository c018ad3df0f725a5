import { UploadFailure, WentOffline } from "./errors"
import { abortable, sleep } from "./primitives"
import type { Transport } from "./types"

const FIRST_BACKOFF_MS = 500
const MAX_BACKOFF_MS = 15_000
// How long a request waits for a busy server, if no other request gets through meanwhile.
const MAX_WAIT_MS = 600_000
// If code fails to load on a working network, a deploy has most likely removed it.
const MAX_LOAD_RETRIES = 2

const PROBE_TIMEOUT_MS = 5000
const POLL_MS = 3000
// A page's policy may forbid the probe, so now and then the real request is tried regardless.
const POLLS_PER_BLIND_TRY = 10

export interface NetworkSettings {
  transport: Transport | undefined
  concurrency: number | undefined
  retries: number
  stallTimeout: number
  /** A file of this many bytes or more goes in parts. */
  multipartFrom: number
}

/** Loads code on demand, with retries. */
export type Load = <T>(importModule: () => Promise<T>, signal: AbortSignal) => Promise<T>

export interface Network {
  settings: NetworkSettings
  /** Tries again after a transient failure. Waiting, offline or for a busy server, uses no retries. */
  retry<T>(attempt: () => Promise<T>, signal?: AbortSignal, onBackoff?: () => void): Promise<T>
  /** Waits for as long as a server has asked. Call it after any queue inside an attempt. */
  untilWelcome(signal?: AbortSignal): Promise<void>
  load: Load
  /** The addresses that were last used. An answer from either shows the network to be up. */
  servers: { endpoint?: string; storage?: string }
  reaches(url: string): Promise<boolean>
  /** `navigator.onLine` alone stays true in a tunnel, so this also asks the servers. */
  isDown(): Promise<boolean>
}

function backoff(failures: number, retryAfter?: string | null) {
  const ceiling = Math.min(FIRST_BACKOFF_MS * 2 ** failures, MAX_BACKOFF_MS)
  const jittered = ceiling * (0.5 + Math.random() / 2)
  const asked = Number(retryAfter) * 1000 || Date.parse(retryAfter ?? "") - Date.now() || 0
  return Math.max(jittered, asked)
}

/** What every request has in common: retries, and waiting while offline or when told to. */
export function createNetwork(
  settings: NetworkSettings,
  onOutage?: (isOffline: boolean) => void,
): Network {
  const waiting = new Set<() => void>()
  const probes = new Map<string, Promise<boolean>>()
  const servers: Network["servers"] = {}
  let poller: ReturnType<typeof setInterval> | undefined
  // When a server says that it is busy, all requests pause. The pauses are added up, and not read
  // off the clock, so that time spent offline or asleep does not count against the bound.
  const pause = { endsAt: 0, totalMs: 0, totalMsAtSuccess: 0, inARow: 0 }
  const pauseLeft = () => Math.max(Math.ceil(pause.endsAt - performance.now()), 0)

  async function probe(url: string) {
    const controller = new AbortController()
    const timer = setTimeout(() => controller.abort(), PROBE_TIMEOUT_MS)
    try {
      const { transport = { reaches: isAnswered } } = settings
      return (await transport.reaches?.(url, controller.signal)) ?? true
    } finally {
      clearTimeout(timer)
    }
  }

  /** Requests that fail together share one probe. */
  function reaches(url: string) {
    const answer = probes.get(url) ?? probe(url).finally(() => probes.delete(url))
    probes.set(url, answer)
    return answer
  }

  /** Asks the page's origin, and then the servers, since the page's policy may allow only them. */
  async function reachesAny() {
    if (await reaches("/")) return true
    // The query may hold a signature.
    const asking = Object.values(servers).map((url) => reaches(url.replace(/\?.*/, "")))
    return (await Promise.all(asking)).includes(true)
  }

  function release() {
    for (const resume of waiting) resume()
  }

  function beginOutage() {
    let polls = 0
    poller = setInterval(async () => {
      const isBlindTry = ++polls % POLLS_PER_BLIND_TRY === 0 && navigator.onLine !== false
      if (isBlindTry || (await reachesAny())) release()
    }, POLL_MS)
    globalThis.addEventListener?.("online", release)
    onOutage?.(true)
  }

  function endOutage() {
    clearInterval(poller)
    globalThis.removeEventListener?.("online", release)
    onOutage?.(false)
  }

  const isDown = async () => navigator.onLine === false || !(await reachesAny())

  function untilUp(signal?: AbortSignal) {
    return abortable(signal, (resume) => {
      if (waiting.size === 0) beginOutage()
      waiting.add(resume)
      return () => {
        waiting.delete(resume)
        if (waiting.size === 0) endOutage()
      }
    })
  }

  async function untilWelcome(signal?: AbortSignal) {
    while (pauseLeft() > 0) await sleep(pauseLeft(), signal)
  }

  /** Pauses all requests. Gives `false` instead, if this one would then have waited too long. */
  function slowDown({ facts }: UploadFailure, totalMsAtStart: number) {
    const leftMs = pauseLeft()
    // Requests that were already on their way when the pause began do not double it.
    const wantedMs = backoff(leftMs > 0 ? 0 : pause.inARow++, facts.retryAfter)
    const addedMs = Math.max(wantedMs - leftMs, 0)
    const waitedMs = pause.totalMs - Math.max(totalMsAtStart, pause.totalMsAtSuccess)
    if (waitedMs + addedMs > MAX_WAIT_MS) return false
    pause.totalMs += addedMs
    pause.endsAt = performance.now() + leftMs + addedMs
    return true
  }

  function noteSuccess() {
    pause.totalMsAtSuccess = pause.totalMs
    pause.inARow = 0
  }

  async function retry<T>(
    attempt: () => Promise<T>,
    signal?: AbortSignal,
    onBackoff?: () => void,
    mostRetries = Infinity,
  ) {
    const totalMsAtStart = pause.totalMs
    let failures = 0
    let isOffline = false
    for (let tries = 0; ; tries++) {
      // A request with no signal cleans up after a removed file. The page may close, so it goes now.
      if (pauseLeft() > 0 && (signal || tries > 0)) {
        onBackoff?.()
        await untilWelcome(signal)
      }
      if (isOffline || waiting.size > 0) await untilUp(signal)
      try {
        const result = await attempt()
        noteSuccess()
        return result
      } catch (failure) {
        signal?.throwIfAborted()
        if (!(failure instanceof UploadFailure && failure.facts.isTransient)) throw failure
        const { facts } = failure
        if (facts.hasAdvanced) {
          failures = 0
          noteSuccess()
        }
        isOffline = facts.status === 0 && (await isDown())
        if (isOffline || failure instanceof WentOffline) continue
        if (facts.isBusy && slowDown(failure, totalMsAtStart)) continue
        if (facts.isBusy || failures >= Math.min(settings.retries, mostRetries)) {
          if (facts.isBusy) facts.sentence = "tooBusy"
          // One retry may run inside another, and the outer one must give up too.
          facts.isTransient = false
          throw failure
        }
        onBackoff?.()
        await sleep(Math.min(backoff(failures++, facts.retryAfter), MAX_WAIT_MS), signal)
      }
    }
  }

  const load: Load = async (importModule, signal) => {
    // A browser may remember a failed import, so none is risked offline.
    if (navigator.onLine === false) await untilUp(signal)
    const fail = (cause: unknown): never => {
      const facts = { isTransient: true, status: 0, sentence: "needsReload" as const }
      throw new UploadFailure("network_error", `The upload code did not load: ${cause}`, facts)
    }
    return retry(() => importModule().catch(fail), signal, undefined, MAX_LOAD_RETRIES)
  }

  return { settings, retry, untilWelcome, load, servers, reaches, isDown }
}

function isAnswered(url: string, signal: AbortSignal) {
  const head = (init: RequestInit) =>
    fetch(url, { ...init, method: "HEAD", cache: "no-store", credentials: "omit", signal })
  // A redirect is an answer, and may lead to a sign-in site that the page's policy forbids.
  const asking = head(url === "/" ? { redirect: "manual" } : { mode: "no-cors" })
  return asking.then(Boolean, () => false)
}
