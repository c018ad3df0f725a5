import type { Files } from "./messages"
import { holdLock } from "./request"
import type { Listener, Snapshot, Store, UploadEvent } from "./store"
import type { UploadError } from "./types"

// What the page does about uploads: it tells screen readers, and stays alive while they run.

type Watched = Pick<Store, "subscribe" | "getSnapshot" | "getRow">

// Events that follow each other this closely are spoken together.
const QUIET_MS = 300

function describeErrors(errors: UploadError[], saidFailed: (p: Files & UploadError) => string) {
  const groups = new Map<string, UploadError & Files>()
  for (const error of errors) {
    const count = (groups.get(error.reason)?.count ?? 0) + 1
    groups.set(error.reason, { ...error, count, name: error.fileName ?? "" })
  }
  return [...groups.values()].map((group) => {
    const isWholeSentence = !group.name || (group.count === 1 && group.message !== group.reason)
    return isWholeSentence ? group.message : saidFailed(group)
  })
}

/**
 * Tells screen readers of starts, finishes and failures, until the returned function is called.
 * `missed` is what happened while this code was being fetched.
 */
export function announce(store: Watched, pickers: Set<Element>, missed: UploadEvent[]) {
  const release = holdLiveRegion()
  let unspoken: UploadEvent[] = []
  let wasOffline = false
  let timer: ReturnType<typeof setTimeout> | undefined

  function speak() {
    const { state, isOffline, display } = store.getSnapshot()
    const { messages } = display
    // Finishes are saved up until nothing is on its way.
    const isDue = ({ type }: UploadEvent) => type !== "completed" || !state.isUploading
    const events = unspoken.filter(isDue)
    unspoken = unspoken.filter((event) => !isDue(event))

    function tell(type: UploadEvent["type"], sentence: (files: Files & { id: string }) => string) {
      const files = events.flatMap((event) =>
        "file" in event && event.type === type ? event.file : [],
      )
      // A file that has been refused since it started was never really on its way.
      const told = files.filter(({ id }) => type === "removed" || store.getRow(id))
      const last = told.at(-1)
      return last ? sentence({ id: last.id, name: last.name, count: told.length }) : ""
    }

    // A failed row that has gone since is no news.
    const errors = events.flatMap((event) =>
      "error" in event && (event.type === "refused" || store.getRow(event.file.id))
        ? event.error
        : [],
    )
    const sentences = [
      tell("removed", messages.saidRemoved),
      tell("moved", ({ id, name }) => {
        const ids = state.files.filter((file) => !file.replaces).map((file) => file.id)
        return messages.saidMoved({ name, position: ids.indexOf(id) + 1, count: ids.length })
      }),
      tell("renamed", messages.saidRenamed),
      tell("added", messages.saidAdded),
      tell("started", messages.saidStarted),
      ...describeErrors(errors, messages.saidFailed),
      tell("replaced", messages.saidReplaced),
      tell("completed", messages.saidCompleted),
      isOffline && !wasOffline ? messages.offline : "",
    ]
    wasOffline = isOffline
    timer = undefined
    if (sentences.some(Boolean)) say(sentences.filter(Boolean).join(" "), [...pickers][0])
  }

  const listen: Listener = ({ state, isOffline }, events) => {
    if (events.some(({ type }) => type === "forgotten")) {
      unspoken = []
      return silence()
    }
    const spoken = events.filter(({ type }) => type !== "declared" && type !== "edited")
    for (const event of spoken) unspoken.push(event)
    const hasNews = spoken.some(({ type }) => type !== "completed")
    const isOwed = (unspoken.length > 0 && !state.isUploading) || isOffline !== wasOffline
    if (hasNews) clearTimeout(timer)
    if (hasNews || (isOwed && timer === undefined)) timer = setTimeout(speak, QUIET_MS)
  }

  listen(store.getSnapshot(), missed)
  const unsubscribe = store.subscribe(listen)
  return () => {
    unsubscribe()
    clearTimeout(timer)
    release()
  }
}

// Screen readers ignore a region that arrives together with its words.
const SETTLE_MS = 100
const LINGER_MS = 7000

// One region serves every uploader on the page.
let region: HTMLElement | undefined
let holders = 0
const timers = new Set<ReturnType<typeof setTimeout>>()

function later(action: () => void, milliseconds: number) {
  const timer = setTimeout(() => {
    timers.delete(timer)
    action()
  }, milliseconds)
  timers.add(timer)
}

function silence() {
  for (const timer of timers) clearTimeout(timer)
  timers.clear()
  region?.replaceChildren()
}

/** Keeps the region in the page until the returned function is called. */
function holdLiveRegion() {
  if (holders++ === 0) {
    region = document.createElement("div")
    region.dataset.slot = "upload-live-region"
    region.setAttribute("aria-live", "polite")
    region.style.cssText =
      "position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%);white-space:nowrap"
    document.body.append(region)
  }
  return () => {
    if (--holders > 0) return
    silence()
    region?.remove()
    region = undefined
  }
}

/** `near` is any element of the uploader, which may be in a shadow root or another window. */
function say(sentence: string, near?: Element) {
  if (!region) return
  // Everything outside a modal <dialog> is inert, and so silent.
  const page = near?.ownerDocument ?? document
  const roots = [page, (near?.getRootNode() ?? page) as ParentNode]
  const dialogs = roots.flatMap((root) => [...root.querySelectorAll("dialog[open]")])
  const host = dialogs.filter((dialog) => dialog.matches(":modal")).pop() ?? page.body
  if (region.parentNode !== host) {
    region.replaceChildren()
    host.append(region)
  }
  const line = document.createElement("div")
  line.textContent = sentence
  later(() => region?.append(line), SETTLE_MS)
  later(() => line.remove(), LINGER_MS)
}

export interface PageSettings {
  warnOnLeave: boolean
  keepAwake: boolean
}

/** Takes hold of something, and returns how to let it go. */
type Hold = () => () => void

const warnOnLeave: Hold = () => {
  const warn = (event: Event) => event.preventDefault()
  addEventListener("beforeunload", warn)
  return () => removeEventListener("beforeunload", warn)
}

/** Chrome's energy saver freezes a hidden tab, unless it holds a lock. */
const stayUnfrozen: Hold = () => holdLock("bucketdrop:uploading")

/** The browser ends a wake lock when the page is hidden, so it is taken again on return. */
const keepScreenOn: Hold = () => {
  let lock: Promise<WakeLockSentinel | undefined> | undefined
  const letGo = () => lock?.then((sentinel) => sentinel?.release()).catch(() => {})
  function take() {
    if (document.hidden) return
    letGo()
    lock = navigator.wakeLock?.request("screen").catch(() => undefined)
  }
  take()
  document.addEventListener("visibilitychange", take)
  return () => {
    document.removeEventListener("visibilitychange", take)
    letGo()
  }
}

/**
 * Keeps the page from being left, frozen or dimmed while uploads run, until the returned function
 * is called. Each is held only while needed, since it may keep a page out of the back/forward cache.
 */
export function keepPageAlive(store: Watched, settings: PageSettings) {
  const held = new Map<Hold, () => void>()

  function toggle(hold: Hold, isWanted: boolean) {
    if (isWanted === held.has(hold)) return
    held.get(hold)?.()
    if (isWanted) held.set(hold, hold())
    else held.delete(hold)
  }

  function update({ state: { isUploading }, hasPaused }: Snapshot) {
    toggle(warnOnLeave, (isUploading || hasPaused) && settings.warnOnLeave)
    toggle(stayUnfrozen, isUploading)
    toggle(keepScreenOn, isUploading && settings.keepAwake)
  }

  update(store.getSnapshot())
  const unsubscribe = store.subscribe(update)
  return () => {
    unsubscribe()
    for (const letGo of held.values()) letGo()
  }
}
