import { readFileSync } from "node:fs"
import { join } from "node:path"
import { expect, test } from "vitest"
import { deriveRegistry } from "@/scripts/registry/derive"
import { findExports } from "@/scripts/registry/imports"
import {
  deriveArchive,
  deriveRecord,
  hasHistory,
  readArchive,
  readRecord,
} from "@/scripts/registry/releases"
import { compareWithReleases } from "@/scripts/registry/upgrade"
import { ROOT } from "@/scripts/tools"

const { items } = deriveRegistry()
const shipped = items.flatMap((item) => item.files)

// `upload-upgrade` puts it back for a kept picker, which the install matrix builds.
const ADDED_BY_UPGRADE = "@components/upload/file-field.tsx: splitControlProps"

test.skipIf(!hasHistory())("the record of the releases is what their commits hold", async () => {
  const advice = "run `node scripts/registry/releases.ts`"
  expect(readRecord(), advice).toEqual(await deriveRecord())
  expect(JSON.stringify(readArchive()) === JSON.stringify(deriveArchive()), advice).toBe(true)
})

test.each(Object.entries(readRecord()))(
  "the items, public paths and exports of %s remain",
  async (version, release) => {
    expect(items.map(({ name }) => name)).toEqual(expect.arrayContaining(release.items.split(" ")))

    const { bridges } = await compareWithReleases(shipped)
    const missing = Object.entries(release.public).flatMap(([target, names]) => {
      const path = shipped.find((file) => file.target === target)?.path
      const bridge = version === "0.1.0" && bridges[target.slice(1)]?.ts
      const source = path ? readFileSync(join(ROOT, path), "utf8") : bridge
      // A component's own helper stays in the app for as long as a kept component imports it.
      if (!source) return target.startsWith("@components/") ? [] : [target]
      const present = findExports(target, source)
      return names
        .split(" ")
        .filter((name) => !present.includes(name))
        .map((name) => `${target}: ${name}`)
    })
    const excused = version === "0.1.0" ? [ADDED_BY_UPGRADE] : []
    expect(missing.filter((name) => !excused.includes(name))).toEqual([])
    expect(Object.keys(release.public)).toContain("@lib/upload/types.ts")
  },
)
