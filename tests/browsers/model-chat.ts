import { createServer } from "node:http"
import { join } from "node:path"
import { getRequestListener } from "@hono/node-server"
import { serveStatic } from "@hono/node-server/serve-static"
import { MockLanguageModelV4 } from "ai/test"
import { Hono } from "hono"
import { expect, onTestFinished } from "vitest"
import { createChatRoutes } from "@/docs/recipes/ai-chat/routes"
import { createStorage } from "@/lib/upload-server"
import { startEmbeddedStorage } from "@/scripts/storage/embedded"
import { SCREENSHOTS } from "../install/exercise"
import { samplePicture } from "../install/files"
import { openPage } from "../install/visit"
import { SECRET, serve } from "../support/storage"

/** The SDK's mock model. Each call is a turn, whose words the test dictates. */
function createModel() {
  const turns = []
  const model = new MockLanguageModelV4({
    async doStream({ prompt, abortSignal }) {
      const start = (stream) => {
        abortSignal.addEventListener("abort", () => stream.error(abortSignal.reason))
        stream.enqueue({ type: "text-start", id: "1" })
        turns.push({
          prompt,
          abortSignal,
          say: (delta) => stream.enqueue({ type: "text-delta", id: "1", delta }),
          end(error) {
            const usage = { inputTokens: {}, outputTokens: {} }
            stream.enqueue(error ? { type: "error", error } : { type: "text-end", id: "1" })
            stream.enqueue({ type: "finish", finishReason: { unified: "stop" }, usage })
            stream.close()
          },
        })
      }
      return { stream: new ReadableStream({ start }) }
    },
  })
  const turn = (number) =>
    expect
      .poll(() => turns.length)
      .toBe(number)
      .then(() => turns.at(-1))
  return { model, turn }
}

async function serveChat(folder, model) {
  const bucket = await startEmbeddedStorage()
  onTestFinished(() => bucket.close())
  const rows = new Map()
  const rowsOf = (user, id) => rows.get(`${user}/${id}`) ?? new Map()
  const routes = createChatRoutes(
    {
      storage: createStorage(bucket),
      secret: SECRET,
      currentUser: async (request) => ({ id: request.headers.get("x-user") ?? "ada" }),
    },
    model,
    {
      load: async (user, id) => [...rowsOf(user, id).values()],
      async save(user, id, message) {
        rows.set(`${user}/${id}`, rowsOf(user, id).set(message.id, structuredClone(message)))
      },
    },
  )
  const app = new Hono()
    .all("/api/chat/upload", ({ req }) => routes.uploads.handler(req.raw))
    .post("/api/chat/message", ({ req }) => routes.post(req.raw))
    .post("/api/chat/answer", ({ req }) => routes.answer(req.raw))
    .get("/api/chat/saved/:id", async (c) => c.json(await routes.load("ada", c.req.param("id"))))
    .use(serveStatic({ root: join(folder, "dist") }))
  const listener = getRequestListener(app.fetch, { overrideGlobalObjects: false })
  return { url: await serve(createServer(listener)), saved: () => [...rowsOf("ada", "A").values()] }
}

const wordsOf = ({ prompt }) =>
  prompt.map(({ role, content }) => `${role}: ${content.map((part) => part.text ?? part.filename)}`)
const bytesOf = ({ prompt }) => Buffer.from(prompt[0].content[0].data.data)

export async function talkToModel(folder) {
  const { model, turn } = createModel()
  const { url, saved } = await serveChat(folder, model)
  const { page } = await openPage(`${url}/?block=chat`)
  const photo = samplePicture("lake.png", 300, 200)
  const box = page.getByRole("textbox")
  const press = (name) => page.getByRole("button", { name, exact: true }).click()
  const said = () => expect.poll(() => page.locator("article > p").allTextContents())

  // The file goes to the bucket, and the model gets its bytes.
  await page.locator('input[type="file"]').setInputFiles(photo)
  await box.fill("What is this?")
  await box.press("Enter")
  const first = await turn(1)
  expect(wordsOf(first)).toEqual(["user: lake.png,What is this?"])
  expect(bytesOf(first)).toEqual(photo.buffer)
  first.say("A lake")
  await said().toEqual(["What is this?", "A lake"])

  // The person writes on while it streams. Enter waits, and Stop reaches the model.
  expect(await box.inputValue()).toBe("")
  await box.fill("Where?")
  await box.press("Enter")
  await page.screenshot({ path: join(SCREENSHOTS, "chat.png") })
  await press("Stop")
  await expect.poll(() => first.abortSignal.aborted).toBe(true)
  await expect.poll(() => JSON.stringify(saved())).toContain("A lake")
  expect(JSON.stringify(saved())).not.toContain("http")
  expect(await box.inputValue()).toBe("Where?")

  // The next turn has the file too.
  await press("Send")
  const second = await turn(2)
  const history = ["user: lake.png,What is this?", "assistant: A lake", "user: Where?"]
  expect(wordsOf(second)).toEqual(history)
  expect(bytesOf(second)).toEqual(photo.buffer)

  // A failed answer is asked for again, and goes on while another conversation is open.
  second.say("In")
  second.end(new Error("This model fails on purpose."))
  await press("Try again")
  const third = await turn(3)
  expect(wordsOf(third)).toEqual(history)
  await press("Leave A")
  await said().toEqual([])
  third.say("In Norway")
  third.end()
  await press("Leave B")
  const whole = ["What is this?", "A lake", "Where?", "In Norway"]
  await said().toEqual(whole)
  await expect.poll(() => JSON.stringify(saved())).toContain("In Norway")
  await page.reload()
  await said().toEqual(whole)

  // Another user can't attach this file, and the refused message stays in the box.
  await page.locator('input[type="file"]').setInputFiles(photo)
  await page.locator('[data-slot="upload-item"][data-status="complete"]').waitFor()
  await page.setExtraHTTPHeaders({ "x-user": "bo" })
  await box.fill("Mine")
  await box.press("Enter")
  await page
    .locator('[data-slot="upload-composer-notice"]', { hasText: "A file could not be found." })
    .waitFor()
  expect(await box.inputValue()).toBe("Mine")
  await said().toEqual(whole)
}
