import { spawn } from "node:child_process"
import { randomBytes } from "node:crypto"
import { createServer } from "node:http"
import { join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { freePort } from "@/scripts/storage/free-port"
import { MIB, makeFile, openBucket, serve } from "@/tests/support/storage"
import { openBrowser } from "./browser"

const { read, storage } = await openBucket()
const openPage = await openBrowser()

async function startLaravel() {
  const signer = createServer(async ({ url }, response) => {
    response.end(await storage.client.presign({ method: "PUT", key: url.slice(1) }, 900))
  })
  const env = { ...process.env, SIGNER: await serve(signer) }
  const address = `127.0.0.1:${await freePort()}`
  const script = join(import.meta.dirname, "laravel.php")
  const php = spawn("php", ["-S", address, script], { env, stdio: "ignore" })
  onTestFinished(() => php.kill())
  await expect.poll(() => fetch(`http://${address}`, { redirect: "manual" })).toBeDefined()
  return `http://${address}`
}

test("Laravel's validator fails the files it names, in plain words, and the others upload", async () => {
  const laravel = await startLaravel()
  const { upload } = await openPage(async (request) =>
    fetch(laravel, { method: "POST", headers: request.headers, body: await request.text() }),
  )
  const files = [
    makeFile("large.png", randomBytes(10 * MIB + 1), "image/png"),
    makeFile("é.png", randomBytes(100), "image/png"),
    makeFile("notes.txt", "notes", "text/plain"),
    makeFile("report.pdf", randomBytes(100), "application/pdf"),
  ]
  const rows = await upload(files)

  expect(rows).toMatchObject([
    { status: "error", error: expect.stringMatching(/must not be greater than 10485760/) },
    { status: "complete" },
    { status: "error", error: expect.stringMatching(/The selected .+ is invalid/) },
    { status: "complete" },
  ])
  expect(rows.map(({ error }) => error).join()).not.toMatch(/files\.\d/)
  for (const index of [1, 3]) {
    const { sha256, type } = files[index]
    expect(await read(rows[index].key)).toMatchObject({ sha256, ContentType: type })
  }
})
