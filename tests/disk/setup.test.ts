import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { beforeEach, expect, test, vi } from "vitest"
import { uploadSetup } from "@/lib/upload-setup"
import { describeFile, makeFile, SECRET } from "@/tests/support/storage"

const BUCKET = {
  S3_BUCKET: "files",
  S3_ENDPOINT: "http://127.0.0.1:9000",
  S3_ACCESS_KEY_ID: "id",
  S3_SECRET_ACCESS_KEY: "key",
}

beforeEach(() => {
  const [before, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "bucketdrop-setup-"))]
  process.chdir(folder)
  return () => {
    vi.unstubAllEnvs()
    process.chdir(before)
    rmSync(folder, { recursive: true })
  }
})

function setUp(env = {}, isProduction = true) {
  for (const name of Object.keys(process.env)) {
    if (/^(S3|UPLOAD)_/.test(name)) vi.stubEnv(name, undefined)
  }
  vi.stubEnv("NODE_ENV", isProduction ? "production" : "development")
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
  return uploadSetup({ isProduction, path: "/app/upload", ownerFile: "uploads.ts" })
}

test("the process's variables come first, then each file's, and an empty one hides none", () => {
  writeFileSync(".env", "UPLOAD_SECRET=env\nUPLOAD_SECRET_FORMER=env")
  writeFileSync(".env.local", "UPLOAD_SECRET=\nUPLOAD_SECRET_FORMER=local")
  writeFileSync(".env.development", "UPLOAD_SECRET=development")
  expect(setUp({ UPLOAD_SECRET: "" }).getSecrets()).toEqual(["env", "local"])
  expect(setUp({ UPLOAD_SECRET: "process" }).getSecrets()).toEqual(["process", "local"])
  expect(setUp({}, false).getSecrets()[0]).toBe("development")
})

test.each(["guest", "getStorage"])("%s names all that production lacks", (first) => {
  expect(setUp({ UPLOAD_DIRECTORY: "files" })[first]).toThrow(/UPLOAD_SECRET.*UPLOAD_ALLOW_GUESTS/)
})

// `false` is what `import.meta.env.PROD` gives in a build under any other NODE_ENV.
test.each([
  ["staging", false],
  ["test", false],
  [undefined, false],
  ["production", false],
  ["development", true],
])("NODE_ENV=%s with isProduction: %s takes no guest, and makes up no secret", (NODE_ENV, flag) => {
  writeFileSync(".env", "NODE_ENV=development")
  const env = { NODE_ENV, UPLOAD_DIRECTORY: "files" }
  expect(setUp(env, flag).getStorage).toThrow(/lacks UPLOAD_SECRET\. .*NODE_ENV=development/)
  const setup = setUp({ ...env, UPLOAD_SECRET: SECRET }, flag)
  expect(setup.guest).toThrow("has no authentication")
  expect(setup.getSecrets().filter(Boolean)).toEqual([SECRET])
})

test("an app's tests never get production's variables", () => {
  writeFileSync(".env.production", "UPLOAD_SECRET=production\nUPLOAD_SECRET_FORMER=production")
  writeFileSync(".env.test", "UPLOAD_SECRET=test")
  expect(setUp({ NODE_ENV: "test" }).getSecrets()).toEqual(["test", undefined])
})

test("config has the bucket's origin and no secret, and needs no settings", () => {
  const configOf = (env) => setUp(env).defineUploads({ name: "photos" }, () => 1).config
  const config = configOf({ ...BUCKET, UPLOAD_SECRET: SECRET })
  expect(config).toEqual({ ...configOf({}), storageOrigin: BUCKET.S3_ENDPOINT })
  expect(config.signedUrlEndpoint).toBe("/app/upload/photos")
})

test("a kind's options reach its route, and the disk answers beside it", async () => {
  const setup = setUp({}, false)
  const images = { process: () => "Not a picture." }
  const photos = setup.defineUploads({ name: "photos", images }, setup.guest)
  const call = (path, init) => setup.handler(new Request(`http://127.0.0.1${path}`, init))
  const file = makeFile("a.png", "text", "image/png")
  const reply = await call(photos.config.signedUrlEndpoint, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ files: [describeFile(file)] }),
  })
  const [{ url, key, headers }] = (await reply.json()).files
  const put = { method: "PUT", headers: { ...headers, "content-length": file.bytes.length } }
  expect((await call(url, { ...put, body: file.bytes })).status).toBe(200)
  await expect(photos.route().verify([key], { owner: "guest" })).rejects.toThrow("Not a picture.")
  expect((await call("/app/upload/other")).status).toBe(404)
  expect(() => setup.defineUploads({ name: "disk" }, setup.guest)).toThrow("where the disk answers")
})
