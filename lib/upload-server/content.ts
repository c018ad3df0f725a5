import { extensionOf, isAccepted, normalizeType, resolveType } from "@/lib/upload/rules"

/** As much as the library looks at. */
export const FIRST_BYTES = 4100

// Text may hold a stray control character. Compressed data is a tenth of them, a program far more.
const MOST_CONTROLS = 0.02

/** Formats that share a container, so that the first bytes of one can be those of any other. */
const RELATIVES = [
  "zip docx docm dotx dotm xlsx xlsm xltx xltm pptx pptm ppsx ppsm potx potm odt ods odp odg epub " +
    "ott ots otp otg vsdx 3mf jar apk xpi",
  // With a password, the newer Office formats are compound files too.
  "cfb doc xls ppt docx xlsx pptx",
  "gz tgz tar.gz",
  "jpg jpeg jfif jpe",
  "ico cur",
  // Many a favicon is a PNG.
  "png apng ico",
  "tif tiff dng cr2 nef arw",
  "heic heif hif avif",
  "mp4 m4v mov m4a m4b f4v 3gp 3g2",
  "webm mkv mka weba",
  "ogg oga ogv ogx opus spx",
  // Each of these may start with a tag that is longer than what is read.
  "mp3 mp2 mp1 aac flac",
  "asf wma wmv",
  "rm ra rmvb",
  "exe dll scr sys efi ocx pyd node",
  "elf so o ko appimage bin node",
  "macho dylib bundle o node",
].map((formats) => formats.split(" "))

const PROGRAMS = ["exe", "elf", "macho"]
const PROGRAM_TYPE = /^application\/.*(executable|sharedlib|appimage|x-object|x-ms-?dos)/
const CONTAINERS = ["zip", "cfb", "gz", "tif", "xml", "pdf", "mp4", "sqlite"]
const ANY_BYTES = "application/octet-stream"
const MEDIA = /^(image|audio|video|font)\//
const MAY_HOLD_PAGE = /^(text\/(html|plain|markdown)|application\/(xhtml\+)?xml)$/
const TEXTUAL = /^text\/|[/+](json|xml|yaml|rtf)$/
// Many programs export a table or a page under the names of these.
const OLD_OFFICE = ["application/msword", "application/vnd.ms-excel"]

interface Claim {
  name: string
  type: string
}

/** False only if the bytes show the file to be something that the rules do not allow. */
export async function isContentAllowed(bytes: Uint8Array, file: Claim, rules: readonly string[]) {
  const { fileTypeFromBuffer, supportedExtensions } = await import("file-type/core")
  const extension = file.name.slice(file.name.lastIndexOf(".") + 1).toLowerCase()
  const isRecognisable = supportedExtensions.has(extension)

  // Text comes first: by its first letters alone, a table that begins "BMI," is a bitmap.
  const text = readAsText(bytes)
  if (text !== undefined && isTextAllowed(text, file, rules, isRecognisable)) return true

  const found = await fileTypeFromBuffer(bytes)
  if (!found) return text === undefined
  if (found.ext === "gz" && extension === "svgz" && allows(rules, "svg")) return true
  const relatives = RELATIVES.find((formats) => formats.includes(found.ext)) ?? [
    found.ext.toLowerCase(),
  ]
  if ([found.mime, ...relatives].some((format) => allows(rules, format))) return true

  // A format has many types, and many extensions.
  const table = (await import("mime-db")).default
  const spellings = Object.entries(table).filter(
    ([type, { extensions }]) =>
      type !== ANY_BYTES && extensions?.some((one) => relatives.includes(one)),
  )
  if (spellings.some(([type]) => allows(rules, type))) return true
  if (PROGRAMS.includes(found.ext)) return PROGRAM_TYPE.test(file.type) && allows(rules, file.type)

  const names = [...relatives, ...spellings.flatMap(([, { extensions = [] }]) => extensions)]
  const isNamedRight = names.includes(extension)
  if (isNamedRight && allows(rules, extension)) return true
  // A format that `file-type` does not know may be built on one that it does, such as ZIP.
  if (isUnfamiliar(file, rules) && !isRecognisable) return true

  // A system may have a name of its own for a type, which passes unless it means something else.
  const meant = table[file.type]?.extensions ?? []
  if (meant.some((one) => supportedExtensions.has(one)) || extensionOf(file.type)) return false
  const isContainer = CONTAINERS.includes(found.ext)
  if (isUnfamiliar(file, rules)) return isNamedRight || isContainer
  return isContainer ? !isRecognisable && found.ext === "zip" : isNamedRight
}

function isTextAllowed(
  text: string,
  file: Claim,
  rules: readonly string[],
  isRecognisable: boolean,
) {
  const { type } = file
  if (OLD_OFFICE.includes(type)) return true
  const markup = markupOf(text)
  if (markup === "html") {
    // Templates and source files may begin as a page does.
    const mayBeSource = isUnfamiliar(file, rules) && !isRecognisable && !MEDIA.test(type)
    return mayBeSource || MAY_HOLD_PAGE.test(type) || allows(rules, "html")
  }
  if (isUnfamiliar(file, rules)) return true
  if (markup === "svg" && allows(rules, "svg")) return true
  if (text.includes("%PDF-") && allows(rules, "pdf")) return true
  if (type === "image/svg+xml") return markup !== undefined
  // Some formats that are rare enough to be unknown here are text, such as PPM images and playlists.
  return TEXTUAL.test(type) || !extensionOf(type) || allows(rules, "txt")
}

/** `format` is an extension or a type. */
function allows(rules: readonly string[], format: string) {
  const file = format.includes("/") ? { name: "", type: format } : { name: `.${format}`, type: "" }
  return isAccepted(file, rules)
}

/** Whether `accept` names this very format, and it is none of the common ones. */
function isUnfamiliar(file: Claim, rules: readonly string[]) {
  return rules.some((rule) => {
    const type = rule.startsWith(".") ? resolveType({ name: rule, type: "" }) : normalizeType(rule)
    return !rule.endsWith("*") && !extensionOf(type) && isAccepted(file, [rule])
  })
}

/** The bytes as text, or `undefined` if they are not text. */
function readAsText(bytes: Uint8Array) {
  const text = decodeUtf32(bytes) ?? new TextDecoder(encodingOf(bytes)).decode(bytes)
  const controls = [...text].filter(isControl).length
  return controls <= Math.max(1, text.length * MOST_CONTROLS) ? text : undefined
}

/** Not counting white space, the escape that colours a log, or the separators of a table. */
function isControl(character: string) {
  return /[^\t-\r]/.test(character) && character < "\x1b"
}

function encodingOf([first, second, third, fourth]: Uint8Array) {
  if (first === 0xff && second === 0xfe) return "utf-16le"
  if (first === 0xfe && second === 0xff) return "utf-16be"
  if (first && second === 0 && third && fourth === 0) return "utf-16le"
  if (first === 0 && second && third === 0 && fourth) return "utf-16be"
  // An older encoding comes out with wrong letters, which is still text.
  return "utf-8"
}

/** `TextDecoder` has no UTF-32. */
function decodeUtf32(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const isLittle = bytes[0] === 0xff
  const length = Math.floor(bytes.length / 4)
  const [mark, ...points] = Array.from({ length }, (_, at) => view.getUint32(at * 4, isLittle))
  const isUtf32 = mark === 0xfeff && points.every((point) => point <= 0x10ffff)
  return isUtf32 ? String.fromCodePoint(...points) : undefined
}

/** What a text's first tag says that it is, past any comments and declarations. */
function markupOf(text: string) {
  const start = text.replace(/^(?:\s|<!--[\s\S]*?(?:-->|$)|<\?(?!php|=)[^>]*>)*/, "")
  if (/^<(!doctype\s+html|html|head|body|script|iframe)[\s>]/i.test(start)) return "html"
  if (/^<(!doctype\s+svg|(\w+:)?svg)[\s>/]/i.test(start)) return "svg"
  return start === "" ? "unseen" : undefined
}
