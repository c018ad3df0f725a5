import { expect, test, vi } from "vitest"
import { render } from "vitest-browser-react"
import { FilePreview } from "@/components/upload/file-preview"
import "@/stories/styles.css"
import { cameraPhoto, look, UPRIGHT } from "../support/images"

// A policy cannot be lifted again, so this test has a page to itself.
test("a page whose policy forbids workers still gets thumbnails", async () => {
  const policy = { httpEquiv: "Content-Security-Policy", content: "worker-src 'none'" }
  document.head.append(Object.assign(document.createElement("meta"), policy))
  const onViolation = vi.fn()
  document.addEventListener("securitypolicyviolation", onViolation)

  const { container } = await render(<FilePreview file={await cameraPhoto(6)} />)
  await expect
    .poll(() => container.querySelector("img")?.naturalWidth, { timeout: 20_000 })
    .toBe(128)
  expect((await look(container.querySelector("img"))).corners).toEqual(UPRIGHT)
  await expect.poll(() => onViolation).toHaveBeenCalled()
})
