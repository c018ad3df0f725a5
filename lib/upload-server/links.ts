import type { StoredFile } from "@/lib/upload/contract"
import { renamed, resolveType } from "@/lib/upload/rules"
import { mapBounded } from "@/lib/upload-server/core/batch"
import {
  type Disposition,
  dispositionOf,
  withCharset,
} from "@/lib/upload-server/core/content-headers"
import { steadyExpiry } from "@/lib/upload-server/core/expiry"
import { isAddressable } from "@/lib/upload-server/core/keys"
import type { Facts } from "@/lib/upload-server/core/signing"
import type { ObjectStorage } from "@/lib/upload-server/core/storage"
import { thumbnailOf } from "@/lib/upload-server/core/thumbnails"
import type { Owned, Settings } from "./options"
import { readSeal } from "./proof"

const PASS_VERSION = "1"

// In seconds. A link lasts at least the first, and a reader can renew it for the second.
const LINK_LIFETIME = 3600
const READER_LIFETIME = 7 * 24 * 3600

/**
 * What a page shows the route to get a new link. It travels in the link's fragment, which browsers
 * never send to storage. The file's uploader can always use it, as can whoever the route's
 * `mayRead` allows. Without that hook, `for` and `until` say who else can.
 */
type Pass = Record<"key" | "name" | "type" | "thumbnail" | "for" | "until", string>

/**
 * Whom a link is for. Where the route does not know, it is for `anyone`: the page then claims it
 * for the person who is signed in, which it can do only until the link expires.
 */
export type Reader = "uploader" | "anyone" | "nobody" | (Owned & { until?: string })

/** The file with fresh addresses. Storage is not asked, so a missing object is no error. */
export async function withViewUrl(settings: Settings, saved: StoredFile, reader: Reader) {
  const file = { ...saved }
  delete file.viewUrl
  if (settings.images) delete file.thumbnailUrl
  // A database row may have lost its key, which must not take its page down.
  if (!isAddressable(file.key)) return file
  const thumbnail = settings.images && thumbnailOf(file)
  if (!hasLastingLinks(settings)) {
    return { ...file, ...(await signLinks(settings, file, thumbnail?.key, reader)) }
  }
  const thumbnailUrl = thumbnail && (await lastingLinkTo(settings, thumbnail))
  const viewUrl = await lastingLinkTo(settings, file)
  return { ...file, viewUrl, ...(thumbnailUrl && { thumbnailUrl }) }
}

export const hasLastingLinks = ({ viewUrl, acl }: Settings) => viewUrl || acl === "public-read"

export function lastingLinkTo({ viewUrl, storage }: Settings, file: StoredFile) {
  return viewUrl ? viewUrl({ file }) : storage.publicUrl(file.key)
}

type Named = Pick<StoredFile, "key" | "name" | "type">

async function signLinks(
  settings: Settings,
  file: Named,
  thumbnail: string | undefined,
  reader: Reader,
) {
  const { storage, contentDisposition } = settings
  const address = await signReading(storage, file, contentDisposition, LINK_LIFETIME)
  const pass = reader === "nobody" ? "" : `#${writePass(settings, file, thumbnail, reader)}`
  return {
    viewUrl: address + pass,
    ...(thumbnail && { thumbnailUrl: await storage.signedUrl(thumbnail) }),
  }
}

/** An address that serves the file under this name and type, whatever it was stored with. */
export function signReading(
  storage: ObjectStorage,
  { key, name, type: declared }: Named,
  setting: "auto" | Disposition | undefined,
  expiresIn: number,
) {
  const filename = name ? String(name) : undefined
  const byName = resolveType({ name: filename ?? "", type: declared ?? "" })
  const type = resolveType({ name: key, type: byName })
  // An object of unknown type may be a web page, so it is never shown.
  const isSaved = type === "application/octet-stream" || dispositionOf(type, setting) !== "inline"
  if (isSaved) return storage.signedUrl(key, { expiresIn, download: filename ?? true })
  return storage.signedUrl(key, { expiresIn, name: filename, type: withCharset(type) })
}

function factsOf(pass: Pass): Facts {
  const { key, name, type, thumbnail, until } = pass
  return ["link", PASS_VERSION, pass.for, until, key, name, type, thumbnail]
}

function readPass(query: URLSearchParams): Pass {
  const { key = "", name = "", type = "", thumbnail = "", ...rest } = Object.fromEntries(query)
  return { key, name, type, thumbnail, for: rest.for ?? "", until: rest.until ?? "" }
}

function writePass(settings: Settings, file: Named, thumbnail: string | undefined, reader: Reader) {
  // Dated as the link is, so that the whole address stays the same while browsers cache it.
  const { from, seconds } = steadyExpiry(LINK_LIFETIME)
  const after = (lifetime: number) => String(from / 1000 + lifetime)
  const isNamed = typeof reader === "object"
  const terms = isNamed
    ? { for: "reader", until: reader.until ?? after(READER_LIFETIME) }
    : { for: reader, until: reader === "anyone" ? after(seconds) : "" }
  const { key, name, type } = file
  const fields = {
    renew: PASS_VERSION,
    at: settings.endpoint,
    key,
    name,
    type,
    thumbnail,
    ...terms,
  }
  const query = new URLSearchParams(
    Object.entries(fields).filter((field): field is [string, string] => Boolean(field[1])),
  )
  const signer = isNamed ? settings.signersFor(reader.owner).signer : settings.routeSigner
  query.set("signature", signer.sign(factsOf(readPass(query))))
  return query
}

/** New addresses for each pass that this person may use, and `{}` for any other. */
export function renew(
  settings: Settings,
  { owner }: Owned,
  links: { pass: string; name?: string | undefined }[],
) {
  const { storage, mayRead } = settings
  const signers = settings.signersFor(owner)

  async function mayRenew(pass: Pass) {
    const { key } = pass
    const isCurrent = Number(pass.until) * 1000 > Date.now()
    // A page claims all of its links at once, so this case costs no request to storage.
    if (isCurrent && pass.for === "anyone" && !mayRead) return true
    const object = await storage.head(key)
    if (!object) return false
    if (readSeal(signers, object)) return true
    return mayRead ? (await mayRead({ key, owner })) === true : isCurrent
  }

  return mapBounded(links, async (link) => {
    const query = new URLSearchParams(link.pass)
    const pass = readPass(query)
    const signer = pass.for === "reader" ? signers.signer : signers.routeSigner
    if (!signer.hasSigned(factsOf(pass), query.get("signature") ?? "")) return {}
    if (!(await mayRenew(pass))) return {}

    const file = { ...pass, name: renamed(pass.name, link.name ?? "") || pass.name }
    // Renewing never puts off a reader's last day.
    const reader = { owner, until: pass.for === "anyone" ? undefined : pass.until }
    return {
      ...(await signLinks(settings, file, pass.thumbnail, reader)),
      downloadUrl: await signReading(storage, file, "attachment", LINK_LIFETIME),
    }
  })
}
