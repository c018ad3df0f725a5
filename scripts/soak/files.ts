import { createCipheriv, createHash } from "node:crypto"
import { writeFile } from "node:fs/promises"
import { basename } from "node:path"

export const MIB = 1024 ** 2

const seedOf = (seed: string) => createHash("sha256").update(seed).digest()

/** From 0 up to 1, and always the same for the same words. */
export const draw = (...words: unknown[]) => seedOf(words.join("/")).readUInt32BE() / 2 ** 32

export type DiskFile = Awaited<ReturnType<typeof writeNoise>>

/** Writes bytes that follow from the file's name and never repeat, so no two parts are alike. */
export async function writeNoise(path: string, size: number) {
  const name = basename(path)
  const cipher = createCipheriv("aes-256-ctr", seedOf(name), Buffer.alloc(16))
  const zeros = Buffer.alloc(Math.min(size, 4 * MIB))
  const hash = createHash("sha256")

  function* chunks() {
    for (let left = size; left > 0; left -= zeros.length) {
      const chunk = cipher.update(zeros.subarray(0, left))
      hash.update(chunk)
      yield chunk
    }
  }

  await writeFile(path, chunks())
  return { path, name, size, sha256: hash.digest("hex") }
}
