import * as RadixDialog from "@radix-ui/react-dialog"
import { createRef, StrictMode } from "react"
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest"
import { cdp, page, userEvent } from "vitest/browser"
import { render } from "vitest-browser-react"
import { Avatar, FileUploadProvider } from "@/components/upload"
import { forgetUploads } from "@/lib/upload/persist/persist-uploads"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import "@/stories/styles.css"
import {
  cameraPhoto,
  damagedJpeg,
  heic,
  LOCATION,
  look,
  noisyPhoto,
  ORIENTATIONS,
  picture,
  UPRIGHT,
} from "../support/images"

const slot = (name) => document.querySelector(`[data-slot=upload-${name}]`)
const button = (name) => page.getByRole("button", { name })
const submitted = () => new FormData(document.querySelector("form")).getAll("avatar")
const all = (colour) => Array(4).fill(colour)

async function storedPicture() {
  const viewUrl = URL.createObjectURL(await picture({ corners: all("blue") }))
  return { key: "old", name: "old.jpg", size: 1, type: "image/jpeg", viewUrl }
}

/** Uploads go to the real backend unless `config` has a transport. */
async function setUp({ config, defaultValue, around = (avatar) => avatar, ...props } = {}) {
  const onUploadComplete = vi.fn()
  const onSubmit = vi.fn((event) => event.preventDefault())
  await render(
    <StrictMode>
      <FileUploadProvider config={{ onUploadComplete, ...config }} defaultValue={defaultValue}>
        <form onSubmit={onSubmit}>
          {around(<Avatar name="avatar" fallback="AB" {...props} />)}
          <button type="submit">Send</button>
        </form>
      </FileUploadProvider>
    </StrictMode>,
  )
  async function uploaded() {
    await expect.poll(() => onUploadComplete).toHaveBeenCalledOnce()
    return onUploadComplete.mock.lastCall[0][0]
  }
  return { uploaded, onSubmit }
}

function carrying(...files) {
  const transfer = new DataTransfer()
  for (const file of files) transfer.items.add(file)
  return transfer
}

function pick(file) {
  slot("input").files = carrying(file).files
  slot("input").dispatchEvent(new Event("change", { bubbles: true }))
}

function drop(...files) {
  const init = { bubbles: true, cancelable: true, dataTransfer: carrying(...files) }
  slot("avatar-button").dispatchEvent(new DragEvent("drop", init))
}

async function startCropping(file) {
  slot("avatar-button").focus()
  pick(file)
  await expect.element(button("Save")).toHaveAttribute("aria-disabled", "false")
}

function shownCorners() {
  return look(slot("avatar-image")).then(({ corners }) => corners)
}

function watchPicker() {
  const onOpen = vi.fn((event) => event.preventDefault())
  slot("input").addEventListener("click", onOpen)
  return onOpen
}

beforeEach(() => page.viewport(414, 700))
afterEach(() => vi.restoreAllMocks())

describe("picking", () => {
  const paste = (file) => {
    slot("avatar-button").focus()
    const init = { bubbles: true, cancelable: true, clipboardData: carrying(file) }
    document.body.dispatchEvent(new ClipboardEvent("paste", init))
  }

  test.each([pick, drop, paste])("%o replaces the initials and submits the key", async (give) => {
    const { uploaded } = await setUp()
    expect(slot("avatar-fallback").textContent).toBe("AB")
    give(await picture())
    const { key } = await uploaded()
    await expect.poll(submitted).toEqual([key])
    await expect.poll(shownCorners).toEqual(UPRIGHT)
    await expect.element(button("Change picture")).toBeVisible()
  })

  test("what is no image is refused, and the picture stays", async () => {
    await setUp({ crop: true, defaultValue: [await storedPicture()] })
    drop(new File(["%PDF"], "cv.pdf"))
    await expect
      .element(button("Change picture"))
      .toHaveAccessibleDescription("cv.pdf is not an accepted type; choose images.")
    expect(submitted()).toEqual(["old"])
  })

  test("of several images the first is taken, and the rest are named", async () => {
    const { uploaded } = await setUp()
    drop(await picture({ name: "a.jpg" }), await picture({ name: "b.jpg" }))
    expect((await uploaded()).name).toBe("a.jpg")
    await expect.poll(() => slot("avatar-message").textContent).toContain("b.jpg was not added")
  })
})

describe("replacing", () => {
  test("the old picture is the value until the new one is confirmed", async () => {
    let share = 0.5
    const transport = createSimulatedTransport({ latency: 0, holdAt: () => share })
    const { uploaded } = await setUp({
      config: { transport },
      defaultValue: [await storedPicture()],
    })
    pick(await picture())
    const ring = page.getByRole("progressbar", { name: "Uploading photo.jpg" })
    await expect.poll(() => Number(ring.element().ariaValueNow)).toBeGreaterThan(48)
    await expect.poll(shownCorners).toEqual(UPRIGHT)
    expect(submitted()).toEqual(["old"])

    share = 1
    const { key } = await uploaded()
    await expect.poll(submitted).toEqual([key])
    await expect.element(ring).not.toBeInTheDocument()
  })

  test("a failure brings the old picture back, and can be discarded", async () => {
    const onRemove = vi.fn()
    await setUp({ defaultValue: [await storedPicture()], onRemove })
    pick(await picture({ name: "refused.jpg" }))
    await expect.element(button("Change picture")).toHaveAccessibleDescription(/server refused/)
    await expect.poll(shownCorners).toEqual(all("blue"))

    await button("Remove refused.jpg").click()
    await expect.poll(() => slot("avatar-message")).toBeNull()
    expect(submitted()).toEqual(["old"])
    expect(document.querySelector("form").checkValidity()).toBe(true)
    expect(onRemove).not.toHaveBeenCalled()
  })

  test("a failure can be retried", async () => {
    let refusal = "Not now."
    const transport = createSimulatedTransport({ latency: 0, refuse: () => refusal })
    const { uploaded } = await setUp({ config: { transport } })
    pick(await picture())
    await expect.element(button("Retry photo.jpg")).toBeVisible()
    refusal = undefined
    await button("Retry photo.jpg").click()
    expect((await uploaded()).name).toBe("photo.jpg")
  })

  test("removing by keyboard empties the value and keeps focus", async () => {
    const onRemove = vi.fn()
    await setUp({ defaultValue: [await storedPicture()], onRemove })
    slot("avatar-button").focus()
    await userEvent.keyboard("{Tab}{Enter}")
    await expect.element(button("Choose a picture")).toHaveFocus()
    expect(submitted()).toEqual([])
    expect(onRemove).toHaveBeenCalledOnce()
  })

  test("src is shown and satisfies required", async () => {
    await setUp({ src: (await storedPicture()).viewUrl, required: true })
    await expect.poll(shownCorners).toEqual(all("blue"))
    expect(document.querySelector("form").checkValidity()).toBe(true)
    expect(slot("avatar-remove")).toBeNull()
  })

  test("a picture that fails to load gives way to the initials", async () => {
    await setUp({ src: "data:image/png,gone" })
    await expect.element(page.getByText("AB")).toBeVisible()
  })
})

describe("as a field", () => {
  test("the button takes id, ref, onBlur and aria props, and required blocks", async () => {
    const [ref, onBlur] = [createRef(), vi.fn()]
    const around = (avatar) => (
      <>
        <label htmlFor="photo">Your photo</label>
        {avatar}
        <p id="help">Square works best</p>
      </>
    )
    const aria = { "aria-describedby": "help", "aria-invalid": true }
    await setUp({ around, id: "photo", ref, onBlur, required: true, ...aria })
    expect(ref.current).toBe(slot("avatar-button"))
    expect(ref.current).toHaveAccessibleName("Your photo")
    expect(ref.current).toHaveAccessibleDescription("Square works best")
    expect(ref.current).toHaveAttribute("aria-invalid", "true")
    ref.current.focus()
    ref.current.blur()
    expect(onBlur).toHaveBeenCalledOnce()
    expect(slot("input").validationMessage).toBe("Add a file.")
  })

  test("a disabled fieldset stops drops and submits nothing", async () => {
    const around = (avatar) => <fieldset disabled>{avatar}</fieldset>
    const validate = vi.fn()
    const defaultValue = [await storedPicture()]
    const { uploaded } = await setUp({ around, defaultValue, config: { validate } })
    drop(await picture({ name: "early.jpg" }))
    expect(submitted()).toEqual([])
    document.querySelector("fieldset").disabled = false
    drop(await picture({ name: "late.jpg" }))
    await uploaded()
    expect(validate.mock.calls.map(([file]) => file.name)).toEqual(["late.jpg"])
  })
})

describe("cropping", () => {
  const zoomIn = () => page.getByRole("slider", { name: "Zoom" }).fill("3")
  const offset = () => new DOMMatrix(slot("crop-stage").querySelector("img").style.transform).e

  /** The middle of the crop frame, in the coordinates of the browser's own input events. */
  function frameCentre() {
    const outer = window.frameElement.getBoundingClientRect()
    const scale = outer.width / innerWidth
    const { x, y, width, height } = page.getByRole("application").element().getBoundingClientRect()
    return (right, down, id = 0) => ({
      x: outer.x + (x + width / 2 + right) * scale,
      y: outer.y + (y + height / 2 + down) * scale,
      id,
    })
  }

  async function saved(uploaded) {
    await button("Save").click()
    return look((await uploaded()).file)
  }

  test.each(ORIENTATIONS)("orientation %i is cropped upright, without location", async (turn) => {
    const { uploaded } = await setUp({ crop: true })
    await startCropping(await cameraPhoto(turn))
    expect(await saved(uploaded)).toEqual({ width: 512, height: 512, corners: UPRIGHT })
    expect(await (await uploaded()).file.text()).not.toContain(LOCATION)
  })

  test("an 8 MB photo passes a 2 MB limit", async () => {
    const photo = await noisyPhoto(4000, 3000)
    expect(photo.size).toBeGreaterThan(8 * 1024 ** 2)
    const { uploaded } = await setUp({ crop: { size: 1024 }, config: { maxSize: "2MB" } })
    await startCropping(photo)
    expect(await saved(uploaded)).toMatchObject({ width: 1024, height: 1024 })
  })

  test("by keyboard alone, without submitting the form", async () => {
    const { uploaded, onSubmit } = await setUp({ crop: true })
    await startCropping(await cameraPhoto(6))
    await expect.element(page.getByRole("application")).toHaveFocus()
    await userEvent.keyboard(
      "{Tab}{End}{Shift>}{Tab}{/Shift}{ArrowLeft>20/}{ArrowDown>20/}{Tab}{Enter}",
    )
    const { file } = await uploaded()
    expect(await look(file)).toEqual({ width: 120, height: 120, corners: all("green") })
    expect(onSubmit).not.toHaveBeenCalled()
    expect(slot("avatar-button")).toHaveFocus()
  })

  test("by dragging with a mouse", async () => {
    const { uploaded } = await setUp({ crop: true })
    await startCropping(await picture())
    await zoomIn()
    const at = frameCentre()
    const mouse = (type, { x, y }) =>
      cdp().send("Input.dispatchMouseEvent", { type, x, y, button: "left", clickCount: 1 })
    await mouse("mousePressed", at(-90, 90))
    await mouse("mouseMoved", at(90, -90))
    await expect.poll(offset).toBeGreaterThan(170)
    await mouse("mouseReleased", at(90, -90))
    expect((await saved(uploaded)).corners).toEqual(all("blue"))
  })

  test("by pinching and dragging with fingers", async () => {
    const { uploaded } = await setUp({ crop: true })
    await startCropping(await picture())
    const at = frameCentre()
    const touch = (type, ...touchPoints) =>
      cdp().send("Input.dispatchTouchEvent", { type, touchPoints })
    await touch("touchStart", at(-30, 0), at(30, 0, 1))
    await touch("touchMove", at(-120, 0), at(120, 0, 1))
    await expect.poll(() => slot("crop-zoom").valueAsNumber).toBeGreaterThan(2)
    await touch("touchEnd")
    await touch("touchStart", at(90, 90))
    await touch("touchMove", at(-90, -90))
    await expect.poll(offset).toBeLessThan(-150)
    await touch("touchEnd")
    expect((await saved(uploaded)).corners).toEqual(all("yellow"))
  })

  test("by clicking, for people who cannot drag", async () => {
    const { uploaded } = await setUp({ crop: true })
    await startCropping(await picture())
    await zoomIn()
    await page.getByRole("application").click({ position: { x: 50, y: 50 }, clickCount: 6 })
    expect(await saved(uploaded)).toEqual({ width: 200, height: 200, corners: all("red") })
  })

  test("cancelling changes nothing and leaves no object URL", async () => {
    await setUp({ crop: true })
    const [made, revoked] = [vi.spyOn(URL, "createObjectURL"), vi.spyOn(URL, "revokeObjectURL")]
    await startCropping(await picture())
    await button("Cancel").click()
    await expect.element(button("Choose a picture")).toHaveFocus()
    const urls = made.mock.results.map(({ value }) => value)
    expect(urls.length).toBeGreaterThan(0)
    await expect.poll(() => revoked.mock.calls.flat()).toEqual(expect.arrayContaining(urls))
  })

  test("an image that cannot be decoded is uploaded as it is, once the person agrees", async () => {
    const { uploaded } = await setUp({ crop: true })
    pick(heic())
    await expect.poll(() => slot("crop-unopened")?.textContent).toBe("IMG_1.HEIC")
    await userEvent.click(slot("crop-save"))
    expect((await uploaded()).name).toBe("IMG_1.HEIC")
  })

  test("inside a label, the picker opens once and never from the dialog", async () => {
    // biome-ignore lint/a11y/noLabelWithoutControl: the avatar is the control
    const { uploaded } = await setUp({ crop: true, around: (avatar) => <label>{avatar}</label> })
    const onOpen = watchPicker()
    await userEvent.click(slot("avatar-button"))
    await startCropping(await picture())
    await page.getByRole("heading", { name: "Crop picture" }).click()
    await saved(uploaded)
    expect(onOpen).toHaveBeenCalledOnce()
  })

  test("inside a Radix dialog, Escape and Save close only the crop dialog", async () => {
    const onOpenChange = vi.fn()
    const around = (avatar) => (
      <RadixDialog.Root open onOpenChange={onOpenChange}>
        <RadixDialog.Portal>
          <RadixDialog.Overlay />
          <RadixDialog.Content aria-describedby={undefined} style={{ transform: "scale(1)" }}>
            <RadixDialog.Title>Profile</RadixDialog.Title>
            {avatar}
          </RadixDialog.Content>
        </RadixDialog.Portal>
      </RadixDialog.Root>
    )
    const { uploaded } = await setUp({ crop: true, around })
    await startCropping(await picture())
    await userEvent.keyboard("{Escape}")
    await expect.element(button("Choose a picture")).toHaveFocus()
    await startCropping(await picture())
    expect((await saved(uploaded)).corners).toEqual(UPRIGHT)
    expect(onOpenChange).not.toHaveBeenCalled()
  })

  test("inside a native dialog, its onClose is not called", async () => {
    const onClose = vi.fn()
    const around = (avatar) => <dialog onClose={onClose}>{avatar}</dialog>
    const { uploaded } = await setUp({ crop: true, around })
    const outer = document.querySelector("dialog")
    outer.showModal()
    await startCropping(await picture())
    await userEvent.keyboard("{Escape}")
    await expect.poll(() => slot("crop")).toBeNull()
    await startCropping(await picture())
    await saved(uploaded)
    expect(outer.open).toBe(true)
    expect(onClose).not.toHaveBeenCalled()
  })
})

describe("a pick that must not cost the old picture", () => {
  async function cutShort(end) {
    const whole = await noisyPhoto(400, 300)
    return new File([whole.slice(0, end(whole.size))], "damaged.jpg", { type: "image/jpeg" })
  }

  test.each([
    ["has only its first bytes", damagedJpeg, false],
    ["is half there", () => cutShort((size) => size / 2), false],
    ["is only words", () => new File(["Only words."], "damaged.jpg"), false],
    ["is half there, for cropping", () => cutShort((size) => size / 2), true],
  ])("a JPEG that %s is refused", async (_, make, crop) => {
    await setUp({ crop, defaultValue: [await storedPicture()] })
    pick(await make())
    await expect.poll(() => slot("avatar-message")?.textContent).toMatch(/^damaged.jpg: .+ damaged/)
    expect(submitted()).toEqual(["old"])
    await expect.poll(shownCorners).toEqual(all("blue"))
  })

  test.each([
    ["a JPEG without its end marker", () => cutShort((size) => size - 2)],
    ["a HEIC, which only some browsers open", heic],
  ])("%s is not damaged", async (_, make) => {
    const { uploaded } = await setUp({
      config: { transport: createSimulatedTransport({ latency: 0 }) },
    })
    const file = await make()
    pick(file)
    expect((await uploaded()).name).toBe(file.name)
  })

  test("the current picture again is no error, and removing it asks first", async () => {
    const validate = vi.fn()
    const confirmRemove = vi.fn().mockResolvedValueOnce(false).mockResolvedValue(true)
    const onRemove = vi.fn()
    const { uploaded } = await setUp({ config: { validate, confirmRemove }, onRemove })
    const file = await picture()
    pick(file)
    const { key } = await uploaded()
    pick(file)
    await expect.poll(() => validate).toHaveBeenCalledTimes(2)
    await button("Remove picture").click()
    expect([slot("avatar-message"), submitted()]).toEqual([null, [key]])
    expect(onRemove).not.toHaveBeenCalled()

    await button("Remove picture").click()
    await expect.poll(submitted).toEqual([])
    expect(onRemove).toHaveBeenCalledOnce()
  })
})

test("signing out closes the crop dialog", async () => {
  await setUp({ crop: true })
  await startCropping(await picture())
  await forgetUploads()
  await expect.poll(() => slot("crop")).toBeNull()
})
