// Clears away the files that an earlier release of Bucketdrop shipped and this one does not.
// Add your items again with --overwrite, run `node upload-upgrade.mjs`, and delete this file.
import console from "node:console"
import fs from "node:fs"
import { createRequire } from "node:module"
import { dirname, join, relative, resolve } from "node:path"
import process from "node:process"
import { fileURLToPath } from "node:url"

const ROOT = dirname(fileURLToPath(import.meta.url))
const BACKUPS = join(ROOT, ".upload-upgrade")
const SOURCE_FILE = /\.([cm]?[jt]sx?|mdx|astro|vue|svelte)$/
const NOT_SOURCE = ["node_modules", ".git", ".next", ".upload-upgrade"]
const ENDINGS = ["", ".ts", ".tsx", ".js", ".jsx", "/index.ts", "/index.js"]
const BRIDGE_NOTE =
  "// For components of Bucketdrop 0.1. Delete this file once nothing imports it.\n"
const FIELD = "components/upload/file-field.tsx"
const HELPER = "splitControlProps"
const IMPORTS_HELPER = RegExp(`${HELPER}[^}]*} from ["'][^"']*/file-field`)

const read = (path) => fs.readFileSync(path, "utf8")
const isFile = (path) => fs.existsSync(path) && fs.statSync(path).isFile()
const shown = (path) => relative(ROOT, path)
const listed = (lines) => lines.map((line) => `\n  ${line}`).join("")

/** A reason to stop before anything is changed. */
class Refusal extends Error {}

function stop(message) {
  throw new Refusal(message)
}

/** Gives nothing where `find` throws. */
function tryTo(find) {
  try {
    return find()
  } catch {
    return undefined
  }
}

/** A folder and those above it, nearest first. */
const upFrom = (folder) => [folder, ...(dirname(folder) === folder ? [] : upFrom(dirname(folder)))]

/** JSON with comments and trailing commas, as tsconfig.json allows. */
function readJson(path) {
  const keepStrings = (match) => (match.startsWith('"') ? match : "")
  const text = read(path)
    .replace(/"(\\.|[^"\\])*"|\/\/.*|\/\*[\s\S]*?\*\//g, keepStrings)
    .replace(/"(\\.|[^"\\])*"|,(?=\s*[\]}])/g, keepStrings)
  try {
    return JSON.parse(text.trim())
  } catch (error) {
    stop(`${shown(path)} is not valid JSON: ${error.message}`)
  }
}

/** The `paths` and `baseUrl` of a tsconfig.json and of those that it extends. */
function readPathOptions(file) {
  const { extends: parents = [], compilerOptions: { paths, baseUrl } = {} } = readJson(file)
  // A shared config may not be installed. If it held the aliases, findFolder says so.
  const inherited = [parents]
    .flat()
    .map((parent) => tryTo(() => readPathOptions(createRequire(file).resolve(parent))))
  const own = [
    paths && { paths, pathsBase: dirname(file) },
    baseUrl && { baseUrl: resolve(dirname(file), baseUrl) },
  ]
  return Object.assign({}, ...inherited, ...own)
}

const pathOptions = new Map()

/** Those of the nearest tsconfig.json. */
function pathOptionsIn(folder) {
  if (!pathOptions.has(folder)) {
    const file = upFrom(folder)
      .flatMap((one) => [join(one, "tsconfig.json"), join(one, "jsconfig.json")])
      .find(isFile)
    pathOptions.set(folder, file ? readPathOptions(file) : {})
  }
  return pathOptions.get(folder)
}

/** Where a tsconfig.json's `paths` send a specifier, if anywhere. */
function followPaths(specifier, { paths = {}, pathsBase, baseUrl }) {
  const [pattern] = Object.keys(paths)
    .filter((key) =>
      key.endsWith("*") ? specifier.startsWith(key.slice(0, -1)) : key === specifier,
    )
    .sort((a, b) => b.length - a.length)
  const path = pattern && paths[pattern][0].replace("*", () => specifier.slice(pattern.length - 1))
  return path && resolve(baseUrl ?? pathsBase, path)
}

const fileAt = (stem) => ENDINGS.map((ending) => stem.replace(/\.jsx?$/, "") + ending).find(isFile)

/** The file that a specifier means in its importer's own workspace, if that can be told. */
function resolveFrom(importer, specifier) {
  const stem = tryTo(() => followPaths(specifier, pathOptionsIn(dirname(importer))))
  const file = (stem && fileAt(stem)) || tryTo(() => createRequire(importer).resolve(specifier))
  return file && isFile(file) ? fs.realpathSync(file) : undefined
}

/** Follows an alias as the shadcn CLI does: by tsconfig.json, or a package's imports or exports. */
function findFolder(alias) {
  const options = pathOptionsIn(ROOT)
  const { baseUrl } = options
  const inside = `${alias}/file`
  const file = followPaths(inside, options)
  const folder = file ? dirname(file) : followPaths(alias, options)
  if (folder) return folder
  try {
    return dirname(fileURLToPath(import.meta.resolve(inside)))
  } catch {
    if (baseUrl && fs.existsSync(resolve(baseUrl, alias))) return resolve(baseUrl, alias)
    stop(`components.json has the alias "${alias}", but no tsconfig.json or package.json maps it.`)
  }
}

/** Where this app keeps our files, and in which language. */
function readApp() {
  const file = join(ROOT, "components.json")
  if (!isFile(file)) stop(`There is no components.json beside this script, in ${ROOT}.`)
  const { aliases: given = {}, tsx = true } = readJson(file)
  if (!given.components) stop("components.json names no alias for components.")
  const beside = (alias, name) => alias.replace(/[\w-]+$/, name)
  const aliases = {
    components: given.components,
    hooks: given.hooks ?? beside(given.components, "hooks"),
    lib: given.lib ?? given.utils?.replace(/\/[^/]+$/, "") ?? beside(given.components, "lib"),
  }
  const folders = { app: join(ROOT, fs.existsSync(join(ROOT, "src/app")) ? "src/app" : "app") }
  for (const [name, alias] of Object.entries(aliases)) {
    const folder = findFolder(alias)
    folders[name] = fs.existsSync(folder) ? fs.realpathSync(folder) : folder
  }
  const inLanguage = (name) => (tsx ? name : name.replace(/\.ts(x?)$/, ".js$1"))

  return {
    aliases,
    folders: Object.values(folders),
    inLanguage,
    pathOf(name) {
      const [folder, ...rest] = inLanguage(name).split("/")
      return join(folders[folder], ...rest)
    },
    adapt: (bridge) =>
      BRIDGE_NOTE +
      bridge[tsx ? "ts" : "js"].replace(/"@\/(\w+)\//g, (_, folder) => `"${aliases[folder]}/`),
    /** The files that a source imports. `undefined` stands for one of the app's that is missing. */
    importsOf(path, source = read(path)) {
      const found = source.matchAll(/\b(?:from|import|require|URL)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g)
      return [...found].flatMap(([, specifier]) => {
        if (specifier.startsWith(".")) return [fileAt(resolve(dirname(path), specifier))]
        const resolved = resolveFrom(path, specifier)
        if (resolved) return [resolved]
        const aliased = Object.entries(aliases)
          .filter(([, alias]) => specifier.startsWith(`${alias}/`))
          .map(([name, alias]) => fileAt(join(folders[name], specifier.slice(alias.length))))
        if (aliased.length > 0) return aliased
        // An alias that only a bundler knows may lead here too, so any end of the path counts.
        const ends = specifier.split("/").map((_, start, parts) => parts.slice(start).join("/"))
        return Object.values(folders).flatMap((folder) =>
          ends.slice(1).flatMap((end) => fileAt(join(folder, end)) ?? []),
        )
      })
    },
  }
}

/** The monorepo or repository around the app, any part of which may import its files. */
function findWorkspace() {
  const has = (name) => (folder) => fs.existsSync(join(folder, name))
  const listsWorkspaces = (folder) =>
    has("pnpm-workspace.yaml")(folder) ||
    tryTo(() => readJson(join(folder, "package.json")).workspaces)
  const above = upFrom(ROOT)
  return above.findLast(listsWorkspaces) ?? above.find(has(".git")) ?? ROOT
}

function listSources(folder) {
  // A folder may be missing, or be another user's, as a database's volume is.
  const entries = tryTo(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []
  return entries.flatMap((entry) => {
    if (NOT_SOURCE.includes(entry.name)) return []
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return listSources(path)
    return entry.isFile() && SOURCE_FILE.test(path) ? [path] : []
  })
}

/** A file of yours may have the name of one of ours. Ours has most of its rare words, even edited. */
function isOurs(source, wordLists) {
  // In a JavaScript copy, nothing is left of a file of types.
  const isEmpty = /^(\s|;|export \{\}|["']use client["'])*$/.test(source)
  const words = new Set(source.match(/\w+/g))
  const hasMostOf = (list) => list.filter((word) => words.has(word)).length >= list.length * 0.7
  const isBridge = source.startsWith(BRIDGE_NOTE.trim())
  return isEmpty || isBridge || wordLists.some((list) => hasMostOf(list.split(" ")))
}

function exportsName(source, name) {
  const declaration = "(async )?(function|const|class|type|interface) |(type )?\\{[^}]*\\b"
  return RegExp(`export (\\*|(${declaration})${name}\\b)`).test(source)
}

/** Whether a file imports a name that the app's file at that path does not export. */
function lacksAnImport(app, path) {
  const statements = read(path).matchAll(/import (?:type )?\{([^}]+)\} from ["'][^"']+["']/g)
  return [...statements].some(([statement, clauses]) => {
    const file = app
      .importsOf(path, statement)
      .find((one) => one?.startsWith(app.pathOf("components")))
    const names = clauses.replace(/\btype | as \w+/g, "").match(/\w+/g) ?? []
    return file && !names.every((name) => exportsName(read(file), name))
  })
}

/** Decides what becomes of each old file, and changes nothing. */
function plan(app) {
  const { removed, engine, bridges, parts } = releases()
  const sources = new Set([findWorkspace(), ...app.folders].flatMap(listSources))
  const imports = new Map([...sources].map((path) => [path, app.importsOf(path)]))
  const present = (names) =>
    new Map(
      Object.keys(names)
        .map((name) => [app.pathOf(name), name])
        .filter(([path]) => sources.has(path)),
    )

  const named = [...present(removed)]
  const old = new Map(named.filter(([path, name]) => isOurs(read(path), removed[name])))
  const yours = named.map(([path]) => path).filter((path) => !old.has(path))

  // No present file of the engine imports an old one. One that does was not added again, or else
  // belongs to none of this app's items any more: then only old files lead to it.
  const outdated = new Map()
  const ofEngine = [...present(engine)]
  for (const [path] of [...old]) markImporters(path)
  function markImporters(imported) {
    for (const [path, name] of ofEngine) {
      if (outdated.has(path) || !imports.get(path).includes(imported)) continue
      outdated.set(path, name)
      markImporters(path)
    }
  }
  for (const [path, name] of outdated) if (!engine[name]) old.set(path, name)

  // A new helper file may not compile beside a component that you kept. It goes if it has no use.
  for (const [path, name] of present(parts)) {
    if (isOurs(read(path), [parts[name]]) && lacksAnImport(app, path)) old.set(path, name)
  }

  const staying = new Map([...sources].filter((path) => !old.has(path)).map((path) => [path]))
  const bridged = new Map()
  // A Map's iterator also visits what is added on the way.
  for (const [importer] of staying) {
    for (const path of imports.get(importer)) {
      if (!old.has(path) || staying.has(path) || bridged.has(path)) continue
      const bridge = bridges[old.get(path)]
      if (bridge) bridged.set(path, { importer, source: app.adapt(bridge) })
      else staying.set(path, importer)
    }
  }

  // The pickers of 0.1 import a helper from here. ESLint wants only components, so it has left.
  const field = app.pathOf(FIELD)
  const picker = [...staying.keys()].find(
    (path) => imports.get(path).includes(field) && IMPORTS_HELPER.test(read(path)),
  )
  if (picker && staying.has(field) && !read(field).includes(HELPER)) {
    const line = `export { ${HELPER} } from "${app.aliases.hooks}/upload/props"\n`
    bridged.set(field, { importer: picker, source: `${read(field)}\n${line}` })
    old.set(field, FIELD)
    staying.delete(field)
  }

  const importsRemoved = (path) => imports.get(path).some((one) => removed[old.get(one)])
  const notAdded = [
    ...[...outdated]
      .filter(([path, name]) => staying.has(path) && (engine[name] || importsRemoved(path)))
      .map(([path, name]) => shown(path) + (engine[name] ? ` (the item ${engine[name]})` : "")),
    ...[...bridged]
      .filter(([path, { source }]) => app.importsOf(path, source).includes(undefined))
      .map(([, { importer }]) => shown(importer)),
  ]
  const isDone = (path) => bridged.get(path)?.source === read(path)
  return {
    notAdded: [...new Set(notAdded)].sort(),
    cleared: [...old].filter(([path]) => !staying.has(path) && !isDone(path)),
    kept: [...staying].filter(([path, importer]) => importer && !parts[old.get(path)]),
    bridged,
    yours,
  }
}

/** Copies every file before it removes any. The ending keeps compilers and linters off them. */
function clearAway(app, { cleared, bridged }) {
  fs.mkdirSync(BACKUPS, { recursive: true })
  const backup = fs.mkdtempSync(join(BACKUPS, `${new Date().toISOString().slice(0, 10)}-`))
  for (const [path, name] of cleared) {
    const copy = join(backup, `${app.inLanguage(name)}.old`)
    fs.mkdirSync(dirname(copy), { recursive: true })
    fs.copyFileSync(path, copy)
  }
  for (const [path] of cleared) {
    if (bridged.has(path)) fs.writeFileSync(path, bridged.get(path).source)
    else fs.rmSync(path)
    let folder = dirname(path)
    while (!app.folders.includes(folder) && fs.readdirSync(folder).length === 0) {
      fs.rmdirSync(folder)
      folder = dirname(folder)
    }
  }
  return backup
}

function report(heading, lines) {
  if (lines.length > 0) console.log(`${heading}${listed(lines)}\n`)
}

function main(args) {
  const isDryRun = args.join() === "--dry-run"
  if (args.length > 0 && !isDryRun) stop("Usage: node upload-upgrade.mjs [--dry-run]")
  const app = readApp()
  const { notAdded, cleared, kept, bridged, yours } = plan(app)
  if (notAdded.length > 0) {
    stop(
      `These files are still those of an earlier release:${listed(notAdded)}\n\n` +
        "First add all your items again, with `npx shadcn@latest add <items> --overwrite`.\n" +
        "Then run this again.",
    )
  }

  const backup = cleared.length > 0 && !isDryRun && clearAway(app, { cleared, bridged })
  const gone = cleared.filter(([path]) => !bridged.has(path)).map(([path]) => shown(path))
  report(isDryRun ? "Would clear away:" : "Cleared away:", gone)
  report(
    `Still imported by code for 0.1, so ${isDryRun ? "to be " : ""}pointed at the present hooks:`,
    [...bridged].map(([path, { importer }]) => `${shown(path)}, for ${shown(importer)}`),
  )
  report(
    "Old, but left in place since files that you kept import them:",
    kept.map(([path, importer]) => `${shown(path)}, by ${shown(importer)}`),
  )
  report(
    "Named like old files of ours, but left alone since they look like yours:",
    yours.map(shown),
  )
  if (cleared.length === 0) console.log("There is nothing to clear away.")
  if (backup) {
    console.log(
      `The ${cleared.length} old files are saved in ${shown(backup)}, with any edits of yours.\n` +
        'To get one back, copy it to where it was and take ".old" off its name.\n' +
        `Once your app builds, you can delete ${shown(BACKUPS)} and this script.`,
    )
  }
}

try {
  main(process.argv.slice(2))
} catch (error) {
  if (!(error instanceof Refusal)) throw error
  console.error(`${error.message}\n\nNothing was changed.`)
  process.exitCode = 1
}

/**
 * Written by the registry's build, from the releases.
 * - `removed`: each file that is no longer shipped, and its rare words in each release.
 * - `engine`: the released files of lib/ and hooks/ that remain, and the item that starts there.
 * - `bridges`: what stands in for a removed file that a kept component imports.
 * - `parts`: the components' helper files that some release lacked, and their exports.
 */
function releases() {
  return { removed: {}, engine: {}, bridges: {}, parts: {} }
}
