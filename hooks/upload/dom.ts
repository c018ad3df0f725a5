type Listeners = { [Type in keyof WindowEventMap]?: (event: WindowEventMap[Type]) => void }

/** Adds the listeners, and returns the function that removes them. */
export function listen(target: EventTarget | null, listeners: Listeners, capture = false) {
  const entries = Object.entries(listeners) as [string, EventListener][]
  for (const [type, listener] of entries) target?.addEventListener(type, listener, capture)
  return () => {
    for (const [type, listener] of entries) target?.removeEventListener(type, listener, capture)
  }
}

/** The document or shadow root of `node`. In a frame or a popup it is not the global `document`. */
export const rootOf = (node: Node) => node.getRootNode() as Document | ShadowRoot

export const windowOf = (node: Node) => node.ownerDocument?.defaultView ?? window

export const countColumns = (list: Element) =>
  getComputedStyle(list).gridTemplateColumns.split(" ").length

/** Takes Escape before a dialog around `element` can, until the returned function is called. */
export function onEscape(element: Element, cancel: (event: KeyboardEvent) => void) {
  function keydown(event: KeyboardEvent) {
    if (event.key !== "Escape") return
    event.preventDefault()
    event.stopPropagation()
    cancel(event)
  }
  return listen(windowOf(element), { keydown }, true)
}

/** Where an event began. Seen from outside a shadow root, `target` is only its host. */
export const originOf = (event: Event) => event.composedPath()[0] as Partial<HTMLElement>

/** `element` and everything around it, through shadow roots. */
function lineageOf(element: Element | null | undefined): Element[] {
  if (!element) return []
  const parent = element.parentElement ?? (element.parentNode as ShadowRoot | null)?.host
  return [element, ...lineageOf(parent)]
}

/** Whether a modal is open that `element` is not part of. */
export function isBehindModal(element: Element) {
  const lineage = lineageOf(element)
  // Dialog libraries mark the rest of the page in one of these ways.
  if (lineage.some((outer) => outer.matches("[inert], [aria-hidden=true]"))) return true
  const topmost = [element.ownerDocument, rootOf(element)]
    .flatMap((root) => [...root.querySelectorAll("dialog[open], [aria-modal=true]")])
    .filter((dialog) => dialog.getClientRects().length > 0)
    .filter((dialog) => dialog.matches(":modal, [aria-modal=true]:not([aria-hidden=true])"))
    .at(-1)
  return topmost !== undefined && !lineage.includes(topmost)
}

/**
 * The second click of a double click. The first has acted already, and may have put another
 * button under the pointer.
 */
export const isRepeatClick = (event: { detail: number }) => event.detail > 1

/** Calls `act` for a first click, and keeps the second from whatever has moved under the pointer. */
export function onFirstClick(event: { detail: number; currentTarget: Node }, act: () => void) {
  if (isRepeatClick(event)) return
  function click(next: MouseEvent) {
    if (!isRepeatClick(next)) return stop()
    next.preventDefault()
    next.stopPropagation()
  }
  const stop = listen(windowOf(event.currentTarget), { click }, true)
  act()
}
