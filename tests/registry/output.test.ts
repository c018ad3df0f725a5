import { globSync, readFileSync } from "node:fs"
import { mkdtemp, readFile, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { KEPT_PATHS } from "@/registry/items/item"
import { DOCTOR, HEADLESS } from "@/scripts/package/entries"
import { deriveManifest } from "@/scripts/package/manifest"
import { forAgents } from "@/scripts/registry/agents"
import { deriveRegistry, describeFile } from "@/scripts/registry/derive"
import { followImports } from "@/scripts/registry/imports"
import { buildRegistry } from "@/scripts/registry/output"
import { importFromPackage } from "@/scripts/registry/packaged"
import { ROOT, run, toolPath } from "@/scripts/tools"

const STALE = "is stale: run `npm run registry:build`"
const { items } = deriveRegistry()
const read = (path) => readFileSync(join(ROOT, path), "utf8")
const pathsOf = (name) => items.find((item) => item.name === name).files.map((file) => file.path)

test("no shipped file opens with a note to a formatter or linter", () => {
  const paths = new Set(
    items.flatMap(({ name }) => pathsOf(name)).filter((path) => !path.startsWith("public/")),
  )
  const opensWithNote = (path) => {
    const [opening] = /^(\s|\/\/.*|\/\*[\s\S]*?\*\/|"use \w+";?)*/.exec(read(path))
    return /(biome|prettier)-ignore|eslint-disable/.test(opening)
  }
  expect(paths.size).toBeGreaterThan(100)
  expect([...paths].filter(opensWithNote)).toEqual([])
})

test("the committed output is what the source builds", async () => {
  const scratch = await mkdtemp(join(tmpdir(), "bucketdrop-output-"))
  onTestFinished(() => rm(scratch, { recursive: true }))
  await buildRegistry({ index: join(scratch, "registry.json"), folder: join(scratch, "public/r") })

  const list = (root) => globSync("**/*.*", { cwd: join(root, "public/r") }).sort()
  const names = list(scratch)
  expect(list(ROOT), `public/r ${STALE}`).toEqual(names)
  expect(JSON.parse(read("package.json")), `package.json ${STALE}`).toMatchObject(deriveManifest())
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

test("every source file ships in some item, or in the package", async () => {
  const packaged = followImports(ROOT, [HEADLESS, DOCTOR]).files
  const shipped = new Set([...packaged, ...items.flatMap((item) => pathsOf(item.name))])
  const sources = globSync("{lib,hooks,components,registry}/**/*.{ts,tsx}", {
    cwd: ROOT,
    exclude: ["registry/{items,upgrade}/**"],
  })
  expect(sources.filter((path) => !shipped.has(path))).toEqual([])
})

test("an item says where its own files land", () => {
  const targets = { "registry/remix/": "~/" }
  expect(describeFile("registry/remix/app/upload.ts", targets).target).toBe("~/app/upload.ts")
  expect(describeFile("lib/upload/a.ts", targets).target).toBe("@lib/upload/a.ts")
  expect(() => describeFile("registry/remix/app/upload.ts")).toThrow("has no place in an app")
})

test("whatever brings the engine brings the paths that earlier components import", () => {
  for (const name of ["dropzone", "upload-composer", "upload-file"]) {
    expect(pathsOf(name)).toEqual(expect.arrayContaining(KEPT_PATHS))
  }
})

test("each item that reads a bucket's variables brings the command that checks them", () => {
  for (const name of ["server", "nextjs", "react-router", "tanstack-start"]) {
    expect(pathsOf(`upload-${name}`)).toContain("lib/upload-server/doctor/cli.ts")
  }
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

test("every item can be found, and says what to do next", () => {
  for (const { name, description, categories, docs } of items) {
    expect([description.length > 30, categories.length > 0, docs.length > 20], name).not.toContain(
      false,
    )
  }
})

test("items name their variables in comments, which hide no value in another file", () => {
  const lines = items.flatMap((item) => Object.keys(item.envVars ?? {}))
  expect(lines).toEqual(expect.arrayContaining(["# UPLOAD_SECRET", "# S3_FEATURES"]))
  expect(lines.filter((line) => !line.startsWith("# "))).toEqual([])
})

test("the packaged items have the same names, and copy only markup", () => {
  const packaged = deriveRegistry("packaged").items
  expect(packaged.map(({ name }) => name)).toEqual(items.map(({ name }) => name))
  const paths = packaged.flatMap((item) => item.files.map(({ path }) => path))
  expect(paths.filter((path) => /^(lib|hooks|registry\/locales)\//.test(path))).toEqual([])
  expect(packaged.flatMap((item) => item.dependencies).join()).not.toContain("bucketdrop")
  expect(packaged.find(({ name }) => name === "upload").files.length).toBeLessThanOrEqual(28)
})

test("packaged source has one import from the package, of public names only", () => {
  const source = `import { useUploadRow } from "@/hooks/use-file-upload"
import { createStorage } from "@/lib/upload-server"
import type { FileUpload as Row } from "@/lib/upload/types"
import { cn } from "./cn"
`
  expect(
    importFromPackage("components/upload/a.ts", source),
  ).toBe(`import { type FileUpload as Row, useUploadRow } from "bucketdrop"
import { createStorage } from "bucketdrop/server"
import { cn } from "./cn"
`)
  const inside = 'import { createStore } from "@/lib/upload/store"\n'
  expect(() => importFromPackage("components/upload/a.ts", inside)).toThrow("needs createStore")
})

test('installed files are the source, but for a semicolon after "use client"', () => {
  for (const { name } of items) {
    for (const { path, content } of JSON.parse(read(`public/r/${name}.json`)).files) {
      const source = forAgents(path, read(path))
      expect(content.replace(/^"use client";/, '"use client"'), `${path} ${STALE}`).toBe(source)
      expect(content, path).not.toMatch(/^"use client"$/m)
      expect(content, path).not.toContain("biome-ignore format")
    }
  }
})
