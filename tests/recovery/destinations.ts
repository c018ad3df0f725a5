import { createHash } from "node:crypto"
import { mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { basename, join } from "node:path"
import { FileStore } from "@tus/file-store"
import { Server } from "@tus/server"
import express from "express"
import multer from "multer"
import { describe, expect, vi } from "vitest"
import { english } from "@/lib/upload/messages"
import { MIB } from "@/scripts/soak/files"
import { serveHttp } from "@/scripts/soak/http-server"
import { answer, test as base, hold } from "./visit"

const RESET = { type: "reset" }
const LOST = { type: "lost reply" }
const STALL = { type: "stall" }
const json = (status, body) => answer(status, { body: JSON.stringify(body) })
const eventually = (assertion) => vi.waitFor(assertion, { timeout: 40_000 })

/** Real multer and a real tus server, on another origin than the page, behind the soak's proxy. */
const test = base.extend({
  async open({ visit }, use) {
    const directory = await mkdtemp(join(tmpdir(), "bucketdrop-destination-"))
    const received = []
    const tus = new Server({
      path: "/tus",
      datastore: new FileStore({ directory }),
      maxSize: 5 * MIB,
      onUploadFinish(_, { metadata }) {
        if (metadata.filename === "virus.bin") throw { status_code: 422, body: "It has a virus." }
        return {}
      },
    })
    const upload = multer({ dest: directory, limits: { fileSize: 40 * MIB } })
    const app = express()
      .set("env", "test")
      .all("/tus{/:id}", (req, res) => tus.handle(req, res))
      .use((req, res, next) => {
        res.set("access-control-allow-origin", req.headers.origin)
        res.set("access-control-allow-credentials", "true")
        res.set("access-control-allow-headers", "authorization")
        return req.method === "OPTIONS" ? res.end() : next()
      })
      .post("/files", upload.single("file"), ({ file, body, headers }, res) => {
        received.push({ ...file, body, headers })
        res.json({ id: file.filename, url: `/files/${file.filename}`, errors: [] })
      })
      .post("/small", multer({ limits: { fileSize: 10 } }).single("file"))
    const server = await serveHttp(app)

    await use(async (way, options = {}, more = {}) => {
      const bucketOnly = { multipart: undefined, storageOrigin: undefined, sendPaths: undefined }
      const config = { ...bucketOnly, ...more }
      async function before({ site }) {
        const address = (await site.proxy.front(server.origin, "storage")) + way
        config.upload = { [way === "/tus" ? "endpoint" : "url"]: address, ...options }
      }
      const tab = await visit(config, { before })
      const sent = (method) => tab.site.proxy.log.filter((one) => one.method === method)
      const stored = async () => (await readdir(directory)).filter((name) => !name.includes("."))
      async function sha256Of(key) {
        const bytes = await readFile(join(directory, basename(key)))
        return createHash("sha256").update(bytes).digest("hex")
      }
      return {
        ...tab,
        config,
        received,
        sent,
        stored,
        offsets: () => sent("PATCH").map(({ headers }) => headers["upload-offset"] / MIB),
        /** The next requests of that method get these faults, one each. */
        fail: (method, ...faults) =>
          tab.failWhere(
            (one) => one.method === method && /files|tus/.test(one.url) && faults.shift(),
          ),
        untilSent: (method, count) => eventually(() => expect(sent(method)).toHaveLength(count)),
        async expectStored(...files) {
          await tab.untilPhases(...files.map(() => "complete"))
          const hashes = await Promise.all((await tab.rows()).map(({ key }) => sha256Of(key)))
          expect(hashes).toEqual(files.map(({ sha256 }) => sha256))
        },
      }
    })
    server.close()
    await rm(directory, { recursive: true, maxRetries: 5 })
  },
})

describe("post-file", () => {
  test.concurrent("sends the file, its fields and headers, and reads the reply", async ({
    open,
    write,
  }) => {
    const file = await write("a.pdf")
    const options = { headers: { Authorization: "Bearer 1" }, credentials: "include" }
    const tab = await open("/files", options, { metadata: { album: 7 } })
    await tab.context.addCookies([{ name: "session", value: "1", url: tab.site.origin }])
    await tab.pick(file)
    await tab.expectStored(file)
    await tab.context.clearCookies()
    const [{ filename }] = tab.received
    expect(tab.received).toMatchObject([
      {
        originalname: "a.pdf",
        mimetype: "application/pdf",
        body: { metadata: '{"album":7}' },
        headers: { authorization: "Bearer 1", cookie: "session=1" },
      },
    ])
    expect(await tab.page.evaluate(() => upload.value)).toMatchObject([
      { key: filename, viewUrl: `${tab.config.upload.url}/${filename}` },
    ])
  })

  test.concurrent("repeats what the server cannot have kept", async ({ open, write }) => {
    // Larger than the sockets' buffers, so that the browser knows that some of it never left.
    const file = await write("a.bin", 32 * MIB)
    const tab = await open("/files", {}, { stallTimeout: 3000 })
    tab.fail("POST", RESET, STALL, answer(429))
    await tab.pick(file)
    await tab.expectStored(file)
    expect(await tab.stored()).toHaveLength(1)
    expect((await tab.history()).some(({ progress }) => progress > 0 && progress < 100)).toBe(true)
  })

  test.concurrent("leaves to the person what the server may have kept", async ({ open, write }) => {
    const faults = [LOST, answer(500), answer(504), hold("reply")]
    const files = await Promise.all(faults.map((_, index) => write(`${index}.txt`)))
    const tab = await open("/files", {}, { concurrency: 1 })
    tab.fail("POST", ...faults)
    await tab.pick(...files)
    await eventually(() => expect(tab.received).toHaveLength(2))
    await tab.context.setOffline(true)
    await tab.untilPhases("error", "error", "error", "error")
    await tab.page.evaluate(() => upload.retryUpload(upload.files[1].id))
    await tab.untilPhases("error", "offline", "error", "error")
    await tab.context.setOffline(false)
    await tab.untilPhases("error", "complete", "error", "error")
    expect(tab.sent("POST")).toHaveLength(5)
  })

  test.concurrent("trusts a broken request's progress only in Chromium", async ({
    open,
    write,
  }) => {
    const tab = await open("/files")
    await tab.page.evaluate(() =>
      Object.defineProperty(navigator, "userAgent", { value: "Firefox/153.0" }),
    )
    tab.fail("POST", RESET)
    await tab.pick(await write("a.bin", 32 * MIB))
    await tab.untilPhases("error")
    expect(tab.sent("POST")).toHaveLength(1)
  })

  test.concurrent("reads each kind of reply", async ({ open, write }) => {
    const text = (status, body) => answer(status, { body })
    const cases = [
      [
        json(422, { message: "Invalid.", errors: { file: ["Laravel says no."] } }),
        "Laravel says no.",
      ],
      [json(422, { errors: { file: ["is too big"] } }), "File is too big"],
      [json(400, { file: ["The submitted file is empty."] }), "The submitted file is empty."],
      [json(400, { file: [{ message: "Django says no.", code: "invalid" }] }), "Django says no."],
      [json(400, { errors: [{ path: "file", msg: "Express says no." }] }), "Express says no."],
      [json(200, { success: false, id: 3, error: "Not today." }), "Not today."],
      [json(422, { message: "File too large", code: "LIMIT_FILE_SIZE" }), english.requestTooLarge],
      [text(413, "<html><h1>413</h1></html>"), english.requestTooLarge],
      [text(200, "OK"), english.invalidResponse],
      [text(200, "File uploaded."), english.invalidResponse],
      [text(200, "<html><p>Sign in</p></html>"), english.invalidResponse],
      [text(200, '{"id":9007199254740993}'), english.invalidResponse],
      [json(201, { id: 0, url: "javascript:void 0" }), "0"],
      [json(200, { key: "k", id: 2 }), "k"],
      [text(200, "uploads/my file.txt\n"), "uploads/my file.txt"],
      [text(200, "9007199254740993"), "9007199254740993"],
      [text(200, "12e3"), "12e3"],
    ]
    const files = await Promise.all(cases.map((_, index) => write(`${index}.txt`)))
    const tab = await open("/files", {}, { concurrency: 1 })
    tab.fail("POST", ...cases.map(([reply]) => reply))
    await tab.pick(...files)
    await tab.untilPhases(...cases.map((_, index) => (index < 12 ? "error" : "complete")))
    const rows = await tab.rows()
    expect(rows.map(({ error, key }) => error ?? key)).toEqual(cases.map(([, result]) => result))
    expect(await tab.page.evaluate(() => upload.value.some(({ viewUrl }) => viewUrl))).toBe(false)
  })

  test.concurrent.for([
    [{}, english.requestTooLarge, "limits.fileSize"],
    [{ field: "photo" }, english.notSetUp, '"photo"'],
  ])(
    "explains multer's unhandled error (%j)",
    async ([options, message, hint], { open, write }) => {
      const tab = await open("/small", options)
      await tab.pick(await write("a.txt"))
      await tab.untilPhases("error")
      expect(await tab.errors()).toMatchObject([
        { message, details: expect.stringContaining(hint) },
      ])
    },
  )
})

describe("tus-upload", () => {
  const IN_CHUNKS = { chunkSize: MIB }

  /** Leaves an upload with its first megabyte on the server, and its second on the way. */
  async function begin(tab, file) {
    const before = tab.sent("PATCH").length
    const faults = [undefined, hold()]
    tab.failWhere(({ method }) => method === "PATCH" && faults.shift())
    await tab.pick(file)
    await tab.untilSent("PATCH", before + 2)
  }

  test.concurrent("goes on from the server's offset after each fault", async ({ open, write }) => {
    const file = await write("a.bin", 5 * MIB)
    // Each time the file gets further, the retries are counted anew.
    const tab = await open("/tus", IN_CHUNKS, { retries: 2, stallTimeout: 2000 })
    tab.fail("POST", answer(429))
    tab.fail("PATCH", LOST, undefined, STALL, undefined, answer(500), undefined, RESET)
    tab.fail("HEAD", answer(500))
    await tab.pick(file)
    await tab.expectStored(file)
    expect(await tab.stored()).toHaveLength(1)
    expect(tab.offsets()).toEqual(tab.offsets().sort())
    expect(tab.offsets().slice(0, 2)).toEqual([0, 1])
    expect(await tab.page.evaluate(() => localStorage.length)).toBe(0)
  })

  test.concurrent("goes on after a pause, an outage and a reload", async ({ open, write }) => {
    const file = await write("a.bin", 3 * MIB)
    const tab = await open("/tus", IN_CHUNKS)
    await begin(tab, file)
    await tab.press("Pause a.bin")
    await tab.untilPhases("paused")
    tab.fail("PATCH", hold(), hold())
    await tab.press("Resume a.bin")
    await tab.untilSent("PATCH", 3)
    await tab.context.setOffline(true)
    await tab.untilPhases("offline")
    await tab.context.setOffline(false)
    await tab.untilSent("PATCH", 4)
    // Version 1 of the record, which later releases must still read.
    const described = { filename: "a.bin", filetype: "application/octet-stream" }
    const about = JSON.stringify([tab.config.upload.endpoint, null, null, null, 3 * MIB, described])
    const name = createHash("sha256")
      .update(about)
      .update(await readFile(file.path))
      .digest("hex")
    const records = await tab.page.evaluate(() =>
      Object.entries(localStorage).map(([key, value]) => [key, JSON.parse(value)]),
    )
    const record = { url: `${tab.sent("PATCH")[0].url}`, expires: expect.any(Number) }
    expect(records).toEqual([[`bucketdrop:resume:tus:v1:${name}`, record]])
    await tab.page.reload()
    await tab.pick(file)
    await tab.expectStored(file)
    expect(tab.offsets()).toEqual([0, 1, 1, 1, 1, 2])
  })

  test.concurrent("a draft goes on by itself", async ({ open, write }) => {
    const file = await write("a.bin", 2 * MIB)
    const tab = await open("/tus", IN_CHUNKS, { persist: { key: "ada" } })
    await begin(tab, file)
    await eventually(async () => expect(await tab.page.evaluate(countKeptFiles)).toBe(1))
    await tab.page.reload()
    await tab.expectStored(file)
    expect(tab.offsets()).toEqual([0, 1, 1])
  })

  const revisit = (edit) => (tab) => tab.page.goto(tab.site.urlWith(edit(tab.config)))
  const withOptions = (more) => revisit((all) => ({ ...all, upload: { ...all.upload, ...more } }))
  test.concurrent.for([
    ["another owner", withOptions({ owner: "bob" })],
    ["another token", withOptions({ headers: { authorization: "Bearer bob" } })],
    ["another project", revisit((all) => ({ ...all, metadata: { project: 2 } }))],
    ["a sign-out", (tab) => tab.page.evaluate(() => signOut()).then(() => tab.page.reload())],
    ["the server's denial", (tab) => tab.fail("HEAD", answer(403)) && tab.page.reload()],
    [
      "an edit of the file",
      async (tab, file) => {
        const bytes = (await readFile(file.path)).reverse()
        await writeFile(file.path, bytes)
        file.sha256 = createHash("sha256").update(bytes).digest("hex")
        await tab.page.reload()
      },
    ],
  ])("starts anew after %s", async ([, change], { open, write }) => {
    const file = await write("a.bin", 2 * MIB)
    const tab = await open("/tus", IN_CHUNKS)
    await begin(tab, file)
    await change(tab, file)
    await tab.pick(file)
    await tab.expectStored(file)
    expect(tab.offsets()).toEqual([0, 1, 0, 1])
  })

  test.concurrent("a removal ends its own upload, and not another tab's", async ({
    open,
    write,
  }) => {
    const file = await write("a.bin", 2 * MIB)
    const tab = await open("/tus", IN_CHUNKS)
    await begin(tab, file)
    await tab.press("Pause a.bin")
    const other = await tab.newTab()
    await other.pick(file)
    await other.untilPhases("complete")
    const [{ key }] = await other.rows()
    await other.press("Remove a.bin")

    tab.fail("DELETE", answer(500))
    await tab.press("Remove a.bin")
    await tab.untilSent("DELETE", 2)
    await eventually(async () => expect(await tab.stored()).toEqual([basename(key)]))
    expect(await tab.page.evaluate(() => localStorage.length)).toBe(0)
  })

  test.concurrent("a refusal is in our words or the app's, and stays one", async ({
    open,
    write,
  }) => {
    const files = await Promise.all([
      write("big.bin", 6 * MIB),
      write("virus.bin"),
      write("0.bin", 0),
    ])
    const tab = await open("/tus")
    await tab.pick(...files)
    await tab.untilPhases("error", "error", "complete")
    await tab.page.evaluate(() => upload.retryUpload(upload.files[1].id))
    await tab.untilSent("PATCH", 2)
    await tab.untilPhases("error", "error", "complete")
    const errors = (await tab.rows()).map(({ error }) => error)
    expect(errors).toEqual([english.requestTooLarge, "It has a virus.", undefined])
    expect(JSON.stringify(await tab.errors())).not.toContain("/tus/")
  })
})

/** Runs in the page. */
async function countKeptFiles() {
  const settled = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)))
  const [{ name }] = await indexedDB.databases()
  const database = await settled(indexedDB.open(name))
  const count = await settled(database.transaction("files").objectStore("files").count())
  database.close()
  return count
}

const BUCKET_CODE = {
  presign: "that is neither http://",
  batching: "leaves out the file with sha256",
  transfer: "Storage answered",
  multipart: "multipart/sign",
}

test.concurrent.for([
  ["a bucket", Object.keys(BUCKET_CODE)],
  ["a function", []],
  ["false", []],
  ["/files", []],
  ["/tus", []],
])("of the code for buckets, %s downloads %j", async ([way, parts], { visit, open, write }) => {
  const own = (upload) => visit({ upload, multipart: undefined, storageOrigin: undefined })
  const ways = {
    "a bucket": () => visit({ multipart: { threshold: MIB } }),
    "a function": () => own(true),
    false: () => own(false),
  }
  const tab = await (ways[way] ?? (() => open(way)))()
  await tab.pick(await write("a.bin", MIB))
  await tab.untilPhases("complete")
  const code = tab.site
    .requests("page")
    .map(({ reply }) => `${reply?.body}`)
    .join()
  expect(Object.keys(BUCKET_CODE).filter((part) => code.includes(BUCKET_CODE[part]))).toEqual(parts)
})
