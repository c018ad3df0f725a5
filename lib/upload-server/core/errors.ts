import type { ErrorReply } from "@/lib/upload/contract"

/** Throw it from a hook to refuse. People see the message, so write it as a sentence. */
export class UploadRejection extends Error {
  override readonly name = "UploadRejection"
  readonly status: number

  constructor(message: string, { status = 422 }: { status?: number } = {}) {
    super(message)
    if (!Number.isInteger(status) || status < 400 || status > 599) {
      throw new RangeError(`UploadRejection: status must be from 400 to 599, not ${status}.`)
    }
    this.status = status
  }
}

/** Storage refused a request or could not be reached. The message is for developers. */
export class StorageError extends Error {
  override readonly name = "StorageError"
  /** 0 when there was no answer. */
  readonly status: number
  /** S3's name for the error, such as `NoSuchKey`. */
  readonly code: string
  /** The setting at fault, when trying again cannot help. */
  readonly setting: string | undefined
  /** Seconds to wait, when storage asked for fewer requests. */
  readonly retryAfter: number | undefined

  constructor(
    message: string,
    details: {
      status: number
      code: string
      setting?: string
      retryAfter?: number
      cause?: unknown
    },
  ) {
    super(message, details)
    this.status = details.status
    this.code = details.code
    this.setting = details.setting
    this.retryAfter = details.retryAfter
  }
}

export type FieldErrors = NonNullable<ErrorReply["errors"]>

/** A 422 that names the fields at fault. */
export class InvalidFields extends UploadRejection {
  readonly errors: FieldErrors

  constructor(errors: FieldErrors) {
    super(Object.values(errors)[0]?.[0] ?? "The request is not valid.")
    this.errors = errors
  }
}

/** A 422 for an upload in parts that cannot be finished, though a new one of the same file may be. */
export class BeginAnew extends InvalidFields {}

export function invalid(field: string, message: string) {
  return new InvalidFields({ [field]: [message] })
}

/** A setting that is wrong on its face. */
export class SettingError extends TypeError {
  readonly setting: string

  constructor(setting: string, rule: string) {
    super(`The upload setting "${setting}" ${rule}.`)
    this.setting = setting
  }
}

export type ErrorHook = (error: unknown, input: { request: Request }) => unknown

export function reply(body: object, status = 200) {
  const headers = { "content-type": "application/json", "cache-control": "no-store", allow: "POST" }
  return new Response(JSON.stringify(body), { status, headers })
}

export const STORAGE_FULL = "The server's storage is full, so the file cannot be stored."

const logError = (error: unknown) => console.error("An upload route failed.", error)

/** Answers whatever was thrown, as a route does. All but a refusal goes to `report` first. */
export async function replyToError(error: unknown, report: (error: unknown) => unknown = logError) {
  if (error instanceof UploadRejection) return replyToRefusal(error)
  const denied = statusOfDenial(error)
  if (denied) {
    return reply({ message: denied === 401 ? "You are signed out." : "Not allowed." }, denied)
  }
  await report(error)
  // Without `forPeople`, the client asks again for half of the files at a time.
  if (isOutOfRequests(error)) return reply({ message: "These are too many files at once." }, 413)
  if (error instanceof StorageError && error.status === 507) {
    return replyToRefusal(new UploadRejection(STORAGE_FULL, { status: 507 }))
  }
  if (error instanceof StorageError && error.retryAfter !== undefined) {
    const busy = reply({ message: "Storage is busy. Try again in a moment." }, 429)
    busy.headers.set("retry-after", String(error.retryAfter))
    return busy
  }
  const notSetUp = (message: string) => reply({ message, notSetUp: true } satisfies ErrorReply, 501)
  if (error instanceof SettingError) return notSetUp(error.message)
  // Storage's own words can hold its address, so those stay in the log.
  if (error instanceof StorageError && error.setting)
    return notSetUp("A storage setting is wrong. See the server's log.")
  return reply({ message: "The server could not handle the upload. Try again." }, 500)
}

/** Cloudflare Workers throws this from `fetch`, in the route and in the app's hooks alike. */
export function isOutOfRequests(error: unknown) {
  return error instanceof Error && /too many (subrequests|api requests)/i.test(error.message)
}

function replyToRefusal(error: UploadRejection) {
  const errors = error instanceof InvalidFields ? error.errors : undefined
  const { message, status } = error
  const body: ErrorReply = status === 422 ? { message, errors } : { message, forPeople: true }
  return reply(error instanceof BeginAnew ? { ...body, beginAnew: true } : body, status)
}

/** Frameworks turn a visitor away by throwing. A redirect there leads to a sign-in page. */
function statusOfDenial(thrown: unknown) {
  const { digest, status, location } = Object(thrown)
  // Next.js: redirect(), and then unauthorized(), forbidden() and notFound().
  if (/^NEXT_(REDIRECT|HTTP_ERROR_FALLBACK;401)/.test(digest)) return 401
  if (/^NEXT_(HTTP_ERROR_FALLBACK|NOT_FOUND)/.test(digest)) return 403
  // React Router throws a Response, and SvelteKit an object with a location.
  if (!(thrown instanceof Response) && typeof location !== "string") return undefined
  if (status === 401 || (status >= 300 && status < 400)) return 401
  return status === 403 || status === 404 ? 403 : undefined
}

/** Hands an error to the app's `onError`, or logs it. It never throws. */
export function createReporter(source: string, onError: ErrorHook | undefined) {
  // A sweep or a listing has no request, but the hook may count on one.
  return async (error: unknown, request = new Request("http://localhost/")) => {
    try {
      if (onError) await onError(error, { request })
      else console.error(`The ${source} failed.`, error)
    } catch (hookError) {
      console.error(`onError of the ${source} failed.`, hookError, error)
    }
  }
}
