import { expect, onTestFinished, test, vi } from "vitest"
import { imagesIn } from "@/docs/recipes/tiptap/save"
import {
  createDownloadRoute,
  lastingLinks,
  SettingError,
  UploadRejection,
} from "@/lib/upload-server"
import { makeFile, openBucket } from "@/tests/support/storage"

const { connect, storage } = await openBucket()

test("a colleague keeps a record's files, but adds only their own", async () => {
  const ada = connect({ maxFiles: 2 })
  const file = makeFile()
  const [saved, other, own] = [
    await ada.upload(file),
    await ada.upload(),
    await ada.as("bo").upload(),
  ]
  const keep = [{ ...(await ada.verify(saved.key))[0], viewUrl: "expired" }]
  const save = (...files) =>
    ada.route.verify(
      files.map(({ key }) => key),
      { owner: "bo", keep },
    )

  const files = await save(own, saved)
  expect(files.map(({ key }) => key)).toEqual([own.key, saved.key])
  expect(await (await fetch(files[1].viewUrl)).text()).toBe(String(file.bytes))
  expect(await save()).toEqual([])
  await expect(save(saved, other)).rejects.toThrow("could not be found")
  await expect(save(saved, own, other)).rejects.toThrow("at most 2 files")
})

test("view asks storage nothing, and takes a database's holes", async () => {
  const { route } = connect()
  const fetching = vi.spyOn(globalThis, "fetch")
  const rows = [
    { key: "gone", name: "a", alt: "A" },
    null,
    { key: null, name: "b", viewUrl: "old" },
  ]
  expect(await route.view(rows)).toEqual([
    { key: "gone", name: "a", alt: "A", viewUrl: expect.stringContaining("gone") },
    { key: null, name: "b" },
  ])
  expect(await route.view(null)).toEqual([])
  expect(fetching).not.toHaveBeenCalled()
  fetching.mockRestore()
})

test("keep and view take one file too, and say so when given keys or unparsed JSON", async () => {
  const { route } = connect()
  const file = { key: "old/a.png", name: "a.png", size: 1, type: "image/png" }
  expect(await route.view(file)).toMatchObject([file])
  expect(await route.verify(file.key, { owner: "anyone", keep: file })).toMatchObject([file])

  for (const keep of [[file.key], JSON.stringify([file])]) {
    await expect(route.view(keep)).rejects.toThrow('"view" takes files')
    await expect(route.verify(file.key, { owner: "anyone", keep })).rejects.toThrow(
      '"keep" takes files',
    )
  }
})

test("a lasting link redirects only on true", async () => {
  const { key } = await connect().upload(makeFile("a.txt", "0123"))
  const visit = (authorize, query = { key }) =>
    createDownloadRoute({ storage, authorize, onError() {} }).handler(
      new Request(`http://127.0.0.1/download?${new URLSearchParams(query)}`),
    )
  const { status, headers } = await visit((input) => input.key === key)
  expect([status, headers.get("cache-control")]).toEqual([302, "private, no-store"])
  const part = await fetch(headers.get("location"), { headers: { range: "bytes=1-2" } })
  expect(await part.text()).toBe("12")
  expect(part.headers.get("content-disposition")).toContain("a.txt")

  for (const answer of [false, undefined, "true", {}]) {
    expect((await visit(async () => answer)).status).toBe(403)
  }
  expect((await visit(() => Promise.reject(new Error("down")))).status).toBe(500)
  expect((await visit(() => true, { key: "../a" })).status).toBe(400)
})

test("verify gives each file the name and fields that were submitted beside its key", async () => {
  const ada = connect()
  const [a, b] = [await ada.upload(makeFile("a.txt")), await ada.upload(makeFile("b.txt"))]
  const kept = {
    key: "old/1",
    name: "old.pdf",
    size: 1,
    type: "",
    fields: { note: "n", kind: "x" },
  }
  const keys = [b.key, "", kept.key, a.key]
  const save = (more) => ada.route.verify(keys, { owner: "ada", keep: kept, ...more })

  const files = await save({
    names: ["../Tax\n\u202e2026.bat", "unused", "New.PDF", ""],
    fields: { kind: ["B", "unused", "K", ""], absent: [] },
  })
  expect(files.map(({ name, fields }) => [name, fields])).toEqual([
    ["..-Tax 2026.bat.txt", { kind: "B" }],
    ["New.pdf", { note: "n", kind: "K" }],
    ["a.txt", { kind: "" }],
  ])
  expect(await ada.route.view(files)).toMatchObject(files.map(({ viewUrl, ...file }) => file))
  expect((await save({ names: [" ", "", ".pdf", "..."] })).map(({ name }) => name)).toEqual([
    "b.txt",
    "old.pdf",
    "a.txt",
  ])
  await expect(save({ names: ["a"] })).rejects.toThrow('4 keys, but 1 values in "names"')
  await expect(save({ fields: { kind: [1, 2, 3, 4] } })).rejects.toThrow('strings in "fields.kind"')
  await expect(save({ names: ["x".repeat(1025), "", "", ""] })).rejects.toThrow(UploadRejection)
})

test("verifyText finds a text's files, past maxFiles, and keeps a quote that may be read", async () => {
  const key = ({ file }) => `${crypto.randomUUID()}/${file.name}`
  const ada = connect({ maxFiles: 1, key, viewUrl: lastingLinks("/files") })
  const own = []
  for (const name of ["a (1).txt", "it's&ü+.txt", "c.txt", "d.txt"]) {
    own.push(await ada.upload(makeFile(name)))
  }
  const theirs = await ada.as("bo").upload(makeFile("theirs.txt", "bo's"))
  const link = ({ key }) => `/files?key=${encodeURIComponent(key)}`
  const text = `![a](${link(own[0])}) <img src='${lastingLinks("/files")({ file: own[1] }).replace("&", "&amp;")}'>
    See ${link(own[2])}. Or https://app.example${link(own[3])}, [again](${link(own[0])} "title"),
    but not https://elsewhere.example/files?key=abc or /maps?key=abc`
  const save = (text, more) => ada.route.verifyText(text, { owner: "ada", ...more })
  expect((await save(text)).map(({ key }) => key)).toEqual(own.map(({ key }) => key))
  expect(await save(null)).toEqual([])
  await expect(save(text, { maxFiles: 3 })).rejects.toThrow("at most 3 files")

  const quote = `> ![](${link(theirs)})`
  for (const mayRead of [undefined, () => false, () => "yes"]) {
    await expect(save(quote, { mayRead })).rejects.toThrow("could not be found (link 1 of 1)")
  }
  expect(await save(quote, { mayRead: async (key) => key === theirs.key })).toMatchObject([
    { key: theirs.key, name: "theirs.txt", size: 4, type: "text/plain" },
  ])
  await expect(connect().route.verifyText(text, { owner: "a" })).rejects.toThrow("lasting links")
})

test("the Tiptap recipe takes a person's own images and a document's saved ones, and no others", async () => {
  const ada = connect()
  const { key } = await ada.as("bo").upload()
  const html = `<p>Hi</p><img src="/files?key=${encodeURIComponent(key)}" alt="">`
  const saved = await imagesIn(html, ada.route, "bo")
  expect(saved).toMatchObject([{ key }])
  await expect(imagesIn(html, ada.route, "cy")).rejects.toMatchObject({ status: 422 })
  expect(await imagesIn(html, ada.route, "cy", saved)).toMatchObject([{ key }])
})

test("a file is served under the name given to view, and a page is never shown", async () => {
  const { route } = connect()
  async function served(stored, row) {
    const object = { key: `old/${crypto.randomUUID()}`, name: "7f3a9c", size: 1, metadata: {} }
    await storage.client.write(
      { ...object, disposition: "inline", type: stored },
      new Uint8Array(1),
    )
    const [{ viewUrl }] = await route.view({ key: object.key, size: 1, ...row })
    const { headers } = await fetch(viewUrl)
    return `${headers.get("content-disposition")} ${headers.get("content-type")}`
  }
  expect(await served("image/png", { name: "Map.png", type: "image/png" })).toBe(
    'inline; filename="Map.png" image/png',
  )
  expect(await served("binary/octet-stream", { name: "Budget.xlsx" })).toContain('"Budget.xlsx"')
  expect(await served("text/html", { name: "a.png" })).toMatch(/image\/png$/)
  expect(await served("text/html", { name: "a" })).toMatch(/^attachment/)
})

test("a link is renewed for its uploader and its reader, and for nobody who copies it late", async () => {
  function authorize({ request }) {
    const owner = request.headers.get("x-user")
    if (owner === "out") throw new UploadRejection("Sign in.", { status: 401 })
    return { owner }
  }
  const ada = connect({ authorize })
  const uploaded = await ada.upload(makeFile("a.txt", "text"))
  const saved = await ada.verify(uploaded.key)
  const [[open], [named], [none]] = await Promise.all(
    [undefined, "agent", null].map((owner) => ada.route.view(saved, { owner })),
  )
  const ask = (user, { viewUrl }, name, client = ada) =>
    client.as(user).call({ action: "renew", links: [{ pass: viewUrl.split("#")[1], name }] })
  const renew = async (...given) => (await ask(...given)).links[0]
  onTestFinished(() => vi.useRealTimers())
  // A real store refuses a clock that is set ahead. Making and claiming a link asks it nothing.
  async function linksFrom(hoursAgo) {
    vi.setSystemTime(Date.now() - hoursAgo * 3600_000)
    const [[open], [named]] = await Promise.all(
      [undefined, "agent"].map((owner) => ada.route.view(saved, { owner })),
    )
    const claimed = await renew("agent", open)
    vi.useRealTimers()
    return { open, named, claimed }
  }
  const lastDayOf = ({ viewUrl }) => /&until=(\d+)/.exec(viewUrl)[1]

  expect(none.viewUrl).not.toContain("#")
  expect(await renew("eve", uploaded)).toEqual({})
  expect(await renew("eve", named)).toEqual({})
  expect((await ask("out", open)).status).toBe(401)
  expect(await renew("eve", { viewUrl: open.viewUrl.replace("name=a", "name=b") })).toEqual({})
  const claimed = await renew("agent", open, "New.exe")
  const download = await fetch(claimed.downloadUrl)
  expect(download.headers.get("content-disposition")).toBe('attachment; filename="New.exe.txt"')
  expect(await download.text()).toBe("text")

  const [hours, days, week] = [await linksFrom(3), await linksFrom(147), await linksFrom(171)]
  expect(await renew("eve", hours.open)).toEqual({})
  expect(await renew("eve", hours.claimed)).toEqual({})
  expect(await renew("agent", hours.named)).toHaveProperty("viewUrl")
  expect(lastDayOf(await renew("agent", days.claimed))).toBe(lastDayOf(days.claimed))
  expect(await renew("agent", week.claimed)).toEqual({})
  for (const link of [uploaded, week.open])
    expect(await renew("ada", link)).toHaveProperty("viewUrl")

  // The app's own answer takes the place of the last day, both ways.
  const asking = connect({ authorize, mayRead: ({ owner }) => owner === "agent" })
  expect(await renew("agent", week.claimed, undefined, asking)).toHaveProperty("viewUrl")
  const [revoked] = await asking.route.view(saved, { owner: "eve" })
  expect(await renew("eve", revoked, undefined, asking)).toEqual({})

  await storage.delete(uploaded.key)
  expect(await renew("ada", uploaded)).toEqual({})
})

test("a lasting link opens for its uploader, and tells anyone else why not", async () => {
  function authorize({ request }) {
    const owner = request.headers.get("x-user")
    if (!owner) throw new UploadRejection("Sign in to upload.", { status: 401 })
    return { owner }
  }
  const ada = connect({ authorize, viewUrl: lastingLinks("/files") })
  const { key, viewUrl } = await ada.upload(makeFile("a.txt"))
  const visit = (link, headers, more) =>
    createDownloadRoute({ storage, authorize: () => false, uploads: ada.route, ...more }).handler(
      new Request(`http://127.0.0.1${link}`, { headers }),
    )
  async function dispositionOf(link) {
    const { headers } = await visit(link, { "x-user": "ada" })
    return (await fetch(headers.get("location"))).headers.get("content-disposition")
  }
  async function pageOf(...given) {
    const reply = await visit(...given)
    expect(reply.headers.get("content-type")).toMatch(/^text\/html/)
    return `${reply.status} ${/<p[^>]*>(.*)<\/p>/.exec(await reply.text())[1]}`
  }
  expect(await dispositionOf(viewUrl)).toBe('inline; filename="a.txt"')
  expect(await dispositionOf(`${viewUrl}.bat&download`)).toBe(
    'attachment; filename="a.txt.bat.txt"',
  )
  expect(await pageOf(viewUrl, { "x-user": "bo" })).toMatch(/^403 This file is gone/)
  expect(await pageOf(viewUrl, {})).toBe("401 Sign in to open this file.")
  const refuse = () => Promise.reject(new UploadRejection("<b> is closed."))
  expect(await pageOf(viewUrl, {}, { authorize: refuse })).toBe("422 &lt;b> is closed.")

  const signIn = (link) => `/sign-in?next=${encodeURIComponent(link)}`
  expect((await visit(viewUrl, {}, { signIn })).headers.get("location")).toBe(signIn(viewUrl))
  expect((await visit(viewUrl, { "sec-fetch-dest": "image" }, { signIn })).status).toBe(401)
  const redirects = [
    { digest: "NEXT_REDIRECT;replace;/login;307;" },
    new Response(null, { status: 302, headers: { location: "/login" } }),
  ]
  for (const thrown of redirects) {
    const { headers } = await visit(viewUrl, {}, { authorize: () => Promise.reject(thrown) })
    expect(headers.get("location")).toBe("/login")
  }
  await storage.delete(key)
  expect(await pageOf(viewUrl, {}, { authorize: () => true })).toMatch(/^403 This file is gone/)
})

test("a wrong setting is named to the developer, and is not worth a retry", async () => {
  const onError = vi.fn()
  const error = new SettingError("currentOwner", "is missing")
  const client = connect({ onError, authorize: () => Promise.reject(error) })
  expect(await client.ask(makeFile())).toEqual({
    status: 501,
    notSetUp: true,
    message: error.message,
  })
  expect(onError.mock.calls[0][0]).toBe(error)
})
