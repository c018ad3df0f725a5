import { expect, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { UploadCover } from "@/registry/blocks/upload-cover"
import { damagedJpeg, picture } from "@/tests/support/images"
import { file, fireDrag, slot, slots, transferOf } from "@/tests/support/uploader"
import { button, network, pick, show, submitted, translatePage } from "./support"

const OLD = { key: "old", name: "old.png", size: 1, type: "image/png" }
const untilStatus = (status) => expect.poll(() => slot("cover").dataset.status).toBe(status)

async function cropAndSave(name) {
  pick(await picture({ name }))
  await expect.element(page.getByRole("application")).toBeVisible()
  await button("Save").click()
}

test("a dropped picture is cropped to the ratio, stored, and takes the old one's place", async () => {
  const onValueChange = vi.fn()
  await show(
    <form>
      <UploadCover
        name="cover"
        aspect={4}
        maxWidth={600}
        defaultValue={[OLD]}
        onValueChange={onValueChange}
      />
    </form>,
  )
  fireDrag(slot("cover-frame"), "drop", transferOf(await picture()))
  await expect.element(page.getByRole("application")).toBeVisible()
  await button("Save").click()
  await expect
    .poll(() => onValueChange.mock.lastCall?.[0])
    .toEqual([expect.objectContaining({ name: "photo.jpg" })])

  const [{ key, viewUrl }] = onValueChange.mock.lastCall[0]
  const { width, height } = await createImageBitmap(await (await fetch(viewUrl)).blob())
  expect([width, height]).toEqual([600, 150])
  await expect.poll(() => submitted("cover")).toEqual([key])
  const frame = slot("cover-frame").getBoundingClientRect()
  expect(frame.width / frame.height).toBeCloseTo(4, 1)
})

test("the old cover stays through a failure and a cancelled upload, and a double click", async () => {
  await show(
    <form>
      <UploadCover name="cover" sendEmpty config={network().config} defaultValue={[OLD]} />
    </form>,
  )
  translatePage()
  await cropAndSave("bad.jpg")
  await untilStatus("error")
  expect(slot("cover").textContent.match(/No room/g)).toHaveLength(1)
  expect(submitted("cover")).toEqual(["old"])

  await cropAndSave("slow.jpg")
  await untilStatus("uploading")
  await userEvent.dblClick(button("Remove slow.jpg"))
  await untilStatus("complete")
  expect(submitted("cover")).toEqual(["old"])

  await button("Remove cover").click()
  await expect.element(page.getByRole("button", { name: /^Add a cover/ })).toHaveFocus()
  expect(submitted("cover")).toEqual([""])
  pick(file("notes.txt"))
  await expect
    .poll(() => slot("errors")?.textContent)
    .toContain("notes.txt is not an accepted type")
})

test("the old picture is in view until the new one covers it", async () => {
  const viewUrl = URL.createObjectURL(await picture())
  await show(<UploadCover config={network().config} defaultValue={[{ ...OLD, viewUrl }]} />)
  const old = slot("cover-image")
  await cropAndSave("slow.jpg")
  await untilStatus("uploading")
  expect(old.isConnected).toBe(true)
  await expect.poll(() => slots("cover-image")[1]?.naturalWidth).toBeGreaterThan(0)
  const { x, y, width, height } = old.getBoundingClientRect()
  expect(document.elementFromPoint(x + width / 2, y + height / 2)).toBe(slots("cover-image")[1])
})

test("a damaged picture is refused, and the same cover again is no error", async () => {
  const validate = vi.fn()
  await show(
    <form>
      <UploadCover name="cover" config={{ ...network().config, validate }} />
    </form>,
  )
  await cropAndSave("first.jpg")
  await untilStatus("complete")
  const keys = submitted("cover")
  await cropAndSave("first.jpg")
  await expect.poll(() => validate).toHaveBeenCalledTimes(2)
  await untilStatus("complete")
  expect(slot("errors")).toBeNull()

  pick(damagedJpeg())
  await expect.poll(() => slot("errors")?.textContent).toContain("The picture is damaged")
  expect(submitted("cover")).toEqual(keys)
})
