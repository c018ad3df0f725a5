import {
  FileArchiveIcon,
  FileCodeIcon,
  FileImageIcon,
  FileMusicIcon,
  FileSpreadsheetIcon,
  FileTextIcon,
  FileTypeIcon,
  FileVideoIcon,
  FileIcon as PlainFileIcon,
} from "lucide-react"

// The first pattern to match "<type> <name>" wins. Systems mistype source code (".ts" as video),
// so that goes by name, and first.
const KINDS = [
  ["code", FileCodeIcon, /\.([jt]sx?|py|rb|go|rs|java|php|c|cpp|cs|h|sh|sql|toml)$/i],
  ["image", FileImageIcon, /^image\//],
  ["video", FileVideoIcon, /^video\//],
  ["audio", FileMusicIcon, /^audio\//],
  ["pdf", FileTextIcon, /^\S*pdf /],
  ["spreadsheet", FileSpreadsheetIcon, /^\S*(sheet|excel|csv|separated)/],
  ["code", FileCodeIcon, /^\S*\b(json|xml|yaml|html|css|javascript) /],
  ["document", FileTypeIcon, /^text\/|^\S*(word|document|powerpoint|rtf|epub)/],
  ["archive", FileArchiveIcon, /^\S*(zip|rar|tar|7z|xz)/],
] as const

/** What sort of file this is, and the icon that stands for it. */
export function fileIcon(type: string, name: string) {
  const [kind, Icon] = KINDS.find(([, , pattern]) => pattern.test(`${type} ${name}`)) ?? []
  return { kind: kind ?? "file", Icon: Icon ?? PlainFileIcon }
}
