import { useStore, useForm as useTanStackForm } from "@tanstack/react-form"
import { StrictMode } from "react"
import { useController, useForm } from "react-hook-form"
import { describe, expect, test, vi } from "vitest"
import { page } from "vitest/browser"
import { render } from "vitest-browser-react"
import { Dropzone, FileUploadProvider, List, useFileUpload } from "@/components/upload"
import { UploadForm as HookFormBlock } from "@/registry/blocks/upload-form-react-hook-form"
import { UploadForm as TanStackBlock } from "@/registry/blocks/upload-form-tanstack"
import { button, expectRows, network, pick, reason, Save, stored } from "../support/forms"

function useHookFormField(onSubmit) {
  const { control, handleSubmit } = useForm({ defaultValues: { attachments: [] } })
  const { field } = useController({ control, name: "attachments" })
  return { value: field.value, onValueChange: field.onChange, submit: handleSubmit(onSubmit) }
}

function useTanStackField(onSubmit) {
  const form = useTanStackForm({
    defaultValues: { attachments: [] },
    onSubmit: ({ value }) => onSubmit(value),
  })
  return {
    value: useStore(form.store, ({ values }) => values.attachments),
    onValueChange: (files) => form.setFieldValue("attachments", files),
    submit: () => form.handleSubmit(),
  }
}

const sentNames = (onSubmit) =>
  onSubmit.mock.calls.map(([{ attachments }]) => attachments.map(({ name }) => name))

describe.each([
  ["react-hook-form", HookFormBlock, useHookFormField],
  ["TanStack Form", TanStackBlock, useTanStackField],
])("%s", (_, Block, useField) => {
  test("the block edits stored files, waits for uploads, and resets", async () => {
    const { transport, release } = network("a.png")
    const onSubmit = vi.fn()
    const defaultValues = { title: "Lease", attachments: [stored("old.png")] }
    await render(
      <StrictMode>
        <Block config={{ transport }} {...{ defaultValues, onSubmit }} />
      </StrictMode>,
    )
    await button(/Remove/).click()
    pick("a.png")
    await button("Save").click()
    expect(reason()).toBe("Wait for the upload to finish.")
    release("a.png")
    await expectRows("a.png complete")
    await button("Save").click()
    await expect.poll(() => sentNames(onSubmit)).toEqual([["a.png"]])

    pick("refused.png")
    await expectRows("a.png complete", "refused.png error")
    await page.getByLabelText("Title").fill("Other")
    await button("Reset").click()
    await expectRows("old.png complete")
    await expect.element(page.getByLabelText("Title")).toHaveValue("Lease")
    await button("Save").click()
    await expect.poll(() => onSubmit.mock.lastCall).toEqual([defaultValues])
  })

  test("the block says that a save failed, and keeps everything for another try", async () => {
    vi.spyOn(console, "error").mockImplementationOnce(() => {})
    const onSubmit = vi.fn().mockRejectedValueOnce(new TypeError("Failed to fetch"))
    const defaultValues = { title: "Lease", attachments: [stored("old.png")] }
    await render(<Block config={network()} {...{ defaultValues, onSubmit }} />)
    await button("Save").click()
    await expect.element(page.getByRole("alert")).toMatchTextContent("The form was not saved.")
    await expect.element(button("Save")).toHaveFocus()
    await button("Save").click()
    await expect.poll(() => sentNames(onSubmit)).toEqual([["old.png"], ["old.png"]])
    await expect.element(page.getByRole("alert")).not.toBeInTheDocument()
  })

  function Plain({ onSubmit, config }) {
    const { submit, ...field } = useField(onSubmit)
    function send(event) {
      event.preventDefault()
      submit()
    }
    return (
      <form noValidate onSubmit={send}>
        <FileUploadProvider config={config} {...field}>
          <Dropzone />
          <List />
        </FileUploadProvider>
        <Save />
      </form>
    )
  }

  test("with noValidate, a save waits for the file that is on its way", async () => {
    const { transport, release } = network("a.png")
    const onSubmit = vi.fn()
    await render(<Plain config={{ transport }} onSubmit={onSubmit} />)
    pick("a.png")
    await expectRows("a.png uploading")
    await button("Save").click()
    await button("Save").click()
    expect(onSubmit).not.toHaveBeenCalled()
    release("a.png")
    await expect.poll(() => sentNames(onSubmit)).toEqual([["a.png"]])
  })

  test("with upload: false, the library's value holds the files", async () => {
    const onSubmit = vi.fn()
    await render(<Plain config={{ upload: false }} onSubmit={onSubmit} />)
    pick("a.png", "b.png")
    await expectRows("a.png complete", "b.png complete")
    await button("Save").click()
    await expect.poll(() => onSubmit.mock.calls).toHaveLength(1)
    const texts = onSubmit.mock.lastCall[0].attachments.map(async ({ file }) =>
      (await file.text()).slice(-5),
    )
    expect(await Promise.all(texts)).toEqual(["a.png", "b.png"])
  })

  test("after startUpload(), the library holds the files", async () => {
    const onSubmit = vi.fn()
    function Form({ submit }) {
      const { startUpload } = useFileUpload()
      async function send(event) {
        event.preventDefault()
        await startUpload()
        submit()
      }
      return (
        <form onSubmit={send}>
          <Dropzone />
          <Save />
        </form>
      )
    }
    function Page() {
      const { submit, ...field } = useField(onSubmit)
      return (
        <FileUploadProvider config={{ autoUpload: false }} {...field}>
          <Form submit={submit} />
        </FileUploadProvider>
      )
    }
    await render(<Page />)
    pick("a.png", "b.png")
    await button("Save").click()
    await expect.poll(() => sentNames(onSubmit)).toEqual([["a.png", "b.png"]])
  })
})
