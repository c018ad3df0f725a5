import {
  consumeStream,
  convertToModelMessages,
  createUIMessageStreamResponse,
  type FilePart,
  type LanguageModel,
  streamText,
  type TextPart,
  type ToolSet,
  toUIMessageStream,
  type UIMessage,
} from "ai"
import { z } from "zod"
import { createUploadRoute, replyToError, UploadRejection } from "@/lib/upload-server"
import { processImages } from "@/lib/upload-server/process-images"
import type { App } from "../app"
import { type Attachment, createPacker, noteOn, THUMBNAIL_SIZE, weighPdf } from "./attachments"

/** A file is a `data-file` part, which has a key. The SDK's `file` part has only an address. */
export type ChatMessage = UIMessage<unknown, { file: Attachment }>

const filesOf = ({ parts }: ChatMessage) =>
  parts.flatMap((part) => (part.type === "data-file" ? part.data : []))

/** Your database. A conversation belongs to one user, so look it up by both ids. */
export interface Conversations {
  /** In the order in which the messages were first saved. */
  load(user: string, id: string): Promise<ChatMessage[]>
  /** Adds the message, or replaces the one with its id. */
  save(user: string, id: string, message: ChatMessage): Promise<void>
}

const ForConversation = z.object({ id: z.string().min(1).max(100) })
const NewMessage = ForConversation.extend({
  text: z.string().max(50_000, "The message is too long."),
  keys: z.array(z.string()),
}).refine(({ text, keys }) => text || keys.length > 0, "The message is empty.")

export function createChatRoutes(
  { storage, secret, currentUser }: App,
  model: LanguageModel,
  conversations: Conversations,
) {
  const uploads = createUploadRoute({
    name: "chat",
    storage,
    secret,
    accept: "image/png,image/jpeg,image/webp,application/pdf",
    checkContent: true,
    images: processImages({ thumbnailSize: THUMBNAIL_SIZE }),
    async inspect({ file, read }) {
      if (file.type !== "application/pdf") return undefined
      const load = weighPdf(Buffer.from(await new Response(read()).arrayBuffer()))
      return typeof load === "string" && load
    },
    authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
  })

  async function withFreshAddresses(message: ChatMessage): Promise<ChatMessage> {
    const parts = message.parts.map(async (part) => {
      if (part.type !== "data-file") return part
      const [file = part.data] = await uploads.view(part.data)
      return { ...part, data: file }
    })
    return { ...message, parts: await Promise.all(parts) }
  }

  async function loadSaid(user: string, id: string) {
    const saved = await conversations.load(user, id)
    return saved.filter(({ parts }) => parts.some(({ type }) => type !== "step-start"))
  }

  /** A conversation, for the page. */
  async function load(user: string, id: string) {
    return Promise.all((await loadSaid(user, id)).map(withFreshAddresses))
  }

  /** A conversation, for the model. The newest files get the room, and a note stands for the rest. */
  async function toPrompt(history: ChatMessage[]) {
    const pack = createPacker(storage, uploads)
    const parts = new Map<Attachment, FilePart | TextPart>()
    for (const file of history.flatMap(filesOf).reverse()) {
      const packed = await pack(file)
      parts.set(file, typeof packed === "string" ? noteOn(file, packed) : packed)
    }
    const messages = await convertToModelMessages<ChatMessage>(history, {
      convertDataPart: ({ data }) => parts.get(data),
    })
    // Bedrock takes no document without a text beside it.
    for (const { role, content } of messages) {
      if (role !== "user" || typeof content === "string") continue
      if (content.every(({ type }) => type === "file"))
        content.push({ type: "text", text: "(No text.)" })
    }
    return messages
  }

  /** A provider may refuse a file within its limits. Sent again, it would fail every later turn. */
  async function withdrawUnanswered(user: string, id: string, history: ChatMessage[]) {
    const lastAnswer = history.map(({ role }) => role).lastIndexOf("assistant")
    for (const message of history.slice(lastAnswer + 1)) {
      const parts = message.parts.map((part) =>
        part.type === "data-file" ? { ...part, data: { ...part.data, isRefused: true } } : part,
      )
      await conversations.save(user, id, { ...message, parts })
    }
  }

  function handler<Body>(
    schema: z.ZodType<Body>,
    respond: (body: Body, user: string, request: Request) => Promise<Response>,
  ) {
    return async (request: Request) => {
      try {
        const user = await currentUser(request)
        // Another site's form can send cookies, but not this type.
        const isJson = request.headers.get("content-type")?.startsWith("application/json")
        const body = schema.safeParse(isJson && (await request.json().catch(() => null)))
        if (!body.success) throw new UploadRejection(body.error.issues[0]?.message ?? "")
        return await respond(body.data, user.id, request)
      } catch (error) {
        return replyToError(error)
      }
    }
  }

  /** Saves the person's message. The browser gives keys, and never an address or the history. */
  const post = handler(NewMessage, async ({ id, text, keys }, user) => {
    const files = await uploads.verify(keys, { owner: user })
    const pack = createPacker(storage, uploads)
    for (const file of files) {
      const packed = await pack(file)
      if (typeof packed === "string") throw new UploadRejection(`${file.name}: ${packed}`)
    }
    const message: ChatMessage = {
      id: crypto.randomUUID(),
      role: "user",
      parts: files.map(({ viewUrl, thumbnailUrl, ...data }) => ({ type: "data-file", data })),
    }
    if (text) message.parts.push({ type: "text", text })
    await conversations.save(user, id, message)
    return Response.json(await withFreshAddresses(message))
  })

  /** Streams the answer to the person's last message. Asking again replaces that answer. */
  const answer = handler(ForConversation, async ({ id }, user, request) => {
    const history = await loadSaid(user, id)
    while (history.at(-1)?.role === "assistant") history.pop()
    const question = history.at(-1)
    if (!question) throw new UploadRejection("There is no message to answer.")
    // Saved now, so that an answer that was stopped stands before the next message.
    const answerId = `${question.id}-answer`
    await conversations.save(user, id, { id: answerId, role: "assistant", parts: [] })

    const result = streamText({
      model,
      messages: await toPrompt(history),
      abortSignal: request.signal,
      async onError({ error }) {
        // The error itself would put the whole request, files and all, in the log.
        console.error(String(error))
        const isRefusal = [400, 413, 415, 422].includes(Object(error).statusCode)
        if (isRefusal) await withdrawUnanswered(user, id, history)
      },
    })
    const stream = toUIMessageStream<ToolSet, ChatMessage>({
      stream: result.stream,
      generateMessageId: () => answerId,
      onEnd: ({ responseMessage }) => conversations.save(user, id, responseMessage),
    })
    // Read to its end here, so that `onEnd` runs after Stop too.
    return createUIMessageStreamResponse({ stream, consumeSseStream: consumeStream })
  })

  return { uploads, load, post, answer }
}
