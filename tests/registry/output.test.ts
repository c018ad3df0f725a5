import { globSync } from "node:fs"
import { mkdtemp, readdir, readFile, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { deriveRegistry } from "@/scripts/registry/derive"
import { buildRegistry } from "@/scripts/registry/output"
import { ROOT, run, toolPath } from "@/scripts/tools"

const STALE = "is stale: run `npm run registry:build`"
const { items } = deriveRegistry()
const pathsOf = (name) => items.find((item) => item.name === name).files.map((file) => file.path)

test("the item names stay as published", () => {
  expect(items.map((item) => item.name)).toEqual([
    "upload",
    "file-upload-provider",
    "dropzone",
    "trigger",
    "list",
    "errors",
    "summary",
    "file-preview",
    "avatar",
    "upload-server",
    "upload-nextjs",
    "resize-image",
    "check-dimensions",
    "simulated-transport",
    "upload-form-react-hook-form",
    "upload-form-tanstack",
  ])
})

test("the committed output is what the source builds", async () => {
  const scratch = await mkdtemp(join(tmpdir(), "bucketdrop-output-"))
  onTestFinished(() => rm(scratch, { recursive: true }))
  await buildRegistry({ index: join(scratch, "registry.json"), folder: join(scratch, "public/r") })

  const names = await readdir(join(scratch, "public/r"))
  expect(await readdir(join(ROOT, "public/r")), `public/r ${STALE}`).toEqual(names)
  for (const path of ["registry.json", ...names.map((name) => `public/r/${name}`)]) {
    const [committed, built] = await Promise.all(
      [ROOT, scratch].map((root) => readFile(join(root, path))),
    )
    expect(committed.equals(built), `${path} ${STALE}`).toBe(true)
  }
})

test("the shadcn CLI finds the registry valid", async () => {
  expect(await run(toolPath("shadcn"), ["registry", "validate"])).toMatch(/is valid/)
})

test("every source file ships in some item", async () => {
  const shipped = new Set(items.flatMap((item) => pathsOf(item.name)))
  const sources = globSync("{lib,hooks,components,registry/*}/**/*.{ts,tsx}", { cwd: ROOT })
  expect([...shipped].sort()).toEqual(sources.sort())
})

test("items bring the provider, the workers and the server only where they need them", () => {
  for (const name of ["upload", "dropzone", "trigger", "list", "errors", "summary", "avatar"]) {
    expect(pathsOf(name)).toContain("components/upload/file-upload-provider.tsx")
    expect(pathsOf(name)).toContainEqual(expect.stringMatching(/hash\.worker\.ts$/))
    expect(pathsOf(name).join()).not.toContain("upload-server")
  }
  expect(pathsOf("file-preview")).not.toContain("components/upload/file-upload-provider.tsx")
  expect(pathsOf("upload-server").join()).not.toMatch(/components|hooks/)
})
