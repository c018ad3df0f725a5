import { readFileSync } from "node:fs"
import { join } from "node:path"
import type { Plugin } from "vite"
import { ICONS } from "../registry/items/icons.ts"
import { findExports } from "../scripts/registry/imports.ts"
import { ROOT } from "../scripts/tools.ts"

const WORN_LOOK = join(ROOT, "stories/playground/worn-look.ts")
const WORN_ICONS = "\0virtual:worn-icons"

/** The site's own header and controls are in neither of these, so they keep their look. */
const DRESSED = /\/(components\/upload|registry\/blocks|stories\/blocks)\/(?!button-variants)[^/]+$/

/** Shipped files run here as they are written, with a few of their imports swapped for the site's. */
export const swaps = (): Plugin => ({
  name: "bucketdrop:swaps",
  enforce: "pre",
  resolveId: {
    filter: { id: /\/(upload|shapes|button-variants|icons)$/ },
    handler(id, importer = "") {
      if (id.endsWith("/upload")) {
        // An example's provider has the site's network and language.
        if (!importer.includes("/docs/recipes/components/")) return
        return this.resolve(join(ROOT, "stories/support/example-components.ts"))
      }
      if (!DRESSED.test(importer)) return
      return id.endsWith("/icons") ? WORN_ICONS : this.resolve(WORN_LOOK)
    },
  },
  load(id) {
    if (id !== WORN_ICONS) return
    const roles = findExports(ICONS, readFileSync(join(ROOT, ICONS), "utf8"))
    return [
      `import { iconFor } from ${JSON.stringify(WORN_LOOK)}`,
      ...roles.map((role) => `export const ${role} = iconFor("${role}")`),
    ].join("\n")
  },
})
