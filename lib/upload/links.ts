import { MAX_BATCH_FILES, type StoredFile } from "./contract"
import { english } from "./messages"
import type { Awaitable, RefreshLink } from "./types"

/** The part of a provider's config that links use. */
export interface LinkSettings {
  refreshLink?: RefreshLink
  signedUrlEndpoint?: string
  presignHeaders?: Record<string, string> | (() => Awaitable<Record<string, string>>)
  credentials?: RequestCredentials
  metadata?: unknown
  messages?: { linkExpired?: string }
}

/** A stored file, or a row, which may still have its picked bytes. */
export type Linked = Omit<StoredFile, "key"> & { key?: string; file?: File }

interface Links {
  viewUrl: string
  thumbnailUrl?: string
  downloadUrl?: string
}

/** The newest links that the page has, in place of those that a file came with. */
interface Known {
  links: Links
  /** When they came, and the file's name in them. */
  since: number
  name: string
  isRenewed?: boolean
  asking?: Promise<Links | undefined>
}

// A device's clock may be wrong, so an address is not taken at its word for long.
const TRUSTED_MS = 5 * 60_000
// One that does not say when it expires is trusted only from a hover to its click.
const JUST_NOW_MS = 2000

// A row, its thumbnail and the viewer share each renewal.
const knownById = new Map<string, Known>()

const bare = (url: string) => url.replace(/#.*/, "")

function parse(url: string) {
  try {
    return new URL(url, document.baseURI)
  } catch {
    return new URL("about:invalid")
  }
}

const isWebAddress = (url?: string) => /^https?:/.test(url ? parse(url).href : "")

/** The upload route ends a link that it can renew with a pass. */
function passOf(url: string) {
  const pass = /#(renew=1&.*)/.exec(url)?.[1]
  return pass ? new URLSearchParams(pass) : undefined
}

/** When a link of S3, Google, Azure, CloudFront, Laravel or the disk expires. Otherwise `NaN`. */
function expiryOf(url: string) {
  const query = parse(url).searchParams
  const signed = (name: string) => query.get(`X-Amz-${name}`) ?? query.get(`X-Goog-${name}`)
  const date = signed("Date")?.replace(/^(\d{4})(..)(..)T(..)(..)/, "$1-$2-$3T$4:$5:")
  if (date) return Date.parse(date) + Number(signed("Expires")) * 1000
  const seconds = query.get("expires") ?? query.get("Expires") ?? ""
  if (/^\d{10}$/.test(seconds)) return Number(seconds) * 1000
  return query.has("sig") ? Date.parse(query.get("se") ?? "") : Number.NaN
}

const hasExpired = (url: string) => expiryOf(url) < Date.now() + 1000

/** A link as `lastingLinks` writes it, with the file's present name. Otherwise nothing. */
function lastingLink({ viewUrl = "", key, name }: Linked) {
  const query = parse(viewUrl).searchParams
  if (!key || query.get("key") !== key || !query.has("name")) return undefined
  if (query.get("name") === name) return viewUrl
  return viewUrl.replace(/&name=[^&#]*/, () => `&${new URLSearchParams({ name })}`)
}

const idOf = ({ key, viewUrl, thumbnailUrl }: Linked) => [key, viewUrl, thumbnailUrl].join(" ")

function knownOf(file: Linked) {
  const { viewUrl = "", thumbnailUrl, name } = file
  const known = knownById.get(idOf(file)) ?? {
    links: { viewUrl, thumbnailUrl },
    since: Date.now(),
    name: passOf(viewUrl)?.get("name") ?? name,
  }
  knownById.set(idOf(file), known)
  return known
}

/** Call it when a file is first shown. A link that is for anyone is claimed for this person. */
export function notice(file: Linked, settings: LinkSettings) {
  if (knownById.has(idOf(file))) return
  const isUnclaimed = passOf(knownOf(file).links.viewUrl)?.get("for") === "anyone"
  if (isUnclaimed && !settings.refreshLink) renew(file, settings)
}

/** The file's links, if they can be used without asking. */
function trustedLinks(file: Linked, { refreshLink }: LinkSettings) {
  const { links, since, name, isRenewed } = knownOf(file)
  const age = Date.now() - since
  const url = links.viewUrl
  if (!refreshLink && !passOf(url)) return hasExpired(url) ? undefined : links
  if (name !== file.name) return undefined
  if (isRenewed && age < JUST_NOW_MS) return links
  return expiryOf(url) && !hasExpired(url) && age < TRUSTED_MS ? links : undefined
}

/** New links, or nothing if there are none to be had. It never throws. */
function renew(file: Linked, settings: LinkSettings) {
  const known = knownOf(file)
  const { key = "", name, size, type, fields } = file

  async function ask() {
    const { viewUrl } = known.links
    const pass = passOf(viewUrl)
    const answer = settings.refreshLink
      ? await settings.refreshLink({ key, name, size, type, fields, viewUrl })
      : pass && (await askRoute(pass, name, settings))
    const links = (typeof answer === "string" ? { viewUrl: answer } : answer) as Links | undefined
    if (!links || ![links.viewUrl, links.downloadUrl ?? links.viewUrl].every(isWebAddress)) return
    Object.assign(known, { links, name, since: Date.now(), isRenewed: true })
    return links
  }

  known.asking ??= ask()
    .catch((error) => void console.warn("A file's link could not be renewed.", error))
    .finally(() => {
      known.asking = undefined
    })
  return known.asking
}

type Asked = { pass: string; name: string }

// The request that is being gathered for each endpoint.
const gathering = new Map<string, { links: Asked[]; answers: Promise<Partial<Links>[]> }>()

/** Pictures whose links expired together share one request. */
async function askRoute(pass: URLSearchParams, name: string, settings: LinkSettings) {
  const ownUrl = settings.signedUrlEndpoint ?? "/upload/signed-url"
  const url = pass.get("at") ?? ownUrl
  // An address that only the link names gets none of the app's headers, and must be this site's.
  const isOwn = parse(url).href === parse(ownUrl).href
  if (!isOwn && parse(url).origin !== location.origin) return undefined

  let batch = gathering.get(url)
  if (!batch || batch.links.length === MAX_BATCH_FILES) {
    const links: Asked[] = []
    const answers = new Promise((resolve) => setTimeout(resolve, 10)).then(() => {
      if (gathering.get(url)?.links === links) gathering.delete(url)
      return post(url, links, isOwn ? settings : {})
    })
    batch = { links, answers }
    gathering.set(url, batch)
  }
  const index = batch.links.push({ pass: String(pass), name }) - 1
  return (await batch.answers)[index]
}

const read = <T>(setting: T | (() => Awaitable<T>)) =>
  setting instanceof Function ? setting() : setting

async function post(url: string, links: Asked[], settings: LinkSettings) {
  const headers = new Headers(await read(settings.presignHeaders))
  headers.set("content-type", "application/json")
  const response = await fetch(url, {
    method: "POST",
    headers,
    body: JSON.stringify({ action: "renew", links, metadata: await read(settings.metadata) }),
    credentials: settings.credentials,
    signal: AbortSignal.timeout(20_000),
  })
  if (response.redirected || [401, 403].includes(response.status)) return []
  if (response.ok) return (await response.json()).links as Partial<Links>[]
  throw new Error(`${url} answered ${response.status}. Is that the upload route's "endpoint"?`)
}

/** Another address for a picture or a player whose address has failed, if there is one. */
export async function otherSource(
  file: Linked,
  settings: LinkSettings,
  field: "viewUrl" | "thumbnailUrl",
  failed: string,
) {
  const ifOther = (url?: string) => (url && bare(url) !== bare(failed) ? url : undefined)
  const trusted = ifOther(trustedLinks(file, settings)?.[field])
  if (trusted) return trusted
  await renew(file, settings)
  return ifOther(knownOf(file).links[field])
}

/** An `<a>` that opens or saves a file. */
export interface FileLink {
  file: Linked
  settings: LinkSettings
  /** It saves even a file that the browser could show. */
  download: boolean
  /** What the picked bytes are safe to be opened as. */
  localType: string
}

interface LinkEvent extends Pick<Event, "type" | "defaultPrevented" | "preventDefault"> {
  currentTarget: HTMLAnchorElement
  button?: number
}

/**
 * Leaves a link that works to the browser. One that may not is renewed as the person comes near
 * it, which is in time for most clicks and for the browser's own menu. An earlier click waits.
 */
export function onLinkEvent(event: LinkEvent, link: FileLink) {
  if (event.defaultPrevented) return
  const { type, button, currentTarget: anchor } = event
  const { file, settings } = link
  const isPress = type === "click" || (type === "auxclick" && button === 1)
  const lasting = lastingLink(file)
  const trusted = lasting ?? trustedLinks(file, settings)?.viewUrl
  const isSaved = anchor.hasAttribute("download")
  // React writes `href` again only when it is given another.
  if (trusted) anchor.href = trusted

  if (isPress && (!trusted || link.download || (lasting && isSaved))) {
    event.preventDefault()
    if (isSaved) save(link, anchor)
    else open(link)
  } else if (!trusted) {
    const known = knownOf(file)
    const isDead = hasExpired(known.links.viewUrl) && (settings.refreshLink || passOf(anchor.href))
    // The menu would copy or open the address that has expired.
    if (type === "contextmenu" && isDead) event.preventDefault()
    renew(file, settings).then((links) => links && anchor.setAttribute("href", links.viewUrl))
  }
}

/** Links that work, or nothing. Without new ones, storage is asked whether the old still do. */
async function workingLinks({ file, settings }: FileLink) {
  const renewed = await renew(file, settings)
  if (renewed) return renewed
  const { links } = knownOf(file)
  const works = await fetch(links.viewUrl, { cache: "no-store" }).then(
    (response) => {
      response.body?.cancel()
      return response.ok
    },
    // Storage may allow no script to ask.
    () => !hasExpired(links.viewUrl),
  )
  return works ? links : undefined
}

async function open(link: FileLink) {
  // Browsers allow a new tab only during the click.
  const tab = window.open()
  if (tab) tab.opener = null
  const { file, localType } = link
  const links = await workingLinks(link)
  const url = links?.viewUrl ?? (file.file && localUrl(file.file, localType))
  if (!url) explain(link, tab)
  else if (!tab) follow(url, { target: "_blank" })
  else if (!tab.closed) follow(parse(url).href, {}, tab.document)
}

// A larger file would be long on its way, with no progress to show.
const MAX_FETCHED_BYTES = 50 * 1024 ** 2

/** Browsers ignore `download` on a link to another origin, so storage has to be told the name. */
async function save(link: FileLink, anchor: HTMLAnchorElement) {
  const { file, settings } = link
  const lasting = lastingLink(file)
  // In a tab, so that a refusal can be read. A browser closes it once the download begins.
  if (lasting) return follow(`${bare(lasting)}&download`, { target: "_blank" })
  if (anchor.ariaBusy) return
  anchor.ariaBusy = "true"
  try {
    const trusted = trustedLinks(file, settings)
    const canBeNamed = trusted && !trusted.downloadUrl && passOf(trusted.viewUrl)
    const links = trusted && !canBeNamed ? trusted : await workingLinks(link)
    const bytes = links ? !links.downloadUrl && (await fetchSmall(links.viewUrl)) : file.file
    if (bytes) return follow(localUrl(bytes, "application/octet-stream"), { download: file.name })
    if (!links) return explain(link, window.open())
    // Once the click is too long ago, a new tab would be blocked. A download needs none.
    const isLate = navigator.userActivation?.isActive === false
    if (links.downloadUrl) follow(links.downloadUrl, isLate ? {} : { target: "_blank" })
    else if (parse(links.viewUrl).origin === location.origin) {
      follow(links.viewUrl, { download: file.name, target: "_blank" })
    } else window.open(links.viewUrl, "_blank", "noreferrer")
  } finally {
    anchor.ariaBusy = null
  }
}

/** What is at `url`, if it is small and the bucket's CORS rule allows GET. */
async function fetchSmall(url: string) {
  try {
    // A copy that an <img> put in the cache has no CORS headers.
    const response = await fetch(url, { cache: "no-store" })
    const isSmall = Number(response.headers.get("content-length")) <= MAX_FETCHED_BYTES
    if (response.ok && isSmall) return await response.blob()
    response.body?.cancel()
  } catch {
    // The browser is left to fetch it.
  }
}

function localUrl(bytes: Blob, type: string) {
  const url = URL.createObjectURL(bytes.slice(0, bytes.size, type))
  setTimeout(() => URL.revokeObjectURL(url), 60_000)
  return url
}

function follow(href: string, props: { target?: string; download?: string }, page = document) {
  Object.assign(page.createElement("a"), { href, rel: "noreferrer", ...props }).click()
}

function explain({ settings }: FileLink, tab: Window | null) {
  const sentence = settings.messages?.linkExpired ?? english.linkExpired
  if (!tab) return alert(sentence)
  if (tab.closed) return
  const { body, documentElement } = tab.document
  tab.document.title = sentence
  documentElement.style.colorScheme = "light dark"
  body.style.cssText = "margin: 40vh 1rem 0; font: 1rem system-ui; text-align: center"
  Object.assign(body, { dir: "auto", textContent: sentence })
}
