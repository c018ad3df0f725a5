"use client"

import { Chat, useChat } from "@ai-sdk/react"
import { DefaultChatTransport } from "ai"
import { useState } from "react"
import { StoredFiles, type UploadConfig, UploadRefusal } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { persistUploads } from "@/lib/upload/persist/persist-uploads"
import { type ComposerMessage, UploadComposer } from "@/registry/blocks/upload-composer"
import type { ChatMessage } from "./routes"

interface Props {
  userId: string
  /** The open conversation. */
  id: string
  /** Its messages, from the routes' `load`. */
  saved: ChatMessage[]
}

const UPLOADS: UploadConfig = {
  signedUrlEndpoint: "/api/chat/upload",
  accept: "image/png,image/jpeg,image/webp,application/pdf",
}

// The server has the history, so it needs only the conversation's id.
const transport = new DefaultChatTransport<ChatMessage>({
  api: "/api/chat/answer",
  prepareSendMessagesRequest: ({ id }) => ({ body: { id } }),
})

export function ModelChat({ userId, id, saved }: Props) {
  // One for each conversation, so that an answer goes on while another is open.
  const [chats] = useState(() => new Map<string, Chat<ChatMessage>>())
  const chat = chats.get(id) ?? new Chat({ id, messages: saved, transport })
  chats.set(id, chat)
  const { messages, status, stop, regenerate } = useChat({ chat })
  const isAnswering = status === "submitted" || status === "streaming"

  async function onSend({ text, files }: ComposerMessage) {
    const response = await fetch("/api/chat/message", {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ id, text, keys: files.map((file) => file.key) }),
    })
    const reply = await response.json()
    // The composer shows the reason, and puts the text and the files back in the box.
    if (!response.ok) throw new UploadRefusal(reply.message)
    // Not awaited: the message is sent now, and the person can write on while the answer streams.
    chat.sendMessage(reply as ChatMessage)
  }

  return (
    <div className="grid grid-cols-1 gap-4 text-sm">
      <div role="log" aria-busy={isAnswering} className="grid grid-cols-1 gap-4">
        {messages.map((message) => (
          <Message key={message.id} message={message} />
        ))}
      </div>
      {status === "error" && (
        <p role="alert" className="flex flex-wrap items-center gap-3 text-destructive">
          The answer failed.
          <button type="button" className={buttonVariants()} onClick={() => regenerate()}>
            Try again
          </button>
        </p>
      )}
      <UploadComposer
        config={{ ...UPLOADS, persist: persistUploads({ key: `${userId}/chat/${id}` }) }}
        onSend={onSend}
        onStop={isAnswering ? stop : undefined}
      />
    </div>
  )
}

function Message({ message: { role, parts } }: { message: ChatMessage }) {
  const files = parts.flatMap((part) => (part.type === "data-file" ? part.data : []))
  const text = parts.map((part) => (part.type === "text" ? part.text : "")).join("")
  return (
    <article data-role={role} className="group grid grid-cols-1 gap-2 data-[role=user]:ms-12">
      <StoredFiles files={files} />
      <p
        dir="auto"
        className="whitespace-pre-wrap rounded-xl [overflow-wrap:anywhere] empty:hidden group-data-[role=user]:justify-self-end group-data-[role=user]:bg-muted group-data-[role=user]:px-3 group-data-[role=user]:py-2"
      >
        {text}
      </p>
    </article>
  )
}
