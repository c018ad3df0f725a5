import { existsSync } from "node:fs"
import { join } from "node:path"
import { PNG } from "pngjs"
import { expect, test } from "vitest"
import { ROOT } from "@/scripts/tools"
import { sampleFile, samplePicture } from "./files"
import { packTarball } from "./package"
import { buildViteApp, createProject, itemUrl } from "./project"
import { expectStored, openPage, pick, serveApp, startServer, submit, waitForRow } from "./visit"

const SCREENSHOTS = join(ROOT, ".cache/screenshots")
const FILES = [samplePicture("photo.png"), sampleFile("archive.zip", 12 * 1024 ** 2)]

async function takeScreenshot(page, name) {
  await page.mouse.move(0, 0)
  // Lucide redraws icons between versions. As solid squares they still show size, place and colour.
  const style = "svg.lucide { background: currentColor }"
  const path = join(SCREENSHOTS, `${name}.png`)
  return PNG.sync.read(await page.screenshot({ animations: "disabled", style, path }))
}

/** Uploads a picture, a file in parts, a repeat and an avatar, and submits. Gives screenshots. */
async function exerciseApp({ url, storage }, name) {
  const { page, problems } = await openPage(url)
  page.on("load", () => page.url() === url && problems.push("The page reloaded."))
  await pick(page, FILES)
  for (const file of FILES) await waitForRow(page, file.name, "complete")
  await pick(page, [FILES[0]])
  await page.locator('[data-slot="upload-errors"]', { hasText: FILES[0].name }).waitFor()
  await page.waitForFunction(
    () => [...document.images].filter((image) => image.naturalWidth).length === 2,
  )
  const form = await takeScreenshot(page, `${name}-form`)

  await pick(page, [FILES[0]], "upload-avatar-button")
  const save = page.locator('[data-slot="upload-crop-save"]')
  await save.click({ trial: true })
  const crop = await takeScreenshot(page, `${name}-crop`)
  await save.click()
  await page.locator('[data-slot="upload-avatar"][data-status="complete"]').waitFor()

  await expectStored(storage, await submit(page), FILES)
  expect(new URL(page.url()).searchParams.getAll("avatar")).toEqual([expect.stringMatching(/./)])
  expect(problems).toEqual([])
  return { form, crop }
}

function countDifferingPixels(first, second) {
  let count = 0
  for (let at = 0; at < first.data.length; at += 4) {
    const gaps = [0, 1, 2].map((channel) =>
      Math.abs(first.data[at + channel] - second.data[at + channel]),
    )
    if (Math.max(...gaps) > 4) count++
  }
  return count
}

async function buildReact18App() {
  const project = await createProject("react-18")
  const before = JSON.parse(await project.read("package.json")).dependencies
  await project.addPage({
    edit: (text) => text.replace("@/components/", "~/widgets/").replace(".tsx", ".jsx"),
  })
  await project.npm(["install", "--save-dev", await packTarball()])
  await project.add("./node_modules/bucketdrop/public/r/upload.json")

  expect(JSON.parse(await project.read("package.json")).dependencies).toMatchObject(before)
  for (const path of ["widgets/upload/dropzone.jsx", "state/use-file-upload.js", "shared/upload"]) {
    expect(existsSync(project.path(`src/${path}`)), path).toBe(true)
  }
  await project.npm(["run", "build"])
  return project
}

test("Vite with React 19 and Tailwind 4, and JavaScript with React 18 and Tailwind 3.4, work and look alike", async () => {
  const project = await buildViteApp()
  const site = await serveApp(project.root)
  const current = await exerciseApp(site, "react-19-tailwind-4")
  // In development, Vite reloads the page if it finds a package late, as behind a worker.
  const url = await startServer(project, ["vite", "--host", "127.0.0.1"], {
    BACKEND_URL: site.backendUrl,
  })
  await exerciseApp({ ...site, url }, "development")

  const older = await exerciseApp(
    await serveApp((await buildReact18App()).root),
    "react-18-tailwind-3",
  )
  // Room for anti-aliasing, and less than one small icon.
  for (const view of ["form", "crop"]) {
    const count = countDifferingPixels(current[view], older[view])
    expect(count, `compare the ${view} pictures in ${SCREENSHOTS}`).toBeLessThan(100)
  }
})

test("a workspace installs into its own package, and its app uploads", async () => {
  const project = await createProject("monorepo")
  await project.add(itemUrl("upload"), "packages/ui")
  expect(await project.read("packages/ui/src/components/upload/list.tsx")).toContain('"@acme/ui/')

  await project.copyShared("apps/web/src", ["index.css"], (text) =>
    text.replace('@import "./tokens.css";', '$&\n@import "@acme/ui/styles/globals.css";'),
  )
  await project.addPage({
    source: "apps/web/src",
    edit: (text) => text.replace("@/components/", "@acme/ui/components/"),
  })
  await project.npm(["run", "build"])
  await exerciseApp(await serveApp(project.path("apps/web")), "monorepo")
})
