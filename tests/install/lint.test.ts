import { globSync } from "node:fs"
import { mkdir, readFile, writeFile } from "node:fs/promises"
import { dirname, join } from "node:path"
import { expect, inject, test } from "vitest"
import { run, toolPath } from "@/scripts/tools"
import { createProject } from "./project"

test("all copied code passes the ESLint of new Next.js and Vite apps, with no warning", async () => {
  const project = await createProject("lint")
  const registry = inject("registryFolder")
  const paths = new Set()
  for (const name of globSync("*.json", { cwd: registry })) {
    const { files = [] } = JSON.parse(await readFile(join(registry, name), "utf8"))
    for (const { target, content } of files.filter(({ target }) => !target.endsWith(".md"))) {
      const path = project.path(`src/${target.replace(/^(@|~\/)/, "")}`)
      await mkdir(dirname(path), { recursive: true })
      await writeFile(path, content)
      paths.add(path)
    }
  }

  for (const config of ["next.eslint.js", "vite.eslint.js"]) {
    const args = ["src", "--config", config, "--format", "json", "--output-file", "report.json"]
    await run(toolPath("eslint", project.root), args, { cwd: project.root }).catch(() => {})
    const report = JSON.parse(await project.read("report.json"))
    const findings = report.flatMap(({ filePath, messages }) =>
      messages.map(
        ({ line, ruleId, message }) => `${filePath}:${line} ${ruleId} ${message.split("\n")[0]}`,
      ),
    )
    expect.soft(findings, config).toEqual([])
    const wanted = [...paths].filter((path) => config.startsWith("next") || !path.includes("/app/"))
    expect(report.map(({ filePath }) => filePath).sort()).toEqual(wanted.sort())
  }
})
