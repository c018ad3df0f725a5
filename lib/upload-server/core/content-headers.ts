import { percentEncode, wellFormed } from "./signing"

// S3 allows 2 KB for all such headers, and one character can take 12 bytes once it is escaped.
const MAX_ESCAPED_NAME = 1000
const KEPT_ENDING = 12

export type Disposition = "inline" | "attachment"

/** Types that can run a script when opened, or that a browser inspects and may take for HTML. */
export function isActiveContent(type: string) {
  return /html|[/+]xml$|xsl|script|flash|unknown|^(multipart|message)\//.test(type)
}

export function dispositionOf(type: string, setting: "auto" | Disposition = "auto") {
  if (setting !== "auto") return setting
  return isActiveContent(type) ? "attachment" : "inline"
}

/** Without a charset, browsers read text as Windows-1252. A page names its own. */
export function withCharset(type: string) {
  return /^text\/(?!html$)[\w.+-]+$/.test(type) ? `${type}; charset=utf-8` : type
}

function shorten(name: string) {
  const characters = [...name]
  const ending = characters.splice(-KEPT_ENDING).join("")
  let room = MAX_ESCAPED_NAME - percentEncode(ending).length
  let start = ""
  for (const character of characters) {
    room -= percentEncode(character).length
    if (room < 0) break
    start += character
  }
  return start + ending
}

export function contentDisposition(disposition: Disposition, filename: string) {
  const name = shorten(wellFormed(filename))
  const ascii = name.replace(/[^\w .,()+-]/gu, "_").replace(/ +/g, " ")
  const header = `${disposition}; filename="${ascii}"`
  return ascii === name ? header : `${header}; filename*=UTF-8''${percentEncode(name)}`
}

/** The header for `signedUrl`'s options `download` and `name`. */
export function downloadDisposition(download: string | boolean | undefined, name?: string) {
  if (!download) return name ? contentDisposition("inline", name) : undefined
  return download === true ? "attachment" : contentDisposition("attachment", download)
}
