import { percentEncode, wellFormed } from "./encoding"

// S3 allows 2 KB for all such headers, and one character can take 12 bytes once it is escaped.
const MAX_ESCAPED_NAME = 1000
const KEPT_ENDING = 12

export type Disposition = "inline" | "attachment"

/** Types that can run a script when opened, or that a browser inspects and may take for HTML. */
export function isActiveContent(type: string) {
  return /html|[/+]xml$|xsl|script|flash|unknown|^(multipart|message)\//.test(type)
}

function shorten(name: string) {
  const start = [...name].slice(0, MAX_ESCAPED_NAME)
  const ending = start.splice(-KEPT_ENDING).join("")
  while (percentEncode(start.join("") + ending).length > MAX_ESCAPED_NAME) start.pop()
  return start.join("") + ending
}

export function contentDisposition(disposition: Disposition, filename: string) {
  const name = shorten(wellFormed(filename))
  const ascii = name.replace(/[^\w .,()+-]/gu, "_").replace(/ +/g, " ")
  const header = `${disposition}; filename="${ascii}"`
  return ascii === name ? header : `${header}; filename*=UTF-8''${percentEncode(name)}`
}
