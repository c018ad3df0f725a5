import { fork } from "node:child_process"
import { request } from "node:http"
import { pipeline } from "node:stream"
import { fileURLToPath } from "node:url"
import type { Connect, Plugin } from "vite"

/**
 * Serves the development backend under `/upload/` on a Vite dev server. It uses the backend at
 * `UPLOAD_BACKEND_URL` if that is set, and otherwise starts one.
 */
export function uploadBackend(): Plugin {
  return {
    name: "bucketdrop:upload-backend",
    apply: "serve",
    async configureServer(server) {
      const url = process.env.UPLOAD_BACKEND_URL ?? (await forkBackend())
      server.middlewares.use(forwardTo(url))
    },
  }
}

let forked: Promise<string> | undefined

// A process of its own, since config files are loaded without the `@/` alias.
function forkBackend() {
  forked ??= new Promise<string>((resolve, reject) => {
    const child = fork(fileURLToPath(new URL("backend-process.ts", import.meta.url)), {
      execArgv: ["--import", "tsx"],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    })
    child.once("exit", () => reject(new Error("The upload backend failed to start; see above.")))
    child.once("message", (url) => {
      child.unref()
      child.channel?.unref()
      resolve(String(url))
    })
  })
  return forked
}

function forwardTo(backendUrl: string): Connect.NextHandleFunction {
  return (incoming, outgoing, next) => {
    if (!incoming.url?.startsWith("/upload/")) return next()
    const { method, headers } = incoming
    // Without `agent: false`, a kept-alive socket can close under a request.
    const upstream = request(backendUrl + incoming.url, { method, headers, agent: false })
    upstream.once("response", (reply) => {
      outgoing.writeHead(reply.statusCode ?? 502, reply.headers)
      pipeline(reply, outgoing, () => {})
    })
    upstream.on("error", () => outgoing.destroy())
    outgoing.once("close", () => upstream.destroy())
    incoming.pipe(upstream)
  }
}
