import type { DiskFile } from "../soak/files"
import { writeFiles, writePhotos } from "./files"
import type { Link } from "./link"
import type { Contender, Setup } from "./page/probe"
import { PEERS } from "./peers"

export interface Scenario {
  title: string
  write(folder: string): Promise<DiskFile[]>
  link: Link
  /** The first is what the others are compared with. */
  contenders: Contender[]
  setup?: Pick<Setup, "method" | "isMultipart" | "isGrid">
  /** Sampling memory takes processor time, so it is done only where there is a target. */
  watchesMemory?: boolean
}

const EVERYONE: Contender[] = ["floor", ...PEERS, "bucketdrop"]

const linkOf = (total: number): Link => ({ roundTripMs: 40, perConnection: 25, total })
const noise = (count: number, size: number) => (folder: string) => writeFiles(folder, count, size)

// With no delay to wait for, any cost that grows with the list shows in the time.
const crowdOf = (count: number): Scenario => ({
  title: `${count.toLocaleString("en")} × 20 kB by POST policy, no delay`,
  write: noise(count, 20_000),
  link: { ...linkOf(100), roundTripMs: 0 },
  contenders: ["bucketdrop"],
  setup: { method: "POST" },
  watchesMemory: true,
})

export const SCENARIOS = {
  put: {
    title: "1,000 × 20 kB by PUT, link 100 MB/s",
    write: noise(1000, 20_000),
    link: linkOf(100),
    contenders: EVERYONE,
  },
  post: {
    title: "1,000 × 20 kB by POST policy, link 100 MB/s",
    write: noise(1000, 20_000),
    link: linkOf(100),
    contenders: ["floor", "bucketdrop"],
    setup: { method: "POST" },
  },
  medium: {
    title: "40 × 4 MB, link 25 MB/s",
    write: noise(40, 4e6),
    link: linkOf(25),
    contenders: EVERYONE,
  },
  large: {
    title: "1 GiB by multipart, link 50 MB/s",
    write: noise(1, 1024 ** 3),
    link: linkOf(50),
    contenders: EVERYONE,
    setup: { isMultipart: true },
    watchesMemory: true,
  },
  "1k": crowdOf(1000),
  "10k": crowdOf(10_000),
  hash: {
    title: "SHA-256 of 1 GiB",
    write: noise(1, 1024 ** 3),
    link: linkOf(100),
    contenders: ["hash-wasm", "hasher"],
  },
  photos: {
    title: "200 photos of 12 megapixels in the grid, link 100 MB/s",
    write: (folder) => writePhotos(folder, 200),
    link: linkOf(100),
    contenders: ["bucketdrop"],
    setup: { isGrid: true },
    watchesMemory: true,
  },
} satisfies Record<string, Scenario>

export type ScenarioName = keyof typeof SCENARIOS
