import { md5 } from "@noble/hashes/legacy.js"
import { sha256 } from "@noble/hashes/sha2.js"
import { bytesToHex } from "@noble/hashes/utils.js"
import { digest, type Hash } from "./digest"

function wrap(algorithm: typeof sha256 | typeof md5): Hash {
  let state = algorithm.create()
  return {
    update: (bytes) => state.update(bytes),
    finish() {
      const hex = bytesToHex(state.digest())
      state = algorithm.create()
      return hex
    },
  }
}

/** Plain JavaScript on the main thread, for pages whose policy forbids workers or WebAssembly. */
export function digestHere(
  source: { blob: Blob; partSize?: number },
  onPart: (md5: string) => void,
  signal: AbortSignal,
) {
  return digest(source, { sha256: wrap(sha256), md5: wrap(md5) }, onPart, signal)
}
