import { once } from "node:events"
import { mkdtemp, rm } from "node:fs/promises"
import { tmpdir } from "node:os"
import { join } from "node:path"
import express from "express"
import { writeByStyle } from "../../scripts/registry/by-style.ts"
import { buildRegistry } from "../../scripts/registry/output.ts"

/** Global set-up: builds the registry from the present source and serves it on loopback. */
export default async function serveRegistry({ provide }) {
  const site = await mkdtemp(join(tmpdir(), "bucketdrop-site-"))
  await buildRegistry({ folder: join(site, "r") })
  writeByStyle(join(site, "r"), join(site, "by-style"))
  const server = express()
    .use(express.static(site))
    .use("/r", express.static(join(site, "by-style")))
    .listen(0, "127.0.0.1")
  await once(server, "listening")
  provide("registryUrl", `http://127.0.0.1:${server.address().port}`)
  provide("registryFolder", join(site, "r"))
  return async () => {
    server.close().closeAllConnections()
    await rm(site, { recursive: true })
  }
}
