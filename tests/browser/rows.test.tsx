import { screen } from "@testing-library/dom"
import { describe, expect, onTestFinished, test } from "vitest"
import { Dropzone, Errors, List, Summary } from "@/components/upload"
import { withPath } from "@/lib/upload/entry"
import { UploadGallery } from "@/registry/blocks/upload-gallery"
import { UploadTable } from "@/registry/blocks/upload-table"
import {
  drop,
  file,
  mount,
  names,
  simulated,
  slot,
  slots,
  stored,
  untilStatuses,
} from "../support/uploader"
import { show } from "./blocks/support"

const links = () => slots("item-link")
const box = (element) => element.getBoundingClientRect().toJSON()

describe("a row opens its file", () => {
  test("at an http, https or relative address, and no other", async () => {
    const safe = ["https://example.com/a", "http://example.com/a", "/files/a", "a?b:c"]
    const unsafe = [
      "javascript:void 0",
      " JaVa\tScript:void 0",
      "data:text/html,a",
      "blob:a",
      "file:///a",
    ]
    const defaultValue = [...safe, ...unsafe].map((viewUrl) => ({ ...stored(viewUrl), viewUrl }))
    await mount({ defaultValue })
    expect(links().map((link) => link.getAttribute("href"))).toEqual([
      ...safe,
      ...unsafe.map(() => null),
    ])
  })

  test("a picked file that could run a script is only downloaded", async () => {
    await mount({ config: { autoUpload: false } })
    drop(
      file("page.html", "1", "text/html"),
      file("art.svg", "2", "image/svg+xml"),
      file("feed.xml", "3"),
      file("page.xhtml", "4"),
      file("notes.txt", "Grüße"),
      file("paper.pdf", "6"),
    )
    await expect.poll(() => links().filter((link) => link.href).length).toBe(6)
    const opened = links().map(async ({ href, download }) => [
      (await fetch(href)).headers.get("content-type"),
      download,
    ])
    expect(await Promise.all(opened)).toEqual([
      ["application/octet-stream", "page.html"],
      ["application/octet-stream", "art.svg"],
      ["application/octet-stream", "feed.xml"],
      ["application/octet-stream", "page.xhtml"],
      ["text/plain;charset=utf-8", ""],
      ["application/pdf", ""],
    ])
  })

  test("in a list that is long enough to be windowed", async () => {
    const { upload } = await mount({ config: { autoUpload: false, maxFiles: 301 } })
    await upload.addFiles(Array.from({ length: 301 }, (_, index) => file(`${index}.txt`)))
    await expect
      .poll(() => document.querySelector("ul:has(> [aria-hidden]) a")?.href)
      .toMatch(/^blob:/)
    expect(await (await fetch(links()[0].href)).text()).toBe("0.txt")
  })

  test("by its preview too, and its address goes with the row", async () => {
    const { upload } = await mount({ config: { autoUpload: false } })
    drop(file("a.txt"))
    await expect.poll(() => links()[0]?.href).toMatch(/^blob:/)
    const { href } = links()[0]
    const followed = []
    const stay = (event) =>
      event.target.href && followed.push(event.target.href) && event.preventDefault()
    addEventListener("click", stay)
    onTestFinished(() => removeEventListener("click", stay))
    slot("preview").click()
    expect(followed).toEqual([href])
    upload.removeAll()
    await expect.poll(() => fetch(href).catch(() => "gone")).toBe("gone")
  })
})

test("a name is whole to find and to copy, while a long one is drawn with its end", async () => {
  const long = `${"quarterly-figures-".repeat(9)}v2.xlsx`
  await mount({ defaultValue: [stored("server.log"), stored(long)] })
  for (const [index, name] of ["server.log", long].entries()) {
    expect(links()[index]).toContainElement(screen.getByText(name))
    getSelection().removeAllRanges()
    expect(window.find(name)).toBe(true)
    getSelection().selectAllChildren(slots("item-name")[index])
    expect(getSelection().toString().trim()).toBe(name)
  }
  const drawn = links()[1].querySelector("[aria-hidden]")
  const [start, end] = ["::before", "::after"].map((part) => getComputedStyle(drawn, part))
  expect([start.textOverflow, end.content]).toEqual(["ellipsis", '"-v2.xlsx"'])
  expect(Number.parseFloat(start.width) + Number.parseFloat(end.width)).toBeCloseTo(
    box(slots("item-name")[1]).width,
    0,
  )
})

test("a name with a line break or a reversing mark is one line, in order, wherever it shows", async () => {
  await mount({
    config: { accept: ".txt", autoUpload: false },
    defaultValue: [stored("two\r\nlines.txt")],
  })
  drop(file("tab\tand\u2028break.txt"), file("invoice\u202etxt.exe"))
  await expect.poll(names).toEqual(["two lines.txt", "tab and break.txt"])
  expect(slot("errors").textContent).toContain("invoicetxt.exe is not")
})

test("a saved file is downloaded from its row under its name, and not opened in a viewer", async () => {
  const defaultValue = [{ ...stored("a.txt"), viewUrl: "/files/a" }, stored("no link.txt")]
  await mount({ defaultValue })
  expect(slots("item-download")).toMatchObject([{ download: "a.txt", ariaLabel: "Download a.txt" }])
  expect(slot("item-download")).not.toHaveAttribute("data-file")
})

describe.each([
  ["List", (config) => mount({ config })],
  ["the table", (config) => show(<UploadTable config={config} />)],
  ["the gallery", (config) => show(<UploadGallery config={config} />)],
])("%s", (_, open) => {
  test.for([true, false])("has Pause only if its function resumes: %s", async (resumes) => {
    function upload(_, { onProgress }) {
      onProgress(1)
      return new Promise(() => {})
    }
    await open({ upload: Object.assign(upload, resumes && { resumes }), warnOnLeave: false })
    drop(file("a.png"))
    await untilStatuses("uploading")
    expect(slots("item-pause")).toHaveLength(resumes ? 1 : 0)
  })

  test("does not call a file uploaded that goes with the form", async () => {
    await open({ upload: false })
    drop(file("a.png"))
    await untilStatuses("complete")
    expect(slot("item").textContent).not.toContain("Uploaded")
  })
})

test("files of one name are told apart by their folders", async () => {
  const { upload } = await mount({ config: { transport: simulated() } })
  await upload.addFiles(
    ["2024", "2025"].map((year) => withPath(file("report.txt", year), `${year}/report.txt`)),
  )
  await untilStatuses("complete", "complete")
  expect(slots("item").map((row) => row.textContent)).toEqual([
    "2024/report.txt4 bytes · Uploaded",
    "2025/report.txt4 bytes · Uploaded",
  ])
  expect(slots("item-remove")[1]).toHaveAccessibleName("Remove 2025/report.txt")
})

test("a file that the server is checking says so, under a bar with no value", async () => {
  const simulation = simulated()
  const call = async (request) => {
    if (request.body.action !== "complete") return simulation.call(request)
    const pending = request.body.files.map(({ sha256 }) => ({ sha256, retryAfter: 60 }))
    return { status: 200, body: JSON.stringify({ files: [], pending }) }
  }
  const children = [<Dropzone key="zone" />, <List key="list" />, <Summary key="summary" />]
  await mount({ config: { transport: { ...simulation, call } }, children })
  drop(file("a"))
  await expect.poll(() => slot("item")?.textContent).toContain("Checking the file")
  expect(slot("progress")).not.toHaveAttribute("aria-valuenow")
  expect(slot("summary-description").textContent).toBe("Finishing")
})

test("Summary counts a failure, gives no last percentage, and keeps its buttons still", async () => {
  let share = 0.5
  const refuse = ({ filename }) => (filename === "small" ? "No." : undefined)
  const children = [<Dropzone key="zone" />, <Summary key="summary" />, <Errors key="errors" />]
  const { upload } = await mount({
    config: { transport: simulated({ refuse, holdAt: () => share }), autoUpload: false },
    children,
  })
  drop(file("large", "x".repeat(1000)), file("small"))
  await expect.poll(() => slot("summary-start")).not.toBeNull()
  const [control, clear] = [box(slot("summary-start")), box(slot("summary-clear"))]
  const settled = upload.startUpload()
  await expect.poll(() => box(slot("summary-pause"))).toEqual(control)
  share = 1
  await settled
  expect(slot("summary-description").textContent).toBe("1 failed")
  expect(slot("progress")).toBeNull()
  expect(box(slot("summary-clear"))).toEqual(clear)
})
