import { join } from "node:path"
import { writeTarball } from "./package/tarball.ts"
import { writeByStyle } from "./registry/by-style.ts"
import { buildRegistry } from "./registry/output.ts"
import { writeSiteText } from "./site-text.ts"
import { ROOT, run, toolPath } from "./tools.ts"

console.log("Building Storybook, the registry and the package…")
await run(toolPath("storybook"), ["build", "--quiet", "--output-dir", "dist"])
await buildRegistry({ folder: join(ROOT, "dist/r") })
writeByStyle(join(ROOT, "dist/r"))
await writeTarball(join(ROOT, "dist"))
await writeSiteText(join(ROOT, "dist"))
console.log("dist/ is ready for any static host: Storybook at its root, the registry under r/.")
