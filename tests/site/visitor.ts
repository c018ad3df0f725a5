import { afterAll, expect, onTestFinished } from "vitest"
import { launchChromium } from "@/scripts/browser"

const browser = await launchChromium()
afterAll(() => browser.close())

export const PHONE = { viewport: { width: 360, height: 740 } }
export const PLAYGROUND = "?path=/story/playground--playground"
export const guide = (name) => `?path=/docs/guide-${name}--docs`

/** A new visitor. The test fails on an error in the page, or a request that leaves the site and its storage. */
export async function visit(site, address = "", options = {}, storage = site) {
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
    ...options,
  })
  const page = await context.newPage()
  page.setDefaultTimeout(120_000)
  const problems = []
  page.on("pageerror", (error) => problems.push(error.message))
  page.on("request", (request) => {
    const url = request.url()
    if (url.startsWith("http") && ![site, storage].some((own) => url.startsWith(own)))
      problems.push(`Asked for ${url}`)
  })
  page.on("response", (reply) => reply.status() === 404 && problems.push(`No ${reply.url()}`))
  onTestFinished(async () => {
    await context.close()
    expect(problems).toEqual([])
  })

  await page.goto(site + address, { waitUntil: "commit" })
  const frame = page.frameLocator("#storybook-preview-iframe")
  const heading = frame.locator("main h1:visible")
  await heading.waitFor()
  const button = (name) => frame.getByRole("button", { name, exact: true }).first()
  return {
    page,
    frame,
    heading,
    button,
    /** Runs a function in the page that the visitor sees. */
    inPage: (read, given = undefined) => frame.locator("html").evaluate(read, given),
    sees: (text) => frame.getByText(text).first().waitFor(),
    async copy(label) {
      await button(`Copy ${label}`).click()
      return frame.locator("html").evaluate(() => navigator.clipboard.readText())
    },
  }
}

/** Whatever reaches past the window's side, or is cut off inside a block of code. */
export const findOverflow = (root) =>
  [root, ...root.querySelectorAll("pre")]
    .filter((element) => element.scrollWidth > element.clientWidth + 1)
    .map((element) => `${element.tagName} ${element.textContent.slice(0, 40)}`)

export const background = (root) => getComputedStyle(root.querySelector("body")).backgroundColor
export const DARK = "oklch(0.145 0 0)"
