import { randomUUID } from "node:crypto"
import { readFile } from "node:fs/promises"
import { PutBucketLifecycleConfigurationCommand } from "@aws-sdk/client-s3"
import { expect, onTestFinished, test, vi } from "vitest"
import lifecycle from "@/docs/recipes/lifecycle.json"
import lifecycleOfB2 from "@/docs/recipes/lifecycle-b2.json"
import { checkStorage, createStorage } from "@/lib/upload-server"
import { administer } from "@/scripts/storage/bucket-admin"
import { CEPH_GUEST } from "@/scripts/storage/ceph"
import { freePort } from "@/scripts/storage/free-port"
import { contentsOf, FIRST_HEADERS, ORIGIN, ownBucket, routeOn, setCors } from "@/tests/support/s3"
import { makeFile, md5Of, openBucket } from "@/tests/support/storage"

const { sdk, settings } = await openBucket()

const OBJECT_RIGHTS = [
  "s3:PutObject",
  "s3:GetObject",
  "s3:DeleteObject",
  "s3:ListMultipartUploadParts",
  "s3:AbortMultipartUpload",
]
const BUCKET_RIGHTS = ["s3:ListBucket", "s3:ListBucketMultipartUploads"]

const check = (bucket, options = {}) =>
  checkStorage(createStorage(bucket), { origin: ORIGIN, ...options })
const about = async (topic, ...rest) =>
  (await check(...rest)).filter((found) => found.topic === topic)
/** The JSON that a fix ends with. */
const pasted = ({ fix }) => JSON.parse(/(\{.*\})'?$/.exec(fix)[1])

function setPolicy(bucket, statements, user = `arn:aws:iam:::user/${CEPH_GUEST}`) {
  const Statement = statements.map((statement) => ({
    Effect: "Allow",
    Principal: { AWS: [user] },
    ...statement,
  }))
  return administer(bucket, "PUT", "?policy", JSON.stringify({ Version: "2012-10-17", Statement }))
}

/** A bucket as a user sees it who has all the documented rights but one. */
async function asGuest({ without = "", prefix = "" }) {
  const owned = await ownBucket()
  const arn = `arn:aws:s3:::${owned.bucket}`
  const statements = [
    { Action: OBJECT_RIGHTS.filter((right) => right !== without), Resource: `${arn}/${prefix}*` },
    { Action: BUCKET_RIGHTS.filter((right) => right !== without), Resource: arn },
  ]
  // On Ceph, whoever stores an object may read it unless that is denied.
  const denial = { Effect: "Deny", Action: without, Resource: `${arn}/*` }
  await setPolicy(owned, OBJECT_RIGHTS.includes(without) ? [...statements, denial] : statements)
  const guest = { ...owned, credentials: { ...owned.credentials, accessKeyId: CEPH_GUEST } }
  return { owned, guest, statements }
}

/** This release of Ceph wants Content-MD5 on bucket settings, which the SDK no longer sends. */
function setLifecycle({ bucket }, LifecycleConfiguration) {
  const command = new PutBucketLifecycleConfigurationCommand({
    Bucket: bucket,
    LifecycleConfiguration,
  })
  const addMd5 = (next) => (input) => {
    input.request.headers["content-md5"] = md5Of(input.request.body)
    return next(input)
  }
  command.middlewareStack.add(addMd5, { step: "build" })
  return sdk.send(command)
}

test.each([...OBJECT_RIGHTS, ...BUCKET_RIGHTS])(
  "a key without %s is told so, and the fix mends it",
  async (right) => {
    const { owned, guest, statements } = await asGuest({ without: right })
    const findings = await about("rights", guest)
    expect(findings).toMatchObject([{ message: expect.stringContaining(`lack ${right},`) }])
    if (right !== "s3:DeleteObject") expect(await contentsOf(owned)).toEqual([])
    await setPolicy(owned, [...statements, pasted(findings[0])])
    expect(await about("rights", guest)).toEqual([])
  },
)

test("a key that may not write is named to the developer before anything is signed", async () => {
  const client = routeOn((await asGuest({ without: "s3:PutObject" })).guest)
  expect((await client.ask(makeFile())).status).toBe(501)
  expect(client.problems()[0].message).toContain("s3:PutObject")
})

test("a key that is limited to a folder goes on working", async () => {
  const { guest } = await asGuest({ prefix: "files/" })
  expect(await about("rights", guest, { prefix: "files/" })).toEqual([])
  const [file, usual] = [makeFile(), routeOn(guest)]
  expect(await usual.verify((await usual.upload(file)).key)).toMatchObject([
    { sha256: file.sha256 },
  ])
  expect(usual.problems()).toEqual([])

  const custom = routeOn(guest, { key: () => `files/${randomUUID()}` })
  expect((await custom.verify((await custom.upload(file)).key))[0]).not.toHaveProperty("sha256")
  expect(custom.problems()[0].message).toContain(".bucketdrop-*")
})

test("a public bucket is a fault, unless it is only read and that is meant", async () => {
  const bucket = await ownBucket()
  const arn = `arn:aws:s3:::${bucket.bucket}`
  const meant = { ...bucket, publicUrl: "https://cdn.example.com" }
  expect(await about("public", bucket)).toEqual([])
  await setPolicy(bucket, [{ Action: "s3:GetObject", Resource: `${arn}/*` }], "*")
  expect(await about("public", bucket)).toMatchObject([{ level: "fault" }])
  expect(await about("public", meant)).toMatchObject([{ level: "note" }])
  await setPolicy(bucket, [{ Action: "s3:*", Resource: [arn, `${arn}/*`] }], "*")
  expect(await about("public", meant)).toMatchObject([
    { level: "fault", message: expect.stringContaining("read and list and write") },
  ])
})

test("a missing lifecycle rule is found, and the fix or the documented rules mend it", async () => {
  const bucket = await ownBucket()
  const findings = await about("lifecycle", bucket)
  expect(findings).toMatchObject([{ level: "warning" }])
  for (const rules of [pasted(findings[0]), lifecycle]) {
    await setLifecycle(bucket, rules)
    expect(await about("lifecycle", bucket)).toEqual([])
  }
})

test("on B2 the rules must also delete hidden files, as the fix and the documented rules do", async () => {
  const bucket = { ...(await ownBucket()), provider: "b2" }
  await setLifecycle(bucket, lifecycle)
  const findings = await about("lifecycle", bucket)
  expect(findings).toMatchObject([{ level: "warning", message: expect.stringContaining("hides") }])
  for (const rules of [pasted(findings[0]), lifecycleOfB2]) {
    await setLifecycle(bucket, rules)
    expect(await about("lifecycle", bucket)).toEqual([])
  }
})

test("a rule that does not expose ETag gets a note", async () => {
  const bucket = await ownBucket()
  const notes = async () => (await check(bucket)).filter(({ message }) => message.includes("ETag"))
  expect(await notes()).toEqual([])
  await setCors(bucket, FIRST_HEADERS)
  const [note] = await notes()
  expect([note.level, pasted(note).CORSRules[0].ExposeHeaders]).toEqual(["note", ["ETag"]])
})

test("CORS that is missing, for another origin or short of a header is found, and the fix mends it", async () => {
  const bucket = await ownBucket()
  const refused = [{ level: "fault", message: expect.stringContaining(`${ORIGIN} upload`) }]
  await administer(bucket, "DELETE", "?cors")
  expect(await about("cors", bucket)).toMatchObject(refused)
  await setCors(bucket, FIRST_HEADERS, "https://other.example.com")
  expect(await about("cors", bucket)).toMatchObject(refused)
  await setCors(
    bucket,
    FIRST_HEADERS.filter((name) => name !== "content-md5"),
  )
  const findings = await about("cors", bucket)
  expect(findings).toMatchObject([{ message: expect.stringMatching(/send content-md5\.$/) }])
  const [{ AllowedHeaders, AllowedOrigins }] = pasted(findings[0]).CORSRules
  await setCors(bucket, AllowedHeaders, AllowedOrigins)
  expect(await about("cors", bucket)).toEqual([])
})

test("a provider that the store is not is found", async () => {
  expect(await about("provider", { ...settings, provider: "aws" })).toMatchObject([
    { level: "fault" },
  ])
})

test("an address that browsers cannot use is found", async () => {
  const { port } = new URL(settings.endpoint)
  const closed = { ...settings, browserEndpoint: `http://127.0.0.1:${await freePort()}` }
  expect(await about("endpoint", closed)).toMatchObject([{ level: "warning" }])
  expect(
    await about("endpoint", { ...settings, browserEndpoint: `http://localhost:${port}` }),
  ).toEqual([])
})

test("a clock that is wrong is found, by the doctor and by the route", async () => {
  onTestFinished(() => vi.useRealTimers())
  vi.setSystemTime(Date.now() - 3_600_000)
  expect(await check(settings)).toMatchObject([{ topic: "clock", level: "fault" }])
  const client = routeOn(settings)
  await client.ask(makeFile())
  expect(client.problems()).toMatchObject([{ setting: "clock" }])
})

test("in a versioned bucket, trials leave no version, and a rule for old ones is asked for", async () => {
  const bucket = await ownBucket()
  const enabled = "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"
  await administer(bucket, "PUT", "?versioning", enabled)
  await routeOn(bucket).presign(makeFile())
  expect(await administer(bucket, "GET", "?versions")).not.toContain("<Key>")

  await setLifecycle(bucket, lifecycle)
  const [finding] = await about("lifecycle", bucket)
  expect(finding.message).toMatch(/^No lifecycle rule removes deleted files/)
  const page = await readFile("docs/buckets.md", "utf8")
  const documented = JSON.parse(/\{\s+"ID": "old-versions"[^`]+/.exec(page)[0])
  for (const rules of [pasted(finding), { Rules: [...lifecycle.Rules, documented] }]) {
    await setLifecycle(bucket, rules)
    expect(await about("lifecycle", bucket)).toEqual([])
  }
})
