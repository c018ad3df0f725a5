import { renderToString } from "react-dom/server"
import { expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { List, StoredFiles } from "@/components/upload"
import { UploadViewer } from "@/registry/blocks/upload-viewer"
import { silence } from "@/stories/blocks/scenes"
import { picture, video } from "@/tests/support/images"
import { file, mount, slot, slots, untilStatuses } from "@/tests/support/uploader"
import { button, show, translatePage } from "./support"

const link = (name) => page.getByRole("link", { name, exact: true })
// By its title, since a picture that fails to load brings a second link of that name.
const downloadButton = page.getByRole("dialog").getByTitle("Download", { exact: true })
const untilShowing = (name) => expect.poll(() => slot("viewer-title")?.textContent).toBe(name)
const media = (tag) => slot("viewer-media").querySelector(tag)
const saved = (name, rest) => ({
  key: name,
  name,
  size: 2048,
  type: "",
  viewUrl: `/${name}`,
  ...rest,
})

async function mountList(config) {
  return mount({
    config,
    children: (
      <UploadViewer>
        <List />
      </UploadViewer>
    ),
  })
}

test("it shows a picture, plays video and audio and downloads the rest, by the arrow keys", async () => {
  const { upload } = await mountList()
  const clip = await video()
  await upload.addFiles([await picture(), clip, silence(), file("Budget.xlsx")])
  await untilStatuses("complete", "complete", "complete", "complete")
  translatePage()
  await userEvent.dblClick(link("photo.jpg"))
  await expect.poll(() => media("img")?.naturalWidth).toBe(800)

  await userEvent.keyboard("{ArrowRight}")
  await expect.poll(() => media("video")?.videoWidth).toBeGreaterThan(0)
  media("video").focus()
  await userEvent.keyboard("{ArrowRight}")
  await untilShowing(clip.name)
  await button("Next file").click()
  await expect.poll(() => media("audio")?.duration).toBe(1)
  await userEvent.keyboard("{ArrowRight}")
  await untilShowing("Budget.xlsx")
  expect(slot("viewer-position").textContent).toBe("4 of 4")
  expect(await (await fetch(media("a").href)).text()).toBe("Budget.xlsx")

  media("a").focus()
  await userEvent.keyboard("{ArrowRight}")
  await untilShowing("photo.jpg")
  await userEvent.keyboard("{ArrowLeft}")
  await untilShowing("Budget.xlsx")
  await userEvent.keyboard("{Escape}")
  await untilShowing(undefined)
  await expect.element(link("photo.jpg")).toHaveFocus()

  await link("Budget.xlsx").click()
  await untilShowing("Budget.xlsx")
  upload.removeFile(upload.files[3].id)
  await untilShowing(undefined)
})

test("no address in the viewer gives a picked page or SVG as something that a browser runs", async () => {
  const script = "<script>document.title = 'ran'</script>"
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">${script}</svg>`
  const files = [
    file("a.svg", svg, "image/svg+xml"),
    file("b.html", script, "text/html"),
    file("c.png", svg, "image/png"),
    file("d.svg", svg),
  ]
  const { upload } = await mountList({ autoUpload: false, duplicates: "allow" })
  await upload.addFiles(files)
  await link("a.svg").click()
  await expect.poll(() => media("img")?.naturalWidth).toBeGreaterThan(0)

  for (const { name } of files) {
    await untilShowing(name)
    await expect.poll(() => media(name.endsWith("svg") ? "img" : "a[href]")).not.toBeNull()
    for (const element of slot("viewer").querySelectorAll("[src], [href]")) {
      const { type } = await (await fetch(element.src ?? element.href)).blob()
      expect(type).toMatch(/^(image\/(png|jpeg|webp)|application\/octet-stream)$/)
    }
    expect(slot("viewer").querySelector("iframe, object, embed, script")).toBeNull()
    await userEvent.keyboard("{ArrowRight}")
  }
})

test("saved files open with no provider, right to left, and a stored page is only downloaded", async () => {
  const files = [
    saved("page.html"),
    saved("lost.png", { viewUrl: "javascript:alert(1)" }),
    saved("logo.svg"),
    saved("a.pdf"),
  ]
  await show(
    <div dir="rtl">
      <UploadViewer files={files} messages={{ close: "إغلاق" }}>
        <StoredFiles files={files} />
      </UploadViewer>
    </div>,
  )
  expect(link("lost.png").query()).toBeNull()
  await link("page.html").click()
  for (const name of ["page.html", "logo.svg"]) {
    await untilShowing(name)
    for (const a of [link(name).element(), ...slot("viewer").querySelectorAll("a")])
      expect(a.download).toBe(name)
    await userEvent.keyboard("{ArrowLeft}")
  }
  await expect.element(link("Open in a new tab")).toHaveAttribute("href", "/a.pdf")
  await button("إغلاق").click()
  await untilShowing(undefined)
})

test("StoredFiles takes untidy data, and renders its links on the server", async () => {
  const files = [
    null,
    { key: "2019/scan.pdf", name: null, size: null, type: null },
    { key: 7, name: "<b>seven</b>", size: 1536n, path: "a/b/seven", viewUrl: "/7" },
    { name: "no key" },
    saved("twice.txt", { size: "x" }),
    saved("twice.txt", { size: -1 }),
  ]
  const element = <StoredFiles files={files} locale="pt_BR" variant="grid" />
  expect(renderToString(element)).toContain('href="/7"')
  expect(renderToString(<StoredFiles files={null} />)).toBe("")
  await show(element)
  expect(slots("stored-file").map((row) => row.querySelector("div").textContent)).toEqual([
    "scan.pdf",
    "<b>seven</b>1,5 kBa/b",
    "twice.txt",
  ])
})

test("a picture whose link has failed gets its own new one", async () => {
  const urls = await Promise.all(
    [80, 90].map(async (width) => URL.createObjectURL(await picture({ width }))),
  )
  const files = ["a.jpg", "b.jpg"].map((name) =>
    saved(name, { viewUrl: undefined, thumbnailUrl: `/expired/${name}` }),
  )
  const refreshLink = vi.fn(({ key }) => ({
    viewUrl: `/${key}`,
    thumbnailUrl: urls[key === "a.jpg" ? 0 : 1],
  }))
  await show(<StoredFiles files={files} refreshLink={refreshLink} />)
  await expect.poll(() => slots("preview-image").map((img) => img.naturalWidth)).toEqual([80, 90])
  expect(refreshLink).toHaveBeenCalledTimes(2)
})

test("Download saves a picture that is in a bucket, and opens one that it cannot fetch", async () => {
  const photo = await picture()
  const { upload } = await mountList()
  await upload.addFiles([photo])
  await untilStatuses("complete")
  await link("photo.jpg").click()
  await expect.poll(() => slot("viewer-download")?.href).toMatch(/^blob:/)
  await userEvent.keyboard("{Escape}")

  // Without its pass, it is as another backend would give it.
  const [viewUrl] = upload.files[0].viewUrl.split("#")
  expect(new URL(viewUrl).origin).not.toBe(location.origin)
  const files = [saved("a.jpg", { viewUrl }), saved("b.jpg", { viewUrl: `${viewUrl}x` })]
  const click = vi.spyOn(HTMLAnchorElement.prototype, "click").mockImplementation(() => {})
  const open = vi.spyOn(window, "open").mockImplementation(() => null)
  onTestFinished(() => vi.restoreAllMocks())
  await show(
    <UploadViewer files={files}>
      <StoredFiles files={files} />
    </UploadViewer>,
  )
  await link("a.jpg").click()
  await downloadButton.click()
  await expect.poll(() => click.mock.contexts.map((a) => a.download)).toEqual(["a.jpg"])
  const { size, type } = await (await fetch(click.mock.contexts[0].href)).blob()
  expect([size, type]).toEqual([photo.size, "application/octet-stream"])

  await userEvent.keyboard("{ArrowRight}")
  await untilShowing("b.jpg")
  await expect.poll(() => slot("viewer").querySelectorAll("a[download]")).toHaveLength(2)
  await downloadButton.click()
  await expect.poll(() => open.mock.calls.map(([url]) => url)).toEqual([files[1].viewUrl])
})
