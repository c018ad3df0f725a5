import { SettingError } from "./errors"

/** The longest that a signed URL can last, in seconds. */
const MAX_EXPIRY = 7 * 24 * 3600

export function checkExpiry(seconds: number) {
  if (Number.isInteger(seconds) && seconds >= 1 && seconds <= MAX_EXPIRY) return seconds
  throw new SettingError("expiresIn", `must be a whole number of seconds from 1 to ${MAX_EXPIRY}`)
}

/** When to date a URL from, and how long to make it last, so that it stays the same for a while. */
export function steadyExpiry(expiresIn: number) {
  const windowSeconds = Math.min(checkExpiry(expiresIn), MAX_EXPIRY - expiresIn)
  const now = Date.now()
  return { from: now - (now % (windowSeconds * 1000 || 1)), seconds: expiresIn + windowSeconds }
}
