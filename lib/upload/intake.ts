import type { StoredFile } from "./contract"
import {
  describeFile,
  describeStored,
  type Entry,
  isComplete,
  isElsewhere,
  isReplacedBy,
  listStored,
  nameOf,
  needsFile,
  pathOf,
} from "./entry"
import {
  checkType,
  duplicate,
  fields,
  notPrepared,
  refusal,
  tooLarge,
  tooMany,
  totalTooLarge,
} from "./errors"
import type { Text } from "./messages"
import { createPool, isBlob, sleep } from "./primitives"
import { isAccepted, parseSize } from "./rules"
import type { FirstPhase, Runner, Starting } from "./runner"
import type { Destination, Limits, Store } from "./store"
import type { AddFilesOptions, Awaitable, Field, FileUpload, Transform, UploadError } from "./types"

// Reading a picked file's size waits for the disk, so a large pick is taken in slices.
const FILES_PER_TASK = 25
const MS_PER_TASK = 20
// A transform may hold a decoded photo in memory.
const PREPARED_AT_ONCE = 3

/** What the engine knows of a pick, beside what the app has said. */
export type PickOrigin = Pick<Entry, "target" | "metadata">

interface Picking extends PickOrigin, Pick<Entry, "replaces" | "check"> {
  isCancelled?: boolean
  isPaused?: boolean
}

export interface Preparation {
  validate?(file: File): Awaitable<string | null | undefined | false>
  transforms: Transform[]
}

export interface Intake {
  /** Resolves with the accepted rows, once every file is accepted or refused. */
  add(files: File[], options: AddFilesOptions, origin?: PickOrigin): Promise<FileUpload[]>
  addStored(files: StoredFile[]): FileUpload[]
  /** What a pick that is made now keeps, however long it takes to get its rows. */
  originNow(): PickOrigin
  /** Gives an entry its picked file, and sets it going. */
  fill(entry: Entry, file: File, phase?: FirstPhase): Entry
  /** The file in a format that this browser can show, as an editor needs it. */
  convert(file: File): Promise<File>
  /** Resolves when the picks made so far are all accepted or refused. */
  settled(): Promise<unknown>
  /** These three are for the files of a pick that have no row yet. */
  start(): void
  setPaused(isPaused: boolean): void
  cancel(): void
}

const hasFailed = ({ stage }: Entry) => stage.phase === "error"

/** Turns each picked file into an entry, or into a refusal. */
export function createIntake(
  store: Store,
  runner: Runner,
  settings: {
    limits: Limits
    preparation: Preparation
    starting: Starting
    destination: Destination
    text: Text
  },
): Intake {
  const { limits, preparation, starting, destination, text } = settings
  const inTurn = createPool(() => PREPARED_AT_ONCE)
  const picks = new Map<Picking, Promise<unknown>>()
  const field = (): Field => ({
    maxSize: parseSize(limits.maxSize),
    accepts: (file) => isAccepted(file, limits.storedRules),
  })

  function checkSize(file: Pick<Entry, "name" | "size" | "type" | "replaces" | "target">) {
    if (file.size > parseSize(limits.maxSize)) {
      const error = tooLarge(file, limits.maxSize, text)
      const details = "One request carries at most 5 GB. Turn on `multipart`."
      return limits.needsMultipart ? { ...error, details } : error
    }
    const total = file.size + (file.replaces ? 0 : store.totalSize() - (file.target?.size ?? 0))
    if (total > limits.maxTotalBytes) return totalTooLarge(file, limits.maxTotalSize, text)
  }

  /** Gives a refusal, or nothing once the entry holds the file to upload. */
  async function vet(entry: Entry, picked: File) {
    const objection = store.has(entry) && (await preparation.validate?.(picked))
    if (objection) {
      const message = typeof objection === "string" ? objection : text.messages.notPrepared
      return refusal("invalid_file", entry, message)
    }
    if (!store.has(entry)) return
    const result = describeFile(await applyTransforms(picked, preparation.transforms, field()))
    await entry.check?.(result.file)
    // What was let in only to be converted must have been.
    const rules = field().accepts(picked) ? [] : limits.storedRules
    const error = checkType(result, { ...text, rules }) ?? checkSize({ ...entry, ...result })
    if (!error) store.update(entry, { ...result, isRaw: false })
    return error
  }

  async function prepare(entry: Entry, file: File) {
    const earlier = entry.replaces || entry.target ? store.all() : []
    const error =
      entry.isRaw &&
      (await inTurn(() => vet(entry, file)).catch((cause) => notPrepared(entry, cause, text)))
    if (!store.has(entry)) return
    if (error) {
      store.refuse(error)
      return runner.remove(entry)
    }
    // A transform may not give the same bytes twice, so what was sent of its result is no use.
    if (entry.file !== file) store.update(entry, { checkpoint: undefined })
    // What has uploaded stays until its replacement has too.
    runner.takeOver(
      entry,
      earlier.filter((other) => !isComplete(other)),
    )
  }

  function fill(entry: Entry, file: File, phase?: FirstPhase) {
    const picked = describeFile(file)
    const origin = { file, name: picked.name, size: picked.size, lastModified: file.lastModified }
    const isRaw = Boolean(preparation.validate ?? entry.check) || preparation.transforms.length > 0
    const wasUntouched = entry.size === picked.size && entry.name === picked.name
    const checkpoint = wasUntouched ? entry.checkpoint : undefined
    store.update(entry, { ...picked, origin, checkpoint, sha256: "", isRaw })
    entry.prepared = prepare(entry, file)
    runner.admit(entry, phase)
    return entry
  }

  async function take(files: File[], pick: Picking) {
    const { replaces, target } = pick
    const earlierErrors = store.getSnapshot().state.errors
    const namesakesOf = indexNamesakes(store.all())
    const limit = () => (replaces ? 1 : limits.maxFiles)
    const isFull = () => !target && (replaces ? admitted.length : store.count()) >= limit()
    let admitted: Entry[] = []
    let undecided: Entry[] = []

    async function awaitVerdicts() {
      store.publish()
      await Promise.all(undecided.map((entry) => entry.prepared))
      admitted = admitted.filter(store.has)
      undecided = []
    }

    function admit(entry: Entry, file: File) {
      admitted.push(fill(entry, file, pick.isPaused ? "paused" : undefined))
      if (entry.isRaw) undecided.push(entry)
    }

    // A repeat is known for certain only once it is hashed, too late to give back its slot.
    const mayRepeat = (file: File) => Number(namesakesOf(file).length > 0)
    const allFit = replaces || store.count() + files.length <= limits.maxFiles
    const queue = allFit ? files : [...files].sort((a, b) => mayRepeat(a) - mayRepeat(b))

    let slice = { count: 0, since: performance.now() }

    for (const file of queue) {
      const isLate = files.length > FILES_PER_TASK && performance.now() - slice.since > MS_PER_TASK
      if (slice.count++ === FILES_PER_TASK || isLate) {
        await sleep(0)
        slice = { count: 1, since: performance.now() }
      }
      // A file that is picked alone is meant, whatever it is.
      if (files.length > 1 && COMPANION.test(file.name) && (await isLoneCompanion(file))) continue
      // A file that `validate` refuses gives its slot to the next.
      if (isFull() && undecided.length > 0) await awaitVerdicts()
      const picked = { ...describeFile(file), path: pathOf(file), replaces, target }
      // The presign contract hashes every file, which finds other repeats once they have a row.
      const canWait = destination.upload === undefined && limits.maxTotalBytes === Infinity
      const suspects = namesakesOf(file).filter((entry) => hasFailed(entry) || isFull() || !canWait)
      const found = suspects.length > 0 && (await findRepeated(file, suspects))
      const repeated = found && store.has(found) ? found : undefined
      if (pick.isCancelled || (target && !store.has(target))) break

      // Picking a failed file again is a way to retry it.
      if (repeated && needsFile(repeated)) {
        admit(repeated, file)
        continue
      }
      if (repeated && hasFailed(repeated) && repeated !== target) runner.remove(repeated)
      const isDuplicate = repeated && !hasFailed(repeated) && !limits.allowsDuplicates
      if (isDuplicate && isReplacedBy(picked, repeated)) continue
      const error =
        checkType(picked, { ...text, rules: limits.rules }) ??
        (isDuplicate ? duplicate(picked, store.rowOf(repeated), text) : undefined) ??
        // With a transform, only its result has a size.
        (preparation.transforms.length > 0 ? undefined : checkSize(picked)) ??
        (isFull() ? tooMany(picked, limit(), text) : undefined)
      if (error) store.refuse(error, repeated)
      else admit(store.add({ ...picked, metadata: pick.metadata, check: pick.check }), file)
    }
    await awaitVerdicts()
    return finish(admitted, earlierErrors)
  }

  /** "c.pdf was not added" is no longer true once it has been. */
  function finish(admitted: Entry[], earlierErrors: UploadError[]) {
    const names = new Set(admitted.map(({ origin }) => origin?.name))
    store.clearErrors(earlierErrors.filter((error) => !error.fileId && names.has(error.fileName)))
    store.publish()
    return admitted.map(store.rowOf)
  }

  function addStored(files: StoredFile[]) {
    const earlierErrors = store.getSnapshot().state.errors
    const replaces = !limits.multiple
    const admitted: Entry[] = []
    for (const stored of listStored(files)) {
      const file = { ...describeStored(stored), replaces }
      const twin =
        store.all().find(({ key }) => key === file.key) ??
        (limits.allowsDuplicates ? undefined : store.withHash(file.sha256).find(isComplete))
      if (twin && replaces && admitted.length === 0) continue
      const isFull = (replaces ? admitted.length : store.count()) >= limits.maxFiles
      const error =
        checkType(file, { ...text, rules: limits.storedRules }) ??
        (twin && duplicate(file, store.rowOf(twin), text)) ??
        checkSize(file) ??
        (isFull ? tooMany(file, limits.maxFiles, text) : undefined)
      if (error) {
        store.refuse(error, twin)
        continue
      }
      // With an origin it counts as the person's own change, which a draft keeps.
      const entry = store.add({
        ...file,
        origin: { name: file.name, size: file.size, lastModified: 0 },
      })
      runner.takeOver(entry, store.all())
      store.emit({ type: "added", file: store.rowOf(entry) })
      admitted.push(entry)
    }
    return finish(admitted, earlierErrors)
  }

  const originNow = () => (starting.autoUpload ? { metadata: runner.fixMetadata() } : {})

  return {
    addStored,
    originNow,
    async add(files, { replace, metadata, check }, origin = originNow()) {
      const replaces = !origin.target && (replace || !limits.multiple)
      const pick: Picking = { ...origin, replaces, check }
      if (metadata !== undefined) pick.metadata = { json: JSON.stringify(metadata), isOwn: true }
      const taken = take(files, pick).finally(() => picks.delete(pick))
      picks.set(pick, taken)
      return taken
    },
    fill,
    convert(file) {
      const converting = preparation.transforms.filter((transform) => transform.converts)
      return applyTransforms(file, converting, field())
    },
    settled: () => Promise.all(picks.values()),
    start() {
      for (const pick of picks.keys()) {
        pick.isPaused = false
        pick.metadata ??= runner.fixMetadata()
      }
    },
    setPaused(isPaused) {
      for (const pick of picks.keys()) pick.isPaused = isPaused
    },
    cancel() {
      for (const pick of picks.keys()) pick.isCancelled = true
    },
  }
}

export async function applyTransforms(picked: File, transforms: Transform[], field: Field) {
  let file = picked
  for (const transform of transforms) {
    fields.set(file, field)
    const result = await transform(file)
    if (!isBlob(result)) throw new TypeError("transform must return a File or a Blob.")
    const type = result.type || file.type
    file = "name" in result ? result : new File([result], file.name, { type })
  }
  return file
}

/** Finds the listed entries that were picked under a file's name, and so may be that file. */
function indexNamesakes(entries: Entry[]) {
  const byName = new Map<string, Entry[]>()
  for (const entry of entries) {
    const name = entry.origin?.name ?? entry.name
    if (!byName.get(name)?.push(entry)) byName.set(name, [entry])
  }
  return (file: File) =>
    byName.get(nameOf(file))?.filter(({ path }) => !isElsewhere(path, pathOf(file))) ?? []
}

// If that code can't be fetched, the file counts as a new one.
const findRepeated = (file: File, namesakes: Entry[]) =>
  import("./hasher").then(
    (hasher) => hasher.findRepeated(file, namesakes),
    () => undefined,
  )

// macOS keeps a file's attributes in `._name` on a disk or in an archive that can't hold them.
export const COMPANION = /(^|\/)\._([^/]+)$/
const COMPANION_MAGIC = "0,5,22,7"

/** Without the file that it belongs to, only its content tells a companion from a person's own. */
async function isLoneCompanion(file: File) {
  try {
    return new Uint8Array(await file.slice(0, 4).arrayBuffer()).join() === COMPANION_MAGIC
  } catch {
    return false
  }
}
