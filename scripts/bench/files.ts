import { createHash } from "node:crypto"
import { writeFile } from "node:fs/promises"
import { join } from "node:path"
import { type DiskFile, writeNoise } from "../soak/files"
import { openBrowser } from "./browser"

export async function writeFiles(folder: string, count: number, size: number) {
  const files: DiskFile[] = []
  for (let index = 0; index < count; index++) {
    files.push(await writeNoise(join(folder, `file-${index}.bin`), size))
  }
  return files
}

/** Runs in the browser. The grain makes it as heavy as a phone's photo. */
function paintPhoto() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 4000, height: 3000 })
  const image = new ImageData(canvas.width, canvas.height)
  for (let pixel = 0, seed = 1; pixel < canvas.width * canvas.height; pixel++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0
    const grain = seed >>> 27
    image.data[pixel * 4] = (pixel % canvas.width) / 20 + grain
    image.data[pixel * 4 + 1] = pixel / canvas.width / 15 + grain
    image.data[pixel * 4 + 2] = 120 + grain
    image.data[pixel * 4 + 3] = 255
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0)
  return canvas.toDataURL("image/jpeg", 0.9)
}

/** JPEGs of 12 megapixels. Bytes after the end of the picture make each a different file. */
export async function writePhotos(folder: string, count: number) {
  const { browser, page } = await openBrowser()
  const dataUrl = await page.evaluate(paintPhoto).finally(() => browser.close())
  const jpeg = Buffer.from(dataUrl.slice(dataUrl.indexOf(",") + 1), "base64")
  const files: DiskFile[] = []
  for (let index = 0; index < count; index++) {
    const name = `IMG_${index}.jpg`
    const bytes = Buffer.concat([jpeg, Buffer.from(name)])
    const path = join(folder, name)
    await writeFile(path, bytes)
    const sha256 = createHash("sha256").update(bytes).digest("hex")
    files.push({ path, name, size: bytes.length, sha256 })
  }
  return files
}
