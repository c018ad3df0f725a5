import { Activity, StrictMode, useState } from "react"
import { createRoot } from "react-dom/client"
import { afterEach, expect, onTestFinished, test, vi } from "vitest"
import { cleanup, render } from "vitest-browser-react"
import {
  Dropzone,
  FileUploadProvider,
  List,
  useFileUpload,
  useUploadContext,
} from "@/components/upload"
import { listDrafts, replaceDrafts } from "@/lib/upload/persist/database"
import { lastSavesDone } from "@/lib/upload/persist/draft"
import { forgetUploads, persistUploads } from "@/lib/upload/persist/persist-uploads"
import { FORGOTTEN, forgottenAt } from "@/lib/upload/uploader"
import { button, expectRows, file, keys, network, pick, rows, stored } from "../support/forms"

const Form = ({ draft = "draft", mode = "visible", config, extra, ...props }) => (
  <StrictMode>
    <Activity mode={mode}>
      <form>
        <FileUploadProvider
          config={{ ...config, persist: persistUploads({ key: draft }) }}
          {...props}
        >
          <Dropzone name="files" />
          <List />
          {extra}
        </FileUploadProvider>
      </form>
    </Activity>
  </StrictMode>
)

afterEach(async () => {
  await cleanup()
  await forgetUploads()
})

test("an edit form comes back with its removal and its new file, which is reported once", async () => {
  const { transport } = network()
  const onUploadComplete = vi.fn()
  const onValueChange = vi.fn()
  const defaultValue = [stored("x.png"), stored("y.png")]
  const ui = <Form config={{ transport, onUploadComplete }} {...{ defaultValue, onValueChange }} />
  const first = await render(ui)
  pick("a.png")
  await expectRows("x.png complete", "y.png complete", "a.png complete")
  await button(/Remove.*x\.png/).click()
  await expectRows("y.png complete", "a.png complete")
  const before = keys()
  await first.unmount()

  onValueChange.mockClear()
  await render(ui)
  await expect.poll(() => keys()).toEqual(before)
  expect(onValueChange.mock.lastCall[0].map(({ key }) => key)).toEqual(before)
  expect(onUploadComplete).toHaveBeenCalledOnce()
})

test("a change of key swaps the rows, and no key keeps none", async () => {
  const { transport } = network()
  const { rerender } = await render(<Form config={{ transport }} draft={null} />)
  pick("a.png")
  await expectRows("a.png complete")
  await rerender(<Form config={{ transport }} draft="one" />)
  await rerender(<Form config={{ transport }} draft="two" />)
  expect(rows()).toEqual([])
  pick("b.png")
  await expectRows("b.png complete")
  await rerender(<Form config={{ transport }} draft="one" />)
  await expectRows("a.png complete")
})

const untilSaved = () =>
  expect
    .poll(async () => (await navigator.locks.query()).held.map(({ name }) => name).join())
    .toContain("draft")

/** Holds one value for each draft, as a page that switches between records does. */
function Controlled({ draft = "draft", record = draft, mount = 0, ...props }) {
  const [values, setValues] = useState({})
  const onValueChange = (value) => setValues((all) => ({ ...all, [record]: value }))
  return <Form key={mount} {...{ draft, onValueChange }} value={values[record] ?? []} {...props} />
}

test("a value that changes together with the key leaves the old draft whole", async () => {
  const config = { transport: network().transport }
  const first = await render(<Controlled config={config} draft="one" />)
  pick("a.png")
  await expectRows("a.png complete")
  await first.rerender(<Controlled config={config} draft="two" />)
  await expectRows()
  await first.unmount()
  await render(<Controlled config={config} draft="one" />)
  await expectRows("a.png complete")
})

test("a new key shows its record's files, whatever was done to the last record's", async () => {
  const config = { transport: network().transport, multiple: false }
  const form = (draft) => <Form {...{ config, draft }} defaultValue={[stored(`${draft}.png`)]} />
  const { rerender } = await render(form("x"))
  pick("a.png")
  await expectRows("a.png complete")
  await rerender(form("y"))
  await expectRows("y.png complete")
  await rerender(form("x"))
  await expectRows("a.png complete")
})

test.for(["value", "defaultValue"])(
  "a record that gets its key when it is saved keeps the files of its %s",
  async (prop) => {
    const onValueChange = vi.fn()
    const props = { config: { transport: network().transport }, onValueChange }
    const { rerender } = await render(<Form {...props} {...{ [prop]: [] }} draft="new" />)
    pick("a.png")
    await expectRows("a.png complete")
    const [saved] = onValueChange.mock.lastCall
    document.forms[0].addEventListener("submit", (event) => event.preventDefault())
    document.forms[0].requestSubmit()
    await rerender(<Form {...props} {...{ [prop]: saved }} draft="record-7" />)
    expect(keys()).toEqual([saved[0].key])
  },
)

test("a removal holds when the stored files load after the draft", async () => {
  const config = { transport: network().transport }
  const defaultValue = [stored("x.png"), stored("y.png")]
  const first = await render(<Form {...{ config, defaultValue }} />)
  pick("a.png")
  await expectRows("x.png complete", "y.png complete", "a.png complete")
  await button(/Remove.*x\.png/).click()
  await first.unmount()
  const { rerender } = await render(<Form config={config} />)
  await expectRows("a.png complete")
  await rerender(<Form {...{ config, defaultValue }} />)
  await expectRows("a.png complete", "y.png complete")
})

test("a file that was saved and then removed stays removed", async () => {
  const onValueChange = vi.fn()
  const props = { config: { transport: network().transport }, onValueChange }
  const first = await render(<Form {...props} />)
  pick("a.png")
  await expectRows("a.png complete")
  const saved = <Form {...props} defaultValue={onValueChange.mock.lastCall[0]} />
  await first.rerender(saved)
  await button(/Remove.*a\.png/).click()
  await first.unmount()
  await render(saved)
  await expectRows()
})

test("a new order of the stored files comes back, though nothing else changed", async () => {
  function Swap() {
    const { files, moveFile } = useFileUpload()
    return <input type="button" value="Swap" onClick={() => moveFile(files[0].id, 1)} />
  }
  const ui = <Form defaultValue={[stored("x.png"), stored("y.png")]} extra={<Swap />} />
  const first = await render(ui)
  await button("Swap").click()
  await first.unmount()
  await render(ui)
  await expectRows("y.png complete", "x.png complete")
})

test("files that a parent holds over a remount stay in the draft", async () => {
  const config = { transport: network("b.png").transport }
  const first = await render(<Controlled config={config} />)
  pick("a.png", "b.png")
  await expectRows("a.png complete", "b.png uploading")
  await first.rerender(<Controlled config={config} mount={1} />)
  await expectRows("a.png complete", "b.png uploading")
  await first.unmount()
  await render(<Controlled config={config} />)
  await expectRows("a.png complete", "b.png uploading")
})

test("a file that the app gives back with a bigint is still kept", async () => {
  const onValueChange = vi.fn()
  const config = { transport: network().transport }
  const first = await render(<Form {...{ config, onValueChange }} />)
  pick("a.png")
  await expectRows("a.png complete")
  const [file] = onValueChange.mock.lastCall[0]
  await first.rerender(<Form config={config} value={[{ ...file, size: BigInt(file.size) }]} />)
  await first.unmount()
  await render(<Form config={config} />)
  await expectRows("a.png complete")
})

test("rows that were adopted while a form was hidden are not uploaded by both", async () => {
  const [hidden, other] = [network("a.png"), network()]
  const first = await render(<Form config={{ transport: hidden.transport }} />)
  pick("a.png")
  await expectRows("a.png uploading")
  await first.rerender(<Form config={{ transport: hidden.transport }} mode="hidden" />)
  const second = await render(<Form config={{ transport: other.transport }} />)
  await expectRows("a.png uploading", "a.png complete")

  hidden.release("a.png")
  await first.rerender(<Form config={{ transport: hidden.transport }} />)
  await expectRows("a.png complete")
  expect(second.container.querySelectorAll("[data-slot=upload-item]")).toHaveLength(1)
})

test("a file that was still waiting for its transform goes through it after all", async () => {
  const { transport } = network()
  const first = await render(
    <Form config={{ transport, transform: () => new Promise(() => {}) }} />,
  )
  pick("a.png")
  await expectRows("a.png pending")
  await untilSaved()
  await first.unmount()
  await render(<Form config={{ transport, transform: (file) => new File([file], "b.png") }} />)
  await expectRows("b.png complete")
})

test("while files are on their way, the tab holds a lock and may keep the screen on", async () => {
  const { transport, release } = network("a.png")
  const sentinel = { release: vi.fn() }
  const request = vi.spyOn(navigator.wakeLock, "request").mockResolvedValue(sentinel)
  const isHeld = async () =>
    (await navigator.locks.query()).held.some(({ name }) => name === "bucketdrop:uploading")
  await render(<Form config={{ transport, keepAwake: true }} draft={null} />)
  expect(request).not.toHaveBeenCalled()
  pick("a.png")
  await expect.poll(isHeld).toBe(true)
  document.dispatchEvent(new Event("visibilitychange"))
  expect(request.mock.calls).toEqual([["screen"], ["screen"]])
  release("a.png")
  await expect.poll(isHeld).toBe(false)
  expect(sentinel.release).toHaveBeenCalledTimes(2)
  request.mockRestore()
})

test("signing out just as the form unmounts leaves nothing behind", async () => {
  const { unmount } = await render(<Form config={{ transport: network().transport }} />)
  pick("a.png")
  await Promise.all([unmount(), forgetUploads()])
  await lastSavesDone()
  expect(await listDrafts("draft")).toEqual([])
})

test.for(["draft", null])(
  "what was hidden during a sign-out is never painted, with the key %s",
  async (draft) => {
    const props = { draft, config: { transport: network("b.png").transport } }
    const form = (mode) => <Form {...props} defaultValue={[stored("x.png")]} mode={mode} />
    // Outside `act`, which would run every effect before the first frame.
    const host = document.body.appendChild(document.createElement("div"))
    const root = createRoot(host)
    onTestFinished(() => host.remove(root.unmount()))
    root.render(form("visible"))
    await expectRows("x.png complete")
    pick("a.png", "b.png")
    await expectRows("x.png complete", "a.png complete", "b.png uploading")
    root.render(form("hidden"))
    await expect.poll(() => host.firstChild.checkVisibility()).toBe(false)
    await forgetUploads()

    const shown = new Promise((resolve) => {
      new MutationObserver(() => resolve(rows())).observe(host.firstChild, { attributes: true })
    })
    root.render(form("visible"))
    expect(await shown).toEqual(["x.png complete"])
    await lastSavesDone()
    expect(await listDrafts("draft")).toEqual([])
  },
)

test("a page that heard nothing, as in the back/forward cache, looks when it is shown", async () => {
  await render(<Form config={{ transport: network().transport }} draft={null} />)
  pick("a.png")
  await expectRows("a.png complete")
  localStorage.setItem(FORGOTTEN, String(forgottenAt() + 1))
  dispatchEvent(new PageTransitionEvent("pageshow", { persisted: true }))
  await expectRows()
})

test("a save that lands after the sign-out is never opened, and a key forgets only its own", async () => {
  const config = { transport: network().transport }
  for (const draft of ["one", "two"]) {
    const { unmount } = await render(<Form {...{ config, draft }} />)
    pick(`${draft}.png`)
    await expectRows(`${draft}.png complete`)
    await unmount()
  }
  await lastSavesDone()
  const [late] = await listDrafts("one")
  await forgetUploads("one")
  await replaceDrafts([], late)
  await render(<Form config={config} draft="one" />)
  await render(<Form config={config} draft="two" />)
  await expect.poll(() => listDrafts("one")).toEqual([])
  await expectRows("two.png complete")
})

let uploader: ReturnType<typeof useUploadContext>["uploader"]
function Expose() {
  uploader = useUploadContext().uploader
}
// A test file's bytes end in its name.
const endOf = (file) => file.slice(-5).text()
const state = () => uploader.getSnapshot().state
const untilPhases = (...phases) =>
  expect.poll(() => state().files.map(({ phase }) => phase)).toEqual(phases)

test("with a function, a half-sent file goes on and a paused one waits", async () => {
  const stuck = Object.assign((_, { onProgress }) => new Promise(() => onProgress(2)), {
    resumes: true,
  })
  const first = await render(<Form config={{ upload: stuck }} extra={<Expose />} />)
  pick("a.png", "b.png")
  await untilPhases("sending", "sending")
  uploader.actions.pauseUpload(state().files[1].id)
  await first.unmount()

  const upload = Object.assign(async (file) => ({ key: await endOf(file) }), { resumes: true })
  await render(<Form config={{ upload }} extra={<Expose />} />)
  await untilPhases("complete", "paused")
  uploader.actions.resumeUpload()
  await expect.poll(() => keys()).toEqual(["a.png", "b.png"])
})

test("under `upload: false` the files come back, and one that was not kept asks to be chosen", async () => {
  const config = {
    upload: false,
    persist: persistUploads({ key: "draft", budget: file("a.png").size }),
  }
  const ui = (
    <FileUploadProvider config={config}>
      <Dropzone />
      <Expose />
    </FileUploadProvider>
  )
  const first = await render(ui)
  pick("a.png", "b.png")
  await untilPhases("complete", "complete")
  await first.unmount()
  await render(ui)
  await untilPhases("complete", "error")
  expect(state().files[1].needsFile).toBe(true)
  expect(await Promise.all(state().value.map(({ file }) => endOf(file)))).toEqual(["a.png"])
  pick("b.png")
  await untilPhases("complete", "complete")
})

test("under `upload: false` a file that a parent holds over a remount is listed once", async () => {
  const props = { config: { upload: false }, extra: <Expose /> }
  const first = await render(<Controlled {...props} />)
  pick("a.png")
  await untilPhases("complete")
  await lastSavesDone().then(untilSaved)
  const [{ id }] = await vi.waitUntil(
    async () => (await listDrafts("draft"))[0] && listDrafts("draft"),
  )
  await first.rerender(<Controlled {...props} mount={1} />)
  await expect
    .poll(async () => (await listDrafts("draft")).some((one) => one.id === id))
    .toBe(false)
  expect(rows()).toEqual(["a.png complete"])
})

test("replacements, new names, fields and files that were used again all come back", async () => {
  const { transport, release } = network("new.png", "newer.png")
  const defaultValue = [stored("x.png"), stored("y.png")]
  const ui = <Form config={{ transport, maxFiles: 4 }} {...{ defaultValue }} extra={<Expose />} />
  const first = await render(ui)
  const { actions, setField } = uploader
  actions.removeFile(state().files[1].id)
  const [, used] = actions.addStoredFiles([stored("y.png"), stored("used.png")])
  const [picked] = await actions.addFiles([file("a.png")])
  await untilPhases("complete", "complete", "complete", "complete")
  actions.renameFile(used.id, "Mine")
  setField(state().files[0].id, "kind", "Lease")
  setField(picked.id, "kind", "Deed")
  await actions.replaceFile(state().files[0].id, file("new.png"))
  await actions.replaceFile(picked.id, file("newer.png"))
  await first.unmount()

  await render(ui)
  const value = () =>
    state().value.map(({ name, fields }) => `${name} ${fields?.kind ?? ""}`.trim())
  await expect.poll(value).toEqual(["x.png Lease", "y.png", "Mine.png", "a.png Deed"])
  release("new.png")
  release("newer.png")
  await expect.poll(value).toEqual(["new.png Lease", "y.png", "Mine.png", "newer.png Deed"])
})

test("the parts of a key are kept apart, and are forgotten with it", async () => {
  const { transport } = network()
  const slot = (name) => (
    <FileUploadProvider
      key={name}
      config={{ transport, persist: persistUploads({ key: "draft" }).part(name) }}
    >
      <Dropzone />
      <List />
    </FileUploadProvider>
  )
  const { rerender } = await render(slot("front"))
  pick("a.png")
  await expectRows("a.png complete")
  await rerender(slot("back"))
  pick("b.png")
  await expectRows("b.png complete")
  await rerender(slot("front"))
  await expectRows("a.png complete")
  expect(await listDrafts("draft", "/back")).toHaveLength(1)
  await forgetUploads("draft")
  expect([rows(), await listDrafts("draft", "/back")]).toEqual([[], []])
})

test("a key that can never work is named", () => {
  expect(() => persistUploads({})).toThrow("needs a key")
  expect(() => persistUploads({ key: "a", budget: "lots" })).toThrow("budget")
})
