import { expect, onTestFinished } from "vitest"
import { page } from "vitest/browser"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import "@/stories/styles.css"

// An Avatar refuses a picture that does not open. The name after it makes each file differ.
const PIXEL = Uint8Array.from(
  atob(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAACklEQVR4AWMAAQAABQABNtCI3QAAAABJRU5ErkJggg==",
  ),
  (char) => char.charCodeAt(0),
)
export const file = (name) => new File(name.endsWith(".png") ? [PIXEL, name] : [name], name)
export const stored = (name) => ({ key: `stored/${name}`, name, size: 10, type: "image/png" })
export const button = (name) => page.getByRole("button", { name })
export const form = () => document.querySelector("form")
export const inputs = () => [...document.querySelectorAll("[data-slot=upload-input]")]
export const keys = (name = "files") => new FormData(form()).getAll(name)
export const reason = () => inputs()[0].validationMessage
export const nextTask = () => new Promise((resolve) => setTimeout(resolve))
export const Save = (props) => (
  <button type="submit" {...props}>
    Save
  </button>
)

export function transferOf(...names) {
  const transfer = new DataTransfer()
  for (const name of names) transfer.items.add(file(name))
  return transfer
}

export function pickIn(input, ...names) {
  input.files = transferOf(...names).files
  input.dispatchEvent(new Event("change", { bubbles: true }))
}

export const pick = (...names) => pickIn(inputs()[0], ...names)

/** Each row as "name status". */
export const rows = () =>
  [...document.querySelectorAll("[data-slot=upload-item]")].map(
    (row) => `${/\w+\.png/.exec(row.textContent)} ${row.dataset.status}`,
  )

export const expectRows = (...wanted) => expect.poll(rows).toEqual(wanted)

/** A network that holds the named files halfway until they are released. */
export function network(...names) {
  const held = new Set(names)
  const signed = []
  const simulated = createSimulatedTransport({
    latency: 0,
    holdAt: ({ filename }) => (held.has(filename) ? 0.5 : undefined),
    refuse: ({ filename }) => (filename.includes("refused") ? "Refused." : undefined),
  })
  function call(request) {
    if (!request.body.action) signed.push(...request.body.files.map(({ filename }) => filename))
    return simulated.call(request)
  }
  return { transport: { ...simulated, call }, signed, release: (name) => held.delete(name) }
}

/** The entries of each submit that would have left the page. */
export function catchSubmits(target = window) {
  const submits = []
  function onSubmit(event) {
    if (event.defaultPrevented) return
    event.preventDefault()
    submits.push([...new FormData(event.target, event.submitter)])
  }
  target.addEventListener("submit", onSubmit)
  onTestFinished(() => target.removeEventListener("submit", onSubmit))
  return submits
}

export const entry = (name = "files") => [name, expect.stringMatching(/\w\/\w/)]
