import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { MAX_LANES } from "@/lib/upload/pace"
import { partSizeFor } from "@/lib/upload-server/core/parts"
import { watchMemory } from "./browser-memory"
import { countWhole, pick, type Rig, secondsSince, until, untilSettled } from "./drive"
import { MIB, writeNoise } from "./files"

const MAX_GROWTH_BYTES = 200e6
// A new browser goes on starting up for a while after its first page has loaded.
const SETTLE_MS = 3000

const megabytes = (bytes: number) => `${Math.round(bytes / 1e6)} MB`

/** One file on a good network, with a reload and a second pick once half of it is stored. */
export async function soakHugeFile({ browser, startSite, folder, check }: Rig, size: number) {
  const file = await writeNoise(join(folder, "huge.bin"), size)
  const partCount = Math.ceil(size / partSizeFor(size))
  const site = await startSite()
  const page = await browser.newPage()
  page.on("dialog", (leaveWarning) => leaveWarning.accept())
  await page.goto(site.urlWith({}))
  await sleep(SETTLE_MS)
  const stopWatching = await watchMemory(browser)
  const stored = () => site.requests("part").filter(({ reply }) => reply?.status === 200).length

  // However fast the machine, the file must not finish before the reload.
  site.proxy.decide = ({ kind, number }) =>
    kind === "part" && number === partCount ? { type: "stall" } : undefined
  const start = Date.now()
  await pick(page, file)
  await until(site, async () => stored() >= partCount / 2 || page.evaluate(() => upload.hasErrors))
  await page.reload()
  site.proxy.decide = () => undefined
  const storedBefore = stored()
  await pick(page, file)
  await untilSettled(page, site, 1)
  const { idle, peak, growth } = await stopWatching()

  console.log(`${size / MIB} MiB in ${secondsSince(start)}`)
  console.log(`Reloaded with ${storedBefore} of ${partCount} parts stored`)
  check((await countWhole(page, site, [file])) === 1, "The file arrived with the right SHA-256")
  const repeats = site.requests("part").length - partCount
  check(repeats <= MAX_LANES, `${repeats} parts were begun twice (at most ${MAX_LANES})`)
  const open = (await site.bucket.openUploads()).length
  check(open === 0, `${open} multipart uploads are left open`)
  check(
    growth < MAX_GROWTH_BYTES,
    `The browser grew by ${megabytes(growth)}, from ${megabytes(idle)} to ${megabytes(peak)}`,
  )
  await page.close()
  site.close()
}
