import type { Target } from "@/lib/upload/entry"
import { isSuccess, resolveUrl } from "@/lib/upload/request"
import {
  type Answer,
  allowsOrigin,
  isPage,
  isRedirect,
  isStored,
  outcomeOf,
  preflight,
} from "./http"
import { type Kind, sampleOf } from "./samples"
import { Denied, type Signed, Stop, type Upload, type Visit } from "./visit"

const SLOW_SECONDS = 2
const DAY = 24 * 3600
// Browsers trust these over plain HTTP.
const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/

/** Offers one type after another, until the endpoint signs for one. */
export async function findKind(visit: Visit, kinds: Kind[]) {
  const refusals: Denied[] = []
  for (const kind of kinds) {
    const signed = await visit.sign(sampleOf(kind))
    if (!(signed instanceof Denied)) return { kind, signed }

    const { status } = signed.answer
    const seen = `The endpoint ${visit.explain(signed)}.`
    if (status === 401 || status === 419) visit.stop("signed-out", seen)
    if (isRedirect(signed.answer)) {
      const to = resolveUrl(signed.answer.headers.get("location") ?? "", visit.endpoint)
      const bare = (path = "") => path.replace(/\/$/, "")
      const isSamePath = bare(to?.pathname) === bare(new URL(visit.endpoint).pathname)
      const hint = "Unless that is a sign-in page, give the endpoint's final address."
      if (isSamePath) visit.stop("wrong-address", seen)
      visit.stop("signed-out", `${seen} ${hint}`)
    }
    if (status === 404 || status === 405) visit.stop("wrong-address", seen)
    if (status === 502 || status === 504) visit.stop("endpoint-down", seen)
    refusals.push(signed)
    // Any other reply may be this endpoint's way to turn down a type.
    if (status === 501 || status === 503) break
  }

  const [first] = refusals as [Denied]
  const garbled = refusals.find(({ failure }) => failure.type === "invalid_response")
  if (garbled && isPage(garbled.answer)) {
    visit.stop("bad-reply", `The endpoint ${visit.explain(garbled)}. Is it a sign-in page?`)
  }
  if (garbled) visit.stop("bad-reply", `The endpoint ${visit.explain(garbled)}.`)
  if (refusals.every(({ answer }) => answer.status === 403)) {
    visit.stop("signed-out", `The endpoint ${visit.explain(first)}.`)
  }
  const types = kinds.slice(0, refusals.length).map(({ type }) => type)
  const seen = `The endpoint signed for no type that was offered (${types.join(", ")}). It ${visit.explain(first)}.`
  return visit.stop("no-file-accepted", seen)
}

/** Takes one file all the way, since every later check builds on that. */
export async function checkOneFile(visit: Visit, kind: Kind, earlier: Upload) {
  // The first request may have met a cold server, so the second is timed.
  const start = performance.now()
  const signed = await visit.sign(sampleOf(kind))
  const seconds = (performance.now() - start) / 1000
  if (seconds > SLOW_SECONDS) {
    const seen = `The endpoint took ${seconds.toFixed(1)} s to sign one file.`
    visit.find("endpoint-slow", seen)
    visit.options.onSlow?.(`${seen} At that pace, the checks take some minutes.`)
  }
  if (signed instanceof Denied) {
    const seen = `The endpoint signed one file, but for a second it ${visit.explain(signed)}.`
    return visit.stop("no-file-accepted", seen)
  }
  // Before anything is written, since a real file may be under that key.
  if (signed.key === earlier.key) {
    visit.stop("shared-key", `Two different files got the key ${visit.printable(signed.key)}.`)
  }

  const url = new URL(signed.target.url)
  if (
    visit.origin.startsWith("https:") &&
    url.protocol === "http:" &&
    !LOOPBACK.test(url.hostname)
  ) {
    visit.stop("mixed-content", `${visit.origin} uses HTTPS, but uploads go to ${url.origin}.`)
  }
  const days = Number(url.searchParams.get("X-Amz-Expires")) / DAY
  if (days > 1) visit.find("long-expiry", `An upload's address lasts ${days.toFixed(1)} days.`)

  const answer = await visit.send(signed)
  if (!isStored(answer)) explainStorage(visit, signed.target, answer)
  const headers = { "content-type": signed.file.type, ...signed.target.headers }
  await checkCors(visit, { ...signed.target, headers }, answer)
  await checkEndpointCors(visit)

  const stored = await visit.confirm(signed)
  if (stored instanceof Denied) {
    return visit.stop("confirm-fails", `Asked to confirm a file, it ${visit.explain(stored)}.`)
  }
  if (stored) await checkContent(visit, stored)
  return stored ?? signed
}

function explainStorage(visit: Visit, target: Target, answer: Answer): never {
  const url = new URL(target.url)
  const seen = `Storage at ${url.origin} ${outcomeOf(answer)}`
  if (answer.silence || [502, 503, 504].includes(answer.status)) {
    visit.stop("storage-down", `${seen}.`)
  }
  const isDenial = isRedirect(answer) || [401, 403, 419].includes(answer.status)
  const mayWantCookie = visit.appHeaders.cookie && url.origin === visit.origin
  if (isDenial && mayWantCookie && !answer.text.includes("<Code>")) {
    visit.cannotTell(
      `Whether uploads work. ${seen}. A browser would send its cookies there, but the doctor sends them only to the endpoint.`,
    )
    throw new Stop()
  }
  let hint = ""
  if (/x-amz-checksum-crc32=AAAAAA/i.test(url.search)) {
    hint =
      " The address has the checksum of an empty file: have the SDK calculate checksums only when required."
  } else if (answer.status === 501 && new Headers(target.headers).has("if-none-match")) {
    hint =
      " Some stores, such as Backblaze B2, refuse If-None-Match: turn conditional writes off in your endpoint."
  }
  return visit.stop("storage-refuses", `${seen} to an ordinary upload.${hint}`)
}

/** `answer` is storage's reply to the upload itself, which the page must be allowed to read too. */
export async function checkCors(visit: Visit, { url, headers, fields }: Target, answer: Answer) {
  const { origin } = visit
  if (new URL(url).origin === origin) return
  const { "content-type": _, ...formHeaders } = headers
  const intent = fields
    ? { method: "POST" as const, headers: formHeaders }
    : { method: "PUT" as const, headers }
  const obstacle =
    (await preflight({ url, origin, ...intent }, visit.timeout)) ??
    (allowsOrigin(answer, origin) ? undefined : `does not let ${origin} read its reply (CORS)`)
  if (obstacle) visit.find(visit.options.origin ? "cors" : "cors-guess", `Storage ${obstacle}.`)
  else if (!visit.options.origin) {
    visit.cannotTell(`Whether CORS allows any origin but ${origin}. Name yours with --origin.`)
  }
}

async function checkEndpointCors(visit: Visit) {
  const { endpoint: url, origin } = visit
  if (new URL(url).origin === origin) return
  const intent = { url, origin, method: "POST" as const, headers: visit.headersFor() }
  const obstacle = await preflight(intent, visit.timeout)
  if (obstacle) visit.find("endpoint-cors", `The endpoint ${obstacle}.`)
}

/** Reads a complete upload back, where the endpoint gives an address for that. */
export async function checkContent(visit: Visit, stored: Signed) {
  const { bytes, type, name } = stored.file
  const answer = await visit.open(stored)
  const unsure = (why: string) => visit.cannotTell(`Whether stored files are intact: ${why}.`)
  if (!answer) return unsure('the endpoint gives no "viewUrl" to read one back from')
  if (answer.bytes.equals(bytes)) return

  if (answer.text.includes("<Code>NoSuchKey<")) {
    visit.find("file-altered", `The "viewUrl" of ${name} ${outcomeOf(answer)}.`)
  } else if (!isSuccess(answer.status) || isPage(answer)) {
    unsure(`a "viewUrl", opened without the app's headers, ${outcomeOf(answer)}`)
  } else if (type.startsWith("image/") && (await isPicture(answer.bytes))) {
    unsure('a "viewUrl" gave another picture, which may be a resized one')
  } else {
    const sizes = `${bytes.length} bytes were sent, and ${answer.bytes.length} came back`
    visit.find("file-altered", `The "viewUrl" of ${name} gave other content: ${sizes}.`)
  }
}

async function isPicture(bytes: Buffer) {
  const { fileTypeFromBuffer } = await import("file-type")
  return (await fileTypeFromBuffer(bytes))?.mime.startsWith("image/")
}

/** Sends, confirms and reads back a signed file. Says what went wrong, if anything did. */
export async function finish(visit: Visit, signed: Upload) {
  const answer = await visit.send(signed)
  if (answer.silence) explainStorage(visit, signed.target, answer)
  if (!isStored(answer)) return `storage ${outcomeOf(answer)}`
  const stored = await visit.confirm(signed)
  if (stored instanceof Denied) return `the endpoint, asked to confirm, ${visit.explain(stored)}`
  if (stored) await checkContent(visit, stored)
}
