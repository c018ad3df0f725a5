import { execFileSync, spawnSync } from "node:child_process"
import { existsSync, rmSync, writeFileSync } from "node:fs"

const SERVICE_POLICY = "/usr/sbin/policy-rc.d"

function isInstalled(name: string) {
  const { stdout } = spawnSync("dpkg-query", ["--status", name], { encoding: "utf8" })
  return stdout?.includes("ok installed")
}

function apt(...args: string[]) {
  execFileSync("apt-get", ["-o", "DPkg::Lock::Timeout=600", "-qq", ...args], {
    env: { ...process.env, DEBIAN_FRONTEND: "noninteractive" },
    stdio: ["ignore", 2, 2],
  })
}

/** Installs those of the packages that are missing, without starting their services. */
export function ensurePackages(names: string[]) {
  const missing = names.filter((name) => !isInstalled(name))
  if (missing.length === 0) return
  if (process.getuid?.() !== 0 || !existsSync("/etc/debian_version")) {
    throw new Error(`This needs Debian or Ubuntu, and: sudo apt-get install ${missing.join(" ")}`)
  }
  const hasPolicy = existsSync(SERVICE_POLICY)
  if (!hasPolicy) writeFileSync(SERVICE_POLICY, "#!/bin/sh\nexit 101\n", { mode: 0o755 })
  try {
    apt("update")
    apt("install", "-y", "--no-install-recommends", ...missing)
  } finally {
    if (!hasPolicy) rmSync(SERVICE_POLICY)
  }
}
