import { globSync } from "node:fs"
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import sharp from "sharp"
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest"
import { createDiskStorage } from "@/lib/upload-disk"
import { createStorage } from "@/lib/upload-server"
import { startStore } from "@/scripts/storage/stores"
import { ROOT, run, toolPath } from "@/scripts/tools"
import { describeFile, makeFile, SECRET } from "@/tests/support/storage"
import { sampleFile, samplePicture } from "../install/files"
import { itemUrl, temporaryFolder } from "../install/project"
import { createNextApp, editFile, follow, startNext, variablesOf } from "./app"
import { visit } from "./person"
import {
  followPhotoGuide,
  hasPosition,
  heic,
  openEditForm,
  phonePhotos,
  publishedOn,
} from "./photos"

const GUESTS = { UPLOAD_SECRET: SECRET, UPLOAD_ALLOW_GUESTS: "true" }
const pdf = (name, size = 30_000) => sampleFile(`${name}.pdf`, size, "application/pdf")
const [taxi, hotel, lunch] = [pdf("Taxi (März)", 9_000_000), pdf("hotel"), pdf("lunch")]
const photo = samplePicture("photo.png")
const keyOf = (link) => new URL(link).searchParams.get("key")

// One app serves every test, in this order: in development, built, and with a `src` folder.
const parent = await mkdtemp(join(tmpdir(), "bucketdrop-nextjs-"))
const app = await createNextApp(parent)
afterAll(() => rm(parent, { recursive: true, force: true }))

async function presign(url, file = makeFile()) {
  const reply = await fetch(`${url}/upload/signed-url`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ files: [describeFile(file)] }),
  })
  return { status: reply.status, ...(await reply.json()) }
}

async function createExpense(url, ...files) {
  const person = await visit(`${url}/expenses`)
  await person.follow("New expense")
  await person.type("Conference")
  await person.attach(...files)
  await person.press("Save")
  return { person, links: await person.seesSaved(...files) }
}

beforeAll(async () => {
  const guide = await readFile(join(ROOT, "docs/getting-started.md"), "utf8")
  const named = /^npx shadcn@latest add .*/m.exec(guide)[0].match(/[\w-]+(?=\.json)/g)
  await app.add(named.map(itemUrl))
  await app.add(["upload-nextjs-example", "upload-nextjs-photos", named.at(-1)].map(itemUrl))
})

describe("in development, with no settings", () => {
  test("Getting started saves and shows files, which outlast a restart and stay out of git", async () => {
    const written = await follow(app, "docs/getting-started.md")
    expect(written.trimEnd().split("\n").length).toBeLessThanOrEqual(40)
    const first = await startNext(app, "dev")
    const person = await visit(first.url)
    await person.chooseAvatar(photo)
    await person.attach(taxi)
    await person.press("Save")
    await person.seesSaved(taxi)
    await person.attach(hotel)
    await person.press("Save")
    const [link] = await person.seesSaved(taxi, hotel)
    expect(await app.read("components/upload/shapes.ts")).toContain("components/ui/button")
    expect(person.problems).toEqual([])
    await person.page.close()
    await first.stop()

    const second = await startNext(app, "dev")
    expect((await fetch(link.replace(first.url, second.url), { method: "HEAD" })).status).toBe(200)
    const again = await visit(second.url)
    await again.seesSaved(taxi, hotel)
    expect(await again.pictureIn(again.slot("avatar"))).toContain("/upload/disk?key=avatars")

    await run("git", ["init"], { cwd: app.root })
    const status = await run("git", ["status", "--porcelain", "--ignored"], { cwd: app.root })
    expect(status).toContain("!! .uploads/")
    expect(status).not.toContain("?? .uploads")
  })

  // Only in development does Next.js report what it dislikes about a page.
  test("Next.js has no complaint about the example's pages", async () => {
    const server = await startNext(app, "dev")
    const { person } = await createExpense(server.url, hotel)
    await person.follow("Edit")
    await person.seesInForm(hotel)
    await person.follow("Profile")
    await person.chooseAvatar(photo)
    await person.press("Save")
    await person.sees("1 receipt")
    expect(person.problems).toEqual([])
    expect(server.log()).not.toMatch(/error|warn/i)
  })
})

describe("built", () => {
  let buildLog = ""
  let photoStore = undefined as Awaited<ReturnType<typeof startStore>>
  let photoGuide = []
  afterAll(() => photoStore?.close())
  beforeAll(async () => {
    photoStore = await startStore("minio")
    photoGuide = await followPhotoGuide(app, photoStore)
    await follow(app, "docs/disk.md")
    buildLog = await app.npm(["run", "build"])
  })

  test("the app has no warning from its build or its ESLint, and no upload is traced", async () => {
    expect(await app.read("next.config.ts")).toContain("cacheComponents: true")
    expect(buildLog).not.toMatch(/warning|error/i)
    await app.npm(["run", "lint", "--", "--max-warnings=0"])
    const traces = globSync(".next/server/app/**/*.nft.json", { cwd: app.root })
    expect(traces).toContain(".next/server/app/upload/disk/route.js.nft.json")
    for (const trace of traces) expect(await app.read(trace), trace).not.toContain(".uploads")
  })

  test.each([
    [{}, /UPLOAD_SECRET, S3_BUCKET, S3_ACCESS_KEY_ID, S3_SECRET_ACCESS_KEY, S3_REGION/],
    [{ UPLOAD_DIRECTORY: ".uploads" }, /lacks UPLOAD_SECRET\..*UPLOAD_ALLOW_GUESTS/],
    [{ UPLOAD_DIRECTORY: ".uploads", UPLOAD_SECRET: SECRET }, /currentOwner.*UPLOAD_ALLOW_GUESTS/],
    [{ ...GUESTS, UPLOAD_DIRECTORY: "package.json" }, /"UPLOAD_DIRECTORY" cannot be used/],
  ])("with %j, production refuses uploads and says why", async (env, cause) => {
    const server = await startNext(app, "start", env)
    expect(await presign(server.url)).toMatchObject({ status: 501, notSetUp: true })
    await expect.poll(server.log).toMatch(cause)
  })

  async function onDisk() {
    const directory = await temporaryFolder()
    const storage = createDiskStorage({ directory, url: "/unused", secret: SECRET })
    return { storage, env: { ...GUESTS, UPLOAD_DIRECTORY: directory } }
  }

  async function onMinio() {
    const store = await startStore("minio")
    onTestFinished(() => store.close())
    const env = { ...(await onDisk()).env, ...variablesOf(store) }
    return { storage: createStorage(store), env }
  }

  test.each([
    ["disk", onDisk],
    ["MinIO", onMinio],
  ])(
    "on %s, an expense is created, edited twice and deleted, and an avatar replaced",
    async (place, open) => {
      const { storage, env } = await open()
      const storedKeys = async () => (await storage.list()).objects.map(({ key }) => key)
      const { url } = await startNext(app, "start", env)
      const { person, links } = await createExpense(url, taxi, hotel)

      await person.follow("Edit")
      await person.seesInForm(taxi, hotel)
      await person.press(`Remove ${hotel.name}`)
      await person.attach(photo)
      await person.press("Save")
      const saved = await person.seesSaved(taxi, photo)
      expect(await person.pictureIn(person.slot("stored-files"))).toContain("thumb.webp")
      expect(saved[0]).toBe(links[0])
      expect(await storedKeys()).toEqual(saved.map(keyOf).sort())
      expect((await fetch(links[1])).status).toBe(403)

      // The form was only hidden, so it has to notice that the record has changed.
      await person.follow("Edit")
      await person.seesInForm(taxi, photo)
      await person.type("Conference, day one")
      await person.press("Save")
      await person.page.getByRole("heading", { name: "Conference, day one" }).waitFor()
      await person.seesSaved(taxi, photo)

      // Neither the title that it first had, nor a removal that was abandoned, is saved later.
      await person.follow("Edit")
      await person.seesTitle("Conference, day one")
      await person.press(`Remove ${taxi.name}`)
      await person.type("Abandoned")
      await (place === "disk" ? person.page.goBack() : person.follow("Cancel"))
      await person.follow("Edit")
      await person.seesInForm(taxi, photo)
      await person.seesTitle("Conference, day one")
      await person.press("Save")
      await person.seesSaved(taxi, photo)

      person.page.once("dialog", (dialog) => dialog.accept())
      await person.press("Delete expense")
      await person.sees("No expenses yet")
      expect(await storedKeys()).toEqual([])
      await person.follow("New expense")
      await person.sees("Receipts upload as soon")
      await person.seesInForm()

      for (const picture of [photo, samplePicture("other.png", 300, 400)]) {
        const before = await storedKeys()
        await person.follow("Profile")
        await person.chooseAvatar(picture)
        await person.press("Save")
        await person.sees("No expenses yet")
        const [key, ...others] = await storedKeys()
        expect([others, before.includes(key)]).toEqual([[], false])
        const shown = () => person.pictureIn(person.page.getByRole("navigation"))
        await expect.poll(shown).toContain(key.split("/")[1])
      }
      await person.follow("Profile")
      await person.press("Remove picture")
      await person.press("Save")
      await expect.poll(storedKeys).toEqual([])
      expect(person.problems).toEqual([])
    },
  )

  test.each(["disk", "MinIO"])("on %s, the photo guide publishes a gallery", async (place) => {
    expect(photoGuide.length).toBeLessThanOrEqual(50)
    await rm(app.path("product.json"), { force: true })
    const disk = await onDisk()
    const storage = place === "disk" ? disk.storage : createStorage(photoStore)
    const bucketEnv = place === "disk" ? {} : variablesOf(photoStore)
    const { url } = await startNext(app, "start", { ...disk.env, ...bucketEnv })
    const countStored = async () => (await storage.list({ thumbnails: true })).objects.length
    const jpegs = await phonePhotos(4)

    const first = await visit(`${url}/product/edit`)
    await first.attach(...jpegs)
    await first.slot("gallery-alt").nth(2).fill("From the side")
    await first.slot("gallery-cover").nth(2).click()
    await first.press("Save")
    const before = await publishedOn(first.page)
    expect(before.map(({ alt }) => alt)).toEqual(["From the side", "", "", ""])
    for (const { size, original } of before) {
      const reply = await fetch(original)
      expect([size, reply.headers.get("cache-control")]).toEqual([
        "3000 × 4000",
        expect.stringContaining("max-age=3600"),
      ])
      const { exif } = await sharp(await reply.bytes()).metadata()
      expect(hasPosition(exif)).toBe(false)
    }
    expect(hasPosition((await sharp(jpegs[0].buffer).metadata()).exif)).toBe(true)
    expect(first.problems).toEqual([])
    await first.page.close()

    const { person, bytes } = await openEditForm(url, 4)
    expect(bytes).toBeLessThan(200_000)
    const outOfDate = await visit(`${url}/product/edit`)
    await person.press(`Remove ${jpegs[0].name}`)
    const fake = { name: "fake.jpg", mimeType: "image/jpeg", buffer: Buffer.from("Only words.") }
    await person.choose("dropzone", [heic, fake])
    await person.page.locator('[data-status="complete"]', { hasText: "phone.jpg" }).waitFor()
    await person.sees("may be damaged or renamed")
    await person.press("Remove fake.jpg")
    await person.slot("gallery-cover").last().click()
    await person.press("Save")
    const after = await publishedOn(person.page)
    expect(after).toMatchObject([{ size: "128 × 96" }, ...before.toSpliced(1, 1)])

    // Neither a second tab nor the form behind the Back button removes the new cover.
    await outOfDate.press(`Remove ${jpegs[0].name}`)
    const form = outOfDate.page.locator("form")
    await form.evaluate((form) => form.insertAdjacentHTML("afterbegin", '<input name="title">'))
    await form.locator("[name=title]").fill("Typed")
    await outOfDate.choose("dropzone", [samplePicture("late.png")])
    await outOfDate.page.locator('[data-status="complete"]', { hasText: "late.png" }).waitFor()
    await outOfDate.failsToSave()
    await outOfDate.press("Save")
    await outOfDate.sees("changed elsewhere")
    await outOfDate.page.getByRole("button", { name: "Remove phone.jpg" }).waitFor()
    expect(await form.locator("[name=title]").inputValue()).toBe("Typed")
    await person.page.goBack()
    await person.page.getByRole("button", { name: "Remove phone.jpg" }).waitFor()
    await person.press("Save")
    expect(await publishedOn(person.page)).toEqual(after)
    expect([(await fetch(before[1].original)).ok, await countStored()]).toEqual([false, 10])
    await outOfDate.press("Save")
    expect(await publishedOn(outOfDate.page)).toEqual([...after, expect.anything()])
  })

  test("a refused save loses nothing, and a missing object takes no page down", async () => {
    const { storage, env } = await onDisk()
    const { url } = await startNext(app, "start", env)
    const { person, links } = await createExpense(url, photo)
    await storage.delete(keyOf(links[0]))
    const outOfDate = await visit(`${person.page.url()}/edit`)
    await outOfDate.seesInForm(photo)

    await person.page.reload()
    await person.follow("Edit")
    await person.attach(lunch)
    await person.type(" ")
    await person.press("Save")
    await person.sees("Give the expense a title.")
    await person.type("Lunch")
    await person.failsToSave()
    await person.press("Save")
    await person.page.getByRole("heading", { name: "Lunch" }).waitFor()
    await person.sees("2 receipts")

    // The other tab is refused, and then has the saved title and receipts beside its own.
    await outOfDate.attach(hotel)
    await outOfDate.press("Save")
    await outOfDate.sees("This expense was changed elsewhere.")
    await outOfDate.seesTitle("Lunch")
    await outOfDate.seesInForm(photo, hotel, lunch)

    // Once it has been left, it starts from what is saved.
    await outOfDate.type("Stale")
    await outOfDate.follow("Cancel")
    await outOfDate.follow("Edit")
    await outOfDate.seesInForm(photo, lunch)
    await outOfDate.seesTitle("Lunch")
    expect(await outOfDate.slot("save-error").count()).toBe(0)
    await outOfDate.press("Save")
    await outOfDate.page.getByRole("heading", { name: "Lunch" }).waitFor()
  })

  test("an uploaded SVG is downloaded and never runs, and ranges pass through Next.js", async () => {
    const { url } = await startNext(app, "start", (await onDisk()).env)
    const script = `<script>localStorage.ran = "yes"</script>${" ".repeat(9000)}`
    const buffer = Buffer.from(`<svg xmlns="http://www.w3.org/2000/svg">${script}</svg>`)
    const svg = { name: "logo.svg", mimeType: "image/svg+xml", buffer }
    const { person, links } = await createExpense(url, svg)
    const download = person.page.waitForEvent("download")
    await person.page.evaluate((link) => location.assign(link), links[0])
    expect((await download).suggestedFilename()).toBe(svg.name)
    expect(await person.page.evaluate(() => localStorage.ran)).toBeUndefined()

    const part = await fetch(links[0], { headers: { range: "bytes=1-4000" } })
    expect([part.status, await part.text()]).toEqual([206, String(buffer.subarray(1, 4001))])
  })

  test("files from development move to a bucket as the docs say, and still verify", async () => {
    const { storage, env } = await onMinio()
    const settings = Object.entries(env).map((pair) => pair.join("="))
    await writeFile(app.path("bucket.env"), settings.join("\n"))
    await run(toolPath("tsx"), ["--env-file=bucket.env", "copy-uploads.mts"], { cwd: app.root })
    expect((await storage.list({ prefix: "uploads/" })).objects).toHaveLength(2)

    const UPLOAD_SECRET_FORMER = await app.read(".uploads/secret")
    const person = await visit(
      (await startNext(app, "start", { ...env, UPLOAD_SECRET_FORMER })).url,
    )
    const links = await person.seesSaved(taxi, hotel)
    expect(links[0]).toContain(env.S3_ENDPOINT)
    // With the record emptied, nothing passes through `keep`.
    const { version } = JSON.parse(await app.read("expense.json"))
    await writeFile(app.path("expense.json"), JSON.stringify({ version }))
    await person.press("Save")
    await expect.poll(() => app.read("expense.json")).toContain(taxi.name)
  })
})

test("with a src folder and another alias, the example lands there and takes an upload", async () => {
  for (const folder of [
    "lib",
    "hooks",
    "components",
    "app/upload",
    "app/expenses",
    "app/product",
    "app/page.tsx",
  ]) {
    await rm(app.path(folder), { recursive: true })
  }
  await mkdir(app.path("src"))
  await rename(app.path("app"), app.path("src/app"))
  await editFile(app, "tsconfig.json", (json) =>
    json.replace('"@/*": ["./*"]', '"~/*": ["./src/*"]'),
  )
  await editFile(app, "components.json", (json) =>
    json.replace("app/", "src/app/").replaceAll('"@/', '"~/'),
  )
  await app.add(itemUrl("upload-nextjs-example"))

  const { url } = await startNext(app, "dev")
  const file = makeFile()
  const [{ url: path, headers }] = (await presign(url, file)).files
  expect((await fetch(url + path, { method: "PUT", headers, body: file.bytes })).status).toBe(200)
  expect(await (await fetch(`${url}/expenses/new`)).text()).toContain('data-slot="upload-dropzone"')
})
