import { expect, test } from "vitest"
import { findSpecifiers } from "@/scripts/registry/imports"

test("finds every way in which a module needs another, and nothing else", () => {
  const source = `
    import a from "static"
    import type { B } from "./types"
    import "./effect"
    export * from "./all"
    export { c } from "./named"
    export const d = () => import("./lazy")
    type E = import("./inline").E
    new Worker(new URL("./hash.worker", import.meta.url), { type: "module" })
    new URL("/upload", location.href)
    // import "./comment"
    const f = <p>import "./text"</p>
  `
  expect(findSpecifiers("a.tsx", source)).toEqual([
    "static",
    "./types",
    "./effect",
    "./all",
    "./named",
    "./lazy",
    "./inline",
    "./hash.worker",
  ])
})

test("refuses an import that it cannot follow", () => {
  expect(() => findSpecifiers("a.ts", "import(name)")).toThrow("a.ts imports a computed path")
})
