import { existsSync, globSync, readFileSync } from "node:fs"
import { appendFile, cp, mkdir, rm, symlink, writeFile } from "node:fs/promises"
import { dirname, join } from "node:path"
import { describe, expect, inject, onTestFinished, test } from "vitest"
import { readArchive } from "@/scripts/registry/releases"
import { startEmbeddedStorage } from "@/scripts/storage/embedded"
import { ROOT, run } from "@/scripts/tools"
import { exerciseApp } from "./exercise"
import { sampleFile } from "./files"
import { copyTemplate, createProject, itemUrl, suitsAnyApp, temporaryFolder } from "./project"
import { expectStored, isHydrated, openPage, pick, serveApp, startNext, waitForRow } from "./visit"

const archive = readArchive()
const released = (version, names) =>
  archive[version].filter((item) => names?.includes(item.name) ?? suitsAnyApp(item))
const presentItem = (name) =>
  JSON.parse(readFileSync(join(inject("registryFolder"), `${name}.json`), "utf8"))
const again = (items) => [...items.map(({ name }) => name), "upload-upgrade"].map(presentItem)

/** Adds items with the CLI, but leaves their npm packages to the tests that are about those. */
async function add(project, items, folder = ".") {
  const store = await temporaryFolder()
  const paths = items.map(({ name }) => join(store, `${name}.json`))
  for (const [index, { dependencies, devDependencies, ...item }] of items.entries()) {
    await writeFile(paths[index], JSON.stringify(item))
  }
  await project.add([...paths, "--overwrite"], folder)
}

/** An app that borrows this repository's packages. */
async function borrowProject(template) {
  const project = await copyTemplate(template)
  await symlink(join(ROOT, "node_modules"), project.path("node_modules"))
  return project
}

const upgrade = (project, folder = ".") =>
  run("node", ["upload-upgrade.mjs"], { cwd: project.path(folder) })

function readFiles(project, pattern = "src/**/*.*") {
  const paths = globSync(pattern, { cwd: project.root })
  return Object.fromEntries(paths.map((path) => [path, readFileSync(project.path(path), "utf8")]))
}

async function writeFiles(project, files) {
  for (const [path, text] of Object.entries(files)) {
    await mkdir(dirname(project.path(path)), { recursive: true })
    await writeFile(project.path(path), text)
  }
}

async function expectRefusal(project, words) {
  const before = readFiles(project)
  await expect(upgrade(project)).rejects.toThrow(words)
  expect(readFiles(project)).toEqual(before)
  expect(existsSync(project.path(".upload-upgrade"))).toBe(false)
}

async function expectToUpload(project, name) {
  await project.copyShared("src", ["index.css"])
  await project.addPage()
  await project.typeCheck(["--types", "node,vite/client"])
  await project.npm(["exec", "--no", "--", "vite", "build"])
  await exerciseApp(await serveApp(project.root), name)
}

describe("an app of an earlier release", () => {
  test.each([
    ["0.1.0", "react-18", ".", "src/shared/upload/jobs.js", null],
    ["0.1.0", "monorepo", "packages/ui", "src/lib/upload/jobs.ts", ["dropzone", "upload-server"]],
    ["0.2.0", "vite", ".", "src/lib/upload/running/job.ts", ["upload-file", "resize-image"]],
  ])("from %s, %s ends as a fresh install would", async (version, app, folder, edited, names) => {
    const [project, fresh] = await Promise.all([copyTemplate(app), copyTemplate(app)])
    const items = released(version, names)
    await Promise.all([add(project, items, folder), add(fresh, again(items), folder)])
    await appendFile(project.path(join(folder, edited)), "// My edit.\n")
    const edit = await project.read(join(folder, edited))
    const own = { [join(folder, dirname(edited), "mine.js")]: "export const mine = 1\n" }
    await writeFiles(project, own)

    await add(project, again(items), folder)
    expect(await upgrade(project, folder)).toContain("To get one back")
    expect(await upgrade(project, folder)).toBe("There is nothing to clear away.\n")
    expect(await upgrade(fresh, folder)).toBe("There is nothing to clear away.\n")
    const sources = `${folder}/src/**/*.*`
    expect(readFiles(project, sources)).toEqual({ ...readFiles(fresh, sources), ...own })
    expect(Object.values(readFiles(project, `${folder}/.upload-upgrade/**/*.old`))).toContain(edit)
  })

  test("from 0.3.0, kept components and blocks compile", async () => {
    const project = await borrowProject("vite")
    const items = released("0.3.0")
    await add(project, items)
    const kept = readFiles(project, "src/components/**/*.*")
    await add(project, again(items))
    await writeFiles(project, kept)
    await upgrade(project)
    expect(readFiles(project)).toMatchObject(kept)
    expect(await project.typeCheck(["--types", "node,vite/client"])).toBe("")
  })

  test("from 0.2.0, it waits for every item, and kept components and blocks upload", async () => {
    const project = await borrowProject("vite")
    const items = released("0.2.0")
    await add(project, [...items, presentItem("upload-upgrade")])
    const kept = readFiles(project, "src/components/**/*.*")
    await expectRefusal(project, /add all your items again/)
    await add(project, again(items.filter(({ name }) => name !== "check-dimensions")))
    await expectRefusal(project, /release:\n.+\(the item check-dimensions\)\n\n/)
    await add(project, [presentItem("check-dimensions")])

    await writeFiles(project, kept)
    await upgrade(project)
    expect(readFiles(project)).toMatchObject(kept)
    await expectToUpload(project, "kept-0.2.0")
  })

  test("from 0.1.0, it waits for the items, and kept components and blocks upload", async () => {
    const project = await borrowProject("vite")
    const items = released("0.1.0")
    await add(project, [...items, presentItem("upload-upgrade")])
    const kept = readFiles(project, "src/components/**/*.*")
    await expectRefusal(project, /add all your items again/)
    await add(project, again([...items, { name: "convert-heic" }]))

    // First one old picker among the present components, and then all the old ones.
    const mixed = await borrowProject("vite")
    for (const path of ["src", "upload-upgrade.mjs"]) {
      await cp(project.path(path), mixed.path(path), { recursive: true })
    }
    const dropzone = "src/components/upload/dropzone.tsx"
    await writeFiles(mixed, { [dropzone]: kept[dropzone] })
    await upgrade(mixed)
    expect(await upgrade(mixed)).toContain("There is nothing to clear away.")
    await expectToUpload(mixed, "mixed-0.1.0")

    await writeFiles(project, kept)
    await rm(project.path("src/components/upload/crop.tsx"))
    expect(await upgrade(project)).toContain("src/hooks/use-avatar.ts, for")
    const bridge = { "src/components/upload/list-context.ts": expect.stringContaining("@/hooks/") }
    expect(readFiles(project)).toMatchObject({ ...kept, ...bridge })
    await expectToUpload(project, "kept-0.1.0")
  })

  test("the Next.js files of 0.1.0 and 0.2.0, kept, build and store files", async () => {
    const project = await createProject("next")
    await project.copyShared("app", ["index.css", "tokens.css"])
    const items = released("0.2.0", ["upload", "upload-nextjs-example"])
    await add(project, items)
    const kept = readFiles(project, "{app,components}/**/*.*")
    await project.add([...again(items).map(({ name }) => itemUrl(name)), "--overwrite"])

    const [{ files }] = released("0.1.0", ["upload-nextjs"])
    const oldest = files
      .filter(({ target }) => target.startsWith("app/"))
      .map(({ target, content }) => [target.replace("upload/signed-url", "oldest"), content])
    await writeFiles(project, { ...kept, ...Object.fromEntries(oldest), "app/page.tsx": PAGE })
    await rm(project.path("app/photo-field.tsx"))
    await upgrade(project)
    await project.npm(["run", "build"])

    const storage = await startEmbeddedStorage()
    onTestFinished(() => storage.close())
    const { page, problems } = await openPage(await startNext(project, "start", storage))
    await page.waitForFunction(isHydrated)
    const picked = [sampleFile("new.pdf", 2000), sampleFile("old.pdf", 3000)]
    for (const [index, file] of picked.entries()) {
      await pick(page, [file], `picker-${index}`)
      await waitForRow(page, file.name, "complete")
    }
    await page.getByRole("button", { name: "Save" }).click()
    await page.waitForURL(/keys=/)
    await expectStored(storage, new URL(page.url()).searchParams.get("keys").split(" "), picked)
    expect(problems).toEqual([])
  })
})

const PAGE = `
  import { redirect } from "next/navigation"
  import { Dropzone, FileUploadProvider, List } from "@/components/upload"
  import { verifyUploads as verifyOldest } from "./oldest/uploads"
  import { verifyUploads } from "./upload/signed-url/uploads"

  async function save(form: FormData) {
    "use server"
    const files = [...(await verifyUploads(form.getAll("0"))), ...(await verifyOldest(form.getAll("1")))]
    redirect("/?" + new URLSearchParams({ keys: files.map(({ key }) => key).join(" ") }))
  }

  export default function Page() {
    return (
      <form action={save}>
        {["/upload/signed-url", "/oldest"].map((signedUrlEndpoint, index) => (
          <FileUploadProvider key={index} config={{ signedUrlEndpoint }}>
            <div data-slot={"picker-" + index}><Dropzone name={String(index)} /></div>
            <List />
          </FileUploadProvider>
        ))}
        <button type="submit">Save</button>
      </form>
    )
  }
`
