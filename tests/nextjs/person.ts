import { expect } from "vitest"
import { openPage } from "../install/visit"

/** Someone in a browser. Next.js keeps pages that were left, hidden, so only visible things count. */
export async function visit(url) {
  const { page, problems } = await openPage(url)
  const slot = (name) => page.locator(`[data-slot="upload-${name}"]:visible`)

  /** Before React has taken the page over, a click does nothing. */
  const waitsFor = (name) =>
    expect
      .poll(() => slot(name).evaluate((element) => Object.keys(element).join()))
      .toContain("__reactProps")

  async function choose(name, files) {
    await waitsFor(name)
    const chooser = page.waitForEvent("filechooser")
    await slot(name).click()
    await (await chooser).setFiles(files)
  }

  return {
    page,
    problems,
    slot,
    choose,
    waitsFor,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    follow: (name) => page.getByRole("link", { name }).first().click(),
    type: (title) => page.getByRole("textbox", { name: "Title" }).fill(title),
    seesTitle: (title) =>
      expect.poll(() => page.getByRole("textbox", { name: "Title" }).inputValue()).toBe(title),
    sees: (text) => page.getByText(text).filter({ visible: true }).first().waitFor(),

    async attach(...files) {
      await choose("dropzone", files)
      const complete = slot("item").and(page.locator('[data-status="complete"]'))
      for (const { name } of files) await complete.filter({ hasText: name }).waitFor()
    },

    async chooseAvatar(picture) {
      await choose("avatar-button", [picture])
      await slot("crop-save").click()
      await slot("crop").waitFor({ state: "detached" })
      await expect.poll(() => slot("avatar").getAttribute("data-status")).toBe("complete")
    },

    /** Presses Save while the server is out of reach, and then behind a proxy that answers 502. */
    async failsToSave() {
      const gateway = (route) => route.fulfill({ status: 502, body: "Bad Gateway" })
      const save = page.getByRole("button", { name: "Save" })
      const known = problems.length
      for (const fail of [(route) => route.abort("internetdisconnected"), gateway]) {
        await page.route("**/*", fail)
        const sent = page.waitForRequest((request) => request.method() === "POST")
        await save.click()
        await sent
        await page.getByRole("alert").getByText("could not be saved").waitFor()
        await save.and(page.locator(":focus")).waitFor()
        await page.unrouteAll({ behavior: "wait" })
      }
      problems.length = known
    },

    /** The edit form lists these files and no others. */
    async seesInForm(...files) {
      const names = () => slot("item-name").allTextContents()
      await expect.poll(names).toEqual(files.map(({ name }) => name))
    },

    /** The page links to these files and no others, with their bytes. Gives the links. */
    async seesSaved(...files) {
      const names = () => slot("stored-file-name").allTextContents()
      await expect.poll(names).toEqual(files.map(({ name }) => name))
      const anchors = slot("stored-file-name")
      const links = await anchors.evaluateAll((all) => all.map(({ href }) => href))
      for (const [index, { name, buffer }] of files.entries()) {
        expect(buffer.equals(await (await fetch(links[index])).bytes()), name).toBe(true)
      }
      return links
    },

    /** The address of the picture in `area`, once it has loaded. */
    async pictureIn(area) {
      const image = area.locator("img").first()
      await expect.poll(() => image.evaluate((element) => element.naturalWidth)).toBeGreaterThan(0)
      return image.evaluate((element) => element.src)
    },
  }
}
