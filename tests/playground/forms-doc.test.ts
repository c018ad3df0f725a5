import { readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { ROOT } from "@/scripts/tools"

const read = (path) => readFileSync(join(ROOT, "docs", path), "utf8")
const squeeze = (code) => code.replace(/\s/g, "")

test("each snippet in forms.md is an excerpt of the file that is linked above it", () => {
  const page = read("forms.md")
  const excerpts = [...page.matchAll(/\]\((\S+\.tsx)\):\n\n```tsx\n(.+?)```/gs)]
  expect(excerpts).toHaveLength(page.match(/```tsx/g).length)
  for (const [, path, code] of excerpts) {
    for (const part of code.split("// …")) expect(squeeze(read(path))).toContain(squeeze(part))
  }
})
