import { globSync, readFileSync, statSync } from "node:fs"
import { join, posix, relative } from "node:path"
import { marked } from "marked"
import type { Indexer } from "storybook/internal/types"
import type { Plugin } from "vite"
import { deriveRegistry } from "../scripts/registry/derive.ts"
import { ROOT } from "../scripts/tools.ts"

/**
 * The sidebar, in the order that a newcomer needs. A name stands for `docs/<name>.md` and then for
 * the pages in `docs/<name>/`. `*` is every page that is not named here.
 */
export const SIDEBAR = {
  "Get started":
    "README getting-started destinations nextjs react-router tanstack-start settings buckets registry troubleshooting",
  Components: "components",
  Blocks: "blocks",
  Guides: "forms save-form rows theming photos images recovery persist languages testing agents *",
  Server: "server disk",
  "Your own backend": "backends doctor contract",
  Reference: "config performance migrating architecture contributing",
}

const read = (path: string) => readFileSync(join(ROOT, path), "utf8")
const find = (pattern: string) =>
  globSync(pattern, { cwd: ROOT })
    .map((path) => path.replaceAll("\\", "/"))
    .sort()

/** The repository's paths that a page links to, in order. */
function linksIn(path: string) {
  const links: string[] = []
  marked.walkTokens(marked.lexer(read(path)), (token) => {
    if (token.type !== "link" && token.type !== "image") return
    const target = /^(?!\w+:)[^#]+/.exec(token.href)?.[0]
    if (target) links.push(posix.join(posix.dirname(path), decodeURI(target)).replace(/\/$/, ""))
  })
  return links
}

/** Pages that a stories file shows around its examples, with that file's id. */
function findPagesWithStories() {
  return new Map(
    find("stories/**/*.stories.tsx").flatMap((path) => {
      const source = read(path)
      const [, name, folder = "components"] = /docsPage\("(.+?)"(?:, "(.+?)")?\)/.exec(source) ?? []
      if (!name) return []
      const id = /\bid: "(.+?)",\s+title:/.exec(source)?.[1]
      if (!id) throw new Error(`${path} calls docsPage, so it needs an id before its title.`)
      return [[posix.join("docs", folder, `${name}.md`), id] as const]
    }),
  )
}

/** Every Markdown page, in the sidebar's order. */
export function findPages() {
  const paths = ["README.md", ...find("docs/**/*.md")]
  const nameOf = (path: string) => path.replace(/^docs\/|\.md$/g, "")
  const topicOf = (path: string) => nameOf(path).replace(/\/.*/, "")
  const named = Object.values(SIDEBAR).join(" ").split(" ")
  const withStories = findPagesWithStories()

  return Object.entries(SIDEBAR).flatMap(([group, list]) => {
    const topics = list
      .split(" ")
      .flatMap((name) =>
        name === "*" ? paths.map(topicOf).filter((topic) => !named.includes(topic)) : name,
      )
    const inGroup: string[] = []
    for (const topic of new Set(topics)) {
      const own = paths.filter((path) => topicOf(path) === topic)
      inGroup.push(...own.filter((path) => nameOf(path) === topic))
      // A folder's pages come in the order in which the page before them links to them.
      const linked = own.length > 1 ? inGroup.slice(-1).flatMap(linksIn) : []
      inGroup.push(...linked.filter((path) => own.includes(path)), ...own)
    }
    return [...new Set(inGroup)].map((path) => {
      const text = read(path)
      const heading = /^# (.+)$/m.exec(text)?.[1]?.replaceAll("`", "") ?? nameOf(path)
      const slug = nameOf(path)
        .toLowerCase()
        .replace(/[^a-z\d]+/g, "-")
      return {
        path,
        id: withStories.get(path) ?? `guide-${slug}`,
        hasStories: withStories.has(path),
        title: path === "README.md" ? "Introduction" : heading,
        group,
        text,
      }
    })
  })
}

/** What the pages link to besides each other: source files, and the files of linked folders. */
export function findLinkedFiles() {
  const isFile = (path: string) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.isFile()
  const linked = new Set(findPages().flatMap(({ path }) => linksIn(path)))
  const files = [...linked].flatMap((path) => (isFile(path) ? path : find(`${path}/**`)))
  return [...new Set(files)].filter((path) => isFile(path) && !path.startsWith("../"))
}

const isImage = (path: string) => /\.(png|jpe?g|gif|svg|webp)$/.test(path)

const MODULES: Record<string, () => string> = {
  "virtual:manual"() {
    const images = findLinkedFiles().filter(isImage)
    const { items } = deriveRegistry()
    const itemsWith = (file: string) =>
      items
        .filter(({ files }) => files.some(({ target }) => target.endsWith(`/upload/${file}.ts`)))
        .map(({ name }) => name)
    return [
      ...images.map((path, index) => `import image${index} from ${JSON.stringify(`/${path}`)}`),
      `export const images = {${images.map((path, index) => `${JSON.stringify(path)}: image${index}`)}}`,
      `export const withShapes = ${JSON.stringify(itemsWith("shapes"))}`,
      `export const withIcons = ${JSON.stringify(itemsWith("icons"))}`,
      `export const pages = ${JSON.stringify(findPages())}`,
    ].join("\n")
  },
  "virtual:manual/sources"() {
    const sources = findLinkedFiles()
      .filter((path) => !isImage(path) && !path.startsWith("public/"))
      .map((path) => [path, read(path)])
    return `export default ${JSON.stringify(Object.fromEntries(sources))}`
  },
}

/** What a stories file would export, for a page that has none. */
function metaOf(file: string) {
  const path = relative(ROOT, file).replaceAll("\\", "/")
  const page = findPages().find((page) => page.path === path && !page.hasStories)
  if (!page) return undefined
  const title = `${page.group}/${page.title.replaceAll("/", "∕")}`
  return { id: page.id, title, tags: ["autodocs"], parameters: { docs: { path } } }
}

/** Storybook makes a docs page only beside a story, so each page gets one that is never shown. */
export const manualIndexer: Indexer = {
  test: /\.md$/,
  async createIndex(file) {
    const meta = metaOf(file)
    if (!meta) return []
    const { id: metaId, title, tags: metaTags } = meta
    const tags = [...metaTags, "!dev", "!test"]
    return [{ type: "story", exportName: "Page", metaId, title, metaTags, tags }]
  },
}

/** Gives the site the Markdown pages, and the files that they link to. */
export function manual(): Plugin {
  return {
    name: "bucketdrop:manual",
    enforce: "pre",
    resolveId: (id) => (id in MODULES ? `\0${id}` : undefined),
    load(id) {
      if (!id.endsWith(".md")) return MODULES[id.slice(1)]?.()
      return `export default ${JSON.stringify(metaOf(id))}\nexport const Page = { render: () => null }`
    },
    configureServer({ watcher, moduleGraph, ws }) {
      watcher.on("all", (_, file) => {
        if (!/^(docs\b|README)/.test(relative(ROOT, file))) return
        for (const id of Object.keys(MODULES)) {
          const module = moduleGraph.getModuleById(`\0${id}`)
          if (module) moduleGraph.invalidateModule(module)
        }
        ws.send({ type: "full-reload" })
      })
    },
  }
}
