import { randomBytes } from "node:crypto"
import { mkdtemp, readFile, rm, truncate, writeFile } from "node:fs/promises"
import { request } from "node:http"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"
import { text } from "node:stream/consumers"
import { BlobServiceClient } from "@azure/storage-blob"
import { getRequestListener } from "@hono/node-server"
import express from "express"
import multer from "multer"
import { afterAll, expect, test } from "vitest"
import { english } from "@/lib/upload/messages"
import { launchChromium, lightChromium } from "@/scripts/browser"
import { buildPage } from "@/scripts/soak/build-page"
import { serveHttp } from "@/scripts/soak/http-server"
import { hostServer } from "@/scripts/storage/daemons"
import { ensurePackages } from "@/scripts/storage/debian"
import { freePorts } from "@/scripts/storage/free-port"
import { run, toolPath } from "@/scripts/tools"
import { APP } from "./write-app"

const NAME = "Übersicht.txt"
const FILE = { name: NAME, mimeType: "text/plain", buffer: Buffer.from("Grüße") }

ensurePackages(["ruby-railties", "ruby-activestorage", "ruby-sqlite3", "puma"])
const [railsPort, azurePort] = await freePorts(2)
const accountKey = randomBytes(32).toString("base64")
process.env.AZURE_STORAGE = `DefaultEndpointsProtocol=http;AccountName=test;AccountKey=${accountKey};BlobEndpoint=http://127.0.0.1:${azurePort}/test`
const azure = BlobServiceClient.fromConnectionString(process.env.AZURE_STORAGE, {
  retryOptions: { maxTries: 1 },
})
const container = azure.getContainerClient("attachments")

const [built, browser, daemons, folder] = await Promise.all([
  buildPage(APP, { minify: false }),
  launchChromium(),
  hostServer("destinations", async ({ launch, retry }) => {
    launch("puma", ["--bind", `tcp://127.0.0.1:${railsPort}`, join(APP, "config.ru")])
    const flags = ["--inMemoryPersistence", "--disableTelemetry", "--skipApiVersionCheck"]
    const address = ["--blobHost", "127.0.0.1", "--blobPort", `${azurePort}`]
    launch(toolPath("azurite-blob", import.meta.dirname), [...flags, ...address], {
      AZURITE_ACCOUNTS: `test:${accountKey}`,
    })
    await retry(() => fetch(`http://127.0.0.1:${railsPort}/rails/token`))
    await retry(() => container.create())
  }),
  mkdtemp(join(tmpdir(), "bucketdrop-destinations-")),
])

// The recipes keep their files under "uploads/", in the folder that the server runs in.
process.chdir(folder)
const { files } = await import("./app/files")
const { tus } = await import("./app/tus-server")
const { db } = await import("./app/your-app")
const azureRoute = await import("./app/azure-route")

const listener = (answer) => getRequestListener(answer, { overrideGlobalObjects: false })
const app = express()
  .use(files)
  .all("/api/tus{/:id}", (req, res) => tus.handle(req, res))
  .post("/api/azure", listener(azureRoute.POST))
  .put("/api/raw", async (req, res) => {
    const body = await text(req)
    res.status(body === "full" ? 402 : 200).json({ id: body })
  })
  .post("/contact", multer({ defParamCharset: "utf8" }).array("files"), (req, res) =>
    res.send(req.files.map(({ originalname, buffer }) => `${originalname}: ${buffer}`).join()),
  )
  .all("/rails/*rest", (req, res) => {
    const { method, url: path, headers } = req
    const options = { host: "127.0.0.1", port: railsPort, method, path, headers }
    req.pipe(
      request(options, (reply) => reply.pipe(res.writeHead(reply.statusCode, reply.headers))),
    )
  })
  .use(listener((asked) => built(asked.url.includes("/assets/") ? asked : new Request(origin))))
const { origin, close } = await serveHttp(app)

afterAll(async () => {
  close()
  await Promise.all([browser.close(), daemons.close(), rm(folder, { recursive: true })])
})

const cookies = (user) => [{ name: "user", value: user, url: origin }]

async function open(path, user = "ada") {
  const page = await browser.newPage()
  if (user) await page.context().addCookies(cookies(user))
  await page.goto(origin + path)
  return {
    page,
    pick: (file = FILE) => page.locator("input[type=file]").setInputFiles(file),
    key: () => page.locator("input[name=attachments]").inputValue(),
    shows: (words) => page.getByRole("listitem").filter({ hasText: words }).waitFor(),
  }
}

async function emptyFile(size) {
  const path = join(folder, "large.bin")
  await writeFile(path, "")
  await truncate(path, size)
  return path
}

test("every block type-checks against its SDK", () => run(toolPath("tsc"), ["-p", APP]))

test("Express with multer stores a file for its owner, and refuses a stranger", async () => {
  const ada = await open("/multer")
  await ada.pick()
  const key = await ada.key()
  expect(await readFile(join("uploads", key))).toEqual(FILE.buffer)
  expect(db.rows).toEqual([{ key, name: NAME, owner: "ada" }])

  const stranger = await open("/multer", null)
  await stranger.pick()
  await stranger.shows(english.unauthorized)
})

test("the contact form carries the file itself", async () => {
  const { page, pick, shows } = await open("/contact")
  await pick()
  await shows(NAME)
  await page.getByRole("button", { name: "Send" }).click()
  await page.getByText(`${NAME}: Grüße`).waitFor()
})

test("the tus server stores a file, and shows it to its owner only", async () => {
  const { pick, key } = await open("/tus")
  await pick()
  const url = await key()
  expect(await readFile(join("uploads/tus", basename(url)))).toEqual(FILE.buffer)
  const ask = (cookie) =>
    fetch(url, { method: "HEAD", headers: { cookie, "tus-resumable": "1.0.0" } })
  const replies = await Promise.all(["user=ada", "user=bob", ""].map(ask))
  expect(replies.map(({ status }) => status)).toEqual([200, 403, 401])
})

test("the function gives a key, or its own sentence", async () => {
  const { pick, key, shows } = await open("/function")
  await pick([FILE, { ...FILE, name: "b.txt", buffer: Buffer.from("full") }])
  await shows("Your plan's storage is full.")
  expect(await key()).toBe("Grüße")
})

test("Rails attaches the signed id, and its guard holds", async () => {
  const { page, pick, key } = await open("/rails")
  async function signIn(query) {
    const token = await (await page.request.get(`${origin}/rails/token${query}`)).text()
    await page.reload()
    await page.evaluate((content) => {
      document.head.append(
        Object.assign(document.createElement("meta"), { name: "csrf-token", content }),
      )
    }, token)
  }
  async function statusOf(file) {
    const [response] = await Promise.all([page.waitForResponse(/direct_uploads/), pick(file)])
    return response.status()
  }

  await signIn("")
  expect(await statusOf(FILE)).toBe(401)
  await signIn("?user=ada")
  expect(await statusOf(await emptyFile(51 * 1024 ** 2))).toBe(413)
  await pick()
  const attached = await page.request.get(`${origin}/rails/attach`, {
    params: { key: await key() },
  })
  expect(await attached.json()).toEqual({ name: NAME, text: "Grüße" })
})

test("Azurite gets the file, with its type, in its owner's folder", async () => {
  const rule = { allowedOrigins: origin, allowedMethods: "PUT", allowedHeaders: "*" }
  await azure.setProperties({ cors: [{ ...rule, exposedHeaders: "", maxAgeInSeconds: 60 }] })
  const { pick, key } = await open("/azure")
  await pick()
  const blob = container.getBlobClient(await key())
  expect(blob.name).toMatch(/^ada\//)
  expect(await blob.downloadToBuffer()).toEqual(FILE.buffer)
  expect((await blob.getProperties()).contentType).toBe("text/plain")
})

test("the Playwright test passes as written", async () => {
  const context = await browser.newContext()
  await context.addCookies(cookies("ada"))
  const storageState = await context.storageState()
  const use = { baseURL: origin, storageState, launchOptions: await lightChromium() }
  const env = { PLAYWRIGHT_USE: JSON.stringify(use) }
  expect(await run(toolPath("playwright"), ["test"], { cwd: APP, env })).toContain("1 passed")
})
