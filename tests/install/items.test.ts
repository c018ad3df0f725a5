import { existsSync } from "node:fs"
import { cp, rm } from "node:fs/promises"
import { join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { dependencies } from "@/registry/items"
import { deriveRegistry } from "@/scripts/registry/derive"
import { startEmbeddedStorage } from "@/scripts/storage/embedded"
import { ROOT, run, toolPath } from "@/scripts/tools"
import { createProject, itemUrl, suitsAnyApp } from "./project"
import { variablesOf } from "./visit"

// One app serves every item. Those that need the fewest packages go first, so that a package left
// by one item seldom hides that another forgot it. Each framework has its own test, and one
// language stands for all.
const items = deriveRegistry()
  .items.filter((item) => suitsAnyApp(item) && !/upload-locale-(?!pt)/.test(item.name))
  .sort((a, b) => a.dependencies.length - b.dependencies.length)

const WITH_NODE = ["--types", "node,vite/client"]

async function emptySource(project) {
  await rm(project.path("src"), { recursive: true, force: true })
  await project.copyShared("src", ["index.css", "tokens.css"])
}

async function addItem(project, { name, files }) {
  const output = await project.add(itemUrl(name))
  for (const { target } of files) {
    expect(existsSync(project.path(target.replace("@", "src/"))), `${name}: ${target}`).toBe(true)
  }
  return output
}

test("every item installs and type-checks alone", async () => {
  const project = await createProject("vite")
  // An example holds one file, and needs its item.
  for (const item of items.filter(({ type }) => type !== "registry:example")) {
    await emptySource(project)
    await addItem(project, item)
    const needsNode = item.devDependencies?.includes("@types/node")
    const faults = await project.typeCheck(needsNode ? WITH_NODE : []).catch(String)
    expect.soft(faults, item.name).toBe("")
  }
})

test("later items ask nothing, and all type-check with React 18 and the oldest packages", async () => {
  const project = await createProject("vite")
  await emptySource(project)
  await project.add(itemUrl("dropzone"))
  expect(await project.add(itemUrl("list"))).toMatch(/Skipped \d+ files/)
  expect(await project.add(items.map(({ name }) => itemUrl(name)))).not.toContain("Updated")

  const storage = await startEmbeddedStorage()
  onTestFinished(() => storage.close())
  const doctor = ["src/lib/upload-server/doctor/cli.ts", "--origin", "http://localhost:3000"]
  const env = variablesOf(storage)
  expect(await run(toolPath("tsx"), doctor, { cwd: project.root, env })).toContain("No fault found")

  const oldest = Object.entries(dependencies).map(
    ([name, { range }]) => `${name}@${range.match(/[\d.]+/)}`,
  )
  const react18 = [
    "react@18.3.1",
    "react-dom@18.3.1",
    "@types/react@18.3.33",
    "@types/react-dom@18.3.7",
  ]
  await cp(join(ROOT, "registry/icons"), project.path("src/icon-sets"), { recursive: true })
  // These are for form actions, which came with React 19.
  for (const name of ["upload-save-form", "upload-save-form-demo"]) {
    await rm(project.path(`src/components/${name}.tsx`))
  }
  await rm(project.path("package-lock.json"))
  await project.npm(["install", "--force", ...oldest, ...react18])
  expect(await project.typeCheck(WITH_NODE)).toBe("")
})
