import type { StoredFile } from "@/lib/upload/contract"
import { mapBounded } from "@/lib/upload-server/core/batch"
import {
  createReporter,
  type ErrorHook,
  reply,
  replyToError,
  SettingError,
  UploadRejection,
} from "@/lib/upload-server/core/errors"
import { checkExpiry } from "@/lib/upload-server/core/expiry"
import { isAddressable } from "@/lib/upload-server/core/keys"
import type { ObjectStorage } from "@/lib/upload-server/core/storage"
import { type Picture, pictureKeyOf } from "@/lib/upload-server/core/thumbnails"
import { complete } from "./complete"
import {
  type Call,
  type Limits,
  limitsOf,
  type Owned,
  resolveSettings,
  type UploadRouteOptions,
} from "./options"
import { abort, createUploads, listStoredParts, presign, signParts } from "./presign"
import { approvalOf } from "./proof"
import { type Action, parseAction, parseMetadata, readBody } from "./request"
import {
  listSaved,
  processStored,
  type Row,
  type SavedFiles,
  type VerifyOptions,
  type Viewed,
  verify,
  withViewUrl,
} from "./stored"
import { type SweepOptions, type SweepResult, sweep } from "./sweep"

export interface UploadRoute {
  /** The endpoint. It answers every request, and never throws. */
  handler: (request: Request) => Promise<Response>
  /**
   * The files behind the keys that a form submitted, in order. Throws an `UploadRejection` unless
   * each exists, came from this route and belongs to `owner`, and their number is within limits.
   * `keep` is the record's present files, which pass unchecked: take it from your database.
   */
  verify: (keys: unknown, options: VerifyOptions) => Promise<StoredFile[]>
  /** Files from your database, with fresh addresses. It checks nothing, and never asks storage. */
  view: <File extends Row = StoredFile>(files: SavedFiles<File>) => Promise<Viewed<File>[]>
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
  const report = createReporter(`upload route "${settings.name}"`, settings.onError)

  async function answer(request: Request) {
    const body = await readBody(request)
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
    view: async <File extends Row>(files: SavedFiles<File>) => {
      const viewed = await mapBounded(listSaved(files, "view"), (file) =>
        withViewUrl(settings, file),
      )
      return viewed as Viewed<File>[]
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

export interface DownloadRouteOptions {
  storage: ObjectStorage
  /** Whether this request may read this key, and so its thumbnail. Only `true` allows. */
  authorize: (input: { request: Request; key: string }) => boolean | Promise<boolean>
  /** Seconds that the signed URL lasts, at least. 60 by default. */
  expiresIn?: number
  /** Gets each unexpected exception. The default logs it. */
  onError?: ErrorHook
}

/** Addresses that never expire: `GET …?key=` checks each visit, and redirects to a signed URL. */
export function createDownloadRoute(options: DownloadRouteOptions) {
  const { storage, authorize } = options
  if (!storage?.signedUrl) throw new SettingError("storage", "must come from createStorage()")
  if (typeof authorize !== "function") throw new SettingError("authorize", "is missing")
  const expiresIn = checkExpiry(options.expiresIn ?? 60)
  const report = createReporter("download route", options.onError)

  async function answer(request: Request) {
    if (!["GET", "HEAD"].includes(request.method)) {
      return new Response(null, { status: 405, headers: { allow: "GET, HEAD" } })
    }
    const key = new URL(request.url).searchParams.get("key")
    if (!isAddressable(key)) throw new UploadRejection("This link names no file.", { status: 400 })
    if ((await authorize({ request, key: pictureKeyOf(key) })) !== true) {
      throw new UploadRejection("This file is gone, or you may not open it.", { status: 403 })
    }
    const location = await storage.signedUrl(key, { expiresIn })
    const headers = { location, "cache-control": "private, no-store" }
    return new Response(null, { status: 302, headers })
  }

  return {
    /** It answers every request, and never throws. */
    handler: (request: Request) =>
      answer(request).catch((error) => replyToError(error, (fault) => report(fault, request))),
  }
}
