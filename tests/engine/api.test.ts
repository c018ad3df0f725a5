import { describe, expect, test, vi } from "vitest"
import { FileRefusal, fieldOf } from "@/lib/upload/errors"
import { createUploader } from "@/lib/upload/uploader"
import { createWorld, file, hex, json, PART_SIZE } from "./world"

const inFolder = (path, content = path) =>
  Object.defineProperty(file(path.split("/").pop(), content), "webkitRelativePath", { value: path })
const stored = (name, size = 1) => ({ key: name, name, size, type: "text/plain" })
const namesOf = (world) => world.rows.map((row) => row.name)
const errorsOf = (world) => world.state.errors.map((error) => error.message)
const metadataOf = (world) => world.calls.map(({ body }) => body.metadata)

describe("folders", () => {
  test("copies at different paths and empty files with different names are all stored", async () => {
    const world = await createWorld()
    world.tokens = true
    await world.upload(
      inFolder("p/a/LICENSE", "MIT"),
      inFolder("p/b/LICENSE", "MIT"),
      file("__init__.py", ""),
      file(".gitkeep", ""),
    )
    expect(
      world.state.value.map(({ path, name, key }) => [path ?? name, world.names.get(key)]),
    ).toEqual([
      ["p/a/LICENSE", "LICENSE"],
      ["p/b/LICENSE", "LICENSE"],
      ["__init__.py", "__init__.py"],
      [".gitkeep", ".gitkeep"],
    ])
    expect(world.objects.size).toBe(4)
    await world.upload(inFolder("p/a/LICENSE", "MIT"), file(".gitkeep", ""))
    expect(world.state.errors.map(({ type }) => type)).toEqual(["duplicate_file", "duplicate_file"])
  })

  test.each([
    [false, [undefined, undefined, undefined]],
    [true, [undefined, "p/large.txt", "p/small.txt"]],
  ])("with sendPaths %s, requests carry %j", async (sendPaths, paths) => {
    const world = await createWorld({ sendPaths, multipart: { threshold: 2 * PART_SIZE } })
    await world.upload(inFolder("p/small.txt"), inFolder("p/large.txt", "x".repeat(25)), file("a"))
    const sent = world.calls.flatMap(({ body }) => body.files ?? []).filter((one) => one.filename)
    sent.sort((a, b) => a.filename.localeCompare(b.filename))
    expect(sent.map((one) => one.path)).toEqual(paths)
  })

  test("a transform keeps the path", async () => {
    const world = await createWorld({ transform: () => file("a.txt", "new") })
    await world.upload(inFolder("p/a.txt"))
    expect(world.state.value).toMatchObject([{ path: "p/a.txt", size: 3 }])
  })

  test("what a system leaves behind takes no slot, and a person's own file stays", async () => {
    const world = await createWorld({ maxFiles: 3 })
    await world.upload(
      inFolder("p/._a.jpg"),
      inFolder("p/__MACOSX/._b.jpg"),
      inFolder("p/.Trashes/old.jpg"),
      inFolder("p/Icon\r", ""),
      inFolder("p/b.jpg:Zone.Identifier"),
      file("._gone.jpg", new Uint8Array([0, 5, 22, 7, 0, 2])),
      inFolder("p/a.jpg"),
      inFolder("p/b.jpg"),
      file("._notes.txt"),
    )
    expect(namesOf(world)).toEqual(["a.jpg", "b.jpg", "._notes.txt"])
    expect(errorsOf(world)).toEqual([])
  })

  test("a folder with nothing else in it is called empty", async () => {
    const world = await createWorld()
    await world.upload(inFolder("p/.DS_Store"))
    expect(world.state.errors).toMatchObject([
      { fileName: "p", message: "That folder has no files in it." },
    ])
  })

  test("a failed file is not replaced by another of its name and size", async () => {
    const world = await createWorld()
    world.onSend = () => ({ status: 400, body: "" })
    await world.upload(file("report.txt", "2024"))
    world.onSend = undefined
    await world.upload(file("report.txt", "2025"))
    expect(world.rows.map((row) => row.status)).toEqual(["error", "complete"])
  })
})

describe("limits", () => {
  test.each([
    ["as it is", undefined],
    ["under a transform", (picked) => new File([picked, "!"], `${picked.name}.new`)],
  ])(
    "in a full list, a repeat is already added and a namesake is over the limit, %s",
    async (_, transform) => {
      const world = await createWorld({ maxFiles: 1, transform })
      await world.upload(file("a", "one"))
      await world.upload(file("a", "one"), file("a", "two"))
      expect(world.state.errors.map(({ type }) => type)).toEqual([
        "duplicate_file",
        "too_many_files",
      ])
    },
  )

  test("duplicates: allow gives each copy its own object", async () => {
    const world = await createWorld({ duplicates: "allow" })
    await world.upload(file("a"), file("a"), file("b", "a"))
    expect(world.state.value.map(({ key }) => world.names.get(key))).toEqual(["a", "a", "b"])
    expect(world.objects.size).toBe(3)
  })

  test("two rows with one key both survive the parent's echo", async () => {
    const onValueChange = (value) => queueMicrotask(() => world.setOptions({ value }))
    const world = await createWorld({ duplicates: "allow" }, { value: [], onValueChange })
    world.onCall = ({ files }) => json({ files: [{ ...files[0], key: "same", exists: true }] })
    await world.upload(file("a"), file("b", "a"))
    expect(namesOf(world)).toEqual(["a", "b"])
  })

  test("maxTotalSize counts stored files, and gives back what is removed", async () => {
    const world = await createWorld({ maxTotalSize: 10 }, { defaultValue: [stored("old", 4)] })
    await world.upload(file("a", "aaaa"), file("b", "bbbb"), file("c", "cc"))
    expect(namesOf(world)).toEqual(["old", "a", "c"])
    expect(errorsOf(world)).toEqual([
      "b was not added; the limit for all files together is 10 bytes.",
    ])
    expect(world.state.canAcceptMore).toBe(false)
    world.removeFile(world.rows[0].id)
    await world.upload(file("b", "bbbb"))
    expect(namesOf(world)).toEqual(["a", "c", "b"])
  })

  test("maxTotalSize goes by what a transform gives, and not by the file being replaced", async () => {
    const transform = (picked) => picked.slice(0, 4)
    const world = await createWorld({ maxTotalSize: 8, transform })
    await world.upload(...["a", "b", "c"].map((name) => file(name, name.repeat(20))))
    expect(namesOf(world)).toEqual(["a", "b"])
    world.addFiles([file("d", "dddd")], { replace: true })
    await world.settle()
    expect(namesOf(world)).toEqual(["d"])
  })
})

describe("metadata", () => {
  test("stays with its files through signing, retries, parts and confirming", async () => {
    const metadata = { project: "A" }
    const world = await createWorld({ metadata, multipart: { threshold: 2 * PART_SIZE } })
    world.tokens = true
    const faults = [
      { status: 403, body: "" },
      { status: 400, body: "" },
    ]
    world.onSend = () => faults.shift()
    world.addFiles([file("a"), file("b"), file("large", "x".repeat(25))])
    metadata.project = "B"
    await world.settle()
    world.retryUpload(world.rows.map((row) => row.id))
    await world.settle()
    expect(world.state.value).toHaveLength(3)
    expect(new Set(metadataOf(world).map((one) => one.project))).toEqual(new Set(["A"]))
  })

  test("picks with different metadata never share a request", async () => {
    const world = await createWorld({ metadata: "config" })
    world.tokens = true
    const own = world.addFiles([file("a"), file("b")], { metadata: "own" })
    await world.upload(file("c"))
    expect(await own).toMatchObject([{ name: "a" }, { name: "b" }])
    const told = world.calls.flatMap(({ body }) =>
      body.files.map((one) => `${one.filename ?? world.names.get(one.token)} ${body.metadata}`),
    )
    expect(told.sort()).toEqual(["a own", "a own", "b own", "b own", "c config", "c config"])
  })

  test("a waiting file takes the value that stands when it starts", async () => {
    const metadata = { album: 1 }
    const world = await createWorld({ metadata, autoUpload: false })
    await world.upload(file("a"))
    metadata.album = 2
    world.startUpload()
    await world.settle()
    expect(metadataOf(world)).toEqual([{ album: 2 }])
  })

  test.each([
    ["metadata.album", 2],
    ["files.0.filename", 1],
  ])("after a refusal of %s, a retry sends album %i", async (key, album) => {
    const metadata = { album: 1 }
    const world = await createWorld({ metadata })
    world.onCall = () => json({ message: "No.", errors: { [key]: ["No."] } }, 422)
    await world.upload(file("a"))
    metadata.album = 2
    world.onCall = undefined
    world.retryUpload(world.rows[0].id)
    await world.settle()
    expect(metadataOf(world)).toEqual([{ album: 1 }, { album }])
  })

  test("a value that is not JSON fails its file by name", async () => {
    const world = await createWorld({ metadata: { id: 1n } })
    await world.upload(file("a"))
    expect(world.state.errors[0].details).toContain("`metadata` is not JSON")
  })
})

describe("transforms", () => {
  test("a list is applied in order, and each is given the file alone", async () => {
    const append = (text) => vi.fn((picked) => new Blob([picked, text]))
    const transform = [append("1"), append("2")]
    const world = await createWorld({ transform })
    await world.upload(file("a"))
    expect(world.rows).toMatchObject([{ name: "a", sha256: hex("sha256", "a12") }])
    expect(transform[1].mock.calls[0]).toHaveLength(1)
  })

  test("one that converts widens what may be picked, but not what is stored", async () => {
    const convert = (picked) => (picked.name === "a.heic" ? file("a.jpg") : picked)
    const converts = { from: [".heic"], to: "image/jpeg" }
    const world = await createWorld({
      accept: ".jpg",
      transform: Object.assign(convert, { converts }),
    })
    await world.upload(file("a.heic"), file("b.heic"))
    expect(world.statuses()).toEqual({ "a.jpg": "complete" })
    expect(world.state.errors).toMatchObject([{ type: "invalid_type", fileName: "b.heic" }])
  })

  test("one can see its field, and refuse a file in the person's language", async () => {
    function transform(picked) {
      if (picked.size > fieldOf(picked).maxSize) throw new FileRefusal("imageDamaged")
      return picked
    }
    const world = await createWorld({
      maxSize: 1,
      transform,
      messages: { imageDamaged: "Kaputt." },
    })
    await world.upload(file("a"), file("bb"))
    expect(errorsOf(world)).toEqual(["bb: Kaputt."])
  })
})

test("onRemove hears of removals and replacements, but not of clearing or a reset", async () => {
  const removed = []
  const onRemove = (rows) => removed.push(rows.map(({ name, key }) => [name, Boolean(key)]))
  const world = await createWorld({ onRemove }, { defaultValue: [stored("old")] })
  await world.upload(file("a"), file("b"))
  world.removeFile(world.rows[0].id)
  world.addFiles([file("c")], { replace: true })
  await world.settle()
  world.addFiles([file("d")])
  world.clearCompleted({ type: "click" })
  expect(namesOf(world)).toEqual(["d"])
  world.reset()
  await world.settle()
  expect(removed).toEqual([
    [["old", true]],
    [
      ["a", true],
      ["b", true],
    ],
  ])
})

test("a file with no verdict yet stays in confirming, and holds up no other", async () => {
  const world = await createWorld({ retries: 0 })
  world.tokens = true
  let polls = 0
  world.onCall = ({ action, files }) => {
    if (action !== "complete" || ++polls > 8) return
    const isSlow = ({ token }) => world.names.get(token) === "slow"
    const pending = files.filter(isSlow).map(({ sha256 }) => ({ sha256, retryAfter: 5 }))
    return json({ files: files.filter((one) => !isSlow(one)), pending })
  }
  world.addFiles([file("slow"), file("quick")])
  await world.pass(12_000)
  expect(world.rows).toMatchObject([
    { phase: "confirming", isChecking: true },
    { phase: "complete" },
  ])
  expect(polls).toBe(3)
  await world.settle()
  expect(world.statuses()).toEqual({ slow: "complete", quick: "complete" })
})

describe("a changed defaultValue", () => {
  const [x, y, z] = ["x", "y", "z"].map((name) => stored(name))
  const remove = (name) => (world) =>
    world.removeFile(world.rows.find((row) => row.name === name).id)
  const add = (name) => (world) => world.upload(file(name))

  test.each([
    ["is followed while nothing was touched", [], [z, x], "z x"],
    ["keeps an unsaved file", [add("a")], [x, z], "x a z"],
    ["keeps an unsaved removal", [remove("x")], [x, y, z], "y z"],
    [
      "keeps an unsaved order",
      [(world) => world.moveFile(world.rows[1].id, 0)],
      [x, y, z],
      "y x z",
    ],
    ["takes a new first file from elsewhere", [add("a")], [z, x, y], "z x y a"],
    ["takes an order from elsewhere", [add("a")], [y, x], "y x a"],
    ["takes a first file that replaced the others", [add("a")], [z], "z a"],
    [
      "keeps the person's own first file",
      [add("a"), (world) => world.moveFile(world.rows[2].id, 0)],
      [z, x, y],
      "a x y z",
    ],
    ["lists a saved file once", [add("a")], [x, y, { ...stored("a"), key: "key-1" }], "x y a"],
    [
      "knows a file that the save moved",
      [add("a")],
      [x, y, { ...stored("a"), sha256: hex("sha256", "a") }],
      "x y a",
    ],
    [
      "does not bring back a file removed since its save",
      [add("a"), remove("a")],
      [x, y, { ...stored("a"), key: "key-1" }],
      "x y",
    ],
  ])("%s", async (_, changes, defaultValue, expected) => {
    const world = await createWorld({}, { defaultValue: [x, y] })
    for (const change of changes) await change(world)
    world.setOptions({ defaultValue })
    expect(namesOf(world).join(" ")).toBe(expected)
  })

  test("leaves a single field with the person's file alone", async () => {
    const world = await createWorld({ multiple: false }, { defaultValue: [x] })
    await world.upload(file("a"))
    world.setOptions({ defaultValue: [y] })
    expect(namesOf(world)).toEqual(["a"])
  })

  test("shows a new single file, where the person removed only the one before", async () => {
    const world = await createWorld({ multiple: false }, { defaultValue: [x] })
    remove("x")(world)
    world.setOptions({ defaultValue: [y] })
    expect(namesOf(world)).toEqual(["y"])
  })

  test("disturbs no upload, and reports new keys but not new addresses", async () => {
    const onValueChange = vi.fn()
    const world = await createWorld({}, { defaultValue: [x], onValueChange })
    world.addFiles([file("a")])
    world.setOptions({ defaultValue: [{ ...x, viewUrl: "/fresh", tags: [] }] })
    expect(world.rows[0].viewUrl).toBe("/fresh")
    expect(onValueChange).not.toHaveBeenCalled()
    world.setOptions({ defaultValue: [y] })
    expect(onValueChange).toHaveBeenCalledExactlyOnceWith([y])
    await world.settle()
    expect(world.statuses()).toEqual({ y: "complete", a: "complete" })
  })
})

describe("untidy data", () => {
  const rowsFor = (options) => createUploader(options).getSnapshot().state.files

  class Model {
    get key() {
      return 7
    }
    get name() {
      return "a.pdf"
    }
  }

  test.each([
    [
      { key: "k/a.png", name: null, size: null, type: null },
      { name: "a.png", type: "image/png", isSizeUnknown: true },
    ],
    [
      { key: "k", name: 5, size: "12", sha256: null, viewUrl: {} },
      { name: "5", size: 12, sha256: "", viewUrl: undefined },
    ],
    [{ key: "k", size: 12n }, { size: 12 }],
    [
      { key: "k", size: -1 },
      { size: 0, isSizeUnknown: true },
    ],
    ["k/a.txt", { key: "k/a.txt", name: "a.txt" }],
    [new Model(), { key: "7", name: "a.pdf" }],
  ])("a stored file with holes makes a row (%#)", (item, row) => {
    expect(rowsFor({ defaultValue: [null, item, {}] })).toMatchObject([row])
    expect(rowsFor({ value: item })).toMatchObject([row])
  })

  test("null stands for no setting", () => {
    const config = { accept: null, maxSize: null, multipart: null, messages: { list: null } }
    const { display } = createUploader({ config, value: null, defaultValue: null }).getSnapshot()
    expect(display).toMatchObject({ rules: [], maxSize: "50MB", messages: { list: "Files" } })
  })

  test.each([
    ["pt_BR", "pt-BR"],
    ["de_DE.UTF-8", "de-DE"],
    ["fr_", "fr"],
    ["zz", "en"],
    ["not a locale", "en"],
    ["", "en"],
  ])("the locale %j is read as %s", (locale, expected) => {
    expect(createUploader({ config: { locale } }).getSnapshot().display.locale).toBe(expected)
  })

  test("addFiles takes one file, a blob, or nothing", async () => {
    const world = await createWorld()
    for (const given of [null, file("a"), [null, new Blob(["b"], { type: "audio/ogg" })]]) {
      world.addFiles(given)
    }
    await world.settle()
    expect(world.statuses()).toEqual({ a: "complete", "file.ogg": "complete" })
  })
})
