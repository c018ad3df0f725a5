import type { EndpointRequest } from "@/lib/upload/contract"

export interface Reply {
  /** 0 when no reply came. */
  status: number
  body: string
  retryAfter?: string | null
}

interface Outgoing {
  url: string
  headers: Record<string, string>
  signal: AbortSignal
}

/** Everything the engine asks of the network. Each method should stop when `signal` aborts. */
export interface Transport {
  /** POSTs JSON to the endpoint. */
  call(
    request: Outgoing & { body: EndpointRequest; credentials?: RequestCredentials },
  ): Promise<Reply>
  /** Sends bytes to storage. `onProgress` takes 0 to 1. */
  send(
    request: Outgoing & {
      method: "PUT" | "POST"
      body: Blob | FormData
      onProgress(fraction: number): void
    },
  ): Promise<Reply>
  /** Whether anything at all answers at `url`. Without it, everything is taken to. */
  reaches?(url: string, signal: AbortSignal): Promise<boolean>
}

const NO_REPLY: Reply = { status: 0, body: "" }

export const browserTransport: Transport = {
  async call({ url, body, ...init }) {
    const json = JSON.stringify(body)
    try {
      const response = await fetch(url, { ...init, method: "POST", body: json })
      const retryAfter = response.headers.get("retry-after")
      return { status: response.status, body: await response.text(), retryAfter }
    } catch {
      return NO_REPLY
    }
  },

  // Only XMLHttpRequest reports upload progress in every browser.
  send: ({ url, method, headers, body, signal, onProgress }) =>
    new Promise((resolve) => {
      const xhr = new XMLHttpRequest()
      const abort = () => xhr.abort()
      xhr.upload.onprogress = ({ loaded, total }) => total > 0 && onProgress(loaded / total)
      xhr.onloadend = () => {
        signal.removeEventListener("abort", abort)
        // Asking by name logs an error when CORS does not expose the header.
        const retryAfter = /^retry-after: (.*)$/im.exec(xhr.getAllResponseHeaders())?.[1]
        resolve({ status: xhr.status, body: xhr.responseText, retryAfter })
      }
      xhr.open(method, url)
      for (const [name, value] of Object.entries(headers)) xhr.setRequestHeader(name, value)
      signal.addEventListener("abort", abort)
      xhr.send(body)
    }),

  reaches: (url, signal) =>
    fetch(url, {
      method: "HEAD",
      // A redirect is an answer, and may lead to a sign-in site that the page's policy forbids.
      ...(url === "/" ? { redirect: "manual" } : { mode: "no-cors" }),
      cache: "no-store",
      credentials: "omit",
      signal,
    }).then(
      () => true,
      () => false,
    ),
}
