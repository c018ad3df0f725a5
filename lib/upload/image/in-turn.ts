// A decoded photo of 12 megapixels takes 48 MB.
const AT_ONCE = 2

const waiting: (() => void)[] = []
let running = 0

/** Runs image work a few jobs at a time. */
export async function inTurn<T>(work: () => Promise<T>) {
  if (running < AT_ONCE) running++
  else await new Promise<void>((start) => waiting.push(start))
  try {
    return await work()
  } finally {
    const next = waiting.shift()
    if (next) next()
    else running--
  }
}
