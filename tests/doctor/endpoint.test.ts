import { execFile } from "node:child_process"
import { createServer } from "node:http"
import { expect, test } from "vitest"
import { checkEndpoint } from "@/lib/upload-doctor/check-endpoint"
import { formatReport, PROBLEMS } from "@/lib/upload-doctor/report"
import { ROOT, toolPath } from "@/scripts/tools"
import { serve } from "@/tests/support/storage"
import { CREDENTIALS, listen, plant } from "./planted"

async function examine(faults, options = {}) {
  const site = await plant(...faults)
  const { endpoint, origin } = site
  const given = { endpoint, origin, headers: CREDENTIALS, timeout: 30, ...options }
  return { site, report: await checkEndpoint(given) }
}

// On a busy machine any endpoint may be slow.
const idsOf = ({ findings }, expected = []) =>
  findings.map(({ id }) => id).filter((id) => id !== "endpoint-slow" || expected.includes(id))

test("a sound endpoint passes, and the report lists what was stored and holds no secret", async () => {
  const { site, report } = await examine([])
  expect(idsOf(report)).toEqual([])
  expect(report).toMatchObject({ isComplete: true, unknown: [] })
  expect(report.tried).toEqual(expect.arrayContaining(["a copy", "confirming", "files in parts"]))
  const stored = [...site.objects.keys()].filter((key) => !key.endsWith(".1"))
  expect(report.leftBehind.toSorted()).toEqual(stored.toSorted())

  expect(site.headersAtStorage.join()).not.toContain("opensesame")
  for (const secret of ["opensesame", ...site.grants.keys()]) {
    expect(formatReport(report)).not.toContain(secret)
  }
})

const ELSEWHERE = { origin: "https://app.example.com" }

// What is planted, all that the doctor must then find, and its options.
const PLANTED = [
  ["omits the hash", "bad-reply"],
  ["takes no type", "no-file-accepted"],
  ["trusts its records", "false-exists"],
  ["uses the name alone", "shared-key"],
  ["keeps the name", "climbing-key"],
  ["does not escape keys", "name-breaks"],
  ["refuses accents", "name-refused"],
  ["signs one file", "batch-breaks"],
  ["takes one file", "batch-refused"],
  ["blames the first file", "refusal-spreads"],
  ["names no file", "refusal-unclear"],
  ["takes any size", "no-size-limit"],
  ["crashes on nonsense", "nonsense"],
  ["lets anyone in", "no-credentials"],
  ["lets anyone in", "open-to-all", { headers: {} }],
  ["repeats the credentials", "signed-out"],
  ["limits the rate", "rate-limited"],
  ["is slow", "endpoint-slow"],
  ["signs for a week", "long-expiry"],
  ["confirms once", "confirm-fails parts-break"],
  ["confirms anything", "confirm-unchecked"],
  ["has no rules for parts", "parts-skip-rules"],
  ["does not abort", "abort-fails"],
  ["is down", "storage-down"],
  ["refuses uploads", "storage-refuses"],
  ["refuses parts", "parts-break"],
  ["uses plain HTTP", "mixed-content", ELSEWHERE],
  ["has no CORS rule", "cors"],
  ["has no CORS rule", "cors-guess", { origin: undefined }],
  ["allows no header", "cors"],
  ["is on another origin", "endpoint-cors", ELSEWHERE],
  ["alters files", "file-altered"],
  ["ignores length", "length-unchecked"],
  ["ignores a length of 0", "length-unchecked"],
  ["ignores type", "type-unchecked"],
  ["ignores bytes", "bytes-unchecked"],
  ["ignores bytes, checks late", "caught-late bytes-unchecked"],
  ["replaces", "replaceable"],
  ["replaces, does not confirm", "replaceable"],
  ["copies", "copy"],
  ["copies, checks late, gives the address early", "copy"],
  ["copies, checks late", "copy"],
  ["copies parts", "copy"],
  ["takes any form key", "key-unchecked"],
  ["writes unsigned", "public-write"],
  ["reads unsigned", "public-read"],
  ["shows pages", "page-shown"],
  ["shows pages on the site", "page-runs"],
]

test.each(PLANTED)("a backend that %s gives %s", async (faults, ids, options) => {
  const { report } = await examine(faults.split(", "), options)
  expect(idsOf(report, ids)).toEqual(ids.split(" "))
  expect(JSON.stringify(report)).not.toContain("opensesame")
})

test("a store that refuses a conditional write is told from other refusals", async () => {
  const url = await listen(() => new Response(null, { status: 501 }))
  const endpoint = await listen(async (request) => {
    const { files } = await request.json()
    const target = { url, headers: { "If-None-Match": "*" } }
    return Response.json({ files: files.map(({ sha256 }) => ({ sha256, key: sha256, ...target })) })
  })
  expect((await checkEndpoint({ endpoint, timeout: 30 })).findings).toContainEqual(
    expect.objectContaining({ message: expect.stringContaining("turn conditional writes off") }),
  )
})

test("every problem that the doctor knows is planted somewhere", () => {
  const planted = [
    "endpoint-down",
    "wrong-address",
    ...PLANTED.flatMap(([, ids]) => ids.split(" ")),
  ]
  expect(new Set(planted)).toEqual(new Set(Object.keys(PROBLEMS)))
})

test.each([
  ["gave no answer in 0.2 s", 0.2, () => {}],
  ["answered 502", 30, (_, response) => response.writeHead(502).end()],
  ["closed the connection", 30, ({ socket }) => socket.destroy()],
])("an endpoint that %s is said to be down", async (words, timeout, answer) => {
  const report = await checkEndpoint({ endpoint: await serve(createServer(answer)), timeout })
  expect(report.findings).toMatchObject([
    { id: "endpoint-down", message: expect.stringContaining(words) },
  ])
  expect(formatReport(report)).toContain("stopped early")
})

test.each([
  [404, {}, "wrong-address"],
  [307, { location: "/upload/" }, "wrong-address"],
  [302, { location: "/sign-in" }, "signed-out"],
])("an endpoint that answers %i with %j gives %s", async (status, headers, id) => {
  const origin = await listen(() => new Response(null, { status, headers }))
  const { findings } = await checkEndpoint({ endpoint: `${origin}/upload`, timeout: 30 })
  expect(findings).toMatchObject([{ id }])
})

test("a server's own words are quoted, without what may be a secret", async () => {
  const message = "Set S3_BUCKET, for opensesame at /a?signature=1234"
  const endpoint = await listen(() => Response.json({ message, notSetUp: true }, { status: 501 }))
  const { findings } = await checkEndpoint({ endpoint, headers: CREDENTIALS, timeout: 30 })
  expect(findings[0].message).toContain('501, "Set S3_BUCKET, for [hidden] at /a?[hidden]"')
})

test("the app's headers follow no redirect", async () => {
  const other = await plant()
  const endpoint = await listen(() => Response.redirect(other.endpoint, 307))
  const { findings } = await checkEndpoint({ endpoint, headers: CREDENTIALS, timeout: 30 })
  expect(findings[0].message).toContain(`redirected to ${other.endpoint}`)
  expect(other.grants.size).toBe(0)
})

function doctor(...args) {
  const options = { cwd: ROOT, env: { PATH: process.env.PATH } }
  return new Promise((resolve) => {
    execFile(toolPath("tsx"), ["scripts/doctor.ts", ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    )
  })
}

test("the command exits with 1 on a fault, 0 on warnings and 2 on a wrong option", async () => {
  const signedIn = ["--header", `Authorization: ${CREDENTIALS.authorization}`, "--timeout", "30"]
  const [faulty, warned] = [await plant("copies"), await plant("takes any size")]
  const [fault, warning, misuse] = await Promise.all([
    doctor("doctor", "--endpoint", faulty.endpoint, ...signedIn),
    doctor("--endpoint", warned.endpoint, ...signedIn, "--json", "--file", "docs/picture.png"),
    doctor("--endpoint", warned.endpoint, "--header", "opensesame"),
  ])
  expect(fault.code).toBe(1)
  expect(fault.stdout).toMatch(/^FAULT: .+copy.+\n {2}Effect: .+\n {2}Fix: .+Left behind/s)
  expect(warning.code).toBe(0)
  expect(JSON.parse(warning.stdout).tried).toContain("one file (image/png)")
  expect(idsOf(JSON.parse(warning.stdout))).toEqual(["no-size-limit"])
  expect(misuse).toMatchObject({ code: 2, stderr: expect.stringContaining('"name: value"') })
  expect(misuse.stderr).not.toContain("opensesame")
})
