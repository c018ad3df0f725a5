import { withIcons, withShapes } from "virtual:manual"
import type { Look } from "./look"

export const WAYS = ["Full source", "Packaged"] as const

const MANAGERS = {
  npm: { run: "npx", add: "npm install" },
  pnpm: { run: "pnpm dlx", add: "pnpm add" },
  yarn: { run: "yarn dlx", add: "yarn add" },
  bun: { run: "bunx --bun", add: "bun add" },
}

export type Manager = keyof typeof MANAGERS
export const MANAGER_NAMES = Object.keys(MANAGERS) as Manager[]

/** A copied item, as the docs name it: in a clone, or at the address of `npm start`. */
const COPIED_ITEM = /(?:\.\.\/bucketdrop\/public|http:\/\/127\.0\.0\.1:6006)\/r\/([\w-]+)\.json/g

export const isInstall = (commands: string) =>
  /^(npx \S+@latest|npm install [^\s#])/m.test(commands)

/** Every copied item also comes packaged. */
export const canBePackaged = (commands: string) => commands.search(COPIED_ITEM) >= 0

const itemsIn = (commands: string) =>
  [...commands.matchAll(COPIED_ITEM)].map(([, name = ""]) => name)

export const hasLook = (commands: string) =>
  itemsIn(commands).some((name) => withShapes.includes(name) || withIcons.includes(name))

/** The look's items go after the others, since the CLI lets the last one win. */
function addLook(line: string, { style, icons }: Look) {
  // Left to itself, this makes a Nova app.
  if (style && style !== "nova" && line.endsWith(" init --defaults"))
    return `${line} --preset ${style}`
  const addresses = line.match(COPIED_ITEM)?.join(" ")
  if (!addresses) return line
  const names = itemsIn(line)
  const lookOf = (kind: string, choice: string | undefined, changed: string[]) => {
    const written = names.filter((name) => name.startsWith(`upload-${kind}-`))
    const isNeeded = choice !== "lucide" && names.some((name) => changed.includes(name))
    return choice && (isNeeded || written.length > 0) ? [`upload-${kind}-${choice}`] : written
  }
  const all = [
    ...names.filter((name) => !/^upload-(style|icons)-/.test(name)),
    ...lookOf("style", style, withShapes),
    ...lookOf("icons", icons, withIcons),
  ]
  return line.replace(addresses, all.map(addressOf).join(" "))
}

export const addressOf = (name: string) => `http://127.0.0.1:6006/r/${name}.json`

interface Visitor {
  site: string
  manager: Manager
  isPackaged: boolean
  look: Look
}

/** The docs' commands as a visitor of `site` should run them. */
export function rewrite(commands: string, { site, manager, isPackaged, look }: Visitor) {
  // The site needs no clone, so a comment about one goes.
  const lines = commands.split("\n").filter((line) => !line.startsWith("# ../bucketdrop "))
  if (isPackaged) {
    // From a file, since npm refuses a tarball's URL.
    const install = [`curl -fLO ${site}bucketdrop.tgz`, "npm install ./bucketdrop.tgz"]
    const firstAdd = lines.findIndex((line) => line.includes(" add "))
    lines.splice(firstAdd, 0, ...install)
  }
  const { run, add } = MANAGERS[manager]
  return lines
    .map((line) =>
      addLook(line, look)
        .replace(COPIED_ITEM, (_, name) => `${site}r/${isPackaged ? "ui/" : ""}${name}.json`)
        .replaceAll("http://127.0.0.1:6006/", site)
        .replace(/(?<=^|&& )npx(?= \S+@latest)/g, run)
        .replace(/(?<=^|&& )npm install(?= [^\s#&])/g, add)
        .replace(/(?<=^|&& )npm(?= (run|install)\b)/g, manager)
        // Yarn wants a name for what a file or a git repository holds.
        .replace(/(?<=yarn add )(?=\.\/bucketdrop|git\+)/, "bucketdrop@"),
    )
    .filter((line, index, all) => line !== all[index - 1])
    .join("\n")
}
