import { crc32, deflateSync } from "node:zlib"
import sharp from "sharp"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { processImages } from "@/lib/upload-server/process-images"
import { heicBytes } from "../support/heic"
import { ascii, ORIENTATIONS, pngChunk, swappedProfile, UPRIGHT, u32 } from "../support/images"
import { segment } from "./fixtures"

const COLOURS = { red: [255, 0, 0], green: [0, 255, 0], blue: [0, 0, 255], yellow: [255, 255, 0] }
const GPS = { IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 28/1 40/1" } }
const XMP = '<x:xmpmeta xmlns:x="adobe:ns:meta/"><a exif:GPSLatitude="51,28N"/></x:xmpmeta>'
const KEEP = { keepUnshowable: true }
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>'

/** Four quarters in these colours, with any number of channels. */
function quarters(colours = Object.values(COLOURS), width = 80, height = 60) {
  const raw = { width: 2, height: 2, channels: colours[0].length }
  return sharp(Buffer.from(colours.flat()), { raw }).resize(width, height, {
    fit: "fill",
    kernel: "nearest",
  })
}

function run(content, type = "image/jpeg", options = {}) {
  const bytes = Buffer.from(content)
  const file = { key: "a", name: "a", size: bytes.length, type }
  return processImages(options).process({ file, read: async () => bytes })
}

/** The size and the corners' values, as stored: no profile or orientation is applied. */
async function look(bytes) {
  const { data, info } = await sharp(bytes, { ignoreIcc: true })
    .raw()
    .toBuffer({ resolveWithObject: true })
  const { width, height, channels } = info
  const values = [0, width - 1, width * (height - 1), width * height - 1].map((pixel) => [
    ...data.subarray(pixel * channels, (pixel + 1) * channels),
  ])
  const corners = values.map((found) => UPRIGHT.find((name) => distance(found, COLOURS[name]) < 40))
  return { width, height, values, corners }
}

const distance = (a, b) => Math.max(...b.map((value, at) => Math.abs(value - a[at])))
const encoded = (format, options) => quarters().toFormat(format, options).toBuffer()

describe.each(["jpeg", "png", "webp", "avif", "tiff"])("%s", (format) => {
  test("in each orientation, it is measured and shrunk upright, and no metadata is left", async () => {
    for (const orientation of ORIENTATIONS) {
      const order = ["0123", "1032", "3210", "2301", "0213", "1302", "3120", "2031"]
      const stored = [...order[orientation - 1]].map((corner) => COLOURS[UPRIGHT[corner]])
      const bytes = await quarters(stored, ...(orientation > 4 ? [60, 80] : [80, 60]))
        .withMetadata({ orientation })
        .withExifMerge(GPS)
        .withXmp(XMP)
        .toFormat(format, format === "avif" ? { effort: 0 } : {})
        .toBuffer()
      const made = await run(bytes, `image/${format}`, { thumbnailSize: 30, ...KEEP })
      expect(made).toMatchObject({ width: 80, height: 60 })
      expect(await look(made.thumbnail)).toMatchObject({ width: 40, height: 30, corners: UPRIGHT })
      const tiny = Buffer.from(made.placeholder.replace("data:image/webp;base64,", ""), "base64")
      expect(await look(tiny)).toMatchObject({ width: 16, height: 12, corners: UPRIGHT })
      // A WebP can hold metadata only after a VP8X chunk.
      for (const webp of [made.thumbnail, tiny]) expect(webp.toString("ascii", 12, 16)).toBe("VP8 ")
    }
  })
})

describe("colours", () => {
  const MUTED = [190, 90, 60]
  const plain = () => quarters(Array(4).fill(MUTED))

  test.each([
    ["Display P3", () => plain().withIccProfile("p3").jpeg()],
    // The way into inks shifts the colour. This is how ImageMagick reads the first one.
    [
      "tagged CMYK",
      () => plain().withIccProfile("cmyk").toColourspace("cmyk").jpeg(),
      [184, 81, 46],
    ],
    ["untagged CMYK", () => plain().toColourspace("cmyk").jpeg(), [184, 81, 46]],
    ["16 bits", () => plain().toColourspace("rgb16").png()],
    ["a palette", () => plain().png({ palette: true })],
  ])("%s comes out as sRGB", async (_, make, expected = MUTED) => {
    const { thumbnail } = await run(await make().toBuffer())
    expect(distance((await look(thumbnail)).values[0], expected)).toBeLessThan(10)
  })

  test("a profile is applied, at 8 bits and at 16", async () => {
    const jpeg = await encoded("jpeg")
    const profile = segment(0xe2, ascii("ICC_PROFILE\0\x01\x01"), swappedProfile())
    const png = await quarters().toColourspace("rgb16").png().toBuffer()
    const iccp = pngChunk("iCCP", [
      ...ascii("a\0\0"),
      ...deflateSync(Buffer.from(swappedProfile())),
    ])
    for (const bytes of [
      [...jpeg].toSpliced(2, 0, ...profile),
      [...png].toSpliced(33, 0, ...iccp),
    ]) {
      const { corners } = await look((await run(bytes)).thumbnail)
      expect(corners.slice(0, 3)).toEqual(["blue", "green", "red"])
    }
  })

  test("transparency stays", async () => {
    const colours = [0, 255, 128, 255].map((alpha) => [255, 0, 0, alpha])
    const { thumbnail } = await run(await quarters(colours).png().toBuffer())
    expect((await look(thumbnail)).values.map((pixel) => pixel[3])).toEqual([0, 255, 128, 255])
  })

  test.each(["gif", "webp"])("an animated %s gives its first frame", async (format) => {
    const frames = [await encoded("png"), await plain().png().toBuffer()]
    const bytes = await sharp(frames, { join: { animated: true } })
      .toFormat(format)
      .toBuffer()
    const made = await run(bytes, `image/${format}`)
    expect(made).toMatchObject({ width: 80, height: 60 })
    expect((await look(made.thumbnail)).corners).toEqual(UPRIGHT)
    expect((await sharp(made.thumbnail).metadata()).pages).toBeUndefined()
  })
})

test.each([
  [1200, 900, 427, 320],
  [100, 50, 100, 50],
  [6400, 400, 1280, 80],
  [1, 20_000, 1, 1280],
])("%i × %i gives a thumbnail of %i × %i", async (wide, high, width, height) => {
  const { thumbnail } = await run(await quarters(undefined, wide, high).png().toBuffer())
  expect(await look(thumbnail)).toMatchObject({ width, height })
})

test("even for transparent noise, the placeholder fits where the route keeps it", async () => {
  const noise = Buffer.alloc(16 * 16 * 4).map((_, at) => crc32(String(at * 7919)) >>> 8)
  const bytes = await sharp(noise, { raw: { width: 16, height: 16, channels: 4 } })
    .png()
    .toBuffer()
  expect((await run(bytes)).placeholder.length).toBeLessThanOrEqual(1200)
})

describe("what sharp does not decode", () => {
  const BMP = ascii(`BM\x3a\0\0\0\0\0\0\0\x36\0\0\0\x28\0\0\0${"\x01\0\0\0".repeat(10)}`)

  test.each([
    ["BMP", BMP, "image/bmp"],
    ["a BMP named as a JPEG", BMP, "image/jpeg"],
    ["ICO", ascii("\0\0\x01\0\x01\0\x10\x10\0\0\x01\0\x20\0"), "image/vnd.microsoft.icon"],
    ["SVG", `<?xml version="1.0"?>\n<!-- <b> --><!DOCTYPE svg [<!ENTITY a "b">]>${SVG}`],
    ["SVG in UTF-16", Buffer.from(`\ufeff${SVG}`, "utf16le")],
    ["SVG with a prefix", '<s:svg xmlns:s="http://www.w3.org/2000/svg"/>'],
    ["a CAD drawing", "AC1032", "image/vnd.dwg"],
  ])("%s passes as it is", async (_, bytes, type = "image/svg+xml") => {
    expect(await run(bytes, type)).toBeUndefined()
  })

  test.each([
    ["HEIC", heicBytes(), "image/heic"],
    ["a HEIC named as a JPEG", heicBytes(), "image/jpeg"],
    ["JPEG XL", [0xff, 0x0a, 0xfa, 0x7f, 0, 0], "image/jxl"],
    ["Photoshop", "8BPS\0\x01\0\0\0\0\0\0", "image/vnd.adobe.photoshop"],
    ["PPM", "P3 1 1 255 0 0 0", "image/x-portable-pixmap"],
  ])("%s is refused with advice, unless it is to be kept", async (_, bytes, type) => {
    expect(await run(bytes, type)).toContain("Save it as JPEG or PNG.")
    expect(await run(bytes, type, KEEP)).toBeUndefined()
  })

  test("a TIFF is refused too, though sharp reads it", async () => {
    expect(await run(await encoded("tiff"), "image/tiff")).toContain("Save it as JPEG or PNG.")
  })

  test.each([
    ["text", "Only words.", "image/jpeg"],
    ["nothing", "", "image/png"],
    ["a table", "BMI,height,weight\n22,180,71\n", "image/bmp"],
    ["a PDF", "%PDF-1.7\n", "image/heic"],
    ["an SVG", SVG, "image/png"],
    ["a web page", `<html>${SVG}</html>`, "image/svg+xml"],
  ])("%s under a picture's name is refused", async (_, bytes, type) => {
    expect(await run(bytes, type, KEEP)).toContain("not the picture")
  })
})

describe("damage", () => {
  test.each([["jpeg"], ["jpeg", { progressive: true }], ["png"], ["gif"], ["webp"], ["avif"]])(
    "a %s %j that is cut short is refused",
    async (format, options) => {
      const bytes = await quarters(undefined, 160, 120).blur(8).toFormat(format, options).toBuffer()
      const cut = bytes.subarray(0, Math.floor(bytes.length * 0.8))
      expect(await run(cut, `image/${format}`)).toContain("damaged")
    },
  )

  test.each([
    ["jpeg", 2],
    ["gif", 1],
    ["png", 12],
  ])("a %s that lacks only its end marker, or has bytes after it, passes", async (format, end) => {
    const bytes = await encoded(format)
    for (const changed of [bytes.subarray(0, -end), [...bytes, ...ascii("ftypmp42")]]) {
      expect((await look((await run(changed)).thumbnail)).corners).toEqual(UPRIGHT)
    }
  })
})

describe("a whole picture that sharp cannot draw is stored without a thumbnail", () => {
  // sharp goes by the brand alone, and so fails on this as it does on any animation.
  const animatedAvif = async () => (await encoded("avif", { effort: 0 })).fill("avis", 8, 12)

  test.each([
    ["an animated AVIF", animatedAvif],
    [
      "a JPEG with junk between its segments",
      async () => {
        const junk = ascii("\xff\xfe\0\x02junk".repeat(200))
        return [...(await encoded("jpeg"))].toSpliced(2, 0, ...junk)
      },
    ],
    [
      "a PNG with a wrong checksum",
      async () => {
        const bytes = await encoded("png")
        bytes[bytes.length - 13] ^= 1
        return bytes
      },
    ],
  ])("%s", async (_, make) => {
    const bytes = Buffer.from(await make())
    await expect(sharp(bytes, { failOn: "error" }).raw().toBuffer()).rejects.toThrow()
    expect(await run(bytes)).toBeUndefined()
    expect(await run(bytes.subarray(0, -30))).toContain("damaged")
  })

  test.each(["jpeg", "png", "gif", "webp", "avif"])(
    "but junk after the first bytes of a %s is refused",
    async (format) => {
      const start = (await encoded(format)).subarray(0, format === "jpeg" ? 4 : 16)
      const junk = Buffer.alloc(200_000).map((_, at) => crc32(String(at)) >>> 8)
      expect(await run(Buffer.concat([start, junk]))).toMatch(/damaged|not the picture/)
    },
  )
})

describe("memory", () => {
  const square = () => quarters(undefined, 2000, 2000)
  const inPng = async (...chunks) => [...(await encoded("png"))].toSpliced(33, 0, ...chunks.flat())
  const packedText = pngChunk("zTXt", [...ascii("a\0\0"), ...deflateSync(Buffer.alloc(1e6, "a"))])
  const tiles = { tile: true, tileWidth: 2048, tileHeight: 2048, compression: "deflate" }

  test.each([
    ["a progressive JPEG", () => square().jpeg({ progressive: true }).toBuffer()],
    ["an interlaced PNG", () => square().png({ progressive: true }).toBuffer()],
    ["a wide PNG", () => quarters(undefined, 20_000, 100).png().toBuffer()],
    ["a small PNG with packed text", () => inPng(...Array(10).fill(packedText))],
    ["a narrow TIFF in large tiles", () => quarters(undefined, 1100, 16).tiff(tiles).toBuffer()],
  ])("%s is decoded only if that fits in maxMemory", async (_, make) => {
    const bytes = await make()
    expect(await run(bytes, "image/png", { maxMemory: "20MB", ...KEEP })).toBeUndefined()
    expect(await run(bytes, "image/png", KEEP)).toHaveProperty("thumbnail")
  })

  test("a picture that streams fits where a progressive one does not", async () => {
    const bytes = await square().jpeg().toBuffer()
    expect(await run(bytes, "image/jpeg", { maxMemory: "20MB" })).toHaveProperty("thumbnail")
  })

  test("a file of very many parts is not decoded", async () => {
    const jpeg = await encoded("jpeg")
    const segments = Buffer.alloc(4 * 10_001, "ffe10002", "hex")
    const webp = Buffer.concat([await encoded("webp"), Buffer.alloc(8 * 10_001, "NOTE\0\0\0\0")])
    webp.writeUInt32LE(webp.length - 8, 4)
    const frames = "2c0000000001000100000202440100".repeat(10_001)
    const gif = Buffer.from(`47494638396101000100800000000000ffffff${frames}3b`, "hex")
    const marked = Buffer.concat([jpeg.subarray(0, 2), segments, jpeg.subarray(2)])
    for (const bytes of [marked, webp, gif]) {
      expect(await run(bytes)).toBeUndefined()
    }
  })
})

describe("limits", () => {
  test("too many pixels, in all or on a side, are refused by the header alone", async () => {
    const headerOf = (width, height) =>
      [
        ascii("\x89PNG\r\n\x1a\n"),
        pngChunk("IHDR", [...u32(width), ...u32(height), 8, 6, 0, 0, 0]),
        pngChunk("IDAT", deflateSync(Buffer.alloc(9))),
      ].flat()
    expect(await run(headerOf(30_000, 20_000))).toBe(
      "This picture is 30000 × 20000 pixels; the limit is 110 megapixels.",
    )
    expect(await run(headerOf(1_000_000, 20))).toBe(
      "This picture is 1000000 × 20 pixels; the limit is 65535 pixels on each side.",
    )
    expect(await run(headerOf(25, 4_000_000))).toContain("on each side")
    const small = await encoded("png")
    expect(await run(small, "image/png", { maxPixels: 4799 })).toContain("80 × 60")
    expect(await run(small, "image/png", { maxPixels: 4800 })).toMatchObject({ width: 80 })
    expect(await run(small, "image/png", { maxSide: 79 })).toContain("79 pixels on each side")
    expect(await run(small, "image/png", { maxSide: 80 })).toMatchObject({ width: 80 })
  })

  test("a sharp with known holes is named at the start", () => {
    const installed = sharp.versions.sharp
    onTestFinished(() => void Object.assign(sharp.versions, { sharp: installed }))
    for (const version of ["0.34.5", "0.35.3"]) {
      sharp.versions.sharp = version
      expect(processImages).toThrow(`needs sharp 0.35.4 or later, since ${version}`)
    }
    for (const version of ["0.35.4", "0.35.10", "1.0.0"]) {
      sharp.versions.sharp = version
      expect(processImages).not.toThrow()
    }
  })

  test("too many bytes are refused unread", async () => {
    const read = vi.fn()
    const file = { size: 3 * 1024 ** 2, type: "image/png" }
    const refusal = await processImages({ maxSize: "2MB" }).process({ file, read })
    expect(refusal).toBe("This picture is 3 MB; the limit is 2 MB.")
    expect(read).not.toHaveBeenCalled()
  })

  test("two are read at a time over all routes, and a failed read is thrown and frees its place", async () => {
    const failures = []
    const read = () => new Promise((_, reject) => failures.push(reject))
    const file = { size: 1, type: "image/png" }
    const all = Promise.allSettled([1, 2, 3].map(() => processImages().process({ file, read })))
    const fail = (index) => failures[index](new Error("No answer."))
    await new Promise(setImmediate)
    expect(failures).toHaveLength(2)
    fail(1)
    await new Promise(setImmediate)
    expect(failures).toHaveLength(3)
    for (const index of [0, 2]) fail(index)
    expect((await all).map(({ reason }) => reason.message)).toEqual(Array(3).fill("No answer."))
  })

  test.each([
    { thumbnailSize: 0 },
    { thumbnailSize: 5000 },
    { maxPixels: "many" },
    { maxSide: 0 },
    { maxSize: "x" },
    { maxMemory: "x" },
  ])("%j is named as wrong", (options) =>
    expect(() => processImages(options)).toThrow(Object.keys(options)[0]),
  )
})

test.each(["jpeg", "png", "webp"])("refuseLocation finds a position in a %s", async (format) => {
  const check = async (image) =>
    run(await image.toFormat(format).toBuffer(), `image/${format}`, { refuseLocation: true })
  expect(await check(quarters().withExif(GPS))).toContain("where it was taken")
  expect(await check(quarters().withXmp(XMP))).toContain("where it was taken")
  expect(await check(quarters().withExif({ IFD0: { Make: "Pinhole" } }))).toMatchObject({
    width: 80,
  })
})
