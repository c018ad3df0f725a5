import { randomUUID } from "node:crypto"
import { PutObjectCommand, S3Client, type S3ClientConfig } from "@aws-sdk/client-s3"
import { getSignedUrl } from "@aws-sdk/s3-request-presigner"
import express from "express"
import { z } from "zod"

const fileSchema = z.object({
  filename: z.string().min(1).max(1024),
  filesize: z
    .int()
    .min(0)
    .max(10 * 1024 ** 2, "The file is larger than 10 MB."),
  contentType: z.enum(["image/jpeg", "image/png", "application/pdf"], "Use JPEG, PNG or PDF."),
  sha256: z.string().regex(/^[\da-f]{64}$/),
})
const requestSchema = z.object({ files: z.array(fileSchema).min(1).max(100) })

/** Mount it behind your authentication: `app.use(requireUser, presignRouter(config, bucket))`. */
export function presignRouter(config: S3ClientConfig, bucket: string) {
  // Otherwise the SDK signs the checksum of an empty body into every URL.
  const s3 = new S3Client({ ...config, requestChecksumCalculation: "WHEN_REQUIRED" })

  async function presign({ filename, filesize, contentType, sha256 }: z.infer<typeof fileSchema>) {
    const key = `uploads/${randomUUID()}`
    const checksum = Buffer.from(sha256, "hex").toString("base64")
    const command = new PutObjectCommand({
      Bucket: bucket,
      Key: key,
      ContentLength: filesize,
      ContentType: contentType,
      ChecksumSHA256: checksum,
    })
    const url = await getSignedUrl(s3, command, {
      expiresIn: 900,
      // By default the type is left unsigned, and the checksum goes in the query, where S3 ignores it.
      signableHeaders: new Set(["content-type"]),
      unhoistableHeaders: new Set(["x-amz-checksum-sha256"]),
    })
    return { sha256, filename, bucket, key, url, headers: { "x-amz-checksum-sha256": checksum } }
  }

  return express.Router().post("/upload/signed-url", express.json(), async (request, response) => {
    const { data, error } = requestSchema.safeParse(request.body)
    if (error) {
      const errors = error.issues.map(({ path, message }) => [path.join("."), [message]])
      response
        .status(422)
        .json({ message: "Some files were refused.", errors: Object.fromEntries(errors) })
      return
    }
    response.json({ files: await Promise.all(data.files.map(presign)) })
  })
}
