import { expect, test, vi } from "vitest"
import { userEvent } from "vitest/browser"
import { Summary, Trigger, UploadRefusal } from "@/components/upload"
import { UploadTray } from "@/registry/blocks/upload-tray"
import { file, slot, untilStatuses } from "@/tests/support/uploader"
import { button, network, pick, show, translatePage, untilRows } from "./support"

const untilTitle = (title) => expect.poll(() => slot("tray-title")?.textContent).toBe(title)

test("uploads go on after the page that began them has gone, and closing deletes nothing", async () => {
  const { config, release } = network()
  const onRemove = vi.fn()
  const app = (name) => (
    <UploadTray config={{ ...config, onRemove }}>
      <Trigger key={name}>{name}</Trigger>
    </UploadTray>
  )
  const screen = await show(app("First page"))
  translatePage()
  expect(slot("tray")).toBeNull()
  pick(file("slow.txt"), file("quick.txt"))
  await untilStatuses("uploading", "complete")
  await screen.rerender(app("Second page"))
  await untilTitle("Uploading 1 file")
  expect(button("Remove quick.txt").query()).toBeNull()

  await button("Details").click()
  await untilRows()
  await userEvent.dblClick(button("Pause"))
  await untilTitle("Paused")
  await userEvent.keyboard("{Enter}")
  release()
  await untilTitle("2 files uploaded")
  await expect.element(button("Close")).toHaveFocus()
  await userEvent.keyboard("{Enter}")
  await expect.poll(() => slot("tray")).toBeNull()
  await expect.element(button("Second page")).toHaveFocus()
  expect(onRemove).not.toHaveBeenCalled()
})

test("failed and refused files are counted, retried and cancelled apart from the stored ones", async () => {
  const { config, mend } = network()
  await show(
    <UploadTray config={{ ...config, maxSize: 20 }}>
      <Trigger />
    </UploadTray>,
  )
  translatePage()
  pick(file("huge.txt", "x".repeat(21)))
  await untilTitle("1 file not uploaded")
  await button("Close").click()

  pick(file("good.txt"), file("bad.txt"), file("slow.txt"))
  await untilStatuses("complete", "error", "uploading")
  expect(slot("tray-description").textContent).toContain("1 file not uploaded")
  await button("Cancel all").click()
  await untilRows("good.txt", "bad.txt")
  await untilTitle("1 file not uploaded")
  expect(slot("tray").contains(document.activeElement)).toBe(true)

  mend()
  await button("Retry 1 failed").click()
  await untilTitle("2 files uploaded")
  await expect.element(button("Close")).toHaveFocus()
})

test("errors are whole, and divided from the list", async () => {
  await show(
    <UploadTray
      config={{
        ...network().config,
        validate: ({ name }) => (name !== "ok" ? `No ${name}.` : undefined),
      }}
    >
      <Trigger />
    </UploadTray>,
  )
  pick(...[..."abcdefgh", "ok"].map((name) => file(name)))
  await untilRows("ok")
  expect(slot("errors").scrollHeight).toBe(slot("errors").clientHeight)
  expect(getComputedStyle(slot("errors")).borderBottomWidth).toBe("1px")
})

test("uploads that cannot resume have no Pause, and each way to remove files asks first", async () => {
  const confirmRemove = vi.fn(() => false)
  const upload = ({ name }) =>
    name === "bad.txt" ? Promise.reject(new UploadRefusal("No.")) : new Promise(() => {})
  await show(
    <UploadTray config={{ upload, confirmRemove, warnOnLeave: false }}>
      <Trigger />
      <Summary />
    </UploadTray>,
  )
  pick(file("slow.txt"), file("bad.txt"))
  await untilStatuses("uploading", "error")
  expect(button("Pause").query()).toBeNull()
  await button("Clear all").click()
  await button("Cancel all").click()
  await untilRows("slow.txt", "bad.txt")

  confirmRemove.mockReturnValueOnce(true)
  await button("Cancel all").click()
  await button("Close").click()
  await untilRows("bad.txt")
  const asked = confirmRemove.mock.calls.map(([files]) => files.map(({ name }) => name).join())
  expect(asked).toEqual(["slow.txt,bad.txt", "slow.txt", "slow.txt", "bad.txt"])
})

test("where nothing is uploaded, neither the tray nor a summary says that it was", async () => {
  await show(
    <UploadTray config={{ upload: false, locale: "ar-EG" }}>
      <Trigger />
      <Summary />
    </UploadTray>,
  )
  pick(file("a.txt"), file("b.txt"))
  await untilTitle("٢ of ٢ added")
  expect(slot("summary").textContent + slot("tray").textContent).not.toMatch(/upload|[%٪]/i)
  expect(slot("progress")).toBeNull()
})
