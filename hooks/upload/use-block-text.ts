"use client"

import { useContext, useMemo, useSyncExternalStore } from "react"
import { UploadContext } from "@/hooks/use-file-upload"
import {
  type AllMessages,
  blockEnglish,
  english,
  inLocale,
  type Messages,
} from "@/lib/upload/messages"
import { resolveLocale } from "@/lib/upload/rules"

const noProvider = () => () => {}

/**
 * Every message, the blocks' too: English, then the provider's if there is one, then `own`. Their
 * numbers follow `locale`, or else the provider's.
 */
export function useBlockText(
  own?: Partial<Messages>,
  locale?: string,
): { messages: Required<AllMessages> } {
  const uploader = useContext(UploadContext)?.uploader
  const display = useSyncExternalStore(
    uploader?.subscribe ?? noProvider,
    () => uploader?.getSnapshot().display,
    () => uploader?.firstSnapshot.display,
  )
  return useMemo(() => {
    const given = Object.entries(own ?? {}).filter(([, text]) => text !== undefined)
    const messages = {
      ...english,
      ...blockEnglish,
      ...display?.messages,
      ...Object.fromEntries(given),
    }
    const tag = locale ? resolveLocale(locale) : display?.locale
    return { messages: tag ? inLocale(messages, tag) : messages }
  }, [display, own, locale])
}
