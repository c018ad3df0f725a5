const UNKNOWN_TYPE = "application/octet-stream"
const OFFICE = "application/vnd.openxmlformats-officedocument"

// Browsers take a file's type from the operating system, which often has none to give.
const EXTENSIONS_BY_TYPE: Record<string, string> = {
  "application/epub+zip": "epub",
  "application/gzip": "gz tgz",
  "application/json": "json",
  "application/msword": "doc",
  "application/pdf": "pdf",
  "application/rtf": "rtf",
  "application/vnd.ms-excel": "xls",
  "application/vnd.ms-powerpoint": "ppt",
  "application/vnd.oasis.opendocument.presentation": "odp",
  "application/vnd.oasis.opendocument.spreadsheet": "ods",
  "application/vnd.oasis.opendocument.text": "odt",
  [`${OFFICE}.presentationml.presentation`]: "pptx",
  [`${OFFICE}.spreadsheetml.sheet`]: "xlsx",
  [`${OFFICE}.wordprocessingml.document`]: "docx",
  "application/vnd.rar": "rar",
  "application/x-7z-compressed": "7z",
  "application/x-tar": "tar",
  "application/xml": "xml",
  "application/yaml": "yaml yml",
  "application/zip": "zip",
  "audio/aac": "aac",
  "audio/flac": "flac",
  "audio/mp4": "m4a",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg oga opus",
  "audio/wav": "wav",
  "image/avif": "avif",
  "image/bmp": "bmp",
  "image/gif": "gif",
  "image/heic": "heic",
  "image/heif": "heif",
  "image/jpeg": "jpg jpeg jfif",
  "image/jxl": "jxl",
  "image/png": "png",
  "image/svg+xml": "svg",
  "image/tiff": "tif tiff",
  "image/webp": "webp",
  "image/x-adobe-dng": "dng",
  "text/calendar": "ics",
  "text/css": "css",
  "text/csv": "csv",
  "text/html": "html htm",
  "text/javascript": "js mjs",
  "text/markdown": "md markdown",
  "text/plain": "txt log",
  "text/tab-separated-values": "tsv",
  "video/mp4": "mp4 m4v",
  "video/mpeg": "mpg mpeg",
  "video/quicktime": "mov",
  "video/webm": "webm",
  "video/x-matroska": "mkv",
  "video/x-msvideo": "avi",
}

const TYPE_BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS_BY_TYPE).flatMap(([type, extensions]) =>
    extensions.split(" ").map((extension) => [extension, type] as const),
  ),
)

// Other names that some systems use for the same format.
const ALIASES: Record<string, string> = {
  "application/csv": "text/csv",
  "application/x-gzip": "application/gzip",
  "application/x-rar-compressed": "application/vnd.rar",
  "application/x-yaml": "application/yaml",
  "application/x-zip-compressed": "application/zip",
  "audio/mp3": "audio/mpeg",
  "audio/x-flac": "audio/flac",
  "audio/x-m4a": "audio/mp4",
  "audio/x-wav": "audio/wav",
  "image/jpg": "image/jpeg",
  "image/pjpeg": "image/jpeg",
  "text/comma-separated-values": "text/csv",
  "text/rtf": "application/rtf",
  "text/x-csv": "text/csv",
  "text/x-markdown": "text/markdown",
  "text/xml": "application/xml",
  "video/avi": "video/x-msvideo",
}

/** Lower case, without parameters, under its usual name; `""` when it is no media type. */
export function normalizeType(type: string) {
  const bare = type
    .replace(/;[\s\S]*/, "")
    .trim()
    .toLowerCase()
  return /^[\w.+-]+\/[\w.+-]+$/.test(bare) ? (ALIASES[bare] ?? bare) : ""
}

/** Windows calls a CSV an Excel sheet, and many systems call any text plain. */
export function isVagueType(type: string) {
  return ["", UNKNOWN_TYPE, "text/plain", "application/vnd.ms-excel"].includes(type)
}

/** The type that is checked, signed and stored. Resolving it again changes nothing. */
export function resolveType(file: { name: string; type: string }) {
  const declared = normalizeType(file.type)
  const extension = /\.([^.]+)$/.exec(file.name)?.[1]?.toLowerCase() ?? ""
  const implied = TYPE_BY_EXTENSION.get(extension) ?? UNKNOWN_TYPE
  const isMissing = declared === "" || declared === UNKNOWN_TYPE
  const isMislabelled = isVagueType(declared) && /^(csv|tsv|md|markdown)$/.test(extension)
  return isMissing || isMislabelled ? implied : declared
}

/** The usual extension of a type, without the dot. */
export function extensionOf(type: string) {
  return EXTENSIONS_BY_TYPE[type]?.split(" ")[0]
}

/** A line break, or a mark that turns text around, would show a name as something that it is not. */
export const oneLine = (text: string) =>
  text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ").replace(/[\u202a-\u202e\u2066-\u2069]/g, "")

/** The part of a name that renaming keeps, such as ".jpg" or ".tar.gz". */
export const endingOf = (name: string) => /^.+?((\.tar)?\.[a-z\d]{1,10})$/i.exec(name)?.[1] ?? ""

/** The typed name, ending as `original` does, or "" if there is nothing before that ending. */
export function renamed(original: string, typed: string) {
  const extension = endingOf(original)
  // A slash would make the name a path, wherever it is saved.
  const name = oneLine(typed.normalize()).replace(/[/\\]/g, "-").trim()
  const hasIt = name.toLowerCase().endsWith(extension.toLowerCase())
  const stem = (hasIt ? name.slice(0, name.length - extension.length) : name).trim()
  return /[^.]/.test(stem) ? stem + extension : ""
}

/** An `<input accept>` string, or react-dropzone's object of types and their extensions. */
export type Accept = string | Record<string, string | readonly string[]>

/** Lists rules of the forms `.pdf`, `image/*` and `text/csv`. No rules means any file. */
export function parseAccept(accept: Accept = "*"): string[] {
  const written =
    typeof accept === "string"
      ? accept.split(",")
      : Object.entries(accept).flatMap(([type, extensions]) =>
          // As in react-dropzone, extensions narrow a wildcard.
          type.endsWith("*") && extensions.length > 0 ? extensions : [type, extensions].flat(),
        )
  const rules = written.map((rule) => rule.trim().toLowerCase()).filter(Boolean)
  if (rules.includes("*") || rules.includes("*/*")) return []
  const invalid = rules.find((rule) => !/^(\..+|[\w.+-]+\/\*)$/.test(rule) && !normalizeType(rule))
  if (invalid) {
    throw new TypeError(`accept: "${invalid}" is not like ".pdf", "image/*" or "text/csv".`)
  }
  return [...new Set(rules)]
}

function matchesType(rule: string, type: string) {
  // Browsers call XML and RTF text, though their usual names do not.
  if (rule === "text/*" && /^application\/(xml|rtf)$/.test(type)) return true
  return rule.endsWith("/*") ? type.startsWith(rule.slice(0, -1)) : normalizeType(rule) === type
}

/** The one accept rule, for the browser and the server alike. */
export function isAccepted(file: { name: string; type: string }, rules: readonly string[]) {
  const name = file.name.toLowerCase()
  const type = resolveType(file)
  return (
    rules.length === 0 ||
    rules.some((rule) => (rule.startsWith(".") ? name.endsWith(rule) : matchesType(rule, type)))
  )
}

/** A drag shows types but no names, so the answer may have to wait for the drop: `undefined`. */
export function isTypeAccepted(declared: string, rules: readonly string[]) {
  const type = normalizeType(declared)
  if (rules.length === 0) return true
  if (isVagueType(type)) return undefined
  if (rules.some((rule) => matchesType(rule, type))) return true
  return rules.some((rule) => rule.startsWith(".")) ? undefined : false
}

/** Short names for people, such as "PDF". `nameFamily` names a wildcard's "image" or "video". */
export function nameRules(rules: readonly string[], nameFamily: (family: string) => string) {
  const names = rules.map((rule) => {
    if (rule.endsWith("/*")) return nameFamily(rule.slice(0, -2))
    const extension = rule.startsWith(".") ? rule.slice(1) : extensionOf(normalizeType(rule))
    return extension?.toUpperCase() ?? rule
  })
  return [...new Set(names)]
}

const UNITS = ["byte", "kilobyte", "megabyte", "gigabyte", "terabyte"]

/** Bytes, or a string such as `"4MB"`, in powers of 1024. */
export type Size = number | string

function powerFor(bytes: number) {
  return Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), UNITS.length - 1)
}

function read(size: Size, setting = "size") {
  if (typeof size === "number" && size >= 0) return { bytes: size, power: powerFor(size) }
  const [, amount, prefix] = /^\s*(\d*\.?\d+)\s*(?:([kmgt])i?)?b?\s*$/i.exec(String(size)) ?? []
  if (!amount) throw new TypeError(`${setting}: "${size}" is not a size such as 4096 or "4MB".`)
  const power = prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0
  return { bytes: Math.floor(Number(amount) * 1024 ** power), power }
}

/** `setting` is named in the error for a size that cannot be read. */
export function parseSize(size: Size, setting?: string) {
  return read(size, setting).bytes
}

// Making a formatter costs as much as using it a hundred times.
const formatters = new Map<string, Intl.NumberFormat>()

function format(amount: number, power: number, locale: string) {
  const key = `${locale} ${power}`
  const formatter =
    formatters.get(key) ??
    new Intl.NumberFormat(locale, {
      style: "unit",
      unit: UNITS[power],
      unitDisplay: power === 0 ? "long" : "short",
      maximumFractionDigits: power === 0 ? 0 : 2,
    })
  formatters.set(key, formatter)
  return formatter.format(amount)
}

/** A string keeps the unit it was written in; a number gets the one that suits it. */
export function formatSize(size: Size, locale = "en") {
  const exact = read(size)
  const tenth = 1024 ** exact.power / 10
  // Read again after rounding, which may reach the next unit.
  const { bytes, power } = typeof size === "number" ? read(Math.round(size / tenth) * tenth) : exact
  return format(bytes / 1024 ** power, power, locale)
}

/** A size in the unit of the limit it exceeds, rounded up where the two would look equal. */
export function formatExcess(bytes: number, limit: Size, locale = "en") {
  const { bytes: limitBytes, power } = read(limit)
  const inTenths = (value: number) => (value / 1024 ** power) * 10
  const justOver = Math.round(inTenths(limitBytes)) + 1
  const tenths = power === 0 ? bytes * 10 : Math.max(Math.round(inTenths(bytes)), justOver)
  return format(tenths / 10, power, locale)
}

function isKnown(tag: string) {
  try {
    return Intl.NumberFormat.supportedLocalesOf(tag).length > 0
  } catch {
    return false
  }
}

/** A tag that `Intl` takes, from whatever a backend wrote: `pt_BR` or `de_DE.UTF-8`, say. */
export function resolveLocale(written?: string) {
  if (!written) return "en"
  const tag = String(written)
    .trim()
    .replace(/[.@].*/, "")
    .replaceAll("_", "-")
  return [tag, tag.replace(/-.*/, "")].find(isKnown) ?? "en"
}
