import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { basename, dirname, join } from "node:path"
import { ROOT, run, toolPath } from "../tools.ts"
import { forAgents, SKILL, writeSkill } from "./agents.ts"
import { deriveRegistry, type Way } from "./derive.ts"
import { importFromPackage } from "./packaged.ts"
import { writeStyleFiles } from "./styles.ts"
import { UPGRADE_SCRIPT, writeUpgradeScript } from "./upgrade.ts"

type Registry = ReturnType<typeof deriveRegistry>

/**
 * In an app without server components, the CLI strips a bare directive from every second file, and
 * later asks to overwrite those files. It leaves alone one that ends in a semicolon.
 */
const guardDirective = (source: string) => source.replace(/^"use client"$/m, "$&;")

async function readSource(way: Way, path: string) {
  const source = guardDirective(await readFile(join(ROOT, path), "utf8"))
  return forAgents(path, way === "copied" ? source : importFromPackage(path, source))
}

/** Has the shadcn CLI build one JSON file an item, into `r/` of the stage. */
async function buildWay(
  way: Way,
  registry: Registry,
  generated: Map<string, string>,
  stage: string,
) {
  const paths = new Set(registry.items.flatMap((item) => item.files.map((file) => file.path)))
  for (const path of paths) {
    await mkdir(dirname(join(stage, path)), { recursive: true })
    await writeFile(join(stage, path), generated.get(path) ?? (await readSource(way, path)))
  }
  await writeFile(join(stage, "registry.json"), `${JSON.stringify(registry, null, 2)}\n`)
  await run(toolPath("shadcn"), ["build", "--output", "r"], { cwd: stage })
}

/** Writes the copied items into `folder`, the packaged ones into its `ui/`, and the index. */
export async function buildRegistry({ index, folder }: { index?: string; folder: string }) {
  // The CLI reads files relative to the index. Staging also spares the old output if it fails.
  const stage = await mkdtemp(join(tmpdir(), "bucketdrop-registry-"))
  const [copied, packaged] = [join(stage, "copied"), join(stage, "packaged")]
  try {
    const registry = deriveRegistry()
    const script = await writeUpgradeScript(registry.items.flatMap((item) => item.files))
    // These lie beside the items, since each file that the index names must exist.
    const generated = new Map([
      [`public/r/${UPGRADE_SCRIPT}`, script],
      [SKILL, writeSkill(registry.items)],
      ...writeStyleFiles(),
    ])
    const builds = [
      buildWay("copied", registry, generated, copied),
      buildWay("packaged", deriveRegistry("packaged"), generated, packaged),
    ]
    // A fault in one must not clear the stage under the other, whose error would hide it.
    await Promise.allSettled(builds)
    await Promise.all(builds)
    await rm(folder, { recursive: true, force: true })
    await cp(join(copied, "r"), folder, { recursive: true })
    await cp(join(packaged, "r"), join(folder, "ui"), { recursive: true })
    for (const [path, text] of generated) await writeFile(join(folder, basename(path)), text)
    if (index) await cp(join(copied, "registry.json"), index)
    return registry
  } finally {
    await rm(stage, { recursive: true, force: true })
  }
}
