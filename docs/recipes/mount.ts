import { createServer } from "node:http"
import { getRequestListener } from "@hono/node-server"
import express from "express"
import { Hono } from "hono"
import type { UploadRoute } from "@/lib/upload-server"

// Turns a function of `Request` into a listener for Node. It does not need Hono itself.
const toListener = (route: UploadRoute) =>
  getRequestListener(route.handler, { overrideGlobalObjects: false })

export function withNode(route: UploadRoute) {
  return createServer(toListener(route))
}

export function withExpress(route: UploadRoute) {
  const app = express()
  // Before any body parser: the route reads the body itself, and stops at its own limit.
  app.all("/upload/signed-url", toListener(route))
  app.use(express.json())
  return app
}

export function withHono(route: UploadRoute) {
  return new Hono().all("/upload/signed-url", ({ req }) => route.handler(req.raw))
}
