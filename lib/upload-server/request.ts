import { z } from "zod"
import {
  type FieldErrors,
  InvalidFields,
  invalid,
  UploadRejection,
} from "@/lib/upload-server/core/errors"
import { utf8, wellFormed } from "@/lib/upload-server/core/signing"
import type { Schema, SchemaIssue } from "./options"

const MAX_BODY_BYTES = 1024 ** 2
const MAX_ITEMS = 1000
const MAX_METADATA_BYTES = 16 * 1024
const MAX_METADATA_DEPTH = 32
const MAX_PATH_BYTES = 1024

// Room for 255 characters of any script, and within S3's 2 KB of metadata once encoded.
const MAX_NAME_BYTES = 1024

export const isTooLongName = (name: string) => utf8(name).length > MAX_NAME_BYTES

const file = z.object(
  {
    filename: z
      .string("The file has no name.")
      .min(1, "The file has no name.")
      .refine((name) => !isTooLongName(name), "The file's name is too long.")
      .refine((name) => !name.includes("\0"), "The file's name is not valid.")
      .transform(wellFormed),
    filesize: z.int("The file's size is not valid.").min(0, "The file's size is not valid."),
    contentType: z.string("The file's type is missing.").max(255, "The file's type is too long."),
    path: z
      .string("The file's path is not valid.")
      .refine((path) => utf8(path).length <= MAX_PATH_BYTES, "The file's path is too long.")
      .nullish()
      .transform((path) => (path ? cleanPath(path) : undefined)),
  },
  "The file's description is not valid.",
)

const sha256 = z
  .string("The file's checksum is missing.")
  .regex(/^[\da-f]{64}$/i, "The file's checksum is not valid.")

const token = z.string("The upload's token is missing.")

const part = z.object({
  number: z.int("The part's number is not valid.").min(1, "The part's number is not valid."),
  md5: z.string().regex(/^[A-Za-z\d+/]{22}==$/, "The part's checksum is not valid."),
})

function listOf<Item extends z.ZodType>(item: Item, name: string) {
  return z.array(item, `The request lists no ${name}.`).min(1, `The request lists no ${name}.`)
}

const actionSchema = z.discriminatedUnion(
  "action",
  [
    z.object({
      action: z.undefined().optional(),
      files: listOf(file.extend({ sha256 }), "files"),
    }),
    z.object({
      action: z.literal("complete"),
      files: listOf(z.object({ token, sha256 }), "files"),
    }),
    z.object({ action: z.literal("multipart/create"), files: listOf(file, "files") }),
    z.object({ action: z.literal("multipart/sign"), token, parts: listOf(part, "parts") }),
    z.object({ action: z.literal("multipart/list"), token }),
    z.object({ action: z.literal("multipart/abort"), token }),
  ],
  "The server does not know this action.",
)

const link = z.object({
  pass: z.string("The link's pass is missing."),
  name: z.string().optional(),
})
const renewalSchema = z.object({ links: listOf(link, "links") })

export type Action = z.output<typeof actionSchema>

/** Refuses whatever is not JSON by POST or is past a limit, before any hook sees it. */
export async function readBody(request: Request) {
  if (request.method !== "POST") throw new UploadRejection("Use POST.", { status: 405 })
  // Another site can post a form here with the user's cookies, but never with this type.
  if (!/^application\/json\s*(;|$)/i.test(request.headers.get("content-type") ?? "")) {
    throw new UploadRejection("The request must be JSON.", { status: 415 })
  }
  const body = parseObject(await readText(request))
  for (const field of ["files", "parts", "links"]) {
    const list = body[field]
    if (Array.isArray(list) && list.length > MAX_ITEMS) {
      throw invalid(field, `One request can hold at most ${MAX_ITEMS} ${field}.`)
    }
  }
  if (isDeeperThan(MAX_METADATA_DEPTH, body.metadata)) {
    throw invalid("metadata", "The details sent with the files are nested too deeply.")
  }
  if (utf8(JSON.stringify(body.metadata ?? null)).length > MAX_METADATA_BYTES) {
    throw invalid("metadata", "The details sent with the files are too long.")
  }
  return body
}

async function readText(request: Request) {
  const tooLarge = () => new UploadRejection("The request is too large.", { status: 413 })
  if (Number(request.headers.get("content-length")) > MAX_BODY_BYTES) throw tooLarge()
  if (request.bodyUsed) throw new TypeError("The body was read before the upload route got it.")
  const reader = request.body?.getReader()
  const decoder = new TextDecoder()
  let text = ""
  let bytes = 0
  for (;;) {
    const chunk = await reader?.read().catch(() => {
      throw new UploadRejection("The request was cut off.", { status: 400 })
    })
    if (!chunk || chunk.done) return text + decoder.decode()
    bytes += chunk.value.length
    // Not cancelled: under Node that closes the socket, and the reply would never arrive.
    if (bytes > MAX_BODY_BYTES) throw tooLarge()
    text += decoder.decode(chunk.value, { stream: true })
  }
}

function parseObject(text: string): Record<string, unknown> {
  try {
    const value = JSON.parse(text)
    if (typeof value === "object" && value !== null && !Array.isArray(value)) return value
  } catch {
    // Refused below.
  }
  throw new UploadRejection("The request is not a JSON object.", { status: 400 })
}

function isDeeperThan(levels: number, value: unknown): boolean {
  if (typeof value !== "object" || value === null) return false
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(levels - 1, inner))
}

export async function parseMetadata(value: unknown, schema?: Schema<unknown>) {
  if (!schema) return value
  const result = await schema["~standard"].validate(value)
  if (result.issues) throw refuse(result.issues, "metadata")
  return result.value
}

export function parseAction(body: unknown) {
  const result = actionSchema.safeParse(body)
  if (!result.success) throw refuse(result.error.issues)
  return result.data
}

export function parseRenewal(body: unknown) {
  const result = renewalSchema.safeParse(body)
  if (!result.success) throw refuse(result.error.issues)
  return result.data.links
}

function refuse(issues: readonly SchemaIssue[], ...prefix: string[]) {
  const errors: FieldErrors = {}
  for (const { path = [], message } of issues) {
    const steps = path.map((step) => String(typeof step === "object" ? step.key : step))
    const field = [...prefix, ...steps].join(".")
    errors[field] = [...(errors[field] ?? []), message]
  }
  return new InvalidFields(errors)
}

// Control characters, and the marks that make text read in another order than it is stored.
const UNSEEN = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu

// Windows drops a name's last dots and spaces, so ".. " climbs as ".." does.
const isName = (segment: string) => /[^.\s]/.test(segment)

/** A relative path with `/` between its names, which cannot leave the folder that it is put in. */
export function cleanPath(path: string) {
  const names = wellFormed(path).replace(UNSEEN, "").split(/[/\\]/).filter(isName)
  const start = names.findIndex((name) => !/^[a-z]:$/i.test(name))
  return start < 0 ? undefined : names.slice(start).join("/")
}
