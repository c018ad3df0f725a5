import { Activity, StrictMode, useActionState, useEffect, useState } from "react"
import { createPortal } from "react-dom"
import { hydrateRoot } from "react-dom/client"
import { renderToString } from "react-dom/server"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { render } from "vitest-browser-react"
import {
  Avatar,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  Summary,
  Trigger,
  useFileUpload,
} from "@/components/upload"
import { UploadOnSubmitForm } from "@/stories/forms/upload-on-submit-form"
import {
  button,
  catchSubmits,
  entry,
  expectRows,
  file,
  form,
  inputs,
  keys,
  network,
  nextTask,
  pick,
  pickIn,
  reason,
  rows,
  Save,
  stored,
} from "../support/forms"
import { drop } from "../support/uploader"

const Uploads = ({ name = "files", transport, ...props }) => (
  <FileUploadProvider config={{ transport, autoUpload: false }} {...props}>
    <Dropzone name={name} />
    <Trigger />
    <List />
  </FileUploadProvider>
)

async function hydrate(ui) {
  const container = document.body.appendChild(document.createElement("div"))
  const complaints = vi.spyOn(console, "error")
  container.innerHTML = renderToString(ui)
  const keysBefore = keys()
  const { promise, resolve } = Promise.withResolvers()
  const Hydrated = () => {
    useEffect(resolve, [])
    return ui
  }
  const root = hydrateRoot(container, <Hydrated />, { onRecoverableError: console.error })
  onTestFinished(() => {
    root.unmount()
    container.remove()
    complaints.mockRestore()
  })
  await promise
  return { keysBefore, complaints }
}

test("server-rendered in StrictMode, it hydrates quietly and uploads each file once", async () => {
  const { transport, signed } = network()
  const onUploadComplete = vi.fn()
  const { keysBefore, complaints } = await hydrate(
    <StrictMode>
      <form>
        <FileUploadProvider
          config={{ transport, onUploadComplete }}
          defaultValue={[stored("old.png")]}
        >
          <Dropzone name="files" required />
          <Trigger />
          <Avatar />
          <Errors />
          <List sortable />
          <Summary />
        </FileUploadProvider>
      </form>
    </StrictMode>,
  )
  expect(keysBefore).toEqual(["stored/old.png"])
  pick("a.png")
  await expectRows("old.png complete", "a.png complete")
  expect(signed).toEqual(["a.png"])
  expect(onUploadComplete).toHaveBeenCalledOnce()
  expect(complaints).not.toHaveBeenCalled()
})

test.each([
  ["unmounted", ({ isShown, children }) => isShown && children],
  [
    "in an Activity",
    ({ isShown, children }) => (
      <Activity mode={isShown ? "visible" : "hidden"}>{children}</Activity>
    ),
  ],
])("a wizard step that is %s uploads nothing twice", async (_, Step) => {
  const { transport, signed, release } = network("b.png")
  const onValueChange = vi.fn()
  const ui = (isShown) => (
    <StrictMode>
      <FileUploadProvider config={{ transport }} onValueChange={onValueChange}>
        <form>
          <Step isShown={isShown}>
            <Dropzone name="files" />
            <List />
          </Step>
        </form>
      </FileUploadProvider>
    </StrictMode>
  )
  const { rerender } = await render(ui(true))
  pick("a.png", "b.png")
  await expectRows("a.png complete", "b.png uploading")
  await rerender(ui(false))
  release("b.png")
  await expect.poll(() => onValueChange.mock.lastCall[0]).toHaveLength(2)
  await rerender(ui(true))
  await expectRows("a.png complete", "b.png complete")
  expect(keys()).toHaveLength(2)
  expect(reason()).toBe("")
  expect(signed.sort()).toEqual(["a.png", "b.png"])
})

test("two uploaders start together, and the form is submitted once by the same button", async () => {
  const submits = catchSubmits()
  const { transport, release } = network("a.png")
  await render(
    <form>
      <Uploads name="front" transport={transport} />
      <Uploads name="back" transport={transport} />
      <Save name="intent" value="publish" />
    </form>,
  )
  pick("a.png")
  pickIn(inputs()[2], "b.png")
  await button("Save").click()
  await expectRows("a.png uploading", "b.png complete")
  release("a.png")
  await expect.poll(() => submits).toEqual([[entry("front"), entry("back"), ["intent", "publish"]]])
})

test("another form's submit and reset leave the uploads alone", async () => {
  const submits = catchSubmits()
  await render(
    <>
      <form />
      <form>
        <Uploads {...network()} />
      </form>
    </>,
  )
  pick("a.png")
  form().requestSubmit()
  form().reset()
  await nextTask()
  expect(submits).toEqual([[]])
  await expectRows("a.png pending")
})

test("a dialog's Cancel button closes it, and starts no upload", async () => {
  await render(
    <dialog open>
      <form>
        <Uploads {...network()} />
        <button type="submit" formMethod="dialog" formNoValidate>
          Cancel
        </button>
      </form>
    </dialog>,
  )
  pick("a.png")
  await button("Cancel").click()
  expect(document.querySelector("dialog").open).toBe(false)
  await expectRows("a.png pending")
})

test("a form in a shadow root uploads on submit", async () => {
  const host = document.body.appendChild(document.createElement("div"))
  onTestFinished(() => host.remove())
  const shadow = host.attachShadow({ mode: "open" })
  await render(
    createPortal(
      <form>
        <Uploads {...network()} />
        <Save />
      </form>,
      shadow.appendChild(document.createElement("div")),
    ),
  )
  const submits = catchSubmits(shadow)
  pickIn(shadow.querySelector("input"), "a.png")
  await button("Save").click()
  await expect.poll(() => submits).toEqual([[entry()]])
})

describe.each([
  ["a plain form", () => ({ submits: catchSubmits() })],
  [
    "a React action",
    () => {
      const submits = []
      return { submits, action: (data) => void submits.push([...data]) }
    },
  ],
])("upload on submit with %s", (_, listen) => {
  async function submitHeld(props, ...names) {
    const { submits, action } = listen()
    const { transport, release } = network("a.png")
    await render(
      <StrictMode>
        <form action={action} {...props}>
          <Uploads transport={transport} />
          <Save />
          <button type="reset">Reset</button>
        </form>
      </StrictMode>,
    )
    pick("a.png", ...names)
    await button("Save").click()
    await expect.poll(rows).toContain("a.png uploading")
    return { submits, release: () => release("a.png") }
  }

  /** A second submit, which shows that the first never arrived. */
  async function expectOnlyNextSubmit(submits, entries) {
    await button("Save").click()
    await expect.poll(() => submits).toEqual([entries])
  }

  test.each([false, true])("pressed twice, it sends once (noValidate: %s)", async (noValidate) => {
    const { submits, release } = await submitHeld({ noValidate }, "b.png")
    await button("Save").click()
    expect(submits).toEqual([])
    release()
    await expect.poll(() => submits).toEqual([[entry(), entry()]])
  })

  test.each([false, true])("a failure stops it (noValidate: %s)", async (noValidate) => {
    const { submits, release } = await submitHeld({ noValidate }, "refused.png")
    release()
    await expectRows("a.png complete", "refused.png error")
    await expect.element(inputs()[0]).toHaveFocus()
    await button(/Remove.*refused/).click()
    await expectOnlyNextSubmit(submits, [entry()])
  })

  test.each(["Reset", /Remove/])("%s calls it off", async (name) => {
    const { submits } = await submitHeld()
    await button(name).click()
    await expectRows()
    pick("b.png")
    await expectOnlyNextSubmit(submits, [entry()])
  })
})

test.each([
  ["a plain form", ({ config }) => <Uploads {...config} />, catchSubmits],
  ["the example's handler", null, () => []],
])("with %s, removing a finished file calls off a held save", async (_, Field, listen) => {
  const submits = listen()
  const { transport, release } = network("a.png")
  const config = { transport }
  await render(
    Field ? (
      <form>
        <Field config={config} />
        <Save />
      </form>
    ) : (
      <UploadOnSubmitForm config={config} save={(data) => submits.push([...data])} />
    ),
  )
  pick("a.png", "b.png")
  await button("Save").click()
  await expectRows("a.png uploading", "b.png complete")
  await button("Remove b.png").click()
  release("a.png")
  await expectRows("a.png complete")
  pick("c.png")
  await button("Save").click()
  await expect.poll(() => submits.map((entries) => entries.length)).toEqual([2])
})

describe("with upload: false", () => {
  const describeAll = (values) =>
    Promise.all(values.map(async (one) => (one.text ? `${one.name}: ${await one.text()}` : one)))
  const transform = (file) => new File([`${file.name}!`], file.name)

  function Contact({ children, ...props }) {
    return (
      <form {...props}>
        <FileUploadProvider
          config={{ upload: false, transform }}
          defaultValue={[stored("old.png")]}
        >
          <Dropzone name="files" />
          <Errors />
          <List />
          <Summary />
          <Probe />
        </FileUploadProvider>
        <Save />
      </form>
    )
  }
  const upload = {}
  function Probe() {
    Object.assign(upload, useFileUpload())
  }

  async function fill() {
    pick("a.png")
    await expectRows("old.png complete", "a.png complete")
    drop(file("b.png"))
    await expectRows("old.png complete", "a.png complete", "b.png complete")
    upload.moveFile(upload.files[2].id, 0)
    upload.renameFile(upload.files[1].id, "c")
    await expectRows("b.png complete", "old.png complete", "c.png complete")
  }
  const WANTED = ["b.png: b.png!", "stored/old.png", "c.png: a.png!"]

  test("the browser's own submit carries keys and files, in order", async () => {
    const submits = catchSubmits()
    await render(<Contact method="post" encType="multipart/form-data" />)
    await fill()
    expect(document.body.textContent).not.toMatch(/upload(ed|ing)/i)
    await button("Save").click()
    const values = submits[0].filter(([name]) => name === "files").map(([, value]) => value)
    expect(await describeAll(values)).toEqual(WANTED)
  })

  test("so does a React action", async () => {
    const action = vi.fn((data) => describeAll(data.getAll("files")))
    await render(<Contact action={action} />)
    await fill()
    await button("Save").click()
    expect(await action.mock.results[0].value).toEqual(WANTED)
  })

  test.each([{ method: "post" }, { encType: "multipart/form-data" }])(
    "a form with only %j is not sent, and the developer is told why",
    async (props) => {
      const submits = catchSubmits()
      const complaints = vi.spyOn(console, "error").mockImplementation(() => {})
      onTestFinished(() => complaints.mockRestore())
      await render(<Contact {...props} />)
      await fill()
      await button("Save").click()
      expect(submits).toEqual([])
      expect(String(complaints.mock.lastCall)).toContain('encType="multipart/form-data"')
      await expect.poll(() => upload.errors[0]?.message).toMatch(/not set up correctly/)
      expect(await describeAll(keys())).toEqual(WANTED)
    },
  )
})

test("a button's formAction waits for the files", async () => {
  const action = vi.fn()
  await render(
    <form>
      <Uploads />
      <Save formAction={(data) => action([...data])} />
    </form>,
  )
  pick("a.png")
  await button("Save").click()
  await expect.poll(() => action.mock.calls).toEqual([[[entry()]]])
})

test("a server action that was rendered on the server waits for the files", async () => {
  const received = []
  const action = Object.assign((data) => void received.push(data.getAll("files")), {
    $$FORM_ACTION: () => ({
      name: "$ACTION_ID_save",
      action: "",
      method: "POST",
      encType: "multipart/form-data",
    }),
  })
  await hydrate(
    <form action={action}>
      <Uploads />
      <Save />
    </form>,
  )
  expect(form().getAttribute("action")).toBe("")
  pick("a.png")
  await button("Save").click()
  await expect.poll(() => received).toEqual([[entry()[1]]])
})

test.each(["onSubmit", "action"])(
  "an %s that calls startUpload() itself runs once",
  async (prop) => {
    const results = []
    function Form() {
      const { startUpload } = useFileUpload()
      async function send(event) {
        event.preventDefault?.()
        const files = await startUpload()
        results.push([files.map(({ key }) => key), keys()])
      }
      return (
        <form {...{ [prop]: send }}>
          <Dropzone name="files" required />
          <Save />
        </form>
      )
    }
    await render(
      <FileUploadProvider config={{ autoUpload: false }}>
        <Form />
      </FileUploadProvider>,
    )
    pick("a.png")
    await button("Save").click()
    await expect.poll(() => results).toEqual([[[entry()[1]], [entry()[1]]]])
  },
)

test("a handler that cancels the submit starts no upload", async () => {
  const { transport, signed } = network()
  await render(
    <form onSubmit={(event) => event.preventDefault()}>
      <Uploads transport={transport} />
      <Save />
    </form>,
  )
  pick("a.png")
  await button("Save").click()
  expect(reason()).toBe("")
  expect(rows()).toEqual(["a.png pending"])
  expect(signed).toEqual([])
})

test.each([
  ["nothing is done", () => ({}), []],
  ["it is controlled", (value, onValueChange) => ({ value, onValueChange }), ["a.png complete"]],
  [
    "the action returns defaultValue",
    (_, onValueChange, defaultValue) => ({ onValueChange, defaultValue }),
    ["a.png complete"],
  ],
])("React's reset after an action, when %s", async (_, propsOf, expected) => {
  const { transport, signed } = network()
  function Form() {
    const [files, setFiles] = useState([])
    const [returned, action] = useActionState(async () => files, [])
    return (
      <form action={action}>
        <Uploads transport={transport} {...propsOf(files, setFiles, returned)} />
        <Save />
      </form>
    )
  }
  await render(<Form />)
  const reset = new Promise((resolve) => form().addEventListener("reset", resolve))
  pick("a.png")
  await button("Save").click()
  await reset
  await nextTask()
  expect(rows()).toEqual(expected)
  expect(keys()).toHaveLength(expected.length)
  expect(signed).toEqual(["a.png"])
})

test("saveFailed keeps the files through each refused action, but not a reset or a save", async () => {
  const { transport, signed } = network()
  const verdicts = ["refused", "refused", "refused", ""]
  const sent = []
  function Form() {
    const [error, action] = useActionState(async (_, data) => {
      sent.push(data.getAll("files").length)
      return verdicts.shift()
    }, "")
    return (
      <form action={action}>
        <Uploads transport={transport} saveFailed={Boolean(error)} />
        <Save />
        <button type="reset">Reset</button>
      </form>
    )
  }
  async function press(name) {
    const reset = new Promise((resolve) => form().addEventListener("reset", resolve))
    await button(name).click()
    await reset
    await nextTask()
    await nextTask()
    return rows()
  }
  await render(<Form />)
  pick("a.png")
  expect(await press("Save")).toEqual(["a.png complete"])
  expect(await press("Save")).toEqual(["a.png complete"])
  expect(await press("Reset")).toEqual([])
  pick("b.png")
  expect(await press("Save")).toEqual(["b.png complete"])
  expect(await press("Save")).toEqual([])
  expect(sent).toEqual([1, 1, 1, 1])
  expect(signed).toEqual(["a.png", "b.png"])
})
