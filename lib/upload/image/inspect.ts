const latin1 = (bytes: Uint8Array) => new TextDecoder("latin1").decode(bytes)

function gifHasSecondFrame(bytes: Uint8Array) {
  const byteAt = (index: number) => bytes[index] ?? 0
  const paletteLength = (flags: number) => (flags & 0x80 ? 3 * 2 ** ((flags & 7) + 1) : 0)
  let at = 13 + paletteLength(byteAt(10))
  let frames = 0
  for (;;) {
    const isFrame = byteAt(at) === 0x2c
    const isExtension = byteAt(at) === 0x21
    if (!isFrame && !isExtension) return false
    if (isFrame && ++frames > 1) return true
    at += isFrame ? 11 + paletteLength(byteAt(at + 9)) : 2
    // Both end in a run of blocks, each led by its length.
    while (byteAt(at) > 0) at += byteAt(at) + 1
    at++
  }
}

function pngHasAnimationChunk(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer)
  for (let at = 8; at + 8 <= bytes.length; at += view.getUint32(at) + 12) {
    const name = latin1(bytes.subarray(at + 4, at + 8))
    if (name === "acTL" || name === "IDAT") return name === "acTL"
  }
  return false
}

/** Whether redrawing would lose frames or pages. It goes by content, since names can mislead. */
export async function mayHaveFrames(image: Blob) {
  const bytes = new Uint8Array(await image.arrayBuffer())
  const head = latin1(bytes.subarray(0, 64))
  if (head.startsWith("GIF8")) return gifHasSecondFrame(bytes)
  if (head.startsWith("PNG", 1)) return pngHasAnimationChunk(bytes)
  if (head.startsWith("WEBPVP8X", 8)) return Boolean((bytes[20] ?? 0) & 0x02)
  if (head.startsWith("ftyp", 4)) return /avis|msf1/.test(head)
  const isTiff = head.startsWith("II*") || head.startsWith("MM\0*")
  return isTiff
}

/** Whether the file may hold EXIF, XMP or IPTC data. It errs towards yes. */
export async function mayHaveMetadata(image: Blob) {
  return /exif|xmp[ m\0]|8BIM|raw profile/i.test(latin1(new Uint8Array(await image.arrayBuffer())))
}
