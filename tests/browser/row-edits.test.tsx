import * as Dialog from "@radix-ui/react-dialog"
import * as Select from "@radix-ui/react-select"
import { StrictMode, useActionState, useState } from "react"
import { describe, expect, test, vi } from "vitest"
import { cdp, page, userEvent } from "vitest/browser"
import { render } from "vitest-browser-react"
import {
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  ListItem,
  ListItemActions,
  ListItemContent,
  ListItemControl,
  ListItemHandle,
  ListItemRemove,
  ListItemRename,
  ListItemReplace,
  useListItem,
  useListItemField,
} from "@/components/upload"
import { catchSubmits } from "../support/forms"
import { drop, file, mount, names, slot, slots, stored, untilStatuses } from "../support/uploader"
import { button, network, submitted } from "./blocks/support"

const TYPES = ["ID", "Payslip"]
const saved = (name, type) => ({ ...stored(name), ...(type && { fields: { type } }) })
const typeOf = (name) => page.getByLabelText(`Type of ${name}`, { exact: true })
const editor = page.getByRole("textbox", { name: "New name" })

/** What the server would get, as "key: type". A key of a new upload reads "new". */
const pairs = () =>
  submitted("docs").map(
    (key, index) => `${key.includes("/") ? "new" : key}: ${submitted("docsType")[index]}`,
  )
const untilPairs = (...expected) => expect.poll(pairs).toEqual(expected)

const CONTROLS = {
  "an input": {
    Field: ({ field, ...props }) => <input {...field} {...props} />,
    choose: (control, type) => control.fill(type),
    read: (control) => control.value,
  },
  "a select": {
    Field: ({ field, ...props }) => (
      <select {...field} {...props}>
        <option value="" />
        {TYPES.map((type) => (
          <option key={type}>{type}</option>
        ))}
      </select>
    ),
    choose: (control, type) => control.selectOptions(type),
    read: (control) => control.value,
  },
  "Radix's Select": {
    Field: ({ field: { onChange, ...field }, ...props }) => (
      <Select.Root {...field} onValueChange={onChange}>
        <Select.Trigger {...props}>
          <Select.Value placeholder="…" />
        </Select.Trigger>
        <Select.Portal>
          <Select.Content position="popper">
            <Select.Viewport>
              {TYPES.map((type) => (
                <Select.Item key={type} value={type}>
                  <Select.ItemText>{type}</Select.ItemText>
                </Select.Item>
              ))}
            </Select.Viewport>
          </Select.Content>
        </Select.Portal>
      </Select.Root>
    ),
    async choose(control, type) {
      await control.click()
      await page.getByRole("option", { name: type }).click()
      await expect.element(control).toHaveFocus()
    },
    read: (control) => control.textContent.replace("…", ""),
  },
}

function Row({ Field = CONTROLS["an input"].Field, required }) {
  const { file, index } = useListItem()
  const field = useListItemField("type", { required })
  return (
    <ListItem data-number={index + 1}>
      <ListItemHandle />
      <ListItemContent />
      <Field field={field} aria-label={`Type of ${file.name}`} />
      <ListItemActions className="static">
        <ListItemControl />
        <ListItemRename />
        <ListItemReplace />
        <ListItemRemove />
      </ListItemActions>
    </ListItem>
  )
}

const Form = ({ Field, required, onChange, action, ...props }) => (
  <form {...{ onChange, action }}>
    <Dropzone name="docs" size="sm" />
    <Errors />
    <List {...props}>
      <Row {...{ Field, required }} />
    </List>
    <button type="reset">Reset</button>
    <button type="submit">Save</button>
  </form>
)

async function press(name, keys = "{Enter}") {
  button(name).element().focus()
  await userEvent.keyboard(keys)
}

/** The system's file dialog is out of a test's reach, so its answer is given here. */
async function replace(name, picked) {
  const input = button(`Replace ${name}`).element().nextElementSibling
  const onOpen = vi.fn((event) => event.preventDefault())
  input.addEventListener("click", onOpen, { once: true })
  await press(`Replace ${name}`)
  expect(onOpen).toHaveBeenCalledOnce()
  await userEvent.upload(input, picked)
}

describe("replacing", () => {
  async function mountFull(config) {
    const net = network()
    const mounted = await mount({
      config: { ...net.config, maxFiles: 2, accept: ".txt", ...config },
      defaultValue: [saved("a.txt", "ID"), saved("b.txt", "Payslip")],
      children: <Form sortable />,
    })
    return { ...net, ...mounted }
  }

  test("in a full list keeps the old file until the new one is complete, then its place, fields and focus", async () => {
    const { release } = await mountFull()
    await replace("a.txt", file("slow.txt"))
    await untilStatuses("complete", "uploading", "complete")
    expect(slot("item-replacing").textContent).toBe("Replaces a.txt")
    expect(slots("item").map((row) => row.dataset.number)).toEqual(["1", undefined, "2"])
    expect(slots("item")[1].querySelector("input, [data-slot=upload-item-handle]")).toBeNull()
    expect(pairs()).toEqual(["a.txt: ID", "b.txt: Payslip"])

    await press("Reorder a.txt", "{ArrowDown}")
    expect(names()).toEqual(["b.txt", "a.txt", "slow.txt"])
    button("Remove slow.txt").element().focus()
    release()
    await untilPairs("b.txt: Payslip", "new: ID")
    expect(names()).toEqual(["b.txt", "slow.txt"])
    await expect.element(button("Replace slow.txt")).toHaveFocus()
    await button("Reset").click()
    await untilPairs("a.txt: ID", "b.txt: Payslip")
  })

  test("leaves the old file when it is refused, fails or is cancelled, and asks nothing", async () => {
    const confirmRemove = vi.fn(() => false)
    await mountFull({ confirmRemove })
    await replace("a.txt", file("wrong.pdf"))
    await expect.poll(() => slot("errors")?.textContent).toContain("wrong.pdf is not an accepted")
    await replace("a.txt", file("bad.txt"))
    await untilStatuses("complete", "error", "complete")
    await replace("a.txt", file("slow.txt"))
    await untilStatuses("complete", "uploading", "complete")
    await press("Remove slow.txt")
    await expect.element(button("Replace a.txt")).toHaveFocus()
    expect([names(), pairs()]).toEqual([
      ["a.txt", "b.txt"],
      ["a.txt: ID", "b.txt: Payslip"],
    ])
    expect([document.forms[0].checkValidity(), confirmRemove.mock.calls]).toEqual([true, []])
  })
})

describe("renaming", () => {
  const defaultValue = [saved("IMG_1.jpg"), saved("b.txt")]

  test("keeps the extension and the key, reaches the value and the form, and submits nothing", async () => {
    const submits = catchSubmits()
    const onValueChange = vi.fn()
    const onChange = vi.fn()
    await mount({ defaultValue, onValueChange, children: <Form onChange={onChange} /> })
    const { offsetHeight } = slot("item")
    await press("Rename IMG_1.jpg")
    expect(slot("item-name")).toContainElement(editor.element())
    expect(slot("item").offsetHeight).toBe(offsetHeight)
    await userEvent.keyboard("{Backspace} {Enter}")
    await expect.element(editor).toHaveAccessibleDescription(/name/)
    expect(onChange).not.toHaveBeenCalled()
    await userEvent.keyboard("<b>Roof v1.2{Enter}")
    await expect.element(button("Rename <b>Roof v1.2.jpg")).toHaveFocus()
    expect(names()).toEqual(["<b>Roof v1.2.jpg", "b.txt"])
    expect(onValueChange.mock.calls).toMatchObject([
      [[{ key: "IMG_1.jpg", name: "<b>Roof v1.2.jpg" }, { key: "b.txt" }]],
    ])
    expect([submits, onChange.mock.calls.length]).toEqual([[], 1])

    await press("Rename b.txt", "{Enter}Notes")
    await button("Save").click()
    expect(new URLSearchParams(submits[0]).getAll("docsName")).toEqual([
      "<b>Roof v1.2.jpg",
      "Notes.txt",
    ])
    await button("Reset").click()
    await expect.poll(names).toEqual(["IMG_1.jpg", "b.txt"])
  })

  test("is cancelled by Escape, which closes no dialog, and an IME's Enter is no commit", async () => {
    const onOpenChange = vi.fn()
    await mount({
      defaultValue,
      children: (
        <Dialog.Root open onOpenChange={onOpenChange}>
          <Dialog.Content aria-describedby={undefined}>
            <Dialog.Title>Documents</Dialog.Title>
            <Form />
          </Dialog.Content>
        </Dialog.Root>
      ),
    })
    await press("Rename b.txt")
    await cdp().send("Input.imeSetComposition", { text: "に", selectionStart: 1, selectionEnd: 1 })
    for (const key of ["Enter", "Escape"]) {
      await cdp().send("Input.dispatchKeyEvent", { type: "rawKeyDown", key })
    }
    await cdp().send("Input.insertText", { text: "日" })
    await expect.element(editor).toHaveValue("日")
    await userEvent.keyboard("{Escape}")
    await expect.element(button("Rename b.txt")).toHaveFocus()
    expect([names(), onOpenChange.mock.calls]).toEqual([["IMG_1.jpg", "b.txt"], []])
    await userEvent.keyboard("{Escape}")
    expect(onOpenChange).toHaveBeenCalledOnce()
  })
})

describe.each(Object.keys(CONTROLS))("%s in each row", (kind) => {
  const { Field, choose, read } = CONTROLS[kind]
  const shown = (name) => read(typeOf(name).element())

  test.for(["list", "grid"])(
    "of a %s is required, and follows its file until a reset",
    async (variant) => {
      const submits = catchSubmits()
      await mount({
        config: network().config,
        defaultValue: [saved("a", "ID"), saved("b"), saved("c", "ID")],
        children: <Form sortable required {...{ Field, variant }} />,
      })
      expect(["a", "b"].map(shown)).toEqual(["ID", ""])
      await press("Save")
      expect(submits).toEqual([])
      expect(slots("item")[1]).toContainElement(document.activeElement)

      await choose(typeOf("b"), "Payslip")
      await choose(typeOf("a"), "Payslip")
      await press("Reorder c", "{Home}")
      await press("Remove a")
      await replace("b", file("d"))
      await untilPairs("c: ID", "new: Payslip")
      expect(["c", "d"].map(shown)).toEqual(["ID", "Payslip"])
      await press("Save")
      expect(submits.map((entries) => entries.length)).toEqual([4])

      await choose(typeOf("c"), "Payslip")
      await press("Reset")
      await untilPairs("a: ID", "b: ", "c: ID")
      expect(["a", "b", "c"].map(shown)).toEqual(["ID", "", "ID"])
    },
  )

  test("keeps its value through the reset that follows a refused action", async () => {
    const defaultValue = [saved("a", "ID"), saved("b")]
    function App() {
      const [tries, action] = useActionState((count) => count + 1, 0)
      return (
        <FileUploadProvider defaultValue={defaultValue} saveFailed={tries > 0}>
          <Form required {...{ Field, action }} />
        </FileUploadProvider>
      )
    }
    await render(<App />, { wrapper: StrictMode })
    const [form] = document.forms
    const state = () => [["a", "b"].map(shown), pairs(), form.checkValidity()]
    await choose(typeOf("b"), "Payslip")
    const reset = new Promise((resolve) => form.addEventListener("reset", resolve))
    await press("Save")
    await reset
    await expect.poll(state).toEqual([["ID", "Payslip"], ["a: ID", "b: Payslip"], true])
    await press("Reset")
    await expect.poll(state).toEqual([["ID", ""], ["a: ID", "b: "], false])
    expect(slots("item")[0].querySelector(":invalid")).toBeNull()
  })

  test("of a windowed list is submitted, and required, while it is out of view", async () => {
    const defaultValue = Array.from({ length: 301 }, (_, at) => saved(`${at}`, at > 0 && "ID"))
    await mount({
      config: { maxFiles: 301 },
      defaultValue,
      children: <Form required Field={Field} />,
    })
    const scrollTo = (top, name) =>
      expect
        .poll(() => {
          slot("list").scrollTop = top
          return names()
        })
        .toContain(name)
    await scrollTo(1e6, "300")
    expect([names().includes("0"), document.forms[0].checkValidity()]).toEqual([false, false])
    await scrollTo(0, "0")
    await choose(typeOf("0"), "Payslip")
    await scrollTo(1e6, "300")
    await choose(typeOf("300"), "Payslip")
    await expect.poll(names).not.toContain("0")
    expect(pairs().filter((pair) => !pair.endsWith("ID"))).toEqual(["0: Payslip", "300: Payslip"])
    expect(document.forms[0].checkValidity()).toBe(true)
    await scrollTo(0, "0")
    expect(shown("0")).toBe("Payslip")
  })
})

test("a parent that holds the value gets names and fields, and can take them back", async () => {
  const first = [saved("a.txt", "ID")]
  function Parent() {
    const [value, setValue] = useState(first)
    const [{ config }] = useState(network)
    return (
      <FileUploadProvider config={config} value={value} onValueChange={setValue}>
        <Form />
        <output>{value.map(({ name, fields }) => `${name}: ${fields?.type}`).join()}</output>
        <button type="button" onClick={() => setValue(first)}>
          Revert
        </button>
      </FileUploadProvider>
    )
  }
  await render(<Parent />, { wrapper: StrictMode })
  await userEvent.type(typeOf("a.txt"), "{Home}My ")
  await press("Rename a.txt", "{Enter}Passport{Enter}")
  drop(file("b.txt"))
  await typeOf("b.txt").fill("Payslip")
  await expect
    .poll(() => document.querySelector("output").textContent)
    .toBe("Passport.txt: My ID,b.txt: Payslip")
  await button("Revert").click()
  await untilPairs("a.txt: ID")
  expect(names()).toEqual(["a.txt"])
})

test("a removal waits for the app's dialog, and focus is right after a no and a yes", async () => {
  function App() {
    const [question, setQuestion] = useState()
    const confirmRemove = (files) => new Promise((resolve) => setQuestion({ files, resolve }))
    function answer(isYes) {
      question.resolve(isYes)
      // As a closing animation would, the dialog holds the focus a little longer.
      setTimeout(setQuestion, 100)
    }
    return (
      <FileUploadProvider config={{ confirmRemove }} defaultValue={[saved("a"), saved("b")]}>
        <Form />
        <Dialog.Root open={Boolean(question)} onOpenChange={() => answer(false)}>
          <Dialog.Content aria-describedby={undefined}>
            <Dialog.Title>Delete {question?.files[0].name}?</Dialog.Title>
            <button type="button" onClick={() => answer(true)}>
              Delete
            </button>
          </Dialog.Content>
        </Dialog.Root>
      </FileUploadProvider>
    )
  }
  await render(<App />, { wrapper: StrictMode })
  await press("Remove a")
  await expect.element(page.getByRole("dialog", { name: "Delete a?" })).toBeVisible()
  await userEvent.keyboard("{Escape}")
  await expect.element(button("Remove a")).toHaveFocus()
  expect(names()).toEqual(["a", "b"])
  await userEvent.keyboard("{Enter}{Enter}")
  await expect.element(button("Remove b")).toHaveFocus()
  await userEvent.keyboard("{Enter}{Enter}")
  await expect.element(slot("dropzone-button")).toHaveFocus()
  expect(names()).toEqual([])
})
