import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { ROOT, run, toolPath } from "../tools.ts"
import { deriveRegistry } from "./derive.ts"

/** Writes the registry's index, and has the shadcn CLI build one JSON file an item into `folder`. */
export async function buildRegistry({ index, folder }: { index?: string; folder: string }) {
  const registry = deriveRegistry()
  // The CLI reads files relative to the index. Staging also spares the old output if it fails.
  const stage = await mkdtemp(join(tmpdir(), "bucketdrop-registry-"))
  try {
    const paths = new Set(registry.items.flatMap((item) => item.files.map((file) => file.path)))
    for (const path of paths) await stageFile(path, stage)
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

/**
 * In an app without server components, the CLI strips `"use client"` from every second file that it
 * meets. A file that two items share would then differ between them, and the CLI would ask to
 * overwrite it. With a semicolon, the directive is always left alone.
 */
async function stageFile(path: string, stage: string) {
  const source = await readFile(join(ROOT, path), "utf8")
  await mkdir(dirname(join(stage, path)), { recursive: true })
  await writeFile(join(stage, path), source.replace(/^"use client"$/m, "$&;"))
}
