import { spawn } from "node:child_process"
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { createInterface } from "node:readline"
import { expect, inject, onTestFinished, test } from "vitest"
import { ROOT, run, toolEnvironment, toolPath } from "@/scripts/tools"

const SITE = inject("staticSite")
// Keeps the CLI from asking shadcn's own registry for anything.
const env = { REGISTRY_URL: `${SITE}shadcn` }

/** The Vite app of the install tests, with none of its packages, and this site as its registry. */
async function createApp() {
  const cwd = await mkdtemp(join(tmpdir(), "bucketdrop-agent-"))
  onTestFinished(() => rm(cwd, { recursive: true }))
  const read = (name) => readFile(join(ROOT, "tests/install/apps/vite", name), "utf8")
  for (const name of ["package.json", "tsconfig.json"]) {
    await writeFile(join(cwd, name), await read(name))
  }
  const registries = { "@bucketdrop": `${SITE}r/{name}.json` }
  const settings = { ...JSON.parse(await read("components.json")), registries }
  await writeFile(join(cwd, "components.json"), JSON.stringify(settings))
  return cwd
}

/** Starts `shadcn mcp`, and returns a function that calls one of its tools. */
async function connect(cwd) {
  const server = spawn(toolPath("shadcn"), ["mcp"], { cwd, env: { ...toolEnvironment, ...env } })
  onTestFinished(() => void server.kill())
  const lines = createInterface(server.stdout)[Symbol.asyncIterator]()
  const send = (message) =>
    server.stdin.write(`${JSON.stringify({ jsonrpc: "2.0", ...message })}\n`)
  let id = 0
  async function ask(method, params) {
    send({ id: ++id, method, params })
    return JSON.parse((await lines.next()).value).result
  }
  const clientInfo = { name: "test", version: "1" }
  await ask("initialize", { protocolVersion: "2025-06-18", capabilities: {}, clientInfo })
  send({ method: "notifications/initialized" })
  return async (name, query) => {
    const reply = await ask("tools/call", {
      name,
      arguments: { registries: ["@bucketdrop"], query },
    })
    return reply.content[0].text
  }
}

test("shadcn's MCP server finds the demos and returns them small, and the skill installs", async () => {
  const cwd = await createApp()
  const call = await connect(cwd)
  const examples = (query) => call("get_item_examples_from_registries", query)
  expect(await call("search_items_in_registries", "dropzone-demo")).toContain(
    "- dropzone-demo (registry:example)",
  )
  for (const query of ["dropzone-demo", "dropzone demo", "Dropzone example"]) {
    const text = await examples(query)
    expect(text, query).toContain("<Dropzone ")
    expect(text.length, query).toBeLessThan(20_000)
  }
  expect((await examples("upload demo")).length).toBeLessThan(40_000)
  expect(await examples("upload-gallery-demo")).toContain('from "@/components/upload-gallery"')

  await run(toolPath("shadcn"), ["add", "@bucketdrop/upload-skill"], { cwd, env })
  const skill = await readFile(join(cwd, ".claude/skills/bucketdrop/SKILL.md"), "utf8")
  expect(skill).toMatch(/^---\nname: bucketdrop\ndescription: .+\n---\n/)
  for (const words of [
    "not verified",
    "Storing a `viewUrl`",
    "No real `authorize`",
    "`dropzone`",
  ]) {
    expect(skill).toContain(words)
  }
  for (const page of new Set(skill.match(/docs\/[\w/-]+\.md/g))) {
    expect((await fetch(SITE + page)).ok, page).toBe(true)
  }
})
