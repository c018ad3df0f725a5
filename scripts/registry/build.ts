import { join } from "node:path"
import { ROOT } from "../tools.ts"
import { buildRegistry } from "./output.ts"

const { items } = await buildRegistry({
  index: join(ROOT, "registry.json"),
  folder: join(ROOT, "public/r"),
})
console.log(`Built ${items.length} items into public/r/ and registry.json.`)
