import { Activity } from "react"
import { afterEach, beforeEach, expect, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { Errors, FileUploadProvider, List } from "@/components/upload"
import { isContentAllowed } from "@/lib/upload-server/content"
import { UploadCamera } from "@/registry/blocks/upload-camera"
import { UploadChecklist } from "@/registry/blocks/upload-checklist"
import { UploadComposer } from "@/registry/blocks/upload-composer"
import { simulated, slot } from "@/tests/support/uploader"
import { button, show } from "./support"

// Chromium is started with its fake camera and microphone.
let tracks = []
const live = () => tracks.filter((track) => track.readyState === "live").length
const action = () => slot("camera-action")
const untilRecorded = () => expect.element(page.getByRole("timer")).toMatchTextContent(/[1-9]/)

beforeEach(() => {
  tracks = []
  const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices)
  vi.spyOn(navigator.mediaDevices, "getUserMedia").mockImplementation(async (wanted) => {
    // The fake camera would draw every frame at 4K.
    const stream = await open({ ...wanted, video: wanted.video && { width: 320 } })
    tracks.push(...stream.getTracks())
    return stream
  })
})
afterEach(() => {
  vi.restoreAllMocks()
  vi.unstubAllGlobals()
})

async function press(name) {
  await expect.poll(() => action()?.ariaDisabled).toBe("false")
  await expect.poll(() => slot("camera").querySelector("video[autoplay]")?.readyState ?? 4).toBe(4)
  await page.getByRole("dialog").getByRole("button", { name, exact: true }).click()
}

async function open(mode, config) {
  const added = []
  const ui = (isShown = true) => (
    <FileUploadProvider
      config={{ upload: false, ...config }}
      onValueChange={(value) => added.push(...value)}
    >
      <Activity mode={isShown ? "visible" : "hidden"}>
        <UploadCamera mode={mode} />
      </Activity>
      <Errors />
      <List />
    </FileUploadProvider>
  )
  const { rerender } = await show(ui())
  await userEvent.click(slot("camera-trigger"))
  return { added, hide: () => rerender(ui(false)) }
}

async function expectAllowed({ file }, accept) {
  const bytes = new Uint8Array(await file.slice(0, 4100).arrayBuffer())
  expect(await isContentAllowed(bytes, file, [accept])).toBe(true)
}

test("a photo is reviewed with the camera off, taken again, and added in an accepted type", async () => {
  const { added } = await open("photo", { accept: "image/png" })
  await press("Take a photo")
  await expect.poll(() => slot("camera").querySelector("img")?.naturalWidth).toBe(320)
  expect(live()).toBe(0)
  await button("Try again").click()
  await press("Take a photo")
  await press("Add")
  await expect
    .poll(() => added)
    .toMatchObject([{ type: "image/png", name: expect.stringMatching(/^photo-[\d-]+\.png$/) }])
  await expectAllowed(added[0], "image/png")
  await expect.element(button("Take a photo")).toHaveFocus()
  expect(live()).toBe(0)
})

test.each([
  ["audio", "audio/*", 12_000],
  ["audio", "audio/mp4", 40_000],
  ["video", "video/*", 60_000],
])(
  "a recording of %s for %s stops at maxSize, is kept, and plays",
  async (mode, accept, maxSize) => {
    const { added } = await open(mode, { accept, maxSize })
    await press("Record")
    await expect.element(page.getByText("The recording stopped at the size limit.")).toBeVisible()
    await expect
      .poll(() => slot("camera").querySelector("[controls]").readyState)
      .toBeGreaterThan(1)
    expect(live()).toBe(0)
    await press("Add")
    await expect.poll(() => added).toHaveLength(1)
    expect(added[0].size).toBeLessThanOrEqual(maxSize)
    await expectAllowed(added[0], accept)
  },
)

test.each(["a hidden tab", "Escape"])(
  "%s releases the device, and keeps the recording",
  async (way) => {
    await open("audio")
    await press("Record")
    await untilRecorded()
    if (way === "Escape") await userEvent.keyboard("{Escape}")
    else {
      vi.spyOn(document, "hidden", "get").mockReturnValue(true)
      document.dispatchEvent(new Event("visibilitychange"))
    }
    await expect.poll(live).toBe(0)
    if (way === "Escape") await userEvent.click(slot("camera-trigger"))
    await expect.element(button("Add")).toBeVisible()
  },
)

test("Cancel discards a recording, and a page that is left releases the device", async () => {
  const { hide } = await open("audio")
  await press("Record")
  await untilRecorded()
  await button("Cancel").click()
  await expect.poll(live).toBe(0)
  await userEvent.click(slot("camera-trigger"))
  await press("Record")
  expect(live()).toBe(1)
  await hide()
  await expect.poll(live).toBe(0)
})

test.each([
  ["NotAllowedError", true, "Access was refused."],
  ["NotFoundError", true, "No camera or microphone"],
  ["TypeError", false, "This page is not secure"],
])("%s gets a sentence and the ordinary picker", async (name, isSecure, sentence) => {
  vi.stubGlobal("isSecureContext", isSecure)
  navigator.mediaDevices.getUserMedia.mockRejectedValue(new DOMException("", name))
  await open("photo")
  const picker = vi.spyOn(slot("input"), "click").mockImplementation(() => {})
  await expect.element(page.getByRole("alert")).toMatchTextContent(sentence)
  await button("Choose a file").click()
  expect([picker.mock.calls.length, slot("camera")]).toEqual([1, null])
})

test("it works in a checklist's slot", async () => {
  const slots = ["id", "face"].map((name) => ({ name, label: name }))
  await show(
    <form>
      <UploadChecklist config={{ transport: simulated() }} slots={slots}>
        {({ name }) => name === "face" && <UploadCamera />}
      </UploadChecklist>
    </form>,
  )
  await button("Take a photo").click()
  await press("Take a photo")
  await press("Add")
  await expect.poll(() => [...new FormData(document.forms[0]).keys()]).toEqual(["face"])
})

test("it works in the composer, and sends nothing by itself", async () => {
  const onSend = vi.fn()
  await show(
    <UploadComposer config={{ transport: simulated() }} onSend={onSend}>
      <UploadCamera variant="ghost" size="icon" />
    </UploadComposer>,
  )
  await button("Take a photo").click()
  await press("Take a photo")
  await expect.element(button("Add")).toHaveFocus()
  await userEvent.keyboard("{Enter}")
  await expect.poll(() => slot("item")?.dataset.status).toBe("complete")
  expect(onSend).not.toHaveBeenCalled()
  await button("Send").click()
  await expect.poll(() => onSend.mock.lastCall?.[0].files).toMatchObject([{ type: "image/jpeg" }])
})
