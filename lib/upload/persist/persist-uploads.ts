import type { Engine, Persistence } from "@/lib/upload/config"
import { isRecord, quietly } from "@/lib/upload/primitives"
import { parseSize, type Size } from "@/lib/upload/rules"
import { FORGOTTEN, forgottenAt } from "@/lib/upload/uploader"
import { deleteDrafts, isForgotten } from "./database"
import { createDraft, type Draft, type DraftSettings, lastSavesDone } from "./draft"
import { forgetHandles } from "./restore"

export interface PersistOptions {
  /** Sets one user's draft apart from all others. While it is `null` or `undefined`, nothing is kept. */
  key: string | number | null | undefined
  /** The most bytes kept for unfinished files, over the whole site. Default: 2 GB. */
  budget?: Size
  /** Seconds for which a row is kept after it was picked. Default: one day. */
  expiresIn?: number
}

// A draft lasts as long as its uploader, which React may stop and start again.
const drafts = new WeakMap<Engine, Draft>()
// The start of the names under which uploads in parts, and tus uploads, are remembered.
const RESUME_RECORDS = "bucketdrop:resume:"

/** Tells this page's uploaders of a sign-out, as the browser does when localStorage changes. */
function tellPage(item: StorageEventInit) {
  forgetHandles()
  dispatchEvent(new StorageEvent("storage", item))
}

let channel: BroadcastChannel | undefined

/** Other tabs hear of a sign-out through localStorage. This tells drafts even when that is full. */
function openChannel() {
  channel ??= new BroadcastChannel("bucketdrop:forget")
  channel.onmessage = ({ data }) => isRecord(data) && tellPage(data)
  return channel
}

/** For `config.persist`: brings the draft back after a reload, a crash or a restart. */
export function persistUploads(options: PersistOptions): Persistence | undefined {
  if (typeof options !== "object" || !("key" in options) || options.key === "") {
    throw new TypeError('persistUploads needs a key, such as { key: "user-7/new-expense" }.')
  }
  const { budget = "2GB", expiresIn = 24 * 60 * 60 } = options
  if (!(expiresIn > 0)) throw new TypeError(`expiresIn: ${expiresIn} is not a number of seconds.`)
  const settings = { key: String(options.key), budget: parseSize(budget, "budget"), expiresIn }
  return options.key === null || options.key === undefined ? undefined : persistenceFor(settings)
}

function persistenceFor(settings: DraftSettings): Persistence {
  return {
    key: settings.key,
    part: (name) => persistenceFor({ ...settings, part: `${settings.part ?? ""}/${name}` }),
    attach(engine) {
      // Without locks, as on plain HTTP, two tabs might both upload a row.
      if (!globalThis.indexedDB || !navigator.locks) return () => {}
      let draft = drafts.get(engine)
      if (draft?.key !== settings.key) draft?.takeOffScreen()
      if (draft?.key !== settings.key || isForgotten(draft)) {
        draft = createDraft(engine, settings)
        drafts.set(engine, draft)
      }
      const connection = new AbortController()
      openChannel()
      draft.connect(connection.signal)
      return () => connection.abort()
    },
  }
}

/**
 * For signing out. In every tab it empties every uploader, with `persist` or without, and deletes
 * what the browser has kept. With a `key`, it does that for that draft alone.
 */
export async function forgetUploads(key?: string | number) {
  if (typeof document === "undefined") return
  const chosen = key === undefined ? undefined : String(key)
  const time = Math.max(Date.now(), forgottenAt(chosen)) + 1
  const item = { key: FORGOTTEN + (chosen ?? ""), newValue: String(time) }
  tellPage(item)
  quietly((storage) => {
    for (const name of chosen === undefined ? Object.keys(storage) : []) {
      const isOfOneDraft = name.startsWith(FORGOTTEN) && name !== FORGOTTEN
      if (isOfOneDraft || name.startsWith(RESUME_RECORDS)) storage.removeItem(name)
    }
    storage.setItem(item.key, item.newValue)
  })
  if (!globalThis.indexedDB) return
  // A tab that runs an earlier release expects the key alone.
  for (const message of [item, chosen]) openChannel().postMessage(message)
  // A save that is under way would otherwise land after the deletion.
  await lastSavesDone()
  await deleteDrafts((draft) => chosen === undefined || draft.key === chosen).catch((cause) => {
    // A browser that denies the site its storage has kept nothing, and must not stop a sign-out.
    if (cause?.name !== "SecurityError") throw cause
  })
}
