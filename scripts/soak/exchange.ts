import type { IncomingHttpHeaders, IncomingMessage } from "node:http"
import type { EndpointRequest } from "@/lib/upload/contract"

export type Kind =
  | NonNullable<EndpointRequest["action"]>
  | "presign"
  | "file"
  | "part"
  | "preflight"
  | "probe"
  | "page"

export type Fault =
  /** The proxy answers in the server's place. */
  | { type: "status"; status: number; headers?: Record<string, string>; body?: string }
  /** The connection is reset before the server has the whole request. */
  | { type: "reset" }
  /** The request is neither read nor answered. */
  | { type: "stall" }
  /** The server acts, and then the connection is reset. */
  | { type: "lost reply" }
  /** The URL's date is set back a day, for good, so that storage itself refuses it. */
  | { type: "expiry" }
  /** The request, or the server's reply, waits in the proxy. */
  | { type: "held request" | "held reply"; until: Promise<unknown> }
  | { type: "edited reply"; edit(reply: ServerReply): void }

export interface ServerReply {
  status: number
  headers: IncomingHttpHeaders
  body: Buffer
}

/** One request from the browser, and what became of it. */
export interface Exchange {
  kind: Kind
  method?: string
  url: URL
  httpVersion: string
  headers: IncomingHttpHeaders
  /** Of a request to the endpoint. */
  json?: EndpointRequest
  /** Of a part. */
  number?: number
  at: number
  /** The browser is still waiting. */
  isOpen: boolean
  fault?: Fault["type"]
  /** What the server said, whether or not the browser heard it. */
  reply?: ServerReply
}

/** A request's headers as HTTP/1.1 has them. */
export function headersOf({ headers }: IncomingMessage): IncomingHttpHeaders {
  const ordinary = Object.entries(headers).filter(([name]) => !name.startsWith(":"))
  return { host: `${headers[":authority"]}`, ...Object.fromEntries(ordinary) }
}

/** `body` is given for a POST to the app, and only then. */
export function describeRequest(incoming: IncomingMessage, body?: Buffer) {
  const { method, url, httpVersion } = incoming
  const headers = headersOf(incoming)
  const address = new URL(`http://${headers.host}${url}`)
  const json: EndpointRequest | undefined = body && JSON.parse(body.toString())
  const number = Number(address.searchParams.get("partNumber")) || undefined

  function classify(): Kind {
    if (json) return json.action ?? "presign"
    if (method === "OPTIONS") return "preflight"
    if (method === "HEAD") return "probe"
    if (method === "GET") return "page"
    return number ? "part" : "file"
  }

  const facts = { url: address, httpVersion, headers, json, number, at: Date.now(), isOpen: true }
  return { kind: classify(), method, ...facts } satisfies Exchange
}
