import { useActionState, useState } from "react"
import { afterEach, expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { cleanup } from "vitest-browser-react"
import { FileUploadProvider, Trigger } from "@/components/upload"
import { Post } from "@/docs/recipes/blocks/own-block"
import { listDrafts, replaceDrafts } from "@/lib/upload/persist/database"
import { lastSavesDone } from "@/lib/upload/persist/draft"
import { forgetUploads, persistUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadComposer, UploadComposerContent } from "@/registry/blocks/upload-composer"
import { UploadForm as HookForm } from "@/registry/blocks/upload-form-react-hook-form"
import { UploadForm as TanStackForm } from "@/registry/blocks/upload-form-tanstack"
import { UploadGallery } from "@/registry/blocks/upload-gallery"
import { file, slot, slots, stored, untilStatuses } from "@/tests/support/uploader"
import { button, network, pick, show, submitted, untilRows } from "./support"

const box = page.getByRole("textbox", { name: "Message" })
const untilNotice = (text) => expect.poll(() => slot("composer-notice").textContent).toBe(text)
const untilUnsent = (text) => expect.poll(() => slot("composer-unsent")?.textContent).toMatch(text)
const kept = async (key) => lastSavesDone().then(() => listDrafts(key))

afterEach(async () => {
  await cleanup()
  await forgetUploads()
})

const WAYS = {
  "no key": (_, props) => <UploadComposer {...props} />,
  "a named key": (id, props) => <UploadComposer key={id} conversation={id} {...props} />,
  "a key": (id, { config, ...props }) => <UploadComposer key={id} config={config} {...props} />,
  "a persist key": (id, { config, ...props }) => (
    <UploadComposer config={{ ...config, persist: persistUploads({ key: id }) }} {...props} />
  ),
  "its own provider": (id, { config, ...props }) => (
    <FileUploadProvider config={{ ...config, persist: persistUploads({ key: id }) }}>
      <UploadComposerContent {...props} />
    </FileUploadProvider>
  ),
}

/** Opens conversation A, and presses Enter while a file is on its way. */
async function sendInMidUpload(way) {
  const { config, release } = network()
  const sent = []
  const server = vi.fn()
  const ui = (id) =>
    WAYS[way](id, {
      config,
      async onSend({ text, files }) {
        await server()
        sent.push([id, text, ...files.map(({ name }) => name)])
      },
    })
  const screen = await show(ui("A"))
  pick(file("slow.txt"))
  await untilStatuses("uploading")
  await userEvent.type(box, "Hi{Enter}")
  await untilNotice("Sends when the uploads finish.")
  return { screen, sent, server, release, open: (id) => screen.rerender(ui(id)) }
}

function silenceErrors() {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  onTestFinished(() => logged.mockRestore())
}

test.for(["a key", "a persist key"])(
  "with %s for each conversation, a waiting message goes to its own, once",
  async (way) => {
    const { sent, release, open } = await sendInMidUpload(way)
    await open("B")
    await expect.element(page.getByText(/An earlier message will be sent/)).toBeVisible()
    expect(slot("composer-pending").textContent).toMatch(/^Written elsewhere/)
    await userEvent.type(box, "Other{Enter}")
    await expect.poll(() => sent).toEqual([["B", "Other"]])
    await open("A")
    release()
    await expect.poll(() => sent.slice(1)).toEqual([["A", "Hi", "slow.txt"]])
    await expect.poll(() => slot("composer-pending")).toBeNull()
    await expect.poll(() => kept("A")).toEqual([])
    await expect.element(box).toHaveValue("")
    await untilRows()
  },
)

test("a waiting message is sent though no composer is left on the page", async () => {
  const { screen, sent, release } = await sendInMidUpload("a key")
  await screen.unmount()
  release()
  await expect.poll(() => sent).toEqual([["A", "Hi", "slow.txt"]])
  await expect.poll(() => slot("live-region")).toBeNull()
})

test.for([
  ["Send it again", [["A", "Hi", "slow.txt"]]],
  ["Discard", []],
])("one that fails after its box has gone is shown in the next: %s", async ([label, expected]) => {
  silenceErrors()
  const { sent, server, release, open } = await sendInMidUpload("a key")
  server.mockRejectedValueOnce(new Error("500"))
  await open("B")
  release()
  await untilUnsent(/not sent.*Written elsewhere.*Hi.*slow/)
  await button(label).click()
  await expect.poll(() => slot("composer-unsent")).toBeNull()
  await expect.poll(() => sent).toEqual(expected)
  await expect.element(box).toHaveFocus()
})

test("under persist, one that failed elsewhere is back in its own conversation", async () => {
  silenceErrors()
  const { sent, server, release, open } = await sendInMidUpload("a persist key")
  server.mockRejectedValueOnce(new Error("500"))
  await open("B")
  release()
  await expect.element(button("Discard")).toBeVisible()
  await open("A")
  await box.fill("New draft")
  await untilUnsent(/Try again\.Hi.*slow/)
  await button("Send it again").click()
  await expect.poll(() => sent).toEqual([["A", "Hi", "slow.txt"]])
  await expect.element(box).toHaveValue("New draft")
})

test("a message that came back after a reload goes to its own conversation from any other", async () => {
  const { sent, open } = await sendInMidUpload("a persist key")
  await expect.poll(async () => JSON.stringify(await kept("A"))).toContain("waiting")
  // The same draft, as a page that knows nothing of the message would find it.
  const [draft] = await kept("A")
  await button("Cancel sending").click()
  await open("B")
  await forgetUploads()
  const notes = JSON.parse(
    JSON.stringify(draft.notes).replaceAll("message:", "message:old").replace("waiting", "sending"),
  )
  await replaceDrafts([], { ...draft, id: "left", rows: [], notes })
  await open("A")
  await untilUnsent(/whether the message arrived\.Hi/)
  await open("B")
  await untilUnsent(/whether the message arrived\.Written elsewhere/)
  await button("Send it again").click()
  await expect.poll(() => sent).toEqual([["A", "Hi"]])
})

test("under persist, Escape on return puts a waiting message back in the box", async () => {
  const { sent, release, open } = await sendInMidUpload("a persist key")
  await open("B")
  await open("A")
  await userEvent.type(box, "{Escape}")
  await expect.element(box).toHaveValue("Hi")
  await expect.poll(() => slot("composer-box").textContent).toContain("slow")
  expect(slots("composer-pending").length + slots("composer-unsent").length).toBe(0)
  release()
  await userEvent.type(box, "!{Enter}")
  await expect.poll(() => sent).toEqual([["A", "Hi!", "slow.txt"]])
})

test("when only `conversation` changes, a failed message takes no files from the next", async () => {
  silenceErrors()
  const onSend = vi.fn().mockRejectedValueOnce(new Error("500"))
  const { config } = network()
  const ui = (id) => (
    <UploadComposer conversation={id} config={config} onSend={(sent) => onSend(id, sent)} />
  )
  const screen = await show(ui("A"))
  await userEvent.type(box, "Hi{Enter}")
  await untilNotice("The message was not sent. Try again.")
  await screen.rerender(ui("B"))
  await untilUnsent(/Written elsewhere.*Hi/)
  pick(file("b.txt"))
  await untilStatuses("complete")
  await userEvent.type(box, "{Enter}")
  await button("Send it again").click()
  await expect
    .poll(() => onSend.mock.calls.slice(1))
    .toMatchObject([
      ["B", { text: "", files: [{ name: "b.txt" }] }],
      ["A", { text: "Hi", files: [] }],
    ])
})

test("with no key, a message leaves the box to wait, and every try goes to its own conversation", async () => {
  silenceErrors()
  const { sent, server, release, open } = await sendInMidUpload("no key")
  server.mockRejectedValueOnce(new Error("500"))
  await open("B")
  await expect.element(box).toHaveValue("")
  release()
  await button("Send it again").click()
  await expect.poll(() => sent).toEqual([["A", "Hi", "slow.txt"]])

  server.mockRejectedValueOnce(new Error("500"))
  await userEvent.type(box, "At once{Enter}")
  await untilNotice("The message was not sent. Try again.")
  await open("C")
  await userEvent.keyboard("{Enter}")
  await expect.poll(() => sent.slice(1)).toEqual([["B", "At once"]])
})

test.for(["send", "upload"])(
  "one whose %s had failed in its box outlasts the box",
  async (step) => {
    silenceErrors()
    const { config, mend } = network()
    const onSend = vi.fn()
    if (step === "send") onSend.mockRejectedValueOnce(new Error("500"))
    const screen = await show(<UploadComposer key="A" {...{ config, onSend }} />)
    pick(file(step === "send" ? "a.txt" : "bad.txt"))
    await untilStatuses(step === "send" ? "complete" : "error")
    await userEvent.type(box, "Hi{Enter}")
    await expect.poll(() => slot("composer").dataset.status).toMatch(/failed|blocked/)
    await screen.rerender(<UploadComposer key="B" config={config} onSend={() => {}} />)
    await untilUnsent(/Hi/)
    onSend.mockClear()
    mend()
    await button("Send it again").click()
    await expect.poll(() => onSend.mock.calls).toMatchObject([[{ text: "Hi", files: [{}] }]])
  },
)

test.for(["no key", "a named key", "a persist key"])(
  "with %s, waiting messages are shown on return, keep their order, and can be cancelled",
  async (way) => {
    const { sent, release, open } = await sendInMidUpload(way)
    await open("B")
    await open("A")
    await userEvent.type(box, "Two{Enter}Three{Enter}Draft")
    expect(slots("composer-pending")).toHaveLength(3)
    expect(document.body.textContent).not.toContain("Written elsewhere")
    await button("Cancel sending").nth(1).click()
    await untilUnsent(/^Sending was cancelled\.Two/)
    await button("Discard").click()
    expect(sent).toEqual([])
    release()
    await expect.poll(() => sent.map(([, text]) => text)).toEqual(["Hi", "Three"])
    await expect.element(box).toHaveValue("Draft")
  },
)

test.for([
  ["before", []],
  ["after", []],
  ["before", [file("e.txt")]],
])(
  "a draft's file goes with its text, sent %s the waiting message has gone",
  async ([when, more]) => {
    const { sent, release, open } = await sendInMidUpload("a persist key")
    await box.fill("See this")
    pick(file("d.txt"))
    await untilStatuses("uploading", "complete")
    await open("B")
    await open("A")
    const chips = () => slot("composer-box").textContent
    await expect.element(box).toHaveValue("See this")
    expect(chips()).toContain("d.txt")
    if (more.length > 0) pick(...more)
    for (const { name } of more) await expect.poll(chips).toContain(name)
    if (when === "after") {
      release()
      await expect.poll(() => slot("composer-pending")).toBeNull()
      await untilRows("d.txt")
    }
    await button("Send").click()
    release()
    await expect
      .poll(() => sent)
      .toEqual([
        ["A", "Hi", "slow.txt"],
        ["A", "See this", "d.txt", ...more.map(({ name }) => name)],
      ])
    await expect.element(box).toHaveValue("")
    await untilRows()
    await expect.poll(() => kept("A")).toEqual([])
  },
)

test("a version 2 draft opens with its text, and with its messages in the box and on cards", async () => {
  const expires = 32503680000000
  const facts = { name: "a.txt", size: 5, type: "text/plain" }
  const row = { ...facts, id: "row", expires, state: "complete", sha256: "", checkpoint: {} }
  const message = (name, status, isInBox) => ({
    [`message:${name}`]: { id: `message:${name}`, text: name, pressedAt: 1, status, isInBox },
  })
  await replaceDrafts([], {
    ...{ version: 2, id: "old", key: "A", removed: [], savedAt: 1, expires },
    rows: [{ ...row, origin: { ...facts, lastModified: 1 }, stored: { ...facts, key: "k" } }],
    notes: [
      [
        "",
        {
          text: "Two",
          prose: ["text"],
          ...message("One", "waiting", false),
          ...message("Two", "sending", true),
        },
      ],
      ["row", { message: "message:One" }],
    ],
  })
  const onSend = vi.fn()
  await show(WAYS["a persist key"]("A", { onSend }))
  await untilUnsent(/Try again\.One.*a\.txt/)
  await untilNotice("Sending was interrupted. Check whether the message arrived.")
  await expect.element(box).toHaveValue("Two")
  await button("Send it again").click()
  expect(onSend.mock.calls).toMatchObject([[{ text: "One", files: [{ key: "k" }] }]])
})

test("of two tabs' drafts, only prose is joined", async () => {
  const ui = (key) => WAYS["a persist key"](key, { onSend() {} })
  const first = await show(ui("A"))
  await box.fill("Text")
  await first.unmount()
  const [draft] = await kept("A")
  for (const [savedAt, title] of ["public", "private"].entries()) {
    await replaceDrafts([draft.id], { ...draft, id: title, savedAt, notes: [["", { title }]] })
  }
  await show(
    <FileUploadProvider config={{ persist: persistUploads({ key: "A" }) }}>
      <Post />
    </FileUploadProvider>,
  )
  await expect.element(page.getByLabelText("Title")).toHaveValue("private")
})

test("under persist, one that failed in its box is a card on return, apart from a newer draft", async () => {
  silenceErrors()
  const onSend = vi.fn().mockRejectedValueOnce(new Error("500"))
  const ui = (id) => WAYS["a persist key"](id, { config: network().config, onSend })
  const screen = await show(ui("A"))
  pick(file("a.txt"))
  await untilStatuses("complete")
  await userEvent.type(box, "First{Enter}")
  await untilNotice("The message was not sent. Try again.")
  await screen.rerender(ui("B"))
  await screen.rerender(ui("A"))
  await box.fill("New draft")
  await untilUnsent(/Try again\.First.*a\.txt/)
  await expect.element(box).toHaveValue("New draft")
  await button("Discard").click()
  await untilRows()
})

test.for(Object.keys(WAYS))("with %s, signing out leaves nothing of any message", async (way) => {
  silenceErrors()
  const { server, release, open, sent } = await sendInMidUpload(way)
  const late = Promise.withResolvers()
  server.mockRejectedValueOnce(new Error("500")).mockReturnValueOnce(late.promise)
  release()
  await expect.element(button("Discard")).toBeVisible()
  await userEvent.type(box, "Secret one{Enter}Secret two{Enter}Secret three{Backspace}")
  await open("B")
  pick(file("payslip.txt"), file("payslip.txt"))
  await expect.poll(() => slot("live-region").textContent).toContain("payslip")
  await forgetUploads()
  late.reject(new Error("401"))

  for (const id of ["B", "A"]) {
    await open(id)
    await userEvent.type(box, "{Control>}zzz{/Control}")
    expect(document.body.textContent + box.element().value).not.toMatch(/Hi|Secret|slow|payslip/)
    expect(await kept(id)).toEqual([])
  }
  await userEvent.type(box, "Mine{Enter}")
  await expect.poll(() => sent).toEqual([["A", "Mine"]])
})

test("a provider that changes its key keeps the waiting message as that key's draft", async () => {
  const { sent, release, open } = await sendInMidUpload("its own provider")
  await open("B")
  await expect.element(box).toHaveValue("")
  release()
  await open("A")
  await untilStatuses("complete")
  await untilUnsent(/not sent/)
  expect(sent).toEqual([])
  await button("Send it again").click()
  await expect.poll(() => sent).toEqual([["A", "Hi", "slow.txt"]])
})

test("a message whose answer never came says so on return, and is not sent again", async () => {
  const { server, release, open } = await sendInMidUpload("its own provider")
  const reply = Promise.withResolvers()
  onTestFinished(reply.resolve)
  server.mockReturnValue(reply.promise)
  release()
  await expect.poll(() => server).toHaveBeenCalled()
  await open("B")
  await open("A")
  await untilUnsent(/Check whether the message arrived\.Hi/)
  expect(server).toHaveBeenCalledOnce()
})

test("a waiting message takes no files from a value that the app swaps in", async () => {
  const { config, release } = network()
  const onSend = vi.fn()
  const screen = await show(<UploadComposer {...{ config, onSend }} value={[]} />)
  pick(file("slow.txt"))
  await untilStatuses("uploading")
  await userEvent.type(box, "Hi{Enter}")
  await screen.rerender(<UploadComposer {...{ config, onSend }} value={[stored("theirs.txt")]} />)
  release()
  await expect.poll(() => onSend.mock.calls).toMatchObject([[{ files: [{ name: "slow.txt" }] }]])
  await untilRows("theirs.txt")
})

test("a text with no file is a draft too, until the person signs out", async () => {
  const ui = (id) => WAYS["a persist key"](id, { onSend() {} })
  const screen = await show(ui(null))
  await box.fill("Early")
  await screen.rerender(ui("A"))
  await screen.rerender(ui("B"))
  await expect.element(box).toHaveValue("")
  await screen.rerender(ui("A"))
  await expect.element(box).toHaveValue("Early")
  await forgetUploads()
  await screen.unmount()
  expect(await kept("A")).toEqual([])
})

test.for([
  [{ maxFiles: 3 }, "too_many_files"],
  [{ maxTotalSize: 15 }, "file_too_large"],
])("drafts of two tabs keep both texts, and their files within %o", async ([limit, type]) => {
  const config = { ...network().config, ...limit }
  const ui = (key) => WAYS["a persist key"](key, { config, onSend() {} })
  // Written under two keys, since tabs that are open at once leave each other's drafts alone.
  for (const [key, ...names] of [
    ["one", "a.txt", "b.txt"],
    ["two", "c.txt", "d.txt"],
  ]) {
    const screen = await show(ui(key))
    pick(...names.map((name) => file(name)))
    await untilStatuses("complete", "complete")
    await box.fill(key)
    await screen.unmount()
  }
  await replaceDrafts([], { ...(await kept("two"))[0], key: "one" })

  await show(ui("one"))
  await expect.element(box).toHaveValue("one\ntwo")
  expect(slots("item")).toHaveLength(3)
  expect(slot("errors-item").dataset.type).toBe(type)
  expect(slot("errors-item").textContent).toContain("d.txt")
})

const photo = (key, alt) => ({ key, name: `${key}.png`, size: 1, type: "image/png", alt })
const alt = (name) => page.getByRole("textbox", { name: `Alt text for ${name}.png` })
const SAVED = [photo("a", "Apple"), photo("b", "Bean")]

function Held(props) {
  const [photos, setPhotos] = useState(SAVED)
  return <UploadGallery {...props} value={photos} onValueChange={setPhotos} />
}

function Late(props) {
  const [photos, setPhotos] = useState()
  const load = () => setTimeout(setPhotos, 0, SAVED)
  return <UploadGallery {...props} defaultValue={photos} onValueChange={load} />
}

const Given = (props) => <UploadGallery {...props} defaultValue={SAVED} />

test.for([
  ["defaultValue", Given, Given, ["Bean", "Mine", "Done", "Early"]],
  ["value", Held, Held, ["Bean", "Mine", "Done", "Early"]],
  ["a late defaultValue", Given, Late, ["Done", "Early", "Mine", "Bean"]],
])(
  "a gallery with %s gets its alt texts back, until it is submitted",
  async ([, First, Next, alts]) => {
    const { config, release } = network()
    const form = (Gallery) => (
      <form onSubmit={(event) => event.preventDefault()}>
        <Gallery name="photos" config={{ ...config, persist: persistUploads({ key: "A" }) }} />
      </form>
    )
    const first = await show(form(First))
    pick(file("c.png"), file("slow.png"))
    await untilStatuses("complete", "complete", "complete", "uploading")
    await alt("a").fill("Mine")
    await alt("c").fill("Done")
    await alt("slow").fill("Early")
    await button("Make b.png the cover").click()
    await first.unmount()

    await show(form(Next))
    await expect.element(alt("a")).toHaveValue("Mine")
    release()
    await expect.poll(() => submitted("photosAlt")).toEqual(alts)
    document.forms[0].requestSubmit()
    await expect.poll(() => kept("A")).toEqual([])
    await alt("b").fill("After a refused save")
    await expect.poll(async () => JSON.stringify(await kept("A"))).toContain("After a refused save")
  },
)

test("the documented block keeps its caption through a remount", async () => {
  const ui = (
    <FileUploadProvider config={{ ...network().config, persist: persistUploads({ key: "A" }) }}>
      <Trigger />
      <Post />
    </FileUploadProvider>
  )
  const first = await show(ui)
  pick(file("a.txt"))
  await page.getByLabelText("Title").fill("Trip")
  await page.getByLabelText("Caption for a.txt").fill("Day one")
  await first.unmount()
  await show(ui)
  await expect.element(page.getByLabelText("Title")).toHaveValue("Trip")
  await expect.element(page.getByLabelText("Caption for a.txt")).toHaveValue("Day one")
})

test("after a refused action, a gallery keeps its changes, on screen and in its draft", async () => {
  const config = { ...network().config, persist: persistUploads({ key: "A" }) }
  function Form() {
    const [error, action] = useActionState(async () => "The price is missing.", "")
    return (
      <form action={action}>
        <Given name="photos" config={config} saveFailed={Boolean(error)} />
        <button type="submit">Save</button>
      </form>
    )
  }
  const first = await show(<Form />)
  pick(file("c.png"))
  await alt("c").fill("Cherry")
  await button("Remove a.png").click()
  await untilStatuses("complete", "complete")
  const reset = new Promise((resolve) => document.forms[0].addEventListener("reset", resolve))
  await button("Save").click()
  await reset
  await new Promise((resolve) => setTimeout(resolve))
  expect(submitted("photosAlt")).toEqual(["Bean", "Cherry"])
  await first.unmount()

  await show(<Form />)
  await expect.poll(() => submitted("photosAlt")).toEqual(["Bean", "Cherry"])
})

test.for([
  ["react-hook-form", HookForm],
  ["TanStack Form", TanStackForm],
])("the form for %s gets its title back with its files, until it is saved", async ([, Form]) => {
  const onSubmit = vi.fn()
  const config = { ...network().config, persist: persistUploads({ key: "A" }) }
  const first = await show(<Form {...{ config, onSubmit }} />)
  await userEvent.type(page.getByLabelText("Title"), "Lease")
  pick(file("a.txt"))
  await untilStatuses("complete")
  await first.unmount()

  await show(<Form {...{ config, onSubmit }} />)
  await expect.element(page.getByLabelText("Title")).toHaveValue("Lease")
  await button("Save").click()
  await expect
    .poll(() => onSubmit.mock.calls)
    .toMatchObject([[{ title: "Lease", attachments: [{ name: "a.txt" }] }]])
  await expect.poll(() => kept("A")).toEqual([])
})
