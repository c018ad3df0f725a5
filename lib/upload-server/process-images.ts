import { fileTypeFromBuffer } from "file-type/core"
import sharp, { type Metadata } from "sharp"
import { formatExcess, formatSize, parseSize, type Size } from "@/lib/upload/rules"
import { SettingError } from "@/lib/upload-server/core/errors"
import type { ImageProcessor } from "@/lib/upload-server/core/thumbnails"
import { type Structure, structureOf } from "./picture-structure"

export interface ProcessImagesOptions {
  /** The thumbnail's shorter side, in pixels. 320 by default. Nothing is enlarged. */
  thumbnailSize?: number
  /** A picture of more pixels is refused without being decoded. 110 million by default. */
  maxPixels?: number
  /** A picture that is wider or taller is refused without being decoded. 65,535 pixels by default. */
  maxSide?: number
  /** A picture that may take more memory to decode is stored without a thumbnail. 500 MB by default. */
  maxMemory?: Size
  /** A larger picture is refused without being read. 50 MB by default. */
  maxSize?: Size
  /** Lets a picture pass that most browsers cannot show, such as HEIC or TIFF. */
  keepUnshowable?: boolean
  /** Refuses a picture that holds a GPS position. */
  refuseLocation?: boolean
}

// A picture can corrupt the memory of earlier versions: see the advisory GHSA-rgj7-g3m4-5g8c.
const OLDEST_SHARP = "0.35.4"

const PLACEHOLDER_SIZE = 16
// A panorama's longer side is at most this many times `thumbnailSize`.
const MOST_STRETCH = 4
// So that the longer side fits in a WebP.
const LARGEST_THUMBNAIL = 4000

// Drawings and scanned books have `image/` types too.
const NO_PICTURE = /dwg|dxf|djvu/
// Browsers show these, including some that sharp cannot read, such as an animated AVIF.
const SHOWN = /^image\/(jpeg|a?png|gif|webp|avif)$/
// Nothing else reaches sharp. An SVG must not, since nothing bounds the work of drawing one.
const ALSO_DECODED = /^image\/(tiff|hei[cf].*)$/
// A file that claims one of these can be told from a fake by its first bytes.
const RECOGNISED = /^image\/(jpeg|a?png|gif|webp|avif|tiff|hei[cf]|jxl|svg\+xml|.*bmp|.*icon)$/

// Some cameras and editors leave out the last marker, and browsers do not mind.
const END_MARKERS: Record<string, string> = { "image/jpeg": "ffd9", "image/gif": "3b" }

// EXIF's entry for a latitude, which is tag 2 with three fractions, in each byte order.
const EXIF_LATITUDES = ["0002000500000003", "0200050003000000"]
const DAMAGED = "This picture is damaged, or part of it is missing."
const HOLDS_LOCATION = "This picture holds the place where it was taken. Remove that first."

/** The route's `images` option: measures each picture, and makes its thumbnail and placeholder. */
export function processImages(options: ProcessImagesOptions = {}): ImageProcessor {
  const { thumbnailSize = 320, maxPixels = 110_000_000, maxSide = 65_535 } = options
  const { maxSize = "50MB", maxMemory = "500MB" } = options
  const maxBytes = parseSize(maxSize, "maxSize")
  const memoryLimit = parseSize(maxMemory, "maxMemory")
  if (!(thumbnailSize >= 1 && thumbnailSize <= LARGEST_THUMBNAIL)) {
    throw new SettingError("thumbnailSize", `must be from 1 to ${LARGEST_THUMBNAIL} pixels`)
  }
  for (const [name, limit] of Object.entries({ maxPixels, maxSide })) {
    if (!(limit >= 1)) throw new SettingError(name, "must be a number, 1 or more")
  }
  const { sharp: version = "0" } = sharp.versions
  if (version.localeCompare(OLDEST_SHARP, "en", { numeric: true }) < 0) {
    const rule = `needs sharp ${OLDEST_SHARP} or later, since ${version} is unsafe with uploaded pictures. Run: npm install sharp@latest`
    throw new SettingError("images", rule)
  }

  // No picture is read twice, and each cached one would hold its decoder's memory.
  sharp.cache(false)

  /** Gives nothing if decoding may take too much memory. Throws if sharp cannot read the picture. */
  async function decode(bytes: Buffer, structure: Structure, failOn: "error" | "warning") {
    if (structure.headerMemory > memoryLimit) return undefined
    const image = sharp(bytes, { failOn, limitInputPixels: false })
    const header = await image.metadata()
    const { autoOrient, hasProfile, xmp } = header
    const { width, height } = autoOrient
    const measures = `This picture is ${width} × ${height} pixels`
    if (Math.max(width, height) > maxSide) {
      return `${measures}; the limit is ${maxSide} pixels on each side.`
    }
    if (width * height > maxPixels)
      return `${measures}; the limit is ${maxPixels / 1e6} megapixels.`
    // XMP may be compressed inside the file.
    if (options.refuseLocation && xmp && holdsLocation(xmp)) return HOLDS_LOCATION
    if (memoryToDecode(header, structure) > memoryLimit) return undefined
    // sharp otherwise leaves a 16-bit picture with a profile in Display P3.
    if (hasProfile) image.withIccProfile("srgb", { attach: false })
    const thumbnail = await image
      .autoOrient()
      .resize(shrink(width, height, thumbnailSize))
      .webp({ quality: 75 })
      .toBuffer()
    const tiny = await sharp(thumbnail)
      .resize(PLACEHOLDER_SIZE, PLACEHOLDER_SIZE, { fit: "inside" })
      .webp({ quality: 50 })
      .toBuffer()
    const placeholder = `data:image/webp;base64,${tiny.toString("base64")}`
    return { width, height, placeholder, thumbnail }
  }

  async function examine(bytes: Buffer, claimed: string) {
    if (options.refuseLocation && holdsLocation(bytes)) return HOLDS_LOCATION
    const content = await contentOf(bytes)
    if (SHOWN.test(content) || (options.keepUnshowable && ALSO_DECODED.test(content))) {
      const structure = structureOf(bytes, content)
      try {
        return await decode(bytes, structure, "error").catch((error) => {
          const marker = END_MARKERS[content]
          if (!marker || structure.isWhole) throw error
          // With its end supplied, only a warning tells that more than the marker was missing.
          return decode(Buffer.concat([bytes, Buffer.from(marker, "hex")]), structure, "warning")
        })
      } catch {
        // That sharp failed does not prove the picture damaged, so a whole file is kept.
        if (SHOWN.test(content)) return structure.isWhole ? undefined : DAMAGED
      }
    }
    // Browsers show these as they are: an SVG only under its own type.
    if (content === "image/bmp" || content === "image/x-icon") return undefined
    if (claimed === "image/svg+xml" && isSvg(bytes)) return undefined
    if (RECOGNISED.test(claimed) && !content.startsWith("image/")) {
      return "This file is not the picture that its name says it is."
    }
    if (options.keepUnshowable) return undefined
    return "Most browsers cannot show this picture's format. Save it as JPEG or PNG."
  }

  return {
    async process({ file: { size, type }, read }) {
      if (NO_PICTURE.test(type)) return undefined
      if (size > maxBytes) {
        return `This picture is ${formatExcess(size, maxSize)}; the limit is ${formatSize(maxSize)}.`
      }
      return twoAtATime(async () => {
        const { buffer, byteOffset, length } = await read()
        return oneAtATime(() => examine(Buffer.from(buffer, byteOffset, length), type))
      })
    },
  }
}

// These bound memory over all routes: one picture is decoded while the next is read.
const twoAtATime = createQueue(2)
const oneAtATime = createQueue(1)

function createQueue(free: number) {
  const waiting: (() => void)[] = []
  return async <Result>(task: () => Promise<Result>) => {
    if (free > 0) free--
    else await new Promise<void>((enter) => waiting.push(enter))
    try {
      return await task()
    } finally {
      const next = waiting.shift()
      if (next) next()
      else free++
    }
  }
}

/** An upper bound in bytes. The factors were measured with sharp 0.35, and rounded up. */
function memoryToDecode(header: Metadata, { headerMemory, tile }: Structure) {
  const { format, channels, depth, isProgressive } = header
  const [width, height] = [header.width + (tile?.width ?? 0), header.height + (tile?.height ?? 0)]
  const pixel = channels * (depth.endsWith("char") ? 1 : depth.endsWith("short") ? 2 : 16)
  // Only a plain JPEG or PNG streams. For the others, this much is held for every pixel at once.
  const held: Record<string, number> = {
    jpeg: isProgressive ? 2 * pixel : 0,
    png: isProgressive ? pixel : 0,
    gif: 4,
    webp: 5,
    heif: 12 + 2 * pixel,
  }
  // Resizing keeps many rows. Those of a PNG or a TIFF count three times, since each thread has
  // its own, and the process is slow to give that memory back.
  const rows = Math.min(4 * height, 2200) * (format === "png" || format === "tiff" ? 3 : 1)
  return headerMemory + width * (height * (held[format] ?? 2 * pixel) + rows * Math.max(pixel, 4))
}

/** The type by the first bytes, or `""`. */
async function contentOf(bytes: Buffer) {
  const type = (await fileTypeFromBuffer(bytes).catch(() => undefined))?.mime ?? ""
  // Any text that begins "BM" would pass for a bitmap. A real one states its header's length.
  const isFake = type === "image/bmp" && !/^..000000$/.test(bytes.toString("hex", 14, 18))
  return isFake ? "" : type
}

/** Whether the first element is `svg`. Without its zeros, UTF-16 reads as ASCII. */
function isSvg(bytes: Buffer) {
  const text = bytes.toString("latin1", 0, 256 * 1024).replaceAll("\0", "")
  // A comment, or the start of a tag that is no declaration.
  const tags = text.matchAll(/<!--[\s\S]*?(?:-->|$)|<(?:[\w-]+:)?([\w-]+)/g)
  return [...tags].find(([, name]) => name)?.[1] === "svg"
}

const holdsLocation = (bytes: Buffer) =>
  EXIF_LATITUDES.some((entry) => bytes.includes(entry, 0, "hex")) ||
  bytes.includes("exif:GPSLatitude")

function shrink(width: number, height: number, shorterSide: number) {
  const scale = Math.min(
    1,
    shorterSide / Math.min(width, height),
    (shorterSide * MOST_STRETCH) / Math.max(width, height),
  )
  const side = (length: number) => Math.max(1, Math.round(length * scale))
  return { width: side(width), height: side(height), fit: "fill" as const }
}
