import { createMD5, createSHA256, type IHasher } from "hash-wasm"
import { digest, type Hash, type Hashes } from "./digest"

export type HashRequest =
  { id: number; blob: Blob; partSize?: number } | { id: number; blob?: never }

export type HashReply =
  | { type: "ready" | "unavailable" }
  | { type: "part" | "done" | "failed"; id: number; value: string }

const running = new Map<number, AbortController>()
// Making WebAssembly instances costs more than hashing a small file.
const spare: Hashes[] = []
const reply = (message: HashReply) => self.postMessage(message)

function wrap(hasher: IHasher): Hash {
  return {
    update: hasher.update,
    finish() {
      const hex = hasher.digest()
      hasher.init()
      return hex
    },
  }
}

async function createHashes(): Promise<Hashes> {
  const [sha256, md5] = await Promise.all([createSHA256(), createMD5()])
  return { sha256: wrap(sha256), md5: wrap(md5) }
}

self.onmessage = async ({ data: request }: MessageEvent<HashRequest>) => {
  const { id } = request
  // A request without a blob cancels.
  if (!request.blob) return running.get(id)?.abort()
  const controller = new AbortController()
  running.set(id, controller)
  try {
    const hashes = spare.pop() ?? (await createHashes())
    const onPart = (value: string) => reply({ type: "part", id, value })
    reply({ type: "done", id, value: await digest(request, hashes, onPart, controller.signal) })
    spare.push(hashes)
  } catch (error) {
    reply({ type: "failed", id, value: String(error) })
  }
  running.delete(id)
}

createHashes().then(
  (hashes) => {
    spare.push(hashes)
    reply({ type: "ready" })
  },
  () => reply({ type: "unavailable" }),
)
