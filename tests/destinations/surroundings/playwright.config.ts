import { defineConfig } from "@playwright/test"

export default defineConfig({
  testMatch: "*.spec.ts",
  expect: { timeout: 20_000 },
  use: JSON.parse(process.env.PLAYWRIGHT_USE ?? "{}"),
})
