import { keyToPath } from "@/lib/upload-server/core/keys"
import { sizeOfPart } from "@/lib/upload-server/core/parts"
import {
  createSigners,
  encodeText,
  type Facts,
  type Secret,
} from "@/lib/upload-server/core/signing"
import type { Guarantees, NewObject, UploadSigner } from "@/lib/upload-server/core/storage"
import { diskError } from "./files"
import type { Part } from "./objects"

const VERSION = "v1"

// No route can have this name, so a secret that is shared with routes signs nothing for them.
const SIGNER_NAME = "disk storage"

/** All that an address allows. The signature covers each of these. */
interface Permit {
  method: string
  key: string
  /** In seconds since 1970. */
  expires: number
  /** For reading: the `Content-Disposition` and `Content-Type` to answer with. */
  disposition?: string
  type?: string
  /** For writing: what the request must carry beside the address, which keeps that short. */
  terms?: string
}

/**
 * The key is in the query, where no framework or proxy tidies it as it would a path. Only under
 * `publicUrl` is it in the path, since image optimizers and some caches take no query.
 */
export interface Addresses {
  unsigned(key: string): string
  /** The key in an unsigned address of either form. */
  keyIn(address: URL): string | undefined
  sign(permit: Permit): string
  /** What an address allows. Throws unless it was signed for this method and these terms. */
  check(query: URLSearchParams, method: string, terms?: string): Permit
}

export function createAddresses(url: string, secret: Secret, publicUrl?: string): Addresses {
  function factsOf(permit: Permit): Facts {
    const { method, key, expires, disposition = "", type = "", terms = "" } = permit
    return ["address", VERSION, method, key, expires, disposition, type, terms]
  }

  const signer = createSigners(SIGNER_NAME, secret)("anyone")

  function addressWith(query: Record<string, string | undefined> & { key: string }) {
    // Throws for whatever a bucket would not take as a key.
    keyToPath(query.key)
    const given = Object.entries(query).filter((pair): pair is [string, string] => Boolean(pair[1]))
    return `${url}?${new URLSearchParams(given)}`
  }

  const publicBase = publicUrl?.replace(/\/$/, "")

  return {
    unsigned: (key) =>
      publicBase === undefined ? addressWith({ key }) : `${publicBase}/${keyToPath(key)}`,

    keyIn({ pathname, searchParams }) {
      const named = searchParams.get("key") ?? undefined
      if (named || publicBase === undefined) return named
      const segments = pathname.split("/")
      // A proxy or a framework may have taken the start of the path away.
      for (const name of new URL(publicBase, "http://localhost").pathname.split("/")) {
        if (segments[0] === name) segments.shift()
      }
      try {
        return decodeURIComponent(segments.join("/"))
      } catch {
        return undefined
      }
    },

    sign(permit) {
      const { key, disposition, type, expires } = permit
      const signature = signer.sign(factsOf(permit))
      return addressWith({ key, disposition, type, expires: String(expires), signature })
    },

    check(query, method, terms) {
      const permit: Permit = {
        method,
        key: query.get("key") ?? "",
        expires: Number(query.get("expires")),
        disposition: query.get("disposition") ?? undefined,
        type: query.get("type") ?? undefined,
        terms,
      }
      if (!signer.hasSigned(factsOf(permit), query.get("signature") ?? "")) {
        throw diskError("AccessDenied", "The signature does not match this request.")
      }
      if (permit.expires * 1000 < Date.now())
        throw diskError("AccessDenied", "Request has expired.")
      return permit
    },
  }
}

/** The header, or the form's field, that carries an upload's `Terms`. */
export const TERMS = "x-upload-terms"

/** What may be sent to an address: a whole object, or one part. */
export type Terms =
  { object: Omit<NewObject, "key">; sha256?: string; writeOnce: boolean } | { part: Part }

const ALL: Guarantees = { checksBytes: true, preventsOverwrite: true, keepsDisposition: true }

export function createUploadSigner(addresses: Addresses): UploadSigner {
  function sign(method: string, key: string, expiresIn: number, allowed: Terms) {
    const terms = encodeText(JSON.stringify(allowed))
    const expires = Math.ceil(Date.now() / 1000) + expiresIn
    return { url: addresses.sign({ method, key, expires, terms }), terms }
  }

  return {
    guarantees: { PUT: ALL, POST: ALL },

    async signUpload({ key, ...object }, { method, sha256, writeOnce, expiresIn }) {
      const { url, terms } = sign(method, key, expiresIn, { object, sha256, writeOnce })
      if (method === "POST") return { url, fields: { "Content-Type": object.type, [TERMS]: terms } }
      return { url, headers: { "content-type": object.type, [TERMS]: terms } }
    },

    async signPart({ key, uploadId, size, partSize }, { number, md5 }, expiresIn) {
      const part = { uploadId, number, md5, size: sizeOfPart(number, size, partSize) }
      const { url, terms } = sign("PUT", key, expiresIn, { part })
      return { url, headers: { [TERMS]: terms } }
    },
  }
}
