import { readFile } from "node:fs/promises"
import { join } from "node:path"
import type { StorybookConfig } from "@storybook/react-vite"
import tailwindcss from "@tailwindcss/vite"
import { mergeConfig, type Plugin } from "vite"
import { uploadBackend } from "../scripts/backend-plugin.ts"
import { writeTarball } from "../scripts/package/tarball.ts"
import { siteTexts } from "../scripts/site-text.ts"
import { ROOT } from "../scripts/tools.ts"
import { manual, manualIndexer, SIDEBAR } from "./manual.ts"
import { swaps } from "./swaps.ts"

const CACHE = join(ROOT, ".cache/site")
const PAGES = ["../README.md", "../docs/**/*.md"]

/** The static site holds the package's tarball. In development it is packed when it is asked for. */
const tarball = (): Plugin => ({
  name: "bucketdrop:tarball",
  configureServer({ middlewares }) {
    middlewares.use("/bucketdrop.tgz", (_, response, next) => {
      writeTarball(CACHE)
        .then((path) => readFile(path))
        .then((bytes) => response.setHeader("Content-Type", "application/gzip").end(bytes), next)
    })
  },
})

/** `npm run build` writes these files. In development they are made when they are asked for. */
const siteText = (): Plugin => ({
  name: "bucketdrop:site-text",
  configureServer({ middlewares }) {
    middlewares.use(({ url = "", headers }, response, next) => {
      // Vite serves the same paths to the site's own code, as modules.
      const isForCode = headers["sec-fetch-dest"] === "script"
      if (isForCode || !/^\/(llms(-full)?\.txt|README\.md|docs\/.+\.md)$/.test(url)) return next()
      const text = siteTexts().get(url.slice(1))
      if (text === undefined) return next()
      response
        .setHeader("Content-Type", "text/plain; charset=utf-8")
        .end(text.replaceAll("127.0.0.1:6006", headers.host ?? "$&"))
    })
  },
})

/** The items for a namespace with `{style}` in its URL, which are not committed. */
const byStyle = (): Plugin => ({
  name: "bucketdrop:by-style",
  configureServer({ middlewares }) {
    let writing: Promise<void> | undefined
    middlewares.use(({ url = "" }, response, next) => {
      const path = /^\/r\/(ui\/)?styles\/[\w-]+\/[\w-]+\.json(?=\?|$)/.exec(url)?.[0]
      if (!path) return next()
      writing ??= import("../scripts/registry/by-style.ts").then(({ writeByStyle }) =>
        writeByStyle(join(ROOT, "public/r"), join(CACHE, "r")),
      )
      writing
        .then(() => readFile(join(CACHE, path)))
        .then((json) => response.setHeader("Content-Type", "application/json").end(json))
        .catch((error) => next(error.code === "ENOENT" ? undefined : error))
    })
  },
})

const config: StorybookConfig = {
  framework: "@storybook/react-vite",
  // Vitest would run each Markdown page as a test file.
  stories: ["../stories/**/*.stories.tsx", ...(process.env.VITEST ? [] : PAGES)],
  experimental_indexers: (indexers = []) => [manualIndexer, ...indexers],
  storySorts: [{ order: ["Welcome", "Playground", ...Object.keys(SIDEBAR)] }],
  addons: ["@storybook/addon-docs", "@storybook/addon-a11y"],
  staticDirs: ["../public", "./static"],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  features: { sidebarOnboardingChecklist: false },
  viteFinal: (vite) =>
    mergeConfig(vite, {
      plugins: [
        tailwindcss(),
        uploadBackend(),
        manual(),
        tarball(),
        siteText(),
        byStyle(),
        swaps(),
      ],
      resolve: { alias: { "@": ROOT } },
      // "use client" means nothing here, and each file that has it would be warned of.
      build: { rolldownOptions: { checks: { moduleLevelDirective: false } } },
      // Found late, a dependency that loads on demand would reload the page in mid-upload.
      optimizeDeps: {
        include: [
          "hash-wasm",
          "react-easy-crop",
          "@tanstack/react-virtual",
          "axe-core",
          "sugar-high",
          "sugar-high/lang",
          "marked",
          "github-slugger",
          "minisearch",
          "tailwindcss/colors",
          "@hugeicons/core-free-icons",
          "@hugeicons/react",
          "@phosphor-icons/react",
          "@remixicon/react",
          "@tabler/icons-react",
        ],
      },
    }),
}

export default config
