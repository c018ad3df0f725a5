import { type ChildProcess, execFile, spawn } from "node:child_process"
import { randomBytes, randomUUID } from "node:crypto"
import { once } from "node:events"
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { setTimeout as sleep } from "node:timers/promises"
import { promisify } from "node:util"
import { AwsClient } from "aws4fetch"
import { ensurePackages } from "./debian"
import { freePort } from "./free-port"
import { BUCKET, type LocalStorage, OPEN_CORS, REGION } from "./local-storage"

const START_TIMEOUT = 180_000

interface Cluster {
  directory: string
  id: string
  monitor: string
  gateway: string
  memoryBytes: number
}

function configure({ directory, id, monitor, gateway, memoryBytes }: Cluster) {
  return `[global]
fsid = ${id}
mon host = [${monitor}]
public addr = 127.0.0.1
cluster addr = 127.0.0.1
ms bind msgr1 = false
ms mon client mode = crc
auth cluster required = none
auth service required = none
auth client required = none
keyring = /dev/null
admin socket =
run dir = ${directory}
crash dir = ${directory}
log file = ${directory}/ceph.log
mon cluster log file = ${directory}/cluster.log
osd crush chooseleaf type = 0
osd pool default size = 1
osd pool default min size = 1
osd pool default pg num = 1
osd pool default pgp num = 1
osd pool default pg autoscale mode = off
[mon]
public addr = ${monitor}
mon data = ${directory}/mon
mon data avail crit = 0
paxos min wait = 0.01
paxos propose interval = 0.02
[osd]
osd data = ${directory}/osd
osd objectstore = memstore
osd class update on start = false
memstore device bytes = ${memoryBytes}
[client]
debug rgw = 0
rgw data = ${directory}/rgw
rgw frontends = beast endpoint=${gateway}
rgw enable apis = s3
rgw enable lc threads = false
rgw dynamic resharding = false
rgw thread pool size = 32
rgw gc obj min wait = 5
rgw gc processor period = 15
`
}

async function createBucket({ endpoint, credentials }: Omit<LocalStorage, "close">) {
  const deadline = Date.now() + START_TIMEOUT
  while (!(await fetch(endpoint, { method: "HEAD" }).catch(() => false))) {
    if (Date.now() > deadline) throw new Error("The gateway never answered.")
    await sleep(100)
  }
  const s3 = new AwsClient({ ...credentials, service: "s3", region: REGION })
  for (const [method, path, body] of [
    ["PUT", ""],
    ["PUT", "?cors", OPEN_CORS],
    // The gateway makes its data pools on first use, which should not fall on the first test.
    ["PUT", "/warm-up", "."],
    ["DELETE", "/warm-up"],
  ]) {
    const response = await s3.fetch(`${endpoint}/${BUCKET}${path}`, { method, body })
    if (!response.ok) throw new Error(`${method} /${BUCKET}${path}: ${await response.text()}`)
  }
}

/** Starts a one-node Ceph cluster and its S3 gateway on loopback. Objects live in memory. */
export async function startCeph({ memoryBytes = 8 * 1024 ** 3 } = {}): Promise<LocalStorage> {
  ensurePackages(["radosgw", "ceph-mon", "ceph-osd"])
  const directory = mkdtempSync(join(tmpdir(), "bucketdrop-ceph-"))
  const monitor = `v2:127.0.0.1:${await freePort()}`
  const gateway = `127.0.0.1:${await freePort()}`
  const [id, diskId] = [randomUUID(), randomUUID()]
  const [config, map] = [join(directory, "ceph.conf"), join(directory, "monmap")]
  for (const name of ["mon", "osd", "rgw"]) mkdirSync(join(directory, name))
  writeFileSync(config, configure({ directory, id, monitor, gateway, memoryBytes }))

  const daemons: ChildProcess[] = []
  const exits: Promise<unknown>[] = []
  const run = (command: string, ...args: string[]) =>
    promisify(execFile)(command, [...args, "-c", config], { timeout: START_TIMEOUT })
  function launch(command: string, ...args: string[]) {
    const daemon = spawn(command, [...args, "-f", "-c", config], { stdio: "ignore" })
    daemons.push(daemon)
    exits.push(once(daemon, "exit"))
  }
  function discard() {
    // There is nothing to flush, and a clean shutdown takes many seconds.
    for (const daemon of daemons) daemon.kill("SIGKILL")
    rmSync(directory, { recursive: true, force: true, maxRetries: 5 })
  }
  async function close() {
    process.off("exit", discard)
    discard()
    await Promise.all(exits)
  }
  process.on("exit", discard)

  const credentials = {
    accessKeyId: "BUCKETDROP",
    secretAccessKey: randomBytes(20).toString("hex"),
  }
  const storage = { endpoint: `http://${gateway}`, region: REGION, bucket: BUCKET, credentials }
  try {
    await run("monmaptool", "--create", "--fsid", id, "--addv", "a", `[${monitor}]`, map)
    await run("ceph-mon", "--mkfs", "-i", "a", "--monmap", map)
    launch("ceph-mon", "-i", "a")
    await run("ceph", "osd", "new", diskId)
    await run("ceph-osd", "--mkfs", "-i", "0", "--osd-uuid", diskId)
    launch("ceph-osd", "-i", "0")
    const keys = ["--access-key", credentials.accessKeyId, "--secret", credentials.secretAccessKey]
    await run("radosgw-admin", "user", "create", "--uid", "dev", "--display-name", "dev", ...keys)
    launch("radosgw")
    await createBucket(storage)
  } catch (cause) {
    const log = readFileSync(join(directory, "ceph.log"), { encoding: "utf8", flag: "a+" })
    await close()
    throw new Error(`Ceph did not start. Its log ends:\n${log.slice(-2000)}`, { cause })
  }
  return { ...storage, close }
}
