import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { parseSync, transformWithOxc } from "vite"
import { items } from "../../registry/items/index.ts"
import { ROOT } from "../tools.ts"
import { findExports } from "./imports.ts"
import { readRecord, withoutEnding } from "./releases.ts"

const PLACEHOLDER = "{ removed: {}, engine: {}, bridges: {}, parts: {} }"
export const UPGRADE_SCRIPT = "upload-upgrade.mjs"

/** Its one file is generated. */
export const upgradeItem = {
  name: "upload-upgrade",
  type: "registry:item",
  title: "Upgrade copied upload code",
  description:
    "A script that clears away the files of an earlier release, once you have added the upload items again.",
  categories: ["upload", "upgrade"],
  docs: `Add all your upload items again with --overwrite. Then run: node ${UPGRADE_SCRIPT}`,
  dependencies: [],
  files: [
    { path: `public/r/${UPGRADE_SCRIPT}`, type: "registry:file", target: `~/${UPGRADE_SCRIPT}` },
  ],
}

type Shipped = { path: string; target: string }[]

const read = (path: string) => readFileSync(join(ROOT, path), "utf8")
const nameOf = (target: string) => target.replace(/^@/, "")

/** What the script needs to know. Its last function says what each part is. */
export async function compareWithReleases(shipped: Shipped) {
  const removed: Record<string, string[]> = {}
  const engine: Record<string, string> = {}
  const bridges: Record<string, { ts: string; js: string }> = {}
  const pathOf = new Map(shipped.map(({ path, target }) => [target, path]))

  for (const release of Object.values(readRecord())) {
    for (const [target, words] of Object.entries(release.files)) {
      const [name, path] = [nameOf(target), pathOf.get(target)]
      // The script knows where only these folders are in an app.
      if (!/^(lib|hooks|components|app)\//.test(name)) continue
      if (!path) removed[name] = [...new Set([...(removed[name] ?? []), words])]
      else if (/^(lib|hooks)\//.test(name)) {
        engine[name] = items.find(({ entries }) => entries[0] === path)?.name ?? ""
      }
    }
    for (const [target, names] of Object.entries(release.public)) {
      const ts = !pathOf.has(target) && writeBridge(nameOf(target), names.split(" "), shipped)
      if (ts) bridges[nameOf(target)] = { ts, js: (await transformWithOxc(ts, "bridge.ts")).code }
    }
  }
  return { removed, engine, bridges, parts: findNewParts(shipped) }
}

function findNewParts(shipped: Shipped) {
  const releases = Object.values(readRecord())
  const standAlone = new Set(items.map(({ entries }) => entries[0]))
  const parts = shipped.filter(
    ({ path, target }) =>
      /^(components|registry\/blocks)\//.test(path) &&
      !standAlone.has(path) &&
      releases.some(({ files }) => !files[target]),
  )
  return Object.fromEntries(
    parts.map(({ path, target }) => [nameOf(target), findExports(path, read(path)).join(" ")]),
  )
}

/** A written bridge where a hook has changed, and re-exports where it has only moved. */
function writeBridge(name: string, exported: string[], shipped: Shipped) {
  const written = `registry/upgrade/bridges/${name}`
  if (existsSync(join(ROOT, written))) return read(written)
  if (!name.startsWith("hooks/")) return undefined

  const hooks = new Set(shipped.map(({ path }) => path).filter((path) => path.startsWith("hooks/")))
  const offered = [...hooks].flatMap((path) =>
    parseSync(path, read(path))
      .module.staticExports.flatMap(({ entries }) => entries)
      .map(({ exportName, isType }) => ({ path, name: exportName.name, isType })),
  )
  const lines = exported.map((wanted) => {
    const found = offered.find((one) => one.name === wanted)
    if (!found) throw new Error(`No hook exports ${wanted}, which ${name} did. Write ${written}.`)
    return `export ${found.isType ? "type " : ""}{ ${wanted} } from "@/${withoutEnding(found.path)}"\n`
  })
  return lines.join("")
}

export async function writeUpgradeScript(shipped: Shipped) {
  const parts = Object.entries(await compareWithReleases(shipped)).map(([part, entries]) => {
    const lines = Object.entries(entries).map(
      ([name, value]) => `      "${name}": ${JSON.stringify(value)},\n`,
    )
    return `    ${part}: {\n${lines.join("")}    },\n`
  })
  return read(`registry/upgrade/${UPGRADE_SCRIPT}`).replace(
    PLACEHOLDER,
    () => `{\n${parts.join("")}  }`,
  )
}
