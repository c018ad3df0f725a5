import { afterEach, describe, expect, inject, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import {
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  ListItem,
  ListItemRemove,
  Trigger,
} from "@/components/upload"
import {
  drop,
  dropPaths,
  file,
  fireDrag,
  mount,
  names,
  simulated,
  slot,
  slots,
  statuses,
  transferOf,
  untilStatuses,
} from "../support/uploader"

const pick = (...files) => userEvent.upload(slot("input"), files)
const readBack = (row) => fetch(row.viewUrl)
afterEach(() => vi.restoreAllMocks())

describe("what is picked arrives", () => {
  test.each([
    ["text/csv", "data.csv", "application/vnd.ms-excel", "text/csv"],
    ["text/csv", "data.csv", "text/plain", "text/csv"],
    ["text/csv", "data.csv", "", "text/csv"],
    ["image/*", "IMG_1.HEIC", "", "image/heic"],
    ["video/*", "clip.mov", "", "video/quicktime"],
    ["text/markdown", "notes.md", "", "text/markdown"],
    [".pdf", "REPORT.PDF", "", "application/pdf"],
    ["*", "Makefile", "", "application/octet-stream"],
  ])("with accept %s, %s typed %j is stored as %s", async (accept, name, type, expected) => {
    const { upload } = await mount({ config: { accept } })
    drop(file(name, "content", type))
    await untilStatuses("complete")
    expect((await readBack(upload.files[0])).headers.get("content-type")).toContain(expected)
  })

  test.each(["/upload/signed-url", "/upload/post-policy"])(
    "any name, through %s",
    async (signedUrlEndpoint) => {
      const awkward = [
        "a#b+c%d'e\"f.txt",
        "🎉 party.txt",
        "<img src=x onerror=alert(1)>.txt",
        `${"x".repeat(251)}.txt`,
        "تقرير.txt",
        ".env",
        `$key \${filename}`,
      ]
      const { upload } = await mount({ config: { signedUrlEndpoint } })
      drop(...awkward.map((name) => file(name)), file("cafe\u0301.txt"), file("empty.txt", ""))
      await untilStatuses(...Array(9).fill("complete"))
      expect(names()).toEqual([...awkward, "caf\u00e9.txt", "empty.txt"])
      expect(document.querySelector("img")).toBeNull()
      expect(slot("list").textContent).not.toContain("NaN")
      for (const row of upload.files)
        expect(await (await readBack(row)).text()).toBe(await row.file.text())

      const long = slots("item-name")[3]
      const drawn = long.querySelector("[data-end]")
      expect(getComputedStyle(drawn, "::after").content).toBe('"xxx.txt"')
      expect(drawn.scrollWidth).toBeLessThanOrEqual(long.clientWidth + 1)
      expect(document.documentElement.scrollWidth).toBeLessThanOrEqual(innerWidth)
    },
  )

  test("the same file again after removal, and two files of one name", async () => {
    await mount()
    await pick(file("image.jpg", "1"))
    await untilStatuses("complete")
    await page.getByRole("button", { name: "Remove image.jpg" }).click()
    expect(slot("input").value).toBe("")
    await pick(file("image.jpg", "1"), file("image.jpg", "2"))
    await untilStatuses("complete", "complete")
  })

  test("two drops in one instant keep the first that fit, and name the rest", async () => {
    await mount({ config: { maxFiles: 3 } })
    drop(file("a"), file("b"))
    drop(file("c"), file("d"), file("e"))
    await untilStatuses("complete", "complete", "complete")
    expect(names()).toEqual(["a", "b", "c"])
    expect(slots("errors-item").map((item) => item.textContent)).toEqual([
      "Not added; the limit is 3 files.d · e",
    ])
    expect(slot("dropzone")).toMatchTextContent("Limit reached")
  })
})

describe("folders", () => {
  const config = { maxFiles: 250, autoUpload: false }

  test("a dropped one gives all its files, less system files", async () => {
    const { upload } = await mount({ config })
    await dropPaths(slot("dropzone"), inject("folder"))
    await expect.poll(() => slots("item").length).toBe(250)
    expect(new Set(names()).size).toBe(250)
    expect(upload.errors).toEqual([])
  })

  test("so does a chosen one", async () => {
    const { upload } = await mount({ config, children: <Trigger directory /> })
    expect(slot("trigger")).toMatchTextContent("Choose a folder")
    await userEvent.upload(slot("input"), inject("folder"))
    await expect.poll(() => upload.files.length).toBe(250)
    expect(upload.errors).toEqual([])
  })
})

describe("dragging", () => {
  test.each([
    ["image/png", "accept"],
    ["application/zip", "reject"],
    ["", "unknown"],
  ])("a file typed %j shows as %s", async (type, state) => {
    await mount({ config: { accept: "image/*" } })
    const zone = slot("dropzone")
    const transfer = transferOf(file("a", "a", type))
    await expect
      .poll(() => {
        if (zone.dataset.drag) return zone.dataset.drag
        fireDrag(zone, "dragleave", transfer)
        fireDrag(zone, "dragenter", transfer)
      })
      .toBe(state)
    fireDrag(zone, "dragleave", transfer)
    await expect.element(zone).not.toHaveAttribute("data-drag")
  })

  test("a link says to save it first", async () => {
    await mount()
    const transfer = new DataTransfer()
    transfer.setData("text/uri-list", "https://example.com/cat.png")
    expect(fireDrag(slot("dropzone"), "drop", transfer)).toBe(true)
    await expect.poll(() => slot("errors")?.textContent).toContain("Save it to your device first")
  })

  test("a file beside the zone does not leave the page, and text is left alone", async () => {
    const { upload } = await mount()
    const text = new DataTransfer()
    text.setData("text/plain", "hello")
    expect(fireDrag(document.body, "dragover", transferOf(file("stray")))).toBe(true)
    expect(fireDrag(document.body, "drop", transferOf(file("stray")))).toBe(true)
    expect(fireDrag(document.body, "drop", text)).toBe(false)
    drop(file("aimed"))
    await expect.poll(() => upload.files.map((row) => row.name)).toEqual(["aimed"])
  })

  test("dropAnywhere takes a drop on the page, but not one on another zone", async () => {
    const other = (
      <FileUploadProvider>
        <Dropzone />
        <List />
      </FileUploadProvider>
    )
    const children = (
      <>
        <Dropzone dropAnywhere />
        {other}
      </>
    )
    const { upload } = await mount({ children })
    fireDrag(slots("dropzone")[1], "drop", transferOf(file("theirs")))
    fireDrag(document.body, "drop", transferOf(file("ours")))
    await expect.poll(() => upload.value.map((one) => one.name)).toEqual(["ours"])
    expect(names()).toEqual(["theirs"])
  })
})

test("a paste goes to the focused uploader only, and a text field keeps its own", async () => {
  const children = (
    <>
      <Dropzone />
      <FileUploadProvider>
        <Dropzone />
        <List />
      </FileUploadProvider>
      <input aria-label="Title" />
    </>
  )
  const { upload } = await mount({ children })
  const paste = (name) => {
    const init = { clipboardData: transferOf(file(name)), bubbles: true, cancelable: true }
    return !document.activeElement.dispatchEvent(new ClipboardEvent("paste", init))
  }
  await page.getByLabelText("Title").click()
  expect(paste("rich-text.png")).toBe(false)
  slots("dropzone-button")[1].focus()
  expect(paste("screenshot.png")).toBe(true)
  await untilStatuses("complete")
  expect(names()).toEqual(["screenshot.png"])
  expect(upload.files).toEqual([])
})

test("a route with no limit on the count gives the zone none to state", async () => {
  await mount({ config: { maxFiles: Number.MAX_SAFE_INTEGER }, children: <Dropzone /> })
  await expect.element(page.getByRole("button")).toHaveAccessibleDescription(/^up to 50 MB$/i)
})

test("the zone states its limits, and the picker gets them and the camera", async () => {
  const config = { accept: "image/*,application/pdf", maxFiles: 5, maxSize: "1500KB" }
  await mount({ config, children: <Dropzone capture="environment" /> })
  await expect
    .element(page.getByRole("button", { name: "Choose files or drag and drop" }))
    .toHaveAccessibleDescription(/^images or PDF · up to 5 files · 1,500 kB each$/i)
  expect(slot("input")).toMatchObject({ accept: "image/*,application/pdf", multiple: true })
  expect(slot("input")).toHaveAttribute("capture", "environment")
})

describe("errors", () => {
  test("the server's refusal is said once, on its row", async () => {
    await mount()
    drop(file("a"), file("refused.txt"), file("b"))
    await untilStatuses("complete", "error", "complete")
    expect(slots("item")[1]).toMatchTextContent("because of its name")
    expect(slot("errors")).toBeNull()
  })

  test("where rows show no reason it is in Errors, and goes with the row", async () => {
    const children = (
      <>
        <Dropzone />
        <Errors />
        <List>
          <ListItem>
            <ListItemRemove />
          </ListItem>
        </List>
      </>
    )
    await mount({ children })
    drop(file("refused.txt"))
    await untilStatuses("error")
    expect(slot("errors")).toMatchTextContent(/because of its name.*refused\.txt/)
    await page.getByRole("button", { name: "Remove refused.txt" }).click()
    expect(slot("errors")).toBeNull()
  })

  test("like reasons are grouped with every name, and can be dismissed", async () => {
    await mount({ config: { accept: ".txt", maxSize: "1KB", transport: simulated() } })
    const wrong = Array.from({ length: 12 }, (_, index) => file(`${index}.exe`))
    drop(...wrong, file("big.txt", "x".repeat(2048)))
    await expect.poll(() => slots("errors-item").length).toBe(2)
    for (const { name } of wrong) expect(slots("errors-item")[0].textContent).toContain(name)
    expect(slots("errors-item")[1].textContent).toBe("big.txt is 2 kB; the limit is 1 kB.")
    expect(statuses()).toEqual([])
    await page.getByRole("button", { name: "Dismiss" }).click()
    expect(slot("errors")).toBeNull()
    expect(slot("dropzone-button")).toHaveFocus()
  })
})

describe("CSRF headers", () => {
  async function headersSentTo(signedUrlEndpoint) {
    const transport = simulated()
    const [call, send] = [vi.spyOn(transport, "call"), vi.spyOn(transport, "send")]
    const { upload } = await mount({
      config: { signedUrlEndpoint, transport },
      children: <Errors />,
    })
    await upload.addFiles([file("a")])
    await upload.startUpload()
    expect(Object.keys(send.mock.calls[0][0].headers)).toEqual(["content-type"])
    return Object.entries(call.mock.calls[0][0].headers).filter(([name]) => name.endsWith("token"))
  }

  test("come from the cookie or else the meta tag, and go to the page's origin only", async () => {
    const meta = Object.assign(document.createElement("meta"), { name: "csrf-token", content: "m" })
    document.head.append(meta)
    expect(await headersSentTo("/sign")).toEqual([["x-csrf-token", "m"]])
    await cookieStore.set("XSRF-TOKEN", "a%3D")
    expect(await headersSentTo(`${location.origin}/sign`)).toEqual([["x-xsrf-token", "a="]])
    expect(await headersSentTo("//api.invalid/sign")).toEqual([])
    await cookieStore.delete("XSRF-TOKEN")
    meta.remove()
  })
})
