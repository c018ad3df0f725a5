import { icons } from "../../registry/items/icons.ts"
import { dependencies, type Item, isProvided, items } from "../../registry/items/index.ts"
import { KEPT_PATHS } from "../../registry/items/item.ts"
import { OPTIONAL, entries as packageEntries } from "../package/entries.ts"
import { ROOT } from "../tools.ts"
import { agentItems } from "./agents.ts"
import { followImports } from "./imports.ts"
import { isPackaged } from "./packaged.ts"
import { styleItems } from "./styles.ts"
import { upgradeItem } from "./upgrade.ts"

/** Items that copy everything, or items that copy the markup and import the rest. */
export type Way = "copied" | "packaged"

/** Where each source folder lands. The CLI swaps `@lib` and the like for the app's own folders. */
const TARGETS = {
  "lib/": "@lib/",
  "hooks/": "@hooks/",
  "components/": "@components/",
  "registry/blocks/": "@components/",
  "registry/locales/": "@lib/upload/locales/",
  "registry/nextjs/app/": "app/",
}

export function deriveRegistry(way: Way = "copied") {
  return {
    $schema: "https://ui.shadcn.com/schema/registry.json",
    name: "bucketdrop",
    homepage: "http://127.0.0.1:6006",
    items: [
      ...items.map(way === "copied" ? deriveCopied : derivePackaged),
      ...styleItems,
      ...icons.map(deriveCopied),
      ...agentItems,
      upgradeItem,
    ],
  }
}

function deriveCopied({ entries, ...item }: Item) {
  const needed = followImports(ROOT, entries)
  const hasEngine = needed.files.includes("lib/upload/runner.ts")
  const { files, packages } = hasEngine ? followImports(ROOT, [...entries, ...KEPT_PATHS]) : needed
  const [entry = ""] = entries
  const path = item.type === "registry:lib" && describeFile(entry, item.targets).target
  const from = path && `@/${path.slice(1).replace(/(\/index)?\.ts$/, "")}`
  return describeItem(item, files, packages, from ? `Import from "${from}". ` : "")
}

function derivePackaged({ entries, ...item }: Item) {
  const { files, packages } = followImports(ROOT, entries, (path) => !isPackaged(path))
  const optional = followImports(ROOT, entries).packages.filter((name) => OPTIONAL.includes(name))
  const from = [...packageEntries].find(([, source]) => source === entries[0])?.[0]
  const needs = "This needs the bucketdrop package, installed from its tarball. "
  const preface = from ? `${needs}Import from "${from}". ` : needs
  return describeItem(item, files, [...new Set([...packages, ...optional])], preface)
}

function describeItem(
  { targets, optionalPeers: _, ...item }: Omit<Item, "entries">,
  files: string[],
  packages: string[],
  preface: string,
) {
  const types = new Set(
    packages.flatMap((name) =>
      name.startsWith("node:") ? "@types/node" : (dependencies[name]?.types ?? []),
    ),
  )
  return {
    ...item,
    docs: preface + item.docs,
    dependencies: packages.filter((name) => !isProvided(name)).map(describeDependency),
    ...(types.size > 0 && { devDependencies: [...types] }),
    files: files.map((path) => describeFile(path, targets)),
  }
}

function describeDependency(name: string) {
  const dependency = dependencies[name]
  if (!dependency) {
    throw new Error(`Shipped code imports "${name}": add it to registry/items/dependencies.ts.`)
  }
  return dependency.keepAppVersion ? name : `${name}@${dependency.range}`
}

export function describeFile(path: string, targets: Item["targets"] = {}) {
  const places = [...Object.entries(targets), ...Object.entries(TARGETS)]
  const place = places.find(([start]) => path.startsWith(start))
  if (!place) throw new Error(`${path} has no place in an app: name one in its item's targets.`)
  const target = place[1] + path.slice(place[0].length)
  if (target.startsWith("@components/")) return { path, type: "registry:component", target }
  return { path, type: target.startsWith("@hooks/") ? "registry:hook" : "registry:lib", target }
}
