import { cp, mkdir, mkdtemp, readFile, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { inject, onTestFinished } from "vitest"
import { run, toolPath } from "@/scripts/tools"

/** npm sees no release after this moment, so the apps' dependencies never drift. */
const PACKAGES_AS_OF = "2026-12-21T00:00:00Z"
const COMPILER = [
  "@rolldown/plugin-babel@0.3.2",
  "@babel/core@7",
  "babel-plugin-react-compiler@1.0.0",
]
/** What the shared page imports. */
export const PAGE_ITEMS = ["upload", "convert-heic"]
const APPS = join(import.meta.dirname, "apps")

export async function temporaryFolder() {
  const folder = await mkdtemp(join(tmpdir(), "bucketdrop-app-"))
  onTestFinished(() => rm(folder, { recursive: true, force: true }), 120_000)
  return folder
}

/** A framework's own files land outside the aliased folders, and a style or icon set is a choice. */
export const suitsAnyApp = ({ name, files }) =>
  !/^upload-(style|icons)-/.test(name) && files.every(({ target }) => target.startsWith("@"))

export const itemUrl = (name) => `${inject("registryUrl")}/r/${name}.json`

export async function copyTemplate(template) {
  const root = await temporaryFolder()
  await cp(join(APPS, template), root, { recursive: true })
  return projectAt(root)
}

/** A copy of a folder of `apps/` with its dependencies installed, as a user would have it. */
export async function createProject(template) {
  const project = await copyTemplate(template)
  await project.npm(["install"])
  return project
}

export function projectAt(root) {
  const env = {
    NODE_ENV: undefined,
    BUCKETDROP_URL: inject("registryUrl"),
    // Keeps the CLI from asking shadcn's own registry for anything.
    REGISTRY_URL: `${inject("registryUrl")}/shadcn`,
    npm_config_before: PACKAGES_AS_OF,
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_fund: "false",
  }
  const project = {
    root,
    env,
    path: (path) => join(root, path),
    read: (path) => readFile(join(root, path), "utf8"),
    npm: (args, more = {}) => run("npm", args, { cwd: root, env: { ...env, ...more } }),
    typeCheck: (args = []) => run(toolPath("tsc", root), args, { cwd: root, env }),

    /** Runs `shadcn add` with nobody to answer it, and fails if it asks. */
    async add(items, folder = ".") {
      const cwd = join(root, folder)
      const output = await run(toolPath("shadcn"), ["add", ...[items].flat()], { cwd, env })
      if (/\(y\/n\)/i.test(output)) throw new Error(`The CLI asked a question:\n${output}`)
      return output
    },

    /** Copies files of `apps/shared/` into a folder. */
    async copyShared(folder, names, edit = (text) => text) {
      await mkdir(join(root, folder), { recursive: true })
      for (const name of names) {
        const text = await readFile(join(APPS, "shared", name), "utf8")
        await writeFile(join(root, folder, edit(name)), edit(text))
      }
    },

    /** Makes a Vite app show the page with every component. */
    async addPage({ source = "src", edit = undefined } = {}) {
      await project.copyShared(dirname(source), ["index.html"], edit)
      await project.copyShared(source, ["main.tsx", "upload-page.tsx", "tokens.css"], edit)
    },
  }
  return project
}

/** A fresh Vite app that has added `upload` by URL, type-checked and built. */
export async function buildViteApp({ compiler = false } = {}) {
  const project = await createProject("vite")
  if (compiler) {
    await project.npm(["install", "--save-dev", ...COMPILER])
    await cp(join(APPS, "shared/vite.compiler.js"), project.path("vite.config.js"))
  }
  await project.copyShared("src", ["index.css"])
  await project.addPage()
  await project.add(PAGE_ITEMS.map(itemUrl))
  await project.npm(["run", "build"])
  return project
}
