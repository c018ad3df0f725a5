import { defineConfig } from "vitest/config"
import { appTests, shared } from "../../vitest.config.ts"

export default defineConfig({
  ...shared,
  test: { ...appTests, maxWorkers: 2, include: ["tests/install/*.test.ts"] },
})
