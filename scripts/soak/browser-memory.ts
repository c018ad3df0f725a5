import { readdir, readFile } from "node:fs/promises"
import { setTimeout as sleep } from "node:timers/promises"
import type { Browser } from "playwright"

const SAMPLE_MS = 250

// A process may end between being listed and being read.
const read = (path: string) => readFile(path, "utf8").catch(() => "")

async function treeOf(pid: string): Promise<string[]> {
  const threads = await readdir(`/proc/${pid}/task`).catch(() => [])
  const lists = await Promise.all(threads.map((id) => read(`/proc/${pid}/task/${id}/children`)))
  const children = lists.join(" ").match(/\d+/g) ?? []
  return [pid, ...(await Promise.all(children.map(treeOf))).flat()]
}

/** Proportional set size, which counts a page that processes share only once among them. */
async function bytesOf(pid: string) {
  return Number(/^Pss:\s+(\d+) kB/m.exec(await read(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0) * 1024
}

/**
 * Samples the memory of all of a browser's processes, on Linux, until the returned function is
 * called. That gives the first sample as `idle`, and the largest as `peak`, in bytes.
 */
export async function watchMemory(browser: Browser) {
  const session = await browser.newBrowserCDPSession()
  const { processInfo } = await session.send("SystemInfo.getProcessInfo")
  const root = String(processInfo.find(({ type }) => type === "browser")?.id)

  async function sample() {
    const tree = await treeOf(root)
    const sizes = await Promise.all(tree.map(bytesOf))
    return { processes: tree.length, bytes: sizes.reduce((sum, size) => sum + size, 0) }
  }

  const { processes, bytes: idle } = await sample()
  if (processes < 2 || idle === 0) throw new Error("Memory is read from /proc, which needs Linux.")
  let peak = idle
  let isWatching = true
  const watching = (async () => {
    while (isWatching && browser.isConnected()) {
      await sleep(SAMPLE_MS)
      peak = Math.max(peak, (await sample()).bytes)
    }
  })()

  return async () => {
    isWatching = false
    await watching
    return { idle, peak, growth: peak - idle }
  }
}
