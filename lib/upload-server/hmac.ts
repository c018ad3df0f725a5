import { utf8 } from "./encoding"

/** An HMAC-SHA-256 function that imports its key once. */
export function createHmac(secret: BufferSource) {
  let key: Promise<CryptoKey> | undefined
  return async (message: string) => {
    key ??= crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, [
      "sign",
    ])
    return new Uint8Array(await crypto.subtle.sign("HMAC", await key, utf8(message)))
  }
}

/** Takes as long wherever the two differ, so that timing reveals nothing of a signature. */
export function isSameSignature(expected: string, given: string) {
  let difference = expected.length ^ given.length
  for (let index = 0; index < expected.length; index++) {
    difference |= expected.charCodeAt(index) ^ given.charCodeAt(index)
  }
  return difference === 0
}
