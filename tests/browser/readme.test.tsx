import { expect, test, vi } from "vitest"
import { page } from "vitest/browser"
import { render } from "vitest-browser-react"
import { Attachments } from "@/docs/recipes/attachments"
import { drop, file, untilStatuses } from "../support/uploader"

test("the README's example uploads a file and submits its key", async () => {
  const save = vi.fn()
  await render(<Attachments save={save} />)
  drop(file("report.pdf"))
  await untilStatuses("complete")
  await page.getByRole("button", { name: "Save" }).click()
  expect([...save.mock.calls[0][0]]).toEqual([["attachments", expect.stringMatching(/\.pdf$/)]])
})
