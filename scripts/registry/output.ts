import { cp, mkdtemp, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { ROOT, run, toolPath } from "../tools.ts"
import { deriveRegistry } from "./derive.ts"

/** Writes the registry's index, and has the shadcn CLI build one JSON file an item into `folder`. */
export async function buildRegistry({ index, folder }: { index?: string; folder: string }) {
  const registry = deriveRegistry()
  // The CLI reads files relative to the index. Staging also spares the old output if it fails.
  const stage = await mkdtemp(join(tmpdir(), "bucketdrop-registry-"))
  try {
    const paths = new Set(registry.items.flatMap((item) => item.files.map((file) => file.path)))
    for (const path of paths) await cp(join(ROOT, path), join(stage, path))
    await writeFile(join(stage, "registry.json"), `${JSON.stringify(registry, null, 2)}\n`)
    await run(toolPath("shadcn"), ["build", "--output", "r"], { cwd: stage })

    await rm(folder, { recursive: true, force: true })
    await cp(join(stage, "r"), folder, { recursive: true })
    if (index) await cp(join(stage, "registry.json"), index)
  } finally {
    await rm(stage, { recursive: true })
  }
  return registry
}
