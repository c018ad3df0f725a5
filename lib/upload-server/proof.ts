import { normalizeType } from "@/lib/upload/rules"
import { invalid } from "@/lib/upload-server/core/errors"
import { countParts } from "@/lib/upload-server/core/parts"
import { decodeText, encodeText, type Signer } from "@/lib/upload-server/core/signing"
import type { ObjectDetails } from "@/lib/upload-server/core/storage"

const SEAL_VERSION = "v1"
const TOKEN_VERSION = "v1"

// S3 allows 2 KB of metadata, and B2 counts the key and the other headers into it.
const ROOM_FOR_NAME_AND_PATH = 1366

/** In seconds. The client resumes an upload for seven days, and then needs time to finish it. */
export const MULTIPART_LIFETIME = 8 * 24 * 3600

export interface Signers {
  /** Signs for one owner on this route. */
  signer: Signer
  /** Signs for the route, whoever the owner is. */
  routeSigner: Signer
}

/** What a token says about an upload that the route approved. The browser keeps it for the server. */
export interface Claims {
  key: string
  size: number
  type: string
  /** The file's SHA-256. A multipart upload starts before that is known, and has a random id. */
  contentId: string
  multipart?: { uploadId: string; partSize: number }
  /** Stands for the metadata that the file was approved with. */
  approval?: string
  /** The object was there before this upload. */
  wasStored?: boolean
}

export function issueToken(signer: Signer, claims: Claims, lifetimeSeconds: number) {
  const expires = Math.floor(Date.now() / 1000) + lifetimeSeconds
  const payload = encodeText(JSON.stringify({ ...claims, expires }))
  return [TOKEN_VERSION, payload, signer.sign(["token", TOKEN_VERSION, payload])].join(".")
}

export function readToken(signer: Signer, token: string): Claims {
  const [version, payload = "", signature = "", ...rest] = token.split(".")
  const isOurs =
    version === TOKEN_VERSION &&
    rest.length === 0 &&
    signer.hasSigned(["token", TOKEN_VERSION, payload], signature)
  if (!isOurs) throw invalid("token", "This upload was not recognised. Upload the file again.")

  const { expires, ...claims }: Claims & { expires: number } = JSON.parse(decodeText(payload))
  if (expires * 1000 < Date.now()) {
    throw invalid("token", "This upload has expired. Upload the file again.")
  }
  return claims
}

export function uploadOf({ key, size, multipart }: Claims) {
  if (!multipart) throw invalid("token", "This upload is not one in parts.")
  return { key, size, ...multipart, count: countParts(size, multipart.partSize) }
}

/** The same for equal metadata, in whatever order its fields come. */
export function approvalOf(signer: Signer, metadata: unknown) {
  return signer.sign(["approval", JSON.stringify(metadata ?? null, inOrder)]).slice(0, 32)
}

function inOrder(_: string, value: unknown) {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
}

/**
 * What the route approved, kept in the object's own metadata. It is signed for the route and the
 * owner but not for the key, so it still holds after a move.
 *
 * It is written as `version.check.contentId.signature`, then `.routeSignature` and `.path`, which
 * older objects lack. The second signature leaves the owner out, so that a sweep can check it.
 */
export interface Seal {
  name: string
  path?: string
  size: number
  type: string
  contentId: string
  /** Storage compared the bytes with `contentId`, so that is their SHA-256 and not just a claim. */
  isChecked: boolean
}

export function sealMetadata({ signer, routeSigner }: Signers, seal: Seal) {
  const name = encodeText(seal.name)
  const wholePath = encodeText(seal.path ?? "")
  const path = name.length + wholePath.length <= ROOM_FOR_NAME_AND_PATH ? wholePath : ""
  const start = [SEAL_VERSION, seal.isChecked ? "checked" : "unchecked", seal.contentId]
  const facts = [...start, name, seal.size, seal.type]
  const signature = signer.sign(["seal", ...facts])
  const routeSignature = routeSigner.sign(["mark", ...facts, signature, path])
  return {
    "upload-name": name,
    "upload-seal": [...start, signature, routeSignature, path].filter(Boolean).join("."),
  }
}

function parseSeal({ metadata, size, type: storedType }: ObjectDetails) {
  const { "upload-name": name = "", "upload-seal": seal = "" } = metadata
  const [version = "", check = "", contentId = "", signature = "", routeSignature = "", path = ""] =
    seal.split(".")
  const type = normalizeType(storedType)
  const facts = [version, check, contentId, name, size, type]
  return { version, check, contentId, signature, routeSignature, path, name, type, facts }
}

/** The name that an object was uploaded under, if it has one. No signature is checked. */
export function storedNameOf({ metadata }: ObjectDetails) {
  try {
    return decodeText(metadata["upload-name"] ?? "") || undefined
  } catch {
    // An object from elsewhere may hold anything under that name.
    return undefined
  }
}

/** Whether the object came from this route, whoever its owner is. */
export function isFromRoute(routeSigner: Signer, object: ObjectDetails) {
  const { facts, signature, path, routeSignature } = parseSeal(object)
  return routeSigner.hasSigned(["mark", ...facts, signature, path], routeSignature)
}

/** `undefined` unless the object came from this route and owner. */
export function readSeal(
  { signer, routeSigner }: Signers,
  object: ObjectDetails,
): Seal | undefined {
  const { version, check, contentId, signature, path, name, type, facts } = parseSeal(object)
  const isOurs = version === SEAL_VERSION && signer.hasSigned(["seal", ...facts], signature)
  if (!isOurs) return undefined
  const hasPath = path !== "" && isFromRoute(routeSigner, object)
  return {
    name: decodeText(name),
    ...(hasPath && { path: decodeText(path) }),
    size: object.size,
    type,
    contentId,
    isChecked: check === "checked",
  }
}

type Content = Pick<Seal, "contentId" | "size" | "type">

export function isSameContent(one: Content, other: Content) {
  return one.contentId === other.contentId && one.size === other.size && one.type === other.type
}
