import { globSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { iconLibraries } from "shadcn/icons"
import { PRESET_STYLES } from "shadcn/preset"
import { expect, test } from "vitest"
import { shapes } from "@/components/upload/shapes"
import { ICON_LIBRARIES, ICONS } from "@/registry/items/icons"
import { STYLE_NAMES, shapesOf } from "@/registry/items/styles"
import { readIconNames } from "@/scripts/registry/by-style"
import { findExports } from "@/scripts/registry/imports"
import { SHAPES } from "@/scripts/registry/styles"
import { ROOT } from "@/scripts/tools"

const read = (path) => readFileSync(join(ROOT, path), "utf8")
const markup = globSync("{components,registry/blocks}/**/*.{ts,tsx}", { cwd: ROOT })

const CORNER = /rounded(-[a-z]{1,2})?(-(xs|sm|md|lg|\d?xl|full|\[[\d.]+(px|rem)\]))?/
const OWN_SHAPE = RegExp(
  `(?<=["\`:\\s!])(${CORNER.source}|text-(sm|base|lg)|h-([7-9]|1[01]))(?=["\`\\s/])`,
  "g",
)

// What is the same in every style.
const EXCUSED = {
  "components/upload/avatar.tsx": ["text-base", "rounded-full"], // A person's picture and initials.
  "registry/blocks/upload-save-form.tsx": ["text-sm"], // It installs without our components.
  "registry/blocks/upload-gallery.tsx": ["text-base"], // Alt text, so that iOS does not zoom.
}

test("only the file of shapes names a corner, a control's height or a text size", () => {
  const found = markup
    .filter((path) => path !== SHAPES)
    .flatMap((path) => {
      const code = read(path)
        .replace(/\/\*[\s\S]*?\*\/|\/\/ .*/g, "")
        // A finger needs the same room in every style, and a slider's thumb is the browser's.
        .replace(/\S*(pointer:coarse|-thumb\])[^\s"]*/g, "")
      return (code.match(OWN_SHAPE) ?? [])
        .filter((name) => !EXCUSED[path]?.includes(name))
        .map((name) => `${path}: ${name}`)
    })
  expect(found, `use ${SHAPES}`).toEqual([])
})

test("only the file of icons imports an icon library", () => {
  const importsIcons = (path) =>
    /from "(lucide|@hugeicons|@phosphor|@remixicon|@tabler)/.test(read(path))
  const shipped = globSync("{components,hooks,lib,registry}/**/*.{ts,tsx}", {
    cwd: ROOT,
    exclude: ["registry/icons/**"],
  })
  expect(shipped.filter(importsIcons)).toEqual([ICONS])
})

test("each style of the CLI has every shape, and each of its icon libraries every icon", () => {
  expect(STYLE_NAMES.toSorted()).toEqual(PRESET_STYLES.toSorted())
  for (const style of STYLE_NAMES) {
    expect(Object.keys(shapesOf(style)).sort(), style).toEqual(Object.keys(shapes).sort())
  }
  expect(Object.keys(ICON_LIBRARIES).sort()).toEqual(Object.keys(iconLibraries).sort())
  const roles = findExports(ICONS, read(ICONS))
  for (const { source } of Object.values(ICON_LIBRARIES)) {
    expect(Object.keys(readIconNames(source)).sort(), source).toEqual(roles)
  }
})
