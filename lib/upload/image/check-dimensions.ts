import { oneLine, resolveType } from "@/lib/upload/rules"
import { measure } from "./formats"
import { imageTypeOf } from "./inspect"

interface Measured {
  name: string
  width: number
  height: number
}

type Sentence<Limit> = (image: Measured, limit: Limit) => string

export interface DimensionMessages {
  minWidth: Sentence<number>
  minHeight: Sentence<number>
  maxWidth: Sentence<number>
  maxHeight: Sentence<number>
  /** The ratios come as text, such as "16:9". */
  aspectRatio: Sentence<string>
  minAspectRatio: Sentence<string>
  maxAspectRatio: Sentence<string>
  unreadable: (image: { name: string }) => string
}

export interface CheckDimensionsOptions {
  /** In pixels of the upright image. */
  minWidth?: number
  minHeight?: number
  maxWidth?: number
  maxHeight?: number
  /** Width over height, such as `16 / 9`. */
  aspectRatio?: number
  minAspectRatio?: number
  maxAspectRatio?: number
  /** How far a ratio may be off, as a fraction of it. The default is 0.01. */
  tolerance?: number
  /** Refuse an image that cannot be measured, instead of letting it pass. */
  refuseUnreadable?: boolean
  messages?: Partial<DimensionMessages>
}

const is = ({ name, width, height }: Measured) => `${name} is ${width} × ${height} pixels`
const isShaped = (image: Measured) => `${is(image)} (${formatRatio(image.width / image.height)})`

const english: DimensionMessages = {
  minWidth: (image, limit) => `${is(image)}; it must be at least ${limit} wide.`,
  minHeight: (image, limit) => `${is(image)}; it must be at least ${limit} high.`,
  maxWidth: (image, limit) => `${is(image)}; it must be at most ${limit} wide.`,
  maxHeight: (image, limit) => `${is(image)}; it must be at most ${limit} high.`,
  aspectRatio: (image, ratio) => `${isShaped(image)}; its shape must be ${ratio}.`,
  minAspectRatio: (image, ratio) => `${isShaped(image)}; its shape must be ${ratio} or wider.`,
  maxAspectRatio: (image, ratio) => `${isShaped(image)}; its shape must be ${ratio} or taller.`,
  unreadable: ({ name }) => `${name} could not be opened to check its size. Try a JPEG or PNG.`,
}

/** "16:9" where small whole numbers say it, else "1.91:1". */
function formatRatio(ratio: number) {
  for (let height = 1; height <= 16; height++) {
    const width = ratio * height
    if (Math.abs(width - Math.round(width)) < 1e-9) return `${Math.round(width)}:${height}`
  }
  return `${Number(ratio.toPrecision(3))}:1`
}

/** A `validate` that refuses images of the wrong size or shape. SVG and other files pass. */
export function checkDimensions(options: CheckDimensionsOptions) {
  const { messages, refuseUnreadable, tolerance = 0.01, ...limits } = options
  for (const [name, limit] of Object.entries(limits)) {
    if (limit !== undefined && !(typeof limit === "number" && limit >= 0)) {
      throw new RangeError(`checkDimensions: ${name} must be a positive number, not "${limit}".`)
    }
  }
  const { minWidth, minHeight, maxWidth, maxHeight } = limits
  const { aspectRatio, minAspectRatio, maxAspectRatio } = limits
  const say = { ...english, ...messages }

  return async (file: File): Promise<string | undefined> => {
    const type = await imageTypeOf(file)
    if (!type && !/^image\/(?!svg)/.test(resolveType(file))) return
    const size = await measure(file, type)
    if (!size) return refuseUnreadable ? say.unreadable({ name: oneLine(file.name) }) : undefined

    const { width, height } = size
    const image = { name: oneLine(file.name), width, height }
    if (minWidth && width < minWidth) return say.minWidth(image, minWidth)
    if (minHeight && height < minHeight) return say.minHeight(image, minHeight)
    if (maxWidth && width > maxWidth) return say.maxWidth(image, maxWidth)
    if (maxHeight && height > maxHeight) return say.maxHeight(image, maxHeight)

    const widerBy = (ratio: number) => width / height / ratio - 1
    if (aspectRatio && Math.abs(widerBy(aspectRatio)) > tolerance) {
      return say.aspectRatio(image, formatRatio(aspectRatio))
    }
    if (minAspectRatio && widerBy(minAspectRatio) < -tolerance) {
      return say.minAspectRatio(image, formatRatio(minAspectRatio))
    }
    if (maxAspectRatio && widerBy(maxAspectRatio) > tolerance) {
      return say.maxAspectRatio(image, formatRatio(maxAspectRatio))
    }
  }
}
