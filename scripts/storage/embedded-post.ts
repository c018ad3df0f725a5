import { createHmac } from "node:crypto"
import { Readable } from "node:stream"
import { buffer } from "node:stream/consumers"
import type { Context } from "@20minutes/s3rver"
import v4 from "@20minutes/s3rver/lib/signature/v4.js"
import { type Disk, type HeaderMap, refuse } from "./embedded-disk"
import { BUCKET } from "./local-storage"

// The form is parsed in memory.
const MAX_FORM_BYTES = 256 * 1024 ** 2

type Condition = Record<string, string> | (string | number)[]

async function readForm({ req, headers }: Context) {
  if (!(Number(headers["content-length"]) <= MAX_FORM_BYTES)) {
    refuse("EntityTooLarge", "The embedded storage takes at most 256 MiB by POST.")
  }
  const form = await new Response(new Uint8Array(await buffer(req)), {
    headers: { "content-type": headers["content-type"] ?? "" },
  })
    .formData()
    .catch(() => refuse("MalformedPOSTRequest", "The body is not a form."))
  const fields: HeaderMap = {}
  for (const [name, value] of form) {
    // As on S3, whatever follows the file is ignored.
    if (name === "file") return { fields, file: new Blob([value]) }
    fields[name.toLowerCase()] = String(value)
  }
  return refuse("InvalidArgument", "The form has no file.")
}

function readPolicy(fields: HeaderMap, secret: string) {
  const { policy = "", "x-amz-credential": credential = "" } = fields
  const [, date = "", region = ""] = credential.split("/")
  const signingKey = v4.getSigningKey(secret, date, region, "s3")
  if (createHmac("sha256", signingKey).update(policy).digest("hex") !== fields["x-amz-signature"]) {
    refuse("SignatureDoesNotMatch", "The policy's signature is wrong.")
  }
  const { expiration, conditions } = JSON.parse(Buffer.from(policy, "base64").toString())
  if (!(Date.parse(expiration) > Date.now())) refuse("AccessDenied", "The policy has expired.")
  return conditions as Condition[]
}

function enforce(conditions: Condition[], fields: HeaderMap, size: number) {
  const uncovered = new Set(Object.keys(fields))
  const rules = conditions.flatMap((condition) =>
    Array.isArray(condition)
      ? [condition]
      : Object.entries(condition).map(([name, value]) => ["eq", `$${name}`, value]),
  )
  for (const [operator, first, second] of rules) {
    if (operator === "content-length-range") {
      if (size < Number(first)) refuse("EntityTooSmall", "The file is smaller than allowed.")
      if (size > Number(second)) refuse("EntityTooLarge", "The file is larger than allowed.")
      continue
    }
    const name = String(first).slice(1).toLowerCase()
    const value = name === "bucket" ? BUCKET : (fields[name] ?? "")
    const holds =
      (operator === "eq" && value === second) ||
      (operator === "starts-with" && value.startsWith(String(second)))
    if (!holds) refuse("AccessDenied", `The policy's condition on ${name} does not hold.`)
    uncovered.delete(name)
  }
  for (const name of uncovered) {
    if (/^(policy|x-amz-signature|x-ignore-.*)$/.test(name)) continue
    refuse("AccessDenied", `The policy does not allow the field ${name}.`)
  }
}

export async function postObject(context: Context, disk: Disk, secret: string) {
  const { fields, file } = await readForm(context)
  enforce(readPolicy(fields, secret), fields, file.size)
  const key = fields.key || refuse("InvalidArgument", "The form has no key.")
  context.etag = await disk.put(key, Readable.from(Buffer.from(await file.arrayBuffer())), fields)
  context.status = 204
}
