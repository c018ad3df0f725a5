import { randomBytes } from "node:crypto"
import { mkdtemp, rm, writeFile } from "node:fs/promises"
import { createServer } from "node:http"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { S3 } from "@aws-sdk/client-s3"
import { getRequestListener } from "@hono/node-server"
import { AwsClient } from "aws4fetch"
import { afterAll, describe, expect, inject, onTestFinished, test } from "vitest"
import documented from "@/docs/recipes/cors.json"
import { checkEndpoint } from "@/lib/upload-doctor/check-endpoint"
import { createStorage, createUploadRoute } from "@/lib/upload-server"
import { launchChromium } from "@/scripts/browser"
import { buildPage } from "@/scripts/soak/build-page"
import { ACTIONS, watchContract } from "@/tests/support/openapi"
import {
  currentUser,
  describeFile,
  MIB,
  makeFile,
  md5Of,
  SECRET,
  serve,
  sha256Of,
  transfer,
} from "@/tests/support/storage"
import { startDjango, startExpress, startFastapi, startFastapiParts, startLaravel } from "./apps"

const stores = inject("stores")
const [built, browser] = await Promise.all([
  buildPage(join(import.meta.dirname, "page")),
  launchChromium(),
])
const folder = await mkdtemp(join(tmpdir(), "bucketdrop-backends-"))
afterAll(() => Promise.all([browser.close(), rm(folder, { recursive: true })]))

// The rule that the docs give must be enough. MinIO has no rule for each bucket.
const [rule] = documented.CORSRules
const AllowedHeaders = [...rule.AllowedHeaders, "x-amz-copy-source-range"]
await new S3({ ...stores.ceph, forcePathStyle: true }).putBucketCors({
  Bucket: stores.ceph.bucket,
  CORSConfiguration: { CORSRules: [{ ...rule, AllowedHeaders, AllowedOrigins: ["*"] }] },
  ChecksumAlgorithm: "MD5",
})

const NOT_FOUND = "The file is missing or damaged. Upload it again."
const SVG = '<svg xmlns="http://www.w3.org/2000/svg"/>'
const RECIPES = [
  { name: "FastAPI", start: startFastapi },
  { name: "FastAPI in parts", start: startFastapiParts, query: "parts" },
  { name: "Django REST Framework", start: startDjango },
  { name: "Express", start: startExpress },
  { name: "Laravel", start: startLaravel, query: "inertia" },
]

const listen = (answer) =>
  serve(createServer(getRequestListener(answer, { overrideGlobalObjects: false })))

/** One origin for the page and the backend. What passes to the endpoint is held to the contract. */
async function openSite(backend) {
  async function forward(request) {
    const { method, url } = request
    const headers = [...request.headers, ["x-forwarded-host", new URL(url).host]]
    const body = method === "GET" ? undefined : await request.text()
    const address = backend + new URL(url).pathname
    const response = await fetch(address, { method, headers, body, redirect: "manual" })
    const location = response.headers.get("location")
    if (!location) return response
    const moved = new Response(null, response)
    moved.headers.set("location", new URL(location).pathname)
    return moved
  }
  const { handler, seen } = watchContract(forward, { hasOwnErrors: true })
  const origin = await listen((request) => {
    const { pathname } = new URL(request.url)
    if (pathname === "/upload/signed-url") return handler(request)
    return /^\/(tickets|sign-in)/.test(pathname) ? forward(request) : built(request)
  })
  return { origin, seen }
}

/** A signed-in person, with a browser of their own. */
async function visit(origin, user, query = "") {
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  await page.request.get(`${origin}/sign-in/${user}`)
  const cookies = await page.context().cookies()
  const cookieOf = (name) => cookies.find((cookie) => cookie.name === name)?.value ?? ""
  const headers = {
    cookie: cookies.map(({ name, value }) => `${name}=${value}`).join("; "),
    "x-csrftoken": cookieOf("csrftoken"),
    "x-xsrf-token": decodeURIComponent(cookieOf("XSRF-TOKEN")),
    "content-type": "application/json",
    accept: "application/json",
  }
  const send = (method, path, body) =>
    fetch(origin + path, { method, headers, body: JSON.stringify(body), redirect: "manual" })

  return {
    page,
    cookie: headers.cookie,
    open: () => page.goto(`${origin}/?${query}`),
    row: ({ name }) => page.getByRole("listitem").filter({ hasText: name }),
    async pick(...files) {
      for (const { name, bytes } of files) await writeFile(join(folder, name), bytes)
      const paths = files.map(({ name }) => join(folder, name))
      await page.locator("input[type=file]").setInputFiles(paths)
    },
    async save() {
      await page.getByRole("button", { name: "Save", exact: true }).click()
      await page.locator("output", { hasText: /./ }).waitFor()
      return page.locator("output").textContent()
    },
    call: async (body) => (await send("POST", "/upload/signed-url", body)).json(),
    submit: async (attachments) => (await send("PUT", "/tickets/1", { attachments })).text(),
    async saved() {
      const reply = await (await send("GET", "/tickets/1")).json()
      return (reply.props?.ticket ?? reply).attachments
    },
  }
}

const untilComplete = (person, file) =>
  expect.poll(() => person.row(file).getAttribute("data-status")).toBe("complete")

async function remove(person, file) {
  await person
    .row(file)
    .getByRole("button", { name: /^Remove/ })
    .click()
  await person.row(file).waitFor({ state: "detached" })
}

async function uploadAndSave(ada, hasParts) {
  const large = makeFile("large.png", randomBytes(10 * MIB + 1), "image/png")
  const notes = makeFile("notes.txt", "notes", "text/plain")
  const good = [
    makeFile(`é 日本 "it's" 100%.pdf`, randomBytes(100), "application/pdf"),
    makeFile("logo.svg", SVG, "image/svg+xml"),
    makeFile("empty.pdf", "", "application/pdf"),
    ...(hasParts ? [large] : []),
  ]
  const refused = new Map([[notes, "Use JPEG, PNG, SVG or PDF."]])
  if (!hasParts) refused.set(large, "The file is larger than 10 MB.")

  await ada.open()
  await ada.pick(...refused.keys(), ...good)
  for (const file of good) await untilComplete(ada, file)
  for (const [file, sentence] of refused) {
    await expect.poll(() => ada.row(file).textContent()).toContain(sentence)
    await remove(ada, file)
  }
  expect(await ada.save()).toBe("Saved.")

  const saved = await ada.saved()
  expect(saved).toMatchObject(
    good.map(({ name, type, bytes }) => ({ name, type, size: bytes.length })),
  )
  // By this an edit form knows a saved file that is picked again.
  expect(saved[0].sha256).toBe(good[0].sha256)
  for (const [index, { name, type, sha256 }] of good.entries()) {
    const response = await fetch(saved[index].viewUrl)
    const [how, escaped] = response.headers.get("content-disposition").split("; filename*=UTF-8''")
    expect(sha256Of(await response.bytes())).toBe(sha256)
    expect(how).toBe(type === "image/svg+xml" ? "attachment" : "inline")
    expect(decodeURIComponent(escaped)).toBe(name)
  }
  return saved
}

/** Another user reopens the form, keeps the first file, and adds one that later goes missing. */
async function reopenAndEdit(bob, [kept, ...others], store) {
  const [added, lost] = ["added.pdf", "lost.pdf"].map((name) => makeFile(name))
  await bob.open()
  await untilComplete(bob, kept)
  for (const file of others) await remove(bob, file)
  await bob.pick(added, lost)
  for (const file of [added, lost]) await untilComplete(bob, file)

  // A save that does not get through says so, and leaves the form as it is.
  await bob.page.route("**/tickets/1", (route) => route.fulfill({ status: 502 }), { times: 1 })
  expect(await bob.save()).toMatch(/not saved/)

  const Key = await bob.page.locator("input[name=attachments]").last().inputValue()
  await new S3({ ...store, forcePathStyle: true }).deleteObject({ Bucket: store.bucket, Key })
  await bob.save()
  await expect.poll(() => bob.page.locator("output").textContent()).toBe(NOT_FOUND)
  await remove(bob, lost)
  await bob.save()
  await expect.poll(bob.saved).toMatchObject([
    { key: kept.key, name: kept.name },
    { key: expect.stringMatching(/^uploads\/8\//), name: added.name },
  ])
}

async function expectFalseKeysRefused(bob, keyOfAda) {
  const file = makeFile("a.pdf", randomBytes(50), "application/pdf")
  const [unsent] = (await bob.call({ files: [describeFile(file)] })).files
  const [swapped] = (await bob.call({ files: [describeFile(file)] })).files
  // MinIO refuses these bytes. Ceph takes them, so the recipe must notice.
  await transfer(swapped, randomBytes(50))
  const before = (await bob.saved()).map(({ key }) => key)
  for (const key of [keyOfAda, `uploads/8/../../${keyOfAda}`, unsent.key, swapped.key]) {
    expect(await bob.submit([key])).toContain(NOT_FOUND)
  }
  expect((await bob.saved()).map(({ key }) => key)).toEqual(before)
}

async function expectPartsResume(ada, bob) {
  const { description, bytes, sha256 } = makeFile("a.pdf", randomBytes(9 * MIB), "application/pdf")
  const { files } = await ada.call({ action: "multipart/create", files: [description] })
  const [{ token, partSize }] = files
  const last = bytes.subarray(partSize)
  const parts = [{ number: 2, md5: md5Of(last) }]
  await transfer((await ada.call({ action: "multipart/sign", token, parts })).parts[0], last)

  expect((await ada.call({ action: "multipart/list", token })).parts).toMatchObject([{ number: 2 }])
  expect((await bob.call({ action: "multipart/list", token })).detail).toMatch(/not yours/)
  const withHole = await ada.call({ action: "complete", files: [{ token, sha256 }] })
  expect(withHole).toMatchObject({ beginAnew: true })
  expect(await ada.call({ action: "multipart/abort", token })).toEqual({})
}

const idsOf = ({ findings }) => findings.map(({ id }) => id)

describe.each(Object.entries(stores))("on %s", (storeName, store) => {
  test.each(RECIPES)("$name saves and reopens a form, and passes the doctor", async (recipe) => {
    const hasParts = recipe.query === "parts"
    const backend = await recipe.start(store)
    const { origin, seen } = await openSite(backend)
    const [ada, bob] = [await visit(origin, 7, recipe.query), await visit(origin, 8, recipe.query)]

    const saved = await uploadAndSave(ada, hasParts)
    const [{ url }] = (
      await ada.call({ files: [describeFile(makeFile("a.pdf", "a", "application/pdf"))] })
    ).files
    const forBrowsers = store.options?.browserEndpoint ?? store.endpoint
    expect([url, saved[0].viewUrl].map((one) => new URL(one).origin)).toEqual([
      forBrowsers,
      forBrowsers,
    ])
    await reopenAndEdit(bob, saved, store)
    await expectFalseKeysRefused(bob, saved[1].key)
    if (hasParts) await expectPartsResume(ada, bob)
    const actions = new Set(hasParts ? ACTIONS : ["presign", "complete"])
    expect(seen).toEqual({ actions, requests: [], replies: [] })

    const endpoint = `${backend}/upload/signed-url`
    const headers = { cookie: ada.cookie }
    const report = await checkEndpoint({ endpoint, headers, origin: backend, timeout: 60 })
    // Ceph 16 ignores the checksum, so there the recipes check the bytes themselves.
    const late = { id: "caught-late", message: expect.stringContaining("other bytes") }
    const findings = report.findings.filter(({ id }) => id !== "endpoint-slow")
    expect(findings).toMatchObject(storeName === "ceph" ? [late] : [])
    expect(report.tried.includes("files in parts")).toBe(hasParts)
    expect(report).toMatchObject({
      isComplete: true,
      unknown: hasParts ? [] : [expect.stringContaining("in parts")],
    })
  })

  test.each(["PUT", "POST"])("the doctor on our own route, by %s", async (method) => {
    const { handler } = createUploadRoute({
      name: "files",
      storage: createStorage({ ...store, ...store.options }),
      secret: SECRET,
      method,
      multipart: true,
      authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
    })
    const endpoint = await listen(handler)
    const headers = { "x-user": "ada" }
    const report = await checkEndpoint({ endpoint, headers, origin: endpoint, timeout: 60 })
    // As the docs say, a form on Ceph is held to neither its hash nor one write.
    const open = method === "POST" && storeName === "ceph" ? [{ id: "replaceable" }] : []
    expect(report.findings.filter(({ level }) => level === "fault")).toMatchObject(open)
    expect(report.isComplete).toBe(true)
  })

  const NO_MATCH = { "x-amz-copy-source-if-match": '"no-copy"' }
  test.each([
    { what: "no guard", headers: {}, ids: ["copy", "replaceable", "type-unchecked"] },
    // Ceph skips the condition when a range is added.
    { what: "half the copy guard", headers: NO_MATCH, ids: storeName === "ceph" ? ["copy"] : [] },
  ])("the doctor finds what is open with $what", async ({ headers, ids }) => {
    const s3 = new AwsClient({ ...store.credentials, region: store.region, service: "s3" })
    async function presign({ sha256, filesize }) {
      const key = randomBytes(8).toString("hex")
      const { url } = await s3.sign(`${store.endpoint}/${store.bucket}/${key}`, {
        method: "PUT",
        headers: { ...headers, "content-length": `${filesize}` },
        aws: { signQuery: true, allHeaders: true },
      })
      return { sha256, key, url, headers }
    }
    const endpoint = await listen(async (request) => {
      try {
        return Response.json({
          files: await Promise.all((await request.json()).files.map(presign)),
        })
      } catch {
        return new Response(null, { status: 400 })
      }
    })
    const found = idsOf(await checkEndpoint({ endpoint, timeout: 60 }))
    expect(found).toEqual(expect.arrayContaining(ids))
    expect(found.includes("copy")).toBe(ids.includes("copy"))
  })
})
