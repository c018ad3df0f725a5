import { spawn } from "node:child_process"
import { once } from "node:events"
import { mkdtempSync, readFileSync } from "node:fs"
import { appendFile, cp, mkdir, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest"
import { freePort } from "@/scripts/storage/free-port"
import { startStore } from "@/scripts/storage/stores"
import { ROOT, run, toolEnvironment } from "@/scripts/tools"
import { describeFile, makeFile, SECRET } from "@/tests/support/storage"
import { sampleFile, samplePicture } from "../install/files"
import { itemUrl, projectAt, temporaryFolder } from "../install/project"
import { editFile, follow, variablesOf } from "../nextjs/app"
import { visit } from "../nextjs/person"

const FRAMEWORKS = [
  {
    name: "react-router",
    settings: "app/uploads.server.ts",
    dev: ["node_modules/.bin/react-router", "dev"],
    start: ["node_modules/.bin/react-router-serve", "build/server/index.js"],
    types: ["react-router", "typegen"],
    // Vite's `import.meta.env.PROD` is then false. TanStack Start can draw no page in such a build.
    buildEnv: { NODE_ENV: "staging" },
    // `create-react-router` downloads its template from GitHub, so this app stands in for it.
    async create(app) {
      await cp(join(ROOT, "tests/install/apps/react-router"), app.root, { recursive: true })
      await app.copyShared("app", ["index.css", "tokens.css"])
      await app.npm(["install"])
    },
  },
  {
    name: "tanstack-start",
    settings: "src/uploads.server.ts",
    dev: ["node_modules/.bin/vite", "dev"],
    start: [".output/server/index.mjs"],
    async create(app) {
      const flags = "--yes --add-ons shadcn --deployment nitro --no-git --no-intent --no-install"
      await run("npx", ["--yes", "@tanstack/cli@0.71.0", "create", "my-app", ...flags.split(" ")], {
        cwd: app.path(".."),
        env: { ...app.env, DO_NOT_TRACK: "1" },
      })
      const [, nitro] = /^npm install (nitro\S+)/m.exec(
        readFileSync("docs/tanstack-start.md", "utf8"),
      )
      await app.npm(["install", nitro])
      await mkdir(app.path("public"), { recursive: true })
      await writeFile(app.path("public/favicon.ico"), photo.buffer)
      // A base colour and the fonts would be fetched from the internet.
      await editFile(app, "components.json", (json) => json.replace('"zinc"', '""'))
      await editFile(app, "src/styles.css", (css) => css.replace(/^@import url.*$/m, ""))
    },
  },
]

const pdf = (name, size) => sampleFile(`${name}.pdf`, size, "application/pdf")
const [taxi, hotel] = [pdf("Taxi (März)", 9_000_000), pdf("hotel", 30_000)]
const photo = samplePicture("photo.png")

async function serve(app, command, env = {}) {
  const port = String(await freePort())
  const flags = command.includes("dev") ? ["--host", "127.0.0.1", "--port", port] : []
  const server = spawn(process.execPath, [...command, ...flags], {
    cwd: app.root,
    env: { ...toolEnvironment, ...app.env, HOST: "127.0.0.1", PORT: port, ...env },
    // A development server starts others, which end with its group.
    detached: true,
  })
  let log = ""
  for (const output of [server.stdout, server.stderr]) output.on("data", (text) => (log += text))
  const exited = once(server, "exit")
  onTestFinished(async ({ task }) => {
    if (server.exitCode === null) process.kill(-server.pid, "SIGKILL")
    await exited
    if (task.result.state === "fail") console.error(log)
  })
  const url = `http://127.0.0.1:${port}`
  await expect.poll(async () => (await fetch(`${url}/upload/none`)).status).toBe(404)
  return { url, log: () => log }
}

async function presign(url, headers = {}) {
  const reply = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
    body: JSON.stringify({ files: [describeFile(makeFile())] }),
    redirect: "manual",
  })
  return { status: reply.status, ...(await reply.json()) }
}

async function saveAndEdit(app, person) {
  onTestFinished(() => rm(app.path("receipts.db"), { force: true }))
  await person.attach(taxi, hotel)
  await person.press("Save")
  await person.seesSaved(taxi, hotel)
  await person.press(`Remove ${hotel.name}`)
  await person.attach(photo)
  await person.press("Save")
  await person.seesSaved(taxi, photo)
  await person.seesInForm(taxi, photo)
  await person.page.reload()
  await person.seesInForm(taxi, photo)
  await person.pictureIn(person.slot("stored-files"))
  expect(person.problems).toEqual([])
  return person.seesSaved(taxi, photo)
}

/** The guide's `currentOwner` needs a library. This one takes the user from a header. */
const withSignIn = (source, name) =>
  `import { redirect } from "${name === "react-router" ? name : "@tanstack/react-router"}"\n${source}`.replace(
    "return setup.guest()",
    `if (request.headers.has("x-signed-out")) throw redirect(${name === "react-router" ? '"/"' : '{ to: "/" }'})
  return request.headers.get("x-user") ?? setup.guest()`,
  )

describe.each(FRAMEWORKS)("$name", ({ name, settings, dev, start, types, buildEnv, create }) => {
  const app = projectAt(join(mkdtempSync(join(tmpdir(), "bucketdrop-framework-")), "my-app"))
  let written = ""

  beforeAll(async () => {
    await create(app)
    await app.add([itemUrl("upload"), itemUrl(`upload-${name}`)])
    written = await follow(app, `docs/${name}.md`)
  })
  afterAll(() => rm(app.path(".."), { recursive: true, force: true }))

  test("in development with no settings, the guide's 40 lines save and edit a form", async () => {
    expect(written.trimEnd().split("\n").length).toBeLessThanOrEqual(40)
    expect(await app.read(".env.local")).toMatch(/^(# \w+=\n)+$/)
    const { url } = await serve(app, dev)
    const person = await visit(url)
    // On an app's first visit, Vite finds the components' packages, drops requests and reloads.
    await person.waitsFor("dropzone")
    person.problems.length = 0
    const [link] = await saveAndEdit(app, person)
    expect(link).toContain("/upload/disk?")
  })

  describe("built", () => {
    beforeAll(async () => {
      await editFile(app, settings, (source) => withSignIn(source, name))
      const second = 'export const avatars = defineUploads({ name: "avatars", accept: "image/*" })'
      await appendFile(app.path(settings), second)
      await app.npm(["run", "build"], buildEnv)
    })

    test("it type-checks", async () => {
      if (types) await app.npm(["exec", ...types])
      await app.typeCheck()
    })

    test("with no settings, it refuses uploads and names all that is missing", async () => {
      // Nor does it help that the host calls itself development.
      const { url, log } = await serve(app, start, { NODE_ENV: "development" })
      const reply = await presign(`${url}/upload/signed-url`)
      expect(reply).toMatchObject({ status: 501, notSetUp: true })
      await expect.poll(log).toMatch(/UPLOAD_SECRET, S3_BUCKET.*UPLOAD_ALLOW_GUESTS/)
    })

    test("on disk, each kind has its rules, and only who is signed in may upload", async () => {
      const env = { UPLOAD_SECRET: SECRET, UPLOAD_DIRECTORY: await temporaryFolder() }
      const { url } = await serve(app, start, env)
      const user = { "x-user": "7" }
      expect((await presign(`${url}/upload/signed-url`)).status).toBe(501)
      expect((await presign(`${url}/upload/signed-url`, { "x-signed-out": "1" })).status).toBe(401)
      expect((await presign(`${url}/upload/avatars`, user)).status).toBe(422)

      const person = await visit(url)
      await person.page.setExtraHTTPHeaders(user)
      const [link] = await saveAndEdit(app, person)
      const part = await fetch(link, { headers: { range: "bytes=1-4000" } })
      expect([part.status, (await part.bytes()).length]).toEqual([206, 4000])
      const head = await fetch(link, { method: "HEAD" })
      expect(head.headers.get("content-length")).toBe(String(taxi.buffer.length))

      // A failed save loses nothing, and a form that is out of date undoes no other save.
      const other = await visit(url)
      await other.page.setExtraHTTPHeaders(user)
      await other.attach(hotel)
      await other.failsToSave()
      await person.press(`Remove ${photo.name}`)
      await person.press("Save")
      await person.seesSaved(taxi)
      await other.press("Save")
      await other.sees("changed elsewhere")
      await other.seesInForm(taxi, hotel)
      await other.press("Save")
      await other.seesSaved(taxi, hotel)
    })

    test("a bucket and the secret are read from .env, past empty values in .env.local", async () => {
      const store = await startStore("minio")
      onTestFinished(() => store.close())
      const env = { ...variablesOf(store), UPLOAD_SECRET: SECRET, UPLOAD_ALLOW_GUESTS: "true" }
      const lines = Object.entries(env).map((pair) => pair.join("="))
      await writeFile(app.path(".env"), lines.join("\n"))
      await writeFile(app.path(".env.local"), "UPLOAD_SECRET=\nS3_BUCKET=\n")
      const { url } = await serve(app, start)
      expect(await (await fetch(url)).text()).toContain("storageOrigin")
      const [link] = await saveAndEdit(app, await visit(url))
      expect(link).toContain(store.endpoint)
    })
  })
})
