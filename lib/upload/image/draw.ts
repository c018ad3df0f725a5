export interface Dimensions {
  width: number
  height: number
}

export interface Area extends Dimensions {
  x: number
  y: number
}

export interface DrawOptions {
  /** The part to keep, in pixels of the upright image. */
  crop?: Area
  maxWidth?: number
  maxHeight?: number
  /** Limits the shorter side, for a picture that is to fill a square. */
  maxShortSide?: number
  /** JPEG gives way to PNG for a picture with transparency. */
  type: string
  quality: number
}

export interface Drawing {
  blob: Blob
  isScaled: boolean
}

type Context = OffscreenCanvasRenderingContext2D | CanvasRenderingContext2D

function createContext({ width, height }: Dimensions) {
  const canvas =
    typeof OffscreenCanvas === "undefined"
      ? Object.assign(document.createElement("canvas"), { width, height })
      : new OffscreenCanvas(width, height)
  // Pixels are read back at once, so a trip to the GPU would only cost time.
  const context = canvas.getContext("2d", { willReadFrequently: true }) as Context | null
  if (!context) throw new Error(`This browser has no canvas of ${width} × ${height} pixels.`)
  return context
}

// A canvas otherwise holds its pixels until the next garbage collection.
function release({ canvas }: Context) {
  canvas.width = 0
  canvas.height = 0
}

function hasTransparency(context: Context) {
  const { data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height)
  for (let alpha = 3; alpha < data.length; alpha += 4) if (data[alpha] !== 255) return true
  return false
}

async function encode({ canvas }: Context, type: string, quality: number) {
  const blob =
    "convertToBlob" in canvas
      ? await canvas.convertToBlob({ type, quality })
      : await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve, type, quality))
  if (!blob) throw new Error("The image could not be encoded.")
  return blob
}

function scaleFor({ width, height }: Dimensions, options: DrawOptions) {
  const { maxWidth = width, maxHeight = height, maxShortSide = width } = options
  return Math.min(1, maxWidth / width, maxHeight / height, maxShortSide / Math.min(width, height))
}

/** Crops, scales down and encodes. The result holds pixels only, and none of the metadata. */
export async function draw(
  source: CanvasImageSource,
  size: Dimensions,
  options: DrawOptions,
): Promise<Drawing> {
  const area = options.crop ?? { x: 0, y: 0, ...size }
  const scale = scaleFor(area, options)
  const sizeAt = (step: number) => ({
    width: Math.max(1, Math.round(area.width * scale * 2 ** step)),
    height: Math.max(1, Math.round(area.height * scale * 2 ** step)),
  })

  // Shrinking by more than half at once skips pixels, which turns fine detail into noise.
  let step = Math.max(0, Math.ceil(Math.log2(1 / scale)) - 1)
  let context = createContext(sizeAt(step))
  context.scale(context.canvas.width / area.width, context.canvas.height / area.height)
  context.drawImage(source, -area.x, -area.y, size.width, size.height)
  while (step-- > 0) {
    const half = createContext(sizeAt(step))
    half.drawImage(context.canvas, 0, 0, half.canvas.width, half.canvas.height)
    release(context)
    context = half
  }

  try {
    const needsAlpha = options.type === "image/jpeg" && hasTransparency(context)
    const blob = await encode(context, needsAlpha ? "image/png" : options.type, options.quality)
    return { blob, isScaled: scale < 1 }
  } finally {
    release(context)
  }
}

/** Decodes upright, then draws. Gives `null` for an image that this browser cannot decode. */
export async function decodeAndDraw(image: Blob, options: DrawOptions) {
  const bitmap = await createImageBitmap(image).catch(() => null)
  if (!bitmap) return null
  try {
    return await draw(bitmap, { width: bitmap.width, height: bitmap.height }, options)
  } finally {
    bitmap.close()
  }
}
