import type { Transport } from "@/components/upload"
import { browserTransport } from "@/lib/upload/request"
import { createSimulatedTransport, type Simulation } from "@/lib/upload/simulated-transport"

/** Only the development server has an endpoint behind it. */
export const HAS_ENDPOINT = import.meta.env.DEV

/** For `addFiles`, with the files that a page adds itself. Each of their requests then says so. */
export const AS_SAMPLES = { metadata: "sample" }

const NO_REPLY = { status: 0, body: "" }

/**
 * A page's samples are simulated, so that opening it stores nothing. A visitor's own files are
 * really uploaded wherever there is an endpoint, and of the simulation only `offline` holds them.
 */
export function createSiteTransport(simulation: () => Simulation): Transport {
  const simulated = createSimulatedTransport(simulation)
  if (!HAS_ENDPOINT) return simulated
  const isOffline = () => simulation().offline
  return {
    ...simulated,
    async call(request) {
      if (request.body.metadata === AS_SAMPLES.metadata) return simulated.call(request)
      return isOffline() ? NO_REPLY : browserTransport.call(request)
    },
    async send(request) {
      if (new URL(request.url).hostname.endsWith(".invalid")) return simulated.send(request)
      if (isOffline()) return NO_REPLY
      const cut = new AbortController()
      return browserTransport.send({
        ...request,
        signal: AbortSignal.any([request.signal, cut.signal]),
        onProgress: (share) => (isOffline() ? cut.abort() : request.onProgress(share)),
      })
    },
  }
}
