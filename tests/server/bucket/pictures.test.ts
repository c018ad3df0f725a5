import { randomUUID } from "node:crypto"
import sharp from "sharp"
import { describe, expect, test, vi } from "vitest"
import { createDownloadRoute } from "@/lib/upload-server"
import { processImages } from "@/lib/upload-server/process-images"
import { jsonRequest, makeFile, openBucket, transfer } from "@/tests/support/storage"

const bucket = await openBucket()
const { storage, put } = bucket

/** Stored on its side. */
async function photo(width = 600, height = 900) {
  const create = { width: height, height: width, channels: 3, background: "teal" }
  const bytes = await sharp({ create }).withMetadata({ orientation: 6 }).jpeg().toBuffer()
  return makeFile("photo.jpg", bytes, "image/jpeg")
}

/** A route with a folder of its own. */
function connect(options = {}) {
  const name = randomUUID()
  const images = processImages()
  const process = vi.spyOn(images, "process")
  const client = bucket.connect({ name, images, ...options })
  const listed = async (more) => (await storage.list({ prefix: name, ...more })).objects
  return {
    ...client,
    name,
    process,
    countAll: async () => (await listed({ thumbnails: true })).length,
    listed,
    save: async (file) => (await client.verify((await client.upload(file)).key))[0],
  }
}

async function sizeAt(url) {
  const reply = await fetch(url)
  if (!reply.ok) return reply.status
  const { format, width, height } = await sharp(await reply.bytes()).metadata()
  return `${format} ${width} ${height}`
}

const THUMBNAIL = "webp 320 480"
const FACTS = { width: 600, height: 900, placeholder: expect.stringMatching(/^data:image\/webp/) }

test("a picture is processed once, at confirming, and the hook and verify get its facts", async () => {
  const onUploadComplete = vi.fn()
  const { upload, complete, verify, process } = connect({ onUploadComplete })
  const grant = await upload(await photo())
  expect(grant.confirm).toBeUndefined()
  expect(onUploadComplete.mock.calls[0][0].file).toMatchObject(FACTS)
  await complete(grant)
  const [file] = await verify(grant.key)
  expect(file).toMatchObject(FACTS)
  expect(await sizeAt(file.thumbnailUrl)).toBe(THUMBNAIL)
  expect(process).toHaveBeenCalledOnce()
})

test("with no confirming, verify does the work, and refuses what confirming would", async () => {
  const { presign, verify, complete } = connect()
  async function send(file) {
    const grant = await presign(file)
    await transfer(grant, file.bytes)
    return grant
  }
  const [file] = await verify((await send(await photo())).key)
  expect([file, await sizeAt(file.thumbnailUrl)]).toMatchObject([FACTS, THUMBNAIL])

  const fake = await send(makeFile("cover.jpg", "Only words.", "image/jpeg"))
  await expect(verify(fake.key)).rejects.toThrow("not the picture")
  const refusal = { status: 422, message: expect.stringContaining("not the picture") }
  expect(await complete(fake)).toMatchObject(refusal)
  expect(await storage.head(fake.key)).toBeNull()
})

describe("while the processor is busy", () => {
  /** A sent picture, whose processor does not start until `release` is called. */
  async function waitingPicture() {
    const { promise, resolve: release } = Promise.withResolvers()
    const decode = vi.fn(processImages().process)
    const process = vi.fn(async ({ file, read }) => {
      await promise
      // A careless processor, which takes any failure for damage.
      const bytes = await read().catch(() => undefined)
      return bytes ? decode({ file, read: async () => bytes }) : "Damaged."
    })
    const [inspect, onError] = [vi.fn(), vi.fn()]
    const client = connect({ images: { process }, inspect, onError })
    const file = await photo()
    const signed = await client.presign(file)
    await transfer(signed, file.bytes)

    /** Confirms once for each signal, and resolves when all are waiting. */
    async function confirm(signals) {
      const files = [{ token: signed.token, sha256: signed.sha256 }]
      const request = () => jsonRequest({ action: "complete", files }, { "x-user": "ada" })
      const replies = signals.map((signal) =>
        client.route.handler(new Request(request(), { signal })),
      )
      await vi.waitFor(() => expect(inspect).toHaveBeenCalledTimes(signals.length), 10_000)
      return async () => {
        release()
        return (await Promise.all(replies)).map(({ status }) => status)
      }
    }
    return { confirm, decode, onError, verify: () => client.verify(signed.key) }
  }

  test("ten requests for one picture are one decode, though the first client leaves", async () => {
    const { confirm, decode } = await waitingPicture()
    const first = new AbortController()
    const finish = await confirm([first.signal, ...Array(9).fill(undefined)])
    first.abort()
    expect(await finish()).toEqual(Array(10).fill(200))
    expect(decode).toHaveBeenCalledOnce()
  })

  test("a picture whose clients have all left is not decoded, and not lost", async () => {
    const { confirm, decode, onError, verify } = await waitingPicture()
    const all = new AbortController()
    const finish = await confirm([all.signal, all.signal])
    all.abort()
    expect(await finish()).toEqual([408, 408])
    expect([decode.mock.calls, onError.mock.calls]).toEqual([[], []])
    expect(await verify()).toMatchObject([FACTS])
  })
})

test("other files, and what a check refuses, never reach the processor", async () => {
  const inspect = ({ file }) => file.type === "image/jpeg" && "Infected."
  const { save, presign, complete, process } = connect({ inspect })
  const text = await save(makeFile())
  expect(Object.keys(text).join()).not.toMatch(/width|height|placeholder|thumbnail/)
  const file = await photo()
  const grant = await presign(file)
  await transfer(grant, file.bytes)
  expect(await complete(grant)).toMatchObject({ message: "Infected." })
  expect(process).not.toHaveBeenCalled()
})

test("view and keep renew the thumbnail's address without asking storage", async () => {
  const { save, route } = connect()
  const row = { ...(await save(await photo())), thumbnailUrl: "expired", alt: "A" }
  const earlier = { key: "old.jpg", name: "old.jpg", size: 1, type: "image/jpeg" }
  const asked = [vi.spyOn(storage, "head"), vi.spyOn(storage, "read")]
  const [viewed, old] = await route.view([row, earlier])
  const [kept] = await route.verify(row.key, { owner: "bo", keep: row })
  for (const spy of asked) {
    expect(spy).not.toHaveBeenCalled()
    spy.mockRestore()
  }
  expect(old).not.toHaveProperty("thumbnailUrl")
  for (const file of [viewed, kept]) {
    expect([file, await sizeAt(file.thumbnailUrl)]).toMatchObject([{ alt: "A" }, THUMBNAIL])
  }
  // Without the option, the field is the app's own.
  expect(await bucket.connect().route.view(row)).toMatchObject([{ thumbnailUrl: "expired" }])
})

test("pictures stored earlier are processed once, and the rest come back as they were", async () => {
  const { name, route, process } = connect()
  const row = async (key, body, type) => {
    if (body) await put(`${name}/${key}`, body, { type })
    return { key: `${name}/${key}`, name: key, size: 1, type, alt: key }
  }
  const rows = [
    await row("a.jpg", (await photo()).bytes, "image/jpeg"),
    await row("fake.png", "Only words.", "image/png"),
    await row("gone.png", undefined, "image/png"),
    await row("notes.txt", "Only words.", "text/plain"),
  ]
  const { files, refused } = await route.processStored(rows)
  expect(files).toEqual([{ ...rows[0], ...FACTS }, ...rows.slice(1)])
  expect(refused).toEqual([
    { key: rows[1].key, reason: expect.stringContaining("not the picture") },
    { key: rows[2].key, reason: expect.stringContaining("not be found") },
  ])
  expect(await sizeAt((await route.view(files))[0].thumbnailUrl)).toBe(THUMBNAIL)
  process.mockClear()
  expect((await route.processStored(files[0])).files).toEqual([files[0]])
  expect(process).not.toHaveBeenCalled()
  await expect(bucket.connect().route.processStored(rows)).rejects.toThrow('"images"')
})

describe("a thumbnail's fate", () => {
  test("list hides it and still fills its pages, and delete takes it", async () => {
    const { save, listed, countAll } = connect()
    const keys = []
    for (const width of [10, 20, 30]) keys.push((await save(await photo(width))).key)
    keys.sort()
    expect((await listed({ limit: 2 })).map(({ key }) => key)).toEqual(keys.slice(0, 2))
    expect([(await listed()).length, await countAll()]).toEqual([3, 6])
    await storage.delete(keys)
    expect(await countAll()).toBe(0)
  })

  test("move takes it along, and a move over a picture leaves none of that one's", async () => {
    const { name, save, route, verify, countAll } = connect()
    const file = await save(await photo())
    const key = `${name}/moved`
    await storage.move(file.key, key)
    expect(await sizeAt((await route.view({ ...file, key }))[0].thumbnailUrl)).toBe(THUMBNAIL)
    expect([await verify(key), await countAll()]).toMatchObject([[FACTS], 2])
    await storage.move(await put(`${name}/other`), key, { overwrite: true })
    expect(await countAll()).toBe(1)
  })

  test("sweep asks only about pictures, and takes the thumbnails of those that are gone", async () => {
    const { save, route, countAll } = connect()
    const [used, unused, lost] = await Promise.all(
      [600, 20, 30].map(async (width) => save(await photo(width))),
    )
    await storage.delete(lost.key, { thumbnails: false })
    const inUse = vi.fn((keys) => keys.filter((key) => key === used.key))
    // Some stores round a date up to the second.
    vi.setSystemTime(Date.now() + 5000)
    const sweep = (more) => route.sweep({ olderThan: 0, inUse, ...more })
    try {
      expect(await sweep({ dryRun: true })).toEqual({ deleted: [unused.key] })
      expect(await countAll()).toBe(5)
      expect(await sweep()).toEqual({ deleted: [unused.key] })
    } finally {
      vi.useRealTimers()
    }
    expect(new Set(inUse.mock.calls.flat(2))).toEqual(new Set([used.key, unused.key]))
    expect([await countAll(), await sizeAt(used.thumbnailUrl)]).toEqual([2, THUMBNAIL])
  })

  test("a repeat under dedupe shares it", async () => {
    const { save, process, countAll } = connect({ dedupe: true, onError() {} })
    const [first, second] = [await save(await photo()), await save(await photo())]
    const copies = first.key === second.key ? 1 : 2
    expect([second, await sizeAt(second.thumbnailUrl)]).toMatchObject([FACTS, THUMBNAIL])
    expect([process.mock.calls.length, await countAll()]).toEqual([copies, 2 * copies])
  })

  test("under overwrite it follows the content, and goes when that is no picture", async () => {
    const client = connect({ key: () => `${client.name}/avatar`, overwrite: true, onError() {} })
    await client.save(await photo())
    const wide = await client.save(await photo(900, 600))
    expect([wide.width, await sizeAt(wide.thumbnailUrl)]).toEqual([900, "webp 480 320"])
    expect((await fetch(wide.thumbnailUrl)).headers.get("cache-control")).toBe("no-cache")
    await client.save(makeFile())
    expect(await client.countAll()).toBe(1)
  })

  test("a lasting link opens it for whoever may open its picture", async () => {
    const viewUrl = ({ file }) => `http://127.0.0.1/files?key=${encodeURIComponent(file.key)}`
    const { save } = connect({ viewUrl })
    const [mine, other] = [await save(await photo()), await save(await photo(10))]
    const { handler } = createDownloadRoute({ storage, authorize: ({ key }) => key === mine.key })
    const visit = ({ thumbnailUrl }) => handler(new Request(thumbnailUrl))
    expect(await sizeAt((await visit(mine)).headers.get("location"))).toBe(THUMBNAIL)
    expect((await visit(other)).status).toBe(403)
  })

  test("no upload can take its key, and no form can submit it", async () => {
    const { save, verify, listed } = connect()
    await save(await photo())
    const [, { key }] = await listed({ thumbnails: true })
    await expect(verify(key)).rejects.toThrow("could not be found")
    const { ask } = connect({ key: () => key, overwrite: true, onError() {} })
    expect(await ask(await photo())).toMatchObject({ status: 422 })
  })

  test("a key with no room for it still gives the picture's facts", async () => {
    const client = connect({ key: () => `${client.name}/${"a".repeat(240)}`, onError() {} })
    const file = await client.save(await photo())
    expect(file).toMatchObject(FACTS)
    expect(file).not.toHaveProperty("thumbnailUrl")
  })
})

test("another processor can stand in, and what it gets wrong is named", async () => {
  const made = { width: 3, height: 2, placeholder: "data:image/png;base64,AA==" }
  const own = (more) => ({
    process: async ({ read }) => ({ ...made, thumbnail: (await read()).subarray(0, 4), ...more }),
  })
  const picture = makeFile("a.png", "its bytes", "image/png")
  const file = await connect({ images: own() }).save(picture)
  expect([file, await (await fetch(file.thumbnailUrl)).text()]).toMatchObject([made, "its "])

  const { presign, verify } = connect({ images: own({ placeholder: "a\nb" }) })
  const grant = await presign(picture)
  await transfer(grant, picture.bytes)
  await expect(verify(grant.key)).rejects.toThrow('"images" must give')
  expect(() => connect({ images: processImages })).toThrow("processImages()")
})
