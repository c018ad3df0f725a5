import type { StoredFile } from "@/lib/upload/contract"
import { resolveType } from "@/lib/upload/rules"
import { mapBounded } from "@/lib/upload-server/core/batch"
import { SettingError, UploadRejection } from "@/lib/upload-server/core/errors"
import { isAddressable } from "@/lib/upload-server/core/keys"
import { pictureKeyOf } from "@/lib/upload-server/core/thumbnails"
import { hasLastingLinks, lastingLinkTo } from "./links"
import { describeCount, type Settings } from "./options"
import { storedNameOf } from "./proof"
import { acceptFound, type Found, findOwn, listSaved, type VerifyOptions } from "./stored"

export interface VerifyTextOptions extends Pick<VerifyOptions, "owner" | "keep"> {
  /** Whether this person may read, and so quote, someone else's file. Only `true` allows. */
  mayRead?: (key: string) => boolean | Promise<boolean>
  /** What stands before the key in a link, such as `/files?key=`. By default, as in `viewUrl`. */
  prefix?: string
  /** The most files that one text may link to. 100 by default. */
  maxFiles?: number
}

export async function verifyText(settings: Settings, text: unknown, options: VerifyTextOptions) {
  const { owner, maxFiles = 100 } = options ?? {}
  const signers = settings.signersFor(owner)
  const keep = new Map(listSaved(options.keep, "keep").map((file) => [file.key, file]))
  const mayRead = options.mayRead ?? ((key: string) => settings.mayRead?.({ key, owner }))
  if (typeof (text ?? "") !== "string") throw new TypeError('"verifyText" takes a string.')

  const links = findLinks(String(text ?? ""), options.prefix || (await prefixOf(settings)))
  if (links.size > maxFiles) {
    throw new UploadRejection(`A text can link to at most ${describeCount(maxFiles)}.`)
  }

  async function findQuoted(key: string): Promise<Found | undefined> {
    const mayQuote = isAddressable(key) && (await mayRead(key)) === true
    const object = mayQuote && (await settings.storage.head(key))
    if (!object) return undefined
    const name = storedNameOf(object) ?? key.replace(/.*\//, "")
    return {
      file: { key, name, size: object.size, type: resolveType({ name, type: object.type }) },
    }
  }

  const found = await mapBounded([...links], async ([key, { isSurelyOurs }], index) => {
    const kept = keep.get(key)
    if (kept) return [{ file: kept }]
    const place = `${index + 1} of ${links.size}`
    const linked = (await findOwn(settings, signers, key, place)) ?? (await findQuoted(key))
    if (linked || !isSurelyOurs) return linked ? [linked] : []
    throw new UploadRejection(
      `A file in the text could not be found (link ${place}). Remove it, or upload it again.`,
    )
  })
  return acceptFound(settings, found.flat(), { owner })
}

/** Asks the route for a link to a made-up key, to see what its links begin with. */
async function prefixOf(settings: Settings) {
  const file: StoredFile = { key: "bucketdrop0key", name: "", size: 0, type: "image/png" }
  const link = hasLastingLinks(settings) && (await lastingLinkTo(settings, file))
  const at = link ? link.indexOf(file.key) : -1
  if (link && at > 0) return link.slice(0, at)
  throw new SettingError(
    "viewUrl",
    'must give lasting links for verifyText to find, as lastingLinks("/files") does. Or give verifyText a "prefix"',
  )
}

// A key runs to whatever ends an address in Markdown or HTML. It may hold a pair of brackets.
const KEY = /^(?:[^\s"'`<>()[\]&#?\\]|'(?=\w)|\([^\s()]*\))+/
// An address that the prefix is only the end of, such as `https://example.com` before `/files?key=`.
const LONGER_ADDRESS = /[\w/]$/

/** The keys that a text links to, in order. Another site may have links of the same form as ours. */
function findLinks(text: string, prefix: string) {
  const links = new Map<string, { isSurelyOurs: boolean }>()
  const pieces = text.replaceAll("&amp;", "&").split(prefix)
  for (const [index, piece] of pieces.slice(1).entries()) {
    const written = KEY.exec(piece.slice(0, 4096))?.[0]
    if (!written) continue
    // A bare address may end a sentence.
    const isBare = /^(\s|$)/.test(piece.slice(written.length))
    const encoded = isBare ? written.replace(/[.,;:!*]+$/, "") : written
    const key = pictureKeyOf(decode(prefix.includes("?") ? encoded.replaceAll("+", " ") : encoded))
    const isSurelyOurs = !LONGER_ADDRESS.test(pieces[index]?.slice(-1) ?? "")
    if (isSurelyOurs || !links.has(key)) links.set(key, { isSurelyOurs })
  }
  return links
}

function decode(encoded: string) {
  try {
    return decodeURIComponent(encoded)
  } catch {
    return encoded
  }
}
