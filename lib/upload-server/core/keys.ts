import { percentEncode, utf8 } from "./signing"

/** Starts the name of each scratch object: a small one that the server writes for itself, for a while. */
export const SCRATCH_PREFIX = ".bucketdrop-"

export function isScratch(key: string) {
  return /(^|\/)\.bucketdrop-(trial|lock|sweep|hold)-[^/]+$/.test(key)
}

const MAX_KEY_BYTES = 1024

/** A URL resolves `.` and `..`, so such a key would name another object, or another bucket. */
export function isAddressable(key: unknown): key is string {
  return (
    typeof key === "string" &&
    key !== "" &&
    utf8(key).length <= MAX_KEY_BYTES &&
    !/(^|\/)\.\.?(\/|$)|\p{Surrogate}/u.test(key)
  )
}

/** Also rules out what providers disagree on: control characters and empty path segments. */
export function isPortableKey(key: unknown): key is string {
  return isAddressable(key) && !/^\/|\/\/|\/$|\p{Cc}/u.test(key)
}

export function keyToPath(key: string) {
  if (!isAddressable(key)) {
    throw new TypeError(
      `An object key must be text of 1 to ${MAX_KEY_BYTES} bytes, with no "." or ".." segment.`,
    )
  }
  return key.split("/").map(percentEncode).join("/")
}
