import { useState } from "react"
import { expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { FileUploadProvider, useFileUpload, useUploadDraft } from "@/components/upload"
import { forgetUploads, persistUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadGallery, UploadGalleryContent } from "@/registry/blocks/upload-gallery"
import { file, fireDrag, slot, slots, transferOf, untilStatuses } from "@/tests/support/uploader"
import { button, network, pick, show, submitted, translatePage } from "./support"

const photo = (key, alt) => ({ key, name: `${key}.png`, size: 1, type: "image/png", alt })
const alt = (name) => page.getByRole("textbox", { name: `Alt text for ${name}.png` })
const short = (key) => (key.length > 1 ? "new" : key)
const pairs = () =>
  submitted("photos").map((key, index) => `${short(key)}: ${submitted("photosAlt")[index]}`)
const untilPairs = (...expected) => expect.poll(pairs).toEqual(expected)

test("alt texts follow their photos through upload, reorder and removal, until a reset", async () => {
  const { config, release } = network()
  const heard = vi.fn()
  const onValueChange = vi.fn()
  await show(
    <form onChange={() => heard(pairs())}>
      <UploadGallery
        name="photos"
        defaultValue={[photo("a", "Apple"), photo("b", null)]}
        {...{ config, onValueChange }}
      />
      <button type="reset">Reset</button>
    </form>,
  )
  translatePage()
  await untilPairs("a: Apple", "b: ")
  await userEvent.type(alt("b"), "Bé")
  expect(heard).toHaveBeenLastCalledWith(["a: Apple", "b: Bé"])

  fireDrag(slot("item"), "drop", transferOf(file("slow.png")))
  await untilStatuses("complete", "complete", "uploading")
  await alt("slow").fill("Typed early")
  button("Reorder slow.png").element().focus()
  await userEvent.keyboard("{ArrowLeft}")
  await untilStatuses("complete", "uploading", "complete")
  expect(submitted("photosAlt")).toEqual(["Apple", "Bé"])
  release()
  await untilPairs("a: Apple", "new: Typed early", "b: Bé")
  expect(onValueChange.mock.lastCall[0].map(({ alt }) => alt)).toEqual([
    "Apple",
    "Typed early",
    "Bé",
  ])

  await userEvent.dblClick(button("Make b.png the cover"))
  await untilPairs("b: Bé", "a: Apple", "new: Typed early")
  await button("Remove a.png").click()
  await untilPairs("b: Bé", "new: Typed early")
  await button("Reset").click()
  await untilPairs("a: Apple", "b: ")
})

test("the keyboard makes a cover, and keeps its place", async () => {
  await show(
    <form>
      <UploadGallery name="photos[]" defaultValue={[photo("a", "A"), photo("b", "B")]} />
    </form>,
  )
  button("Make b.png the cover").element().focus()
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Cover")).toHaveFocus()
  expect([submitted("photos[]"), submitted("photosAlt[]")]).toEqual([
    ["b", "a"],
    ["B", "A"],
  ])
})

test("a mouse drags the photo itself", async () => {
  await show(
    <form>
      <UploadGallery name="photos" defaultValue={[photo("a", "A"), photo("b", "B")]} />
    </form>,
  )
  await userEvent.dragAndDrop(...slots("preview"))
  await untilPairs("b: B", "a: A")
})

test("a new defaultValue shows, without undoing what was typed", async () => {
  const form = (...photos) => (
    <form>
      <UploadGallery name="photos" defaultValue={photos} />
    </form>
  )
  const screen = await show(form(photo("a", "Old"), photo("b", "Old")))
  await alt("a").fill("Mine")
  await screen.rerender(form(photo("a", "New"), photo("b", "New"), photo("c", "New")))
  await untilPairs("a: Mine", "b: New", "c: New")
})

test("a parent can hold the photos and their texts", async () => {
  const first = [photo("a", "Apple")]
  function Parent() {
    const [photos, setPhotos] = useState(first)
    const [{ config }] = useState(network)
    return (
      <form>
        <UploadGallery name="photos" config={config} value={photos} onValueChange={setPhotos} />
        <output>{photos.map(({ alt }) => alt).join()}</output>
        <button type="button" onClick={() => setPhotos(first)}>
          Revert
        </button>
      </form>
    )
  }
  await show(<Parent />)
  await userEvent.type(alt("a"), "{End}s")
  pick(file("c.png"), file("notes.txt"))
  await untilStatuses("complete", "complete")
  expect(slot("errors").textContent).toContain("notes.txt is not an accepted type")
  await alt("c").fill("Cherry")
  await expect.poll(() => document.querySelector("output").textContent).toBe("Apples,Cherry")
  await button("Revert").click()
  await untilPairs("a: Apple")
})

test("`altName` names the texts, also inside a provider of the app's", async () => {
  const photos = [photo("a", "A"), photo("b")]
  await show(
    <FileUploadProvider defaultValue={photos}>
      <form>
        <UploadGalleryContent name="photos" altName="captions" defaultValue={photos} />
      </form>
    </FileUploadProvider>,
  )
  await expect
    .poll(() => String(new URLSearchParams(new FormData(document.forms[0]))))
    .toBe("photos=a&photos=b&captions=A&captions=")
})

test("a text in a draft from before files had fields comes back, and can be changed", async () => {
  onTestFinished(forgetUploads)
  const props = () => ({
    config: { persist: persistUploads({ key: "earlier gallery" }) },
    defaultValue: [photo("a", "Saved"), photo("b", "Saved")],
  })
  function EarlierGallery() {
    const [row] = useFileUpload().files
    const { updateFile } = useUploadDraft()
    return <input onChange={(event) => updateFile(row, { alt: event.target.value })} />
  }
  const earlier = await show(
    <FileUploadProvider {...props()}>
      <EarlierGallery />
    </FileUploadProvider>,
  )
  await page.getByRole("textbox").fill("Typed")
  await earlier.unmount()
  await show(
    <form>
      <UploadGallery name="photos" {...props()} />
    </form>,
  )
  await untilPairs("a: Typed", "b: Saved")
  await alt("a").fill("Again")
  await untilPairs("a: Again", "b: Saved")
})

test("a photo's replacement is no cover and has no text of its own", async () => {
  const { config, release } = network()
  const photos = [photo("a", "A"), photo("b", "B")]
  function Replace() {
    const { files, replaceFile } = useFileUpload()
    return (
      <button type="button" onClick={() => replaceFile(files[0].id, file("slow.png"))}>
        New
      </button>
    )
  }
  await show(
    <FileUploadProvider config={config} defaultValue={photos}>
      <form>
        <UploadGalleryContent name="photos" defaultValue={photos} />
        <Replace />
      </form>
    </FileUploadProvider>,
  )
  await button("New").click()
  await untilStatuses("complete", "uploading", "complete")
  expect([slots("gallery-alt").length, document.querySelectorAll("[data-cover]").length]).toEqual([
    2, 1,
  ])
  release()
  await untilPairs("new: A", "b: B")
})

test("a disabled gallery submits neither keys nor texts", async () => {
  await show(
    <form>
      <UploadGallery name="photos" disabled defaultValue={[photo("a", "A")]} />
    </form>,
  )
  await expect.element(alt("a")).toBeDisabled()
  expect([...new FormData(document.querySelector("form"))]).toEqual([])
})
