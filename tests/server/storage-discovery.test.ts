import { afterEach, expect, test, vi } from "vitest"
import { UPLOAD_HEADERS } from "@/lib/upload-server/doctor/bucket-settings"
import { contentsOf, DOCUMENTED_HEADERS, FIRST_HEADERS, ORIGIN, routeOn } from "@/tests/support/s3"
import { makeFile, openBucket, transfer } from "@/tests/support/storage"
import { proxyTo, s3Error } from "@/tests/support/storage-proxy"

const { settings } = await openBucket()
afterEach(() => vi.useRealTimers())

const isTrial = ({ url }) => url.includes(".bucketdrop-trial")
const sealOf = ({ headers }) => headers["x-amz-meta-upload-seal"].split(".")[1]
const trialsLeft = async () => (await contentsOf(settings)).filter((key) => isTrial({ url: key }))

async function behind(intercept = undefined, options = {}, origin = ORIGIN) {
  const proxy = await proxyTo(settings, intercept)
  return { ...proxy, client: routeOn(proxy.settings, options, origin) }
}

/** Answers preflights as a bucket with these allowed headers does. */
const corsRule = (allowed) => (request) => {
  if (request.method !== "OPTIONS") return
  const asked = request.headers["access-control-request-headers"]
  const isAllowed =
    request.headers.origin === ORIGIN && asked.split(",").every((name) => allowed().includes(name))
  if (!isAllowed) return [403]
}

test("a cold start under load tries storage once, and leaves nothing", async () => {
  const alone = await behind()
  await alone.client.presign(makeFile())
  expect(alone.requests.length).toBeLessThan(25)

  const { client, requests } = await behind()
  const grants = await Promise.all(Array.from({ length: 30 }, () => client.presign(makeFile())))
  await client.presign(makeFile())
  expect(new Set(grants.map(sealOf))).toEqual(new Set(["checked"]))
  expect([requests.length, await trialsLeft()]).toEqual([alone.requests.length, []])
})

test("a named provider is not tried", async () => {
  const proxy = await proxyTo(settings)
  const client = routeOn({ ...proxy.settings, provider: "aws" }, {}, null)
  const file = makeFile()
  const grant = await client.presign(file)
  expect([sealOf(grant), proxy.requests]).toEqual(["checked", []])
  expect((await transfer(grant, file.bytes)).ok).toBe(true)
})

test.each([
  ["an outage", () => [503], () => true],
  ["a proxy's refusal", () => [403, "<html>"], () => true],
  ["a cut connection", () => "cut", ({ method }) => method === "PUT"],
  [
    "throttling of one trial",
    () => [503, s3Error("SlowDown")],
    ({ body }) => `${body}` === "wrong",
    429,
  ],
])("%s while trying is not remembered", async (_, answer, applies, status = 500) => {
  let isDown = true
  const { client } = await behind((request) => (isDown && applies(request) ? answer() : undefined))
  expect((await client.ask(makeFile())).status).toBe(status)
  isDown = false
  expect(sealOf(await client.presign(makeFile()))).toBe("checked")
  expect(await trialsLeft()).toEqual([])
})

test.each([
  ["takes wrong bytes", [200]],
  ["crashes on a hash", [500]],
])("a store that %s takes uploads, and no hash is vouched for", async (_, answer) => {
  const hasHash = ({ headers }) =>
    headers["x-amz-checksum-sha256"] || headers["x-amz-content-sha256"]
  const { client } = await behind((request) =>
    request.url.includes("X-Amz-Signature") && hasHash(request) ? answer : undefined,
  )
  const { key } = await client.upload()
  expect((await client.verify(key))[0]).not.toHaveProperty("sha256")
})

test("If-None-Match is not sent to a store that refuses it", async () => {
  const { client } = await behind(
    ({ headers }) => (headers["if-none-match"] ? [501, s3Error("NotImplemented")] : undefined),
    { key: () => crypto.randomUUID() },
  )
  expect((await client.upload()).headers).not.toHaveProperty("if-none-match")
})

test("credentials that cannot delete leave the same few objects, however often they start", async () => {
  const keys = []
  for (const _ of ["first", "second"]) {
    const { client } = await behind((request) => {
      if (request.method === "DELETE") return [403, s3Error("AccessDenied")]
    })
    expect(sealOf(await client.presign(makeFile()))).toBe("checked")
    keys.push(await trialsLeft())
  }
  expect(keys[1]).toEqual(keys[0])
  await routeOn(settings).storage.delete(keys[0])
})

test("under a narrow CORS rule uploads go on with a warning, and a wider one is used once it is there", async () => {
  let allowed = FIRST_HEADERS
  const { client } = await behind(corsRule(() => allowed))
  const sent = async () => Object.keys((await client.upload()).headers)
  for (const _ of ["first", "again"]) {
    expect((await sent()).filter((name) => !FIRST_HEADERS.includes(name))).toEqual([])
  }
  expect(client.problems()).toMatchObject([
    { message: expect.stringMatching(/Add "content-encoding", "expires" to AllowedHeaders/) },
  ])
  allowed = DOCUMENTED_HEADERS
  vi.setSystemTime(Date.now() + 31_000)
  expect(await sent()).toContain("content-encoding")
})

test.each(["https://elsewhere.example", "null", null])(
  "a caller that gives the origin %s is guarded all the same",
  async (origin) => {
    const { client } = await behind(
      corsRule(() => DOCUMENTED_HEADERS),
      {},
      origin,
    )
    expect((await client.presign(makeFile())).headers["content-encoding"]).toBe("identity")
  },
)

test.each([
  ["is closed by a condition", true, []],
  ["that nothing closes is reported", false, [expect.stringMatching(/no signature stops it/)]],
])("where a signature cannot forbid a header, a copy %s", async (_, honoursCondition, messages) => {
  const { client } = await behind(({ method, url, headers }) => {
    if (method === "GET" && url.endsWith("copy")) return [200, "right"]
    if (!headers["x-amz-copy-source"]) return
    const fails = honoursCondition && headers["x-amz-copy-source-if-match"]
    return fails ? [412, s3Error("PreconditionFailed")] : [200, "<CopyObjectResult/>"]
  })
  expect((await client.upload()).headers).toHaveProperty("x-amz-copy-source-if-match")
  // Unless the copy is closed, there is no link before the upload has been confirmed.
  const signed = await client.presign(makeFile())
  expect(["viewUrl" in signed, "confirm" in signed]).toEqual([honoursCondition, honoursCondition])
  expect(client.problems().map(({ message }) => message)).toEqual(messages)
})

test("the doctor's CORS rule is the documented one", () => {
  expect(UPLOAD_HEADERS).toEqual(DOCUMENTED_HEADERS)
})

test.each([
  ["http://minio:9000", ORIGIN, /only the server's network.*"browserEndpoint"/],
  ["http://files.example.com", "https://app.example.com", /plain HTTP.*"browserEndpoint"/],
])("the developer is told that browsers cannot use %s", async (browserEndpoint, origin, reason) => {
  const client = routeOn({ ...settings, browserEndpoint }, {}, origin)
  await client.presign(makeFile())
  expect(client.problems()).toMatchObject([{ message: expect.stringMatching(reason) }])
})
