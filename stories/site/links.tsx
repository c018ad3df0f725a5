import { images, type Page, pages } from "virtual:manual"
import { type ComponentProps, type MouseEvent, useSyncExternalStore } from "react"

/** The window whose address the visitor sees: Storybook's, unless this frame stands alone. */
export const host = frameElement?.id === "storybook-preview-iframe" ? parent : window

/** The site's root, under whatever path it is served. */
export const SITE = new URL(".", location.href).href

export const HOME = "./?path=/story/welcome--welcome"
export const PLAYGROUND = "./?path=/story/playground--playground"

export const hrefOf = ({ id }: Pick<Page, "id">, anchor = "") =>
  `./?path=/docs/${id}--docs${anchor && `#${anchor}`}`

/** Where a link in the Markdown file `from` leads on the site. */
export function resolve(link: string, from = "README.md") {
  if (/^(\w+:|\/\/)/.test(link)) return link
  const { pathname, hash } = new URL(link, `file:///${from}`)
  const path = decodeURI(pathname).replace(/^\/|\/$/g, "")
  const page = pages.find((page) => page.path === path)
  if (page) return hrefOf(page, hash.slice(1))
  if (/^public\/.+\.\w+$/.test(path)) return path.replace("public", ".")
  return images[path] ?? hrefOf({ id: "source" }, path)
}

function onMove(listener: () => void) {
  host.addEventListener("popstate", listener)
  return () => host.removeEventListener("popstate", listener)
}

export function readAnchor() {
  const anchor = host.location.hash.slice(1)
  try {
    return decodeURIComponent(anchor)
  } catch {
    return anchor
  }
}

export const useAnchor = () => useSyncExternalStore(onMove, readAnchor)

/** The state of the `popstate` event that `go` makes. */
export const BY_LINK = "link"

/** Changes page with no reload. */
export function go(href: string) {
  const { search, hash } = new URL(href, SITE)
  if (host === window) {
    const isHere = search.endsWith(`/${new URLSearchParams(location.search).get("id")}`)
    return location.assign(isHere ? location.href.replace(/#.*|$/, hash || "#") : href)
  }
  host.history.pushState(null, "", search + hash)
  // Storybook's router reads the address on this event, as it does after the Back button.
  host.dispatchEvent(new PopStateEvent("popstate", { state: BY_LINK }))
}

/** Takes the anchor off the address, with no new step in the history. */
export function dropAnchor() {
  if (!host.location.hash) return
  host.history.replaceState(host.history.state, "", host.location.pathname + host.location.search)
  host.dispatchEvent(new PopStateEvent("popstate"))
}

export function Link({ href = "", onClick, ...props }: ComponentProps<"a">) {
  function follow(event: MouseEvent<HTMLAnchorElement>) {
    onClick?.(event)
    const isForAnotherTab = event.metaKey || event.ctrlKey || event.shiftKey || event.altKey
    if (isForAnotherTab || !href.startsWith("./?path=")) return
    event.preventDefault()
    go(href)
  }
  return <a href={href} target="_parent" onClick={follow} {...props} />
}
