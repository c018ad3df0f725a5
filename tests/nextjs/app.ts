import { spawn } from "node:child_process"
import { once } from "node:events"
import { appendFile, cp, mkdir, readFile, writeFile } from "node:fs/promises"
import { dirname, join } from "node:path"
import { expect, onTestFinished } from "vitest"
import { freePort } from "@/scripts/storage/free-port"
import { ROOT, run, toolEnvironment, toolPath } from "@/scripts/tools"
import { projectAt } from "../install/project"

const CREATE_NEXT_APP = "create-next-app@16.4.3"
// A client file, as some of shadcn's buttons are.
const BUTTON = `"use client"
import { standIns } from "./stand-ins"
export const { Button, buttonVariants } = standIns("nova")
`

export async function editFile(app, path, edit) {
  await writeFile(app.path(path), edit(await app.read(path)))
}

/** What `create-next-app` makes with its defaults, less the two things that need the internet. */
export async function createNextApp(parent) {
  const app = projectAt(join(parent, "my-app"))
  // The tool would otherwise take the answers that this user gave last time.
  const env = { ...app.env, XDG_CONFIG_HOME: parent }
  await run("npx", ["--yes", CREATE_NEXT_APP, "my-app", "--yes"], { cwd: parent, env })

  await editFile(app, "app/layout.tsx", (layout) =>
    layout
      .replace(/^import .*next\/font\/google.*\n/m, "")
      .replace(/^const geist.*?\}\);\n/gms, "")
      .replace(/\$\{geist\w+\.variable\} /g, ""),
  )
  // In place of `shadcn init`, which fetches its theme.
  const components = await readFile(join(ROOT, "tests/install/apps/next/components.json"), "utf8")
  await writeFile(app.path("components.json"), components.replace("index.css", "globals.css"))
  await app.copyShared("app", ["index.css", "tokens.css"], (text) =>
    text === "index.css" ? "globals.css" : text,
  )
  await mkdir(app.path("components/ui"), { recursive: true })
  await cp(join(ROOT, "stories/playground/stand-ins.tsx"), app.path("components/ui/stand-ins.tsx"))
  await writeFile(app.path("components/ui/button.tsx"), BUTTON)
  return app
}

/** Does what a page of the docs tells its reader to. Gives the code that the reader wrote. */
export async function follow(app, page) {
  const text = await readFile(join(ROOT, page), "utf8")
  const steps = [...text.matchAll(/^(Add|Create|Replace) [^\n`]*`(\S+)`:\n\n```tsx?\n(.+?)```/gms)]
  for (const [, verb, path, code] of steps) {
    await mkdir(dirname(app.path(path)), { recursive: true })
    await (verb === "Add" ? appendFile : writeFile)(app.path(path), code)
  }
  return steps.map((step) => step[3]).join("")
}

export const variablesOf = ({ endpoint, region, bucket, credentials }) => ({
  S3_ENDPOINT: endpoint,
  S3_REGION: region,
  S3_BUCKET: bucket,
  S3_ACCESS_KEY_ID: credentials.accessKeyId,
  S3_SECRET_ACCESS_KEY: credentials.secretAccessKey,
})

/** Runs `next dev` or `next start` until `stop`, or the end of the test. */
export async function startNext(app, command, env = {}) {
  const port = await freePort()
  const flags = ["--hostname", "127.0.0.1", "--port", String(port)]
  const server = spawn(toolPath("next", app.root), [command, ...flags], {
    cwd: app.root,
    env: { ...toolEnvironment, ...app.env, ...env },
  })
  let log = ""
  for (const output of [server.stdout, server.stderr]) output.on("data", (text) => (log += text))
  const exited = once(server, "exit")
  const stop = () => {
    server.kill()
    return exited
  }
  onTestFinished(async ({ task }) => {
    await stop()
    if (task.result.state === "fail") console.error(log)
  })
  await expect.poll(() => log).toContain("Ready")
  return { url: `http://127.0.0.1:${port}`, log: () => log, stop }
}
