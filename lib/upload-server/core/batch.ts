import { BeginAnew, type FieldErrors, InvalidFields, UploadRejection } from "./errors"

const CONCURRENCY = 16

/** Like `Promise.all` over `map`, but a few at a time, and nothing is left running on failure. */
export async function mapBounded<Item, Result>(
  items: readonly Item[],
  run: (item: Item, index: number) => Promise<Result>,
) {
  const results: Result[] = []
  const failures: unknown[] = []
  const queue = items.entries()
  async function work() {
    for (const [index, item] of queue) {
      if (failures.length > 0) return
      try {
        results[index] = await run(item, index)
      } catch (error) {
        failures.push(error)
      }
    }
  }
  await Promise.all(items.slice(0, CONCURRENCY).map(work))
  if (failures.length > 0) throw failures[0]
  return results
}

export function pause(milliseconds: number) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds))
}

const WAITS = [250, 500, 1000]

/** Looks again for a short while until it finds something, since some stores show a new object late. */
export async function onceShown<Found>(look: () => Promise<Found>) {
  for (const wait of WAITS) {
    const found = await look()
    if (found) return found
    await pause(wait)
  }
  return look()
}

/** Shares one run among equal ids, so that naming a file many times costs no more than once. */
export function oncePer<Result>() {
  const runs = new Map<string, Promise<Result>>()
  return (id: unknown, run: () => Promise<Result>) => {
    const name = JSON.stringify(id)
    const result = runs.get(name) ?? run()
    runs.set(name, result)
    return result
  }
}

/**
 * Runs for every file of a request, and gathers the refusals into one 422 under `files.N`.
 * A hook's refusal goes under `field`, unless it chose another status: that ends the request.
 */
export async function mapFiles<File, Result>(
  files: readonly File[],
  field: string,
  run: (file: File) => Promise<Result>,
) {
  // Both lists are indexed by file, and each file is in only one of them.
  const refusals: UploadRejection[] = []
  const results: Result[] = []
  await mapBounded(files, async (file, index) => {
    try {
      results[index] = await run(file)
    } catch (error) {
      if (!(error instanceof UploadRejection) || error.status !== 422) throw error
      refusals[index] = error
    }
  })
  if (refusals.length === 0) return results

  const errors: FieldErrors = {}
  refusals.forEach((refusal, index) => {
    const own = refusal instanceof InvalidFields ? refusal.errors : { [field]: [refusal.message] }
    for (const [name, messages] of Object.entries(own)) errors[`files.${index}.${name}`] = messages
  })
  throw refusals.some((refusal) => refusal instanceof BeginAnew)
    ? new BeginAnew(errors)
    : new InvalidFields(errors)
}
