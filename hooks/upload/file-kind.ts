// The first pattern to match "<type> <name>" wins. Systems mistype source code (".ts" as video),
// so that goes by name, and first.
const KINDS = [
  ["code", /\.([jt]sx?|py|rb|go|rs|java|php|c|cpp|cs|h|sh|sql|toml)$/i],
  ["image", /^image\//],
  ["video", /^video\//],
  ["audio", /^audio\//],
  ["pdf", /^\S*pdf /],
  ["spreadsheet", /^\S*(sheet|excel|csv|separated)/],
  ["code", /^\S*\b(json|xml|yaml|html|css|javascript) /],
  ["document", /^text\/|^\S*(word|document|powerpoint|rtf|epub)/],
  ["archive", /^\S*(zip|rar|tar|7z|xz)/],
] as const

/** What sort of file this is, for choosing its icon. */
export function kindOf(type: string, name: string) {
  return KINDS.find(([, pattern]) => pattern.test(`${type} ${name}`))?.[0] ?? "file"
}

export { endingOf } from "@/lib/upload/rules"
