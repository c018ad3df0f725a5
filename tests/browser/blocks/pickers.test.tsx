import { describe, expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { Errors, FileUploadProvider, List } from "@/components/upload"
import { forgetUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadChecklist } from "@/registry/blocks/upload-checklist"
import { UploadInput } from "@/registry/blocks/upload-input"
import { UploadLibrary } from "@/registry/blocks/upload-library"
import { catchSubmits, inputs, pickIn } from "@/tests/support/forms"
import {
  file,
  fireDrag,
  simulated,
  slot,
  slots,
  stored,
  transferOf,
} from "@/tests/support/uploader"
import { button, network, pick, show, submitted, untilRows } from "./support"

const Form = ({ children, ...props }) => (
  <form>
    <FileUploadProvider {...props}>
      {children}
      <Errors />
    </FileUploadProvider>
  </form>
)

describe("the input", () => {
  const line = () => slot("input-field").textContent

  test("stays one line, and keeps the old file until a new one is stored", async () => {
    const { config, release } = network()
    await show(
      <Form config={{ ...config, maxFiles: 1 }} defaultValue={[stored("old.txt")]}>
        <label htmlFor="cv">CV</label>
        <UploadInput id="cv" name="cv" className="w-64" />
      </Form>,
    )
    pick(file(`slow ${"and long ".repeat(9)}.txt`))
    await expect.poll(line).toContain("50%")
    const { height, width } = slot("input-field").getBoundingClientRect()
    expect([height, width, submitted("cv")]).toEqual([36, 256, ["old.txt"]])
    release()
    await expect.poll(() => submitted("cv")).toEqual([expect.stringContaining("/")])
    await expect.element(button("CV")).toHaveAccessibleDescription(/slow and long/)
    await page.getByRole("button", { name: /^Remove/ }).click()
    await expect.element(button("CV")).toHaveFocus()
    expect(submitted("cv")).toEqual([])
  })

  test("takes a drop, and offers to retry or remove a failed file alone", async () => {
    const { config, mend } = network()
    await show(
      <Form config={config}>
        <UploadInput name="files" />
      </Form>,
    )
    fireDrag(
      slot("input-field"),
      "drop",
      transferOf(file("a.txt"), file("bad1.txt"), file("bad2.txt")),
    )
    await expect.poll(() => slot("errors")?.textContent).toMatch(/No room.*bad1.*bad2/)
    await button("Remove bad1.txt").click()
    mend()
    await button("Retry bad2.txt").click()
    await expect.poll(() => submitted("files")).toHaveLength(2)
    expect(line()).toContain("2 of 2 files uploaded")
  })
})

describe("the checklist", () => {
  const SLOTS = [
    { name: "front", label: "ID, front", required: true },
    { name: "back", label: "ID, back", config: { accept: ".png", maxSize: "1MB" } },
    { name: "proof", label: "Proof", config: { signedUrlEndpoint: "/other" } },
    { name: "old", label: "Old", defaultValue: [stored("old.txt")] },
  ]
  const count = () => slot("checklist-count").textContent

  test("gives each slot its own limits and name, and signs alike slots together", async () => {
    const submits = catchSubmits()
    const transport = simulated()
    const call = vi.spyOn(transport, "call")
    await show(
      <form>
        <UploadChecklist
          config={{ transport, autoUpload: false, presignHeaders: () => ({ a: "b" }) }}
          slots={SLOTS}
        />
        <button type="submit">Save</button>
      </form>,
    )
    expect(count()).toBe("1 of 4 added")
    expect(inputs().map((input) => input.validationMessage)).toEqual(["Add a file.", "", "", ""])
    await button("Save").click()
    await expect.element(document.activeElement).toHaveAccessibleName("ID, front Choose a file")
    pickIn(inputs()[1], "back.pdf")
    await expect
      .poll(() => slots("checklist-slot")[1].textContent)
      .toContain("not an accepted type")
    for (const [at, name] of ["front.png", "back.png", "proof.png"].entries())
      pickIn(inputs()[at], name)
    await expect.poll(count).toBe("4 of 4 added")
    await expect
      .poll(() =>
        slots("item")
          .map((row) => row.dataset.phase)
          .join(),
      )
      .toBe("waiting,waiting,waiting,complete")
    await button("Save").click()
    await expect
      .poll(() => submits[0]?.map(([name]) => name))
      .toEqual(["front", "back", "proof", "old"])
    const signed = call.mock.calls.filter(([{ body }]) => !body.action)
    expect(signed.map(([{ url, body }]) => `${url} ${body.files.length}`).sort()).toEqual([
      "/other 1",
      "/upload/signed-url 2",
    ])
  })

  test("every slot that waits for a connection says so", async () => {
    let isOnline = false
    const upload = async ({ name }) => (isOnline ? { key: name } : Promise.reject(new Error()))
    const transport = { ...simulated(), reaches: async () => isOnline }
    await show(<UploadChecklist config={{ upload, transport }} slots={SLOTS.slice(0, 2)} />)
    pickIn(inputs()[0], "front.png")
    pickIn(inputs()[1], "back.png")
    await expect
      .poll(() => slots("item").map((row) => row.dataset.phase))
      .toEqual(["offline", "offline"])
    isOnline = true
    dispatchEvent(new Event("online"))
    await expect.poll(count).toBe("2 of 2 added")
  })
})

describe("the library", () => {
  const ALL = Array.from({ length: 100 }, (_, at) => stored(`file${at}.txt`))
  const options = () => slots("library-file")
  async function load({ search, cursor = "0" }) {
    const found = ALL.filter(({ name }) => name.includes(search))
    const end = Number(cursor) + 40
    return {
      files: found.slice(Number(cursor), end),
      cursor: end < found.length ? String(end) : null,
    }
  }
  async function open(loadFiles, props) {
    await show(
      <Form {...props}>
        <UploadLibrary load={loadFiles} />
        <List />
      </Form>,
    )
    await button("Your files").click()
  }

  test("is used by keyboard, and its files meet the list's limits", async () => {
    const submits = catchSubmits()
    await open(load, { config: { maxFiles: 3 }, defaultValue: [ALL[1]] })
    await userEvent.keyboard("file1{Enter}")
    await expect.poll(() => options().length).toBe(11)
    await userEvent.keyboard("{Tab} {ArrowRight} {ArrowRight} {End} ")
    await expect.element(button("Add 3 files")).toBeEnabled()
    await userEvent.keyboard("{Enter}")
    await untilRows("file1.txt", "file10.txt", "file11.txt")
    expect(slot("errors").textContent).toContain("file19.txt was not added")
    await expect.element(button("Your files")).toHaveFocus()
    expect(submits).toEqual([])
  })

  test("loads more on scrolling, and a page that failed can be tried again", async () => {
    const complaints = vi.spyOn(console, "error").mockImplementation(() => {})
    onTestFinished(() => complaints.mockRestore())
    let isBroken = true
    await open((query) => (isBroken && query.cursor ? Promise.reject(new Error()) : load(query)))
    await expect.poll(() => options().length).toBe(40)
    options().at(-1).scrollIntoView()
    await expect.element(page.getByText("The files could not be loaded.")).toBeVisible()
    isBroken = false
    await button("Try again").click()
    await expect.poll(() => options().length).toBe(80)
    options().at(-1).scrollIntoView()
    await expect.poll(() => options().length).toBe(100)
  })

  test("closes when the person signs out", async () => {
    await open(load)
    await expect.poll(() => options().length).toBe(40)
    await forgetUploads()
    await expect.poll(() => slot("library")).toBeNull()
  })

  test("a slow answer to an earlier search is aborted, and never shown", async () => {
    const slow = Promise.withResolvers()
    const loadFiles = vi.fn((query) => (query.search ? load(query) : slow.promise))
    await open(loadFiles)
    await expect.poll(() => loadFiles.mock.calls.length).toBe(1)
    await userEvent.keyboard("nothing")
    await expect.element(page.getByText("No files found.")).toBeVisible()
    slow.resolve({ files: ALL })
    await userEvent.keyboard("{Tab}")
    expect([options().length, loadFiles.mock.calls[0][0].signal.aborted]).toEqual([0, true])
  })
})
