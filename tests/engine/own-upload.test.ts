import { describe, expect, test, vi } from "vitest"
import { UploadRefusal } from "@/lib/upload/errors"
import { sleep } from "@/lib/upload/primitives"
import { uploadFile } from "@/lib/upload/upload-file"
import { createUploader } from "@/lib/upload/uploader"
import { createWorld, file, files, never, sized } from "./world"

await Promise.all([import("@/lib/upload/own-pipeline"), import("@/lib/upload/hasher")])

async function store(file, { signal, onProgress }) {
  await sleep(100, signal)
  onProgress(file.size / 2)
  await sleep(100, signal)
  return { key: `own/${file.name}`, viewUrl: "/view", data: 7 }
}

describe("an upload function", () => {
  test("gets the transformed file and its metadata, and the endpoint is never asked", async () => {
    const upload = vi.fn(store)
    const transform = (picked) => new File(["1234"], picked.name)
    const world = await createWorld({ upload, transform, metadata: { project: 1 } })
    world.addFiles([file("a.txt")])
    await world.pass(50)
    expect(world.rows[0]).toMatchObject({ phase: "sending", isProgressUnknown: true })
    await world.pass(100)
    expect(world.rows[0].progress).toBe(50)
    await world.settle()
    expect(upload.mock.lastCall[1].metadata).toEqual({ project: 1 })
    expect(world.state.value).toEqual([
      { key: "own/a.txt", name: "a.txt", size: 4, type: "text/plain", viewUrl: "/view" },
    ])
    expect([world.rows[0].data, world.calls, world.sends]).toEqual([7, [], []])
  })

  test("runs in the pool, which a cancelled call leaves even if it never returns", async () => {
    const upload = vi.fn(never)
    const world = await createWorld({ upload, concurrency: 2 })
    world.addFiles(files(4))
    await world.pass(1000)
    expect(upload).toHaveBeenCalledTimes(2)
    world.removeFile(world.rows[0].id)
    await world.pass(1000)
    expect(upload.mock.calls.map(([, { signal }]) => signal.aborted)).toEqual([true, false, false])
  })

  test.each([
    [() => Promise.reject(new UploadRefusal("Too blurry.")), "Too blurry.", /Too blurry/],
    [() => Promise.reject(new Error("boom")), "Something went wrong. Try again.", /boom/],
    [() => Promise.reject({ message: "plain" }), "Something went wrong. Try again.", /plain/],
    [async () => ({}), expect.stringContaining("unexpected reply"), /key/],
    [() => {}, expect.stringContaining("unexpected reply"), /key/],
  ])(
    "fails its own row, is not tried again unasked, and Retry works (%#)",
    async (fail, message, details) => {
      const upload = vi.fn(store).mockImplementationOnce(fail)
      const world = await createWorld({ upload })
      vi.spyOn(console, "error").mockImplementation(() => {})
      await world.upload(file("a.txt"), file("b.txt"))
      expect(world.statuses()).toEqual({ "a.txt": "error", "b.txt": "complete" })
      expect(world.state.errors).toMatchObject([
        { message, details: expect.stringMatching(details) },
      ])
      expect(upload).toHaveBeenCalledTimes(2)
      world.retryUpload(world.rows[0].id)
      await world.settle()
      expect(world.state.value).toHaveLength(2)
    },
  )

  test("that gives no key tells the developer in the console", async () => {
    const world = await createWorld({ upload: async () => ({ id: 1 }) })
    // Past the time in which the same line is not repeated.
    await world.pass(3_600_000)
    const complaints = vi.spyOn(console, "error").mockImplementation(() => {})
    await world.upload(file("a.txt"), file("b.txt"))
    expect(complaints.mock.calls).toEqual([[expect.stringContaining("{ key }")]])
  })

  test("waits while offline, before it is called and after an outage has broken it", async () => {
    const upload = vi.fn(async (...given) => {
      const result = await store(...given)
      if (!world.isOnline) throw new TypeError("Failed to fetch")
      return result
    })
    const world = await createWorld({ upload })
    world.addFiles([file("a.txt")])
    await world.pass(50)
    world.setOnline(false)
    world.addFiles([file("b.txt")])
    await world.pass(20_000)
    expect(world.rows.map((row) => row.phase)).toEqual(["offline", "offline"])
    expect(upload).toHaveBeenCalledOnce()
    world.setOnline(true)
    await world.settle()
    expect(world.state.value).toHaveLength(2)
  })

  test("may be written inline, and may come and go", async () => {
    const world = await createWorld({ autoUpload: false })
    const { transport } = world.uploader.getConfig()
    await world.upload(file("a.txt"))
    world.setOptions({ config: { transport, upload: async () => ({ key: 12 }) } })
    world.startUpload()
    await world.settle()
    world.setOptions({ config: { transport } })
    await world.upload(file("b.txt"))
    expect(world.state.value.map(({ key }) => key)).toEqual(["12", "key-1"])
  })

  test("serves uploadFile", async () => {
    const upload = async ({ name }) => ({ key: name, data: 1 })
    expect(await uploadFile(file("a.txt"), { upload })).toMatchObject({ key: "a.txt", data: 1 })
    await expect(uploadFile(file("a.txt"), { upload: false })).rejects.toThrow("no form")
  })
})

describe.each([store, false])("with upload: %o", (upload) => {
  test("the same file is refused, and another of its name is not", async () => {
    const world = await createWorld({ upload })
    await world.upload(file("a.txt", "one"))
    await world.upload(file("a.txt", "two"))
    await world.upload(file("a.txt", "one"))
    expect(world.rows).toHaveLength(2)
    expect(world.state.errors).toMatchObject([{ type: "duplicate_file" }])
  })

  test("S3's limit on one request does not apply, and Pause is not offered", async () => {
    const world = await createWorld({ upload, maxSize: "10GB" })
    await world.upload(sized("film.mov", 6 * 1024 ** 3))
    expect(world.statuses()).toEqual({ "film.mov": "complete" })
    expect(world.uploader.getSnapshot().display.canPause).toBe(false)
  })

  test.each([{ multipart: true }, { signedUrlEndpoint: "/sign" }, { presignHeaders: {} }])(
    "%j is an error that names the setting",
    (setting) => {
      const [name] = Object.keys(setting)
      expect(() => createUploader({ config: { upload, ...setting } })).toThrow(`${name}: this`)
    },
  )
})
