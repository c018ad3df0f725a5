// Records what the releases shipped, for clones without their history. After a release, add its
// commit to RELEASES and run: node scripts/registry/releases.ts
import { execFileSync, spawnSync } from "node:child_process"
import { readFileSync, writeFileSync } from "node:fs"
import { join, posix } from "node:path"
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib"
import { parseSync, transformWithOxc } from "vite"
import { ROOT } from "../tools.ts"
import { findExports, findSpecifiers } from "./imports.ts"

export const RELEASES = { "0.1.0": "d299827", "0.2.0": "1aa74a9", "0.3.0": "e79b75e" }

export interface Release {
  items: string
  /** Where each file landed, and the words by which a copy of it is known. */
  files: Record<string, string>
  /** The files that people's own code may import, by where they landed, and their exports. */
  public: Record<string, string>
}

interface ShippedFile {
  path: string
  target: string
  content: string
}

interface ShippedItem {
  name: string
  files: ShippedFile[]
}

const RECORD = join(ROOT, "registry/upgrade/releases.json")
/** The released items themselves, for the tests that install them. */
const ARCHIVE = join(ROOT, "tests/install/releases.json.br")
const WORDS_A_FILE = 12

const git = (...args: string[]) =>
  execFileSync("git", args, { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 26 })
const listFiles = (commit: string, ...paths: string[]) =>
  git("ls-tree", "-r", "--name-only", commit, ...paths).match(/.+/g) ?? []

export const withoutEnding = (path: string) => path.replace(/\.tsx?$/, "")

/** False in a shallow clone, and in a download of the source. */
export const hasHistory = () =>
  Object.values(RELEASES).every(
    (commit) => spawnSync("git", ["cat-file", "-e", commit], { cwd: ROOT }).status === 0,
  )

export const readRecord = (): Record<string, Release> => JSON.parse(readFileSync(RECORD, "utf8"))

export async function deriveRecord() {
  const record: Record<string, Release> = {}
  for (const [version, commit] of Object.entries(RELEASES)) {
    const built = readItems(commit)
    const byTarget = new Map(built.flatMap((item) => item.files).map((file) => [file.target, file]))
    const files = [...byTarget.values()].sort((a, b) => (a.target < b.target ? -1 : 1))
    record[version] = {
      items: built.map(({ name }) => name).join(" "),
      files: await describeFiles(files),
      public: findPublic(commit, files),
    }
  }
  return record
}

/** The copied items of a release, as the CLI reads them. */
const readItems = (commit: string): ShippedItem[] =>
  listFiles(commit, "public/r")
    .filter((path) => /^public\/r\/(?!registry\.json)[^/]+\.json$/.test(path))
    // The script is no part of an app, and a look's file only stands in for the base's.
    .filter((path) => !/\/upload-(upgrade|style-|icons-)/.test(path))
    .map((path) => JSON.parse(git("show", `${commit}:${path}`)))

export const deriveArchive = () =>
  Object.fromEntries(
    Object.entries(RELEASES).map(([version, commit]) => [version, readItems(commit)]),
  )

export const readArchive = (): Record<string, ShippedItem[]> =>
  JSON.parse(brotliDecompressSync(readFileSync(ARCHIVE)).toString())

/** A file's rarest words outlast the CLI's rewriting, a formatter and most edits. No hash would. */
async function describeFiles(files: ShippedFile[]) {
  const described = await Promise.all(
    files.map(async (file) => ({ target: file.target, words: await findWords(file) })),
  )
  const uses = new Map<string, number>()
  for (const word of described.flatMap(({ words }) => words)) {
    uses.set(word, (uses.get(word) ?? 0) + 1)
  }
  const byRarity = (a: string, b: string) =>
    (uses.get(a) ?? 0) - (uses.get(b) ?? 0) || b.length - a.length
  return Object.fromEntries(
    described.map(({ target, words }) => [
      target,
      words.sort(byRarity).slice(0, WORDS_A_FILE).join(" "),
    ]),
  )
}

/** Words that a JavaScript copy has too, unless the file is all types. */
async function findWords({ path, content }: ShippedFile) {
  const wordsOf = (source: string) => {
    const bare = parseSync(path, source).comments.reduceRight(
      (text, { start, end }) => text.slice(0, start) + text.slice(end),
      source,
    )
    const code = bare.replace(/(from |import\()"[^"]+"/g, "")
    return [...new Set(code.match(/\w+/g))].filter((word) => /^(?!export$)\D.../.test(word))
  }
  const { code } = await transformWithOxc(content, path, { jsx: "preserve" })
  const running = wordsOf(code).filter((word) => content.includes(word))
  return running.length > 0 ? running : wordsOf(content)
}

/** What the docs import, and what the files that people edit and keep import. */
function findPublic(commit: string, files: ShippedFile[]) {
  const inDocs = git("grep", "-ohE", '["`]@/[^"` ]+["`]', commit, "--", "docs", "README.md")
  const inKept = files
    .filter(({ target }) => !/^@(lib|hooks)\//.test(target))
    .flatMap(({ path, target, content }) =>
      findSpecifiers(path, content).map((specifier) =>
        specifier.startsWith(".") ? posix.join(posix.dirname(target), specifier) : specifier,
      ),
    )
  const imported = new Set(
    [...(inDocs.match(/@[^"`]+/g) ?? []), ...inKept].map((path) => path.replace(/^@\/?/, "")),
  )
  const isImported = ({ target }: ShippedFile) =>
    imported.has(withoutEnding(target).replace(/^@|\/index$/g, ""))
  return Object.fromEntries(
    files
      .filter(isImported)
      .map(({ path, target, content }) => [target, findExports(path, content).join(" ")]),
  )
}

if (import.meta.main) {
  writeFileSync(RECORD, `${JSON.stringify(await deriveRecord(), null, 2)}\n`)
  // Most files are in most items, and the widest window finds those repeats.
  const params = { [constants.BROTLI_PARAM_LGWIN]: constants.BROTLI_MAX_WINDOW_BITS }
  writeFileSync(ARCHIVE, brotliCompressSync(JSON.stringify(deriveArchive()), { params }))
}
