import { once } from "node:events"
import { mkdtemp, readFile, rm } from "node:fs/promises"
import { createServer } from "node:http"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { getRequestListener } from "@hono/node-server"
import sharp from "sharp"
import { afterAll, expect, onTestFinished, test } from "vitest"
import {
  createDownloadRoute,
  createUploadRoute,
  lastingLinks,
  UploadRejection,
} from "@/lib/upload-server"
import { launchChromium } from "@/scripts/browser"
import { buildPage } from "@/tests/browsers/build-page"
import { openBucket, SECRET } from "@/tests/support/storage"

const folder = await mkdtemp(join(tmpdir(), "bucketdrop-links-"))
const [browser, { storage, put }] = await Promise.all([
  launchChromium(),
  openBucket(),
  buildPage("../recovery/links-page", folder),
])
afterAll(() => Promise.all([browser.close(), rm(folder, { recursive: true })]))

const EXPIRED = "This link has expired. Reload the page, and try again."
const TYPES = { js: "text/javascript", css: "text/css", html: "text/html" }
const create = { width: 40, height: 30, channels: 3, background: "teal" }
const png = await sharp({ create }).png().toBuffer()

/** An object from before the route, under a key that says nothing of its name. */
async function saved(name, type, body) {
  const key = await put(crypto.randomUUID(), body, { type })
  return { key, name, type, size: body.length }
}

/** A site whose links last two seconds at most, until `expire` has waited for that. */
async function visit(user = "agent") {
  let expiresIn = 1
  const signedUrl = (key, options) => storage.signedUrl(key, { ...options, expiresIn })
  function authorize({ request }) {
    const owner = /user=(\w+)/.exec(request.headers.get("cookie"))?.[1]
    if (!owner) throw new UploadRejection("Sign in.", { status: 401 })
    return { owner }
  }
  const route = createUploadRoute({
    name: "files",
    endpoint: "/api/files",
    storage: { ...storage, signedUrl },
    secret: SECRET,
    authorize,
  })
  const downloads = createDownloadRoute({
    storage,
    expiresIn: 3,
    authorize: (input) => Boolean(authorize(input)),
  })
  const posts = []
  async function answer(request) {
    const { pathname } = new URL(request.url)
    if (request.method === "POST") posts.push(await request.clone().json())
    if (pathname === "/api/files") return route.handler(request)
    if (pathname === "/files") return downloads.handler(request)
    const path = pathname.startsWith("/assets/") ? pathname : "index.html"
    const headers = { "content-type": TYPES[path.split(".").at(-1)] }
    return new Response(await readFile(join(folder, "dist", path)), { headers })
  }
  const server = createServer(getRequestListener(answer, { overrideGlobalObjects: false }))
  await once(server.listen(0, "127.0.0.1"), "listening")
  const url = `http://localhost:${server.address().port}/`
  const context = await browser.newContext()
  const signIn = (value) => context.addCookies([{ name: "user", value, url }])
  await signIn(user)
  const page = await context.newPage()
  const uncaught = []
  page.on("pageerror", (error) => uncaught.push(error))
  await page.goto(url)
  onTestFinished(async () => {
    await context.close()
    server.close().closeAllConnections()
    expect(uncaught).toEqual([])
  })
  const link = (name) => page.getByRole("link", { name, exact: true })
  // Until the links' own code has come, they are plain links.
  const untilReady = () =>
    page.waitForFunction(() =>
      performance.getEntriesByType("resource").some(({ name }) => name.includes("/links-")),
    )

  return {
    untilReady,
    page,
    route,
    posts,
    signIn,
    link,
    async expire() {
      await sleep(2100)
      expiresIn = 3600
    },
    async show(props) {
      await page.evaluate((props) => show(props), props)
      if (props.files) await untilReady()
    },
    /** What the tab that `act` opens ends up saying. */
    async expectTab(act, text) {
      const [tab] = await Promise.all([context.waitForEvent("page"), act()])
      await expect
        .poll(() => tab.evaluate(() => document.body?.textContent).catch(() => ""))
        .toBe(text)
      await tab.close()
    },
    async download(act) {
      const { promise, resolve } = Promise.withResolvers()
      page.once("download", resolve)
      context.once("page", (tab) => tab.once("download", resolve))
      await act()
      return (await promise).suggestedFilename()
    },
  }
}

test("a draft's link opens after it has expired, and downloads under its new name", async () => {
  const { page, link, expire, show, untilReady, expectTab, download } = await visit("ada")
  const form = { config: { signedUrlEndpoint: "/api/files" } }
  await show(form)
  const files = ["a.txt", "b.txt", "c.txt", "d.zip"].map((name) => ({
    name,
    mimeType: "",
    buffer: Buffer.from(`in ${name}`),
  }))
  await page.locator("input[type=file]").setInputFiles(files)
  await page.waitForFunction(() => upload.value.length === 4)
  await expire()
  // The rows of a draft that has come back hold no bytes that could be opened instead.
  await page.reload()
  await show(form)
  await page.waitForFunction(() => globalThis.upload?.value.length === 4)
  expect(await page.evaluate(() => upload.files.some((row) => row.file))).toBe(false)
  await untilReady()

  await expectTab(() => link("a.txt").click(), "in a.txt")
  await expectTab(() => link("b.txt").click({ button: "middle" }), "in b.txt")
  await expectTab(() => link("c.txt").press("Enter"), "in c.txt")
  await page.evaluate(() => upload.renameFile(upload.files[3].id, "Año"))
  expect(await download(() => link("Año.zip").click())).toBe("Año.zip")
})

test("saved files work late for their reader, with no provider, and new links disturb nothing", async () => {
  const { page, route, posts, link, expire, show, expectTab, download } = await visit()
  const records = await Promise.all([
    ...["a", "b", "c"].map((name) => saved(`${name}.txt`, "text/plain", name)),
    ...["d", "e"].map((name) => saved(`${name}.png`, "image/png", png)),
  ])
  const files = await route.view(records)
  await expire()
  await show({ files })
  const pictures = () =>
    page.locator("img").evaluateAll((all) => all.map((one) => one.naturalWidth))
  await expect.poll(pictures).toEqual([40, 40])
  expect(posts[0].links).toHaveLength(5)

  // New links for the same files leave the pictures alone.
  const sources = () => page.locator("img").evaluateAll((all) => all.map(({ src }) => src))
  const before = await sources()
  const renamed = records.map((file) => ({ ...file, name: `new ${file.name}` }))
  await show({ files: await route.view(renamed, { owner: "agent" }) })
  await link("new d.png").waitFor()
  expect(await sources()).toEqual(before)
  expect(await download(() => link("Download").nth(3).click())).toBe("new d.png")

  await show({ files })
  await page.clock.setFixedTime(Date.now() + 3 * 3600_000)
  const asked = posts.length
  await expectTab(() => link("a.txt").click(), "a")
  expect(posts.length).toBeGreaterThan(asked)
})

test("a link that cannot be renewed says so, and another backend needs one function", async () => {
  const { page, route, posts, link, signIn, expire, show, expectTab } = await visit()
  const records = await Promise.all(
    ["a", "b"].map((name) => saved(`${name}.txt`, "text/plain", name)),
  )
  const files = await route.view(records, { owner: "agent" })
  const plain = await route.view(records, { owner: null })
  await expire()

  await show({ files: plain })
  await expectTab(() => link("a.txt").click(), EXPIRED)
  await page.exposeFunction("refreshLink", ({ key }) => storage.signedUrl(key))
  await show({ files: plain, hasOwnBackend: true })
  await expectTab(() => link("a.txt").click(), "a")
  expect(posts).toEqual([])

  await show({ files })
  await signIn("eve")
  await expectTab(() => link("a.txt").click(), EXPIRED)
  await signIn("")
  await expectTab(() => link("b.txt").click(), EXPIRED)
})

/** Over an hour of silence, which is more than a browser fetches ahead. */
function recording() {
  const [rate, size] = [8000, 40 * 1024 ** 2]
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer)
  const format = words(16, 0x1_0001, rate, rate, 0x8_0001)
  const parts = ["RIFF", words(36 + size), "WAVEfmt ", format, "data", words(size)]
  return Buffer.concat([...parts.map((part) => Buffer.from(part)), Buffer.alloc(size, 128)])
}

test("a recording is sought after its link has expired, and stops when its page is hidden", async () => {
  const { page, link, show, download } = await visit()
  const file = await saved("Call.wav", "audio/wav", recording())
  const props = { files: [{ ...file, viewUrl: lastingLinks("/files")({ file }) }], hasViewer: true }
  await show(props)
  expect(await download(() => link("Download").click())).toBe("Call.wav")
  await link("Call.wav").click()
  const player = await page.locator("audio").elementHandle()
  await player.evaluate((audio) => audio.play().then(() => audio.pause()))
  await sleep(6100)
  await player.evaluate((audio) => {
    audio.currentTime = 5000
    audio.play().catch(() => {})
  })
  await expect.poll(() => player.evaluate((audio) => audio.currentTime)).toBeGreaterThan(5000.2)

  await show({ ...props, isHidden: true })
  await expect.poll(() => player.evaluate((audio) => audio.paused)).toBe(true)
  await show(props)
  await link("Call.wav").waitFor()
  await expect.poll(() => page.locator("dialog").count()).toBe(0)

  await page.evaluate(() => history.pushState(null, "", "/next"))
  await link("Call.wav").click()
  await page.locator("dialog").waitFor()
  await page.goBack()
  await expect.poll(() => page.locator("dialog").count()).toBe(0)
})

test("the viewer shows a text as text, and frames only what is a PDF", async () => {
  const { page, route, link, expire, show } = await visit()
  const script = "<script>parent.document.title = 'ran'</script>"
  const records = await Promise.all([
    saved("server.log", "application/octet-stream", `é ${script}`),
    saved("long.txt", "text/plain", `${"x".repeat(99)}\n`.repeat(11_000)),
    saved("page.pdf", "text/html", script),
    saved("both.pdf", "text/html", `%PDF-1.4 ${script}`),
  ])
  const files = await route.view(
    records.map((file) => ({ ...file, type: "" })),
    { owner: "agent" },
  )
  await expire()
  // The headless shell has no PDF viewer.
  await page.evaluate(() => Object.defineProperty(navigator, "pdfViewerEnabled", { value: true }))
  await show({ files, hasViewer: true })
  const text = page.locator("[data-slot=upload-viewer-text]")
  const next = () => page.getByRole("button", { name: "Next file" }).click()

  await link("server.log").click()
  await expect.poll(() => text.textContent()).toBe(`é ${script}`)
  await next()
  await page.getByText("Only the start of this file is shown.").waitFor()
  expect(await text.evaluate((pre) => pre.textContent.length)).toBe(1024 ** 2)
  await next()
  await page.getByText("This file can't be shown here.").waitFor()
  await next()
  const typeOf = async ({ src }) => (await (await fetch(src)).blob()).type
  expect(await page.locator("iframe[src]").evaluate(typeOf)).toBe("application/pdf")
  expect(await page.title()).toBe("Links")
})
