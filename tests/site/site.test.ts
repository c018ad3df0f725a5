import { spawn } from "node:child_process"
import { randomUUID } from "node:crypto"
import { once } from "node:events"
import { setTimeout } from "node:timers/promises"
import { gunzipSync } from "node:zlib"
import { expect, inject, onTestFinished, test } from "vitest"
import { freePort } from "@/scripts/storage/free-port"
import { ROOT, toolEnvironment, toolPath } from "@/scripts/tools"
import { background, DARK, guide, visit } from "./visitor"

const SITE = inject("staticSite")

// Empty variables hide those of an .env file, so nothing goes to a contributor's own bucket.
const NO_BUCKET = { S3_BUCKET: "", S3_ENDPOINT: "", S3_ACCESS_KEY_ID: "", S3_SECRET_ACCESS_KEY: "" }

const FIRST_RESULTS = {
  client_max_body_size: /Files on disk|Troubleshooting/,
  "max file size": /^Config and hook/,
  "drag and drop": /^Components › Dropzone/,
  "delete file": /^Saving files › Delete a file/,
  413: /^Troubleshooting/,
  CORS: /^Buckets › CORS/,
}

test("a newcomer sees the demonstration, searches in the dark, and finds their choices kept", async () => {
  const { page, frame, button, heading, copy, sees, inPage } = await visit(SITE)
  const demo = frame.getByRole("region", { name: "Demonstration" })
  const row = (name) => demo.locator("[data-slot=upload-item]", { hasText: name })
  await demo.and(frame.locator("[data-step=cut]")).waitFor()
  await row("Invoice.pdf").getByText("already on another claim").waitFor()
  await row("Walkthrough.mp4").and(frame.locator("[data-status=complete]")).waitFor()
  await button("Remove Invoice.pdf").click()
  await button("Save").click()
  await demo.getByText("Submitted 2 object keys.").waitFor()
  await demo.getByText("Simulated: no file leaves your device.").waitFor()
  expect(await copy("install command")).toBe(`npx shadcn@latest add ${SITE}r/upload.json`)
  await frame.getByLabel("Your app's style").selectOption("Lyra")
  await frame.getByLabel("Its icons").selectOption("Phosphor")
  await frame.getByRole("link", { name: "Get started" }).click()
  await expect.poll(() => heading.textContent()).toBe("Getting started")

  const commands = await frame.getByRole("figure", { name: "install command" }).allTextContents()
  expect(commands.join()).toContain("init --defaults --preset lyra")
  expect(commands.join()).not.toContain("upload-style-nova")

  await button("Switch between light and dark").click()
  await expect.poll(() => inPage(background)).toBe(DARK)
  await button("pnpm").click()
  await button("Packaged").click()

  await page.context().setOffline(true)
  await button("Search the docs").click()
  const box = frame.getByRole("combobox", { name: "Search the docs" })
  await box.fill("<zzzqqq>")
  await sees("Nothing found for “<zzzqqq>”.")
  for (const [query, result] of Object.entries(FIRST_RESULTS)) {
    await box.fill(query)
    expect.soft(await frame.getByRole("option").first().textContent(), query).toMatch(result)
  }
  await page.context().setOffline(false)

  await box.press("Enter")
  const top = () => frame.locator("#cors").evaluate((one) => one.getBoundingClientRect().top)
  await expect.poll(top).toBeCloseTo(80, -1)
  expect(page.url()).toBe(`${SITE}${guide("buckets")}#cors`)
  await page.reload()
  await expect.poll(top).toBeCloseTo(80, -1)
  await page.goBack()
  await expect.poll(() => heading.textContent()).toBe("Getting started")

  await page.goto(`${SITE}?path=/docs/summary--docs`)
  // The samples come to rest in any order, so this names one by its final state.
  const summary = frame.locator("[data-scene=still] [data-slot=upload-summary]", {
    hasText: /1 of 4 .*51%.*\/s.*1 failed/,
  })
  const speed = await summary.first().textContent()
  expect(await inPage(background)).toBe(DARK)
  expect((await copy("install command")).split("\n")).toEqual([
    `curl -fLO ${SITE}bucketdrop.tgz`,
    "pnpm add ./bucketdrop.tgz",
    `pnpm dlx shadcn@latest add ${["summary", "upload-style-lyra", "upload-icons-phosphor"].map((name) => `${SITE}r/ui/${name}.json`).join(" ")}`,
  ])
  await expectFilesAt(SITE)
  const tarball = await (await fetch(`${SITE}bucketdrop.tgz`)).bytes()
  expect(String(gunzipSync(tarball))).toContain("package/build/lib/upload-server/index.js")

  // A held sample keeps its speed, an hour later.
  await page.clock.install()
  await page.clock.fastForward("01:00:00")
  await page.clock.runFor(5000)
  expect(await summary.first().textContent()).toBe(speed)

  // A story on its own has Storybook's sidebar, which is dark too.
  await frame
    .getByRole("link", { name: /^Controls of/ })
    .first()
    .click()
  await page.locator("#storybook-explorer-tree").waitFor()
  expect(await page.locator("html").evaluate(background)).toBe("rgb(23, 23, 23)")
})

test("Back, a reload and a search keep or move the place as on any site", async () => {
  const { page, frame, heading, button, inPage } = await visit(SITE, guide("buckets"))
  const isAt = (top) => expect.poll(() => inPage(() => scrollY)).toBe(top)
  const shows = (title) => expect.poll(() => heading.textContent()).toBe(title)
  // Playwright's own click would first scroll the page to what is stuck to its top.
  const follow = (area, name) =>
    frame
      .getByRole("navigation", { name: area, exact: true })
      .getByRole("link", { name, exact: true })
      .dispatchEvent("click")

  await inPage(() => scrollTo(0, 2000))
  await follow("Docs", "Dropzone")
  await shows("Dropzone")
  await isAt(0)
  // This place exists only once the page's examples have loaded.
  await frame.locator("[data-example] > div:empty").first().waitFor({ state: "detached" })
  await inPage(() => scrollTo(0, 4000))
  await page.goBack()
  await shows("Buckets")
  await isAt(2000)
  await page.goForward()
  await shows("Dropzone")
  await isAt(4000)
  await page.reload()
  await isAt(4000)

  await follow("On this page", "Props")
  const top = () => frame.locator("#props").evaluate((one) => one.getBoundingClientRect().top)
  await expect.poll(top).toBeCloseTo(80, -1)
  await page.goBack()
  await isAt(4000)

  await page.keyboard.press("/")
  await frame.getByRole("combobox", { name: "Search the docs" }).fill("drag and drop")
  await page.keyboard.press("Enter")
  await isAt(0)

  await page.goto(SITE)
  await page.waitForURL(/welcome/)
  await page.goBack()
  await shows("Dropzone")

  for (const path of ["/docs/no-such-page--docs", "/nowhere"]) {
    await page.goto(`${SITE}?path=${path}`)
    await frame.getByText(`no page at “${path}”`).waitFor()
  }
  await button("Search the docs").waitFor()
  await follow("Docs", "Buckets")
  await shows("Buckets")
})

async function expectFilesAt(site) {
  expect((await (await fetch(`${site}r/ui/summary.json`)).json()).name).toBe("summary")
  expect((await (await fetch(`${site}r/styles/base-nova/list.json`)).json()).name).toBe("list")
  expect(await (await fetch(`${site}llms-full.txt`)).text()).toContain("# Coding agents")
  expect(await (await fetch(`${site}docs/agents.md`)).text()).toMatch(/^# Coding agents/)
  expect(await (await fetch(`${site}openapi.json`)).json()).toHaveProperty("openapi")
}

test("npm start serves the same site, and stores a visitor's own files and no sample", async () => {
  const port = await freePort()
  const site = `http://127.0.0.1:${port}/`
  const server = spawn(toolPath("tsx"), ["scripts/start.ts", "--port", String(port)], {
    cwd: ROOT,
    env: {
      ...toolEnvironment,
      ...NO_BUCKET,
      VITEST: undefined,
      NODE_ENV: undefined,
      MODE: undefined,
    },
    stdio: ["ignore", "ignore", "inherit"],
  })
  const exited = once(server, "exit")
  onTestFinished(async () => {
    server.kill()
    await exited
  })
  const isServed = async () => (await fetch(`${site}iframe.html`).catch(() => ({}))).ok
  while (server.exitCode === null && !(await isServed())) await setTimeout(250)

  // Storage has a port of its own.
  const { page, frame, button, heading, copy, sees } = await visit(
    site,
    "",
    {},
    "http://127.0.0.1:",
  )
  const stored = []
  page.on("response", (reply) => {
    if (reply.request().method() === "PUT" && reply.ok()) stored.push(reply.url())
  })
  // The first form, and a block whose samples are held in mid-upload.
  const demo = frame.getByRole("region", { name: "Demonstration" })
  const table = frame.locator("[data-scene]", { has: frame.locator("[data-slot=upload-table]") })
  for (const [index, area] of [demo, table].entries()) {
    const buffer = Buffer.from(randomUUID())
    const file = { name: "Mine.txt", mimeType: "text/plain", buffer }
    await area.locator("input[type=file]").first().setInputFiles(file)
    const row = area.locator("[data-status=complete]", { hasText: "Mine.txt" })
    const link = await row.getByRole("link").first().getAttribute("href")
    expect(await (await fetch(link)).text()).toBe(String(buffer))
    expect(stored).toHaveLength(index + 1)
  }
  await demo.getByText("Your own files are really stored.").waitFor()

  expect(await copy("install command")).toBe(`npx shadcn@latest add ${site}r/upload.json`)
  await button("Packaged").click()
  await sees("it is built on request")
  await frame.getByRole("link", { name: "Get started" }).click()
  await expect.poll(() => heading.textContent()).toBe("Getting started")
  await expectFilesAt(site)
})
