import { Activity, StrictMode } from "react"
import { expect, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { render } from "vitest-browser-react"
import { Dropzone, FileUploadProvider, List } from "@/components/upload"
import { UploadSaveForm } from "@/registry/blocks/upload-save-form"
import { button, expectRows, form, network, pick, Save, stored } from "../../support/forms"

const config = network()
const field = (name) => page.getByRole("textbox", { name })
const texts = () => ["title", "note"].map((name) => form().elements[name].value)

function Edit({ action = async () => "No.", saved = "Saved", mode = "visible" }) {
  return (
    <StrictMode>
      <Activity mode={mode}>
        <UploadSaveForm action={action}>
          <input name="title" aria-label="Title" defaultValue={saved} />
          <textarea name="note" aria-label="Note" defaultValue={saved} />
          <FileUploadProvider config={config} defaultValue={[stored("old.png")]}>
            <Dropzone name="files" />
            <List />
          </FileUploadProvider>
          <Save />
        </UploadSaveForm>
      </Activity>
    </StrictMode>
  )
}

async function edit() {
  await field("Title").fill("Typed")
  await button("Remove old.png").click()
  pick("new.png")
  await expectRows("new.png complete")
}

test.each([
  ["is refused", (answer) => answer.resolve("Too short."), "Too short."],
  [
    "throws",
    (answer) => answer.reject(new TypeError("Offline.")),
    "This could not be saved. Check your connection, and try again.",
  ],
])("a save that %s says so, and keeps the text, the files and the focus", async (_, end, text) => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  const answer = Promise.withResolvers()
  const action = vi.fn().mockReturnValueOnce(answer.promise)
  await render(<Edit action={action} />)
  await edit()
  await button("Save").click()
  await expect.element(button("Save")).toBeDisabled()
  await expect.poll(() => document.activeElement).toBe(document.body)
  end(answer)
  await expect.element(page.getByRole("alert").last()).toHaveTextContent(text)
  await expect.element(button("Save")).toHaveFocus()

  await userEvent.keyboard("{Enter}")
  await expectRows("old.png complete")
  expect([...action.mock.calls[1][0]]).toEqual([...action.mock.calls[0][0]])
  expect([texts(), form().textContent.includes(text)]).toEqual([["Saved", "Saved"], false])
  logged.mockRestore()
})

test("a text follows what is saved elsewhere, unless the person has changed it", async () => {
  const { rerender } = await render(<Edit />)
  await field("Title").fill("Typed")
  await rerender(<Edit saved="Theirs" />)
  expect(texts()).toEqual(["Typed", "Theirs"])
})

test("a page that was left starts from what is saved, with no old refusal", async () => {
  const { rerender } = await render(<Edit />)
  await edit()
  await button("Save").click()
  await expect.element(page.getByText("No.")).toBeVisible()
  await rerender(<Edit mode="hidden" />)
  await rerender(<Edit saved="Theirs" />)
  await expectRows("old.png complete")
  expect([texts(), form().textContent.includes("No.")]).toEqual([["Theirs", "Theirs"], false])
})

// After an action's redirect, Next.js mounts the page that was left anew, and hidden.
test("a page that was first drawn hidden shows what is saved by the time it is seen", async () => {
  const { rerender } = await render(<Edit mode="hidden" />)
  await expect.poll(texts).toEqual(["Saved", "Saved"])
  await rerender(<Edit saved="Theirs" />)
  await expectRows("old.png complete")
  expect(texts()).toEqual(["Theirs", "Theirs"])
})
