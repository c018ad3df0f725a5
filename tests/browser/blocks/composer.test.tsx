import { useState } from "react"
import { afterEach, expect, onTestFinished, test, vi } from "vitest"
import { page, userEvent } from "vitest/browser"
import { cleanup } from "vitest-browser-react"
import { UploadRefusal } from "@/components/upload"
import { forgetUploads } from "@/lib/upload/persist/persist-uploads"
import { UploadComposer } from "@/registry/blocks/upload-composer"
import {
  file,
  fireDrag,
  simulated,
  slot,
  slots,
  transferOf,
  untilStatuses,
} from "@/tests/support/uploader"
import {
  button,
  copiedFromWord,
  network,
  paste,
  pick,
  rowNames,
  show,
  translatePage,
  untilRows,
} from "./support"

const box = page.getByRole("textbox", { name: "Message" })
const untilNotice = (text) => expect.poll(() => slot("composer-notice").textContent).toBe(text)

// A message that has not arrived outlasts its composer.
afterEach(() => cleanup().then(() => forgetUploads()))

async function compose({ config, onSend = vi.fn(), ...props } = {}) {
  const screen = await show(<UploadComposer {...{ config, onSend }} {...props} />)
  translatePage()
  const sent = () =>
    onSend.mock.calls.map(([{ text, files }]) => [text, ...files.map(({ name }) => name)])
  return { screen, onSend, sent }
}

test("picked, pasted and dropped files are stored and sent with the text, and the box clears", async () => {
  const onRemove = vi.fn()
  const { onSend, sent } = await compose({ config: { onRemove } })
  pick(file("picked.txt"))
  await untilRows("picked.txt")
  expect(paste(box.element(), transferOf(file("pasted.txt")))).toBe(true)
  await untilRows("picked.txt", "pasted.txt")
  fireDrag(box.element(), "drop", transferOf(file("dropped.txt")))
  await untilRows("picked.txt", "pasted.txt", "dropped.txt")
  await userEvent.type(box, "One{Shift>}{Enter}{/Shift}two {Enter}")

  await expect.poll(sent).toEqual([["One\ntwo", "picked.txt", "pasted.txt", "dropped.txt"]])
  const { viewUrl } = onSend.mock.calls[0][0].files[1]
  expect(await (await fetch(viewUrl)).text()).toBe("pasted.txt")
  await untilRows()
  await expect.element(box).toHaveValue("")
  await expect.element(box).toHaveFocus()
  // An app may delete objects there.
  expect(onRemove).not.toHaveBeenCalled()
})

test("an empty box, the Enter that confirms a word, and text from Word send and attach nothing", async () => {
  const { sent } = await compose({ config: network().config })
  await userEvent.type(box, "  {Enter}")
  await box.fill("にほん")
  for (const composing of [{ isComposing: true }, { keyCode: 229 }]) {
    const init = { key: "Enter", bubbles: true, cancelable: true, ...composing }
    expect(box.element().dispatchEvent(new KeyboardEvent("keydown", init))).toBe(true)
  }
  expect(paste(box.element(), copiedFromWord(file("image.png")))).toBe(false)
  await userEvent.type(box, "go{Enter}")
  await expect.poll(sent).toEqual([["にほんgo"]])
})

test("a double click on Send waits for the upload and sends once, to where it was headed", async () => {
  const { config, release } = network()
  const { screen, sent } = await compose({ config, defaultText: "Look" })
  pick(file("slow.txt"))
  await untilStatuses("uploading")
  await userEvent.dblClick(button("Send"))
  await userEvent.keyboard("{Enter}")
  await untilNotice("Sends when the uploads finish.")

  const latest = vi.fn()
  await screen.rerender(<UploadComposer config={config} onSend={latest} />)
  release()
  await untilRows()
  expect(sent()).toEqual([["Look", "slow.txt"]])
  expect(latest).not.toHaveBeenCalled()
})

test("a waiting send can be cancelled, by the button and by Escape", async () => {
  const { config, release } = network()
  const { sent } = await compose({ config, defaultText: "Wait" })
  pick(file("slow.txt"))
  await untilStatuses("uploading")
  await button("Send").click()
  await button("Cancel sending").click()
  await untilNotice("")
  await userEvent.keyboard("{Enter}")
  await untilNotice("Sends when the uploads finish.")
  await userEvent.keyboard("{Escape}")
  release()
  await untilStatuses("complete")
  await box.fill("Now")
  await button("Send").click()
  await expect.poll(sent).toEqual([["Now", "slow.txt"]])
})

test("a failed file holds the message back until it is retried or removed", async () => {
  const { config, mend } = network()
  const { sent } = await compose({ config, defaultText: "Both" })
  pick(file("bad-1.txt"), file("bad-2.txt"))
  await untilStatuses("error", "error")
  await button("Send").click()
  await untilNotice("Retry or remove the file that failed.")

  mend()
  await button("Retry bad-1.txt").click()
  await button("Remove bad-2.txt").click()
  await untilNotice("")
  expect(sent()).toEqual([])
  await button("Send").click()
  await expect.poll(sent).toEqual([["Both", "bad-1.txt"]])
})

test("a file that is refused while the message waits keeps it from going without that file", async () => {
  const verdict = Promise.withResolvers()
  const config = { ...network().config, validate: () => verdict.promise }
  const { sent } = await compose({ config, defaultText: "See the file" })
  pick(file("a.txt"))
  await untilRows("a.txt")
  await button("Send").click()
  await untilNotice("Sends when the uploads finish.")
  verdict.resolve("Not this one.")
  await expect.element(button("Send it again")).toBeVisible()
  expect(slot("errors").textContent).toContain("Not this one.")
  expect(sent()).toEqual([])
  expect(slot("composer-unsent").textContent).toContain("See the file")
})

test("a failed send keeps the draft, and what is added during a send stays for the next", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  const reply = Promise.withResolvers()
  const onSend = vi.fn(() => reply.promise).mockRejectedValueOnce(new Error("500"))
  const { sent } = await compose({ config: network().config, onSend })
  pick(file("first.txt"))
  await untilStatuses("complete")
  await userEvent.type(box, "First{Enter}")
  await untilNotice("The message was not sent. Try again.")
  expect(logged).toHaveBeenCalledExactlyOnceWith(new Error("500"))
  logged.mockRestore()

  await userEvent.keyboard("{Enter}")
  await expect.poll(sent).toEqual([
    ["First", "first.txt"],
    ["First", "first.txt"],
  ])
  await userEvent.keyboard("Second")
  pick(file("second.txt"))
  await untilStatuses("complete", "complete")
  reply.resolve()
  await expect.element(box).toHaveValue("Second")
  expect(rowNames()).toEqual(["second.txt"])
})

test.for(["arrives", "fails"])(
  "a message typed while a slow one %s is a second message",
  async (end) => {
    const reply = Promise.withResolvers()
    const onSend = vi.fn().mockReturnValueOnce(reply.promise)
    const { sent } = await compose({ config: network().config, onSend })
    await userEvent.type(box, "hello{Enter}how are you{Enter}")
    expect(sent()).toEqual([["hello"]])
    // No upload is awaited, so nothing may say that one is.
    expect([slot("composer").dataset.status, slot("composer-notice").textContent]).toEqual([
      "sending",
      "",
    ])
    if (end === "arrives") reply.resolve()
    else reply.reject(new UploadRefusal("This ticket is closed."))
    await expect.poll(sent).toEqual([["hello"], ["how are you"]])
    await expect.element(box).toHaveValue("")
    expect(slot("composer-unsent")?.textContent).toEqual(
      end === "fails" ? expect.stringMatching(/^This ticket is closed\.hello/) : undefined,
    )
  },
)

test("a refused file of the same name does not fail a waiting message", async () => {
  const { config, release } = network()
  const { sent } = await compose({ config: { ...config, maxSize: 20 } })
  pick(file("slow.png"))
  await untilStatuses("uploading")
  await userEvent.type(box, "Hi{Enter}")
  pick(file("slow.png", "x".repeat(21)))
  await expect.poll(() => slot("errors-item")?.dataset.type).toBe("file_too_large")
  release()
  await expect.poll(sent).toEqual([["Hi", "slow.png"]])
})

test("a reply box: the app holds the text, chooses the key, and gives its own reason", async () => {
  const onSend = vi.fn().mockRejectedValueOnce(new UploadRefusal("This ticket is closed."))
  function Reply() {
    const [text, setText] = useState("Hi,")
    return (
      <UploadComposer {...{ text, onSend }} onTextChange={setText} sendOn="mod-enter">
        <input type="button" value="Sign" onClick={() => setText(`${text} Ada`)} />
        <output data-testid="held">{text}</output>
      </UploadComposer>
    )
  }
  await show(<Reply />)
  const held = () => page.getByTestId("held").element().textContent
  await box.click()
  await userEvent.keyboard("{End}{Enter}Thanks")
  await button("Sign").click()
  await userEvent.type(box, "{Control>}{Enter}{/Control}")
  await untilNotice("This ticket is closed.")
  await expect.element(box).toHaveValue("Hi,\nThanks Ada")
  await userEvent.keyboard("{Meta>}{Enter}{/Meta}")
  await untilNotice("")
  expect(onSend.mock.calls).toEqual(Array(2).fill([{ text: "Hi,\nThanks Ada", files: [] }]))
  expect([held(), box.element().value]).toEqual(["", ""])
})

test.for([
  ["a function", async ({ name }) => ({ key: name }), { key: "a.txt" }],
  ["false", false, { file: expect.any(File) }],
])("with %s for `upload`, files are sent, and Discard asks first", async ([, upload, item]) => {
  const reply = Promise.withResolvers()
  const onSend = vi.fn(() => reply.promise)
  const confirmRemove = vi.fn().mockReturnValueOnce(false)
  await compose({ config: { upload, confirmRemove }, onSend })
  pick(file("a.txt"))
  await untilStatuses("complete")
  await userEvent.type(box, "{Enter}Next")
  expect(onSend.mock.calls).toMatchObject([[{ files: [item] }]])
  reply.reject(new UploadRefusal("No."))
  await button("Discard").click()
  expect(rowNames()).toEqual(["a.txt"])
  await button("Discard").click()
  await expect.poll(() => slot("composer-unsent")).toBeNull()
  expect([rowNames(), confirmRemove.mock.calls.length]).toEqual([[], 2])
})

test("its words come from the provider's messages", async () => {
  await compose({ config: { messages: { send: "Senden", attach: undefined } } })
  await expect.element(button("Senden")).toBeVisible()
  await expect.element(button("Attach files")).toBeVisible()
})

test("the notice of a failed send goes when there is nothing left to send", async () => {
  const logged = vi.spyOn(console, "error").mockImplementation(() => {})
  await compose({ onSend: vi.fn().mockRejectedValue(new Error("500")) })
  await userEvent.type(box, "First{Enter}")
  await untilNotice("The message was not sent. Try again.")
  logged.mockRestore()
  await userEvent.clear(box)
  await untilNotice("")
})

test("in a narrow box, a chip that is added or fails comes into view", async () => {
  await compose({ config: network().config, style: { width: 300 } })
  function isInView(name) {
    const list = slot("list").getBoundingClientRect()
    const chip = slots("item")[rowNames().indexOf(name)]?.getBoundingClientRect()
    return chip?.top >= list.top && chip.bottom <= list.bottom + 1
  }
  const names = [..."abcde"]
  pick(...names.map((name) => file(name)))
  await untilRows(...names)
  await expect.poll(() => ["a", "e"].map(isInView)).toEqual([false, true])
  pick(file("bad"))
  await untilStatuses(...names.map(() => "complete"), "error")
  await expect.poll(() => isInView("bad")).toBe(true)
})

test("in a low, narrow window, a long name and a failed chip leave their reasons in view", async () => {
  const { innerWidth, innerHeight } = window
  onTestFinished(() => page.viewport(innerWidth, innerHeight))
  await page.viewport(320, 256)
  const transport = simulated({ refuse: () => "This breaks the rules of your team. ".repeat(3) })
  await compose({ config: { transport, maxSize: 20 } })
  pick(file("a.txt"), file(`${"long".repeat(40)}.txt`, "x".repeat(21)))
  await untilStatuses("error")
  expect(slot("errors-item").offsetHeight).toBeLessThanOrEqual(60)
  expect(slot("errors").scrollWidth).toBe(slot("errors").clientWidth)
  expect(slot("list").scrollHeight).toBe(slot("list").clientHeight)
})
