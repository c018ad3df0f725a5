import { spawnSync } from "node:child_process"
import fs from "node:fs"
import { tmpdir } from "node:os"
import { dirname, join, relative } from "node:path"
import { expect, onTestFinished, test } from "vitest"
import { deriveRegistry } from "@/scripts/registry/derive"
import { readRecord } from "@/scripts/registry/releases"
import { writeUpgradeScript } from "@/scripts/registry/upgrade"

// The script on small, made-up apps. tests/install/upgrade.test.ts has the releases themselves.
const script = await writeUpgradeScript(deriveRegistry().items.flatMap((item) => item.files))
const wordsOf = (target) =>
  Object.values(readRecord()).findLast(({ files }) => files[target]).files[target]
const SIZE = wordsOf("@lib/upload/rules/size.ts")
const POOL = wordsOf("@lib/upload/async/pool.ts")
const aliasesFrom = (start, more = {}) =>
  JSON.stringify({
    aliases: { components: `${start}components`, lib: `${start}lib`, hooks: `${start}hooks` },
    ...more,
  })
const USUAL = {
  "components.json": aliasesFrom("@/"),
  "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
}

function createApp(files, folder = ".") {
  const root = fs.mkdtempSync(join(tmpdir(), "bucketdrop-upgrade-"))
  onTestFinished(() => fs.rmSync(root, { recursive: true }))
  const scriptPath = join(folder, "upload-upgrade.mjs")
  for (const [path, text] of Object.entries({ ...files, [scriptPath]: script })) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true })
    fs.writeFileSync(join(root, path), text)
  }
  return {
    root,
    /** Gives what the script printed, and the files that it removed and wrote. */
    upgrade(...args) {
      const before = readTree(root)
      const { status, stdout, stderr } = spawnSync("node", [join(root, scriptPath), ...args])
      const after = readTree(root)
      const removed = Object.keys(before).filter((path) => !(path in after))
      const written = Object.entries(after).filter(([path, text]) => before[path] !== text)
      return { status, said: `${stdout}${stderr}`, removed, written: Object.fromEntries(written) }
    },
  }
}

const readTree = (root) =>
  Object.fromEntries(
    fs
      .readdirSync(root, { recursive: true })
      .filter((path) => fs.statSync(join(root, path)).isFile())
      .map((path) => [path, fs.readFileSync(join(root, path), "utf8")]),
  )

test.each([
  [
    "a tsconfig.json with comments, which extends another",
    "source/lib",
    {
      "tsconfig.json": '\uFEFF{ /* a */ "extends": ["./config/base"], // b\n "x": "/* ,}", }',
      "config/base.json": '{ "compilerOptions": { "paths": { "@/*": ["../source/*",] } } }',
    },
  ],
  [
    "the longest of several paths, from baseUrl",
    "src/shared",
    {
      "tsconfig.json":
        '{ "compilerOptions": { "baseUrl": "src", "paths": { "@/*": ["*"], "@/lib/*": ["shared/*"] } } }',
    },
  ],
  [
    "a package's imports",
    "src/lib",
    {
      "components.json": aliasesFrom("#"),
      "package.json": JSON.stringify({
        imports: {
          "#lib/*": "./src/lib/*.ts",
          "#hooks/*": "./src/hooks/*.ts",
          "#components/*": "./src/components/*.tsx",
        },
      }),
    },
  ],
  [
    "a package's own exports",
    "src/lib",
    {
      "components.json": aliasesFrom("@acme/ui/"),
      "package.json": '{ "name": "@acme/ui", "exports": { "./*": "./src/*.ts" } }',
    },
  ],
  [
    "a components.json that names no lib",
    "common",
    { "components.json": '{ "aliases": { "components": "@/parts", "utils": "@/common/utils" } }' },
  ],
])("follows %s", (_, lib, files) => {
  const path = `${lib}/upload/rules/size.ts`
  const app = createApp({ ...USUAL, ...files, [path]: SIZE, "lib/upload/rules/size.ts": SIZE })
  expect(app.upgrade()).toMatchObject({ status: 0, removed: [path] })
})

test("follows an alias into another workspace, and saves the old file beside itself", () => {
  const files = {
    "web/components.json": aliasesFrom("@ui/"),
    "web/tsconfig.json": '{ "compilerOptions": { "paths": { "@ui/*": ["../ui/src/*"] } } }',
    "ui/src/lib/upload/rules/size.ts": SIZE,
  }
  const { removed, written } = createApp(files, "web").upgrade()
  expect(removed).toEqual(["ui/src/lib/upload/rules/size.ts"])
  expect(Object.keys(written)).toEqual([expect.stringMatching(/^web\/\.upload-upgrade\//)])
})

test("saves an edit, says where, and never writes over what it saved", () => {
  const app = createApp(USUAL)
  for (const edit of ["first", "second"]) {
    fs.mkdirSync(join(app.root, "lib/upload/rules"), { recursive: true })
    fs.writeFileSync(join(app.root, "lib/upload/rules/size.ts"), `${SIZE}\n${edit}`)
    const { said, written } = app.upgrade()
    const [folder] = /\.upload-upgrade\/[\w-]+/.exec(said)
    expect(written).toEqual({ [`${folder}/lib/upload/rules/size.ts.old`]: `${SIZE}\n${edit}` })
    expect(fs.existsSync(join(app.root, "lib/upload")), "an emptied folder").toBe(false)
  }
  expect(fs.readdirSync(join(app.root, ".upload-upgrade"))).toHaveLength(2)
})

test("leaves a person's own file that has the name of an old one", () => {
  const { said, ...result } = createApp({
    ...USUAL,
    "hooks/use-modal.ts":
      "export function useModal({ onClose }) { window.addEventListener('keydown', (event) => event.key === 'Escape' && close()) }",
    "lib/upload/rules/mine.ts": SIZE,
  }).upgrade()
  expect(result).toEqual({ status: 0, removed: [], written: {} })
  expect(said).toMatch(/look like yours:\s+hooks\/use-modal\.ts/)
})

test("leaves an old file that the app imports, and what that file imports", () => {
  const { said, removed } = createApp({
    ...USUAL,
    "app/page.tsx": "const load = () => import('@/lib/upload/rules/size')",
    "lib/upload/rules/size.ts": `import "../async/pool"\n${SIZE}`,
    "lib/upload/async/pool.ts": POOL,
    "lib/upload/pool.ts": wordsOf("@lib/upload/pool.ts"),
  }).upgrade()
  expect(removed).toEqual(["lib/upload/pool.ts"])
  expect(said).toContain("lib/upload/rules/size.ts, by app/page.tsx")
})

test("clears a file that is still shipped only if it is outdated and nothing leads to it", () => {
  const files = {
    ...USUAL,
    "lib/upload/uploader.ts": 'import "./async/pool"',
    "lib/upload/async/pool.ts": POOL,
  }
  expect(createApp(files).upgrade().removed).toContain("lib/upload/uploader.ts")
  const used = createApp({ ...files, "app/page.tsx": 'import "@/lib/upload/uploader"' })
  expect(used.upgrade()).toMatchObject({ status: 1, removed: [], written: {} })
})

test("a bridge follows the aliases and the language, and goes once nothing imports it", () => {
  const app = createApp({
    "components.json": aliasesFrom("~/", { tsx: false }),
    "jsconfig.json": '{ "compilerOptions": { "paths": { "~/*": ["./*"] } } }',
    "components/upload/picture.jsx": 'import { useThumbnail } from "~/hooks/use-thumbnail"',
    "hooks/use-thumbnail.js": wordsOf("@hooks/use-thumbnail.ts"),
    "hooks/upload/use-thumbnail.js": "",
  })
  expect(app.upgrade().written["hooks/use-thumbnail.js"]).toMatch(
    /^\/\/.+\nexport \{ useThumbnail \} from "~\/hooks\/upload\/use-thumbnail";\n$/,
  )
  expect(app.upgrade().written).toEqual({})
  fs.rmSync(join(app.root, "components/upload/picture.jsx"))
  expect(app.upgrade().removed).toEqual(["hooks/use-thumbnail.js"])
})

test.each([
  [["--dry-run"], {}, 0, "Would clear away:\n  lib/upload/rules/size.ts"],
  [["--help"], {}, 1, "Usage"],
  [[], { "components.json": "{" }, 1, "components.json is not valid JSON"],
  [[], { "components.json": aliasesFrom("$") }, 1, 'the alias "$components"'],
])("changes nothing when given %j and %j", (args, files, status, words) => {
  const app = createApp({ ...USUAL, "lib/upload/rules/size.ts": SIZE, ...files })
  const said = expect.stringContaining(words)
  expect(app.upgrade(...args)).toEqual({ status, said, removed: [], written: {} })
})

const IN_WORKSPACE = {
  "package.json": '{ "workspaces": ["apps/*", "packages/*"] }',
  "packages/ui/components.json": USUAL["components.json"],
  "packages/ui/tsconfig.json": USUAL["tsconfig.json"],
  "packages/ui/lib/upload/rules/size.ts": SIZE,
  "packages/ui/lib/upload/async/pool.ts": POOL,
}
const pathsTo = (paths) => JSON.stringify({ compilerOptions: { paths } })

test.each([
  ["packages/ui/.storybook/preview.ts", "@/lib/upload/rules/size", {}],
  ["apps/web/page.tsx", "../../packages/ui/lib/upload/rules/size", {}],
  ["apps/web/.server/page.ts", "@acme/ui/lib/upload/rules/size", {}],
  [
    "apps/web/page.tsx",
    "~size",
    { "apps/web/tsconfig.json": pathsTo({ "~size": ["../../packages/ui/lib/upload/rules/size"] }) },
  ],
  [
    "packages/ui/.docs/page.mdx",
    "@acme/ui/size",
    {
      "packages/ui/package.json":
        '{ "name": "@acme/ui", "exports": { "./size": "./lib/upload/rules/size.ts" } }',
    },
  ],
])("leaves an old file that %s imports as %s", (importer, specifier, more) => {
  const files = { ...IN_WORKSPACE, ...more, [importer]: `import "${specifier}"` }
  const { said, removed } = createApp(files, "packages/ui").upgrade()
  expect(removed).toEqual(["packages/ui/lib/upload/async/pool.ts"])
  expect(said).toContain(`lib/upload/rules/size.ts, by ${relative("packages/ui", importer)}`)
})

test("is not held up by a sibling workspace's own copy, and leaves that alone", () => {
  const sibling = {
    "apps/web/tsconfig.json": USUAL["tsconfig.json"],
    "apps/web/page.tsx": 'import "@/lib/upload/rules/size"',
    "apps/web/lib/upload/rules/size.ts": SIZE,
    "apps/template/tsconfig.json": "{{ not JSON }}",
    "apps/template/page.tsx": 'import "react"',
  }
  const { removed } = createApp({ ...IN_WORKSPACE, ...sibling }, "packages/ui").upgrade()
  expect(removed.sort()).toEqual(Object.keys(IN_WORKSPACE).slice(-2).sort())
})

test("clears a new helper file only if it has no use, and does not fit a kept component", () => {
  const part = "components/upload-viewer-media.tsx"
  const index = "components/upload/index.ts"
  const present = {
    [part]: fs.readFileSync("registry/blocks/upload-viewer-media.tsx"),
    [index]: fs.readFileSync(index),
  }
  const removedWith = (files) => createApp({ ...USUAL, ...present, ...files }).upgrade().removed
  const kept = { [index]: "export const FilePreview = 1" }
  expect(removedWith({})).toEqual([])
  expect(removedWith(kept)).toEqual([part])
  expect(removedWith({ ...kept, "page.tsx": `import "@/${part}"`.replace(".tsx", "") })).toEqual([])
})
