import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { items } from "../../registry/items/index.ts"
import { ROOT } from "../tools.ts"

const read = (path: string) => readFileSync(join(ROOT, path), "utf8")

export const SKILL = "public/r/upload-skill.md"
const FIRST_EXAMPLE = "docs/recipes/attachments.tsx"

/** An item has a demo once there is a recipe of its name. */
function findExample(name: string) {
  if (name === "upload") return FIRST_EXAMPLE
  const file = `${name.replace(/^upload-/, "")}.tsx`
  const paths = [`docs/recipes/components/${file}`, `docs/recipes/blocks/${file}`]
  return paths.find((path) => existsSync(join(ROOT, path)))
}

// A demo leaves out the files that it imports, since shadcn's MCP server returns an example whole.
const demos = items.flatMap(({ name, title, type }) => {
  const path = findExample(name)
  if (!path) return []
  const isOnlyBlock = !read(path).includes('"@/components/upload"')
  const needs = [
    ...(isOnlyBlock ? [] : ["upload"]),
    ...(type === "registry:block" ? [name] : []),
  ].join(" and ")
  return {
    name: `${name}-demo`,
    type: "registry:example",
    title: `${title} demo`,
    description: `An example of ${name} in use. Add ${needs} first.`,
    categories: ["upload", "example"],
    docs: `This is only an example, in @/components/${name}-demo. It needs ${needs}.`,
    dependencies: [],
    files: [{ path, type: "registry:example", target: `@components/${name}-demo.tsx` }],
  }
})

const skill = {
  name: "upload-skill",
  type: "registry:item",
  title: "Upload skill for coding agents",
  description: "A SKILL.md that tells a coding agent what to choose, and which traps to avoid.",
  categories: ["upload", "ai"],
  docs: "Claude Code, Cursor and Copilot read .claude/skills/. For Codex or Gemini CLI, move the folder into .agents/skills/.",
  dependencies: [],
  files: [{ path: SKILL, type: "registry:file", target: "~/.claude/skills/bucketdrop/SKILL.md" }],
}

/** The items for coding agents. They are the same copied and packaged. */
export const agentItems = [...demos, skill]

function excerpt(path: string, pattern: RegExp) {
  const found = pattern.exec(read(path))?.[0]
  if (!found) throw new Error(`The skill quotes ${pattern} from ${path}, which no longer has it.`)
  // The skill stands outside the docs, so a link becomes the path of its page.
  return found
    .trim()
    .replace(/\[([^\]]+)\]\(#[^)]+\)/g, "$1")
    .replace(/\[([^\]]+)\]\(([^)]+)\)/g, "$1 (docs/$2)")
}

/** The skill's text, from the docs and the registry's items. */
export function writeSkill(all: { name: string; description: string }[]) {
  const advice = excerpt("docs/agents.md", /^## Choices to make$.+/ms)
  const listed = all.filter(({ name }) => !agentItems.some((item) => item.name === name))
  // One line stands for each family, such as the languages.
  const familyOf = (name: string) => /^upload-(locale|style|icons)-/.exec(name)?.[0]
  const families = [...new Set(listed.flatMap(({ name }) => familyOf(name) ?? []))]
  const lines = [
    ...listed
      .filter(({ name }) => !familyOf(name))
      .map(({ name, description }) => `- \`${name}\`: ${description}`),
    ...families.map((family) => {
      const members = listed.filter(({ name }) => familyOf(name) === family)
      return `- \`${family}…\`: ${members.map(({ name }) => name.slice(family.length)).join(", ")}`
    }),
  ]
  return `---
name: bucketdrop
description: Adds or changes file uploads in this app with Bucketdrop, a shadcn registry. Use it for a dropzone, attachments, an avatar, an upload route, or code that saves, shows or deletes uploaded files.
---

# File uploads with Bucketdrop

Add an item with \`npx shadcn@latest add @bucketdrop/<item>\`. That needs the registry's address under \`registries\` in
\`components.json\`: ask for it if it is not there. The pages under \`docs/\` that are named below are served beside that
registry's \`r/\` folder, and \`llms.txt\` there lists them all.

${advice}

## Where files go

${excerpt("docs/destinations.md", /(^\|.+\n)+/m)}

## The field

\`\`\`tsx
${read(FIRST_EXAMPLE)}\`\`\`

## The route

A framework's item makes the route for you: call its \`defineUploads\`, and leave \`owner\` out of \`verify\`. Elsewhere:

${excerpt("docs/server.md", /```ts\n.+?```/s)}

## Items

${lines.join("\n")}
`
}

/** An agent copies an example's imports as they stand, and an app has its blocks in components/. */
export const forAgents = (path: string, source: string) =>
  path.startsWith("docs/") ? source.replaceAll("@/registry/blocks/", "@/components/") : source
