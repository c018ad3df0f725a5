import { existsSync } from "node:fs"
import { readdir } from "node:fs/promises"
import { pathToFileURL } from "node:url"
import { expect, inject, test } from "vitest"
import { copyRepository, packTarball } from "./package"
import { createProject } from "./project"

test.each([
  ["the tarball", packTarball],
  ["a git URL", async () => `git+${pathToFileURL(await copyRepository())}`],
])("%s brings the registry, licence and README, and nothing else", async (_, makeSource) => {
  const project = await createProject("vite")
  const list = (folder) => readdir(project.path(folder))
  const before = await list("node_modules")

  const log = await project.npm(["install", "--save-dev", "--loglevel=http", await makeSource()], {
    // Installing our development dependencies on the way would need a package registry.
    npm_config_registry: `${inject("registryUrl")}/no-packages`,
    npm_config_prefer_offline: "false",
  })
  expect(log).toContain("added 1 package")
  expect(await list("node_modules")).toEqual([...before, "bucketdrop"].sort())
  expect(await list("node_modules/bucketdrop")).toEqual([
    "LICENSE",
    "README.md",
    "package.json",
    "public",
  ])
  expect(await list("node_modules/bucketdrop/public/r")).toEqual(
    await readdir(inject("registryFolder")),
  )

  await project.add("./node_modules/bucketdrop/public/r/check-dimensions.json")
  expect(existsSync(project.path("src/lib/upload/image/check-dimensions.ts"))).toBe(true)
})
