import { createServer } from "node:http"
import { text } from "node:stream/consumers"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { createStorage, createUploadRoute, StorageError } from "@/lib/upload-server"
import { contentsOf, routeOn, signOnlyPart } from "@/tests/support/s3"
import {
  clientOf,
  jsonRequest,
  makeFile,
  openBucket,
  SECRET,
  serve,
  transfer,
} from "@/tests/support/storage"
import { proxyTo, s3Error } from "@/tests/support/storage-proxy"

async function connectTo(listener, options = {}) {
  const endpoint = await serve(createServer(listener))
  const credentials = { accessKeyId: "id", secretAccessKey: "key" }
  const storage = createStorage({ endpoint, bucket: "media", credentials, provider: "aws" })
  const onError = vi.fn()
  const authorize = () => ({ owner: "ada" })
  const route = createUploadRoute({
    name: "files",
    storage,
    secret: SECRET,
    authorize,
    onError,
    ...options,
  })
  return { storage, onError, route, client: clientOf(route) }
}

test.each([
  ["an outage", (_, response) => response.writeHead(503).end(), /503/],
  ["a refusal", (_, response) => response.writeHead(403).end(), /"credentials"/],
  ["a redirect", (_, response) => response.writeHead(301, { location: "/" }).end(), /"region"/],
  ["a reset", (request) => request.socket.destroy(), /"endpoint"/],
])(
  "%s in storage is a 500 for the client to retry, not the file's fault",
  async (_, listener, cause) => {
    const { client, onError } = await connectTo(listener)
    expect((await client.complete(await client.presign(makeFile()))).status).toBe(500)
    expect(onError.mock.calls[0][0]).toMatchObject({
      name: "StorageError",
      message: expect.stringMatching(cause),
    })
  },
)

test.each([
  [429, "", { "retry-after": "7" }, "7", 1],
  [503, "", { "retry-after": "30" }, "30", 1],
  [503, s3Error("SlowDown"), {}, "1", 3],
])(
  "storage's %i %s %j reaches the browser as a wait",
  async (status, body, headers, wait, tries) => {
    const listener = vi.fn((_, response) => response.writeHead(status, headers).end(body))
    const { client, route } = await connectTo(listener)
    const { token, sha256 } = await client.presign(makeFile())
    const reply = await route.handler(
      jsonRequest({ action: "complete", files: [{ token, sha256 }] }),
    )
    expect([reply.status, reply.headers.get("retry-after")]).toEqual([429, wait])
    expect(listener).toHaveBeenCalledTimes(tries)
  },
)

test("a passing fault is retried", async () => {
  const statuses = [503, 500, 404]
  const { storage } = await connectTo((_, response) => response.writeHead(statuses.shift()).end())
  expect(await storage.head("key")).toBeNull()
})

test.each(["<Error><Code>InternalError</Code></Error>", "<html>A proxy", ""])(
  "a copy answered 200 with %j does not delete the source",
  async (body) => {
    const methods = []
    const { storage } = await connectTo(({ method }, response) => {
      methods.push(method)
      response.end(body)
    })
    await expect(storage.move("a", "b", { overwrite: true })).rejects.toMatchObject({
      name: "StorageError",
    })
    expect(methods).not.toContain("DELETE")
  },
)

test("a batch looks into storage sixteen files at a time", async () => {
  const waiting = []
  let most = 0
  const { client } = await connectTo(
    (_, response) => {
      most = Math.max(most, waiting.push(response))
      if (waiting.length !== 16) return
      // Gives any seventeenth request the time to arrive.
      setTimeout(() => waiting.splice(0).map((held) => held.writeHead(404).end()), 20)
    },
    { dedupe: true, maxFiles: 48 },
  )
  const { files } = await client.ask(...Array.from({ length: 48 }, () => makeFile()))
  expect([files.length, most]).toEqual([48, 16])
})

test("a 404 that is not storage's own is a fault of the endpoint, not a missing file", async () => {
  const { storage } = await connectTo((_, response) => response.writeHead(404).end("<html>"))
  await expect(storage.head("key")).rejects.toThrow(/"endpoint"/)
})

test.each([
  ["AccessDenied", "", /s3:GetObject and s3:ListBucket/],
  ["AccessDenied", "not authorized to perform: kms:Decrypt", /kms:GenerateDataKey and kms:Decrypt/],
  ["ExpiredToken", "", /"credentials" have expired/],
])("%s %s is a wrong setting, with its cure", async (code, message, cure) => {
  const body = `<Error><Code>${code}</Code><Message>${message}</Message></Error>`
  const { client, onError } = await connectTo((_, response) => response.writeHead(403).end(body))
  const reply = await client.complete(await client.presign(makeFile()))
  expect(reply).toMatchObject({ status: 501, notSetUp: true })
  expect(onError.mock.calls[0][0].message).toMatch(cure)
})

test("a range is cut out of a reply that ignores it", async () => {
  const { storage } = await connectTo((_, response) => response.end("0123456789"))
  expect(await text(await storage.read("key", { range: { start: 2, end: 4 } }))).toBe("234")
  await expect(storage.read("key", { range: { start: 3, end: 2 } })).rejects.toThrow(RangeError)
})

test("a listing goes by IsTruncated, and decodes its keys", async () => {
  const { storage } = await connectTo(({ url }, response) => {
    const page = url.includes("start-after=a%20%2B%0D")
      ? "<IsTruncated>false</IsTruncated><NextContinuationToken>stale</NextContinuationToken>"
      : "<IsTruncated>true</IsTruncated><Contents><Key>a+%2B%0D</Key></Contents>"
    response.end(`<ListBucketResult><EncodingType>url</EncodingType>${page}</ListBucketResult>`)
  })
  const { objects, cursor } = await storage.list()
  expect(objects).toMatchObject([{ key: "a +\r" }])
  expect(await storage.list({ cursor })).toEqual({ objects: [] })
})

test("of a part's copies the newest counts, and one that cannot be told is sent again", async () => {
  const part = (number, etag, second) =>
    `<Part><PartNumber>${number}</PartNumber><ETag>${etag}</ETag><LastModified>2030-01-01T00:00:0${second}Z</LastModified></Part>`
  const parts = [
    part(1, "new", 2),
    part(1, "old", 1),
    part(2, "a", 1),
    part(2, "b", 1),
    part(3, "c", 1),
    part(3, "c", 1),
  ]
  const { storage } = await connectTo((_, response) =>
    response.end(`<ListPartsResult>${parts.join("")}</ListPartsResult>`),
  )
  expect(
    await storage.client.listParts({ key: "a", uploadId: "1", size: 25, partSize: 10 }),
  ).toEqual([
    { number: 1, etag: "new", size: 10 },
    { number: 3, etag: "c", size: 5 },
  ])
})

const bucket = await openBucket()

test("a file that is damaged before it is confirmed is asked for again", async () => {
  const damage = new StorageError("Cut short.", { status: 500, code: "Damaged" })
  const storage = { ...bucket.storage, head: () => Promise.reject(damage) }
  const onError = vi.fn()
  const { presign, complete } = bucket.connect({ storage, onError })
  const reply = await complete(await presign(makeFile()))
  expect(reply).toMatchObject({ status: 422, message: expect.stringContaining("Upload it again") })
  expect(onError).toHaveBeenCalledWith(damage, expect.anything())
})

describe("joining parts", () => {
  /** Sends a file in one part, and has the first `times` requests to join it answered by `trouble`. */
  async function joinWith(trouble, times = 1) {
    let left = times
    const { settings } = await proxyTo(bucket.settings, (request, forward) => {
      const isJoin = request.method === "POST" && request.url.includes("uploadId=")
      if (isJoin && left-- > 0) return trouble(forward)
    })
    const client = routeOn(settings, { multipart: true })
    const file = makeFile()
    const part = await signOnlyPart(client, file)
    await transfer(part, file.bytes)
    return { file, key: part.key, complete: () => client.complete(part) }
  }

  test.each([
    ["is cut before it arrives", () => "cut"],
    ["is cut after it is done", (forward) => forward().then(() => "cut")],
    ["answers 200 with an error", () => [200, ` \n${s3Error("InternalError")}`]],
    ["meets another operation", () => [409, s3Error("OperationAborted")]],
    [
      "finds the upload being joined already",
      (forward) => {
        setTimeout(forward, 100)
        return [200, s3Error("NoSuchUpload")]
      },
    ],
  ])("completes if the request %s", async (_, trouble) => {
    const { file, key, complete } = await joinWith(trouble)
    expect((await complete()).status).toBe(200)
    expect(await bucket.read(key)).toMatchObject({ sha256: file.sha256 })
  })

  test("can be asked for again after a longer fault", async () => {
    const { complete } = await joinWith(() => "cut", 3)
    expect([(await complete()).status, (await complete()).status]).toEqual([500, 200])
  })

  test("is begun anew after the conflict that AWS does not forgive", async () => {
    const { key, complete } = await joinWith(() => [409, s3Error("ConditionalRequestConflict")])
    expect(await complete()).toMatchObject({ status: 422, beginAnew: true })
    expect(await bucket.openUploads(key)).toEqual([])
  })
})

test("a lock that a crashed move left behind holds for a while, and not for ever", async () => {
  let hasCrashed = true
  let age = 0
  const { settings } = await proxyTo(bucket.settings, async ({ method, url }, forward) => {
    if (hasCrashed && method === "DELETE") return [403, s3Error("AccessDenied")]
    if (!/list-type.*lock/.test(url)) return
    const [, body] = await forward()
    const dates = `${body}`.match(/(?<=<LastModified>)[^<]+/g).sort()
    return [200, `${body}`.replace(dates[0], new Date(Date.parse(dates[0]) - age).toISOString())]
  })
  const storage = createStorage(settings)
  const [from, to] = [await bucket.put(), await bucket.put()]
  await expect(storage.move(from, to)).rejects.toThrow(/exists/)
  hasCrashed = false
  await storage.delete(to)
  vi.spyOn(Math, "random").mockReturnValue(0)
  onTestFinished(() => vi.restoreAllMocks())
  await expect(storage.move(from, to)).rejects.toThrow(/another move/)
  age = 16 * 60_000
  await storage.move(from, to)
  expect((await contentsOf(bucket.settings)).filter((key) => key.includes("lock"))).toEqual([])
})
