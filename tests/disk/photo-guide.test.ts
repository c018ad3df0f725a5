import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import sharp from "sharp"
import { afterAll, expect, test, vi } from "vitest"
import { ROOT } from "@/scripts/tools"
import { describeFile, makeFile, SECRET } from "@/tests/support/storage"

// The guide's code and the item's files, in a folder that stands in for the app.
mkdirSync(join(ROOT, ".cache"), { recursive: true })
const app = mkdtempSync(join(ROOT, ".cache/photo-guide-"))
afterAll(() => {
  vi.unstubAllEnvs()
  rmSync(app, { recursive: true })
})
const read = (path) => readFileSync(join(ROOT, path), "utf8")
const put = (name, code) =>
  writeFileSync(
    join(app, name),
    code
      .replace(/"@\/app\/[\w/-]*\//g, '"./')
      .replace(/import .* "next\/server"/, "const connection = () => {}")
      .replace('"shop.db"', '":memory:"'),
  )
for (const path of ["settings.ts", "signed-url/uploads.ts", "gallery/photos.ts"]) {
  put(path.split("/").at(-1), read(`registry/nextjs/app/upload/${path}`))
}
put("shop.ts", /## In a transaction.+?```ts\n(.+?)```/s.exec(read("docs/photos.md"))[1])

const env = { UPLOAD_SECRET: SECRET, UPLOAD_ALLOW_GUESTS: "true", UPLOAD_DIRECTORY: `${app}/files` }
for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value)
const { db, load, photos, savePhotos } = await import(`${app}/shop.ts`)
const { setup } = await import(`${app}/settings.ts`)

async function upload(width = 40) {
  const create = { width, height: 30, channels: 3, background: "teal" } as const
  const file = makeFile("a.png", await sharp({ create }).png().toBuffer(), "image/png")
  const call = (path, init) => setup.handler(new Request(`http://127.0.0.1${path}`, init))
  const reply = await call("/upload/photos", {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ files: [describeFile(file)] }),
  })
  const [{ url, key, headers }] = (await reply.json()).files
  const length = { "content-length": file.bytes.length }
  await call(url, { method: "PUT", headers: { ...headers, ...length }, body: file.bytes })
  return key
}

/** What `PhotoForm` sends for a product. */
function formOf(id, ...keys) {
  const form = new FormData()
  form.set("photosShown", JSON.stringify(load(id).map(({ key, alt }) => [key, alt])))
  for (const key of keys.length > 0 ? keys : [""]) form.append("photos", key)
  for (const _ of keys) form.append("photosAlt", "")
  return form
}

const save = (id, ...keys) => savePhotos(id, formOf(id, ...keys))
const keysOf = (id) => load(id).map(({ key }) => key)
const isStored = async (key) => Boolean(await setup.getStorage().head(key))

test("a save whose commit fails deletes nothing, and the next one deletes what it removed", async () => {
  const [kept, removed] = [await upload(), await upload()]
  await save(1, kept, removed)
  // A deferred key is checked only by COMMIT.
  db.exec(`CREATE TABLE log (product REFERENCES products DEFERRABLE INITIALLY DEFERRED);
    CREATE TRIGGER fails AFTER INSERT ON products BEGIN INSERT INTO log VALUES (-1); END`)
  await expect(save(1, kept)).rejects.toThrow("FOREIGN KEY")
  expect([keysOf(1), await isStored(removed)]).toEqual([[kept, removed], true])

  db.exec("DROP TRIGGER fails")
  await save(1, kept)
  expect([keysOf(1), await isStored(kept), await isStored(removed)]).toEqual([[kept], true, false])
})

test("a photo stays until the last record lets go of it, also if one takes it up meanwhile", async () => {
  const shared = await upload()
  await save(2, shared)
  expect(await Promise.all([save(2), save(3, shared)])).toEqual([undefined, undefined])
  expect([keysOf(2), await isStored(shared)]).toEqual([[], true])
  await save(3)
  expect(await isStored(shared)).toBe(false)
})

test("save alone deletes nothing, and nor does an inUse that gives rows", async () => {
  const key = await upload()
  await save(4, key)
  const write = vi.fn()
  expect(await photos.save(formOf(4), { keep: load(4), write })).toBeUndefined()
  expect(write).toHaveBeenCalledWith([])

  const logged = vi.spyOn(console, "error").mockImplementationOnce(() => {})
  await photos.deleteUnused(load(4), () => load(4))
  expect(String(logged.mock.lastCall)).toContain("only keys that it was given")
  expect(await isStored(key)).toBe(true)
})

test("a photo that Vercel would not take is refused", async () => {
  expect(await save(5, await upload(8193))).toMatch(/8,?192/)
  expect(await save(5, await upload(8192))).toBeUndefined()
})
