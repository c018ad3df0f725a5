"use client"

import { useContext, useMemo } from "react"
import { listStored, tidyStored } from "@/lib/upload/entry"
import type { LinkSettings } from "@/lib/upload/links"
import { formatSize, resolveLocale } from "@/lib/upload/rules"
import type { StoredFile } from "@/lib/upload/types"
import { LinkContext } from "./use-file-link"
import { useLatest } from "./use-latest"

/** Files from an app's database, each once and safe to show. `sizeText` is empty where unknown. */
export function useStoredFiles(files: readonly StoredFile[] | null | undefined, locale?: string) {
  return useMemo(() => {
    const tag = resolveLocale(locale)
    const byKey = new Map(listStored(files).map((file) => [file.key, tidyStored(file)]))
    return [...byKey.values()].map((file) => ({
      ...file,
      sizeText: file.isSizeUnknown ? "" : formatSize(file.size, tag),
    }))
  }, [files, locale])
}

/** A value for `LinkContext` that lays these settings over those from above. */
export function useLinkContext(own: Pick<LinkSettings, "refreshLink" | "messages">) {
  const outer = useContext(LinkContext)
  const latest = useLatest(own)
  return useMemo(
    () => ({
      getConfig() {
        const above = outer?.getConfig()
        const { refreshLink = above?.refreshLink, messages } = latest.current
        return { ...above, refreshLink, messages: { ...above?.messages, ...messages } }
      },
    }),
    [outer, latest],
  )
}
