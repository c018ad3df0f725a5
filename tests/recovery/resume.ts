import { createHash } from "node:crypto"
import { readFile, utimes, writeFile } from "node:fs/promises"
import { describe } from "vitest"
import { MIB } from "@/scripts/soak/files"
import { answer, hold, IN_PARTS, numbersOf, PART, test } from "./visit"

const sha256Of = (bytes) => createHash("sha256").update(bytes).digest("hex")
const recordsIn = (page) => page.evaluate(() => ({ ...localStorage }))

/** Picks the file, and stops once all of its parts but the last are stored. */
async function sendAllButLast({ site, failWhere, mend, pick }, file, expect) {
  const count = Math.ceil(file.size / PART)
  failWhere(({ kind, number }) => kind === "part" && number === count && hold())
  await pick(file)
  await expect.poll(() => site.requests("part")).toHaveLength(count)
  await expect
    .poll(() => site.requests("part").filter(({ reply }) => reply))
    .toHaveLength(count - 1)
  mend()
  return () => numbersOf(site.requests("part").slice(count))
}

describe("pause", () => {
  test.concurrent("stops a file in parts, and resume sends only the rest", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", PART + 1)
    const tab = await visit(IN_PARTS)
    const sentSince = await sendAllButLast(tab, file, expect)
    await tab.press("Pause a.bin")
    await tab.untilPhases("paused")
    await expect.poll(() => tab.site.requests("part").some(({ isOpen }) => isOpen)).toBe(false)
    await tab.press("Resume a.bin")
    await tab.expectStored(file)
    expect(sentSince()).toEqual([2])
  })

  test.concurrent("stops and resumes all files at once", async ({ visit, write, expect }) => {
    const files = await Promise.all([write("a.txt"), write("b.txt"), write("c.bin", MIB)])
    const { site, failWhere, mend, untilRequests, ...tab } = await visit(IN_PARTS)
    failWhere(({ kind }) => ["file", "part"].includes(kind) && hold())
    await tab.pick(...files)
    await Promise.all([untilRequests("file", 2), untilRequests("part", 1)])
    await tab.press("Pause")
    await tab.untilPhases("paused", "paused", "paused")
    await expect.poll(() => site.proxy.log.some(({ isOpen, fault }) => isOpen && fault)).toBe(false)
    mend()
    await tab.press("Resume")
    await tab.expectStored(...files)
  })
})

describe("after a reload", () => {
  test.concurrent("only the missing parts are sent", async ({ visit, write, expect }) => {
    const file = await write("a.bin", PART + 1)
    const tab = await visit(IN_PARTS)
    const sentSince = await sendAllButLast(tab, file, expect)
    await tab.page.reload()
    await tab.pick(file)
    await tab.expectStored(file)
    expect(sentSince()).toEqual([2])
    expect(await tab.site.bucket.openUploads()).toEqual([])
    expect(await recordsIn(tab.page)).toEqual({})
  })

  test.concurrent("picking the file twice has not cost it its parts", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", PART + 1)
    const tab = await visit(IN_PARTS)
    await sendAllButLast(tab, file, expect)
    await tab.pick(file)
    await expect.poll(tab.errors).toMatchObject([{ type: "duplicate_file" }])
    await tab.untilOpenUploads(1)
    await tab.page.reload()
    await tab.pick(file)
    await tab.expectStored(file)
    expect(tab.site.requests("multipart/create")).toHaveLength(2)
  })

  test.concurrent("or a remount, a paused upload is taken up again", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", PART + 1)
    const tab = await visit(IN_PARTS)
    const sentSince = await sendAllButLast(tab, file, expect)
    await tab.press("Pause a.bin")
    await tab.page.evaluate(() => remount())
    await tab.untilPhases()
    await tab.pick(file)
    await tab.expectStored(file)
    expect(sentSince()).toEqual([2])
  })

  test.concurrent("an edit with the same name, size and date is not spliced", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", 2 * PART + 1)
    const keepDate = () => utimes(file.path, 1e9, 1e9)
    await keepDate()
    const tab = await visit(IN_PARTS)
    const sentSince = await sendAllButLast(tab, file, expect)
    await tab.page.reload()
    const bytes = await readFile(file.path)
    bytes[PART + 100] ^= 1
    await writeFile(file.path, bytes)
    await keepDate()
    await tab.pick(file)
    await tab.expectStored({ sha256: sha256Of(bytes) })
    expect(sentSince()).toEqual([2, 3])
  })

  test.concurrent("another user starts afresh, and leaves the first one's parts alone", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", PART + 1)
    const tab = await visit(IN_PARTS)
    const sentSince = await sendAllButLast(tab, file, expect)
    const firstUsers = await tab.site.bucket.openUploads()
    await tab.page.reload()
    tab.site.user = "second"
    await tab.pick(file)
    await tab.expectStored(file)
    expect(sentSince()).toEqual([1, 2])
    expect(await tab.site.bucket.openUploads()).toEqual(firstUsers)
  })

  test.concurrent.for([
    ["is resumed", 600_000, 1],
    ["is ignored once it has expired", -1, 2],
  ])("a version 1 record %s", async ([, timeLeft, uploadsMade], { visit, write, expect }) => {
    const file = await write("a.zip", MIB)
    const { site, ...tab } = await visit(IN_PARTS)
    const endpoint = `${site.origin}/upload/signed-url`
    const files = [{ filename: "a.zip", filesize: MIB, contentType: "application/zip" }]
    const data = { action: "multipart/create", files }
    const [{ token, key }] = (await (await tab.page.request.post(endpoint, { data })).json()).files

    // Written out, not made by the engine: records like this one are in people's browsers.
    const scope = `["${endpoint}",null,"a.zip",1048576,"application/zip"]`
    const record = [
      `bucketdrop:resume:v1:${sha256Of(scope)}`,
      `{"token":"${token}","key":"${key}","bucket":"uploads","partSize":8388608,"expires":${Date.now() + timeLeft}}`,
    ]
    await tab.page.evaluate((entry) => localStorage.setItem(...entry), record)
    await tab.pick(file)
    await tab.expectStored(file)
    expect(site.requests("multipart/create")).toHaveLength(uploadsMade)
    expect(await recordsIn(tab.page)).toEqual({})
  })

  test.concurrent.for([
    ["cut short", (text) => text.slice(0, 40)],
    ["a wrong token", (text) => text.replace('"token":"v1.', '"token":"v1.x')],
    ["a wrong part size", (text) => text.replace("8388608", "6000000")],
  ])(
    "a corrupt record (%s) costs only the resume",
    async ([, damage], { visit, write, expect }) => {
      const file = await write("a.bin", PART + 1)
      const tab = await visit(IN_PARTS)
      await sendAllButLast(tab, file, expect)
      await tab.page.reload()
      const [[name, text]] = Object.entries(await recordsIn(tab.page))
      expect(damage(text)).not.toBe(text)
      await tab.page.evaluate((entry) => localStorage.setItem(...entry), [name, damage(text)])
      await tab.pick(file)
      await tab.expectStored(file)
      expect(await recordsIn(tab.page)).toEqual({})
    },
  )
})

describe("browser storage", () => {
  function fill() {
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler-${size}`, "x".repeat(size))
      } catch {
        // Half as much may still fit.
      }
    }
  }
  function block() {
    const get = () => {
      throw new DOMException("Access is denied for this document.", "SecurityError")
    }
    Object.defineProperty(globalThis, "localStorage", { get })
  }

  test.concurrent.for([
    ["full", fill],
    ["blocked", block],
  ])("that is %s does no harm", async ([, spoil], { visit, write, expect }) => {
    const file = await write("a.bin", MIB)
    const tab = await visit(IN_PARTS)
    await tab.page.evaluate(spoil)
    const store = tab.page.evaluate(() => localStorage.setItem("probe", "x".repeat(200)))
    await expect(store).rejects.toThrow(/Quota|Security/)
    await tab.pick(file)
    await tab.expectStored(file)
  })

  test.concurrent("does not let a second tab take over an upload", async ({
    visit,
    write,
    expect,
  }) => {
    const file = await write("a.bin", PART + 1)
    const first = await visit(IN_PARTS)
    await sendAllButLast(first, file, expect)
    await first.press("Pause a.bin")
    const second = await first.newTab()
    first.fail("part", hold())
    await second.pick(file)
    await first.untilRequests("part", 3)
    await second.press("Remove a.bin")
    await expect.poll(() => first.site.requests("multipart/abort")[0]?.reply).toBeDefined()

    await first.press("Resume a.bin")
    await first.expectStored(file)
    const [firstTabs] = first.site.requests("part").map(({ url }) => url.pathname)
    expect(firstTabs).toContain((await first.rows())[0].key)
  })
})

describe("removal", () => {
  const LONG_BACKOFF = answer(503, {
    headers: { "retry-after": "600", "access-control-expose-headers": "retry-after" },
  })
  test.concurrent.for([
    ["being created", "multipart/create", hold("reply"), "signing"],
    ["being signed", "multipart/sign", hold(), "hashing"],
    ["being sent", "part", hold(), "sending"],
    ["backing off", "part", LONG_BACKOFF, "retrying"],
    ["paused", "part", hold(), "paused"],
    ["offline", "part", hold(), "offline"],
    ["failed", "part", answer(400), "error"],
    ["being confirmed", "complete", hold(), "confirming"],
  ])("aborts an upload that is %s", async ([, kind, fault, phase], { visit, write, expect }) => {
    const { site, context, fail, untilRequests, untilOpenUploads, ...tab } = await visit(IN_PARTS)
    fail(kind, fault)
    await tab.pick(await write("a.bin", MIB))
    await untilRequests(kind, 1)
    await untilOpenUploads(1)
    if (phase === "paused") await tab.press("Pause a.bin")
    if (phase === "offline") await context.setOffline(true)
    await tab.untilPhases(phase)
    const before = site.proxy.log.length
    await tab.press("Remove a.bin")
    await context.setOffline(false)
    if (kind === "multipart/create") fault.release()

    await untilOpenUploads(0)
    await expect.poll(() => site.requests(kind)[0].isOpen).toBe(false)
    const since = site.proxy.log.slice(before).filter((one) => one.kind !== "probe")
    expect(since.map((one) => one.kind)).toEqual(["multipart/abort"])
    expect([await tab.rows(), await tab.errors(), await site.bucket.keys()]).toEqual([[], [], []])
    expect(await recordsIn(tab.page)).toEqual({})
  })

  test.concurrent.for(["hashing", "signing", "sending"])(
    "stops a whole file that is %s",
    async (phase, { visit, write, expect }) => {
      const [file, next] = await Promise.all([write("a.bin", MIB), write("next.txt")])
      const held = hold()
      const isHeld = ({ kind, url }) =>
        ({
          hashing: url.pathname.includes("hash.worker"),
          signing: kind === "presign",
          sending: kind === "file",
        })[phase]
      const before = ({ failWhere }) => failWhere((one) => isHeld(one) && held)
      const { site, ...tab } = await visit({}, { before })
      await tab.pick(file)
      await tab.untilPhases(phase)
      await expect.poll(() => site.proxy.log.some(isHeld)).toBe(true)
      await tab.press("Remove a.bin")
      if (phase !== "hashing")
        await expect.poll(() => site.proxy.log.find(isHeld).isOpen).toBe(false)
      held.release()

      await tab.pick(next)
      await tab.expectStored(next)
      expect(site.requests("file")).toHaveLength(phase === "sending" ? 2 : 1)
    },
  )
})
