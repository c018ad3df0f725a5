import { extname } from "node:path"
import tailwindcss from "@tailwindcss/vite"
import react from "@vitejs/plugin-react"
import { build, type Rolldown } from "vite"
import { ROOT } from "../tools"

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
}

/** Answers a request for one of a page's files, with any further headers. */
export type BuiltPage = (request: Request, headers?: Record<string, string>) => Response

/** Builds the `index.html` in `folder` for production, in memory. */
export async function buildPage(folder: string, { minify = true } = {}): Promise<BuiltPage> {
  const nodeEnv = process.env.NODE_ENV
  // Test runners set this, and Vite then builds for development.
  process.env.NODE_ENV = "production"
  const { output } = (await build({
    root: folder,
    configFile: false,
    logLevel: "error",
    plugins: [react(), tailwindcss()],
    resolve: { alias: { "@": ROOT } },
    build: { write: false, minify },
  }).finally(() => {
    process.env.NODE_ENV = nodeEnv ?? ""
  })) as Rolldown.RolldownOutput

  return (request, headers) => {
    const name = new URL(request.url).pathname.slice(1) || "index.html"
    const file = output.find(({ fileName }) => fileName === name)
    if (!file) return new Response(null, { status: 404 })
    const body = file.type === "chunk" ? file.code : Buffer.from(file.source)
    const type = TYPES[extname(name)] ?? "application/octet-stream"
    return new Response(body, { headers: { "content-type": type, ...headers } })
  }
}
