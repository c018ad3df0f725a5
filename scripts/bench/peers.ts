import { existsSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import type { StorageOptions } from "@/lib/upload-server"
import { buildPage } from "../soak/build-page"
import { run } from "../tools"
import type { Contender, Setup } from "./page/probe"

// What imports the peers is JavaScript, so that the project type-checks without them.
const FOLDER = join(import.meta.dirname, "peers")

export const PEERS: Contender[] = ["better-upload", "uppy"]

function manifestOf(...folder: string[]) {
  const path = join(FOLDER, ...folder, "package.json")
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {}
}

export async function buildPeersPage() {
  const isInstalled = Object.entries(manifestOf().dependencies).every(
    ([name, version]) => manifestOf("node_modules", name).version === version,
  )
  if (!isInstalled) {
    console.log("Installing Uppy and Better Upload…")
    await run("npm", ["ci", "--no-audit", "--no-fund"], { cwd: FOLDER })
  }
  return buildPage(FOLDER)
}

export async function loadPeerRoute(bucket: StorageOptions, setup: Setup) {
  const { routes } = await import(pathToFileURL(join(FOLDER, "routes.js")).href)
  return routes[setup.contender](bucket, setup) as (request: Request) => Promise<Response>
}
