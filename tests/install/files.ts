import { createHash } from "node:crypto"
import { PNG } from "pngjs"

/** A file for Playwright, whose bytes follow from its name. */
export function sampleFile(name, size, mimeType = "application/octet-stream") {
  const buffer = createHash("shake256", { outputLength: size }).update(name).digest()
  return { name, mimeType, buffer }
}

export const PICTURE_COLOUR = [20, 110, 200]

export function samplePicture(name, width = 1200, height = 900) {
  const picture = new PNG({ width, height })
  picture.data.fill(Buffer.from([...PICTURE_COLOUR, 255]))
  return { name, mimeType: "image/png", buffer: PNG.sync.write(picture) }
}
