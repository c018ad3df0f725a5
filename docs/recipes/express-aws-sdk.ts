import { createHash, randomUUID } from "node:crypto"
import {
  GetObjectCommand,
  NotFound,
  PutObjectCommand,
  S3,
  type S3ClientConfig,
} from "@aws-sdk/client-s3"
import { getSignedUrl } from "@aws-sdk/s3-request-presigner"
import express from "express"
import { z } from "zod"

const MAX_MEGABYTES = 10
const TYPES = ["image/jpeg", "image/png", "image/svg+xml", "application/pdf"]
// Any other type opens as a download, since a page or an SVG can run scripts.
const INLINE_TYPES = ["image/jpeg", "image/png", "application/pdf"]
// Outside AWS, an added x-amz-copy-source would copy another user's file. No copy can meet these.
const NO_COPY = { "x-amz-copy-source-if-match": '"no-copy"', "x-amz-copy-source-range": "none" }
const NOT_FOUND = "The file is missing or damaged. Upload it again."

const sha256 = z.string().regex(/^[\da-f]{64}$/)
const fileSchema = z.object({
  filename: z.string().min(1).max(255, "The file's name is too long."),
  filesize: z
    .int()
    .min(0)
    .max(MAX_MEGABYTES * 1024 ** 2, `The file is larger than ${MAX_MEGABYTES} MB.`),
  contentType: z.enum(TYPES, "Use JPEG, PNG, SVG or PDF."),
  sha256,
})
const batchOf = <Item extends z.ZodType>(item: Item) => z.array(item).min(1).max(100)
const requestSchema = z.discriminatedUnion("action", [
  z.object({ action: z.undefined().optional(), files: batchOf(fileSchema) }),
  z.object({
    action: z.literal("complete"),
    files: batchOf(z.object({ token: z.string(), sha256 })),
  }),
])

export interface SavedFile {
  key: string
  name: string
  size: number
  type: string
  sha256: string
}

/** Thrown by `verify`. Its message is for the person. */
export class UploadRefusal extends Error {
  readonly status = 422
}

const folderOf = (userId: string) => `uploads/${encodeURIComponent(userId)}/`

interface StoreOptions {
  /** Where browsers reach storage, if this server uses another address, as under Docker. */
  browserEndpoint?: string
  /** Set this to `false` for a store that refuses If-None-Match on a PUT, such as Backblaze B2. */
  conditionalWrites?: boolean
}

export function createUploads(config: S3ClientConfig, Bucket: string, options: StoreOptions = {}) {
  const { browserEndpoint = config.endpoint, conditionalWrites = true } = options
  // Otherwise the SDK signs checksums of its own into every URL.
  const checksums = {
    requestChecksumCalculation: "WHEN_REQUIRED",
    responseChecksumValidation: "WHEN_REQUIRED",
  } as const
  const s3 = new S3({ ...config, ...checksums })
  const signer = new S3({ ...config, ...checksums, endpoint: browserEndpoint })

  async function presign(file: z.infer<typeof fileSchema>, userId: string) {
    const key = `${folderOf(userId)}${randomUUID().replaceAll("-", "")}-${file.sha256}`
    const headers = {
      "content-type": file.contentType,
      "x-amz-checksum-sha256": Buffer.from(file.sha256, "hex").toString("base64"),
      "x-amz-meta-upload-name": Buffer.from(file.filename).toString("base64"),
      ...(conditionalWrites && { "if-none-match": "*" }), // A stored file cannot be replaced.
      // Left unsigned, these would be the uploader's to choose.
      "cache-control": "max-age=3600",
      "content-disposition": "attachment",
      "content-encoding": "identity",
      ...(config.endpoint && NO_COPY),
    }
    const command = new PutObjectCommand({ Bucket, Key: key, ContentLength: file.filesize })
    command.middlewareStack.add(
      (next) => (args) => {
        Object.assign((args.request as { headers: object }).headers, headers)
        return next(args)
      },
      { step: "build" },
    )
    // By default the SDK leaves some headers unsigned, and moves others to the query.
    const names = new Set(Object.keys(headers))
    const url = await getSignedUrl(signer, command, {
      expiresIn: 900,
      signableHeaders: names,
      unhoistableHeaders: names,
    })
    return { sha256: file.sha256, key, token: key, url, headers }
  }

  async function hashOf(Key: string, reported?: string) {
    if (reported) return Buffer.from(reported, "base64").toString("hex")
    // A store that ignores the checksum, as Ceph 16 does, has none to report.
    const { Body } = await s3.getObject({ Bucket, Key })
    const hash = createHash("sha256")
    for await (const chunk of Body as AsyncIterable<Buffer>) hash.update(chunk)
    return hash.digest("hex")
  }

  /** The file under a key, if it is this user's and has the bytes that were declared. */
  async function find(key: string, userId: string): Promise<SavedFile | undefined> {
    // The whole key must match: a test of its start would let "uploads/7/../8/" through.
    const [, folder, declared] = /^(.*\/)[\da-f]{32}-([\da-f]{64})$/.exec(key) ?? []
    if (folder !== folderOf(userId)) return
    const head = await s3
      .headObject({ Bucket, Key: key, ChecksumMode: "ENABLED" })
      .catch((error) => {
        if (!(error instanceof NotFound)) throw error
      })
    if (!head || declared !== (await hashOf(key, head.ChecksumSHA256))) return
    const name = Buffer.from(head.Metadata?.["upload-name"] ?? "", "base64").toString()
    return {
      key,
      name,
      size: head.ContentLength ?? 0,
      type: head.ContentType ?? "",
      sha256: declared,
    }
  }

  function addressOf({ key, name, type }: SavedFile) {
    const how = INLINE_TYPES.includes(type) ? "inline" : "attachment"
    const escaped = encodeURIComponent(name).replace(
      /['()*]/g,
      (sign) => `%${sign.charCodeAt(0).toString(16)}`,
    )
    const command = new GetObjectCommand({
      Bucket,
      Key: key,
      ResponseContentType: type,
      ResponseContentDisposition: `${how}; filename*=UTF-8''${escaped}`,
    })
    return getSignedUrl(signer, command, { expiresIn: 3600 })
  }

  /** Turns a form's keys into files to save. `keep` is the record's files, from your database. */
  async function verify(
    submitted: unknown,
    userId: string,
    { keep = [] as SavedFile[], maxFiles = 100 } = {},
  ) {
    const keys = [...new Set([submitted].flat().filter(Boolean))]
    if (keys.length > maxFiles) throw new UploadRefusal(`Attach at most ${maxFiles} files.`)
    return Promise.all(
      keys.map(async (key) => {
        const file =
          typeof key === "string" &&
          (keep.find((kept) => kept.key === key) ?? (await find(key, userId)))
        if (!file) throw new UploadRefusal(NOT_FOUND)
        return file
      }),
    )
  }

  /** Adds addresses that last an hour. It checks nothing, so give it files from your database. */
  const view = (files: SavedFile[]) =>
    Promise.all(files.map(async (file) => ({ ...file, viewUrl: await addressOf(file) })))

  // Your sign-in middleware sets `response.locals.userId`.
  const router = express
    .Router()
    .post("/upload/signed-url", express.json({ limit: "1mb" }), async (request, response) => {
      const { userId } = response.locals
      const refuse = (errors: object) =>
        response.status(422).json({ message: "Some files were refused.", errors })
      if (!userId) return response.status(401).json({ message: "Sign in to upload." })
      const { data, error } = requestSchema.safeParse(request.body)
      if (error)
        return refuse(
          Object.fromEntries(error.issues.map(({ path, message }) => [path.join("."), [message]])),
        )
      if (!data.action)
        return response.json({
          files: await Promise.all(data.files.map((file) => presign(file, userId))),
        })

      const files = []
      for (const [index, { token, sha256 }] of data.files.entries()) {
        const file = token.endsWith(`-${sha256}`) && (await find(token, userId))
        if (!file) return refuse({ [`files.${index}`]: [NOT_FOUND] })
        files.push({ sha256, key: file.key, viewUrl: await addressOf(file) })
      }
      return response.json({ files })
    })

  return { router, verify, view }
}
