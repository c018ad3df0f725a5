import { spawnSync } from "node:child_process"
import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"

/** The full path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter)
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

export function canInstallDebianPackages(): boolean {
  return process.getuid?.() === 0 && findProgram("apt-get") !== undefined
}

/** Returns whether the packages were installed. */
export function installDebianPackages(...packages: string[]): boolean {
  const apt = (...args: string[]) =>
    spawnSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=600", ...args], {
      stdio: ["ignore", "ignore", "inherit"],
      env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    })
  console.error(`Installing ${packages.join(", ")} from Debian's packages…`)
  apt("update")
  return apt("install", "-y", "--no-install-recommends", ...packages).status === 0
}
