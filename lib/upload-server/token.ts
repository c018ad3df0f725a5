import { decodeText, encodeText } from "./encoding"
import { invalid } from "./errors"
import type { Signer } from "./signer"

const VERSION = "v1"

/** An upload that the route approved. The browser holds it as a token, so servers need no state. */
export interface Grant {
  key: string
  size: number
  type: string
  /** The file's SHA-256. A multipart upload starts before that is known, and has a random id. */
  contentId: string
  multipart?: { uploadId: string; partSize: number }
}

export async function issueToken(signer: Signer, grant: Grant, lifetimeSeconds: number) {
  const expires = Math.floor(Date.now() / 1000) + lifetimeSeconds
  const payload = encodeText(JSON.stringify({ ...grant, expires }))
  return [VERSION, payload, await signer.sign(["token", VERSION, payload])].join(".")
}

export async function readToken(signer: Signer, token: string): Promise<Grant> {
  const [version, payload = "", signature = "", ...rest] = token.split(".")
  const isOurs =
    version === VERSION &&
    rest.length === 0 &&
    (await signer.hasSigned(["token", VERSION, payload], signature))
  if (!isOurs) throw invalid("token", "This upload was not recognised. Upload the file again.")

  const { expires, ...grant }: Grant & { expires: number } = JSON.parse(decodeText(payload))
  if (expires * 1000 < Date.now()) {
    throw invalid("token", "This upload has expired. Upload the file again.")
  }
  return grant
}
