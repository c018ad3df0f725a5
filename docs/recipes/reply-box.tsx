"use client"

import { useState } from "react"
import { UploadRefusal } from "@/components/upload"
import { type ComposerMessage, UploadComposer } from "@/registry/blocks/upload-composer"

interface Props {
  greeting: string
  /** Gives the server's reason, if it refuses: "This ticket is closed." */
  reply(message: ComposerMessage): Promise<string | undefined>
}

export function ReplyBox({ greeting, reply }: Props) {
  const [text, setText] = useState(greeting)
  return (
    <UploadComposer
      text={text}
      onTextChange={setText}
      sendOn="mod-enter"
      onSend={async (message) => {
        const reason = await reply(message)
        if (reason) throw new UploadRefusal(reason)
      }}
    />
  )
}
