import { spawnSync } from "node:child_process"
import { existsSync } from "node:fs"
import { chromium } from "playwright"
import { findProgram } from "./find-program.ts"
import { ensurePackages } from "./storage/debian.ts"

const PROGRAM_NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]

/** The path of a Chromium to drive. Installs one if the machine has none. */
export async function findChromium(): Promise<string> {
  const path = fromSetting() ?? findProgram(...PROGRAM_NAMES) ?? fromDebian() ?? fromPlaywright()
  if (!path) throw new Error("Could not install Chromium. Install it, or set CHROMIUM_PATH.")
  return path
}

export async function launchChromium() {
  return chromium.launch({ executablePath: await findChromium() })
}

function fromSetting() {
  const path = process.env.CHROMIUM_PATH
  if (path && !existsSync(path)) throw new Error(`CHROMIUM_PATH is ${path}, which does not exist.`)
  return path || undefined
}

function fromDebian() {
  try {
    ensurePackages(["chromium", "fonts-liberation"])
  } catch {
    // Not root, or not Debian: Playwright's download needs neither.
  }
  return findProgram("chromium")
}

function fromPlaywright() {
  const path = chromium.executablePath()
  if (!existsSync(path)) {
    spawnSync("npx playwright install --no-shell chromium", { stdio: "inherit", shell: true })
  }
  return existsSync(path) ? path : undefined
}
