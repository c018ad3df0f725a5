import { execFileSync } from "node:child_process"
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"

const here = (...path) => join(import.meta.dirname, ...path)

export const APP = here("app")

function manifestOf(...folder) {
  const path = here(...folder, "package.json")
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {}
}

/** Installs the SDKs, and makes an app of the guides' code. Each block's first line names its file. */
export function writeApp() {
  const isInstalled = Object.entries(manifestOf().dependencies).every(
    ([name, version]) => manifestOf("node_modules", name).version === version,
  )
  const install = ["ci", "--ignore-scripts", "--no-audit", "--no-fund"]
  if (!isInstalled) execFileSync("npm", install, { cwd: here(), stdio: "inherit" })

  rmSync(APP, { recursive: true, force: true })
  cpSync(here("surroundings"), APP, { recursive: true })
  // `playwright/test` stands in for `@playwright/test`, and a path reaches only its CommonJS build.
  writeFileSync(join(APP, "package.json"), '{ "type": "commonjs" }')
  for (const guide of ["destinations.md", "testing.md"]) {
    const text = readFileSync(here("../../docs", guide), "utf8")
    for (const [, code] of text.matchAll(/```(?:tsx?|ruby)\n(.+?)```/gs)) {
      const name = /^(?:\/\/|#) (\S+)\n/.exec(code)?.[1]
      if (!name) throw new Error(`A block in ${guide} names no file:\n${code}`)
      mkdirSync(dirname(join(APP, name)), { recursive: true })
      writeFileSync(join(APP, name), code)
    }
  }
}
