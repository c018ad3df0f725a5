import * as Dialog from "@radix-ui/react-dialog"
import { createRef } from "react"
import { describe, expect, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { render } from "vitest-browser-react"
import {
  Avatar,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  Summary,
  Trigger,
} from "@/components/upload"
import {
  button,
  catchSubmits,
  entry,
  expectRows,
  form,
  inputs,
  keys,
  network,
  nextTask,
  pick,
  reason,
  rows,
  Save,
  stored,
  transferOf,
} from "../support/forms"

const control = () => page.elementLocator(document.getElementById("field"))

/** Counts the times the file picker would open, without opening it. */
function watchPicker() {
  const opened = vi.fn((event) => event.preventDefault())
  inputs()[0].addEventListener("click", opened)
  return opened
}

describe.each([
  ["Dropzone", Dropzone],
  ["Trigger", Trigger],
  ["Avatar", Avatar],
])("%s", (_, Picker) => {
  const Form = ({ field, children = <Picker id="field" name="files" {...field} />, ...props }) => (
    <FileUploadProvider {...props}>
      <form>
        <input aria-label="Title" />
        {children}
        <Errors />
        <List sortable />
        <Summary />
        <Save />
        <button type="reset">Reset</button>
      </form>
    </FileUploadProvider>
  )

  test("submits the key of a really stored file, and not its bytes", async () => {
    const submits = catchSubmits()
    const onValueChange = vi.fn()
    await render(<Form onValueChange={onValueChange} />)
    pick("a.png")
    await expectRows("a.png complete")
    await button("Save").click()
    expect(onValueChange).toHaveBeenCalledOnce()
    expect(submits).toEqual([[["files", onValueChange.mock.lastCall[0][0].key]]])
  })

  test("blocks a submit with the reason: empty, uploading, paused, failed", async () => {
    const submits = catchSubmits()
    const { transport, release } = network("a.png")
    await render(<Form config={{ transport }} field={{ required: true }} />)
    async function expectBlocked(message) {
      await expect.poll(reason).toBe(message)
      form().requestSubmit()
      expect(document.activeElement).toBe(inputs()[0])
      expect(submits).toEqual([])
    }
    const inList = (name) => page.getByRole("listitem").getByRole("button", { name })

    await expectBlocked("Add a file.")
    pick("a.png")
    await expectBlocked("Wait for the upload to finish.")
    await inList(/Pause/).click()
    await expectBlocked("Resume or remove the paused upload.")
    await inList(/Resume/).click()
    release("a.png")
    await expectRows("a.png complete")
    pick("refused.png")
    await expectBlocked("Retry or remove the file that failed.")
    await inList(/Remove.*refused/).click()
    await button("Save").click()
    expect(submits).toEqual([[entry()]])
  })

  test("belongs to the form that `form` names", async () => {
    const submits = catchSubmits()
    await render(
      <FileUploadProvider config={network()}>
        <form id="elsewhere">
          <Save />
        </form>
        <Picker name="files" form="elsewhere" required />
        <List />
      </FileUploadProvider>,
    )
    expect(form().checkValidity()).toBe(false)
    pick("a.png")
    await expectRows("a.png complete")
    await button("Save").click()
    expect(submits).toEqual([[entry()]])
    form().reset()
    await expectRows()
  })

  test.each(["prop", "provider", "fieldset"])(
    "disabled by %s, it takes, blocks and submits nothing",
    async (by) => {
      const { transport } = network("a.png")
      const ui = (isOff) => (
        <Form
          config={{ transport }}
          defaultValue={[stored("old.png")]}
          disabled={isOff && by === "provider"}
        >
          <fieldset disabled={isOff && by === "fieldset"}>
            <Picker id="field" name="files" required disabled={isOff && by === "prop"} />
          </fieldset>
        </Form>
      )
      const { rerender } = await render(ui(false))
      const opened = watchPicker()
      pick("a.png")
      await expectRows("old.png complete", "a.png uploading")
      await rerender(ui(true))

      await expect.element(control()).toBeDisabled()
      await control().click({ force: true })
      const frame = control().element().parentElement
      frame.click()
      frame.dispatchEvent(
        new DragEvent("drop", { bubbles: true, dataTransfer: transferOf("b.png") }),
      )
      const submits = catchSubmits()
      await button("Save").click()
      expect(submits).toEqual([[]])
      expect(opened).not.toHaveBeenCalled()
      expect(rows()).toHaveLength(2)

      await rerender(ui(false))
      expect(keys()).toEqual(["stored/old.png"])
      expect(form().checkValidity()).toBe(false)
    },
  )

  test("id, ref, onBlur and aria props reach the focusable control", async () => {
    const ref = createRef()
    const onBlur = vi.fn()
    await render(
      <Form>
        <label htmlFor="field">Photos</label>
        <Picker id="field" ref={ref} onBlur={onBlur} aria-invalid aria-describedby="why" />
        <p id="why">Too few.</p>
      </Form>,
    )
    const opened = watchPicker()
    expect(ref.current).toBe(button("Photos").element())
    expect(ref.current).toHaveAttribute("aria-invalid", "true")
    expect(ref.current).toHaveAccessibleDescription(/Too few/)
    await page.getByLabelText("Title").click()
    await userEvent.tab()
    expect(ref.current).toHaveFocus()
    await userEvent.tab()
    expect(onBlur).toHaveBeenCalledOnce()
    await page.getByText("Photos").click()
    expect(opened).toHaveBeenCalledOnce()
  })

  test("inside a label, each click opens the picker once", async () => {
    await render(
      <Form>
        {/* biome-ignore lint/a11y/noLabelWithoutControl: the picker is the control */}
        <label>
          <span>Photos</span>
          <Picker id="field" />
        </label>
      </Form>,
    )
    const opened = watchPicker()
    await control().click()
    expect(opened).toHaveBeenCalledTimes(1)
    await page.getByText("Photos").click()
    expect(opened).toHaveBeenCalledTimes(2)
    control().element().parentElement.click()
    expect(opened).toHaveBeenCalledTimes(3)
  })

  const NativeDialog = ({ onClose, children }) => (
    <dialog ref={(dialog) => dialog?.showModal()} onCancel={onClose}>
      {children}
    </dialog>
  )
  const RadixDialog = ({ onClose, children }) => (
    <Dialog.Root defaultOpen onOpenChange={onClose}>
      <Dialog.Portal>
        <Dialog.Content aria-describedby={undefined}>
          <Dialog.Title>Attach</Dialog.Title>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  )

  test.each([
    ["native", NativeDialog],
    ["Radix", RadixDialog],
  ])("in a %s dialog, the picker opens once and cancelling it closes nothing", async (_, Modal) => {
    const onClose = vi.fn()
    await render(
      <Modal onClose={onClose}>
        <Form config={network()} />
      </Modal>,
    )
    const opened = watchPicker()
    await control().click()
    expect(opened).toHaveBeenCalledOnce()
    inputs()[0].dispatchEvent(new Event("cancel", { bubbles: true }))
    pick("a.png")
    await expectRows("a.png complete")
    expect(onClose).not.toHaveBeenCalled()
    await userEvent.keyboard("{Escape}")
    expect(onClose).toHaveBeenCalledOnce()
  })

  test("Enter in a text field submits, and no button of ours can", async () => {
    const submits = catchSubmits()
    await render(<Form config={network()} defaultValue={[stored("old.png")]} />)
    const opened = watchPicker()
    await userEvent.type(page.getByLabelText("Title"), "{Enter}")
    expect(submits).toEqual([[["files", "stored/old.png"]]])
    expect(opened).not.toHaveBeenCalled()

    pick("refused.png")
    await expectRows("old.png complete", "refused.png error")
    const submitters = [...form().elements].filter(({ type }) => type === "submit")
    expect(submitters).toEqual([button("Save").element()])
  })

  test("a reset goes back to defaultValue", async () => {
    await render(<Form config={network("b.png")} defaultValue={[stored("old.png")]} />)
    await page
      .getByRole("listitem")
      .getByRole("button", { name: /Remove/ })
      .click()
    pick("a.png")
    await expectRows("a.png complete")
    pick("b.png")
    await expectRows("a.png complete", "b.png uploading")
    await button("Reset").click()
    await expectRows("old.png complete")
    expect(keys()).toEqual(["stored/old.png"])
    expect(reason()).toBe("")
  })

  test("a cancelled reset changes nothing", async () => {
    await render(<Form config={network()} />)
    pick("a.png")
    await expectRows("a.png complete")
    form().addEventListener("reset", (event) => event.preventDefault())
    await button("Reset").click()
    await nextTask()
    expect(rows()).toEqual(["a.png complete"])
  })

  test("a waiting file satisfies `required`, and uploads on submit", async () => {
    const submits = catchSubmits()
    await render(<Form config={{ autoUpload: false }} field={{ required: true }} />)
    pick("a.png")
    await expectRows("a.png pending")
    await button("Save").click()
    await expect.poll(() => submits).toEqual([[entry()]])
  })
})
