import { describe, expect, test } from "vitest"
import * as server from "@/lib/upload-server"
import { clientOf, makeFile, SECRET } from "@/tests/support/storage"

// Signing with default keys makes no request, so these addresses are never contacted.
const R2 = "https://account.r2.cloudflarestorage.com"
const B2 = "https://s3.us-west-004.backblazeb2.com"
const credentials = { accessKeyId: "id", secretAccessKey: "hidden" }
const storageWith = (options = {}) =>
  server.createStorage({ region: "eu-west-1", bucket: "media", credentials, ...options })
const routeWith = (options = {}) =>
  server.createUploadRoute({
    name: "files",
    storage: storageWith(),
    secret: SECRET,
    authorize: () => ({ owner: "ada" }),
    ...options,
  })
const grantFrom = (options) => clientOf(routeWith(options)).presign(makeFile())

test("the exports are these", () => {
  expect(Object.keys(server).sort()).toEqual([
    "SettingError",
    "StorageError",
    "UploadRejection",
    "checkStorage",
    "createDownloadRoute",
    "createStorage",
    "createUploadRoute",
    "lastingLinks",
    "limitsOf",
    "replyToError",
    "storageOptionsFromEnv",
  ])
})

test.each([
  ["bucket", { bucket: undefined }],
  ["bucket", { bucket: "s3://media" }],
  ["region", { region: "" }],
  ["endpoint", { endpoint: "storage.example.com" }],
  ["endpoint", { endpoint: "https://user:hidden@storage.example.com" }],
  ["publicUrl", { publicUrl: "cdn" }],
  ["credentials.accessKeyId", { credentials: undefined }],
  ["credentials.secretAccessKey", { credentials: { accessKeyId: "id" } }],
])("createStorage names a bad %s", (setting, options) => {
  expect(() => storageWith(options)).toThrow(`"${setting}"`)
  expect(() => storageWith(options)).not.toThrow("hidden")
})

test.each([
  ["name", { name: undefined }],
  ["name", { name: "../up" }],
  ["storage", { storage: {} }],
  ["secret", { secret: undefined }],
  ["secret", { secret: "short" }],
  ["secret", { secret: [SECRET, "short"] }],
  ["authorize", { authorize: undefined }],
  ["accept", { accept: "pdf" }],
  ["maxSize", { maxSize: "big" }],
  ["maxSizeByType", { maxSizeByType: { "image/*": "big" } }],
  ["maxFiles", { maxFiles: Number.NaN }],
  ["minFiles", { minFiles: 11 }],
  ["expiresIn", { expiresIn: 604_801 }],
  ["cacheControl", { cacheControl: "a\nb" }],
  ["contentDisposition", { contentDisposition: "download" }],
  ["method", { method: "put" }],
  ["method", { method: "POST", storage: storageWith({ endpoint: R2 }) }],
  ["dedupe", { dedupe: true, checksum: false }],
])("createUploadRoute names a bad %s", (setting, options) => {
  expect(() => routeWith(options)).toThrow(setting)
})

test("limits are plain JSON, in the developer's own units", () => {
  const storageOrigin = "https://media.s3.eu-west-1.amazonaws.com"
  expect(routeWith().limits).toEqual({
    storageOrigin,
    accept: "*",
    maxSize: "50MB",
    maxFiles: 10,
    multipart: false,
  })
  const options = { accept: "image/*,video/*", maxFiles: 3, multipart: { threshold: "64MB" } }
  const { limits } = routeWith({ ...options, maxSize: "4MB", maxSizeByType: { "video/*": "1GB" } })
  expect(limits).toEqual({ ...options, maxSize: "1GB", storageOrigin })
  const endless = routeWith({ maxFiles: Infinity, maxSize: Infinity }).limits
  expect(JSON.parse(JSON.stringify(endless))).toEqual(endless)
})

test.each([
  [{}, "https://media.s3.eu-west-1.amazonaws.com/a%20b"],
  [{ bucket: "my.media" }, "https://s3.eu-west-1.amazonaws.com/my.media/a%20b"],
  [{ region: "cn-north-1" }, "https://media.s3.cn-north-1.amazonaws.com.cn/a%20b"],
  [{ endpoint: `${R2}/` }, `${R2}/media/a%20b`],
  [{ endpoint: "https://example.com/s3" }, "https://example.com/s3/media/a%20b"],
  [{ endpoint: "https://example.com", pathStyle: false }, "https://media.example.com/a%20b"],
  [{ publicUrl: "https://cdn.example.com/" }, "https://cdn.example.com/a%20b"],
])("with %j an object is at %s", (options, url) => {
  expect(storageWith(options).publicUrl("a b")).toBe(url)
})

describe("each provider is sent only what it takes", () => {
  test.each([undefined, R2, B2])("%s gets the checksum header alone", async (endpoint) => {
    const { headers } = await grantFrom({ storage: storageWith({ endpoint }) })
    expect(Object.keys(headers).filter((name) => /sha256|match/.test(name))).toEqual([
      "x-amz-checksum-sha256",
    ])
  })

  test.each([
    [{}, "*"],
    [{ endpoint: B2 }, undefined],
    [{ conditionalWrites: false }, undefined],
  ])("with %j If-None-Match is %s", async (options, value) => {
    const { headers } = await grantFrom({ storage: storageWith(options), checksum: false })
    expect(headers["if-none-match"]).toBe(value)
  })

  test("a session token is signed into URLs and policies, and the secret key is in neither", async () => {
    const storage = storageWith({ credentials: { ...credentials, sessionToken: "a+b/c=" } })
    const [put, post] = [await grantFrom({ storage }), await grantFrom({ storage, method: "POST" })]
    expect(new URL(put.url).searchParams.get("X-Amz-Security-Token")).toBe("a+b/c=")
    expect(JSON.parse(atob(post.fields.policy)).conditions).toContainEqual({
      "x-amz-security-token": "a+b/c=",
    })
    expect(JSON.stringify([put, post])).not.toContain("hidden")
  })
})
