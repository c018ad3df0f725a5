import fc from "fast-check"
import { describe, expect, test, vi } from "vitest"
import { withPath } from "@/lib/upload/entry"
import { createWorld, file, files } from "./world"

const stored = (name, more) => ({ key: `old/${name}`, name, size: 1, type: "text/plain", ...more })
const [x, y] = [stored("x.txt", { fields: { type: "id" } }), stored("y.txt")]
const names = (list) => list.map(({ name }) => name).join(" ")
const messages = (world) => world.state.errors.map(({ message }) => message)

describe("replaceFile", () => {
  test("keeps the old file as the value, and then its id, place and fields", async () => {
    const onRemove = vi.fn()
    const world = await createWorld({ maxFiles: 2, onRemove }, { defaultValue: [x, y] })
    const { id } = world.rows[0]
    world.renameFile(id, "mine")
    world.replaceFile(id, file("new.txt"))
    await world.pass(50)
    expect([names(world.rows), names(world.state.value)]).toEqual([
      "mine.txt new.txt y.txt",
      "mine.txt y.txt",
    ])
    world.uploader.setField(id, "note", "typed meanwhile")
    await world.settle()
    expect(world.rows).toMatchObject([{ id, name: "new.txt", key: "key-1" }, { name: "y.txt" }])
    expect(world.state.value[0].fields).toEqual({ type: "id", note: "typed meanwhile" })
    expect(onRemove.mock.calls).toMatchObject([[[{ key: "old/x.txt" }]]])
    world.reset()
    expect(world.state.value).toEqual([x, y])
  })

  test("counts only the new file against maxTotalSize", async () => {
    const world = await createWorld({ maxTotalSize: 10 }, { defaultValue: [{ ...x, size: 8 }] })
    world.replaceFile(world.rows[0].id, file("big.txt", "12345678901"))
    world.replaceFile(world.rows[0].id, file("new.txt", "123456789"))
    await world.settle()
    expect([names(world.rows), world.state.errors.length]).toEqual(["new.txt", 1])
  })

  test.each([{ multiple: false }, {}])(
    "with the same content does nothing (%j)",
    async (config) => {
      const world = await createWorld(config)
      await world.upload(file("a.txt"))
      if (config.multiple === false) world.addFiles([file("a.txt")])
      else world.replaceFile(world.rows[0].id, file("a.txt"))
      await world.settle()
      expect([names(world.rows), messages(world), world.sends.length]).toEqual(["a.txt", [], 1])
    },
  )

  test("no mix of replacing, moving, removing and failing parts a field from its row", async () => {
    const step = fc.tuple(
      fc.constantFrom("replace", "fail", "move", "cancel", "wait"),
      fc.nat(2),
      fc.nat(2),
    )
    const property = fc.asyncProperty(fc.array(step, { maxLength: 12 }), async (steps) => {
      const defaultValue = ["a", "b", "c"].map((tag) => stored(`${tag}.txt`, { fields: { tag } }))
      const world = await createWorld({ maxFiles: 3 }, { defaultValue })
      world.onSend = ({ name }) => (name.includes("fail") ? { status: 400, body: "" } : undefined)
      const order = ["a", "b", "c"]
      for (const [at, [action, index, to]] of steps.entries()) {
        const { id } = world.rows.filter((row) => !row.replaces)[index]
        if (action === "move") {
          world.moveFile(id, to)
          order.splice(to, 0, ...order.splice(index, 1))
        } else if (action === "cancel") {
          world.removeFile(world.rows.filter((row) => row.replaces === id).map((row) => row.id))
        } else if (action !== "wait")
          world.replaceFile(id, file(`${order[index]}-${action}${at}.txt`))
        await world.pass(action === "wait" ? 1000 : 30)
        expect(world.state.value.map(({ name, fields }) => name[0] + fields.tag)).toEqual(
          order.map((tag) => tag + tag),
        )
        for (const [place, row] of world.rows.entries()) {
          if (row.replaces) expect(world.rows[place - 1].id).toBe(row.replaces)
        }
      }
    })
    vi.spyOn(console, "error").mockImplementation(() => {})
    await fc.assert(property, { seed: 33, numRuns: 40 })
  })
})

test.each([
  ["IMG_2041.jpg", "Front door", "Front door.jpg"],
  ["IMG_2041.jpg", " door.JPG ", "door.jpg"],
  ["photo.jpg", "run.exe", "run.exe.jpg"],
  ["site.tar.gz", "v1.2", "v1.2.tar.gz"],
  ["README", "Read me", "Read me"],
  ["a.pdf", "../b\nc", "..-b c.pdf"],
  ["a.pdf", "  ", false],
  ["a.pdf", ".pdf", false],
])("renaming %j to %j gives %j, with the same key and no upload", async (name, typed, wanted) => {
  const world = await createWorld({}, { defaultValue: [stored(name)] })
  expect(world.renameFile(world.rows[0].id, typed)).toBe(Boolean(wanted))
  await world.settle()
  expect(world.state.value).toMatchObject([{ key: `old/${name}`, name: wanted || name }])
  expect(world.calls).toEqual([])
})

describe("a parent and the person's edits", () => {
  test("a late echo undoes no typing, and the parent's own change wins", async () => {
    const reports = []
    const onValueChange = (value) => reports.push(structuredClone(value))
    const world = await createWorld({}, { value: [x], onValueChange })
    for (const text of ["a", "ab"]) world.uploader.setField(world.rows[0].id, "type", text)
    expect(reports.map(([{ fields }]) => fields.type)).toEqual(["a", "ab"])
    for (let at = 0; at < reports.length; at++) {
      world.setOptions({ value: reports[at] })
      expect(world.rows[0].fields).toEqual({ type: "ab" })
    }
    world.setOptions({ value: [x] })
    expect(world.rows[0].fields).toEqual({ type: "id" })
  })

  test("a defaultValue with fresh links undoes none", async () => {
    const world = await createWorld({}, { defaultValue: [x] })
    world.renameFile(world.rows[0].id, "mine")
    world.setOptions({ defaultValue: [{ ...structuredClone(x), viewUrl: "/fresh" }] })
    expect(world.state.value).toEqual([{ ...x, name: "mine.txt", viewUrl: "/fresh" }])
  })
})

test("confirmRemove is asked for a person, about the files that were there", async () => {
  const answers = []
  const confirmRemove = vi.fn(() => new Promise((answer) => answers.push(answer)))
  const world = await createWorld({ confirmRemove }, { defaultValue: [x, y, stored("z.txt")] })
  world.removeFile(world.rows[2].id)
  const outcomes = [world.requestRemove(world.rows[0].id), world.requestRemove()]
  await world.upload(file("later.txt"))
  answers[0](false)
  answers[1](true)
  expect(await Promise.all(outcomes)).toEqual([false, true])
  expect(confirmRemove.mock.calls.map(([asked]) => names(asked))).toEqual(["x.txt", "x.txt y.txt"])
  expect(names(world.rows)).toBe("later.txt")
})

describe("addStoredFiles", () => {
  test("is refused as a pick is, and uploads nothing", async () => {
    const config = { maxFiles: 2, maxSize: 5, accept: ".txt" }
    const world = await createWorld(config, { defaultValue: [{ ...x, sha256: "ab" }] })
    const added = world.addStoredFiles([
      ...[x, stored("copy.txt", { sha256: "ab" }), stored("a.pdf"), stored("big.txt", { size: 6 })],
      ...[y, stored("z.txt")],
    ])
    expect([names(added), names(world.state.value)]).toEqual(["y.txt", "x.txt y.txt"])
    expect(world.state.errors.map(({ type }) => type).join(" ")).toBe(
      "duplicate_file duplicate_file invalid_type file_too_large too_many_files",
    )
    await world.settle()
    expect(world.calls).toEqual([])
  })

  test("replaces a single file", async () => {
    const world = await createWorld({ multiple: false }, { defaultValue: [x] })
    world.addStoredFiles([y])
    expect(names(world.state.value)).toBe("y.txt")
  })
})

describe("a pick", () => {
  test.each([true, false])("goes whole to one project (autoUpload: %s)", async (autoUpload) => {
    const world = await createWorld({ maxFiles: 150, autoUpload, metadata: { project: 1 } })
    world.addFiles(files(150))
    if (!autoUpload) world.startUpload()
    world.setOptions({ config: { ...world.uploader.getConfig(), metadata: { project: 2 } } })
    await world.settle()
    expect(world.state.value).toHaveLength(150)
    expect(new Set(world.calls.map(({ body }) => body.metadata.project))).toEqual(new Set([1]))
  })

  test("never takes apart what macOS shows as one file", async () => {
    const paths = [
      ...["Plan.pages/Index.zip", "Plan.pages/Data/a.jpg", "work/Song.band/projectData"],
      ...["Tool.app/Contents/Info.plist", "example.app/index.html", "work/server.key"],
    ]
    const world = await createWorld()
    await world.upload(...paths.map((path) => withPath(file(path.split("/").pop()), path)))
    expect(names(world.rows)).toBe("index.html server.key")
    expect(messages(world)).toEqual(
      ["Plan.pages", "Song.band", "Tool.app"].map(
        (name) => `${name}: This can't be added as it is. Compress it, then add the ZIP file.`,
      ),
    )
  })
})

describe("a refusal goes once it is untrue", () => {
  test("when the file is added after all", async () => {
    const world = await createWorld({ maxFiles: 1 })
    await world.upload(file("a.pdf"), file("c.pdf"), file("d.pdf"))
    world.removeFile(world.rows[0].id)
    await world.upload(file("c.pdf"))
    expect(messages(world)).toEqual(["d.pdf was not added; the limit is 1 file."])
  })

  test("when the file that it repeated is removed", async () => {
    const world = await createWorld()
    await world.upload(file("a.pdf"))
    await world.upload(file("b.pdf", "a.pdf"))
    expect(messages(world)).toEqual(["b.pdf is a duplicate of a.pdf."])
    world.removeFile(world.rows[0].id)
    expect(messages(world)).toEqual([])
  })
})
