// A decoded photo of 12 megapixels takes 48 MB.
const AT_ONCE = 2

const waiting: (() => void)[] = []
let running = 0

/** Runs image work a few jobs at a time. `urgent` work, which someone is watching, goes first. */
export async function inTurn<T>(work: () => Promise<T>, { urgent = false } = {}) {
  if (running < AT_ONCE) running++
  else await new Promise<void>((start) => (urgent ? waiting.unshift(start) : waiting.push(start)))
  try {
    return await work()
  } finally {
    const next = waiting.shift()
    if (next) next()
    else running--
  }
}
