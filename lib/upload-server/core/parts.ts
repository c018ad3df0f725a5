const MIB = 1024 ** 2
const MAX_PARTS = 10_000

/** Whole MiB, and equal for all parts but the last, as some storage requires. */
export function partSizeFor(size: number, smallest = 8 * MIB) {
  return Math.max(smallest, Math.ceil(size / MAX_PARTS / MIB) * MIB)
}

export function countParts(size: number, partSize: number) {
  return Math.max(1, Math.ceil(size / partSize))
}

export function sizeOfPart(number: number, size: number, partSize: number) {
  return Math.min(partSize, size - (number - 1) * partSize)
}
