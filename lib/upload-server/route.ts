import type { StoredFile } from "@/lib/upload/contract"
import { mapBounded } from "@/lib/upload-server/core/batch"
import { reply, replyToError } from "@/lib/upload-server/core/errors"
import { isPortableKey } from "@/lib/upload-server/core/keys"
import type { Picture } from "@/lib/upload-server/core/thumbnails"
import { complete } from "./complete"
import { type Reader, renew, withViewUrl } from "./links"
import {
  type Call,
  type Limits,
  limitsOf,
  type Owned,
  resolveSettings,
  type UploadRouteOptions,
} from "./options"
import { abort, createUploads, listStoredParts, presign, signParts } from "./presign"
import { approvalOf, readSeal } from "./proof"
import { type Action, parseAction, parseMetadata, parseRenewal, readBody } from "./request"
import {
  listSaved,
  processStored,
  type Row,
  type SavedFiles,
  type VerifyOptions,
  type Viewed,
  verify,
} from "./stored"
import { type SweepOptions, type SweepResult, sweep } from "./sweep"
import { type VerifyTextOptions, verifyText } from "./text"

export interface ViewOptions {
  /** Who is looking, or `null` if signed out. It spares the page a request to claim its links. */
  owner?: Owned["owner"] | null
}

export interface UploadRoute {
  /** The endpoint. It answers every request, and never throws. */
  handler: (request: Request) => Promise<Response>
  /**
   * The files behind the keys that a form submitted, in order. Throws an `UploadRejection` unless
   * each exists, came from this route and belongs to `owner`, and their number is within limits.
   * `keep` is the record's present files, which pass unchecked: take it from your database.
   */
  verify: (keys: unknown, options: VerifyOptions) => Promise<StoredFile[]>
  /** As `verify`, for the files that a Markdown or HTML text links to. */
  verifyText: (text: unknown, options: VerifyTextOptions) => Promise<StoredFile[]>
  /** Files from your database, with fresh addresses. It checks nothing, and never asks storage. */
  view: <File extends Row = StoredFile>(
    files: SavedFiles<File>,
    options?: ViewOptions,
  ) => Promise<Viewed<File>[]>
  /** Whether the person behind this request uploaded this file. It throws what `authorize` throws. */
  isUploader: (request: Request, key: string) => Promise<boolean>
  /** Runs `images` on files from your database, and gives them back with the fields to save. */
  processStored: <File extends Row = StoredFile>(
    files: SavedFiles<File>,
  ) => Promise<{ files: (File & Partial<Picture>)[]; refused: { key: string; reason: string }[] }>
  /** Deletes this route's old objects that no record uses, and gives their keys. */
  sweep: (options: SweepOptions) => Promise<SweepResult>
  /** Plain JSON, to spread into the provider's config. */
  limits: Limits
}

export function createUploadRoute<Context extends Owned, Metadata = unknown>(
  options: UploadRouteOptions<Context, Metadata>,
): UploadRoute {
  // The route only hands `context` and `metadata` from hook to hook, so it needs neither type.
  const settings = resolveSettings(options as unknown as UploadRouteOptions)
  const { report } = settings

  /** Who wants to read a file. A page that only shows files has no metadata to send. */
  async function identify(request: Request, sent?: unknown) {
    const metadata = await parseMetadata(sent, settings.metadata).catch(() => undefined)
    return settings.authorize({ request, metadata })
  }

  async function answer(request: Request) {
    const body = await readBody(request)
    if (body.action === "renew") {
      const reader = await identify(request, body.metadata)
      return reply({ links: await renew(settings, reader, parseRenewal(body)) })
    }
    const metadata = await parseMetadata(body.metadata, settings.metadata)
    const context = await settings.authorize({ request, metadata })
    const signers = settings.signersFor(context?.owner)
    const hasSay = settings.validate || settings.quota
    const approval = hasSay && approvalOf(signers.signer, body.metadata)
    const warnings: Promise<void>[] = []
    const warn = (problem: Error) => void warnings.push(report(problem, request))
    const call = { settings, ...signers, context, metadata, approval, request, warn }
    try {
      return reply(await perform(call, parseAction(body)))
    } finally {
      // A serverless host drops whatever is still running after the reply.
      await Promise.all(warnings)
    }
  }

  return {
    handler: (request) =>
      answer(request).catch((error) => replyToError(error, (fault) => report(fault, request))),
    verify: (keys, given) => verify(settings, keys, given),
    verifyText: (text, given) => verifyText(settings, text, given),
    view: async <File extends Row>(files: SavedFiles<File>, { owner }: ViewOptions = {}) => {
      // With `mayRead`, a link needs no claim: that is asked whenever it is renewed.
      const unknown = settings.mayRead ? "uploader" : "anyone"
      const reader: Reader = owner === undefined ? unknown : owner === null ? "nobody" : { owner }
      const viewed = await mapBounded(listSaved(files, "view"), (file) =>
        withViewUrl(settings, file, reader),
      )
      return viewed as Viewed<File>[]
    },
    async isUploader(request, key) {
      const signers = settings.signersFor((await identify(request))?.owner)
      const object = isPortableKey(key) && (await settings.storage.head(key))
      return Boolean(object && readSeal(signers, object))
    },
    processStored: (files) => processStored(settings, files),
    sweep: (given) => sweep(settings, given),
    limits: limitsOf(options),
  }
}

async function perform(call: Call, request: Action) {
  switch (request.action) {
    case undefined:
      return { files: await presign(call, request.files) }
    case "complete":
      return complete(call, request.files)
    case "multipart/create":
      return { files: await createUploads(call, request.files) }
    case "multipart/sign":
      return { parts: await signParts(call, request.token, request.parts) }
    case "multipart/list":
      return { parts: await listStoredParts(call, request.token) }
    case "multipart/abort":
      await abort(call, request.token)
      return {}
  }
}
