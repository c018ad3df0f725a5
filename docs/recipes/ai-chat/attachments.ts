import { constants, inflateSync } from "node:zlib"
import type { FilePart, TextPart } from "ai"
import type { ObjectStorage, StoredFile, UploadRoute } from "@/lib/upload-server"

/** `isRefused` marks a file that was in a request which the provider turned down. */
export type Attachment = StoredFile & { isRefused?: boolean }

// Each is the lowest that Anthropic, OpenAI, Gemini and Bedrock document. Raise them for your model.
const ONE_FILE = { pictureBytes: 3_750_000, pdfBytes: 4_500_000 }
// In base64, these bytes are 18.7 of the 20 MB that a request may have.
const ONE_REQUEST = { pictures: 20, PDFs: 5, pages: 100, bytes: 14_000_000 }

// A picture that is larger than this goes as its thumbnail, so that twenty fit in a request.
const SENT_AS_IT_IS = { side: 2000, bytes: 700_000 }
/** The shorter side. The longer is at most four times this, and the providers allow 8,000. */
export const THUMBNAIL_SIZE = 1200

type Load = Partial<typeof ONE_REQUEST>

/** What a PDF adds to a request, or a sentence if no request could hold it. */
export function weighPdf(pdf: Buffer): Load | string {
  if (pdf.length > ONE_FILE.pdfBytes) return `A PDF can be at most ${ONE_FILE.pdfBytes / 1e6} MB.`
  const text = pdf.toString("latin1")
  if (/\/Encrypt\s*(\d|<<)/.test(text)) return "The model cannot read a protected PDF."
  const pages = countPages(pdf, text)
  if (pages === 0) return "This PDF is damaged."
  if (pages > ONE_REQUEST.pages) return `A PDF can have at most ${ONE_REQUEST.pages} pages.`
  return { PDFs: 1, pages, bytes: pdf.length }
}

/** Each page is an object, which newer files compress. Those of earlier revisions count too. */
function countPages(pdf: Buffer, text: string) {
  const count = (objects: string) => objects.match(/\/Type\s*\/Page\b/g)?.length ?? 0
  let pages = count(text)
  let room = 50_000_000
  for (const match of text.matchAll(/\/ObjStm\b.{0,1000}?stream\r?\n/gs)) {
    try {
      const options = { maxOutputLength: room, finishFlush: constants.Z_SYNC_FLUSH }
      const objects = inflateSync(pdf.subarray(match.index + match[0].length), options)
      room -= objects.length
      pages += count(objects.toString("latin1"))
    } catch (error) {
      // A stream that is not compressed has been counted already.
      if (error instanceof RangeError) return 0
    }
  }
  return pages
}

/** Gives a function that turns each file into a part of one request, for as long as there is room. */
export function createPacker(storage: ObjectStorage, uploads: UploadRoute) {
  const room = { ...ONE_REQUEST }
  let whyFull = ""

  async function read(key: string) {
    const stream = await storage.read(key)
    return stream && Buffer.from(await new Response(stream).arrayBuffer())
  }

  async function openPdf({ key, size, type }: Attachment) {
    const data = size <= ONE_FILE.pdfBytes && (await read(key))
    if (!data) return "It is too large, or is gone."
    const load = weighPdf(data)
    return typeof load === "string" ? load : { data, mediaType: type, load }
  }

  async function openPicture(file: Attachment) {
    // One that was saved without `images` is measured now.
    const { width, height } = file.width
      ? file
      : ((await uploads.processStored(file)).files[0] ?? file)
    if (!width || !height) return "The model cannot read this picture."
    const fits = Math.max(width, height) <= SENT_AS_IT_IS.side && file.size <= SENT_AS_IT_IS.bytes
    const data = await read(fits ? file.key : `${file.key}.bucketdrop-thumb.webp`)
    if (!data || data.length > ONE_FILE.pictureBytes) return "It is too large, or is gone."
    const load: Load = { pictures: 1, bytes: data.length }
    return { data, mediaType: fits ? file.type : "image/webp", load }
  }

  /** The file's bytes, or a sentence that says why it is left out. */
  return async function pack(file: Attachment): Promise<FilePart | string> {
    if (file.isRefused) return "The model's provider did not accept it."
    if (whyFull) return whyFull
    const opened = await (file.type === "application/pdf" ? openPdf : openPicture)(file)
    if (typeof opened === "string") return opened
    const { load, ...content } = opened
    for (const unit of Object.keys(load) as (keyof Load)[]) {
      room[unit] -= load[unit] ?? 0
      const most =
        unit === "bytes" ? `${ONE_REQUEST.bytes / 1e6} MB` : `${ONE_REQUEST[unit]} ${unit}`
      if (room[unit] < 0) whyFull = `The model reads at most ${most} at a time.`
    }
    return whyFull || { type: "file", filename: file.name, ...content }
  }
}

/** Stands in for a file, so that the model can say that it does not see it. */
export const noteOn = ({ name }: Attachment, reason: string): TextPart => ({
  type: "text",
  text: `[The attachment ${JSON.stringify(name)} is left out. ${reason}]`,
})
