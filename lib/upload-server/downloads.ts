import type { ErrorReply, StoredFile } from "@/lib/upload/contract"
import { renamed } from "@/lib/upload/rules"
import {
  createReporter,
  type ErrorHook,
  replyToError,
  SettingError,
  UploadRejection,
} from "@/lib/upload-server/core/errors"
import { checkExpiry } from "@/lib/upload-server/core/expiry"
import { isAddressable } from "@/lib/upload-server/core/keys"
import { percentEncode, wellFormed } from "@/lib/upload-server/core/signing"
import { headNew, type ObjectDetails, type ObjectStorage } from "@/lib/upload-server/core/storage"
import { pictureKeyOf } from "@/lib/upload-server/core/thumbnails"
import { signReading } from "./links"
import { storedNameOf } from "./proof"
import type { UploadRoute } from "./route"

type Uploads = Pick<UploadRoute, "isUploader">

export interface DownloadRouteOptions {
  storage: ObjectStorage
  /** Whether this request may read this key, and so its thumbnail. Only `true` allows. */
  authorize: (input: { request: Request; key: string }) => boolean | Promise<boolean>
  /** Whoever uploaded a file through one of these routes may also open it, saved or not. */
  uploads?: Uploads | readonly Uploads[]
  /** Where a visitor who is signed out is sent. A function gets the link's path, to return to. */
  signIn?: string | ((link: string) => string)
  /** Seconds that the signed URL lasts, at least. 60 by default. */
  expiresIn?: number
  /** Gets each unexpected exception. The default logs it. */
  onError?: ErrorHook
}

/** For an upload route's `viewUrl`: links to the download route at `path`. */
export function lastingLinks(path: string) {
  // This leaves no bracket, quote or space that would end a link in Markdown or HTML.
  const encode = (text: string) => percentEncode(wellFormed(String(text)))
  const start = path + (path.includes("?") ? "&" : "?")
  return ({ file }: { file: Pick<StoredFile, "key" | "name"> }) =>
    `${start}key=${encode(file.key)}&name=${encode(file.name ?? "")}`
}

const REFUSED = "This file is gone, or you may not open it."
const SIGNED_OUT = "Sign in to open this file."

/** Addresses that never expire: `GET …?key=` checks each visit, and redirects to a signed URL. */
export function createDownloadRoute(options: DownloadRouteOptions) {
  const { storage, authorize, signIn } = options
  if (!storage?.signedUrl) throw new SettingError("storage", "must come from createStorage()")
  if (typeof authorize !== "function") throw new SettingError("authorize", "is missing")
  const uploads = [options.uploads ?? []].flat()
  if (!uploads.every((route) => typeof route?.isUploader === "function")) {
    throw new SettingError(
      "uploads",
      "must be what createUploadRoute() returns, or a list of those",
    )
  }
  const expiresIn = checkExpiry(options.expiresIn ?? 60)
  const report = createReporter("download route", options.onError)

  async function mayOpen(request: Request, key: string) {
    if ((await authorize({ request, key })) === true) return true
    for (const route of uploads) {
      const isUploader = await route.isUploader(request, key).catch((error) => {
        if (!(error instanceof UploadRejection)) throw error
        // That route's own sentences are about uploading.
        if (error.status === 401) throw new UploadRejection(SIGNED_OUT, { status: 401 })
      })
      if (isUploader) return true
    }
    return false
  }

  async function answer(request: Request) {
    if (!["GET", "HEAD"].includes(request.method)) {
      return new Response(null, { status: 405, headers: { allow: "GET, HEAD" } })
    }
    const query = new URL(request.url).searchParams
    const key = query.get("key")
    if (!isAddressable(key)) throw new UploadRejection("This link names no file.", { status: 400 })
    const object = (await mayOpen(request, pictureKeyOf(key))) && (await headNew(storage, key))
    if (!object) throw new UploadRejection(REFUSED, { status: 403 })
    return redirect(await addressOf(object, query))
  }

  function addressOf(object: ObjectDetails, query: URLSearchParams) {
    const { key, type } = object
    const storedName = storedNameOf(object)
    const wanted = query.get("name") ?? ""
    const isDownload = query.has("download")
    if (!wanted && !isDownload) return storage.signedUrl(key, { expiresIn })
    // Anyone can edit a link, so an upload keeps its extension: `a.txt` never arrives as `a.bat`.
    const name = renamed(storedName ?? "", wanted) || storedName || key.replace(/.*\//, "")
    return signReading(storage, { key, name, type }, isDownload ? "attachment" : "auto", expiresIn)
  }

  /** People follow these links, so they get a page where the upload route would give JSON. */
  async function explain(error: unknown, request: Request) {
    const reply = await replyToError(error, (fault) => report(fault, request))
    const { status } = reply
    const { pathname, search } = new URL(request.url)
    const page = typeof signIn === "function" ? signIn(pathname + search) : signIn
    const location = page ?? locationOf(error)
    // A picture or a script's request would take the sign-in page for the file.
    const isVisit = /^(document|iframe|)$/.test(request.headers.get("sec-fetch-dest") ?? "")
    if (status === 401 && location && isVisit) return redirect(location)

    const { message }: ErrorReply = await reply.json()
    if (error instanceof UploadRejection) return pageWith(message, status)
    if (status === 401) return pageWith(SIGNED_OUT, status)
    return pageWith(status === 403 ? REFUSED : "This file cannot be opened just now.", status)
  }

  return {
    /** It answers every request, and never throws. */
    handler: (request: Request) => answer(request).catch((error) => explain(error, request)),
  }
}

const UNCACHED = { "cache-control": "private, no-store" }

function redirect(location: string) {
  return new Response(null, { status: 302, headers: { location, ...UNCACHED } })
}

/** Where a thrown redirect of React Router, SvelteKit or Next.js leads. */
function locationOf(thrown: unknown): string | undefined {
  if (thrown instanceof Response) return thrown.headers.get("location") ?? undefined
  const { location, digest } = Object(thrown)
  return location ?? /^NEXT_REDIRECT;\w+;(.+);\d+;$/.exec(digest)?.[1]
}

function pageWith(sentence: string, status: number) {
  const text = sentence.replace(/[&<]/g, (sign) => (sign === "&" ? "&amp;" : "&lt;"))
  const html = `<!doctype html>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<title>${text}</title>
<p dir="auto" style="margin: 40vh 1rem 0; font: 1rem system-ui; text-align: center">${text}</p>`
  const headers = { "content-type": "text/html; charset=utf-8", ...UNCACHED }
  return new Response(html, { status, headers })
}
