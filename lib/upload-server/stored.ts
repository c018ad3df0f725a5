import type { StoredFile } from "@/lib/upload/contract"
import { renamed, resolveType } from "@/lib/upload/rules"
import { mapBounded } from "@/lib/upload-server/core/batch"
import { SettingError, StorageError, UploadRejection } from "@/lib/upload-server/core/errors"
import { hold } from "@/lib/upload-server/core/holds"
import { isAddressable, isPortableKey } from "@/lib/upload-server/core/keys"
import { wellFormed } from "@/lib/upload-server/core/signing"
import {
  type ByteRange,
  headNew,
  type ObjectDetails,
  type ObjectStorage,
} from "@/lib/upload-server/core/storage"
import { discardThumbnail, findPicture, type Picture } from "@/lib/upload-server/core/thumbnails"
import { FIRST_BYTES, isContentAllowed } from "./content"
import { withViewUrl } from "./links"
import {
  type Call,
  describeAllowed,
  describeCount,
  excessOfTotal,
  type Owned,
  type Settings,
} from "./options"
import { readSeal, type Seal, type Signers } from "./proof"
import { isTooLongName } from "./request"

/** The least that a saved file has. The rest of it is the app's own affair. */
export type Row = Pick<StoredFile, "key" | "name" | "size" | "type">

/** One file or a list, as a database gives them: an empty column may be `null`. */
export type SavedFiles<File = StoredFile> =
  File | readonly (File | null | undefined)[] | null | undefined

/** `viewUrl` is missing only where a row has no key, or the route's own `viewUrl` gives none. */
export type Viewed<File> = File & { viewUrl: string; thumbnailUrl?: string }

export interface VerifyOptions extends Owned {
  /** The record's present files, which pass unchecked. Take them from your database. */
  keep?: SavedFiles | SavedFiles<Row>
  /** A new name for each key, in the same order. An empty one changes nothing. */
  names?: readonly unknown[]
  /** For each field, a value for each key, in the same order. */
  fields?: Record<string, readonly unknown[]>
}

// One sentence for every cause, so that nobody learns which keys exist.
const NOT_FOUND = "A file could not be found. Upload it again."

export async function verify(settings: Settings, submitted: unknown, options: VerifyOptions) {
  const keep = listSaved(options?.keep, "keep")
  const { minFiles, maxFiles } = settings
  const signers = settings.signersFor(options?.owner)
  // Forms give one value, a list, or nothing at all for a field left empty.
  const given = [submitted].flat()
  const keys = [...new Set(given)].filter((key) => (key ?? "") !== "")
  if (keys.length < minFiles) throw new UploadRejection(`Add at least ${describeCount(minFiles)}.`)
  if (keys.length > maxFiles) throw new UploadRejection(`Add at most ${describeCount(maxFiles)}.`)
  const edit = readEdits(options, given.length)

  const keptByKey = new Map<unknown, StoredFile>(keep.map((file) => [file.key, file]))
  const found = await mapBounded(keys, async (key, index): Promise<Found> => {
    const kept = keptByKey.get(key)
    const place = `${index + 1} of ${keys.length}`
    const match = kept ? { file: kept } : await findOwn(settings, signers, key, place)
    if (!match) throw new UploadRejection(NOT_FOUND)
    return { ...match, file: edit(match.file, given.indexOf(key)) }
  })
  const files = found.map(({ file }) => file)
  const excess = excessOfTotal(files, settings.maxTotalSize)
  if (excess) throw new UploadRejection(excess)
  return acceptFound(settings, found, options)
}

/** Gives a function that puts on a file the name and fields which were submitted beside its key. */
function readEdits({ names, fields }: VerifyOptions, count: number) {
  function readList(list: unknown, label: string) {
    const values = [list ?? []].flat().map((value) => value ?? "")
    if (values.length > 0 && values.length !== count) {
      throw new TypeError(
        `verify() got ${count} keys, but ${values.length} values in "${label}". Each key needs one value, even an empty one.`,
      )
    }
    if (values.every((value) => typeof value === "string")) return values.map(wellFormed)
    throw new TypeError(`verify() takes only strings in "${label}".`)
  }

  const newNames = readList(names, "names")
  if (newNames.some(isTooLongName)) throw new UploadRejection("A file's name is too long.")
  const columns = Object.entries(fields ?? {})
    .map(([field, list]) => [field, readList(list, `fields.${field}`)] as const)
    .filter(([, values]) => values.length > 0)

  return (file: StoredFile, index: number): StoredFile => {
    const typed = newNames[index]
    const name = typed && typed !== file.name && renamed(file.name ?? "", typed)
    const own = columns.map(([field, values]) => [field, values[index] ?? ""])
    return {
      ...file,
      ...(name && { name }),
      ...(own.length > 0 && { fields: { ...file.fields, ...Object.fromEntries(own) } }),
    }
  }
}

/** The disk says this of a file that it cannot read. */
export const isDamaged = (error: unknown) =>
  error instanceof StorageError && error.code === "Damaged"

/** A file that a form or a text names. Only an `upload` has yet to be checked. */
export interface Found {
  file: StoredFile
  upload?: { object: ObjectDetails; seal: Seal }
}

/** The file under `key`, if this owner uploaded it. `place` tells the person which one is meant. */
export async function findOwn(settings: Settings, signers: Signers, key: unknown, place: string) {
  if (!isPortableKey(key)) return undefined
  const object = await headNew(settings.storage, key).catch(async (error) => {
    if (!isDamaged(error)) throw error
    await settings.report(error)
    throw new UploadRejection(`File ${place} was damaged in storage. Remove it, and add it again.`)
  })
  const seal = object && readSeal(signers, object)
  if (!seal) return undefined
  return { file: { key: object.key, ...describeSealed(seal) }, upload: { object, seal } }
}

/** Keeps a sweep off the new uploads, runs the route's checks on them, and gives all their links. */
export async function acceptFound(settings: Settings, found: Found[], { owner }: Owned) {
  const objects = found.flatMap(({ upload }) => upload?.object ?? [])
  const lost = await hold(settings.storage, objects, settings)
  if (lost.size > 0) throw new UploadRejection(NOT_FOUND)

  // Nothing is deleted here: a key that a form submits may be one that a record already holds.
  const checker = { settings, context: { owner } }
  return mapBounded(found, async ({ file, upload }): Promise<StoredFile> => {
    const verdict = upload ? await checkObject(checker, upload.object, upload.seal) : {}
    const { refusal, retryAfter, picture } = verdict
    if (refusal) throw new UploadRejection(refusal)
    if (retryAfter === undefined) return withViewUrl(settings, { ...file, ...picture }, { owner })
    const sentence = `${file.name} is still being checked. Try again in a moment.`
    throw new UploadRejection(sentence, { status: 409 })
  })
}

/** Gives pictures that were saved without `images` what `verify` would have given them. */
export async function processStored<File extends Row>(settings: Settings, saved: SavedFiles<File>) {
  if (!settings.images) throw new SettingError("images", "is missing")
  const refused: { key: string; reason: string }[] = []
  const outcomes = await mapBounded(listSaved(saved, "processStored"), async (file) => {
    if (!isAddressable(file.key)) return { file }
    const object = await settings.storage.head(file.key).catch((error) => {
      if (!isDamaged(error)) throw error
      return "The file is damaged."
    })
    if (!object) return { file, outcome: "The file could not be found." }
    if (typeof object === "string") return { file, outcome: object }
    // An object from elsewhere may have been stored with no type.
    const type = resolveType({ name: file.name ?? file.key, type: file.type || object.type })
    return { file, outcome: await findPicture(settings, object, { ...file, type }) }
  })
  const files = outcomes.map(({ file, outcome }): File & Partial<Picture> => {
    if (typeof outcome === "string") refused.push({ key: file.key, reason: outcome })
    return typeof outcome === "object" ? { ...file, ...outcome } : file
  })
  return { files, refused }
}

export function listSaved<File extends Row>(saved: SavedFiles<File>, taker: string) {
  const files = [saved].flat().filter((file) => file !== null && file !== undefined) as File[]
  // Bare keys are what a form submits, so taking them would invite trusting the form.
  if (files.some((file) => typeof file !== "object")) {
    throw new TypeError(
      `"${taker}" takes files as verify() returns them, such as [{ key, name, size, type }], not keys or unparsed JSON.`,
    )
  }
  return files
}

export function toStoredFile(settings: Settings, key: string, seal: Seal, picture?: Picture) {
  return withViewUrl(settings, { key, ...describeSealed(seal), ...picture }, "uploader")
}

/** A hash is passed on only if storage has checked it. */
export function describeSealed({ name, size, type, path, contentId, isChecked }: Seal) {
  return { name, size, type, ...(path && { path }), ...(isChecked && { sha256: contentId }) }
}

/** With neither `refusal` nor `retryAfter`, the object has passed. */
export interface Verdict {
  refusal?: string
  retryAfter?: number
  picture?: Picture
}

type Checker = Pick<Call, "settings" | "context"> & { request?: Request }

/** Runs `checkContent`, `inspect` and `images`, each time, since an object can be replaced. */
export async function checkObject(
  checker: Checker,
  object: ObjectDetails,
  seal: Seal,
): Promise<Verdict> {
  const { key, etag } = object
  const { settings } = checker
  const { storage, acceptRules } = settings
  if (!settings.readsContent) return {}

  if (settings.checkContent && acceptRules.length > 0 && seal.size > 0) {
    const start = await openObject(storage, key, { start: 0, end: FIRST_BYTES - 1 })
    const bytes = new Uint8Array(await new Response(start).arrayBuffer())
    if (!(await isContentAllowed(bytes, seal, acceptRules))) {
      return {
        refusal: `This file may be damaged or renamed: its content is not of an allowed type. ${describeAllowed(settings)}`,
      }
    }
  }
  const verdict = await inspect(checker, key, seal)
  if (verdict.refusal || verdict.retryAfter !== undefined) return verdict
  const picture = await findPicture(settings, object, describeSealed(seal), checker.request?.signal)
  const mayHaveChanged = !seal.isChecked || settings.overwrite
  if (mayHaveChanged && (await storage.head(key))?.etag !== etag) {
    await discardThumbnail(settings, key)
    return { retryAfter: 1 }
  }
  return typeof picture === "string" ? { refusal: picture } : { picture }
}

async function inspect({ settings, context }: Checker, key: string, seal: Seal) {
  if (!settings.inspect) return {}
  const { read, failures, close } = createReading(settings.storage, key)
  let verdict: Verdict = {}
  try {
    const file = await toStoredFile(settings, key, seal)
    verdict = toVerdict(await settings.inspect({ file, read, context }))
  } finally {
    // A scan that has no verdict yet may still be reading.
    if (verdict.retryAfter === undefined) await close()
  }
  // A hook that swallowed the failure has judged only part of the file.
  if (failures.length > 0) throw failures[0]
  return verdict
}

function toVerdict(answer: unknown): Verdict {
  if ([undefined, null, false, ""].some((pass) => answer === pass)) return {}
  if (typeof answer === "string") return { refusal: answer }
  const { retryAfter } = Object(answer)
  if (Number.isFinite(retryAfter) && retryAfter >= 0) return { retryAfter }
  throw new SettingError("inspect", "must return a sentence, { retryAfter } in seconds, or nothing")
}

/** Streams of an object that ask storage only once they are read, and that note any failure. */
function createReading(storage: ObjectStorage, key: string) {
  const failures: unknown[] = []
  const readers: ReadableStreamDefaultReader<Uint8Array>[] = []

  function read() {
    let reader: ReadableStreamDefaultReader<Uint8Array> | undefined
    async function next() {
      if (!reader) {
        reader = (await openObject(storage, key)).getReader()
        readers.push(reader)
      }
      return reader.read()
    }
    return new ReadableStream<Uint8Array>(
      {
        async pull(controller) {
          const chunk = await next().catch((error) => {
            failures.push(error)
            throw error
          })
          if (chunk.done) controller.close()
          else controller.enqueue(chunk.value)
        },
        cancel: (reason) => reader?.cancel(reason),
      },
      { highWaterMark: 0 },
    )
  }
  const close = () => Promise.allSettled(readers.map((reader) => reader.cancel()))
  return { read, failures, close }
}

async function openObject(storage: ObjectStorage, key: string, range?: ByteRange) {
  const stream = await storage.read(key, { range })
  if (!stream) throw new Error(`"${key}" was deleted while it was being checked.`)
  return stream
}
