import { expect, inject, test } from "vitest"
import { userEvent } from "vitest/browser"
import { FileUploadProvider, useFileUpload } from "@/components/upload"
import { UploadTable, UploadTableContent } from "@/registry/blocks/upload-table"
import { UploadViewer } from "@/registry/blocks/upload-viewer"
import {
  dropPaths,
  file,
  simulated,
  slot,
  slots,
  stored,
  untilStatuses,
} from "@/tests/support/uploader"
import {
  button,
  network,
  pick,
  rowNames,
  show,
  submitted,
  translatePage,
  untilRows,
} from "./support"

const sorted = () =>
  [...document.querySelectorAll("th[aria-sort]")].map((th) => `${th.textContent} ${th.ariaSort}`)
const rowCount = () => Number(document.querySelector("table")?.ariaRowCount) - 1

test("sorting goes by natural order, size and status, and leaves the submitted order alone", async () => {
  const { config, release, mend } = network()
  await show(
    <form>
      <UploadTable
        name="files"
        config={config}
        defaultValue={[stored("Page 10"), stored("page 9")]}
      />
    </form>,
  )
  translatePage()
  pick(file("slow", "xxx"), file("bad 1", "xxxx"), file("bad 2", "xx"))
  await untilStatuses("complete", "complete", "uploading", "error", "error")
  expect(
    document.body.textContent.replace(slot("live-region").textContent, "").match(/No room/g),
  ).toHaveLength(2)

  await button("Name").click()
  await untilRows("bad 1", "bad 2", "page 9", "Page 10", "slow")
  await userEvent.keyboard("{Enter}")
  await untilRows("slow", "Page 10", "page 9", "bad 2", "bad 1")
  expect(sorted()).toEqual(["Name descending"])
  await userEvent.keyboard("{Enter}")
  await untilRows("Page 10", "page 9", "slow", "bad 1", "bad 2")
  await button("Size").click()
  await untilRows("Page 10", "page 9", "bad 2", "slow", "bad 1")
  await button("Status").click()
  await untilRows("bad 1", "bad 2", "slow", "Page 10", "page 9")
  expect(submitted("files")).toEqual(["Page 10", "page 9"])

  mend()
  await button("Retry 2 failed").click()
  await untilRows("slow", "Page 10", "page 9", "bad 1", "bad 2")
  expect(slot("table-toolbar").contains(document.activeElement)).toBe(true)
  release()
  await expect.poll(() => submitted("files")).toHaveLength(5)
})

test("when sorted, a replacement stays under its file, and a viewer follows the order on screen", async () => {
  const defaultValue = ["c", "a", "d", "b"].map((name) => ({
    ...stored(name),
    type: "application/zip",
    viewUrl: "/files",
  }))
  function Replace() {
    const { files, replaceFile } = useFileUpload()
    return (
      <button type="button" onClick={() => replaceFile(files[1].id, file("slow"))}>
        New
      </button>
    )
  }
  await show(
    <FileUploadProvider config={network().config} defaultValue={defaultValue}>
      <UploadViewer>
        <UploadTableContent>
          <Replace />
        </UploadTableContent>
      </UploadViewer>
    </FileUploadProvider>,
  )
  await button("New").click()
  await button("Name").click()
  await untilRows("a", "slow", "b", "c", "d")
  await userEvent.click(slots("item-link")[3])
  await expect.poll(() => slot("viewer-position")?.textContent).toBe("3 of 4")
  await userEvent.keyboard("{ArrowLeft}")
  expect(slot("viewer-title").textContent).toBe("b")
})

test("a double click removes one row, and focus goes to its neighbour and at last to the picker", async () => {
  await show(
    <UploadTable config={{ autoUpload: false }} defaultValue={["c", "a", "b"].map(stored)} />,
  )
  translatePage()
  await button("Name").click()
  await userEvent.dblClick(button("Remove a"))
  await untilRows("b", "c")
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Remove c")).toHaveFocus()
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Choose files")).toHaveFocus()

  slot("dropzone-button").focus()
  pick(file("d"))
  await untilRows("d")
  await expect.element(button("Choose files")).toHaveFocus()
})

test("a folder dropped from disk shows where each file came from", async () => {
  await show(<UploadTable config={{ autoUpload: false }} defaultValue={[stored("a")]} />)
  await dropPaths(slot("table-frame"), inject("folder"))
  await expect.poll(rowCount).toBe(251)
  await button("Name").click()
  await button("Name").click()
  await expect.poll(() => rowNames()[0]).toBe("249.txt")
  expect(slot("item-folder").textContent).toMatch(/^folder-\w+\/inner\/$/)
})

test("10,000 rows are sorted while they upload, with only those in view in the page", async () => {
  const files = Array.from({ length: 10_000 }, (_, index) => file(`slow ${index + 1}`))
  function AddAll() {
    const addFiles = useFileUpload((upload) => upload.addFiles)
    return (
      <button type="button" onClick={() => addFiles(files)}>
        Add all
      </button>
    )
  }
  await show(
    <UploadTable config={network().config}>
      <AddAll />
    </UploadTable>,
  )
  await button("Add all").click()
  await expect.poll(rowCount).toBe(10_000)
  await expect.poll(() => slot("item").dataset.status).toBe("uploading")
  await button("Name").click()
  await button("Name").click()
  await expect.poll(() => rowNames()[0]).toBe("slow 10000")

  // The focused row is kept while it is out of view, so that the keyboard keeps its place.
  button("Remove slow 10000").element().focus()
  const scroller = slot("table-scroller")
  await expect
    .poll(() => {
      scroller.scrollTop = scroller.scrollHeight
      return rowNames().at(-1)
    })
    .toBe("slow 1")
  expect(slots("item").at(-1).ariaRowIndex).toBe("10001")
  expect(slots("item").length).toBeLessThan(30)
  await expect.element(button("Remove slow 10000")).toHaveFocus()
})

test("a row shows its file's extension, and stands out while it is held up", async () => {
  const transport = simulated({ failureRate: 1 })
  await show(<UploadTable config={{ transport, warnOnLeave: false }} />)
  pick(file("a.pdf"))
  await expect
    .poll(() => slot("table-status")?.querySelector("svg") && slot("item").dataset.phase)
    .toBe("retrying")
  expect(slot("preview").querySelector("[data-extension=pdf]").checkVisibility()).toBe(true)
})
