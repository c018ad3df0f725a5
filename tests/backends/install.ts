import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { administer } from "../../scripts/storage/bucket-admin"
import { ensureEnvironment, ensureProgram } from "../../scripts/storage/conda"
import { hostServer } from "../../scripts/storage/daemons"
import { ensurePackages } from "../../scripts/storage/debian"
import { freePort } from "../../scripts/storage/free-port"
import { startStore } from "../../scripts/storage/stores"

/**
 * A store as it is often deployed. Traefik changes the case of header names, has one address for
 * servers and one for browsers, and here refuses a conditional PUT, as Backblaze B2 does.
 */
function behindTraefik(store) {
  const traefik = ensureProgram("traefik", "traefik")
  return hostServer("traefik", async ({ directory, launch, retry }) => {
    const [inner, outer] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`]
    const routers = {
      store: { rule: "PathPrefix(`/`)", service: "store" },
      conditional: { rule: "Method(`PUT`) && Header(`If-None-Match`, `*`)", service: "none" },
    }
    const services = {
      store: { loadBalancer: { servers: [{ url: store.endpoint }] } },
      none: { loadBalancer: { servers: [] } },
    }
    // JSON is YAML too.
    const routes = join(directory, "routes.yml")
    writeFileSync(routes, JSON.stringify({ http: { routers, services } }))
    launch(traefik, [
      "--global.checkNewVersion=false",
      "--global.sendAnonymousUsage=false",
      `--entryPoints.inner.address=${inner}`,
      `--entryPoints.outer.address=${outer}`,
      `--providers.file.filename=${routes}`,
    ])
    const options = { browserEndpoint: `http://${outer}`, conditionalWrites: false }
    const settings = { ...store, endpoint: `http://${inner}`, options }
    await retry(() => administer(settings, "GET"))
    return settings
  })
}

/** Installs the frameworks, and starts the stores that every test shares. */
export async function setup({ provide }) {
  ensurePackages(["php-laravel-framework", "php-guzzlehttp-psr7"])
  provide("php", ensureEnvironment("php-8.5", ["php=8.5"], "php"))
  const packages = ["django", "djangorestframework", "fastapi", "uvicorn", "boto3", "itsdangerous"]
  provide("python", ensureEnvironment("python-backends", packages, "python"))

  const [minio, ceph] = await Promise.all(["minio", "ceph"].map((name) => startStore(name)))
  const proxied = await behindTraefik(minio)
  provide("stores", JSON.parse(JSON.stringify({ "minio behind Traefik": proxied, ceph })))
  return () => Promise.all([proxied, minio, ceph].map((server) => server.close()))
}
