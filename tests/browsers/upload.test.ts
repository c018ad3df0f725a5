import { writeFile } from "node:fs/promises"
import { join } from "node:path"
import { expect, test } from "vitest"
import { PICTURE_COLOUR, sampleFile, samplePicture } from "../install/files"
import { buildViteApp, temporaryFolder } from "../install/project"
import { expectStored, serveApp } from "../install/visit"
import { firefox, webkit } from "./drivers"

const PICTURE_WIDTH = 2400
const FILES = [
  sampleFile("Bericht (März).pdf", 3_000_001),
  sampleFile("in-parts.zip", 19 * 1024 ** 2),
  sampleFile("empty.txt", 0),
  samplePicture("photo.png", PICTURE_WIDTH, 1800),
]

// These run in the page.

function watchPage() {
  window.seen = { problems: [], actions: [] }
  addEventListener("error", (event) => seen.problems.push(event.message))
  addEventListener("unhandledrejection", (event) => seen.problems.push(String(event.reason)))
  const send = fetch
  window.fetch = (url, init) => {
    seen.actions.push(JSON.parse(init?.body ?? "{}").action)
    return send(url, init)
  }
}

function readRows() {
  const rows = document
    .querySelector('[data-slot="upload-list"]')
    ?.querySelectorAll("[data-status]")
  return [...(rows ?? [])]
    .filter((row) => row.dataset.slot === "upload-item")
    .map((row) => (row.dataset.status === "complete" ? "complete" : row.textContent))
}

function readThumbnail() {
  const image = document.querySelector('[data-slot="upload-preview"] img')
  if (!image?.naturalWidth) return null
  const canvas = document.createElement("canvas").getContext("2d")
  canvas.drawImage(image, 0, 0, 8, 8)
  return { width: image.naturalWidth, colour: [...canvas.getImageData(4, 4, 1, 1).data] }
}

test.each([
  ["Firefox", firefox],
  ["WebKit", webkit],
])("%s uploads whole and in parts, draws a thumbnail and submits the form", async (_, launch) => {
  const { url, storage } = await serveApp((await buildViteApp()).root)
  const folder = await temporaryFolder()
  for (const file of FILES) await writeFile(join(folder, file.name), file.buffer)
  const browser = await launch()
  const poll = (fn) => expect.poll(() => browser.evaluate(fn), { timeout: 120_000 })

  await browser.goto(url)
  await poll(() => document.forms[0]?.checkValidity()).toBe(false)
  await browser.evaluate(watchPage)
  await browser.setFiles(
    'input[type="file"]',
    FILES.map((file) => join(folder, file.name)),
  )
  await poll(readRows).toEqual(FILES.map(() => "complete"))

  await poll(readThumbnail).not.toBeNull()
  const { width, colour } = await browser.evaluate(readThumbnail)
  expect(width).toBeLessThan(PICTURE_WIDTH / 2)
  for (const [channel, value] of PICTURE_COLOUR.entries()) {
    expect(Math.abs(colour[channel] - value)).toBeLessThan(8)
  }

  const { problems, actions } = await browser.evaluate(() => window.seen)
  expect(problems).toEqual([])
  expect(actions).toContain("multipart/sign")

  await browser.click('button[type="submit"]')
  await poll(() => location.search).toContain("attachments=")
  const keys = new URLSearchParams(await browser.evaluate(() => location.search)).getAll(
    "attachments",
  )
  await expectStored(storage, keys, FILES)
})
