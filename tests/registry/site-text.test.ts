import { globSync } from "node:fs"
import { mkdtemp, readFile, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { items } from "@/registry/items"
import { countTests } from "@/scripts/ci/totals"
import { deriveRegistry } from "@/scripts/registry/derive"
import { writeSiteText } from "@/scripts/site-text"
import { ROOT, run, toolPath } from "@/scripts/tools"

test("llms.txt describes every page, and each is served as Markdown and in llms-full.txt", async () => {
  const site = await mkdtemp(join(tmpdir(), "bucketdrop-text-"))
  onTestFinished(() => rm(site, { recursive: true }))
  await writeSiteText(site)
  const index = await readFile(join(site, "llms.txt"), "utf8")
  const whole = await readFile(join(site, "llms-full.txt"), "utf8")
  for (const page of globSync("docs/**/*.md", { cwd: ROOT })) {
    expect(whole.includes((await readFile(join(ROOT, page), "utf8")).trim()), page).toBe(true)
    expect(index).toMatch(new RegExp(`\\(${page}\\): \\S`))
    expect(await readFile(join(site, page))).toEqual(await readFile(join(ROOT, page)))
  }
  expect(index).toContain("[upload](r/upload.json): ")
})

test("every component and block has a demo", () => {
  const names = deriveRegistry().items.map(({ name }) => name)
  const shown = items.filter(({ entries }) => /^(components|registry\/blocks)\//.test(entries[0]))
  expect(shown.length).toBeGreaterThan(15)
  expect(shown.map(({ name }) => `${name}-demo`).filter((name) => !names.includes(name))).toEqual(
    [],
  )
})

// shadcn's MCP server looks for a word's letters in order, and returns all the code of each match.
// So one description with d, e, m and o in it adds a whole engine to the answer for "list demo".
test("no item of several files matches a search for demo", () => {
  const matching = deriveRegistry()
    .items.filter(({ files }) => files.length > 1)
    .flatMap(({ name, title, description }) => [name, title, description])
    .filter((text) => /d.*e.*m.*o/i.test(text))
  expect(matching, "reword these").toEqual([])
})

test("CI adds up the tests of every runner, and fails where there are none", async () => {
  const output =
    " Test Files  9 passed (9)\n      Tests  2 failed | 30 passed | 1 skipped (33)\nok   a\nFAIL b\n      Tests  5 passed (5)\n"
  expect(countTests(output)).toEqual({ passed: 36, failed: 3 })
  const ci = (...commands) => run(toolPath("tsx"), ["scripts/ci/run.ts", ...commands])
  expect(await ci("echo 'ok   a'")).toMatch(/\nTests: 1 passed, 0 failed, 1 total\n$/)
  await expect(ci("echo 'ok   a'", "true")).rejects.toThrow()
})

test("CI runs lanes side by side, each in order, and then a plain command", async () => {
  const flag = join(await mkdtemp(join(tmpdir(), "bucketdrop-lanes-")), "flag")
  onTestFinished(() => rm(dirname(flag), { recursive: true }))
  const printed = await run(toolPath("tsx"), [
    "scripts/ci/run.ts",
    `a: until [ -e ${flag} ]; do sleep 0.05; done; touch ${flag}-2; echo 'ok   1'`,
    `a: mv ${flag}-2 ${flag}-3 && echo 'ok   2'`,
    `b: touch ${flag}; echo 'ok   3'`,
    `test -e ${flag}-3 && echo 'ok   4'`,
  ])
  expect(printed).toMatch(/\nTests: 4 passed, 0 failed, 4 total\n$/)
})

test("CI repeats each failure and its reason just above the totals", async () => {
  const failing = "printf ' FAIL  a.test.ts > adds\\nError: 1 is not 2\\n' >&2; exit 1"
  const printed = await run("sh", [
    "-c",
    '"$0" scripts/ci/run.ts "$1" "echo later" 2>/dev/null || true',
    toolPath("tsx"),
    failing,
  ])
  expect(printed).toMatch(/later\n+FAIL {2}a.test.ts > adds\nError: 1 is not 2\n\n┌/)
})
