import { describe, expect, test, vi } from "vitest"
import { english } from "@/lib/upload/messages"
import { sleep } from "@/lib/upload/primitives"
import { createWorld, file, files, json, NO_REPLY, never, PART_SIZE } from "./world"

const gaps = (requests) => requests.slice(1).map(({ at }, index) => at - requests[index].at)
const once = (reply) => vi.fn().mockImplementationOnce(reply)
const inParts = { multipart: { threshold: PART_SIZE } }
const large = (parts) =>
  file("large", Array.from({ length: parts }, (_, part) => `${part}`.padEnd(PART_SIZE)).join(""))

describe("retries", () => {
  test.each([500, 503, 408])("%i backs off, up to a cap, then fails", async (status) => {
    const world = await createWorld({ retries: 8 })
    world.onSend = () => ({ status, body: "" })
    await world.upload(file("a"))
    const ceilings = [500, 1000, 2000, 4000, 8000, 15_000, 15_000, 15_000]
    expect(world.sends).toHaveLength(9)
    for (const [index, gap] of gaps(world.sends).entries()) {
      expect(gap).toBeGreaterThanOrEqual(ceilings[index] / 2)
      expect(gap).toBeLessThanOrEqual(ceilings[index] + 10)
    }
    expect(world.state.errors).toMatchObject([{ type: "storage_error" }])
  })

  test("files that fail together do not come back together", async () => {
    const world = await createWorld({ retries: 1 })
    world.onSend = () => ({ status: 503, body: "" })
    await world.upload(...files(6))
    expect(new Set(world.sends.slice(6).map(({ at }) => at)).size).toBeGreaterThan(1)
  })

  test("Retry-After is honoured, as seconds or as a date", async () => {
    const world = await createWorld()
    const inAMinute = () => new Date(Date.now() + 60_000).toUTCString()
    world.onCall = once(() => ({ status: 429, body: "", retryAfter: "20" }))
    world.onSend = once(() => ({ status: 503, body: "", retryAfter: inAMinute() }))
    world.addFiles([file("a")])
    await world.pass(1000)
    expect(world.rows[0].phase).toBe("retrying")
    await world.settle()
    expect(gaps(world.calls)).toEqual([20_010])
    expect(gaps(world.sends)[0]).toBeGreaterThan(59_000)
    expect(world.rows[0].status).toBe("complete")
  })

  test("a file that is backing off leaves its connection to others", async () => {
    const world = await createWorld({ concurrency: 1 })
    world.onSend = once(() => ({ status: 503, body: "" }))
    await world.upload(file("a"), file("b"))
    expect(world.sends.map(({ name }) => name)).toEqual(["a", "b", "a"])
  })

  test("an expired URL is signed again at once, without a retry", async () => {
    const world = await createWorld({ retries: 0 })
    world.onSend = once(() => ({ status: 403, body: "" }))
    await world.upload(file("a"))
    expect(world.state.value).toMatchObject([{ key: "key-2" }])
  })

  test("a lost reply ends with one object", async () => {
    const world = await createWorld()
    world.onSend = once((_, proceed) => proceed().then(() => NO_REPLY))
    await world.upload(file("a"))
    expect([...world.objects.keys()]).toEqual([world.state.value[0].key])
  })
})

describe("a busy server", () => {
  const LIMITED = { status: 429, body: "" }
  const MINUTE = 60_000

  /** Takes three requests in every three seconds, and gives the rest this reply. */
  function limit(reply) {
    const taken = []
    return () => {
      if (taken.filter((at) => at > Date.now() - 3000).length >= 3) return reply
      taken.push(Date.now())
    }
  }

  test.each([
    [{ ...LIMITED, retryAfter: "3" }, 100],
    [LIMITED, 150],
    [{ status: 503, body: "<Error><Code>SlowDown</Code></Error>" }, 150],
    [{ status: 503, body: "", retryAfter: "1" }, 150],
  ])("that answers %j slows 40 files, and fails none", async (reply, mostRequests) => {
    const world = await createWorld({ maxFiles: 40, retries: 0 })
    world.onSend = limit(reply)
    await world.upload(...files(40))
    expect(world.state.value).toHaveLength(40)
    expect(world.sends.length).toBeLessThan(mostRequests)
    expect(world.sends.at(-1).at - world.sends[0].at).toBeLessThan(1.5 * MINUTE)
  })

  test("gets no request, of any file, until the time that it stated", async () => {
    const world = await createWorld({ concurrency: 1 })
    world.onSend = once(() => ({ ...LIMITED, retryAfter: "30" }))
    world.addFiles(files(3))
    await world.pass(1000)
    world.addFiles([file("later")])
    await world.pass(28_000)
    expect([world.calls.length, world.sends.length]).toEqual([1, 1])
    await world.settle()
    expect(world.state.value).toHaveLength(4)
  })

  test("fails no part and no request to the endpoint, however long the queue takes", async () => {
    const world = await createWorld({ ...inParts, retries: 0 })
    world.onSend = world.onCall = limit({ ...LIMITED, retryAfter: "120" })
    await world.upload(large(30))
    expect(`${world.objects.get("key-1")}`).toBe(await large(30).text())
    expect(world.sends.at(-1).at - world.sends[0].at).toBeGreaterThan(10 * MINUTE)
  })

  test.each(["onSend", "onCall"])("that takes nothing in ten minutes is named (%s)", async (on) => {
    const world = await createWorld()
    world[on] = () => LIMITED
    world.addFiles(files(10))
    await world.pass(9.5 * MINUTE)
    expect(world.state.errors).toEqual([])
    await world.pass(MINUTE)
    expect(world.rows.map(({ error }) => error)).toEqual(Array(10).fill(english.tooBusy))

    world[on] = once(() => LIMITED)
    world.retryUpload(world.rows[0].id)
    await world.settle()
    expect(world.rows[0].status).toBe("complete")
  })

  test("that asks for an hour is not waited for", async () => {
    const world = await createWorld()
    world.onCall = () => ({ ...LIMITED, retryAfter: "3600" })
    world.addFiles([file("a")])
    await world.pass(1000)
    expect(world.rows[0].error).toBe(english.tooBusy)
  })

  test("is not charged with the time spent offline", async () => {
    const world = await createWorld()
    world.onSend = () => LIMITED
    world.addFiles([file("a")])
    await world.pass(100)
    world.setOnline(false)
    world.onSend = () => NO_REPLY
    await world.pass(20 * MINUTE)
    world.onSend = once(() => LIMITED)
    world.setOnline(true)
    await world.settle()
    expect(world.rows[0].status).toBe("complete")
  })
})

test.each([
  [0, "cors_error"],
  [0.5, "network_error"],
])("a 413 that can't be read, at %d of the file, names a size limit", async (fraction, type) => {
  vi.spyOn(console, "error").mockImplementation(() => {})
  const world = await createWorld({ retries: 1 })
  world.onSend = ({ body, onProgress }) => {
    if (body.size > 10) return onProgress(fraction) ?? NO_REPLY
  }
  await world.upload(file("alone", "x".repeat(20)))
  await world.upload(file("small"), file("large", "y".repeat(20)))
  expect(world.state.errors).toMatchObject([
    { type, details: expect.stringMatching(/size limit.*AllowedOrigins/) },
    { type: "network_error", details: expect.stringMatching(/took 5 bytes.*likely.*size limit/) },
  ])
})

test.each([
  [1, "complete"],
  [0.1, "error"],
])("with no token, a 412 after a try that was cut at %d ends as %s", async (fraction, status) => {
  const world = await createWorld()
  world.onSend = ({ onProgress }) => {
    onProgress(world.sends.length === 1 ? fraction : 1)
    return world.sends.length === 1 ? NO_REPLY : { status: 412, body: "" }
  }
  await world.upload(file("a"))
  expect(world.statuses()).toEqual({ a: status })
})

describe("stalls", () => {
  test("no progress is retried; steady slow progress is not", async () => {
    const world = await createWorld({ stallTimeout: 1000 })
    world.sendMs = 1900
    world.onSend = once(never)
    await world.upload(file("a"))
    expect(world.sends).toHaveLength(2)
    expect(gaps(world.sends)[0]).toBeLessThanOrEqual(1500)
    expect(world.rows[0].status).toBe("complete")
  })

  test("a reply after the last byte gets longer", async () => {
    const world = await createWorld({ stallTimeout: 1000 })
    world.onSend = (_, proceed) => proceed().then((reply) => sleep(3000).then(() => reply))
    await world.upload(file("a"))
    expect(world.sends).toHaveLength(1)
  })

  test("an endpoint that never answers fails in the end", async () => {
    const world = await createWorld({ retries: 1 })
    world.onCall = never
    await world.upload(file("a"))
    expect(world.calls).toHaveLength(2)
    expect(world.state.errors).toMatchObject([{ type: "stalled" }])
  })
})

describe.each([
  ["signing", 5],
  ["sending", 50],
  ["confirming", 125],
])("offline while %s", (_, moment) => {
  test.each([
    ["the browser knows", (world, isOnline) => world.setOnline(isOnline)],
    ["it does not", (world, isOnline) => Object.assign(world, { isOnline })],
  ])("waits without spending retries when %s", async (_, setOnline) => {
    const world = await createWorld({ retries: 0 })
    world.tokens = true
    world.addFiles([file("a")])
    await world.pass(moment)
    setOnline(world, false)
    await world.pass(10 * 60_000 + 1500)
    expect(world.rows[0].phase).toBe("offline")
    expect(world.state).toMatchObject({ isUploading: true, uploadSpeed: 0, eta: null })
    setOnline(world, true)
    await world.pass(4000)
    expect(world.rows[0].status).toBe("complete")
    expect(world.objects.size).toBe(1)
  })
})

describe("progress", () => {
  test("the total is weighted by bytes, with a speed and a time left", async () => {
    const world = await createWorld()
    world.onSend = async ({ name, onProgress, signal }) => {
      for (let step = 1; name === "big" && step <= 90; step++) {
        await sleep(100, signal)
        onProgress(step / 90)
      }
    }
    world.addFiles([file("small", "x".repeat(1000)), file("big", "y".repeat(9000))])
    await world.pass(4050)
    expect(world.state.progress).toBe(50)
    expect(world.state.uploadSpeed).toBeGreaterThan(900)
    expect(world.state.uploadSpeed).toBeLessThan(1300)
    expect([4, 5, 6]).toContain(world.state.eta)
  })

  test("many events make one notification, and leave other rows as they were", async () => {
    const world = await createWorld()
    world.onSend = never
    world.addFiles([file("a", "a".repeat(100)), file("b")])
    await world.pass(100)
    const [, before] = world.rows
    const listener = vi.fn()
    world.uploader.subscribe(listener)
    for (let step = 1; step <= 50; step++) world.sends[0].onProgress(step / 100)
    await world.pass(20)
    expect(listener).toHaveBeenCalledOnce()
    expect(world.rows[0].progress).toBe(50)
    expect(world.rows[1]).toBe(before)
  })
})

describe("multipart", () => {
  test("exactly N parts has no empty last one, and a failed part is retried alone", async () => {
    const world = await createWorld(inParts)
    world.onSend = once(() => ({ status: 500, body: "" }))
    await world.upload(large(3))
    expect(world.sends.map(({ url }) => url.at(-1))).toEqual(["1", "2", "3", "1"])
    expect(`${world.objects.get("key-1")}`).toBe(await large(3).text())
  })

  test("parts are signed in batches, and a large file does not starve a small one", async () => {
    const world = await createWorld({ ...inParts, concurrency: 6 })
    world.addFiles([large(120)])
    await world.pass(300)
    world.addFiles([file("small")])
    await world.pass(400)
    expect(world.statuses()).toEqual({ large: "uploading", small: "complete" })
    await world.settle()
    expect(world.callsOf("multipart/sign").length).toBeLessThanOrEqual(120 / 6)
    expect(world.mostInFlight).toBe(6)
  })

  test("a pause stops the parts, and a resume sends only what is missing", async () => {
    const world = await createWorld({ ...inParts, concurrency: 2 })
    world.addFiles([large(10)])
    await world.pass(300)
    world.pauseUpload()
    await world.settle()
    expect(world.rows[0]).toMatchObject({ phase: "paused", status: "pending" })
    const stored = world.open.get("key-1").size
    const before = world.sends.length
    expect(stored).toBeGreaterThan(0)
    world.resumeUpload()
    await world.settle()
    expect(world.sends.length - before).toBe(10 - stored)
    expect(world.rows[0].status).toBe("complete")
  })

  test("a lapsed sign-in does not cost the parts that were sent", async () => {
    const world = await createWorld({ ...inParts, concurrency: 1 })
    world.addFiles([large(5)])
    await world.pass(300)
    world.pauseUpload()
    world.onCall = () => json({}, 403)
    world.resumeUpload()
    await world.settle()
    expect(world.rows[0].errorType).toBe("forbidden")
    world.onCall = undefined
    world.retryUpload(world.rows[0].id)
    await world.settle()
    expect(world.state.value).toMatchObject([{ key: "key-1" }])
  })

  test("a 422 to create lands on the row", async () => {
    const world = await createWorld(inParts)
    world.onCall = () => json({ errors: { "files.0.filesize": ["Over quota."] } }, 422)
    await world.upload(large(2))
    expect(world.rows[0].error).toBe("Over quota.")
  })
})

test("disconnecting stops all work, and connecting again finishes it", async () => {
  const world = await createWorld()
  world.addFiles(files(10))
  await world.pass(80)
  world.disconnect()
  await world.pass(0)
  expect([world.inFlight.size, world.workers, vi.getTimerCount()]).toEqual([0, 0, 0])
  world.connect()
  await world.settle()
  expect(world.state.value).toHaveLength(10)
  expect(world.objects.size).toBe(10)
})
