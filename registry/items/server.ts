import { library } from "./item.ts"

/**
 * Lines for `.env.local`, as comments: in Next.js and Vite, an empty value there would hide the
 * real one in `.env`.
 */
export const toFillIn = (...names: string[]) =>
  Object.fromEntries(names.map((name) => [`# ${name}`, ""]))

export const bucketVariables = toFillIn(
  "UPLOAD_SECRET",
  "S3_BUCKET",
  "S3_REGION",
  "S3_ENDPOINT",
  "S3_ACCESS_KEY_ID",
  "S3_SECRET_ACCESS_KEY",
  "S3_FEATURES",
)

export const server = [
  library("upload-server", "lib/upload-server/index.ts", {
    title: "Upload server",
    description:
      "A route that signs single or resumable multipart S3 uploads, with presigned URLs, content checks, quotas and clean-up, for Next.js, Hono, Express, Workers or any server that speaks Request and Response.",
    categories: ["upload", "s3", "server"],
    entries: ["lib/upload-server/index.ts", "lib/upload-server/doctor/cli.ts"],
    envVars: bucketVariables,
    docs: "Fill in the S3_* variables and UPLOAD_SECRET (32 random characters or more). Then make a route with createUploadRoute, and mount its handler at /upload/signed-url. When a form is saved, pass its keys through route.verify.",
  }),
]
