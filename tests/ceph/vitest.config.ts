import { join } from "node:path"
import { defineConfig } from "vitest/config"

if (!process.env.TEST_CEPH) throw new Error("These tests need Ceph. Run: npm run test:ceph")

const root = join(import.meta.dirname, "../..")

export default defineConfig({
  root,
  resolve: { alias: { "@": root } },
  test: {
    include: ["tests/ceph/*.test.ts", "tests/server/bucket/*.test.{ts,tsx}"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 20_000 } },
  },
})
