import { PutObjectCommand } from "@aws-sdk/client-s3"
import { expect, test, vi } from "vitest"
import { makeFile, openBucket } from "@/tests/support/storage"

// These are in users' buckets and browsers. A new format needs a new version, and these must still be read.
const V1 = {
  key: "files/ed733086e34863eed64b895b9f08e3a6.txt",
  token:
    "v1.eyJrZXkiOiJmaWxlcy9lZDczMzA4NmUzNDg2M2VlZDY0Yjg5NWI5ZjA4ZTNhNi50eHQiLCJzaXplIjo3LCJ0eXBlIjoidGV4dC9wbGFpbiIsImNvbnRlbnRJZCI6ImYxNmQwNWVjNmIyOTI0OGQyYzYxYWRiMWU5MjYzZjc4ZTRmN2JhY2UxYjk1NTAxNGEyZDE3ODcyY2ZlNDA2NGQiLCJleHBpcmVzIjo0MDcwOTk2MTAwfQ.117b273ad065a14d375d9bd3fd7f08cc791c9b1e561fd480a544d59a4977133a",
  metadata: {
    "upload-name": "csOpc3Vtw6kudHh0",
    "upload-seal":
      "v1.checked.f16d05ec6b29248d2c61adb1e9263f78e4f7bace1b955014a2d17872cfe4064d.cc160b430527e7394cf9325f3785d452cb1f97f36722f308b840544ab4ba8816",
  },
}
const ISSUED = Date.UTC(2099, 0, 1)

const { connect, sdk, settings } = await openBucket()
const file = makeFile("résumé.txt", "fixture")

test("version 1 keys, tokens and seals are written", async ({ onTestFinished }) => {
  onTestFinished(() => vi.useRealTimers())
  vi.setSystemTime(ISSUED)
  const { key, token, headers } = await connect({ dedupe: true }).presign(file)
  const metadata = {
    "upload-name": headers["x-amz-meta-upload-name"],
    "upload-seal": headers["x-amz-meta-upload-seal"],
  }
  expect({ key, token, metadata }).toEqual(V1)
})

test("and read", async () => {
  const object = { Key: V1.key, Body: file.bytes, ContentType: "text/plain", Metadata: V1.metadata }
  await sdk.send(new PutObjectCommand({ Bucket: settings.bucket, ...object }))
  const client = connect()
  expect(await client.verify(V1.key)).toMatchObject([{ name: file.name, sha256: file.sha256 }])
  expect((await client.complete({ token: V1.token, sha256: file.sha256 })).status).toBe(200)
})
