import { join } from "node:path"
import { defineConfig } from "vitest/config"
import { writeApp } from "./write-app.ts"

const root = join(import.meta.dirname, "../..")

// One of the tests comes out of a guide, so it has to be there before Vitest looks for it.
writeApp()

export default defineConfig({
  root,
  resolve: { alias: { "@": root } },
  test: {
    testTimeout: 120_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 40_000 } },
    fileParallelism: false,
    projects: [
      { extends: true, test: { name: "guides", include: ["tests/destinations/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "jsdom",
          environment: "jsdom",
          include: ["tests/destinations/app/*.test.tsx"],
        },
      },
    ],
  },
})
