"use client"

import {
  createContext,
  type SyntheticEvent,
  useContext,
  useEffect,
  useMemo,
  useState,
  useSyncExternalStore,
} from "react"
import type { Linked, LinkSettings } from "@/lib/upload/links"
import { resolveType } from "@/lib/upload/rules"
import type { FileUpload, StoredFile } from "@/lib/upload/types"

// Types that a browser shows without running anything in them. SVG, HTML and XML are not among them.
const PASSIVE_TYPE = /^((image|video|audio)\/(?!.*xml)[\w.-]+|application\/pdf|text\/plain)$/

/** `address` if it is http, https or relative, and so safe to put in a link. */
export function safeUrl(address: unknown) {
  if (typeof address !== "string" || !address.trim()) return undefined
  try {
    return /^https?:$/.test(new URL(address, "http://localhost").protocol) ? address : undefined
  } catch {
    return undefined
  }
}

function toObjectUrl(file: Blob, type: string) {
  try {
    return URL.createObjectURL(file.type === type ? file : file.slice(0, file.size, type))
  } catch {
    // jsdom makes none.
    return undefined
  }
}

/** An object URL that lasts while it has a subscriber. */
function createLocalUrl(file: Blob | undefined, type: string, delay: number) {
  let url: string | undefined
  return {
    get: () => url,
    subscribe(onChange: () => void) {
      function make() {
        url = file && toObjectUrl(file, type)
        onChange()
      }
      const timer = delay > 0 ? setTimeout(make, delay) : void make()
      return () => {
        clearTimeout(timer)
        if (url) URL.revokeObjectURL(url)
        url = undefined
      }
    },
  }
}

const noUrl = () => undefined

/** The provider's uploader, or what stands in for it around saved files. */
export const LinkContext = createContext<{ getConfig(): LinkSettings | undefined } | null>(null)

// A click cannot wait for this code, so it is fetched as soon as a stored file is shown.
let links: typeof import("@/lib/upload/links") | undefined

async function loadLinks() {
  // If it cannot be fetched, links stay as they were given.
  links ??= await import("@/lib/upload/links").catch(noUrl)
  return links
}

function useLinkSettings(file: Linked | undefined) {
  const context = useContext(LinkContext)
  const read = () => context?.getConfig() ?? {}
  useEffect(() => {
    if (file?.viewUrl) loadLinks().then((links) => links?.notice(file, context?.getConfig() ?? {}))
  }, [file, context])
  return read
}

/**
 * `src` is `address`, for a picture or a player. If that is one of the file's links, it stays when
 * the file is given new ones. Call `renew` when it fails: on `true`, another `src` is coming.
 */
export function useFileSource(file: Linked | undefined, address: string | undefined) {
  const readSettings = useLinkSettings(file)
  const field = (["viewUrl", "thumbnailUrl"] as const).find((name) => file?.[name] === address)
  // A new link differs only in its query. Other bytes under the key show in the size or the hash.
  const id =
    field && file?.size
      ? [field, address?.split("?")[0], file.key, file.size, file.sha256].join()
      : address
  const [held, setHeld] = useState({ id, src: address, isRenewed: false })
  if (held.id !== id) setHeld({ id, src: address, isRenewed: false })

  async function renew() {
    const failed = held.src
    if (!file || !field || !failed) return false
    const src = await (await loadLinks())?.otherSource(file, readSettings(), field, failed)
    if (src) setHeld((now) => (now.id === id ? { id, src, isRenewed: true } : now))
    return Boolean(src)
  }
  return { src: held.src, isRenewed: held.isRenewed, renew }
}

/**
 * Props for an `<a>` that opens a row or a stored file, or `undefined` if it has no address.
 * Its handlers renew an address that has expired.
 * An object URL has the app's origin, so a file that could run a script is downloaded instead.
 * Such a URL is slow to make: `delay` waits that many milliseconds, for a row that may scroll past.
 */
export function useFileLink(
  file: FileUpload | StoredFile | undefined,
  { download = false, delay = 0 } = {},
) {
  const type = file ? resolveType({ name: file.name ?? "", type: file.type ?? "" }) : ""
  const isPassive = PASSIVE_TYPE.test(type)
  const bytes = file && "phase" in file ? file.file : undefined
  // Browsers ignore `download` on a link to another origin, such as a bucket's.
  const viewUrl = download && bytes ? undefined : safeUrl(file?.viewUrl)
  const picked = viewUrl ? undefined : bytes
  const shownAs = type === "text/plain" ? "text/plain;charset=utf-8" : type
  const localType = isPassive ? shownAs : "application/octet-stream"
  const local = useMemo(() => createLocalUrl(picked, localType, delay), [picked, localType, delay])
  const localUrl = useSyncExternalStore(local.subscribe, local.get, noUrl)
  const href = viewUrl ?? localUrl
  const readSettings = useLinkSettings(file)
  if (!file || !href) return undefined
  const onUse = (event: SyntheticEvent<HTMLAnchorElement>) => {
    if (viewUrl) links?.onLinkEvent(event, { file, settings: readSettings(), download, localType })
  }
  return {
    href,
    target: "_blank",
    rel: "noreferrer",
    download: isPassive && !download ? undefined : file.name || "",
    // Tells a viewer around the link which file it is.
    "data-file": download ? undefined : "phase" in file ? file.id : file.key,
    onPointerEnter: onUse,
    onFocus: onUse,
    onClick: onUse,
    onAuxClick: onUse,
    onContextMenu: onUse,
  }
}
