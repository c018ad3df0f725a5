import { execFileSync } from "node:child_process"
import { mkdtemp, readFile, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { crc32, deflateSync } from "node:zlib"
import sharp, { type Sharp } from "sharp"
import { createDiskStorage } from "@/lib/upload-disk"
import { createUploadRoute } from "@/lib/upload-server"
import { processImages } from "@/lib/upload-server/process-images"

/** The grain makes it as heavy as a phone's photo. */
function photo(width: number, height: number) {
  const noise = { type: "gaussian", mean: 128, sigma: 12 } as const
  return sharp({ create: { width, height, channels: 3, background: "grey", noise } })
}

const flat = (width: number, height: number) =>
  sharp({ create: { width, height, channels: 4, background: "#4080c080" } })

type Picture = Sharp | Promise<Buffer>

const deep = (width: number, height: number) => flat(width, height).toColourspace("rgb16")

/** A small PNG with chunks of text that each unpack to 49 MB. */
async function withPackedText(count: number) {
  const body = Buffer.concat([Buffer.from("zTXtk\0\0"), deflateSync(Buffer.alloc(49e6, "a"))])
  const chunk = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)])
  chunk.writeUInt32BE(body.length - 4)
  chunk.writeUInt32BE(crc32(body), body.length + 4)
  const png = await flat(8, 8).png().toBuffer()
  return Buffer.concat([png.subarray(0, 33), ...Array(count).fill(chunk), png.subarray(33)])
}

/** A GIF of 50 MB, in frames of one pixel. */
async function manyFrames() {
  const header = Buffer.from("47494638396101000100800000000000ffffff", "hex")
  const frames = Buffer.alloc(15 * 3_400_000, "2c0000000001000100000202440100", "hex")
  return Buffer.concat([header, frames, Buffer.from(";")])
}

const tiles = (side: number) =>
  ({ compression: "deflate", tile: true, tileWidth: side, tileHeight: side }) as const

/** Of each kind, about the costliest that is still decoded. */
const COSTLIEST: Record<string, () => Picture> = {
  "progressive JPEG, 72 MP": () =>
    flat(9800, 7350).jpeg({ progressive: true, chromaSubsampling: "4:4:4" }),
  "interlaced 16-bit PNG, 31 MP": () => deep(5000, 6300).png({ progressive: true }),
  "16-bit PNG, 108 MP": () => deep(9800, 11_000).png(),
  "16-bit PNG, 65,535 × 80": () => deep(65_535, 80).png(),
  "PNG with 49 MB of text": () => withPackedText(1),
  "GIF, 102 MP": () => flat(11_700, 8700).gif({ effort: 1 }),
  "lossless WebP, 85 MP": () =>
    photo(100, 80).resize(10_600, 8000, { kernel: "nearest" }).webp({ effort: 0, lossless: true }),
  "AVIF, 26 MP": () => flat(5900, 4400).removeAlpha().avif({ effort: 0 }),
  "12-bit AVIF, 15 MP": () => flat(4500, 3400).avif({ effort: 0, bitdepth: 12 }),
  "tiled 16-bit TIFF, 12 MP": () => deep(4000, 3000).tiff(tiles(512)),
}

/** These are refused, or stored without a thumbnail. */
const NOT_DECODED: Record<string, () => Picture> = {
  "PNG, 1,000,000 × 20": () => flat(1_000_000, 20).png(),
  "interlaced 16-bit PNG, 108 MP": () => deep(12_000, 9000).png({ progressive: true }),
  "GIF of 3.4 million frames": manyFrames,
  "PNG with 9.8 GB of text": () => withPackedText(200),
  "TIFF, 65,535 × 16 in huge tiles": () => flat(65_535, 16).tiff(tiles(4096)),
  "SVG, 100,000 × 100,000": async () =>
    Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="100000" height="100000"/>'),
}

const ORDINARY: [title: string, counts: number[], make: () => Picture][] = [
  [
    "JPEG, 12 MP",
    [1, 100],
    () => photo(4000, 3000).withMetadata({ orientation: 6 }).jpeg({ quality: 92 }),
  ],
  [
    "progressive JPEG, 12 MP",
    [20],
    () => photo(4000, 3000).jpeg({ quality: 92, progressive: true }),
  ],
  ["PNG, 12 MP", [10], () => photo(4000, 3000).png({ compressionLevel: 1 })],
  ["AVIF, 12 MP", [10], () => flat(4000, 3000).removeAlpha().avif({ effort: 0 })],
]

const secret = "a secret for a folder that lasts a minute"
const openDisk = (directory: string) => createDiskStorage({ directory, url: "/disk", secret })
const rowOf = (key: string, size: number) => ({ key, name: key, size, type: "image/x-any" })

/** Through the route: each picture is read from storage, and its thumbnail is written there. */
async function measure(directory: string) {
  const storage = openDisk(directory)
  const authorize = () => ({ owner: 1 })
  const images = processImages({ keepUnshowable: true })
  const route = createUploadRoute({ name: "photos", storage, secret, authorize, images })
  const rows = (await storage.list()).objects.map(({ key, size }) => rowOf(key, size))
  const idle = process.memoryUsage.rss()
  const [start, cpuBefore] = [performance.now(), process.cpuUsage()]
  const { files } = await route.processStored(rows)
  const count = files.length
  const { user, system } = process.cpuUsage(cpuBefore)
  // Linux carries `maxRSS` over from the parent process, but not this.
  const peak =
    Number(/VmHWM:\s+(\d+)/.exec(await readFile("/proc/self/status", "utf8"))?.[1]) * 1024
  return {
    thumbnails: files.filter(({ width }) => width).length,
    "file, MB": Math.round(Math.max(...rows.map(({ size }) => size)) / 1e5) / 10,
    "ms each": Math.round((performance.now() - start) / count),
    "CPU ms each": Math.round((user + system) / 1000 / count),
    "idle, MB": Math.round(idle / 1e6),
    "peak, MB": Math.round(peak / 1e6),
  }
}

const bytesOf = async (picture: Picture) =>
  new Uint8Array(await (picture instanceof Promise ? picture : picture.toBuffer()))

/** Each row has a process of its own, since a peak cannot be reset. */
async function measureAll() {
  const folder = await mkdtemp(join(tmpdir(), "bucketdrop-bench-"))
  const rows: Record<string, unknown> = {}

  async function addRow(title: string, pictures: Uint8Array<ArrayBuffer>[]) {
    const path = join(folder, "store")
    const { client } = openDisk(path)
    for (const [index, bytes] of pictures.entries()) {
      const row = rowOf(`${index}.jpg`, bytes.length)
      await client.write({ ...row, disposition: "inline", metadata: {} }, bytes)
    }
    const args = [...process.execArgv, import.meta.filename, path]
    rows[`${pictures.length} × ${title}`] = JSON.parse(String(execFileSync(process.execPath, args)))
    await rm(path, { recursive: true })
  }

  try {
    for (const [title, counts, make] of ORDINARY) {
      const bytes = await bytesOf(make())
      for (const count of counts) await addRow(title, Array(count).fill(bytes))
    }
    const extremes: Uint8Array<ArrayBuffer>[] = []
    for (const [title, make] of Object.entries({ ...COSTLIEST, ...NOT_DECODED })) {
      extremes.push(await bytesOf(make()))
      await addRow(title, extremes.slice(-1))
    }
    // Bytes after a picture's end bring its file up to the limit.
    const padded = extremes.map((bytes) => Buffer.concat([bytes], Math.max(bytes.length, 52e6)))
    await addRow("those extremes, as files of 50 MB, four times each", Array(4).fill(padded).flat())
  } finally {
    await rm(folder, { recursive: true })
  }
  console.table(rows)
}

const [path] = process.argv.slice(2)
if (path) console.log(JSON.stringify(await measure(path)))
else await measureAll()
