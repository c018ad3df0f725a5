import { createPool, sleep } from "@/lib/upload/primitives"
import { extensionOf, resolveType } from "@/lib/upload/rules"
import {
  createContext,
  type Drawer,
  type Drawing,
  type DrawOptions,
  decodeAndDraw,
  draw,
  isTooLarge,
  type Obstacle,
  type WorkerReply,
} from "./draw"
import {
  canDecode,
  forDecoding,
  imageTypeOf,
  naturalSize,
  once,
  sizeAsShown,
  withImage,
} from "./inspect"

const IDLE_MS = 2000
const PATIENCE_MS = 120_000

/**
 * Image work takes turns, since a decoded photo of 12 megapixels fills 48 MB. With few cores, a
 * second at once would take the page's own.
 */
export const inTurn = createPool(() => (navigator.hardwareConcurrency > 2 ? 2 : 1))

/** The worker's script did not load, or did not start. */
export class NoWorker extends Error {}

/** Gives a function that draws in a worker. Workers end when idle, to give back memory. */
export function inWorker(start: () => Worker): Drawer {
  const idle = new Map<Worker, ReturnType<typeof setTimeout>>()

  function take() {
    for (const [worker, timer] of idle) {
      clearTimeout(timer)
      idle.delete(worker)
      return worker
    }
    try {
      return start()
    } catch (cause) {
      throw new NoWorker(String(cause))
    }
  }

  function retire(worker: Worker) {
    idle.delete(worker)
    worker.terminate()
  }

  return async (...job) => {
    const worker = take()
    let timer: ReturnType<typeof setTimeout> | undefined
    try {
      const result = await new Promise<Drawing | Obstacle>((resolve, reject) => {
        timer = setTimeout(() => reject(new Error("The worker gave no answer.")), PATIENCE_MS)
        worker.onmessage = ({ data }: MessageEvent<WorkerReply>) =>
          "error" in data ? reject(new Error(data.error)) : resolve(data.result)
        worker.onerror = (event) => {
          event.preventDefault()
          reject(new NoWorker(event.message || "The worker's script did not load."))
        }
        worker.postMessage(job)
      })
      idle.set(
        worker,
        setTimeout(() => retire(worker), IDLE_MS),
      )
      return result
    } catch (error) {
      retire(worker)
      throw error
    } finally {
      clearTimeout(timer)
    }
  }
}

const drawInWorker = inWorker(
  () => new Worker(new URL("./image.worker", import.meta.url), { type: "module" }),
)
let hasWorkers = true

/** `decodeAndDraw` in a worker, or on this thread where no worker can do it. */
export async function redraw(image: Blob, options: DrawOptions): Promise<Drawing | Obstacle> {
  if (!canDecode()) return "imageDamaged"
  if (hasWorkers) {
    try {
      const drawing = await drawInWorker(image, options)
      // A person can allow a page its canvas, which does not reach the page's workers.
      if (drawing !== "canvasBlocked") return drawing
    } catch (error) {
      if (error instanceof NoWorker) hasWorkers = false
    }
  }
  return decodeAndDraw(image, options)
}

/** Draws whatever an `<img>` shows, which forgives more damage than a worker's decoder does. */
export async function redrawAsShown(image: Blob, options: DrawOptions) {
  if (isTooLarge(await sizeAsShown(image))) return "imageTooLarge"
  const drawing = await redraw(image, options)
  if (drawing !== "imageDamaged") return drawing
  const { blob, orientation } = await forDecoding(image)
  return withImage(blob, (pixels) => draw({ pixels, ...naturalSize(pixels), orientation }, options))
}

// Every browser opens these, so one that does not open is at fault. A HEIC may be sound.
const OPENED_EVERYWHERE = /^image\/(jpeg|png|gif|webp|bmp)$/

/** An `<img>` leaves clear whatever rows its file lacks, and those are the last. */
function isCutShort(image: HTMLImageElement) {
  const context = createContext({ width: 1, height: 16 })
  context?.drawImage(image, 0, 0, 1, 16)
  return context?.getImageData(0, 14, 1, 1).data[3] === 0
}

/** Whether a picture would show as nothing, or in part, in any browser. */
export async function isDamaged(file: File) {
  const type = (await imageTypeOf(file)) ?? resolveType(file)
  if (!canDecode() || !OPENED_EVERYWHERE.test(type)) return false
  if (await sizeAsShown(file).then(isTooLarge, () => false)) return false
  try {
    const bitmap = await createImageBitmap(file)
    bitmap.close()
    return false
  } catch {
    // That decoder also rejects what shows whole, such as a JPEG that lacks its end marker.
    return withImage(file, isCutShort).catch(() => true)
  }
}

function isBlank(video: HTMLVideoElement) {
  const context = video.videoWidth > 0 ? createContext({ width: 16, height: 16 }) : undefined
  context?.drawImage(video, 0, 0, 16, 16)
  return context?.getImageData(0, 0, 16, 16).data.every((value) => value === 0)
}

/** Lends `read` a `<video>` that stands a little way in, since many begin with black. */
async function withVideo<T>(file: Blob, read: (video: HTMLVideoElement) => Promise<T>) {
  const video = document.createElement("video")
  Object.assign(video, { muted: true, playsInline: true, preload: "auto" })
  video.src = URL.createObjectURL(file)
  try {
    await once(video, "loadedmetadata")
    // A recording made in a browser states no duration.
    video.currentTime = Number.isFinite(video.duration) ? Math.min(1, video.duration / 2) : 0.1
    await once(video, "seeked")
    // On a busy machine, Chromium reports the seek before it has a frame to draw.
    for (let tries = 0; tries < 20 && isBlank(video); tries++) await sleep(50)
    return await read(video)
  } finally {
    URL.revokeObjectURL(video.src)
    video.removeAttribute("src")
    video.load()
  }
}

interface Thumbnail {
  size: number
  blob: Promise<Blob | undefined>
}

// Small blobs, kept for as long as their file, so a row that scrolls back decodes nothing.
const thumbnails = new WeakMap<File, Thumbnail>()

function drawSmall(file: File, type: string, size: number) {
  const options = {
    maxShortSide: size,
    maxWidth: size * 4,
    maxHeight: size * 4,
    type: "image/jpeg",
    quality: 0.85,
  }

  if (type.startsWith("video/")) {
    return withVideo(file, async (video) => {
      const { videoWidth: width, videoHeight: height } = video
      return width > 0 ? draw({ pixels: video, width, height }, options) : undefined
    })
  }
  if (type === "image/svg+xml") {
    // Turned into pixels: "open image in new tab" on the SVG itself would run its scripts.
    return withImage(file.slice(0, file.size, type), (image) => {
      const ratio = image.naturalWidth / image.naturalHeight || 1
      return draw({ pixels: image, width: size * ratio, height: size }, options)
    })
  }
  return redrawAsShown(file, options)
}

async function drawThumbnail(file: File, size: number) {
  const bitmapType = await imageTypeOf(file)
  const drawing = await drawSmall(file, bitmapType ?? resolveType(file), size)
  // With no canvas to shrink it on, a bitmap can still be shown whole.
  if (drawing === "canvasBlocked" && bitmapType) return file.slice(0, file.size, bitmapType)
  return typeof drawing === "object" ? drawing.blob : undefined
}

/**
 * A picture of an image or video whose shorter side is `size` pixels, or `undefined` if this
 * browser cannot decode the file. Nothing is made if `isWanted` says no when its turn comes.
 */
export async function makeThumbnail(file: File, size: number, isWanted: () => boolean) {
  if (!canDecode()) return
  const findMade = () => {
    const made = thumbnails.get(file)
    return made && made.size >= size ? made.blob : undefined
  }
  const make = () => {
    const blob = drawThumbnail(file, size).catch(() => undefined)
    thumbnails.set(file, { size, blob })
    return blob
  }
  return findMade() ?? inTurn(async () => findMade() ?? (isWanted() ? make() : undefined))
}

/** What a field says of a file by its name and type. */
interface Accepting {
  accepts(file: { name: string; type: string }): boolean
}

/** The name of `original` in another format. */
function nameAs(type: string, { name }: File) {
  if (type === resolveType({ name, type: "" })) return name
  return `${name.replace(/(.)\.[a-z]\w{1,3}$/i, "$1")}.${extensionOf(type)}`
}

/** Names a redrawn image after its original, with the extension of the format it now has. */
export function toFile(blob: Blob, original: File) {
  const { type } = blob
  return new File([blob], nameAs(type, original), { type, lastModified: original.lastModified })
}

/** Whether `field` would take `original` in the format `type`. */
export const takesAs = (field: Accepting | undefined, type: string, original: File) =>
  field?.accepts({ name: nameAs(type, original), type }) ?? true

/** The format to write `original` in, whose content is `type`. Browsers write only these three. */
export function writableType(original: File, type: string, field?: Accepting) {
  const writable = ["image/jpeg", "image/png", "image/webp"]
  const own = writable.includes(type) ? type : "image/jpeg"
  return [own, ...writable].find((other) => takesAs(field, other, original)) ?? own
}
