import { randomBytes } from "node:crypto"
import { createStorage, createUploadRoute } from "@/lib/upload-server"

const FILES = 100
const RUNS = 51

// With default keys and no `dedupe`, signing never calls storage.
const storage = createStorage({
  endpoint: "http://127.0.0.1",
  bucket: "uploads",
  credentials: { accessKeyId: "id", secretAccessKey: "secret" },
})

const body = JSON.stringify({
  files: Array.from({ length: FILES }, (_, index) => ({
    filename: `IMG_${index}.jpg`,
    filesize: 2_000_000 + index,
    contentType: "image/jpeg",
    sha256: randomBytes(32).toString("hex"),
  })),
})

for (const method of ["PUT", "POST"] as const) {
  const { handler } = createUploadRoute({
    name: "speed",
    storage,
    secret: randomBytes(32).toString("hex"),
    method,
    maxFiles: FILES,
    authorize: () => ({ owner: "owner" }),
  })
  const times: number[] = []
  for (let run = 0; run < RUNS; run++) {
    const headers = { "content-type": "application/json" }
    const request = new Request("http://127.0.0.1/", { method: "POST", headers, body })
    const start = performance.now()
    const { files } = await (await handler(request)).json()
    times.push(performance.now() - start)
    if (files?.length !== FILES) throw new Error("The route did not sign the batch.")
  }
  const first = times[0]?.toFixed(1)
  const median = times.sort((a, b) => a - b)[RUNS >> 1]?.toFixed(1)
  console.log(`${FILES} files by ${method}: median of ${RUNS} ${median} ms, first ${first} ms`)
}
