import { spawn } from "node:child_process"
import { once } from "node:events"
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { createServer } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { parseArgs } from "node:util"
import { bucketFromSettings, startBackend } from "./backend.ts"
import { freePort } from "./storage/free-port.ts"
import type { LocalStorage } from "./storage/local-storage.ts"
import { toolEnvironment, toolPath } from "./tools.ts"

const DEFAULT_PORT = 6006

function isFree(port: number) {
  return new Promise<boolean>((resolve) => {
    const probe = createServer().once("error", () => resolve(false))
    probe.listen(port, "127.0.0.1", () => probe.close(() => resolve(true)))
  })
}

async function choosePort() {
  const { values } = parseArgs({ options: { port: { type: "string", short: "p" } } })
  const setting = values.port ?? process.env.PORT
  if (!setting) return (await isFree(DEFAULT_PORT)) ? DEFAULT_PORT : freePort()
  const port = Number(setting)
  if (!/^\d+$/.test(setting) || port > 65535) throw new Error(`"${setting}" is not a port number.`)
  if (port === 0) return freePort()
  if (!(await isFree(port))) throw new Error(`Port ${port} is in use. Choose another with --port.`)
  return port
}

async function waitUntilServed(url: string) {
  while (!(await fetch(url).catch(() => undefined))?.ok) await sleep(250)
}

/** Lets a route of the user's own try the embedded storage. Gives the file's path. */
function writeStorageSettings({ endpoint, region, bucket, credentials }: LocalStorage) {
  const folder = mkdtempSync(join(tmpdir(), "bucketdrop-"))
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }))
  const path = join(folder, "storage.env")
  writeFileSync(
    path,
    `S3_ENDPOINT=${endpoint}
S3_REGION=${region}
S3_BUCKET=${bucket}
S3_ACCESS_KEY_ID=${credentials.accessKeyId}
S3_SECRET_ACCESS_KEY=${credentials.secretAccessKey}
`,
  )
  return path
}

async function start() {
  if (existsSync(".env")) process.loadEnvFile()
  const port = await choosePort()
  const bucket = bucketFromSettings(process.env)
  const backend = await startBackend({ bucket })

  console.log("Starting Storybook…")
  const flags = `dev --host 127.0.0.1 --port ${port} --exact-port --ci --quiet --no-version-updates`
  const storybook = spawn(toolPath("storybook"), [...flags.split(" "), "--loglevel", "warn"], {
    stdio: ["ignore", "inherit", "inherit"],
    env: { ...toolEnvironment, UPLOAD_BACKEND_URL: backend.url },
  })
  let isStopping = false
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      isStopping = true
      storybook.kill()
    })
  }

  const origin = `http://127.0.0.1:${port}`
  const storage = bucket
    ? `your bucket "${bucket.bucket}"`
    : `embedded, emptied when you stop; its settings are in ${writeStorageSettings(backend.storage as LocalStorage)}`
  waitUntilServed(`${origin}/iframe.html`).then(() =>
    console.log(`
  Storybook   ${origin}/
  Endpoint    ${origin}/upload/signed-url  (your own app on localhost can use it too)
  Storage     ${storage}

  To add the components to a shadcn project, run there:

    npx shadcn@latest add ${origin}/r/upload.json

  Ctrl-C stops everything.
`),
  )

  await once(storybook, "exit")
  await backend.close()
  if (!isStopping) throw new Error("Storybook stopped; its output is above.")
}

try {
  await start()
  process.exit(0)
} catch (error) {
  console.error(error instanceof Error ? error.message : error)
  process.exit(1)
}
