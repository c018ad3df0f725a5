import { readFileSync } from "node:fs"
import { join } from "node:path"
import {
  ANY_FIELD,
  STYLE_NAMES,
  STYLES,
  type Style,
  shapesOf,
} from "../../registry/items/styles.ts"
import { ROOT } from "../tools.ts"

export const SHAPES = "components/upload/shapes.ts"

const IMPORTS = `import { twMerge } from "tailwind-merge"
import { buttonVariants as appButtonVariants } from "@/components/ui/button"
`

const BUTTON = `/** The app's own button, outlined unless it is asked to be otherwise. */
export function buttonVariants(props?: Parameters<typeof appButtonVariants>[0]) {
  return twMerge(appButtonVariants({ ...props, variant: props?.variant ?? "outline" }))
}
`

/** The shapes file of a style: the base's names and comments, with the table's values. */
export function writeShapes(style: Style) {
  const [base] =
    /^export const shapes = \{$.+?^\}$/ms.exec(readFileSync(join(ROOT, SHAPES), "utf8")) ?? []
  if (!base) throw new Error(`${SHAPES} no longer declares "shapes" as an object.`)
  const values: Record<string, string> = shapesOf(style)
  const field = [ANY_FIELD, STYLES[style].field]
  const shapes = base.replace(/^ {2}(\w+): .+$/gm, (_, name: string) => {
    const value = values[name]
    if (!value) throw new Error(`The table of styles lacks "${name}", which ${SHAPES} has.`)
    const own = value.replace(field.join(" "), "")
    return `  ${name}: ${own === value ? `"${value}"` : `\`\${FIELD}${own}\``},`
  })
  const constant = `const FIELD = [\n${field.map((line) => `  "${line}",\n`).join("")}].join(" ")\n`
  return [IMPORTS, constant, `${shapes}\n`, BUTTON].join("\n")
}

const pathOf = (style: Style) => `public/r/upload-style-${style}.ts`

export const writeStyleFiles = () =>
  STYLE_NAMES.map((style) => [pathOf(style), writeShapes(style)] as const)

export const styleItems = STYLE_NAMES.map((style) => {
  const [name, title] = [
    `upload-style-${style}`,
    style.replace(/^./, (first) => first.toUpperCase()),
  ]
  return {
    name,
    type: "registry:component",
    title: `Upload in the ${title} style`,
    description: `Gives the upload controls and blocks your app's own buttons, and the corners and text of shadcn's ${title} style.`,
    categories: ["upload", "style"],
    docs: `This needs your components/ui/button. Whenever you add upload items with --overwrite, name ${name} after them.`,
    dependencies: ["tailwind-merge"],
    files: [{ path: pathOf(style), type: "registry:component", target: `@${SHAPES}` }],
  }
})
