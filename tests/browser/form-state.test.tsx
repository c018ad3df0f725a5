import { Activity, StrictMode, useState } from "react"
import { describe, expect, test } from "vitest"
import { render } from "vitest-browser-react"
import {
  Avatar,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  Summary,
  Trigger,
  UploadField,
} from "@/components/upload"
import {
  button,
  catchSubmits,
  entry,
  expectRows,
  form,
  keys,
  network,
  nextTask,
  pick,
  Save,
  stored,
} from "../support/forms"

const remove = (name) => button(`Remove ${name}`).last().click()

describe.each([
  ["Dropzone", Dropzone],
  ["Trigger", Trigger],
  ["Avatar", Avatar],
  ["UploadField", UploadField],
])("%s", (_, Picker) => {
  test("under sendEmpty an empty list submits one empty value, unless it is disabled", async () => {
    const ui = (disabled) => (
      <FileUploadProvider config={network()} defaultValue={[stored("old.png")]}>
        <form>
          <Picker name="files" sendEmpty disabled={disabled} />
          <List />
        </form>
      </FileUploadProvider>
    )
    const { rerender } = await render(ui(false))
    expect(keys()).toEqual(["stored/old.png"])
    await remove("old.png")
    expect(keys()).toEqual([""])
    await rerender(ui(true))
    expect(keys()).toEqual([])
  })
})

test("the form hears `change` once the keys are in it, and only for what the person did", async () => {
  const heard = []
  const { transport } = network()
  const ui = (...saved) => (
    <StrictMode>
      <FileUploadProvider config={{ transport }} defaultValue={saved.map(stored)}>
        <form onChange={() => heard.push([form().checkValidity(), ...keys()])}>
          <Dropzone name="files" />
          <List sortable />
        </form>
      </FileUploadProvider>
    </StrictMode>
  )
  const { rerender } = await render(ui("old.png"))
  const key = entry()[1]
  pick("a.png")
  await expect.poll(() => heard.length).toBe(1)
  await button("Reorder a.png").click()
  await button("Reorder old.png").click()
  await remove("a.png")
  pick("refused.png")
  await expectRows("old.png complete", "refused.png error")
  await remove("refused.png")
  await rerender(ui("other.png"))
  await expectRows("other.png complete")
  await remove("other.png")
  form().reset()
  await expectRows("other.png complete")
  await nextTask()
  expect(heard).toEqual([
    [true, "stored/old.png", key],
    [true, key, "stored/old.png"],
    [true, "stored/old.png"],
    [true],
  ])
})

describe("a page that is hidden and shown again, as under Next's cacheComponents", () => {
  /** An edit form whose action saves the record and leaves for another page. */
  async function mountRecord({ isStale = false } = {}) {
    const saves = []
    const { transport } = network()
    function App() {
      const [record, setRecord] = useState([stored("old.png")])
      const [loaded, setLoaded] = useState(record)
      const [isEditing, setIsEditing] = useState(true)
      function save(data) {
        const saved = data.getAll("files")
        saves.push(saved)
        setRecord(
          saved.map((key) => record.find((one) => one.key === key) ?? { ...stored("a.png"), key }),
        )
        setIsEditing(false)
      }
      function edit() {
        setIsEditing(true)
        // The router may show the kept page first, and fetch its data afterwards.
        if (isStale) setTimeout(() => setLoaded(record))
        else setLoaded(record)
      }
      return (
        <>
          <button type="button" onClick={isEditing ? () => setIsEditing(false) : edit}>
            {isEditing ? "Leave" : "Edit"}
          </button>
          <Activity mode={isEditing ? "visible" : "hidden"}>
            <form action={save}>
              <FileUploadProvider config={{ transport }} defaultValue={loaded}>
                <Dropzone name="files" />
                <List />
                <Save />
              </FileUploadProvider>
            </form>
          </Activity>
        </>
      )
    }
    await render(
      <StrictMode>
        <App />
      </StrictMode>,
    )
    pick("a.png")
    await expectRows("old.png complete", "a.png complete")
    return saves
  }

  test.each([false, true])("a second save keeps the new file (late data: %s)", async (isStale) => {
    const saves = await mountRecord({ isStale })
    await button("Save").click()
    await button("Edit").click()
    await expectRows("old.png complete", "a.png complete")
    await button("Save").click()
    await expect.poll(() => saves).toEqual([["stored/old.png", entry()[1]], saves[0]])
  })

  test("unsaved changes are still there, and the file still opens", async () => {
    await mountRecord()
    await remove("old.png")
    await button("Leave").click()
    await button("Edit").click()
    await expectRows("a.png complete")
    expect(await (await fetch(document.querySelector("a").href)).text()).toMatch(/a\.png$/)
  })
})

test("a wizard's hidden step submits the keys of files that finished meanwhile", async () => {
  const submits = catchSubmits()
  const { transport, release } = network("a.png")
  const ui = (mode) => (
    <FileUploadProvider config={{ transport }}>
      <form>
        <Activity mode={mode}>
          <Dropzone name="files" required />
        </Activity>
        <List />
        <Save />
      </form>
    </FileUploadProvider>
  )
  const { rerender } = await render(ui("visible"))
  pick("a.png")
  await expectRows("a.png uploading")
  await rerender(ui("hidden"))
  expect(form().checkValidity()).toBe(false)
  release("a.png")
  await expectRows("a.png complete")
  await button("Save").click()
  expect(submits).toEqual([[entry()]])
})

test("untidy rows from a database, and a backend's locale, are shown for what they have", async () => {
  const rows = [
    { key: "a", name: "a.png", size: null, type: null, viewUrl: null },
    { key: "b", name: "b.png", size: "1536" },
    { key: "folder/c.png", name: null, size: -1, type: 7, viewUrl: 7, path: 7 },
    null,
  ]
  await render(
    <FileUploadProvider defaultValue={rows} config={{ locale: "pt_BR" }}>
      <form>
        <Dropzone name="files" />
        <Avatar />
        <List />
        <Summary />
        <Errors />
      </form>
    </FileUploadProvider>,
  )
  const texts = [...document.querySelectorAll("li")].map((row) => row.textContent)
  expect(texts).toEqual(["a.png", "b.png1,5 kB", "c.png"])
  expect(keys()).toEqual(["a", "b", "folder/c.png"])
})
