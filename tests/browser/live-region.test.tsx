import { expect, onTestFinished, test } from "vitest"
import { Dropzone, FileUploadProvider } from "@/components/upload"
import { drop, file, mount, simulated, slot, stored, untilStatuses } from "../support/uploader"

/** Everything that is added to the live region from now on. */
async function listen() {
  await expect.poll(() => slot("live-region")).not.toBeNull()
  const said = []
  const observer = new MutationObserver((records) => {
    for (const { addedNodes } of records)
      said.push(...[...addedNodes].map((node) => node.textContent))
  })
  observer.observe(slot("live-region"), { childList: true })
  onTestFinished(() => observer.disconnect())
  return (expected) => expect.poll(() => said.join(" ")).toBe(expected)
}

test("the page has one polite region, which goes with the last uploader", async () => {
  const children = (
    <FileUploadProvider>
      <Dropzone />
    </FileUploadProvider>
  )
  const { screen } = await mount({ children })
  await listen()
  const regions = document.querySelectorAll("[aria-live], [role=alert], [role=status]")
  expect([...regions].map((region) => region.ariaLive)).toEqual(["polite"])
  await screen.unmount()
  expect(slot("live-region")).toBeNull()
})

test("start, failure and finish are each spoken once, grouped", async () => {
  const shares = { c: 0.5 }
  const refuse = ({ filename }) => (filename.startsWith("bad") ? "Not allowed." : undefined)
  await mount({
    config: { transport: simulated({ refuse, holdAt: ({ filename }) => shares[filename] }) },
  })
  const hear = await listen()
  drop(file("a"), file("b"), file("c"), file("bad1"), file("bad2"))
  await hear("Uploading 5 files. Could not upload 2 files. Not allowed.")
  await untilStatuses("complete", "complete", "uploading", "error", "error")
  shares.c = 1
  await hear("Uploading 5 files. Could not upload 2 files. Not allowed. Uploaded 3 files.")
})

test("refusals, moves and removals are spoken, in the app's words", async () => {
  const messages = { saidRemoved: ({ name }) => `${name} entfernt.` }
  const { upload } = await mount({
    config: { maxSize: 1, messages },
    defaultValue: [stored("a"), stored("b")],
  })
  const hear = await listen()
  const refused = "big is 3 bytes; the limit is 1 byte."
  drop(file("big"))
  await hear(refused)
  upload.moveFile(upload.files[0].id, 1)
  await hear(`${refused} Moved a to position 2 of 2.`)
  upload.removeFile(upload.files[0].id)
  await hear(`${refused} Moved a to position 2 of 2. b entfernt.`)
})

test("it speaks from inside a modal dialog, where the rest of the page is inert", async () => {
  const children = (
    <dialog ref={(dialog) => dialog?.showModal()}>
      <Dropzone />
    </dialog>
  )
  await mount({ config: { autoUpload: false }, children })
  const hear = await listen()
  drop(file("a"))
  await hear("Added a.")
  expect(slot("live-region").parentElement.tagName).toBe("DIALOG")
})
