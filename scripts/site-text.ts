import { readFileSync } from "node:fs"
import { cp, mkdir, writeFile } from "node:fs/promises"
import { dirname, join } from "node:path"
import { findLinkedFiles, findPages } from "../.storybook/manual.ts"
import { deriveRegistry } from "./registry/derive.ts"
import { ROOT } from "./tools.ts"

function describePage(path: string, text: string) {
  const title = /^# (.+)$/m.exec(text)?.[1] ?? path
  const opening =
    text
      .split("\n\n")
      .find((paragraph) => /^[\w`]/.test(paragraph) && !paragraph.startsWith("```")) ?? ""
  const plain = opening.replaceAll("\n", " ").replace(/\[([^\]]+)\]\([^)]+\)/g, "$1")
  return `- [${title}](${path}): ${plain.replace(/(?<=\.) [A-Z`].*/, "")}`
}

/** Each page as Markdown, `llms.txt` to list them, and `llms-full.txt` with them all, by path. */
export function siteTexts() {
  const pages = findPages()
  const { description } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"))
  const opening = [
    "# Bucketdrop",
    `> ${description}`,
    "Add an item with `npx shadcn add <this site>/r/<item>.json`.",
  ]
  const itemLines = deriveRegistry().items.map(
    ({ name, description }) => `- [${name}](r/${name}.json): ${description}`,
  )
  const itemList = `## Items\n\n${itemLines.join("\n")}`
  const index = [
    "Links are relative to this file. [llms-full.txt](llms-full.txt) holds all the pages.",
    `## Docs\n\n${pages.map(({ path, text }) => describePage(path, text)).join("\n")}`,
  ]
  const whole = [
    "Each page follows its path, and its links are relative to that path.",
    itemList,
    ...pages.map(({ path, text }) => `---\n\nPath: ${path}\n\n${text.trim()}`),
  ]
  return new Map([
    ...pages.map(({ path, text }) => [path, text] as const),
    ["llms.txt", `${[...opening, ...index, itemList].join("\n\n")}\n`],
    ["llms-full.txt", `${[...opening, ...whole].join("\n\n")}\n`],
  ])
}

/** Writes those texts, and the files that the pages link to. */
export async function writeSiteText(folder: string) {
  for (const path of findLinkedFiles()) await cp(join(ROOT, path), join(folder, path))
  for (const [path, text] of siteTexts()) {
    await mkdir(dirname(join(folder, path)), { recursive: true })
    await writeFile(join(folder, path), text)
  }
}
