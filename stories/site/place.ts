import { useEffect } from "react"
import { BY_LINK, HOME, host, readAnchor } from "./links"

/** Names the present step of the history. Storybook overwrites `history.state`, so not that. */
const stepKey = () =>
  `bucketdrop-site:v1:place:${host.navigation?.currentEntry?.key ?? host.location.href}`

const pathIn = (search: string) => new URLSearchParams(search).get("path")
const pagePath = () => pathIn(host.location.search) ?? pathIn(HOME.slice(2))

// Where the browser allows no storage, every page opens at its top.
function keep(step: string, top: number | "") {
  try {
    sessionStorage.setItem(step, String(top))
  } catch {}
}

function keptFor(step: string) {
  try {
    const top = sessionStorage.getItem(step)
    return top ? Number(top) : undefined
  } catch {}
}

/**
 * Scrolls as a browser would if the page were not in a frame: after Back, Forward or a reload to
 * where the visitor was, and after a link to its heading or to the top.
 */
export function usePlace() {
  useEffect(() => {
    const page = pagePath()
    let step: string | undefined
    let growth: ResizeObserver | undefined

    function arrive() {
      step = stepKey()
      const top = keptFor(step)
      const heading = document.getElementById(readAnchor())
      const show = () =>
        top === undefined && heading ? heading.scrollIntoView() : scrollTo(0, top ?? 0)
      show()
      if (!top && !heading) return
      // Examples load late and change the page's height, so the place is held until it is touched.
      growth = new ResizeObserver(show)
      growth.observe(document.body)
    }

    function leave() {
      growth?.disconnect()
      if (step) keep(step, scrollY)
    }

    function onMove({ state }: PopStateEvent) {
      leave()
      step = undefined
      if (state === BY_LINK) keep(stepKey(), "")
      if (pagePath() === page) arrive()
    }

    const stop = new AbortController()
    const options = { capture: true, signal: stop.signal }
    for (const event of ["wheel", "pointerdown", "keydown"]) {
      addEventListener(event, () => growth?.disconnect(), options)
    }
    host.addEventListener("popstate", onMove, options)
    host.addEventListener("pagehide", leave, options)
    arrive()
    return () => {
      growth?.disconnect()
      stop.abort()
    }
  }, [])
}
