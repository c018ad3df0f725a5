import fc from "fast-check"
import { describe, expect, test, vi } from "vitest"
import { english } from "@/lib/upload/messages"
import { readRefusal } from "@/lib/upload/server-errors"
import { createWorld, file, files, hex, json } from "./world"

const SAID = "Too big."
const errorsOf = (world) => world.rows.map((row) => row.error)
const mirror = (index, item, gap = {}) => [0, 1, 2].map((at) => (at === index ? item : gap))
const zodIssue = (i) => ({
  origin: "number",
  code: "too_big",
  maximum: 1,
  path: ["files", i, "filesize"],
  message: SAID,
})

/** Each takes the index of the refused file, and gives the reply that the framework documents. */
const NAMING_THE_FILE = {
  Laravel: (i) => [
    422,
    { message: `${SAID} (and 1 more error)`, errors: { [`files.${i}.filesize`]: [SAID] } },
  ],
  FastAPI: (i) => [
    422,
    {
      detail: [
        {
          type: "value_error",
          loc: ["body", "files", i, "filesize"],
          msg: `Value error, ${SAID}`,
          input: { message: "An echo." },
          ctx: { error: "A rule." },
        },
      ],
    },
  ],
  "Django Ninja": (i) => [422, { detail: [{ loc: ["body", "payload", "files", i], msg: SAID }] }],
  "Django REST Framework": (i) => [400, { files: mirror(i, { filesize: [SAID] }) }],
  "its ListField": (i) => [400, { files: { [i]: { non_field_errors: [SAID] } } }],
  "its full details": (i) => [
    400,
    { files: mirror(i, { filesize: [{ message: SAID, code: "max_value" }] }) },
  ],
  "its bare list": (i) => [400, mirror(i, { filesize: [SAID] })],
  "drf-standardized-errors": (i) => [
    400,
    {
      type: "validation_error",
      errors: [{ code: "max", detail: SAID, attr: `files.${i}.filesize` }],
    },
  ],
  "flask-smorest": (i) => [
    422,
    {
      code: 422,
      status: "Unprocessable Entity",
      errors: { json: { files: { [i]: { filesize: [SAID] } } } },
    },
  ],
  Rails: (i) => [422, { [`files[${i}].filesize`]: [SAID] }],
  Phoenix: (i) => [422, { errors: { files: mirror(i, { filesize: [SAID] }) } }],
  "ASP.NET": (i) => [
    400,
    {
      type: "https://tools.ietf.org/html/rfc9110#section-15.5.1",
      title: "One or more validation errors occurred.",
      status: 400,
      traceId: "00-ab-cd-00",
      errors: { [`Files[${i}].Filesize`]: [SAID] },
    },
  ],
  Spring: (i) => [
    400,
    {
      timestamp: "2026-01-01T00:00:00Z",
      status: 400,
      error: "Bad Request",
      path: "/files/0/sign",
      message: "Validation failed for object='request'. Error count: 1",
      errors: [
        {
          codes: ["Max.filesize"],
          arguments: [{ defaultMessage: "filesize" }],
          defaultMessage: SAID,
          objectName: "request",
          field: `files[${i}].filesize`,
          rejectedValue: 9,
          code: "Max",
        },
      ],
    },
  ],
  Quarkus: (i) => [
    400,
    {
      title: "Constraint Violation",
      violations: [{ field: `sign.request.files[${i}].filesize`, message: SAID }],
    },
  ],
  Symfony: (i) => [
    422,
    {
      title: "Validation Failed",
      detail: `files[${i}].filesize: ${SAID}`,
      violations: [
        {
          propertyPath: `files[${i}].filesize`,
          title: SAID,
          template: "Too {{ x }}.",
          parameters: { "{{ x }}": "big" },
          type: "urn:uuid:1",
        },
      ],
    },
  ],
  NestJS: (i) => [400, { statusCode: 400, error: "Bad Request", message: [`files.${i}.${SAID}`] }],
  "class-validator": (i) => [
    400,
    {
      message: [
        {
          property: "files",
          children: [
            {
              property: `${i}`,
              children: [
                { property: "filesize", value: 9, children: [], constraints: { max: SAID } },
              ],
            },
          ],
        },
      ],
    },
  ],
  "express-validator": (i) => [
    400,
    {
      errors: [
        { type: "field", value: "x", msg: SAID, path: `files[${i}].filesize`, location: "body" },
      ],
    },
  ],
  "its mapped errors": (i) => [
    400,
    { errors: { [`files[${i}].filesize`]: { msg: SAID, param: `files[${i}].filesize` } } },
  ],
  Zod: (i) => [400, { error: { name: "ZodError", issues: [zodIssue(i)] } }],
  "Zod in Hono": (i) => [
    400,
    {
      success: false,
      error: { name: "ZodError", message: JSON.stringify([zodIssue(i)], null, 2) },
    },
  ],
  "Zod's tree": (i) => [
    400,
    {
      errors: [],
      properties: {
        files: {
          errors: [],
          items: mirror(i, { errors: [], properties: { filesize: { errors: [SAID] } } }, null),
        },
      },
    },
  ],
  "Zod's format": (i) => [
    400,
    { _errors: [], files: { _errors: [], [i]: { filesize: { _errors: [SAID] } } } },
  ],
  Valibot: (i) => [
    400,
    [{ kind: "validation", message: SAID, path: [{ key: "files" }, { key: i }] }],
  ],
  Ajv: (i) => [
    400,
    { errors: [{ instancePath: `/files/${i}/filesize`, keyword: "maximum", message: SAID }] },
  ],
  "JSON:API": (i) => [
    422,
    {
      errors: [
        {
          status: "422",
          title: "Invalid Attribute",
          detail: SAID,
          source: { pointer: `/data/attributes/files/${i}/filesize` },
        },
      ],
    },
  ],
  "problem+json": (i) => [
    422,
    {
      title: "Your request is not valid.",
      errors: [{ detail: SAID, pointer: `#/files/${i}/filesize` }],
    },
  ],
  "its invalid-params": (i) => [
    400,
    { title: "Not valid.", "invalid-params": [{ name: `files[${i}].filesize`, reason: SAID }] },
  ],
  Google: (i) => [
    400,
    {
      error: {
        code: 400,
        message: "Invalid request.",
        details: [{ fieldViolations: [{ field: `files[${i}]`, description: SAID }] }],
      },
    },
  ],
  "a file's name": () => [400, { errors: [{ filename: "b.txt", message: SAID }] }],
  "a file's name as a key": () => [400, { errors: { "b.txt": SAID } }],
  "a file's hash": () => [409, { errors: [{ sha256: hex("sha256", "b.txt"), error: SAID }] }],
  "an index": (i) => [403, { errors: [{ index: i, message: SAID }] }],
  "a 200": (i) => [200, { success: false, errors: { [`files.${i}`]: SAID } }],
}

const NAMING_NO_FILE = {
  "FastAPI's HTTPException": [413, { detail: SAID }],
  "Zod's flattened errors": [400, { formErrors: [], fieldErrors: { files: [SAID] } }],
  "Rails' full messages": [422, { errors: [SAID] }],
  "Rails' errors of one record": [422, { errors: { filesize: [SAID] } }],
  "a sentence beside a list of what is allowed": [
    400,
    { message: SAID, details: { allowed: ["image/png"] } },
  ],
  "a sentence under details": [400, { error: "Bad Request", details: SAID }],
  "an envelope of the app's own": [400, { result: { message: SAID } }],
  "a bare list": [400, [SAID]],
  "a code beside the sentence": [415, { error: "bad_type", error_description: SAID }],
  "problem+json": [409, { type: "about:blank", title: "Conflict", detail: SAID, instance: "/a" }],
}

async function uploadThree(refuse) {
  const world = await createWorld()
  world.onCall = (body) => {
    const index = body.files.findIndex(({ filename }) => filename === "b.txt")
    return index < 0 ? undefined : refuse(index)
  }
  await world.upload(file("a.txt"), file("b.txt"), file("c.txt"))
  expect(world.statuses()).toEqual({ "a.txt": "complete", "b.txt": "error", "c.txt": "complete" })
  return world
}

describe("a refusal of one file lands on its row, and the others upload", () => {
  test.each(Object.entries(NAMING_THE_FILE))("%s", async (_, shape) => {
    const world = await uploadThree((index) => json(shape(index)[1], shape(index)[0]))
    expect(world.rows[1].error).toBe(SAID)
    expect(world.calls).toHaveLength(2)
  })

  test.each(Object.entries(NAMING_NO_FILE))("%s, by splitting", async (_, [status, body]) => {
    const world = await uploadThree(() => json(body, status))
    expect(world.rows[1].error).toBe(SAID)
  })

  test("plain text, by splitting", async () => {
    const world = await uploadThree(() => ({ status: 400, body: `${SAID}\n` }))
    expect(world.rows[1]).toMatchObject({ error: SAID, errorType: "validation_error" })
  })

  test.each([
    [{ message: ["files.1.filesize must not be over 9"] }, "File size must not be over 9"],
    [{ message: "body/files/1/filesize must be <= 9", code: "FST_ERR" }, "File size must be <= 9"],
    [{ message: '"files[1].filename" is required' }, "File name is required"],
    [{ errors: ["Files[1] filesize is too big"] }, "File size is too big"],
    [{ "files[1].content_type": ["is not in the list"] }, "File type is not in the list"],
    [{ files: [{}, { base: ["is a duplicate"] }] }, "File is a duplicate"],
    [{ errors: { "files.1": ["<b>.txt is refused."] } }, "<b>.txt is refused."],
  ])("%j reads %s", async (body, sentence) => {
    const world = await uploadThree(() => json(body, 400))
    expect(world.rows[1].error).toBe(sentence)
    expect(world.calls).toHaveLength(2)
  })
})

describe("a refusal of the request reaches every row, in one request", () => {
  test.each([
    [400, { album: ["Pick an album."] }, "Pick an album."],
    [400, { album: "Pick an album.", traceId: "00-ab" }, "Pick an album."],
    [400, { files: { non_field_errors: ["Five at most."] } }, "Five at most."],
    [422, { detail: [{ loc: ["body", "metadata", "files", 0], msg: "No such." }] }, "No such."],
    [401, { detail: "Your token has run out" }, "Your token has run out"],
    [402, { error: { message: "容量が足りません" } }, "容量が足りません"],
    [403, { errors: [{ title: "Read-only account" }] }, "Read-only account"],
    [404, { detail: "That album is gone." }, "That album is gone."],
    [503, { message: "Back at noon." }, "Back at noon."],
    [401, { detail: "Not authenticated" }, english.unauthorized],
    [401, { error: "invalid_token" }, english.unauthorized],
    [
      403,
      { statusCode: 403, message: "Forbidden resource", error: "Forbidden" },
      english.forbidden,
    ],
    [404, { message: "Cannot POST /upload/signed-url" }, english.serverError],
    [400, { message: "TypeError: x\n    at sign (/app/a.js:1:1)" }, english.serverError],
    [400, { detail: "<!doctype html><h1>Oops, sorry.</h1>" }, english.serverError],
    [500, { message: "SQLSTATE[42S02]: No such table.", trace: [] }, english.serverError],
  ])("%i %j", async (status, body, sentence) => {
    const world = await createWorld({ retries: 0 })
    world.onCall = () => json(body, status)
    await world.upload(...files(3))
    expect(errorsOf(world)).toEqual(Array(3).fill(sentence))
    expect(world.calls).toHaveLength(1)
  })

  test("a limit's own sentence is shown once waiting is of no use", async () => {
    const world = await createWorld()
    world.onCall = () => ({ ...json({ detail: "No more today." }, 429), retryAfter: "86400" })
    await world.upload(...files(3))
    expect(errorsOf(world)).toEqual(Array(3).fill("No more today."))
    expect(world.calls).toHaveLength(1)
  })

  test("a wrong setting is named to the developer, once, and is not retried", async () => {
    const logged = vi.spyOn(console, "error").mockImplementation(() => {})
    const world = await createWorld()
    world.onCall = () => json({ message: "S3_BUCKET is missing.", notSetUp: true }, 501)
    await world.upload(...files(3))
    expect(errorsOf(world)).toEqual(Array(3).fill(english.notSetUp))
    expect(logged.mock.calls).toEqual([[world.state.errors[0].details]])
    expect(world.state.errors[0].details).toContain("S3_BUCKET")
    expect(world.calls).toHaveLength(1)
  })
})

test.each([
  [{ metadata: { album: ["Required."] } }, true],
  [{ message: ["metadata.album must be a number"] }, true],
  [{ errors: [{ path: "metadata.album", msg: "Required." }] }, true],
  [{ errors: { "files.0.filename": ["The metadata is odd."] } }, false],
])("%j blames the metadata: %s", (body, blames) => {
  expect(readRefusal(400, body, [{}]).blamesMetadata).toBe(blames)
})

test("no JSON makes the reader throw, or name a file that was not asked about", () => {
  const key = fc.constantFrom(
    "files",
    "errors",
    "message",
    "loc",
    "index",
    "0",
    "7",
    "filesize",
    "name",
    "toString",
  )
  const property = fc.property(fc.anything({ key, values: [fc.jsonValue(), key] }), (value) => {
    const body = JSON.parse(JSON.stringify(value))
    const { byIndex } = readRefusal(422, body, [{ filename: "0" }, {}])
    expect([0, 1]).toEqual(expect.arrayContaining([...byIndex.keys()]))
  })
  fc.assert(property, { seed: 1, numRuns: 500 })
})
