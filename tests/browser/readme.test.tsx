import { expect, test } from "vitest"
import { render } from "vitest-browser-react"
import { Attachments } from "@/docs/recipes/attachments"
import { drop, file, untilStatuses } from "../support/uploader"

test("the README's example uploads a file and submits its key", async () => {
  await render(
    <form>
      <Attachments />
    </form>,
  )
  drop(file("report.pdf"))
  await untilStatuses("complete")
  expect([...new FormData(document.forms[0])]).toEqual([
    ["attachments", expect.stringMatching(/\.pdf$/)],
  ])
})
