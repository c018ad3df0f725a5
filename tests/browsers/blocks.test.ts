import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll, describe, expect, test } from "vitest"
import { run } from "@/scripts/tools"
import { SCREENSHOTS } from "../install/exercise"
import { sampleFile, samplePicture } from "../install/files"
import { expectStored, openPage, readStored, serveApp } from "../install/visit"
import { buildPage } from "./build-page"
import { chromium, firefox } from "./drivers"
import { talkToModel } from "./model-chat"

const folder = await mkdtemp(join(tmpdir(), "bucketdrop-blocks-"))
afterAll(() => rm(folder, { recursive: true }))
await buildPage("blocks", folder)

const slot = (name) => `[data-slot="upload-${name}"]`
const picture = (name) => samplePicture(name, 300, 200)
const [ONE, TWO, SLOW] = [picture("one.png"), samplePicture("two.png"), sampleFile("slow.txt", 900)]

async function buildForReact18() {
  const root = join(folder, "react-18")
  await mkdir(root)
  await writeFile(join(root, "package.json"), "{}")
  const flags = ["--prefer-offline", "--no-audit", "--no-fund"]
  await run("npm", ["install", ...flags, "react@18.3.1", "react-dom@18.3.1"], { cwd: root })
  const alias = ["react", "react-dom"].map((name) => [name, join(root, "node_modules", name)])
  await buildPage("blocks", root, Object.fromEntries(alias))
  return root
}

test.for([
  ["Firefox", 19, firefox, () => folder],
  ["Chromium", 18, chromium, buildForReact18],
])("in %s with React %i, each block does its job", async ([, major, launch, build]) => {
  const [{ page }, { url, storage }] = await Promise.all([launch(), serveApp(await build())])
  const seen = (read, ...args) => expect.poll(() => page.evaluate(read, ...args))
  const all = (name, property = "textContent") =>
    expect.poll(() => page.$$eval(slot(name), (all, key) => all.map((one) => one[key]), property))
  const submitted = (name) =>
    page.evaluate((name) => new FormData(document.forms[0]).getAll(name), name)
  const untilSubmitted = (count) => expect.poll(() => submitted("files")).toHaveLength(count)
  const untilSaved = (text) => seen(readDrafts).toContain(text)

  async function open(block, ...files) {
    expect(await page.evaluate(() => window.problems ?? [])).toEqual([])
    await page.goto(`${url}?block=${block}`)
    const input = await page.waitForSelector('input[type="file"]')
    for (const { name, buffer } of files) await writeFile(join(folder, name), buffer)
    if (files.length > 0) await input.uploadFile(...files.map(({ name }) => join(folder, name)))
  }

  // A waiting message goes to its own conversation, and a typed one outlasts a reload.
  await open("composer", SLOW)
  await seen(() => window.reactVersion).toMatch(new RegExp(`^${major}\\.`))
  await all("item-name").toEqual([SLOW.name])
  await page.type("textarea", "For A\n")
  await all("composer-notice").toEqual(["Sends when the uploads finish."])
  await page.click("#switch")
  await page.waitForSelector(slot("composer-pending"))
  await page.type("textarea", "For B")
  await page.evaluate(() => window.release())
  await seen(() => window.sent).toMatchObject([{ id: "A", text: "For A" }])
  await expectStored(storage, [await page.evaluate(() => window.sent[0].files[0].key)], [SLOW])
  await untilSaved("For B")
  await seen(readDrafts).not.toContain("For A")
  await open("composer")
  await page.click("#switch")
  await all("composer-text", "value").toEqual(["For B"])

  // Undo skips the swap of a placeholder for its link, and takes back what was typed.
  await open("textarea")
  await page.focus("textarea")
  await (await page.$('input[type="file"]')).uploadFile(join(folder, SLOW.name))
  await all("textarea-text", "value").toEqual(["[Uploading slow.txt…]()"])
  await page.keyboard.press("Home")
  await page.keyboard.type("_")
  await page.evaluate(() => window.release())
  await all("textarea-text", "value").toEqual(["_[slow.txt](/slow.txt)"])
  for (const text of ["[slow.txt](/slow.txt)", ""]) {
    await page.keyboard.down("Control")
    await page.keyboard.press("z")
    await page.keyboard.up("Control")
    await all("textarea-text", "value").toEqual([text])
  }

  await open("gallery", ONE, TWO)
  await untilSubmitted(2)
  await page.click('[aria-label="Make two.png the cover"]')
  await all("item-name").toEqual([TWO.name, ONE.name])
  await page.type(slot("gallery-alt"), "Blue")
  await untilSaved("Blue")
  await open("gallery")
  await expect.poll(() => submitted("filesAlt")).toEqual(["Blue", ""])
  await expectStored(storage, await submitted("files"), [TWO, ONE])

  await open("table", TWO, ONE)
  await untilSubmitted(2)
  await page.click(slot("table-sort"))
  await all("item-name").toEqual([ONE.name, TWO.name])
  await expectStored(storage, await submitted("files"), [TWO, ONE])

  await open("cover", TWO)
  await (await page.waitForSelector(`${slot("crop-save")}:not([aria-disabled="true"])`)).click()
  await untilSubmitted(1)
  const cover = await readStored(storage, (await submitted("files"))[0])
  expect([cover.readUInt32BE(16), cover.readUInt32BE(20)]).toEqual([1200, 400])

  await open("tray", ONE, TWO)
  await page.waitForSelector(`${slot("tray")}[data-status="complete"]`)
  await page.click(slot("tray-action"))
  await all("tray").toEqual([])

  await open("viewer", ONE, TWO)
  await all("item").toHaveLength(2)
  await page.locator("a[data-file]").click()
  await page.waitForSelector("dialog[open]")
  await page.keyboard.press("ArrowRight")
  await seen(() => document.querySelector("dialog img")?.naturalWidth).toBe(1200)
  await page.keyboard.press("Escape")
  await all("viewer").toEqual([])
  await seen(() => window.problems).toEqual([])
})

// These two run in the page.

async function readDrafts() {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
  const database = await done(indexedDB.open("bucketdrop"))
  return JSON.stringify(await done(database.transaction("drafts").objectStore("drafts").getAll()))
}

/** What a finger could not use: too small, covered, cut off, or off the side of the page. */
function findUnusable() {
  const root = document.querySelector("dialog[open], [data-slot=upload-tray]") ?? document.body
  const faults = [...root.querySelectorAll("button:not(#switch), textarea")].flatMap((control) => {
    if (!control.checkVisibility()) return []
    control.scrollIntoView({ block: "center" })
    const { x, y, width, height } = control.getBoundingClientRect()
    const isHit = (dy) =>
      control.contains(document.elementFromPoint(x + width / 2, y + height / 2 + dy))
    const isUsable = Math.min(width, height) >= 24 && isHit(-11) && isHit(11)
    const isCut = control.matches(`[data-slot=upload-gallery-alt]`) && control.scrollHeight > height
    return isUsable && !isCut ? [] : [control.ariaLabel ?? control.textContent]
  })
  const { scrollWidth, clientWidth } = document.documentElement
  return scrollWidth > clientWidth ? [...faults, "the page scrolls sideways"] : faults
}

const LONG = "IMG_20260714_holiday_in_the_mountains_with_everyone_(final).png"
const CROWD = [
  ...[LONG, "two.png", "three.png", `slow ${LONG}`, "slow too.png", `bad ${LONG}`].map(picture),
  sampleFile(`large ${LONG}`, 2 * 1024 ** 2, "image/png"),
  sampleFile("Minutes of the annual general meeting.txt", 9, "text/plain"),
].map((file, at) => ({ ...file, buffer: Buffer.concat([file.buffer, Buffer.from([at])]) }))

// 320 by 256 is a window of 1280 by 1024 at 400% zoom.
describe.for([
  [320, 568, "light"],
  [360, 740, "dark"],
  [320, 256, "light"],
])("by touch at %i by %i", ([width, height, theme]) => {
  test("every control of every block can be used, with long names and errors", async () => {
    const { url } = await serveApp(folder)
    const device = { viewport: { width, height }, hasTouch: true, isMobile: true }
    const { page, problems } = await openPage("about:blank", device)
    const find = (name) => page.locator(slot(name))
    const tap = (name) => page.getByRole("button", { name, exact: true }).tap()
    // A sooner tap near the same place is a double tap, which acts once.
    const tapNext = (name) => page.waitForTimeout(500).then(() => tap(name))

    async function open(block, files = CROWD) {
      await page.goto(`${url}?staged&block=${block}`)
      await page.evaluate((theme) => document.documentElement.classList.add(theme), theme)
      await page.locator('input[type="file"]').first().setInputFiles(files)
      if (files !== CROWD) return
      const count = (status) => page.locator(`${slot("item")}[data-status=${status}]`).count()
      await expect.poll(() => Promise.all(["complete", "error"].map(count))).toEqual([3, 1])
    }

    async function check(name) {
      const path = join(SCREENSHOTS, `${name}-${width}x${height}.png`)
      await page.screenshot({ path, animations: "disabled" })
      expect.soft(await page.evaluate(findUnusable), name).toEqual([])
    }

    await open("composer")
    await find("composer-text").tap()
    await page.keyboard.type("one\ntwo")
    await tap("Send")
    await check("composer")
    expect(await find("composer-count").textContent()).toMatch(/3 of 6/)
    for (const { name } of CROWD.slice(3, 6)) await tapNext(`Remove ${name}`)
    await tapNext("Send")
    await expect.poll(() => page.evaluate(() => window.sent)).toMatchObject([{ text: "one\ntwo" }])

    await open("gallery")
    await find("gallery-alt")
      .first()
      .fill("Five of us on the summit at sunrise, with the lake below")
    await check("gallery")
    await tap("Make two.png the cover")
    await expect.poll(() => find("item-name").first().textContent()).toBe("two.png")

    await open("table")
    await check("table")
    await tap("Status")
    await expect.poll(() => find("item-name").first().textContent()).toContain("bad")

    await open("tray")
    await check("tray")
    await tap("Remove slow too.png")
    await expect.poll(() => find("item").count()).toBe(5)

    await open("viewer", CROWD.slice(0, 2))
    await page.locator("a[data-file]").first().tap()
    await find("viewer").locator("img").waitFor()
    await check("viewer")

    await open("cover", CROWD.slice(5, 6))
    await page.locator(`${slot("crop-save")}[aria-disabled="false"]`).waitFor()
    await check("cover-crop")
    await tap("Save")
    await find("errors").waitFor()
    await check("cover")
    expect(problems).toEqual([])
  })
})

test("the AI SDK recipe sends files, streams and stops", () => talkToModel(folder))
