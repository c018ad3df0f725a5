import { dirname } from "node:path"
import { describe } from "vitest"
import { MIB } from "@/scripts/soak/files"
import { hold, IN_PARTS, numbersOf, PART, test } from "./visit"

const KEPT = { persist: { key: "user-1/draft" } }

/** All that the origin's database holds, read without the code under test. */
const databaseOf = (page) =>
  page.evaluate(async () => {
    const settle = (request) =>
      new Promise((resolve) => request.addEventListener("success", () => resolve(request.result)))
    if (!(await indexedDB.databases()).some(({ name }) => name === "bucketdrop")) return {}
    const database = await settle(indexedDB.open("bucketdrop"))
    const read = (name, how) => settle(database.transaction(name).objectStore(name)[how]())
    const [drafts, files] = [await read("drafts", "getAll"), await read("files", "getAllKeys")]
    database.close()
    const rows = drafts.flatMap((draft) => draft.rows).map((row) => `${row.name} ${row.state}`)
    return { rows, bytes: files.map(([, size]) => size).sort() }
  })

const EMPTY = { rows: [], bytes: [] }
const untilKept = (expect, page, kept) => expect.poll(() => databaseOf(page)).toEqual(kept)
const namesIn = async (tab) => (await tab.rows()).map(({ name }) => name)

describe("persistUploads", () => {
  test.concurrent("a reload brings back order and keys, and sends only what is missing", async ({
    visit,
    write,
    expect,
  }) => {
    const [done, small, large] = await Promise.all([
      write("done.txt"),
      write("small.txt"),
      write("large.bin", PART + 1),
    ])
    const { site, failWhere, mend, ...tab } = await visit({ ...KEPT, ...IN_PARTS })
    await tab.pick(done)
    await tab.untilPhases("complete")
    failWhere(
      ({ kind, number }) => (kind === "file" || (kind === "part" && number === 2)) && hold(),
    )
    await tab.pick(small, large)
    await tab.untilRequests("file", 2)
    await tab.untilRequests("part", 2)
    await expect.poll(() => site.requests("part").filter(({ reply }) => reply)).toHaveLength(1)
    await tab.page.evaluate(() => upload.moveFile(upload.files[0].id, 1))
    const rows = ["small.txt going", "done.txt complete", "large.bin going"]
    await untilKept(expect, tab.page, { rows, bytes: [1000, PART + 1] })

    // As after a crash, before the browser has written its localStorage.
    await tab.page.evaluate(() => localStorage.clear())
    mend()
    await tab.page.reload()
    await tab.expectStored(small, done, large)
    expect(numbersOf(site.requests("part"))).toEqual([1, 2, 2])
    expect(site.requests("file")).toHaveLength(3)
    await expect.poll(async () => (await databaseOf(tab.page)).bytes).toEqual([])
  })

  test.concurrent("removing a row that came back paused frees its parts, however soon", async ({
    visit,
    write,
    expect,
  }) => {
    const { site, failWhere, ...tab } = await visit({ ...KEPT, ...IN_PARTS })
    failWhere(({ kind }) => kind === "part" && hold())
    await tab.pick(await write("large.bin", MIB))
    await tab.untilRequests("part", 1)
    await tab.page.evaluate(() => upload.pauseUpload())
    await untilKept(expect, tab.page, { rows: ["large.bin paused"], bytes: [MIB] })
    const code = hold()
    failWhere(({ url }) => url.pathname.startsWith("/assets/pipeline-") && code)
    await tab.page.reload({ waitUntil: "commit" })
    await tab.page.waitForFunction(() => globalThis.upload?.files.length === 1)
    await tab.untilPhases("paused")
    expect(await site.bucket.openUploads()).toHaveLength(1)
    await tab.page.evaluate(() => upload.removeAll())
    code.release()
    await expect.poll(site.bucket.openUploads).toEqual([])
  })

  test.concurrent("a browser that denies storage stops no sign-out", async ({ visit, expect }) => {
    const { page } = await visit(KEPT)
    await page.addInitScript(() => {
      IDBFactory.prototype.open = () => {
        throw new DOMException("Denied", "SecurityError")
      }
    })
    await page.reload()
    await expect(page.evaluate(() => signOut())).resolves.toBeUndefined()
  })

  test.concurrent("past the budget a row asks for its file, and keeps its place", async ({
    visit,
    write,
    expect,
  }) => {
    const [large, small] = await Promise.all([write("large.bin", MIB), write("small.txt")])
    const { failWhere, mend, ...tab } = await visit({ persist: { key: "a", budget: 2000 } })
    failWhere(({ kind }) => kind === "file" && hold())
    await tab.pick(large, small)
    await tab.untilRequests("file", 2)
    await untilKept(expect, tab.page, {
      rows: ["large.bin going", "small.txt going"],
      bytes: [1000],
    })
    mend()
    await tab.page.reload()
    await tab.untilPhases("error", "complete")
    expect(await tab.errors()).toMatchObject([{ message: "Choose this file again to go on." }])
    const choosing = tab.page.waitForEvent("filechooser")
    await tab.row("large.bin").locator("[data-slot=upload-item-retry]").click()
    await (await choosing).setFiles(large.path)
    await tab.expectStored(large, small)
  })

  test.concurrent("a dropped folder past the budget comes back by its handle, in one click", async ({
    visit,
    write,
    expect,
  }) => {
    const files = await Promise.all([write("a.txt"), write("b.txt")])
    const { context, failWhere, mend, ...tab } = await visit({ persist: { key: "a", budget: 0 } })
    failWhere(({ kind }) => kind === "file" && hold())
    const session = await context.newCDPSession(tab.page)
    const { x, y } = await tab.page.locator("[data-slot=upload-dropzone-button]").boundingBox()
    const data = { items: [], files: [dirname(files[0].path)], dragOperationsMask: 1 }
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      await session.send("Input.dispatchDragEvent", { type, data, x: x + 5, y: y + 5 })
    }
    await untilKept(expect, tab.page, { rows: ["a.txt going", "b.txt going"], bytes: [0, 0] })
    await tab.untilRequests("file", 2)
    // A test can't press the browser's own prompt, so only the asking is played.
    await tab.page.addInitScript(() => {
      let state = "prompt"
      FileSystemHandle.prototype.queryPermission = async () => state
      FileSystemHandle.prototype.requestPermission = async () => (state = "granted")
    })
    mend()
    await tab.page.reload()
    await tab.untilPhases("error", "error")
    await tab.page.evaluate(() => upload.retryUpload(upload.files[0].id))
    await tab.expectStored(...files)
  })

  test.concurrent("a browser that refuses the bytes stops no upload", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.txt")
    const { fail, untilRequests, ...tab } = await visit(KEPT)
    await tab.page.evaluate(() => {
      const { put } = IDBObjectStore.prototype
      IDBObjectStore.prototype.put = function (value, key) {
        if (value.file) throw new DOMException("Full", "QuotaExceededError")
        return put.call(this, value, key)
      }
    })
    const held = hold()
    fail("file", held)
    await tab.pick(file)
    await untilRequests("file", 1)
    await untilKept(expect, tab.page, { rows: ["a.txt going"], bytes: [] })
    held.release()
    await tab.expectStored(file)
  })

  test.concurrent("a second tab leaves a living tab's rows alone, and a later one takes them", async ({
    visit,
    write,
    expect,
  }) => {
    const [mine, theirs] = await Promise.all([write("mine.txt"), write("theirs.txt")])
    const { site, fail, newTab, untilRequests, ...first } = await visit(KEPT)
    fail("file", hold())
    await first.pick(mine)
    await untilRequests("file", 1)
    await untilKept(expect, first.page, { rows: ["mine.txt going"], bytes: [1000] })
    const second = await newTab()
    const waiting = () =>
      second.page.evaluate(async () => (await navigator.locks.query()).pending.length)
    await second.pick(theirs)
    await second.untilPhases("complete")
    await expect.poll(waiting).toBe(0)
    expect(await namesIn(second)).toEqual(["theirs.txt"])
    expect(site.requests("file")).toHaveLength(2)

    await first.page.close()
    const third = await newTab()
    await third.untilPhases("complete")
    expect(await namesIn(third)).toEqual(["mine.txt"])
  })

  test.concurrent("another key sees nothing, and a remount sees its own", async ({
    visit,
    write,
    expect,
  }) => {
    const { site, ...tab } = await visit(KEPT)
    await tab.pick(await write("first.txt"))
    await untilKept(expect, tab.page, { rows: ["first.txt complete"], bytes: [] })
    await tab.page.goto(site.urlWith({ persist: { key: "user-2/draft" } }))
    await tab.pick(await write("second.txt"))
    await tab.untilPhases("complete")
    await tab.page.evaluate(() => {
      globalThis.before = upload.addFiles
      remount()
    })
    await tab.page.waitForFunction(() => upload.addFiles !== before && upload.files.length > 0)
    expect(await namesIn(tab)).toEqual(["second.txt"])
  })

  test.concurrent.for([
    ["removing", () => upload.removeAll(), 0],
    ["a reset", () => document.forms[0].reset(), 0],
    ["signing out", () => signOut(), 0],
    [
      "a submit that the page handles",
      () => {
        document.forms[0].addEventListener("submit", (event) => event.preventDefault())
        document.forms[0].requestSubmit()
      },
      1,
    ],
  ])("%s forgets the rows", async ([, act, onScreen], { visit, write, expect }) => {
    const tab = await visit(KEPT)
    await tab.pick(await write("a.txt"))
    await untilKept(expect, tab.page, { rows: ["a.txt complete"], bytes: [] })
    await tab.page.reload()
    await tab.untilPhases("complete")
    await tab.page.evaluate(act)
    await untilKept(expect, tab.page, EMPTY)
    expect(await tab.rows()).toHaveLength(onScreen)
  })

  test.concurrent("signing out empties the other tabs, frozen or without `persist`", async ({
    visit,
    write,
    expect,
  }) => {
    const { site, context, newTab, failWhere, ...tab } = await visit({ ...KEPT, ...IN_PARTS })
    const [frozen, plain] = [await newTab(), await newTab()]
    await plain.page.goto(site.urlWith({}))
    failWhere(({ kind }) => kind === "part" && hold())
    await Promise.all([
      frozen.pick(await write("large.bin", MIB)),
      plain.pick(await write("a.txt")),
    ])
    await tab.untilRequests("part", 1)
    await plain.untilPhases("complete")
    await frozen.page.evaluate(() => upload.pauseUpload())
    await untilKept(expect, tab.page, { rows: ["large.bin paused"], bytes: [MIB] })
    const names = () => tab.page.evaluate(() => Object.keys(localStorage).join())
    await expect.poll(names).toContain("resume")

    const session = await context.newCDPSession(frozen.page)
    await session.send("Page.setWebLifecycleState", { state: "frozen" })
    await tab.page.evaluate(() => signOut())
    expect([await databaseOf(tab.page), await names()]).toEqual([
      EMPTY,
      expect.not.stringContaining("resume"),
    ])
    // Many apps do this as they sign out.
    await tab.page.evaluate(() => localStorage.clear())
    await session.send("Page.setWebLifecycleState", { state: "active" })
    await Promise.all([frozen.untilPhases(), plain.untilPhases()])
    await untilKept(expect, tab.page, EMPTY)
  })

  test.concurrent("a submit that leaves the page forgets them too", async ({
    visit,
    write,
    expect,
  }) => {
    const { site, ...tab } = await visit(KEPT)
    await tab.pick(await write("a.txt"))
    await untilKept(expect, tab.page, { rows: ["a.txt complete"], bytes: [] })
    await tab.page.evaluate(() => {
      // The page goes before the database answers.
      IDBObjectStore.prototype.delete = IDBObjectStore.prototype.get
      addEventListener("submit", () => (Storage.prototype.removeItem = () => {}))
      document.forms[0].requestSubmit()
    })
    await tab.page.waitForURL(/files=/)
    await tab.page.goto(site.urlWith(KEPT))
    await untilKept(expect, tab.page, EMPTY)
    expect(await tab.rows()).toEqual([])
  })

  test.concurrent("a version 1 record opens; expired and damaged ones harm nothing", async ({
    visit,
    expect,
  }) => {
    const tab = await visit(KEPT)
    await untilKept(expect, tab.page, EMPTY)
    await tab.page.evaluate(async () => {
      const opening = indexedDB.open("bucketdrop", 1)
      await new Promise((resolve) => opening.addEventListener("success", resolve))
      const transaction = opening.result.transaction(["drafts", "files"], "readwrite")
      const expires = 32503680000000
      const row = (name, more) => ({
        ...{ id: name, expires, name, size: 5, type: "text/plain", sha256: "", checkpoint: {} },
        ...{
          origin: { name, size: 5, lastModified: 1 },
          metadata: { json: '{"album":7}' },
          ...more,
        },
      })
      const draft = (id, rows, more) =>
        transaction.objectStore("drafts").put({
          ...{ version: 1, id, key: "user-1/draft", rows, removed: [], savedAt: 1, expires },
          ...more,
        })
      const stored = { key: "old/key", name: "done.txt", size: 5, type: "text/plain" }
      draft("good", [
        row("done.txt", { state: "complete", stored }),
        row("going.txt", { state: "going", path: "p/going.txt" }),
        row("paused.txt", { state: "paused" }),
        row("stale.txt", { state: "going", expires: 1 }),
      ])
      draft("expired", [row("expired.txt", { state: "going" })], { expires: 1 })
      draft("damaged", [null, { id: "x", expires }])
      draft("damaged notes", [row("lost.txt", { state: "going" })], { version: 2, notes: [null] })
      draft("newer", [], { version: 4 })
      for (const name of ["going.txt", "paused.txt", "stale.txt", "expired.txt"]) {
        transaction
          .objectStore("files")
          .put({ file: new File([name.slice(0, 5)], name) }, [name, 5])
      }
      await new Promise((resolve) => transaction.addEventListener("complete", resolve))
    })
    await tab.page.reload()
    await tab.untilPhases("complete", "complete", "paused")
    expect(await tab.page.evaluate(() => upload.value)).toMatchObject([
      { key: "old/key" },
      { path: "p/going.txt" },
    ])
    expect(tab.site.requests("presign").map(({ json }) => json.metadata)).toEqual([{ album: 7 }])
    const rows = ["done.txt complete", "going.txt complete", "paused.txt paused"]
    await untilKept(expect, tab.page, { rows, bytes: [5] })
  })
})
