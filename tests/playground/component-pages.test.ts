import { globSync, readFileSync } from "node:fs"
import { expect, test } from "vitest"

const read = (pattern) =>
  globSync(pattern)
    .map((path) => readFileSync(path, "utf8"))
    .join("\n")
const source = read("components/upload/*.tsx")
const documented = new Set(read("docs/components/*.md").match(/(?<=`)upload-[\w-]+(?=`)/g))
const slots = new Set(source.match(/(?<=data-slot(=|": )")[\w-]+/g))
// Such as data-slot={`upload-item-${name}`}.
const prefixes = source.match(/(?<=data-slot=\{`)[\w-]+/g)

test("every slot is on a component's page", () => {
  expect(slots.size).toBeGreaterThan(0)
  expect([...slots].filter((slot) => !documented.has(slot))).toEqual([])
})

test("every slot on a page is in the source", () => {
  const isComputed = (slot) =>
    prefixes.some(
      (start) => slot.startsWith(start) && source.includes(`"${slot.slice(start.length)}"`),
    )
  expect([...documented].filter((slot) => !slots.has(slot) && !isComputed(slot))).toEqual([])
})

test.each(globSync("docs/components/*.md"))("%s imports what its command installs", (path) => {
  const page = read(path)
  const { files } = JSON.parse(read(`public/r/${/\/r\/([\w-]+\.json)/.exec(page)[1]}`))
  const installed = files.map((file) => file.target.replace(/^@|(\/index)?\.tsx?$/g, ""))
  const imported = page.match(/(?<=from "@\/)[\w/-]+/g)
  expect(imported.filter((module) => !installed.includes(module))).toEqual([])
})

test("the blocks' pages list the slots that the blocks have, and no others", () => {
  const attributes = read("registry/blocks/*.tsx").match(/data-slot=(".+?"|\{.+?\})/g)
  const inSource = new Set(attributes.join().match(/(?<=")upload-[\w-]+/g))
  const tables = read(["docs/blocks/*.md", "docs/save-form.md"])
    .match(/^\| `upload-.*?\|/gm)
    .join()
  expect(new Set(tables.match(/upload-[\w-]+/g))).toEqual(inSource)
})
