import { randomBytes } from "node:crypto"
import * as fs from "node:fs/promises"
import { join } from "node:path"
import { afterEach, expect, test, vi } from "vitest"
import { signOnlyPart } from "@/tests/support/s3"
import { MIB, makeFile, transfer } from "@/tests/support/storage"
import { openDisk } from "./disk"

vi.mock("node:fs/promises", { spy: true })
afterEach(() => {
  vi.restoreAllMocks()
  vi.resetAllMocks()
  vi.useRealTimers()
})

const DAY = 24 * 3600 * 1000
const everything = { olderThan: 0, inUse: () => [] }
const pathOf = ({ directory }, key) => join(directory, "objects", Buffer.from(key).toString("hex"))

/** No file can grow any more. Gives the way to make room again. */
async function fillDisk() {
  const handle = await fs.open(import.meta.filename)
  await handle.close()
  const full = Object.assign(new Error("no space left on device"), { code: "ENOSPC" })
  const append = vi.spyOn(Object.getPrototypeOf(handle), "appendFile").mockRejectedValue(full)
  return () => append.mockRestore()
}

test("a repeat is renewed in the same file, even on a full disk", async () => {
  const disk = await openDisk()
  const client = disk.connect({ dedupe: true })
  const file = makeFile('"writtenAt":".bin', randomBytes(MIB))
  const { key } = await client.upload(file)
  const [before, { ino, size }] = [await disk.storage.head(key), await fs.stat(pathOf(disk, key))]

  vi.setSystemTime(Date.now() + 20 * DAY)
  await fillDisk()
  expect(await client.presign(file)).toMatchObject({ key, exists: true })
  expect(await disk.storage.head(key)).toEqual({ ...before, lastModified: new Date() })
  expect(await fs.stat(pathOf(disk, key))).toMatchObject({ ino, size })
  expect(await client.verify(key)).toMatchObject([{ name: file.name, sha256: file.sha256 }])
})

test("a repeat that cannot be renewed is sent as a new file", async () => {
  const disk = await openDisk()
  const [client, file] = [disk.connect({ dedupe: true, onError() {} }), makeFile()]
  const { key } = await client.upload(file)
  vi.spyOn(disk.storage.client, "renew").mockRejectedValue(
    new Error("A copy-on-write disk is full."),
  )
  const again = await client.upload(file)
  expect(again.key).not.toBe(key)
  expect(await client.verify(again.key)).toMatchObject([{ sha256: file.sha256 }])
})

test("a full disk is named to the person, loses no part, and can still be swept", async () => {
  const onError = vi.fn()
  const disk = await openDisk({ onError })
  const [client, file] = [disk.connect({ multipart: true, onError }), makeFile()]
  const [abandoned, single] = [await client.upload(), await client.presign(file)]
  const part = await signOnlyPart(client, file)
  await transfer(part, file.bytes)

  const makeRoom = await fillDisk()
  const told = { status: 507, message: expect.stringContaining("storage is full"), forPeople: true }
  expect(await client.complete(part)).toEqual(told)
  expect(await transfer(single, file.bytes)).toMatchObject({ status: 507 })
  expect(onError.mock.calls.map(([{ code }]) => code)).toEqual(["StorageFull", "StorageFull"])
  expect(await client.route.sweep(everything)).toEqual({ deleted: [abandoned.key] })
  expect(await disk.namesIn("scratch")).toEqual([])

  makeRoom()
  expect((await client.complete(part)).status).toBe(200)
})

test("a file for which there is no room is refused before it is sent, and no other", async () => {
  const client = (await openDisk()).connect({ onError() {} })
  vi.mocked(fs.statfs).mockResolvedValue({ blocks: 100, bavail: 2, bsize: 512 })
  const { errors } = await client.ask(makeFile("a.txt", "x".repeat(1025)), makeFile())
  expect(errors).toEqual({ "files.0.filesize": [expect.stringContaining("storage is full")] })
})

test("damage is reported and stops nothing else, and sending the file again repairs it", async () => {
  const onError = vi.fn()
  const disk = await openDisk({ onError })
  const [client, file] = [disk.connect({ dedupe: true, multipart: true }), makeFile()]
  const [damaged, sound] = [await client.upload(file), await client.upload()]
  await disk.put(`files/${"long".repeat(30)}`)
  const long = (await disk.namesIn("objects")).find((name) => name.includes("-"))
  const { uploadId } = await disk.storage.client.openUpload({ key: "files/a", size: 1 })
  const plan = join(disk.directory, "unfinished", uploadId, "plan")
  const paths = [pathOf(disk, damaged.key), join(disk.directory, "objects", long), plan]
  for (const path of paths) await fs.truncate(path)

  expect(await client.route.sweep(everything)).toEqual({ deleted: [sound.key] })
  const reported = onError.mock.calls.map(([{ message }]) => message.split(" is damaged")[0])
  expect(reported.sort()).toEqual(paths.sort())
  expect(await client.upload(file)).toMatchObject({ key: damaged.key })
  expect(await disk.text(damaged.key)).toBe(`${file.bytes}`)
})

test("a damaged file that is submitted is refused in words for the person", async () => {
  const onError = vi.fn()
  const disk = await openDisk()
  const client = disk.connect({ onError })
  const [sound, damaged] = [await client.upload(), await client.upload()]
  await fs.truncate(pathOf(disk, damaged.key))
  await expect(client.verify([sound.key, damaged.key])).rejects.toMatchObject({
    name: "UploadRejection",
    message: "File 2 of 2 was damaged in storage. Remove it, and add it again.",
  })
  expect(onError.mock.calls[0][0].message).toContain(pathOf(disk, damaged.key))
})

test("a damaged part is asked for again", async () => {
  const disk = await openDisk()
  const [client, file] = [disk.connect({ multipart: true }), makeFile()]
  const part = await signOnlyPart(client, file)
  await transfer(part, file.bytes)
  const [uploadId] = await disk.namesIn("unfinished")
  await fs.truncate(join(disk.directory, "unfinished", uploadId, "1"))
  expect(await client.call({ action: "multipart/list", token: part.token })).toMatchObject({
    parts: [],
  })
  await transfer(part, file.bytes)
  expect((await client.complete(part)).status).toBe(200)
})

test.each(["a/", "long/".repeat(20)])(
  "pages under %s read the folder once, and a cursor works again",
  async (prefix) => {
    const { put, storage } = await openDisk()
    const keys = [..."abcdef"].map((letter) => prefix + letter)
    for (const key of keys) await put(key)
    vi.mocked(fs.readdir).mockClear()
    const first = await storage.list({ prefix, limit: 2 })
    const second = await storage.list({ prefix, limit: 2, cursor: first.cursor })
    const third = await storage.list({ prefix, limit: 2, cursor: second.cursor })
    expect([first, second, third].flatMap(({ objects }) => objects.map(({ key }) => key))).toEqual(
      keys,
    )
    expect([third.cursor, vi.mocked(fs.readdir).mock.calls.length]).toEqual([undefined, 1])
    expect(await storage.list({ prefix, limit: 2, cursor: first.cursor })).toEqual(second)
  },
)
