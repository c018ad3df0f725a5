type Start<T> = (resolve: (value: T) => void, reject: (reason: unknown) => void) => () => void

/**
 * A promise that rejects when `signal` aborts. `start` must settle it later, not at once, and
 * returns a clean-up that runs however it ends.
 */
export function abortable<T = void>(signal: AbortSignal | undefined, start: Start<T>) {
  return new Promise<T>((resolve, reject) => {
    signal?.throwIfAborted()
    let isSettled = false
    const ending =
      <V>(settle: (value: V) => void) =>
      (value: V) => {
        if (isSettled) return
        isSettled = true
        signal?.removeEventListener("abort", abort)
        settle(value)
        cleanUp()
      }
    const abort = () => ending(reject)(signal?.reason)
    const cleanUp = start(ending(resolve), ending(reject))
    signal?.addEventListener("abort", abort)
  })
}

export function sleep(milliseconds: number, signal?: AbortSignal) {
  return abortable(signal, (resolve) => {
    const timer = setTimeout(resolve, milliseconds)
    return () => clearTimeout(timer)
  })
}

/** Runs at most `limit()` tasks at once, in order of arrival. */
export function createPool(limit: () => number) {
  const queue = new Set<() => void>()
  let running = 0

  function admit() {
    for (const enter of queue) {
      if (running >= limit()) return
      running++
      enter()
    }
  }

  return async function run<T>(task: () => Promise<T>, signal?: AbortSignal) {
    const turn = abortable(signal, (enter) => {
      queue.add(enter)
      return () => queue.delete(enter)
    })
    admit()
    await turn
    try {
      signal?.throwIfAborted()
      return await task()
    } finally {
      running--
      admit()
    }
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return value instanceof Object && Object.getPrototypeOf(value) === Object.prototype
}

/** Whether two arrays or plain objects hold the same things, one level deep. */
export function isShallowEqual(a: unknown, b: unknown) {
  if (Object.is(a, b)) return true
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => Object.is(item, b[index]))
  }
  if (!isRecord(a) || !isRecord(b)) return false
  const keys = Object.keys(a)
  return keys.length === Object.keys(b).length && keys.every((key) => Object.is(a[key], b[key]))
}

/** Keeps the old object while nothing in it differs, so that React can skip a render. */
export function reuse<T>(previous: T | undefined, next: T) {
  return isShallowEqual(previous, next) ? (previous as T) : next
}

/** Not `instanceof`, which fails for a file from another window. */
export const isBlob = (value: unknown): value is Blob =>
  /^\[object (Blob|File)\]$/.test(Object.prototype.toString.call(value))

/** What we keep there is a bonus, so storage that is full, blocked or corrupt means going without. */
export function quietly<T>(act: (storage: Storage) => T) {
  try {
    return act(localStorage)
  } catch {
    return undefined
  }
}

const SAMPLE_MS = 250
// About how far back the average looks.
const MEMORY_MS = 4000

/** A moving average of the bytes that really crossed the network. */
export function createSpeedMeter() {
  let since: number | undefined
  let unsampled = 0
  let bytes = 0
  let milliseconds = 0

  return {
    count(moved: number) {
      unsampled += moved
    },
    /** Bytes a second. */
    read(isMoving: boolean) {
      if (!isMoving) {
        since = undefined
        unsampled = bytes = milliseconds = 0
        return 0
      }
      const now = performance.now()
      since ??= now
      const elapsed = now - since
      if (elapsed >= SAMPLE_MS) {
        const kept = Math.exp(-elapsed / MEMORY_MS)
        bytes = bytes * kept + unsampled
        milliseconds = milliseconds * kept + elapsed
        unsampled = 0
        since = now
      }
      return milliseconds > 0 ? Math.round((bytes / milliseconds) * 1000) : 0
    },
  }
}
