import type { Settings } from "./config"
import { counted } from "./messages"

/** One file, or several of which `name` is the last. */
export interface Files {
  count: number
  name: string
}

const named = ({ count, name }: Files) => (count === 1 ? name : counted(count))

/** What is said once files are on their way. It is fetched with the upload code. */
export const jobMessages = {
  // Failed uploads
  refused: "The server refused this file.",
  unauthorized: "You are signed out. Sign in, then try again.",
  forbidden: "You don't have permission to upload this file.",
  sessionExpired: "Your session has expired. Reload the page, then try again.",
  requestTooLarge: "The server refused the upload as too large.",
  serverError: "The server had a problem. Try again in a moment.",
  invalidResponse: "The server sent an unexpected reply. Try again, or reload the page.",
  storageError: "Storage did not take the file. Try again in a moment.",
  blocked: "Storage does not allow uploads from this site. Contact the site's owner.",
  stalled: "The upload stopped moving. Check your network, then try again.",
  unknownError: "Something went wrong. Try again.",
  // These replace raw keys, such as "files.0.filesize", in the server's sentences.
  fieldFile: "file",
  fieldName: "file name",
  fieldSize: "file size",
  fieldType: "file type",
  fieldHash: "file checksum",

  // Spoken by screen readers
  saidAdded: (p: Files) => `Added ${named(p)}.`,
  saidStarted: (p: Files) => `Uploading ${named(p)}.`,
  saidCompleted: (p: Files) => `Uploaded ${named(p)}.`,
  saidFailed: (p: Files & { reason: string }) => `Could not upload ${named(p)}. ${p.reason}`,
  saidRemoved: (p: Files) => `Removed ${named(p)}.`,
  saidMoved: (p: { name: string; position: number; count: number }) =>
    `Moved ${p.name} to position ${p.position} of ${p.count}.`,
}

/** These messages, under the app's own. */
export function messagesOf({ messages }: Pick<Settings, "messages">) {
  return { ...jobMessages, ...messages }
}

export type JobMessages = ReturnType<typeof messagesOf>
