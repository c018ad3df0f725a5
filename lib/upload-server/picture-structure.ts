/** What a picture's file shows of itself when its parts are walked, and none is decoded. */
export interface Structure {
  /** The file holds picture data, and no part runs past its end. */
  isWhole: boolean
  /** The most bytes that sharp may take to read the header alone. */
  headerMemory: number
  /** A TIFF's tiles, in pixels. Each is decoded whole, however little of it the picture fills. */
  tile?: { width: number; height: number }
}

// A decoder keeps a record of every part, and takes ever longer over each one of thousands.
const MOST_PARTS = 10_000
const TOO_MANY_PARTS = { isWhole: true, headerMemory: Number.POSITIVE_INFINITY }

/** `type` is what the first bytes say that the file is. */
export function structureOf(bytes: Buffer, type: string): Structure {
  if (type === "image/jpeg") return walkJpeg(bytes)
  if (type.endsWith("png")) return walkPng(bytes)
  if (type === "image/webp") return walkWebp(bytes)
  if (type === "image/tiff") return readTiff(bytes)
  if (type === "image/gif") return walkGif(bytes)
  return walkBoxes(bytes)
}

function walkJpeg(bytes: Buffer): Structure {
  const [START_OF_SCAN, END] = [0xda, 0xd9]
  let [segments, hasScan] = [0, false]
  for (let at = 2; at + 1 < bytes.length; at++) {
    if (bytes[at] !== 0xff) continue
    const marker = bytes.readUInt8(at + 1)
    if (marker === END) return { isWhole: hasScan, headerMemory: 0 }
    // Padding, restarts and unknown markers have no length to skip.
    if (marker === 0xff || marker < 0xc0 || (marker >= 0xd0 && marker <= 0xd8)) {
      const isUnknown = marker > 0x01 && marker < 0xc0
      if (isUnknown && !hasScan) break
      continue
    }
    if (++segments > MOST_PARTS) return TOO_MANY_PARTS
    hasScan ||= marker === START_OF_SCAN
    if (at + 4 <= bytes.length) at += 1 + bytes.readUInt16BE(at + 2)
  }
  return { isWhole: false, headerMemory: 0 }
}

function walkPng(bytes: Buffer): Structure {
  let [at, hasData, headerMemory] = [8, false, 0]
  while (at + 8 <= bytes.length) {
    const [length, name] = [bytes.readUInt32BE(at), bytes.toString("latin1", at + 4, at + 8)]
    if (name === "IEND") return { isWhole: hasData, headerMemory }
    // Such a chunk unpacks to as much as 1,032 times its length, or 50 MiB, and is copied often.
    const mayBePacked = !hasData && ["zTXt", "iTXt", "iCCP"].includes(name)
    if (mayBePacked) headerMemory += 6 * Math.min(1032 * length, 50 * 1024 ** 2)
    hasData ||= name === "IDAT"
    at += 12 + length
  }
  return { isWhole: hasData && at === bytes.length, headerMemory }
}

function walkGif(bytes: Buffer): Structure {
  const [FRAME, EXTENSION, END] = [0x2c, 0x21, 0x3b]
  const paletteLength = (flags = 0) => (flags & 0x80 ? 6 << (flags & 7) : 0)
  let [at, frames] = [13 + paletteLength(bytes[10]), 0]
  while (bytes[at] === FRAME || bytes[at] === EXTENSION) {
    const isFrame = bytes[at] === FRAME
    if (isFrame && ++frames > MOST_PARTS) return TOO_MANY_PARTS
    at += isFrame ? 11 + paletteLength(bytes[at + 9]) : 2
    // The data comes in pieces that each start with their length, up to an empty one.
    while (bytes[at]) at += 1 + bytes.readUInt8(at)
    at++
  }
  return { isWhole: frames > 0 && bytes[at] === END, headerMemory: 0 }
}

function walkWebp(bytes: Buffer): Structure {
  const end = bytes.readUInt32LE(4) + 8
  let at = 12
  for (let chunks = 1; at + 8 <= Math.min(end, bytes.length); chunks++) {
    if (chunks > MOST_PARTS) return TOO_MANY_PARTS
    const length = bytes.readUInt32LE(at + 4)
    at += 8 + length + (length % 2)
  }
  return { isWhole: at > 12 && at === end && end <= bytes.length, headerMemory: 0 }
}

/** AVIF and HEIC. */
function walkBoxes(bytes: Buffer): Structure {
  let [at, hasData] = [0, false]
  while (at + 16 <= bytes.length) {
    const stated = bytes.readUInt32BE(at)
    // A length of 1 is followed by the real one, and 0 means the rest of the file.
    const length =
      stated === 1 ? Number(bytes.readBigUInt64BE(at + 8)) : stated || bytes.length - at
    const holdsData = ["mdat", "mini"].includes(bytes.toString("latin1", at + 4, at + 8))
    if (length < 8 || at + length > bytes.length) {
      return { isWhole: hasData && !holdsData, headerMemory: 0 }
    }
    hasData ||= holdsData
    at += length
  }
  return { isWhole: hasData, headerMemory: 0 }
}

/** A TIFF is never refused as damaged, so only its tiles matter. */
function readTiff(bytes: Buffer): Structure {
  const [TILE_WIDTH, TILE_HEIGHT, SHORT] = [322, 323, 3]
  const read = (at: number, length: number) =>
    bytes[0] === 0x49 ? bytes.readUIntLE(at, length) : bytes.readUIntBE(at, length)
  const tile = { width: 0, height: 0 }
  // A BigTIFF lays out its tags in another way.
  const isReadable = bytes.length > 8 && read(2, 2) === 42 && read(4, 4) + 2 <= bytes.length
  if (!isReadable) return { isWhole: false, headerMemory: Number.POSITIVE_INFINITY }
  const start = read(4, 4) + 2
  const end = Math.min(start + 12 * read(start - 2, 2), bytes.length)
  for (let at = start; at + 12 <= end; at += 12) {
    const [tag, value] = [read(at, 2), read(at + 8, read(at + 2, 2) === SHORT ? 2 : 4)]
    if (tag === TILE_WIDTH) tile.width = Math.max(tile.width, value)
    if (tag === TILE_HEIGHT) tile.height = Math.max(tile.height, value)
  }
  return { isWhole: true, headerMemory: 0, tile }
}
