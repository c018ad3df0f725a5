import { createElement } from "react"
import { renderToString } from "react-dom/server"
import { expect, test } from "vitest"
import { AttachmentsField } from "@/docs/recipes/limits"
import { openBucket } from "@/tests/support/storage"

const { connect } = await openBucket()

test("a route's limits, rendered on the server, are the ones that the dropzone states", () => {
  const { route } = connect({ accept: "application/pdf", maxSize: "7MB", maxFiles: 3 })
  const text = renderToString(createElement(AttachmentsField, { route })).replace(/<[^>]+>/g, " ")
  for (const limit of [/PDF/, /7\sMB/, /\b3\b/]) expect(text).toMatch(limit)
})
