import { storybookTest } from "@storybook/addon-vitest/vitest-plugin"
import tailwindcss from "@tailwindcss/vite"
import react from "@vitejs/plugin-react"
import { playwright } from "@vitest/browser-playwright"
import { defineConfig } from "vitest/config"
import { dependencies } from "./registry/items/dependencies.ts"
import { uploadBackend } from "./scripts/backend-plugin.ts"
import { lightChromium } from "./scripts/browser.ts"

export const shared = { resolve: { alias: { "@": import.meta.dirname } } }

/** For tests that install the registry into an app and build it. */
export const appTests = {
  globalSetup: "tests/install/serve-registry.ts",
  testTimeout: 600_000,
  hookTimeout: 120_000,
}

const launchOptions = await lightChromium(
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
)
const chromium = () => ({
  enabled: true,
  headless: true,
  screenshotFailures: false,
  provider: playwright({ launchOptions }),
  instances: [{ browser: "chromium" as const }],
})

const SUBPATHS_ONLY = ["@hookform/resolvers", "@noble/hashes", "libheif-js"]
const SERVER_ONLY = ["sharp"]

// Vite reloads the page when it meets a package that it has not bundled, as in a lazy import or a
// worker. That would break the running test, so name them all.
const optimizeDeps = {
  include: [
    ...Object.keys(dependencies).filter(
      (name) => ![...SUBPATHS_ONLY, ...SERVER_ONLY].includes(name),
    ),
    "@noble/hashes/sha2.js",
    "@noble/hashes/legacy.js",
    "@noble/hashes/utils.js",
    "@hookform/resolvers/zod",
    "@radix-ui/react-dialog",
    "@radix-ui/react-dropdown-menu",
    "@radix-ui/react-select",
    "@testing-library/dom",
    "@base-ui/react/dialog",
    "@base-ui/react/drawer",
    "@base-ui/react/menu",
    "@tiptap/core",
    "@tiptap/extension-image",
    "@tiptap/pm/state",
    "@tiptap/pm/view",
    "@tiptap/react",
    "@tiptap/starter-kit",
    "axe-core",
    "file-type/core",
    "libheif-js/libheif-wasm/libheif-bundle.mjs",
    "sugar-high",
    "sugar-high/lang",
    "marked",
    "github-slugger",
    "minisearch",
    "tailwindcss/colors",
    "vaul",
    "fast-check",
    "react",
    "react/jsx-dev-runtime",
    "react-dom",
    "react-dom/client",
    "react-dom/server",
    "vitest-browser-react",
  ],
}

export default defineConfig({
  ...shared,
  test: {
    // Generous, so that a busy machine fails nothing.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
    projects: [
      { extends: true, test: { name: "engine", include: ["tests/engine/**/*.test.ts"] } },
      {
        extends: true,
        test: {
          name: "jsdom",
          environment: "jsdom",
          setupFiles: "tests/jsdom/clean-up.ts",
          include: ["tests/jsdom/*.test.{ts,tsx}"],
        },
      },
      { extends: true, test: { name: "image", include: ["tests/image/**/*.test.ts"] } },
      {
        extends: true,
        test: { name: "server", include: ["tests/{server,disk,doctor}/**/*.test.ts"] },
      },
      {
        extends: true,
        test: { name: "tooling", include: ["tests/{registry,playground}/*.test.ts"] },
      },
      {
        extends: true,
        test: { name: "recovery", include: ["tests/recovery/*.test.ts"], maxConcurrency: 3 },
      },
      { extends: true, test: { name: "e2e", include: ["tests/e2e/**/*.test.ts"], ...appTests } },
      {
        extends: true,
        plugins: [react(), tailwindcss(), uploadBackend()],
        optimizeDeps,
        test: {
          name: "browser",
          globalSetup: "tests/support/folder.ts",
          include: ["tests/browser/**/*.test.{ts,tsx}"],
          browser: chromium(),
        },
      },
      {
        extends: true,
        plugins: [storybookTest()],
        optimizeDeps,
        test: { name: "storybook", browser: chromium() },
      },
    ],
  },
})
