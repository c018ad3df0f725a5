import { useState } from "react"
import { describe, expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { FileUploadProvider } from "@/components/upload"
import { forgetUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadTextarea } from "@/registry/blocks/upload-textarea"
import { file, fireDrag, slot, transferOf } from "@/tests/support/uploader"
import { button, network, paste, pick, show } from "./support"

const box = page.getByRole("textbox", { name: "Comment" })
const untilText = (text) => expect.poll(() => box.element().value).toBe(text)
const undo = () => userEvent.keyboard("{Control>}z{/Control}")
const pasteFiles = (...files) => paste(box.element(), transferOf(...files))
const picture = (name, bytes = name) => new File([bytes], name, { type: "image/png" })
const linkTo = ({ name }) => `/f/${name}`

function Controlled({ defaultValue = "", ...props }) {
  const [text, setText] = useState(defaultValue)
  return (
    <>
      <UploadTextarea {...props} value={text} onChange={(event) => setText(event.target.value)} />
      <input type="button" value="Clear" onClick={() => setText("")} />
    </>
  )
}

async function write(Area, { config, noValidate, ...props } = {}) {
  const { config: base, ...server } = network()
  const [saved, onRemove] = [[], vi.fn()]
  function save(event) {
    event.preventDefault()
    saved.push(Object.fromEntries(new FormData(event.target)))
  }
  await show(
    <form noValidate={noValidate} onSubmit={save}>
      <FileUploadProvider config={{ ...base, onRemove, ...config }}>
        <Area aria-label="Comment" name="body" linkTo={linkTo} {...props} />
      </FileUploadProvider>
      <input aria-label="Title" />
      <button type="submit">Save</button>
    </form>,
  )
  await box.click()
  return { ...server, saved, onRemove }
}

describe.for([
  ["uncontrolled", UploadTextarea],
  ["controlled", Controlled],
])("%s", ([, Area]) => {
  test("a placeholder stands at the caret, outlasts typing around it, and becomes a link", async () => {
    const { release, saved } = await write(Area)
    await userEvent.keyboard("ad{ArrowLeft}")
    pasteFiles(picture("slow.png"))
    await untilText("a![Uploading slow.png…]()d")
    await userEvent.keyboard("c{Home}_")
    await button("Save").click()
    expect(saved).toEqual([])
    box.element().focus()
    release()
    await untilText("_a![slow.png](/f/slow.png)cd")
    await userEvent.keyboard("_")
    await button("Save").click()
    expect(saved).toEqual([{ body: "__a![slow.png](/f/slow.png)cd" }])
  })

  test("Undo takes back the person's edits one by one, and never leaves a placeholder", async () => {
    const { release } = await write(Area, { defaultValue: "See " })
    await userEvent.keyboard("{End}")
    pasteFiles(file("slow.txt"))
    await untilText("See [Uploading slow.txt…]()")
    await userEvent.keyboard("{Home}_")
    release()
    await untilText("_See [slow.txt](/f/slow.txt)")
    await undo()
    await untilText("See [slow.txt](/f/slow.txt)")
    await undo()
    await untilText("See ")
    await userEvent.keyboard("{Control>}{Shift>}z{/Shift}{/Control}")
    await untilText("See [slow.txt](/f/slow.txt)")
  })

  test("deleting a placeholder cancels its upload, and Undo starts it again", async () => {
    const { release, onRemove } = await write(Area)
    pasteFiles(file("slow.txt"))
    await untilText("[Uploading slow.txt…]()")
    await userEvent.keyboard("{Control>}a{/Control}{Backspace}")
    await expect.poll(() => onRemove.mock.calls).toMatchObject([[[{ name: "slow.txt" }]]])
    expect(document.forms[0].checkValidity()).toBe(true)
    await undo()
    release()
    await untilText("[slow.txt](/f/slow.txt)")
  })

  test("a failure or a refusal leaves the text clean, says why, and lets the form go", async () => {
    const validate = ({ name }) => name === "no.txt" && "Not this one."
    const { saved } = await write(Area, { config: { validate } })
    await userEvent.keyboard("Look!")
    pick(file("bad.txt"), file("no.txt"))
    await expect.poll(() => slot("errors")?.textContent).toMatch(/bad\.txt.*No room\./)
    expect(slot("errors").textContent).toContain("Not this one.")
    await untilText("Look!")
    await button("Save").click()
    expect(saved).toEqual([{ body: "Look!" }])
  })
})

test("a text that the app clears cancels its uploads", async () => {
  const { onRemove } = await write(Controlled)
  pasteFiles(file("slow.txt"))
  await untilText("[Uploading slow.txt…]()")
  await button("Clear").click()
  await expect.poll(() => onRemove.mock.calls.length).toBe(1)
})

test("a form without validation is held until the link is in the text, and focus is left alone", async () => {
  const { release, saved } = await write(Controlled, { noValidate: true })
  fireDrag(box.element(), "drop", transferOf(file("slow.txt")))
  await untilText("[Uploading slow.txt…]()")
  await userEvent.type(page.getByLabelText("Title"), "{Enter}")
  release()
  await expect.poll(() => saved).toEqual([{ body: "[slow.txt](/f/slow.txt)" }])
  await expect.element(page.getByLabelText("Title")).toHaveFocus()
})

test("names stay text, and two files of one name each get their own link", async () => {
  await write(UploadTextarea, { linkTo: ({ size }) => `/f/a (${size})` })
  await userEvent.keyboard("Hi!")
  pasteFiles(file("x](evil)<b>*\n.txt", "1"), picture("a.png", "22"), picture("a.png", "333"))
  await untilText(
    [
      String.raw`Hi! [x\](evil)\<b\>\* .txt](/f/a%20%281%29)`,
      "![a.png](/f/a%20%282%29)",
      "![a.png](/f/a%20%283%29)",
    ].join("\n"),
  )
})

test("maxFiles is met at a paste, and is no limit on the text", async () => {
  await write(UploadTextarea, { config: { maxFiles: 2 } })
  const link = (name) => `![${name}](/f/${name})`
  pasteFiles(picture("a"), picture("b"), picture("c"))
  await untilText(["a", "b"].map(link).join("\n"))
  expect(slot("errors-item").dataset.type).toBe("too_many_files")
  pasteFiles(picture("c"), picture("a"))
  await untilText(["a", "b", "c", "a"].map(link).join("\n"))
})

test("a link that will expire is never written, and the developer is told", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
  // The real route, whose `viewUrl` is signed.
  await write(UploadTextarea, { linkTo: undefined, config: { transport: undefined } })
  pasteFiles(file("a.txt"))
  await expect.poll(() => slot("errors")?.textContent).toContain("not set up correctly")
  await untilText("")
  expect(String(logged.mock.calls)).toMatch(/will expire.*linkTo/)
})

test("signing out empties it, and Undo brings nothing back", async () => {
  await write(UploadTextarea)
  await userEvent.keyboard("Mine{Backspace}")
  pasteFiles(file("payslip.txt"), file("slow.txt"))
  await expect.poll(() => box.element().value).toContain("/f/payslip.txt")
  await forgetUploads()
  for (let step = 0; step < 5; step++) {
    expect(box.element().value).toBe("")
    await undo()
  }
})
