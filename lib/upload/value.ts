import { describeStored, type Entry } from "./entry"
import { isShallowEqual } from "./equal"
import type { Runner } from "./runner"
import type { Store } from "./store"
import type { StoredFile } from "./types"

// How many reports a parent may lag behind.
const MAX_AWAITED = 50

const keysOf = (files: StoredFile[]) => JSON.stringify(files.map((file) => file.key))
const isSameFile = (a: StoredFile, b?: StoredFile) =>
  a.key === b?.key && (!a.sha256 || !b.sha256 || a.sha256 === b.sha256)

/** Keeps the completed entries and the parent's `value` in step. */
export function createValueSync(store: Store, runner: Runner) {
  let known: StoredFile[] = []
  let received: StoredFile[] | undefined
  // The keys of each value that was reported and has not come back yet.
  let awaited: string[] = []

  function entryFor(stored: StoredFile, entry: Entry | undefined) {
    if (entry?.stage.phase === "complete" && isSameFile(stored, entry.stage.stored)) {
      const { stored: before, data } = entry.stage
      const after = { ...before, ...stored }
      if (!isShallowEqual(before, after)) store.update(entry, describeStored(after, data))
      return entry
    }
    const added = store.add(describeStored(stored))
    runner.remember(added)
    return added
  }

  /** Makes `files` the completed entries. Those the parent has not heard of keep their places. */
  function apply(files: StoredFile[]) {
    const before = store.all()
    const reported = new Set(store.getSnapshot().state.value.map((file) => file.key))
    const isHeld = ({ stage }: Entry) =>
      stage.phase === "complete" && reported.has(stage.stored.key)
    const byKey = new Map(before.filter(isHeld).map((entry) => [entry.key, entry]))
    const unique = new Map(files.map((file) => [file.key, file]))
    const wanted = [...unique.values()].map((file) => entryFor(file, byKey.get(file.key)))
    const kept = new Set(wanted)
    for (const entry of before) if (isHeld(entry) && !kept.has(entry)) runner.remove(entry)

    let placed = 0
    const ordered = before.flatMap((entry) => {
      if (isHeld(entry)) return wanted.slice(placed, ++placed)
      // A replacement in flight stays behind all that it is to replace.
      return entry.replaces ? [...wanted.splice(placed), entry] : [entry]
    })
    store.reorder([...ordered, ...wanted.slice(placed)])
  }

  return {
    apply,
    start(defaultValue: StoredFile[]) {
      apply(defaultValue)
      known = defaultValue
    },
    /** Takes the `value` prop. The late echo of an earlier report changes nothing. */
    receive(value: StoredFile[]) {
      const previous = received
      received = value
      const isSame = (file: StoredFile, index: number) => isShallowEqual(file, previous?.[index])
      if (value.length === previous?.length && value.every(isSame)) return

      const keys = keysOf(value)
      const echoed = awaited.indexOf(keys)
      const isEcho = echoed !== -1 || (previous !== undefined && keys === keysOf(previous))
      awaited = isEcho ? awaited.slice(echoed + 1) : []
      if (isEcho && keys !== keysOf(known)) return
      apply(value)
      known = value
    },
    /** Whether the parent has yet to hear of this value. If so, it is expected to come back. */
    isNews(value: StoredFile[]) {
      const isKnown = (file: StoredFile, index: number) => isSameFile(file, known[index])
      if (value.length === known.length && value.every(isKnown)) return false
      known = value
      if (received) awaited = [...awaited.slice(-MAX_AWAITED), keysOf(value)]
      return true
    },
  }
}
