import { abortable } from "./primitives"
import type { Network } from "./retries"

const KB = 1024
// A transfer that takes less than this was not held up by the others, so there is room for more.
const QUICK_MS = 1000
const MIN_WINDOW = 256 * KB
const MAX_WINDOW = 64 * KB * KB
// With two, one is sending while the other waits for a round trip.
const MIN_LANES = 2
export const MAX_LANES = 6
// What an HTTP/2 server takes at once, as a rule.
const MAX_TRANSFERS = 100
// A transfer that reaches this share of the best speed so far was not slowed by the others.
const UNSLOWED = 0.8
// Enough to cover a reply and the next preflight on a slow link.
const MAX_STAGGER_MS = 1000
// Starting a request holds up the page, so only a few small ones start in the same moment.
const SMALL_STAGGER_MS = 0.5
const MOMENT_MS = 2
// The ceiling rises slowly, since storage may refuse a file each time that it goes too high.
const ROUNDS_PER_RISE = 3
// After this long, the link may be another one, and storage may have recovered.
const MEMORY_MS = 30_000

export type Ending = "stored" | "overloaded" | "failed"

/**
 * Decides how many transfers run at once, from how long the earlier ones took.
 *
 * - A window of bytes takes what the link can carry in about a second. On a fast link that is
 *   dozens of small files.
 * - What does not fit there goes in a few lanes, each of which carries one transfer. Another lane
 *   opens as long as that slows no transfer down. So on a slow link there are two or three, and
 *   large files finish one after another.
 * - Starts are staggered. Transfers that start together end together, and then the link stands
 *   idle while they all wait for a round trip.
 * - When storage asks for fewer requests, a ceiling halves, and then rises slowly.
 *
 * With a `fixed` number, that many lanes are open and there is no window.
 */
export function createPace(fixed: () => number | undefined) {
  let lanes = MIN_LANES
  let window = MIN_WINDOW
  let ceiling = Infinity
  let bestSpeed = 0
  let loweredAt = -Infinity
  let lastEndedAt = -Infinity
  const small = { staggerMs: SMALL_STAGGER_MS, nextAt: -Infinity }
  const large = { staggerMs: 0, nextAt: -Infinity }
  const kindOf = (size: number) => (size > MIN_WINDOW ? large : small)
  const busy = { transfers: 0, lanes: 0, windowBytes: 0, bytes: 0 }

  function forgetWhatIsOld(now: number) {
    if (now - loweredAt > MEMORY_MS) ceiling = Infinity
    if (busy.transfers > 0 || now - lastEndedAt < MEMORY_MS) return
    lanes = MIN_LANES
    window = MIN_WINDOW
    bestSpeed = 0
    large.staggerMs = 0
  }

  function learn(size: number, tookMs: number, atStart: typeof busy, isInLane: boolean) {
    ceiling += 1 / ceiling / ROUNDS_PER_RISE
    if (kindOf(size) === large && fixed() === undefined) {
      // Half of an even spread, so that staggering never sets the speed.
      const spread = tookMs / Math.max(atStart.transfers, busy.transfers)
      large.staggerMs = Math.min(spread / 2, MAX_STAGGER_MS)
    }
    if (tookMs < QUICK_MS) {
      // Only a window that is being used has shown that it may grow.
      window = Math.min(window + size, Math.max(window, 2 * busy.bytes), MAX_WINDOW)
      return
    }
    // Once each running transfer has done this, the window holds what the link sends in `QUICK_MS`.
    window = Math.max(window - size * (1 - QUICK_MS / tookMs), MIN_WINDOW)
    if (!isInLane) return
    const speed = size / tookMs
    bestSpeed = Math.max(bestSpeed, speed)
    const company = Math.min(atStart.lanes, busy.lanes)
    const wanted = speed >= UNSLOWED * bestSpeed ? company + 1 : company - 1
    lanes = Math.min(Math.max(wanted, MIN_LANES), MAX_LANES)
  }

  /** Gives nothing if a transfer of `size` must wait, or else the function to call at its end. */
  function admit(size: number, startedAt: number) {
    forgetWhatIsOld(startedAt)
    const most = fixed()
    const isInLane = most !== undefined || busy.windowBytes + size > window
    const isFull = busy.transfers >= Math.min(most ?? MAX_TRANSFERS, Math.floor(ceiling))
    const kind = kindOf(size)
    const isEarly = busy.transfers > 0 && startedAt < kind.nextAt
    if (isFull || isEarly || (isInLane && busy.lanes >= (most ?? lanes))) return undefined
    kind.nextAt = Math.max(Math.min(kind.nextAt, startedAt), startedAt - MOMENT_MS) + kind.staggerMs

    function count(sign: 1 | -1) {
      busy.transfers += sign
      busy.bytes += sign * size
      if (isInLane) busy.lanes += sign
      else busy.windowBytes += sign * size
    }

    count(1)
    const atStart = { ...busy }
    return (ending: Ending, endedAt: number) => {
      if (ending === "stored") {
        learn(size, endedAt - startedAt, atStart, isInLane)
      } else if (ending === "overloaded" && startedAt > loweredAt) {
        // Those that were already on their way say nothing about the lower ceiling.
        ceiling = Math.max(Math.min(ceiling, Math.max(busy.transfers, MAX_LANES)) / 2, 1)
        loweredAt = endedAt
      }
      lastEndedAt = endedAt
      count(-1)
    }
  }

  /** How long until staggering lets another start, or `Infinity` if it holds none back. */
  const staggerLeft = (now: number) =>
    Math.min(...[small, large].map(({ nextAt }) => (nextAt > now ? nextAt - now : Infinity)))

  return { admit, staggerLeft, busy: busy as Readonly<typeof busy> }
}

// Bounds the memory that bodies take when they are sent as buffers.
const MAX_BUFFERS = 4

type End = (ending: Ending, now: number) => void

interface Request {
  size: number
  /** Its body is sent as a buffer, and is not small. */
  holdsMemory: boolean
  /** Goes to the front. */
  isUrgent: boolean
  signal: AbortSignal
}

export interface SendQueue {
  /** Waits until the request may start, and gives the function to call at its end. */
  enter(request: Request): Promise<(ending: Ending) => void>
  running(): number
  bytesInFlight(): number
  /** How many large files or parts are worth having ready at once. */
  usualCount(): number
}

/** Where files and parts wait until the pace lets them go. A small one may pass a large one. */
function createSendQueue(settings: { concurrency: number | undefined }): SendQueue {
  const pace = createPace(() => settings.concurrency)
  const urgent = new Map<Request, (end: End) => void>()
  const ordinary = new Map<Request, (end: End) => void>()
  let buffers = 0
  let timer: ReturnType<typeof setTimeout> | undefined
  let isAdvanceDue = false

  function advance() {
    isAdvanceDue = false
    const now = performance.now()
    for (const queue of [urgent, ordinary]) {
      queue.forEach((start, { size, holdsMemory }) => {
        const end = holdsMemory && buffers >= MAX_BUFFERS ? undefined : pace.admit(size, now)
        if (!end) return
        if (holdsMemory) buffers++
        start(end)
      })
    }
    const waitMs = urgent.size + ordinary.size > 0 ? pace.staggerLeft(now) : Infinity
    clearTimeout(timer)
    if (waitMs < Infinity) timer = setTimeout(advance, Math.ceil(waitMs))
  }

  async function enter(request: Request) {
    const queue = request.isUrgent ? urgent : ordinary
    const admitted = abortable<End>(request.signal, (start) => {
      queue.set(request, start)
      return () => queue.delete(request)
    })
    // A batch's files all enter in the same tick, so the queue is read once for all of them.
    if (!isAdvanceDue) queueMicrotask(advance)
    isAdvanceDue = true
    const end = await admitted
    return (ending: Ending) => {
      end(ending, performance.now())
      if (request.holdsMemory) buffers--
      advance()
    }
  }

  return {
    enter,
    running: () => pace.busy.transfers,
    bytesInFlight: () => pace.busy.bytes,
    usualCount: () => settings.concurrency ?? MAX_LANES,
  }
}

const byNetwork = new WeakMap<Network, SendQueue>()

/** All pipelines on one network share one queue. */
export function sendQueueOf(network: Network) {
  const queue = byNetwork.get(network) ?? createSendQueue(network.settings)
  byNetwork.set(network, queue)
  return queue
}
