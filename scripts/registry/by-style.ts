// Serves a namespace whose URL has {style} in it. A static host needs a file for each item under
// each of 35 names, so those files are small: they hold the look, and depend on one shared copy of
// the rest. They are made for the site, and are not committed.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { PRESET_BASES } from "shadcn/preset"
import { ICON_LIBRARIES, ICONS } from "../../registry/items/icons.ts"
import { STYLE_NAMES, type Style } from "../../registry/items/styles.ts"
import { ROOT } from "../tools.ts"
import { SHAPES, writeShapes } from "./styles.ts"

interface BuiltItem {
  name: string
  type: string
  title?: string
  description?: string
  dependencies?: string[]
  files?: { path: string; type: string; target?: string; content?: string }[]
}

/** The CLI reads a relative dependency from the user's disk, so ours go through the namespace. */
const NAMESPACE = "@bucketdrop"
const EARLIER_STYLES = ["default", "new-york", "new-york-v4"]
const APP_ICONS = "components/upload/app-icons.tsx"
/** An item of fewer bytes is copied whole, so that viewing an example shows its code. */
const SMALL = 20_000

const fileAt = (path: string, content: string) => ({
  path,
  type: "registry:component",
  target: `@${path}`,
  content,
})

/** Each role of an icon set, and the library's name for its icon. */
export function readIconNames(path: string) {
  const source = readFileSync(join(ROOT, path), "utf8")
  const exported = [...source.matchAll(/^ {2}(\w+)(?: as (\w+))?,$/gm)].map(([, icon, role]) => [
    role ?? icon,
    icon,
  ])
  const drawn = [...source.matchAll(/^export const (\w+) = .+\(free\.(\w+)\)$/gm)].map(
    ([, role, icon]) => [role, icon],
  )
  return Object.fromEntries([...exported, ...drawn]) as Record<string, string>
}

/** The CLI turns each IconPlaceholder into an icon of the app's `iconLibrary`, and imports it. */
function writeAppIcons() {
  const sets = Object.entries(ICON_LIBRARIES).map(
    ([library, { source }]) => [library, readIconNames(source)] as const,
  )
  const roles = Object.keys(readIconNames(ICONS)).sort()
  // A role may have the name of the library's icon, so it gets that name only as it is exported.
  const local = (role: string) => role.replace(/Icon$/, "")
  const components = roles.map((role) => {
    const names = sets.map(([library, icons]) => `${library}="${icons[role]}"`).join(" ")
    return `const ${local(role)}Sign = (props: Props) => <IconPlaceholder ${names} {...props} />\n`
  })
  return `"use client";

import type { ComponentPropsWithoutRef } from "react"
import { IconPlaceholder } from "./icon-placeholder"

type Props = Omit<ComponentPropsWithoutRef<"svg">, "children" | "strokeWidth"> & { strokeWidth?: number }

${components.join("")}
export {
${roles.map((role) => `  ${local(role)}Sign as ${role},\n`).join("")}}
`
}

function writeWay(from: string, to: string) {
  const read = (name: string) => readFileSync(join(from, `${name}.json`), "utf8")
  const index: { items: BuiltItem[] } = JSON.parse(read("registry"))
  const folders: [string, Style | undefined][] = [
    ...EARLIER_STYLES.map((name): [string, undefined] => [name, undefined]),
    ...PRESET_BASES.flatMap((base) =>
      STYLE_NAMES.map((style): [string, Style] => [`${base}-${style}`, style]),
    ),
  ]
  const write = (folder: string, name: string, json: object) =>
    writeFileSync(join(to, folder, `${name}.json`), JSON.stringify(json))

  rmSync(to, { recursive: true, force: true })
  for (const [folder] of [["common"], ...folders]) mkdirSync(join(to, folder), { recursive: true })
  const appIcons = { name: "upload-app-icons", type: "registry:component" }
  write("common", appIcons.name, { ...appIcons, files: [fileAt(APP_ICONS, writeAppIcons())] })
  const catalogue = { ...index, items: index.items.map(({ files: _, ...item }) => item) }
  for (const [folder] of folders) write(folder, "registry", catalogue)
  const shapes = Object.fromEntries(STYLE_NAMES.map((style) => [style, writeShapes(style)]))

  for (const { name, type, title, description } of index.items) {
    const text = read(name)
    const item: BuiltItem = JSON.parse(text)
    const { files = [], dependencies = [] } = item
    // An item that is nothing but a look is a choice of the user's, and stays as it is.
    const look =
      files.length > 1 ? files.filter(({ path }) => path === SHAPES || path === ICONS) : []
    if (look.length === 0 && text.length < SMALL) {
      for (const [folder] of folders) write(folder, name, item)
      continue
    }
    const head = { name, type, title, description }
    if (look.length === 0) {
      for (const [folder] of folders)
        write(folder, name, { ...head, registryDependencies: [`${NAMESPACE}/../../${name}`] })
      continue
    }

    write("common", name, {
      ...item,
      files: files.filter((file) => !look.includes(file)),
      dependencies: dependencies.filter((one) => one !== "lucide-react"),
    })
    const hasIcons = look.some(({ path }) => path === ICONS)
    for (const [folder, style] of folders) {
      const shared = style && hasIcons ? [name, appIcons.name] : [name]
      const restyle = ({ path }: { path: string }) =>
        fileAt(path, (path === SHAPES && style && shapes[style]) || 'export * from "./app-icons"\n')
      write(folder, name, {
        ...head,
        dependencies: !style && hasIcons ? ["lucide-react"] : [],
        registryDependencies: shared.map((one) => `${NAMESPACE}/../common/${one}`),
        files: style ? look.map(restyle) : look,
      })
    }
  }
}

/** Reads the built registry in `from`, and writes `styles/` and `ui/styles/` into `to`. */
export function writeByStyle(from: string, to = from) {
  for (const way of [".", "ui"]) writeWay(join(from, way), join(to, way, "styles"))
}
