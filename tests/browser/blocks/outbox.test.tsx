import { StrictMode } from "react"
import { flushSync } from "react-dom"
import { createRoot } from "react-dom/client"
import { expect, onTestFinished, test } from "vitest"
import { FileUploadProvider, UploadRefusal, useUploadContext } from "@/components/upload"
import { forgetUploads, persistUploads } from "@/lib/upload/persist/persist-uploads"
import { useComposer } from "@/registry/blocks/upload-composer-sending"

const STEPS = 60
const settle = () => new Promise((resolve) => setTimeout(resolve, 2))

const namesOf = (groups) =>
  groups.flatMap((one) => one?.fileIds.map((id) => one.context.uploader.getRow(id).name) ?? [])

test.for([1, 2, 3, 4, 5, 6, 7, 8])(
  "whatever happens, a message arrives once, whole, in turn and where it was written: seed %i",
  async (seed) => {
    let state = seed * 2654435761
    function choose(list) {
      state = (state * 48271) % 2147483647
      return list[state % list.length]
    }
    const root = createRoot(document.createElement("div"))
    onTestFinished(() => forgetUploads(root.unmount()))
    const [uploads, calls, faults] = [new Set(), new Set(), []]
    // By its text, each message that must still arrive, in the order of pressing.
    const owed = new Map()
    const [now, arrived] = [{ id: "A", count: 0 }, []]

    const later = (list, facts) =>
      new Promise((resolve, reject) => list.add({ ...facts, resolve, reject }))
    function end(list, isGood, one = choose([...list])) {
      if (!list.delete(one)) return
      if (isGood && owed.delete(one.text)) arrived.push(one.text)
      if (isGood) one.resolve(one)
      else one.reject(new UploadRefusal("No."))
    }

    function onSend(id, { text, files }) {
      const sent = { id, files: files.map(({ name }) => name).sort() }
      if (JSON.stringify(sent) !== JSON.stringify(owed.get(text)))
        faults.push([text, sent, owed.get(text)])
      const isBusy = [...calls].some((call) => call.id === id && owed.has(call.text))
      const order = [...owed.keys()]
      const overtakes = (card) =>
        card.status === "waiting" &&
        owed.get(card.text)?.id === id &&
        order.indexOf(card.text) < order.indexOf(text)
      // The cards of the last render may be behind, so the order is judged once they have caught up.
      queueMicrotask(
        () =>
          flushSync(() => {}) ||
          (now.composer.cards.some(overtakes) && faults.push([text, "overtook"])),
      )
      if (isBusy) faults.push([text, "did not wait"])
      return later(calls, { id, text })
    }

    function Box({ id }) {
      now.context = useUploadContext()
      now.composer = useComposer((message) => onSend(id, message), id)
    }
    function open(id) {
      now.id = id
      const persist = seed % 2 ? persistUploads({ key: id }) : undefined
      const upload = ({ name }) => later(uploads, { key: name })
      const config = { upload, persist, maxFiles: 50, warnOnLeave: false }
      root.render(
        <StrictMode>
          <FileUploadProvider key={id} config={config}>
            <Box id={id} />
          </FileUploadProvider>
        </StrictMode>,
      )
    }
    const card = (...statuses) =>
      choose(now.composer.cards.filter(({ status }) => statuses.includes(status)))

    function press() {
      const text = `message ${++now.count}`
      // A message that is back in the box is given up for this one.
      for (const line of now.composer.text.split("\n")) owed.delete(line)
      flushSync(() => now.composer.setText(text))
      const { fileIds, former } = now.composer
      owed.set(text, {
        id: now.id,
        files: namesOf([former, { context: now.context, fileIds }]).sort(),
      })
      now.composer.send()
    }
    function pick() {
      const name = `file ${++now.count}`
      // A file that is added to a message in the box would make it another message.
      if (!now.composer.text) now.context.uploader.pick([new File([name], name)])
    }
    function cancel() {
      const chosen = card("waiting")
      flushSync(() => chosen?.cancel())
      if (chosen && now.composer.text === chosen.text) owed.delete(chosen.text)
    }
    function discard() {
      const chosen = card("failed", "blocked", "cancelled")
      owed.delete(chosen?.text)
      chosen?.discard()
    }
    const sendAgain = () => card("failed", "blocked", "cancelled")?.sendAgain()
    const leave = () => open(now.id === "A" ? "B" : "A")
    function signOut() {
      owed.clear()
      return forgetUploads().then(() => {
        const { text, cards, fileIds, former } = now.composer
        expect([text, cards, fileIds, former]).toEqual(["", [], [], undefined])
      })
    }
    const usual = [
      press,
      press,
      pick,
      pick,
      leave,
      sendAgain,
      () => end(uploads, true),
      () => end(calls, true),
    ]
    const events = [
      ...usual,
      ...usual,
      ...usual,
      cancel,
      cancel,
      discard,
      () => end(uploads, false),
      () => end(calls, false),
      () => end(calls, false),
    ]

    flushSync(() => open("A"))
    for (let step = 0; step < STEPS; step++) {
      await flushSync(step === 20 ? signOut : choose(events))
      await settle()
    }
    // A message in the box gets its card once the box is left.
    flushSync(leave)
    await expect
      .poll(
        () => {
          sendAgain()
          for (const list of [uploads, calls]) for (const one of list) end(list, true, one)
          return [...owed.keys()]
        },
        { interval: 5 },
      )
      .toEqual([])
    expect(faults).toEqual([])
    expect(arrived.length).toBeGreaterThan(0)
  },
)
