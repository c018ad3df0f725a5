import { once } from "node:events"
import { mkdtemp, rm } from "node:fs/promises"
import type { AddressInfo } from "node:net"
import { tmpdir } from "node:os"
import { join } from "node:path"
import express from "express"
import { launchChromium } from "./browser.ts"
import { ROOT, run, toolPath } from "./tools.ts"

const site = await mkdtemp(join(tmpdir(), "bucketdrop-picture-"))
const server = express().use(express.static(site)).listen(0, "127.0.0.1")
await once(server, "listening")
const browser = await launchChromium()

try {
  await run(toolPath("storybook"), ["build", "--quiet", "--output-dir", site])
  const page = await browser.newPage({
    // Thumbnails are made only in view, so the window is higher than the picture.
    viewport: { width: 1260, height: 1200 },
    deviceScaleFactor: 1.5,
  })
  const { port } = server.address() as AddressInfo
  await page.goto(`http://127.0.0.1:${port}/iframe.html?id=showcase--showcase`)
  const showcase = page.locator("[data-showcase]")
  await showcase.waitFor()
  await page.waitForFunction(() => {
    const unfinished = "[data-scene=moving], [data-kind=image]:not(:has(img))"
    return (
      !document.querySelector(unfinished) && [...document.images].every((image) => image.complete)
    )
  })
  await showcase.screenshot({ path: join(ROOT, "docs/picture.png"), animations: "disabled" })
  console.log("Wrote docs/picture.png.")
} finally {
  await browser.close()
  server.close()
  await rm(site, { recursive: true })
}
