import { pathOf, withPath } from "@/lib/upload/entry"
import { FileRefusal, notPrepared, tooMany } from "@/lib/upload/errors"
import { isAccepted, oneLine, resolveType } from "@/lib/upload/rules"
import type { Field } from "@/lib/upload/types"
import type { Uploader } from "@/lib/upload/uploader"
import { type Area, type DrawOptions, isCanvasBlocked, isTooLarge } from "./draw"
import {
  canDecode,
  forDecoding,
  imageTypeOf,
  mayHaveFrames,
  naturalSize,
  sizeAsShown,
  withImage,
} from "./inspect"
import { isDamaged, redraw, redrawAsShown, takesAs, toFile, writableType } from "./redraw"

// A picture that opens sooner needs no sign that it is on its way.
const WAIT_SHOWN_AFTER_MS = 300

/** One picture's turn in the dialog. */
export interface CropStep {
  /** Differs from one picture to the next. */
  id: number
  position: number
  count: number
  /** Missing while the picture is being opened. */
  image?: { url: string; ratio: number; hasFrames: boolean }
  /** In place of `image`, for a picture that this browser cannot open. */
  unopened?: { name: string; addUncropped(): void }
  isSaving?: boolean
  save(area: Area): void
  /** Leaves this picture out. */
  cancel(): void
  /** Leaves this picture out, and those after it. */
  cancelAll(): void
}

interface CropSession {
  uploader: Uploader
  maxWidth?: number
  maxHeight?: number
  /** How many files the field has room for. */
  room: number
  /** Whether the pick takes the place of the field's picture. */
  replaces?: boolean
  /** Fetches the dialog's code, or throws the reason to refuse a picture. */
  loadDialog(): Promise<unknown>
  show(step: CropStep): void
  /** Aborting it leaves out the pictures that are still to be cropped. */
  controller: AbortController
}

async function drawOrRefuse(file: File, options: DrawOptions) {
  const drawing = await redrawAsShown(file, options)
  if (typeof drawing === "string") throw new FileRefusal(drawing)
  return drawing.blob
}

/** What the dialog shows. It is redrawn only if a browser might leave it on its side. */
async function uprightCopy(file: File) {
  const { blob, orientation } = await forDecoding(file)
  return orientation === 1 ? blob : drawOrRefuse(file, { type: "image/jpeg", quality: 0.9 })
}

async function refuseIfOnlyShowingFails(file: File) {
  const drawing = await redraw(file, { maxWidth: 1, maxHeight: 1, type: "image/png", quality: 1 })
  if (drawing === "imageDamaged") return
  const cause = "To crop, the page's Content Security Policy must allow `img-src blob:`."
  throw new FileRefusal("notSetUp", { cause })
}

/** Makes `file` ready to show and cut. Gives nothing if this browser cannot decode it. */
async function openImage(file: File, field: Pick<Field, "accepts">) {
  const size = await withImage(file, naturalSize).catch(() => refuseIfOnlyShowingFails(file))
  if (!size) return
  if (isTooLarge(size)) throw new FileRefusal("imageTooLarge")
  if (isCanvasBlocked()) throw new FileRefusal("canvasBlocked")

  const type = (await imageTypeOf(file)) ?? ""
  const blob = await uprightCopy(file)
  const shown = await sizeAsShown(blob)
  // Above 1 where the copy had to be smaller than the picture.
  const scale = Math.max(size.width, size.height) / Math.max(shown.width, shown.height)

  return {
    blob,
    ratio: shown.width / shown.height,
    hasFrames: await mayHaveFrames(file, type),
    /** It throws sooner than give back the original, which holds what was cut away. */
    async cut({ x, y, width, height }: Area, limits: Pick<DrawOptions, "maxWidth" | "maxHeight">) {
      const crop = { x: x * scale, y: y * scale, width: width * scale, height: height * scale }
      const output = writableType(file, type, field)
      const mustBeOpaque = output === "image/jpeg" && !takesAs(field, "image/png", file)
      const background = mustBeOpaque ? "white" : undefined
      const options = { ...limits, crop, type: output, background, quality: 0.9 }
      return toFile(await drawOrRefuse(file, options), file)
    },
  }
}

let steps = 0

type Turn = Pick<CropStep, "position" | "count">

/** The cropped file; the file itself if the person takes it uncropped; nothing if they cancel. */
async function cropOne(picked: File, turn: Turn, session: CropSession) {
  const { uploader, maxWidth, maxHeight, controller, show } = session
  const { rules } = uploader.getSnapshot().display
  const dialog = await session.loadDialog()
  if (controller.signal.aborted) return

  let answer: (area?: Area) => void
  const answered = new Promise<Area | undefined>((resolve) => {
    answer = resolve
  })
  const step: CropStep = {
    ...turn,
    id: ++steps,
    save: (area) => answer(area),
    cancel: () => answer(),
    cancelAll: () => controller.abort(),
  }
  controller.signal.addEventListener("abort", step.cancel)

  async function open() {
    const file = await uploader.convert(picked)
    if (!canDecode()) return { file }
    if (session.replaces && (await isDamaged(file))) throw new FileRefusal("imageDamaged")
    return { file, image: await openImage(file, { accepts: (as) => isAccepted(as, rules) }) }
  }

  const timer = setTimeout(() => show(step), WAIT_SHOWN_AFTER_MS)
  const cancelled = answered.then(() => undefined)
  const opened = await Promise.race([open(), cancelled]).finally(() => clearTimeout(timer))
  if (!opened) return
  if (!opened.image) {
    const { file } = opened
    // An app's copy of an earlier dialog has no way to ask, and would show a spinner for good.
    if (!canDecode() || !Object(dialog).offersUncropped) return file
    return new Promise<File | undefined>((resolve) => {
      cancelled.then(resolve)
      show({
        ...step,
        id: ++steps,
        unopened: { name: oneLine(file.name), addUncropped: () => resolve(file) },
      })
    })
  }

  const { blob, cut, ...facts } = opened.image
  const image = { ...facts, url: URL.createObjectURL(blob) }
  show({ ...step, image })
  const crop = await answered.finally(() => URL.revokeObjectURL(image.url))
  if (!crop) return

  // Cancel still works while the picture is being cut.
  return new Promise<File | undefined>((resolve, reject) => {
    const cancel = () => resolve(undefined)
    controller.signal.addEventListener("abort", cancel)
    show({ ...step, image, isSaving: true, cancel })
    cut(crop, { maxWidth, maxHeight }).then(resolve, reject)
  })
}

/** By its content, or else by its name and type. An SVG has no pixels to crop. */
const isPicture = async (file: File) =>
  Boolean(await imageTypeOf(file)) || (file.size > 0 && /^image\/(?!svg)/.test(resolveType(file)))

/** Has the person crop each picture of a pick in turn. Other files keep their places among them. */
export async function cropPicks(files: File[], session: CropSession) {
  const { uploader, controller, room } = session
  const { display } = uploader.getSnapshot()
  const isWanted = (file: File) => isAccepted(file, display.rules)
  const pictures = new Set<File>()
  for (const file of files.filter(isWanted)) {
    // The upload itself reports a file that cannot be read.
    if (await isPicture(file).catch(() => false)) pictures.add(file)
  }

  const results: File[] = []
  let taken = 0
  let position = 0
  for (const file of files) {
    let result: File | undefined = file
    if (pictures.has(file)) {
      position++
      if (controller.signal.aborted) continue
      // Refused here, since a picture that is passed on uncropped might find a place after all.
      if (taken >= room) {
        uploader.refuse(tooMany(file, Math.max(display.maxFiles, 1), display))
        continue
      }
      const count = Math.min(pictures.size, position + room - taken - 1)
      result = await cropOne(file, { position, count }, session).catch((cause) => {
        uploader.refuse(notPrepared(file, cause, display))
        return undefined
      })
    }
    if (!result) continue
    results.push(withPath(result, pathOf(file)))
    if (isWanted(file)) taken++
  }
  return results
}
