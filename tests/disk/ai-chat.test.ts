import { randomBytes } from "node:crypto"
import { mkdtempSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { deflateSync } from "node:zlib"
import { APICallError } from "ai"
import { MockLanguageModelV4 } from "ai/test"
import sharp from "sharp"
import { afterAll, expect, test, vi } from "vitest"
import { createChatRoutes } from "@/docs/recipes/ai-chat/routes"
import { createDiskStorage } from "@/lib/upload-disk"
import { describeFile, makeFile, SECRET } from "@/tests/support/storage"

const directory = mkdtempSync(join(tmpdir(), "bucketdrop-chat-"))
afterAll(() => rmSync(directory, { recursive: true }))
const storage = createDiskStorage({ directory, url: "/disk", secret: SECRET })

// Nothing listens here, so a file cannot have been fetched by the request's address.
const HOST = "http://127.0.0.1:1"
const json = (body) =>
  new Request(`${HOST}/`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  })

async function picture(name, width, height) {
  const image = sharp({ create: { width, height, channels: 3, background: "teal" } })
  return makeFile(name, await image.jpeg().toBuffer(), "image/png")
}

/** Its pages are in a compressed stream of objects, as most programs write them. */
function pdf(name, { pages = 1, padding = 0, trailer = "" } = {}) {
  const objects = deflateSync(`<</Type/Pages>>${"<</Type /Page>>".repeat(pages)}`)
  const start = "%PDF-1.7\n1 0 obj\n<</Type/ObjStm/Filter/FlateDecode>>\nstream\n"
  const parts = [start, objects, "\nendstream\n", randomBytes(padding), `<<${trailer}>>\n%%EOF`]
  return makeFile(name, Buffer.concat(parts.map((part) => Buffer.from(part))), "application/pdf")
}

function startChat() {
  const messages = new Map()
  const model = new MockLanguageModelV4({
    async doStream({ prompt }) {
      if (prompt.some(({ content }) => content.some(({ filename }) => filename === "dense.pdf"))) {
        throw new APICallError({
          message: "Too long.",
          url: "",
          requestBodyValues: {},
          statusCode: 400,
        })
      }
      const usage = { inputTokens: {}, outputTokens: {} }
      const stream = ReadableStream.from([
        { type: "text-start", id: "1" },
        { type: "text-delta", id: "1", delta: "Seen." },
        { type: "text-end", id: "1" },
        { type: "finish", finishReason: { unified: "stop" }, usage },
      ])
      return { stream }
    },
  })
  const app = { storage, secret: SECRET, currentUser: async () => ({ id: "ada" }) }
  const routes = createChatRoutes(app, model, {
    load: async () => structuredClone([...messages.values()]),
    save: async (_user, _id, message) => void messages.set(message.id, message),
  })

  async function upload(file) {
    const reply = await routes.uploads.handler(json({ files: [describeFile(file)] }))
    const [{ url, key, headers }] = (await reply.json()).files
    const put = { method: "PUT", headers: { ...headers, "content-length": file.bytes.length } }
    await storage.handler(new Request(HOST + url, { ...put, body: file.bytes }))
    return key
  }

  /** The parts of the person's that the model got. */
  async function ask() {
    const answer = await (await routes.answer(json({ id: "A" }))).text()
    if (!answer.includes("Seen.")) return "failed"
    const { prompt } = model.doStreamCalls.at(-1)
    return prompt.flatMap(({ role, content }) => (role === "user" ? content : []))
  }

  async function send(...files) {
    const keys = await Promise.all(files.map(upload))
    const reply = await routes.post(json({ id: "A", text: "", keys }))
    return reply.ok ? ask() : (await reply.json()).message
  }
  return { send, ask, messages }
}

const filesIn = (parts) => parts.filter(({ type }) => type === "file")
const namesIn = (parts) => filesIn(parts).map(({ filename }) => filename)

test("pictures come from storage under their true type, and a large one is made to fit", async () => {
  const { send, ask, messages } = startChat()
  const small = await picture("small.png", 300, 200)
  const parts = await send(small, await picture("wide.png", 9000, 1500))
  const [first, second] = filesIn(parts)
  expect([first.mediaType, Buffer.from(first.data.data).equals(small.bytes)]).toEqual([
    "image/jpeg",
    true,
  ])
  expect(await sharp(second.data.data).metadata()).toMatchObject({ format: "webp", width: 4800 })
  expect(parts.at(-1).type).toBe("text")

  // A conversation from before pictures were measured, one of whose files has since gone.
  const [gone, wide] = [...messages.values()][0].parts.map(({ data }) => data)
  await storage.delete([gone.key, `${wide.key}.bucketdrop-thumb.webp`])
  for (const field of ["width", "height", "placeholder"]) delete wide[field]
  expect(await ask()).toMatchObject([
    { text: expect.stringContaining('"small.png" is left out') },
    second,
  ])
})

test.each([
  ["at most 100 pages", [{ pages: 101 }]],
  ["at most 4.5 MB", [{ padding: 4_500_000 }]],
  ["protected", [{ trailer: "/Encrypt 2 0 R" }]],
  ["damaged", [{ pages: 0 }]],
  ["at most 100 pages at a time", [{ pages: 60 }, { pages: 60 }]],
  ["at most 5 PDFs at a time", Array(6).fill({})],
])("a message is refused before it is saved: %s", async (reason, shapes) => {
  const { send, messages } = startChat()
  expect(await send(...shapes.map((shape) => pdf("a.pdf", shape)))).toContain(reason)
  expect(messages.size).toBe(0)
})

test.each([
  ["pictures", 21, (name) => picture(`${name}.png`, 8, 8)],
  ["pages", 3, (name) => pdf(`${name}.pdf`, { pages: 50 })],
  ["bytes", 4, (name) => pdf(`${name}.pdf`, { padding: 4_000_000 })],
])("in a conversation with too many %s, the oldest file gives way", async (_, count, make) => {
  const { send } = startChat()
  let parts = []
  for (let turn = 0; turn < count; turn++) parts = await send(await make(turn))
  expect(namesIn(parts)).toHaveLength(count - 1)
  expect(parts[0].text).toMatch(/"0\.\w+" is left out/)
})

test("a file that the provider refuses all the same fails one answer, and no later one", async () => {
  vi.spyOn(console, "error").mockImplementation(() => {})
  const { send, ask } = startChat()
  await send(pdf("good.pdf"))
  expect(await send(pdf("dense.pdf"))).toBe("failed")
  expect(namesIn(await ask())).toEqual(["good.pdf"])
  expect(namesIn(await send(pdf("next.pdf")))).toEqual(["good.pdf", "next.pdf"])
  vi.restoreAllMocks()
})
