import fc from "fast-check"
import { afterEach, describe, expect, test, vi } from "vitest"
import { z } from "zod"
import { UploadRejection } from "@/lib/upload-server"
import {
  describeFile,
  jsonRequest,
  MIB,
  makeFile,
  openBucket,
  SECRET,
} from "@/tests/support/storage"

const { connect } = await openBucket()
afterEach(() => vi.useRealTimers())

const sized = (name, filesize, contentType = "") => ({
  ...describeFile(makeFile(name)),
  filesize,
  contentType,
})
const files = [describeFile(makeFile())]

test("each file that breaks a rule is named, with a sentence", async () => {
  const client = connect({
    accept: "image/*,video/*,.pdf",
    maxSize: "1MB",
    maxSizeByType: { "video/*": "6GB", ".pdf": "10KB" },
    validate({ file, context }) {
      if (file.name === "thrown.png") throw new UploadRejection("Thrown.")
      if (file.name === "draft.png") return `No drafts, ${context.owner}.`
    },
  })
  const reply = await client.call({
    files: [
      sized("IMG.HEIC", MIB),
      sized("a.exe", 1),
      sized("a.png", MIB + 1),
      sized("a.mov", 100 * MIB),
      sized("A.PDF", 20_480),
      sized("draft.png", 1),
      sized("thrown.png", 1),
      sized("long.mov", 5.5 * 1024 * MIB),
    ],
  })
  expect(reply).toEqual({
    status: 422,
    message: reply.errors["files.1.contentType"][0],
    errors: {
      "files.1.contentType": [
        "This type of file is not allowed. Allowed: image files, video files, PDF.",
      ],
      "files.2.filesize": ["The file is 1.1 MB; the limit is 1 MB."],
      "files.4.filesize": ["The file is 20 kB; the limit is 10 kB."],
      "files.5.filename": ["No drafts, ada."],
      "files.6.filename": ["Thrown."],
      "files.7.filesize": ["The file is 5.5 GB; the limit is 5 GB."],
    },
  })
})

test.each([
  ["filename", ["", null, "x".repeat(1025), "a\0b"]],
  ["filesize", [-1, 1.5, "1", 1e300]],
  ["contentType", [1, "x".repeat(256)]],
  ["sha256", [undefined, "abc", "g".repeat(64)]],
])("a malformed %s is refused under its own name", async (field, values) => {
  for (const value of values) {
    const { errors } = await connect().call({ files: [...files, { ...files[0], [field]: value }] })
    expect(Object.keys(errors)).toEqual([`files.1.${field}`])
  }
})

test("more than maxFiles, or parts where they are off, fails the whole request", async () => {
  const client = connect({ maxFiles: 1 })
  expect((await client.ask(makeFile(), makeFile())).errors).toEqual({
    files: ["Upload at most 1 file at a time."],
  })
  expect(Object.keys((await client.call({ action: "multipart/create", files })).errors)).toEqual([
    "action",
  ])
})

test.each([
  undefined,
  "complete",
  "multipart/create",
  "multipart/sign",
  "multipart/list",
  "multipart/abort",
])("authorize guards the action %s", async (action) => {
  expect(await connect().as("").call({ action, files })).toEqual({
    status: 401,
    message: "Sign in to upload.",
    forPeople: true,
  })
})

test("metadata is checked first, and reaches the hooks as the schema gives it", async () => {
  const client = connect({
    metadata: z.object({ album: z.string("Choose an album.").toLowerCase() }),
    authorize: ({ metadata }) => ({ owner: 7, folder: metadata.album }),
    key: ({ context, metadata }) => `${context.folder}/${metadata.album}`,
  })
  expect((await client.call({ files, metadata: {} })).errors).toEqual({
    "metadata.album": ["Choose an album."],
  })
  expect((await client.call({ files, metadata: { album: "Rome" } })).files[0].key).toBe("rome/rome")
})

describe("refused before any hook runs", () => {
  const nested = (levels) =>
    `{"files":${JSON.stringify(files)},"metadata":${"[".repeat(levels)}${"]".repeat(levels)}}`
  const typed = (type) => jsonRequest({ files }, { "content-type": type })
  const streaming = (source) =>
    new Request(jsonRequest(""), { body: new ReadableStream(source), duplex: "half" })

  test.each([
    ["GET", 405, new Request("http://127.0.0.1/")],
    ["a form's plain text", 415, typed("text/plain")],
    ["a form's type that mentions JSON", 415, typed("text/plain; application/json")],
    ["broken JSON", 400, jsonRequest("{")],
    ["a list", 400, jsonRequest("[]")],
    [
      "a body that breaks off",
      400,
      streaming({ pull: (stream) => stream.error(new Error("reset")) }),
    ],
    ["a declared length over 1 MiB", 413, jsonRequest({ files }, { "content-length": MIB + 1 })],
    ["an endless body", 413, streaming({ pull: (stream) => stream.enqueue(new Uint8Array(4096)) })],
    ["1,001 files", 422, jsonRequest({ files: Array(1001).fill(files[0]) })],
    ["metadata over 16 KiB", 422, jsonRequest({ files, metadata: "é".repeat(8192) })],
    ["metadata of 33 levels", 422, jsonRequest(nested(33))],
    ["metadata of 400,000 levels", 422, jsonRequest(nested(400_000))],
  ])("%s: %i", async (_, status, request) => {
    const authorize = vi.fn()
    const response = await connect({ authorize }).route.handler(request)
    expect([response.status, authorize.mock.calls]).toEqual([status, []])
    expect(await response.json()).toHaveProperty("message")
  })

  test("but not what is just within the limits", async () => {
    const client = connect({ maxFiles: 1000 })
    expect((await client.call(nested(32))).status).toBe(200)
    const full = { files: Array(1000).fill(files[0]), metadata: "x".repeat(16_382) }
    expect((await client.call(full)).files).toHaveLength(1000)
  })
})

describe("an unexpected exception", () => {
  const plain = { status: 500, message: "The server could not handle the upload. Try again." }
  const error = new Error(`database password ${SECRET}`)

  test.each(["authorize", "validate", "key"])(
    "in %s is a plain 500, and goes to onError",
    async (hook) => {
      const onError = vi.fn()
      expect(
        await connect({ [hook]: () => Promise.reject(error), onError }).call({ files }),
      ).toEqual(plain)
      expect(onError).toHaveBeenCalledExactlyOnceWith(error, { request: expect.any(Request) })
    },
  )

  test.each([undefined, {}, { owner: "" }, { owner: {} }])(
    "authorize may not return %j",
    async (context) => {
      const onError = vi.fn()
      expect(await connect({ authorize: () => context, onError }).call({ files })).toEqual(plain)
      expect(onError.mock.calls[0][0].message).toMatch(/"owner"/)
    },
  )

  test("in onError itself is logged", async () => {
    using log = vi.spyOn(console, "error").mockImplementation(() => {})
    const fail = () => Promise.reject(error)
    expect(await connect({ key: fail, onError: fail }).call({ files })).toEqual(plain)
    expect(log).toHaveBeenCalledOnce()
  })
})

describe("a token", () => {
  test("works on any instance of its route, and on no other route", async () => {
    const grant = await connect().upload()
    expect((await connect().complete(grant)).status).toBe(200)
    for (const other of [{ name: "other" }, { secret: SECRET.toUpperCase() }]) {
      expect((await connect(other).complete(grant)).message).toMatch(/not recognised/)
    }
  })

  test("outlives its URL by a day", async () => {
    const client = connect({ expiresIn: 60 })
    vi.setSystemTime(Date.now() - 23 * 3_600_000)
    const slow = await client.presign(makeFile())
    vi.setSystemTime(Date.now() - 2 * 3_600_000)
    const stale = await client.presign(makeFile())
    vi.useRealTimers()
    expect((await client.complete(slow)).message).toMatch(/did not arrive/)
    expect((await client.complete(stale)).message).toMatch(/expired/)
  })

  test("is refused after any edit", async () => {
    const client = connect()
    const grant = await client.upload()
    const edits = fc.tuple(
      fc.nat(),
      fc.nat(3),
      fc.string({ unit: "binary", maxLength: 2 }),
      fc.constantFrom("", ".", "=", "A"),
    )
    const property = fc.asyncProperty(edits, async ([position, removed, ...added]) => {
      const at = position % (grant.token.length + 1)
      const token = grant.token.slice(0, at) + added.join("") + grant.token.slice(at + removed)
      fc.pre(token !== grant.token)
      expect((await client.complete({ ...grant, token })).message).toMatch(/not recognised/)
    })
    await fc.assert(property, { seed: 3, numRuns: 500 })
  })
})

test("no request, however odd, causes a 500", async () => {
  const onError = vi.fn()
  const client = connect({ multipart: true, onError, key: ({ file }) => `fuzz/${file.name}` })
  const { token } = (await client.call({ action: "multipart/create", files })).files[0]
  const text = fc.string({ unit: fc.constantFrom(..."a./\\%+ \n\0é\"'&<", "\uD83D", "\uDE00") })
  const mostly = (valid) =>
    fc.oneof({ arbitrary: valid, weight: 12 }, fc.jsonValue({ maxDepth: 2 }))
  const listOf = (fields) =>
    mostly(fc.array(mostly(fc.record(fields)), { minLength: 1, maxLength: 2 }))
  const tokens = mostly(fc.oneof(fc.constant(token), text))
  const body = fc.record({
    action: mostly(
      fc.constantFrom(
        undefined,
        "complete",
        "multipart/create",
        "multipart/sign",
        "multipart/list",
      ),
    ),
    token: tokens,
    metadata: fc.jsonValue(),
    parts: listOf({ number: mostly(fc.nat(2)), md5: mostly(fc.constant(`${"A".repeat(22)}==`)) }),
    files: listOf({
      filename: mostly(text),
      filesize: mostly(fc.nat(60 * MIB)),
      contentType: mostly(fc.oneof(text, fc.constantFrom("constructor", "__proto__", "a/b;\n"))),
      sha256: mostly(fc.constant(files[0].sha256)),
      token: tokens,
    }),
  })
  const statuses = new Set()
  const property = fc.asyncProperty(
    fc.oneof({ arbitrary: body, weight: 8 }, fc.json(), text),
    async (request) => {
      statuses.add((await client.call(request)).status)
      expect(onError.mock.calls).toEqual([])
    },
  )
  await fc.assert(property, { seed: 3, numRuns: 800 })
  expect([...statuses].sort()).toEqual([200, 400, 422])
})
