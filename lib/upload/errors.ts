import { type BaseMessages, english, type Sentence, type Text } from "./messages"
import { formatExcess, formatSize, isAccepted, nameRules, type Size } from "./rules"
import type { Field, UploadError, UploadErrorType } from "./types"

// A pick that gets no row is refused. An upload that has one fails.

type Picked = { name: string; type: string }

export function refusal(
  type: UploadErrorType,
  file: Picked,
  message: string,
  reason = message,
): UploadError {
  return { type, message, reason, fileName: file.name }
}

/** The accepted types in words, such as "images or PDF". */
export function describeTypes({ rules, messages, locale }: Text & { rules: string[] }) {
  const names = nameRules(rules, (family) => messages.typeFamily({ family }))
  return new Intl.ListFormat(locale, { type: "disjunction" }).format(names)
}

export function checkType(file: Picked, field: Text & { rules: string[] }) {
  if (isAccepted(file, field.rules)) return
  const { invalidType, invalidTypeReason } = field.messages
  const facts = { name: file.name, types: describeTypes(field) }
  return refusal("invalid_type", file, invalidType(facts), invalidTypeReason(facts))
}

export function tooLarge(file: Picked & { size: number }, limit: Size, { messages, locale }: Text) {
  const size = formatExcess(file.size, limit, locale)
  const facts = { name: file.name, size, limit: formatSize(limit, locale) }
  return refusal("file_too_large", file, messages.tooLarge(facts), messages.tooLargeReason(facts))
}

export function totalTooLarge(file: Picked, limit: Size, { messages, locale }: Text) {
  const facts = { name: file.name, limit: formatSize(limit, locale) }
  const { totalTooLarge, totalTooLargeReason } = messages
  return refusal("file_too_large", file, totalTooLarge(facts), totalTooLargeReason(facts))
}

export function tooMany(file: Picked, limit: number, { messages }: Pick<Text, "messages">) {
  const facts = { name: file.name, limit }
  return refusal("too_many_files", file, messages.tooMany(facts), messages.tooManyReason(facts))
}

export function duplicate(file: Picked, original: Picked, { messages }: Text) {
  const message = messages.duplicate({ name: file.name, original: original.name })
  return refusal("duplicate_file", file, message, messages.duplicateReason)
}

/** For whatever `validate`, a transform or an editor threw. */
export function notPrepared(file: Picked, cause: unknown, { messages }: Pick<Text, "messages">) {
  if (cause instanceof UploadRefusal) return refusal("invalid_file", file, cause.message)
  const isExplained = cause instanceof FileRefusal
  const reason = messages[isExplained ? cause.sentence : "notPrepared"]
  const message = isExplained ? `${file.name}: ${reason}` : reason
  const details = String((isExplained && "cause" in cause && cause.cause) || cause)
  return { ...refusal("transform_failed", file, message, reason), details }
}

/** Thrown by a transform to refuse its file, with a reason in the person's language. */
export class FileRefusal extends Error {
  readonly sentence: Sentence

  constructor(sentence: Sentence, options?: { cause?: unknown }) {
    super(english[sentence])
    this.sentence = sentence
    Object.assign(this, options)
  }
}

/** Thrown by the app's own code, such as `config.upload`, to show a person that very sentence. */
export class UploadRefusal extends Error {
  name = "UploadRefusal"
}

// Not a second argument, which an app's own function might take for its options.
export const fields = new WeakMap<File, Field>()

/** Inside a transform, the field that its file was picked for. */
export const fieldOf = (file: File) => fields.get(file)

const MESSAGE_BY_TYPE = {
  file_unreadable: "unreadable",
  validation_error: "refused",
  unauthorized: "unauthorized",
  forbidden: "forbidden",
  session_expired: "sessionExpired",
  request_too_large: "requestTooLarge",
  server_error: "serverError",
  invalid_response: "invalidResponse",
  storage_error: "storageError",
  network_error: "networkError",
  cors_error: "blocked",
  stalled: "stalled",
  unknown_error: "unknownError",
} as const satisfies Partial<Record<UploadErrorType, keyof BaseMessages>>

export type FailureType = keyof typeof MESSAGE_BY_TYPE

interface Facts {
  /** The server's own sentence, to show in place of ours. */
  said?(messages: BaseMessages): string
  /** One of our messages, where the type's usual one would mislead. */
  sentence?: Sentence
  /** The endpoint refused the request's `metadata` itself. */
  blamesMetadata?: boolean
  /** The upload in parts is lost, though nothing is wrong with the file. */
  mustBeginAnew?: boolean
  /** Another try may go better. */
  isTransient?: boolean
  /** The server asks us to wait, which is no failed attempt. */
  isBusy?: boolean
  /** The server kept more of the file before this failure, so the retries are counted anew. */
  hasAdvanced?: boolean
  /** The HTTP status; 0 when no reply came. */
  status?: number
  retryAfter?: string | null
}

/** Why an upload failed. Its `message` is for the developer, and never holds a signed URL. */
export class UploadFailure extends Error {
  readonly type: FailureType
  readonly facts: Facts

  constructor(type: FailureType, details: string, facts: Facts = {}) {
    super(details)
    this.type = type
    this.facts = facts
  }
}

/** What to tell the person, for whatever a run threw. */
export function explain(cause: unknown, messages: BaseMessages) {
  const failure =
    cause instanceof UploadFailure ? cause : new UploadFailure("unknown_error", String(cause))
  const { said, sentence = MESSAGE_BY_TYPE[failure.type] } = failure.facts
  const message = said?.(messages) ?? messages[sentence]
  return { type: failure.type, message, details: failure.message }
}

/** It spends no retry, even if the network is back by the time it is looked at. */
export class WentOffline extends UploadFailure {
  constructor() {
    super("network_error", "The browser went offline.", { isTransient: true, status: 0 })
  }
}
