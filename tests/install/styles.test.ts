import { globSync } from "node:fs"
import { cp, rm, writeFile } from "node:fs/promises"
import { join } from "node:path"
import { preview } from "vite"
import { expect, inject, onTestFinished, test } from "vitest"
import { ROOT } from "@/scripts/tools"
import { SCREENSHOTS } from "./exercise"
import { sampleFile, samplePicture } from "./files"
import { copyTemplate, itemUrl } from "./project"
import { openPage, pick } from "./visit"

const ITEMS = [
  "upload",
  ...["composer", "cover", "gallery", "table", "tray"].map((name) => `upload-${name}`),
]
const PACKAGES = {
  lucide: ["lucide-react"],
  hugeicons: ["@hugeicons/core-free-icons", "@hugeicons/react"],
  phosphor: ["@phosphor-icons/react"],
  remixicon: ["@remixicon/react"],
  tabler: ["@tabler/icons-react"],
}

// Each style is copied and packaged, once by its item and once by the namespace.
const APPS = [
  ["nova", "lucide", "copied", "namespace"],
  ["nova", "remixicon", "packaged", "items"],
  ["maia", "hugeicons", "copied", "items afterwards"],
  ["maia", "hugeicons", "packaged", "namespace"],
  ["lyra", "phosphor", "copied", "namespace"],
  ["lyra", "phosphor", "packaged", "items"],
  ["sera", "tabler", "copied", "items"],
  ["sera", "tabler", "packaged", "namespace"],
]

/** Leaves only the packages, so that the app is as new, but for the time that installing takes. */
async function startAfresh(project, { style, icons, folder }) {
  await rm(project.path("src"), { recursive: true, force: true })
  await project.copyShared("src", ["index.css", "styles-page.tsx"])
  await project.addPage()
  await cp(project.path("src/styles-page.tsx"), project.path("src/upload-page.tsx"))
  await cp(
    join(ROOT, "stories/playground/stand-ins.tsx"),
    project.path("src/components/ui/stand-ins.tsx"),
  )
  await writeFile(
    project.path("src/components/ui/button.tsx"),
    `import { standIns } from "./stand-ins"
     export const { Button, Card, Input, buttonVariants } = standIns("${style}")`,
  )
  const settings = {
    ...JSON.parse(await project.read("components.json")),
    style: `base-${style}`,
    iconLibrary: icons,
    registries: { "@bucketdrop": itemUrl(`${folder}styles/{style}/{name}`) },
  }
  await writeFile(project.path("components.json"), JSON.stringify(settings))
}

async function install(project, { style, icons, folder, by }) {
  if (by === "namespace") return project.add(ITEMS.map((name) => `@bucketdrop/${name}`))
  const urls = (names) => names.map((name) => itemUrl(folder + name))
  const look = urls([`upload-style-${style}`, `upload-icons-${icons}`])
  if (by === "items") return project.add([...urls(ITEMS), ...look])
  await project.add(urls(ITEMS))
  await project.add([...look, "--overwrite"])
}

async function bundledIconPackages(project) {
  const maps = await Promise.all(
    globSync("dist/assets/*.map", { cwd: project.root }).map(project.read),
  )
  const sources = maps.flatMap((map) => JSON.parse(map).sources).join()
  return Object.values(PACKAGES)
    .flat()
    .filter((name) => sources.includes(`node_modules/${name}/`))
}

/** Runs in the page. */
function measure() {
  const read = (selector, names) => {
    const style = getComputedStyle(document.querySelector(selector))
    return names.map((name) => style[name]).join(" ")
  }
  const control = [
    "height",
    "borderRadius",
    "fontSize",
    "fontWeight",
    "textTransform",
    "letterSpacing",
  ]
  const slot = (name) => `[data-slot=upload-${name}]`
  const surfaces = ["dropzone", "summary", "item", "errors", "cover-frame"]
  const pairs = [
    ["#our-default", "#default", control],
    ["#our-lg", "#lg", control],
    [slot("crop-save"), "#default", control],
    [slot("summary-clear"), "#sm", control],
    [slot("item-remove"), "#icon", control],
    [slot("errors-dismiss"), "#icon", control],
    [slot("tray-action"), "#icon", control],
    ["#our-input", "#input", [...control, "paddingLeft", "borderColor", "backgroundColor"]],
    ...surfaces.map((name) => [slot(name), "#card", ["borderRadius"]]),
  ]
  // A person's picture is round in every style, and so is the frame that crops it.
  const mayBeRound = [
    slot("avatar-frame"),
    slot("avatar-button"),
    `${slot("crop")} [role=application]`,
    slot("crop-zoom"),
  ]
  return {
    ours: Object.fromEntries(pairs.map(([ours, , names]) => [ours, read(ours, names)])),
    theirs: Object.fromEntries(pairs.map(([ours, theirs, names]) => [ours, read(theirs, names)])),
    rounded: [...document.querySelectorAll("main *")]
      .filter((one) => getComputedStyle(one).borderRadius !== "0px" && !one.matches(mayBeRound))
      .map((one) => one.dataset.slot ?? one.className),
  }
}

test("in Nova, Maia, Lyra and Sera, copied and packaged, we look like the app", async () => {
  const project = await copyTemplate("vite")
  await project.npm(["install", inject("tarball"), ...Object.values(PACKAGES).flat()])
  const server = await preview({
    root: project.root,
    configFile: false,
    build: { outDir: "dist" },
    preview: { host: "127.0.0.1", port: 0 },
  })
  onTestFinished(() => server.close())
  const { page, problems } = await openPage("about:blank", {
    viewport: { width: 1280, height: 900 },
  })

  for (const [style, icons, way, by] of APPS) {
    const app = { style, icons, by, folder: way === "packaged" ? "ui/" : "" }
    const name = `${style}, ${way}, by ${by}`
    await startAfresh(project, app)
    await install(project, app)
    await project.npm(["run", "build", "--", "--sourcemap"])
    expect.soft(await bundledIconPackages(project), name).toEqual(PACKAGES[icons])
    const sources = await Promise.all(
      globSync("src/**/*.ts*", { cwd: project.root }).map(project.read),
    )
    expect.soft(sources.join().includes("lucide-react"), name).toBe(icons === "lucide")

    await page.goto(server.resolvedUrls.local[0])
    await pick(page, [sampleFile("large.zip", 100)], "picker")
    await page.locator("[data-slot=upload-errors]").waitFor()
    await page.screenshot({ path: join(SCREENSHOTS, `style-${style}-${way}.png`), fullPage: true })
    await pick(page, [samplePicture("me.png", 60, 60)], "upload-avatar-button")
    await page.getByRole("application").waitFor()
    const { ours, theirs, rounded } = await page.evaluate(measure)
    expect.soft(ours, name).toEqual(theirs)
    if (style === "lyra" || style === "sera") expect.soft(rounded, name).toEqual([])
  }
  expect(problems).toEqual([])
})
