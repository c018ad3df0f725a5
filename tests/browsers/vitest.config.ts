import { defineConfig } from "vitest/config"
import { appTests, shared } from "../../vitest.config.ts"

export default defineConfig({
  ...shared,
  test: { ...appTests, include: ["tests/browsers/*.test.ts"] },
})
