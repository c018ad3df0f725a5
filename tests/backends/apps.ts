import { spawn } from "node:child_process"
import { mkdtemp, rm } from "node:fs/promises"
import { createServer } from "node:http"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { GetObjectCommand, HeadObjectCommand, S3 } from "@aws-sdk/client-s3"
import { getSignedUrl } from "@aws-sdk/s3-request-presigner"
import { expect, inject, onTestFailed, onTestFinished } from "vitest"
import { freePort } from "@/scripts/storage/free-port"
import { ROOT } from "@/scripts/tools"
import { SECRET, serve } from "@/tests/support/storage"
import { createExpressApp } from "./express-app"

// Each function starts a framework's server on a store until the test ends, and gives its address.

const here = (name) => join(import.meta.dirname, name)

const variablesFor = (prefix, { options }) =>
  options && {
    [`${prefix}_BROWSER_ENDPOINT`]: options.browserEndpoint,
    [`${prefix}_CONDITIONAL_WRITES`]: `${options.conditionalWrites}`,
  }

async function launch(store, commandFor, env = {}) {
  const port = await freePort()
  const [program, ...args] = commandFor(port)
  const server = spawn(program, args, {
    stdio: ["ignore", "ignore", "pipe"],
    env: {
      PATH: process.env.PATH,
      PYTHONPATH: join(ROOT, "docs/recipes"),
      PYTHONPYCACHEPREFIX: join(tmpdir(), "bucketdrop-pycache"),
      S3_ENDPOINT: store.endpoint,
      S3_BUCKET: store.bucket,
      UPLOAD_SECRET: SECRET,
      AWS_DEFAULT_REGION: store.region,
      AWS_ACCESS_KEY_ID: store.credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: store.credentials.secretAccessKey,
      AWS_EC2_METADATA_DISABLED: "true",
      ...variablesFor("S3", store),
      ...env,
    },
  })
  let log = ""
  server.stderr.on("data", (chunk) => {
    log = `${log}${chunk}`.slice(-3000)
  })
  onTestFailed(() => console.error(log))
  onTestFinished(() => void server.kill())
  const address = `http://127.0.0.1:${port}`
  await expect.poll(() => fetch(`${address}/sign-in/7`)).toMatchObject({ ok: true })
  return address
}

const python = (store, app, ...args) =>
  launch(store, (port) => [inject("python"), here(app), `${port}`, ...args])

export const startFastapi = (store) => python(store, "fastapi_app.py", "fastapi_presign")
export const startFastapiParts = (store) => python(store, "fastapi_app.py", "fastapi_parts")
export const startDjango = (store) => python(store, "django_app.py")
export const startExpress = (store) => serve(createExpressApp(store))

export async function startLaravel(store) {
  const sdk = createServer(async ({ url }, response) => {
    const { pathname, searchParams } = new URL(url, "http://127.0.0.1")
    const { endpoint, ...input } = Object.fromEntries(searchParams)
    const settings = { endpoint, forcePathStyle: true, responseChecksumValidation: "WHEN_REQUIRED" }
    const command = new (pathname === "/GET" ? GetObjectCommand : HeadObjectCommand)(input)
    const unhoistableHeaders = new Set(["x-amz-checksum-mode"])
    response.end(
      await getSignedUrl(new S3({ ...store, ...settings }), command, { unhoistableHeaders }),
    )
  })
  const folder = await mkdtemp(join(tmpdir(), "bucketdrop-laravel-"))
  onTestFinished(() => rm(folder, { recursive: true, force: true }))
  const debians = ["-d", "include_path=/usr/share/php"]
  const php = (port) => [inject("php"), ...debians, "-S", `127.0.0.1:${port}`, here("laravel.php")]
  const env = { SDK: await serve(sdk), APP_FOLDER: folder, ...variablesFor("AWS", store) }
  return launch(store, php, env)
}
