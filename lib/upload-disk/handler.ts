import { contentDisposition, isActiveContent } from "@/lib/upload-server/core/content-headers"
import { createReporter, type ErrorHook, StorageError } from "@/lib/upload-server/core/errors"
import { isPortableKey } from "@/lib/upload-server/core/keys"
import { decodeText } from "@/lib/upload-server/core/signing"
import type { NewObject } from "@/lib/upload-server/core/storage"
import { type Addresses, TERMS, type Terms } from "./addresses"
import {
  type Content,
  chunksOf,
  diskError,
  type Folders,
  type OpenFile,
  type Written,
} from "./files"
import { openObject, writeObject, writePart } from "./objects"

const METHODS = "GET, HEAD, PUT, POST, OPTIONS"

/** What answering a request takes. */
interface Disk {
  addresses: Addresses
  folders: Folders
}

export function createHandler(disk: Disk, onError: ErrorHook | undefined) {
  const report = createReporter("disk storage", onError)

  async function explain(error: unknown, request: Request) {
    if (error instanceof StorageError && error.status < 500) return errorReply(error)
    await report(error, request)
    if (error instanceof StorageError && error.code === "StorageFull") return errorReply(error)
    // The cause can name paths on the server, so only the developer gets it.
    return errorReply(diskError("InternalError", "The server's log says what went wrong."))
  }

  return async (request: Request) => {
    const response = await answer(disk, request).catch((error) => explain(error, request))
    // Any origin is safe: the address alone gives access, and a cookie gives none.
    response.headers.set("access-control-allow-origin", "*")
    response.headers.set("access-control-expose-headers", "*")
    return response
  }
}

async function answer(disk: Disk, request: Request) {
  switch (request.method) {
    case "GET":
    case "HEAD":
      return serve(disk, request)
    case "PUT":
    case "POST":
      return receive(disk, request)
    case "OPTIONS":
      return new Response(null, {
        status: 204,
        headers: { "access-control-allow-methods": METHODS, "access-control-allow-headers": "*" },
      })
    default:
      throw diskError("MethodNotAllowed", `The methods are ${METHODS}.`)
  }
}

/** In S3's form. No message repeats anything from the request, so none needs escaping. */
function errorReply({ status, code, message }: StorageError) {
  const headers = { "content-type": "application/xml", "cache-control": "no-store", allow: METHODS }
  const body = `<Error><Code>${code}</Code><Message>${message}</Message></Error>`
  return new Response(body, { status, headers })
}

/** What a browser says when it would run the file as one of the app's own scripts or styles. */
const CODE_DESTINATION = /script|worker|worklet|style|xslt/

interface Served {
  type?: string
  disposition?: string
}

/** Answers GET and HEAD. */
async function serve(disk: Disk, request: Request) {
  if (CODE_DESTINATION.test(request.headers.get("sec-fetch-dest") ?? "")) {
    throw diskError("AccessDenied", "An uploaded file cannot be loaded as code.")
  }
  const { file, served } = await findServed(disk, new URL(request.url))
  try {
    const { status, headers, range } = planReply(request, file.description, served)
    if (request.method === "HEAD" || !range || request.signal.aborted) {
      await file.close()
      return new Response(null, { status, headers })
    }
    // Not every server cancels the body when its reader has left.
    request.signal.addEventListener("abort", () => file.close())
    return new Response(file.stream(range), { status, headers })
  } catch (error) {
    await file.close()
    throw error
  }
}

async function findServed(
  { addresses, folders }: Disk,
  address: URL,
): Promise<{ file: OpenFile<NewObject>; served: Served }> {
  const query = address.searchParams
  if (query.has("signature")) {
    const permit = addresses.check(query, "GET")
    const file = await openObject(folders, permit.key)
    if (!file) throw diskError("NoSuchKey", "There is no such object.")
    return { file, served: permit }
  }
  const key = addresses.keyIn(address)
  const file = isPortableKey(key) ? await openObject(folders, key) : undefined
  if (file?.description.acl === "public-read") return { file, served: {} }
  await file?.close()
  // The same for a private object as for none, so that nobody learns which keys exist.
  throw diskError("AccessDenied", "This address is not signed.")
}

function planReply(request: Request, object: NewObject & Written, served: Served) {
  const { size, etag } = object
  const headers = headersFor(object, served)
  if (request.headers.get("if-none-match")?.includes(etag)) return { status: 304, headers }

  const version = request.headers.get("if-range")
  const isSameVersion = [null, etag, headers.get("last-modified")].includes(version)
  const range = isSameVersion ? parseRange(request.headers.get("range"), size) : undefined
  if (!range) {
    headers.set("content-length", String(size))
    return { status: 200, headers, range: { start: 0 } }
  }
  if (range.start >= size) {
    headers.set("content-range", `bytes */${size}`)
    return { status: 416, headers }
  }
  headers.set("content-range", `bytes ${range.start}-${range.end}/${size}`)
  headers.set("content-length", String(range.end - range.start + 1))
  return { status: 206, headers, range }
}

/** One range. For several, or a malformed one, HTTP allows sending the whole file. */
function parseRange(header: string | null, size: number) {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? "") ?? []
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined
  if (last && Number(last) < Number(first)) return undefined
  return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) }
}

function headersFor(object: NewObject & Written, served: Served) {
  const type = served.type ?? object.type
  const bareType = type.toLowerCase().replace(/\s*;.*/, "")
  // Unlike a bucket, this is the app's own origin, so a page is a download whatever the route says.
  // The sandbox alone would not do: an app's own Content-Security-Policy can replace it.
  const asked = served.disposition ?? contentDisposition(object.disposition, object.name)
  const disposition = isActiveContent(bareType) ? asked.replace(/^inline/, "attachment") : asked
  // An hour, as on a bucket.
  const caching = object.acl === "public-read" ? "public, max-age=3600" : "private"
  return new Headers({
    "content-type": type,
    "content-disposition": disposition,
    "x-content-type-options": "nosniff",
    // Some browsers' PDF viewers refuse a sandbox. They keep a PDF out of the origin themselves.
    ...(bareType !== "application/pdf" && { "content-security-policy": "sandbox" }),
    "cache-control": object.cacheControl ?? `${caching}, no-transform`,
    vary: "sec-fetch-dest",
    etag: object.etag,
    "last-modified": new Date(object.writtenAt).toUTCString(),
    "accept-ranges": "bytes",
  })
}

const denied = (message: string) => diskError("AccessDenied", message)

/** Stores an upload. Only its signed terms say what is stored: no other header is ever kept. */
async function receive(disk: Disk, request: Request) {
  const sent = request.method === "POST" ? await readPost(request) : readPut(request)
  const query = new URL(request.url).searchParams
  const { key } = disk.addresses.check(query, request.method, sent.terms)
  const terms: Terms = JSON.parse(decodeText(sent.terms))
  const etag = await store(disk.folders, key, terms, sent)
  return new Response(null, { status: request.method === "POST" ? 204 : 200, headers: { etag } })
}

interface Sent {
  terms: string
  type: unknown
  content(size: number): Content
}

function store(folders: Folders, key: string, terms: Terms, sent: Sent) {
  if ("part" in terms) return writePart(folders, terms.part, sent.content(terms.part.size))
  const { object, ...conditions } = terms
  if (sent.type !== object.type) throw denied("The Content-Type is not the one that was signed.")
  return writeObject(folders, { ...object, key }, sent.content(object.size), conditions)
}

function readPut(request: Request): Sent {
  const { headers } = request
  return {
    terms: headers.get(TERMS) ?? "",
    type: headers.get("content-type"),
    content(size) {
      const length = Number(headers.get("content-length") ?? size)
      if (length !== size) throw denied("The Content-Length is not the one that was signed.")
      return bodyOf(request)
    },
  }
}

async function readPost(request: Request): Promise<Sent> {
  const { fields, file } = await readForm(
    request.headers.get("content-type") ?? "",
    bodyOf(request),
  )
  const isSigned = (name: string) => [TERMS, "Content-Type", "file"].includes(name)
  fields.forEach((_, name) => {
    if (!isSigned(name)) throw denied("The form has a field that was not signed.")
  })
  return { terms: String(fields.get(TERMS)), type: fields.get("Content-Type"), content: file }
}

async function* bodyOf(request: Request) {
  try {
    yield* chunksOf(request.body)
  } catch {
    // People cancel uploads and lose their connection, which is no fault of the server's.
    throw diskError("IncompleteBody", "The connection ended before the file did.")
  }
}

const MAX_FIELDS_BYTES = 32 * 1024

const malformed = (problem: string) => diskError("MalformedPOSTRequest", `The form ${problem}.`)

/**
 * Reads a form's fields, and leaves its file to be streamed: `request.formData()` would hold it in
 * memory. As for S3, the file is the last field and is named `file`.
 */
async function readForm(contentType: string, body: AsyncGenerator<Uint8Array>) {
  const boundary = /^multipart\/form-data;.*boundary="?([^";]{1,70})/i.exec(contentType)?.[1]
  if (!boundary) throw malformed("is not multipart/form-data")
  const closing = `\r\n--${boundary}--`

  let start = Buffer.alloc(0)
  let fileAt: number | undefined
  while (fileAt === undefined) {
    const next = start.length < MAX_FIELDS_BYTES ? await body.next() : undefined
    if (!next || next.done) throw malformed('has no "file" after its other fields')
    start = Buffer.concat([start, next.value])
    fileAt = findFile(start.subarray(0, MAX_FIELDS_BYTES))
  }

  // With its file left out, the form is small enough for the platform to parse.
  const emptied = Buffer.concat([start.subarray(0, fileAt), Buffer.from(`${closing}\r\n`)])
  const fields = await new Response(emptied, { headers: { "content-type": contentType } })
    .formData()
    .catch(() => Promise.reject(malformed("cannot be read")))

  async function* rest() {
    yield start.subarray(fileAt)
    yield* body
  }
  return { fields, file: (size: number) => fileOf(rest(), size, closing) }
}

function findFile(start: Buffer) {
  const headersAt = start.indexOf('form-data; name="file"')
  const blankLineAt = headersAt < 0 ? -1 : start.indexOf("\r\n\r\n", headersAt)
  return blankLineAt < 0 ? undefined : blankLineAt + 4
}

/** The file's size is signed, so its end needs no search: the form must close just there. */
async function* fileOf(chunks: AsyncIterable<Uint8Array>, size: number, closing: string) {
  let left = size
  let after = ""
  for await (const chunk of chunks) {
    const own = chunk.subarray(0, left)
    left -= own.length
    yield own
    after += Buffer.from(chunk.subarray(own.length)).toString("latin1")
    if (after.length > closing.length + 2) break
  }
  if (after !== closing && after !== `${closing}\r\n`) {
    throw malformed(`does not end with a file of ${size} bytes`)
  }
}
