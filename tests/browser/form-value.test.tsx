import { StrictMode, useState } from "react"
import { expect, onTestFinished, test, vi } from "vitest"
import { render } from "vitest-browser-react"
import { Avatar, Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"
import { createUploader } from "@/lib/upload/uploader"
import { button, expectRows, form, keys, network, pick, rows, stored } from "../support/forms"

const Form = (props) => (
  <StrictMode>
    <form>
      <FileUploadProvider {...props}>
        <Dropzone name="files" />
        <Errors />
        <List />
      </FileUploadProvider>
    </form>
  </StrictMode>
)

const namesOf = (files) => files.map(({ name }) => name)
const [x, y] = [stored("x.png"), stored("y.png")]

/** A parent that gives back only what the test tells it to. */
async function control(value, ...held) {
  const { transport, ...net } = network(...held)
  const reports = []
  const ui = (value) => (
    <Form config={{ transport }} value={value} onValueChange={(files) => reports.push(files)} />
  )
  const { rerender } = await render(ui(value))
  async function upload(name) {
    pick(name)
    await expect.poll(rows).toContain(`${name} complete`)
  }
  return { ...net, reports, upload, give: (value) => rerender(ui(value)) }
}

test("stored files are shown, counted and submitted, and never fetched or sent", async () => {
  const { transport, signed } = network()
  const fetched = vi.spyOn(window, "fetch")
  onTestFinished(() => fetched.mockRestore())
  const onValueChange = vi.fn()
  const lease = { ...x, type: "application/pdf", viewUrl: "/stored-lease" }
  await render(
    <Form
      config={{ transport, maxFiles: 3 }}
      defaultValue={[lease, y]}
      onValueChange={onValueChange}
    />,
  )
  expect(keys()).toEqual([x.key, y.key])
  pick("a.png", "b.png")
  await expectRows("x.png complete", "y.png complete", "a.png complete")
  expect(document.querySelector("[data-type=too_many_files]").textContent).toContain("b.png")
  expect(onValueChange.mock.calls.map(([files]) => namesOf(files))).toEqual([
    ["x.png", "y.png", "a.png"],
  ])
  expect(signed).toEqual(["a.png"])
  expect(fetched).not.toHaveBeenCalled()
  expect(performance.getEntriesByName(`${location.origin}/stored-lease`)).toEqual([])
})

test.each([
  ["as it is", [], (files) => files],
  ["after giving no value at first", undefined, (files) => files],
  ["as fresh objects", [], (files) => files.map(({ sha256, ...file }) => ({ ...file, tags: [] }))],
  ["in another order", [], (files) => files.toReversed()],
])("a parent that echoes late, %s, disturbs nothing", async (_, initial, map) => {
  const { reports, upload, give, release, signed } = await control(initial, "d.png")
  for (const name of ["a.png", "b.png", "c.png"]) await upload(name)
  pick("d.png")
  const before = ["a.png complete", "b.png complete", "c.png complete", "d.png uploading"]
  await expectRows(...before)

  for (const report of reports.slice(0, 2)) {
    await give(map(report))
    await give(map(report))
    expect(rows()).toEqual(before)
  }
  await give(map(reports[2]))
  expect(keys()).toEqual(map(reports[2]).map(({ key }) => key))
  release("d.png")
  await expect.poll(() => reports.map((files) => files.length)).toEqual([1, 2, 3, 4])
  expect(signed).toEqual(["a.png", "b.png", "c.png", "d.png"])
})

test("a late echo does not bring back a removed file", async () => {
  const fresh = (files) => files.map((file) => ({ ...file, tags: [] }))
  const { reports, upload, give } = await control(fresh([x]))
  await upload("a.png")
  await button(/Remove.*a\.png/).click()
  for (const value of [[x], ...reports]) {
    await give(fresh(value))
    expect(rows()).toEqual(["x.png complete"])
  }
  expect(reports).toHaveLength(2)
})

test("a parent may lag by a hundred changes", () => {
  const many = Array.from({ length: 120 }, (_, index) => stored(`${index}.png`))
  const reports = []
  const onValueChange = (files) => reports.push(files)
  const uploader = createUploader({ value: many, onValueChange })
  for (const { id } of uploader.getSnapshot().state.files.slice(20)) uploader.actions.removeFile(id)
  for (const value of [...reports]) {
    uploader.setOptions({ value, onValueChange })
    expect(uploader.getSnapshot().state.value).toEqual(many.slice(0, 20))
  }
  expect(reports).toHaveLength(100)
})

test.each([
  ["loads its value later", undefined, [x, y]],
  ["fills an empty value", [], [x, y]],
  ["reorders", [x, y], [y, x]],
  ["removes one", [x, y], [y]],
  ["clears", [x, y], []],
  ["clears with undefined", [x, y], undefined],
])("a parent that %s is followed, and the upload goes on", async (_, initial, next) => {
  const { reports, give, release, signed } = await control(initial, "a.png")
  pick("a.png")
  await expect.poll(rows).toContain("a.png uploading")
  await give(next)
  expect(keys()).toEqual((next ?? []).map(({ key }) => key))
  expect(reports).toEqual([])
  release("a.png")
  await expect.poll(() => reports).toHaveLength(1)
  expect(namesOf(reports[0]).filter((name) => name !== "a.png")).toEqual(namesOf(next ?? []))
  expect(rows()).toContain("a.png complete")
  expect(signed).toEqual(["a.png"])
})

test("a file that the parent cleared can be picked again", async () => {
  const { reports, upload, give } = await control([])
  await upload("a.png")
  await give(reports[0])
  await give([])
  expect(rows()).toEqual([])
  await upload("a.png")
  expect(reports.map(namesOf)).toEqual([["a.png"], ["a.png"]])
})

test.each([
  ["keeps its value without a defaultValue", undefined, ["y.png", "a.png"]],
  ["goes back to its defaultValue", [x], ["x.png"]],
])("on reset, a controlled uploader %s", async (_, defaultValue, expected) => {
  const { transport } = network()
  function Parent() {
    const [value, setValue] = useState([y])
    return (
      <>
        <Form config={{ transport }} {...{ value, defaultValue }} onValueChange={setValue} />
        <output>{namesOf(value).join()}</output>
      </>
    )
  }
  await render(<Parent />)
  pick("a.png", "refused.png")
  await expectRows("y.png complete", "a.png complete", "refused.png error")
  form().reset()
  await expectRows(...expected.map((name) => `${name} complete`))
  await expect.poll(() => document.querySelector("output").textContent).toBe(expected.join())
})

test("an Avatar still shows its upload when the value loads meanwhile", async () => {
  const { transport } = network("a.png")
  const ui = (value) => (
    <FileUploadProvider config={{ transport }} value={value}>
      <Avatar />
    </FileUploadProvider>
  )
  const status = () => document.querySelector("[data-slot=upload-avatar]").dataset.status
  const { rerender } = await render(ui([]))
  pick("a.png")
  await expect.poll(status).toBe("uploading")
  await rerender(ui([x]))
  expect(status()).toBe("uploading")
})
