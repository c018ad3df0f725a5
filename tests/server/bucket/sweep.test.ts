import { randomUUID } from "node:crypto"
import { setTimeout } from "node:timers/promises"
import { expect, test, vi } from "vitest"
import { StorageError } from "@/lib/upload-server"
import { makeFile, openBucket, SECRET, traits, transfer } from "@/tests/support/storage"

const { connect, openUploads, put, read, storage } = await openBucket()
const DAY = 24 * 3600 * 1000
const everything = { olderThan: 0, inUse: () => [] }
const onError = () => {}
const inPagesOfTwo = { ...storage, list: (page) => storage.list({ ...page, limit: 2 }) }

function open(options = {}) {
  const name = randomUUID()
  return { name, ...connect({ name, storage: inPagesOfTwo, onError, ...options }) }
}
const uploadMany = async (client, count) =>
  (await Promise.all(Array.from({ length: count }, () => client.upload())))
    .map(({ key }) => key)
    .sort()
const keysUnder = async (name) =>
  (await storage.list({ prefix: `${name}/` })).objects.map(({ key }) => key)

test("only this route's old, unused objects go, whoever owns them", async () => {
  const { name, route, as } = open()
  const [used, ...unused] = [
    ...(await uploadMany(as("ada"), 3)),
    ...(await uploadMany(as("bo"), 2)),
  ]
  const key = () => `${name}/${randomUUID()}`
  const others = [
    await put(key()),
    await put(key(), "a copied seal", { metadata: (await storage.head(used)).metadata }),
    (await connect({ key, onError }).upload()).key,
    (await connect({ name, secret: `another ${SECRET}` }).upload()).key,
  ]
  const inUse = async (keys) => keys.filter((one) => one === used)

  expect(await route.sweep({ olderThan: 3600, inUse })).toEqual({ deleted: [] })
  const planned = await route.sweep({ olderThan: 0, inUse, dryRun: true })
  expect(planned).toEqual({ deleted: unused.sort() })
  expect(await keysUnder(name)).toHaveLength(9)
  expect(await route.sweep({ olderThan: 0, inUse })).toEqual(planned)
  expect(await keysUnder(name)).toEqual([used, ...others].sort())
})

test("an inUse that throws or answers in another form, even on a later page, or a faulty option, costs no file", async () => {
  const client = open()
  const keys = await uploadMany(client, 3)
  const faults = [
    () => Promise.reject(new Error("down")),
    () => undefined,
    () => "",
    ([key]) => [{ key }],
    ([key]) => [`/${key}`],
  ]
  for (const fault of faults) {
    const inUse = (given) => (given.includes(keys[2]) ? fault(given) : [])
    await expect(client.route.sweep({ olderThan: 0, inUse })).rejects.toThrow(/down|inUse/)
  }
  for (const olderThan of [undefined, null, -1, Number.NaN, "0"]) {
    await expect(client.route.sweep({ ...everything, olderThan })).rejects.toThrow("olderThan")
  }
  expect(await keysUnder(client.name)).toEqual(keys)
})

test("a file that two records use stays until both have let it go", async () => {
  const { as, route, name } = open()
  const { key } = await as("ada").upload()
  const records = {}
  async function save(id, keys, owner) {
    records[id] = await route.verify(keys, { owner, keep: records[id] })
  }
  const inUse = (keys) =>
    keys.filter((one) =>
      Object.values(records)
        .flat()
        .some((file) => file.key === one),
    )
  const sweep = async () => (await route.sweep({ olderThan: 0, inUse })).deleted

  await save("first", [key], "ada")
  await save("second", [key], "ada")
  // Somebody else may keep it where it is, but not add it to another record.
  await save("second", [key], "bo")
  await expect(save("third", [key], "bo")).rejects.toThrow("could not be found")

  await save("first", [], "ada")
  expect([await sweep(), await keysUnder(name)]).toEqual([[], [key]])
  await save("second", [], "bo")
  expect([await sweep(), await keysUnder(name)]).toEqual([[key], []])
})

test("a file that is saved while the sweep looks is kept", async () => {
  const client = open()
  const [saved, unused] = await uploadMany(client, 2)
  const inUse = vi.fn(() => new Set([saved])).mockReturnValueOnce([])
  expect(await client.route.sweep({ olderThan: 0, inUse })).toEqual({ deleted: [unused] })
})

test("under a limit, repeated calls get through all, past what must stay", async () => {
  const client = open()
  const foreign = [await put(`${client.name}/!`), await put(`${client.name}/~`)]
  const [used, ...unused] = await uploadMany(client, 5)
  const inUse = (keys) => keys.filter((key) => key === used)
  const sweep = (limit) => client.route.sweep({ olderThan: 0, inUse, limit })
  expect(await sweep(2)).toEqual({ deleted: unused.slice(0, 2), hasMore: true })
  expect(await sweep(2)).toEqual({ deleted: unused.slice(2), hasMore: false })
  expect(await keysUnder(client.name)).toEqual([used, ...foreign].sort())
  for (const limit of [0, 1.5, "2", null]) await expect(sweep(limit)).rejects.toThrow('"limit"')
})

test("an old file that is verified after the last inUse has answered is kept", async () => {
  const client = open()
  const [saved, unused] = await uploadMany(client, 2)
  const inUse = vi.fn(async () => (await client.verify(saved)) && []).mockReturnValueOnce([])
  expect(await client.route.sweep({ olderThan: 0, inUse })).toEqual({ deleted: [unused] })
  expect(await keysUnder(client.name)).toEqual([saved])
})

test("one that is verified as it is deleted is refused, and a repeat is sent anew", async () => {
  const file = makeFile()
  let again = { key: "" }
  async function remove(key) {
    if (key === first.key) {
      await expect(client.verify(key)).rejects.toThrow("Upload it again")
      again = await client.upload(file)
    }
    await storage.delete(key)
  }
  const client = open({ dedupe: true, storage: { ...storage, delete: remove } })
  const first = await client.upload(file)
  expect(await client.route.sweep(everything)).toEqual({ deleted: [first.key] })
  expect(await client.verify(again.key)).toMatchObject([{ size: file.bytes.length }])
})

test("a sweep that may not write scratch objects still deletes, and says what is at risk", async () => {
  const denied = new StorageError("Denied.", { status: 403, code: "AccessDenied" })
  const client = { ...storage.client, write: () => Promise.reject(denied) }
  const onError = vi.fn()
  const uploader = open({ storage: { ...storage, client }, onError })
  const deleted = await uploadMany(uploader, 2)
  onError.mockClear()
  expect(await uploader.route.sweep(everything)).toEqual({ deleted })
  expect(onError.mock.calls).toMatchObject([
    [{ message: expect.stringContaining("being saved"), cause: denied }, {}],
  ])
})

test("keys of the app's own need a prefix, and an object that its URL brought back goes again", async () => {
  const prefix = `${randomUUID()}/`
  const client = open({ key: () => prefix + randomUUID() })
  const file = makeFile()
  const grant = await client.upload(file)
  await expect(client.route.sweep(everything)).rejects.toThrow('"prefix"')
  await storage.delete(grant.key)
  await transfer(grant, file.bytes)
  expect(await client.route.sweep({ ...everything, prefix })).toEqual({ deleted: [grant.key] })
  expect(await read(grant.key)).toBeNull()
})

if (traits.checksBytes) {
  test("a repeat makes a deduplicated object young again, and changes nothing else", async () => {
    const client = open({ dedupe: true })
    const file = makeFile("first.txt")
    const { key } = await client.upload(file)
    const before = await storage.head(key)
    // Storage keeps dates in whole seconds.
    await setTimeout(1100)
    expect(await client.presign(makeFile("second.txt", file.bytes))).toMatchObject({ exists: true })
    expect((await storage.head(key)).lastModified > before.lastModified).toBe(true)
    expect(await client.verify(key)).toMatchObject([{ name: "first.txt", sha256: file.sha256 }])
    expect(await read(key)).toMatchObject({ sha256: file.sha256 })
  })
}

if (traits.multipart) {
  test("an unfinished upload is aborted only once it cannot be resumed", async () => {
    let startedAt: Date | undefined
    const listUploads = async (page) => {
      const { uploads, cursor } = await storage.client.listUploads(page)
      return { uploads: uploads.map((upload) => ({ ...upload, startedAt })), cursor }
    }
    const dated = { ...storage, client: { ...storage.client, listUploads } }
    const { name, route, call } = open({ multipart: true, storage: dated })
    await call({ action: "multipart/create", files: [makeFile().description] })
    for (const [days, dryRun, left] of [
      [undefined, false, 1],
      [7.9, false, 1],
      [8.1, true, 1],
      [8.1, false, 0],
    ]) {
      startedAt = days && new Date(Date.now() - days * DAY)
      await route.sweep({ ...everything, dryRun })
      expect(await openUploads(`${name}/`)).toHaveLength(left)
    }
  })
}
