/** The facts of a message with a number in it. The engine adds its `locale` to every message's. */
export interface Count {
  count: number
  locale?: string
}

/** One file, or several of which `name` is the last. */
export type Files = Count & { name: string }
type Limit = { limit: number; locale?: string }

const number = (count: number, p: { locale?: string }) => count.toLocaleString(p.locale ?? "en")
const files = (count: number, p: { locale?: string }) =>
  `${number(count, p)} ${count === 1 ? "file" : "files"}`
export const counted = (count: number) => files(count, {})
const named = (p: Files) => (p.count === 1 ? p.name : files(p.count, p))
const families: Record<string, string> = { image: "images", video: "videos" }

const core = {
  // Refused picks. A reason stands alone, for several files that were refused alike.
  typeFamily: (p: { family: string }) => families[p.family] ?? `${p.family} files`,
  invalidType: (p: { name: string; types: string }) =>
    `${p.name} is not an accepted type; choose ${p.types}.`,
  invalidTypeReason: (p: { types: string }) => `Not an accepted type; choose ${p.types}.`,
  tooLarge: (p: { name: string; size: string; limit: string }) =>
    `${p.name} is ${p.size}; the limit is ${p.limit}.`,
  tooLargeReason: (p: { limit: string }) => `Too large; the limit is ${p.limit}.`,
  tooMany: (p: Limit & { name: string }) =>
    `${p.name} was not added; the limit is ${files(p.limit, p)}.`,
  tooManyReason: (p: Limit) => `Not added; the limit is ${files(p.limit, p)}.`,
  duplicate: (p: { name: string; original: string }) =>
    p.name === p.original
      ? `${p.name} has already been added.`
      : `${p.name} is a duplicate of ${p.original}.`,
  duplicateReason: "Already added.",
  notPrepared: "The file could not be prepared for upload.",
  notAFile: "That is a link, not a file. Save it to your device first, then add it.",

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
  unreadable: "The file has changed or can't be read. Pick it again.",
  networkError: "The connection failed. Check your network, then try again.",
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
  saidMoved: (p: Files & { position: number }) =>
    `Moved ${p.name} to position ${number(p.position, p)} of ${number(p.count, p)}.`,

  // Picking
  choose: (p: { multiple: boolean }): string => (p.multiple ? "Choose files" : "Choose a file"),
  chooseFolder: "Choose a folder",
  orDrop: "or drag and drop",
  dropHere: "Drop to add",
  dropRefused: "This type of file is not accepted",
  limitCount: (p: Count) => `up to ${files(p.count, p)}`,
  limitSize: (p: { limit: string; multiple: boolean }) =>
    p.multiple ? `${p.limit} each` : `up to ${p.limit}`,
  limitReached: "Limit reached. Remove a file to add another.",

  // A row's phase
  preparing: "Preparing",
  waiting: "Ready to upload",
  queued: "Queued",
  sending: "Uploading",
  confirming: "Finishing",
  retrying: "Retrying",
  offline: "Waiting for a connection",
  paused: "Paused",
  complete: "Uploaded",

  // List and Errors
  list: "Files",
  progressOf: (p: { name: string }) => `Uploading ${p.name}`,
  remove: (p: { name: string }) => `Remove ${p.name}`,
  retry: (p: { name: string }) => `Retry ${p.name}`,
  pause: (p: { name: string }) => `Pause ${p.name}`,
  resume: (p: { name: string }) => `Resume ${p.name}`,
  reorder: (p: { name: string }) => `Reorder ${p.name}`,
  reorderHint: "Drag, use the arrow keys, or press this and then another file's handle.",
  errors: "Upload problems",
  andMore: (p: Count) => `and ${number(p.count, p)} more`,
  dismiss: "Dismiss",

  // Summary
  summary: (p: Count & { done: number }) => `${number(p.done, p)} of ${files(p.count, p)} uploaded`,
  totalProgress: "Total progress",
  speed: (p: { size: string }) => `${p.size}/s`,
  timeLeft: (p: { time: string }) => `${p.time} left`,
  start: "Upload",
  pauseAll: "Pause",
  resumeAll: "Resume",
  clearAll: "Clear all",

  // Avatar
  choosePicture: "Choose a picture",
  changePicture: "Change picture",
  removePicture: "Remove picture",
  cropTitle: "Crop picture",
  cropHint: "Drag the picture, or move it with the arrow keys.",
  zoom: "Zoom",
  cancel: "Cancel",
  save: "Save",

  // Why a form can't be submitted
  required: "Add a file.",
  stillUploading: "Wait for the upload to finish.",
  stillPaused: "Resume or remove the paused upload.",
  stillFailed: "Retry or remove the file that failed.",
}

// A translation typed as `Messages` may leave these out, so a new message never breaks its build.
const further = {
  emptyFolder: "That folder has no files in it.",
  totalTooLarge: (p: { name: string; limit: string }) =>
    `${p.name} was not added; the limit for all files together is ${p.limit}.`,
  totalTooLargeReason: (p: { limit: string }) =>
    `Not added; the limit for all files together is ${p.limit}.`,
  cropPosition: (p: Count & { position: number }) =>
    `${number(p.position, p)} of ${number(p.count, p)}`,
  cropSkip: "Leave out",
  cropCancelAll: "Cancel the rest",
  cropFirstFrame: "Only the first frame is kept.",
  cropUnopened: "This picture can't be opened for cropping. You can upload it uncropped.",
  imageDamaged: "The picture is damaged, or in a format that can't be opened.",
  imageTooLarge: "The picture is too large for this browser to edit.",
  canvasBlocked: "This browser's privacy settings keep pictures from being edited here.",
  locationNotRemoved: "The location could not be removed from the picture, so it was not added.",
  needsReload: "This page is out of date. Reload it, then try again.",
  notSetUp: "Uploads are not set up correctly on this site. Contact the site's owner.",
  storageFull: "Storage is full. Contact the site's owner.",
  fileNeeded: "Choose this file again to go on.",
  chooseAgain: (p: { name: string }) => `Choose ${p.name} again`,
  limitTotal: (p: { limit: string }) => `${p.limit} in all`,
  summaryFailed: (p: Count) => `${number(p.count, p)} failed`,
  checking: "Checking the file",
}

// A translation typed as `AllMessages` may leave these out too.
const newer = {
  tooBusy: "The server is too busy. Try again later.",
  packageRefused: "This can't be added as it is. Compress it, then add the ZIP file.",
  added: "Added",
  summaryAdded: (p: Count & { done: number }) =>
    `${number(p.done, p)} of ${number(p.count, p)} added`,
  replacing: (p: { name: string }) => `Replaces ${p.name}`,
  saidRenamed: (p: { name: string }) => `Renamed to ${p.name}.`,
  saidReplaced: (p: Files) => `Replaced ${named(p)}.`,
  linkExpired: "This link has expired. Reload the page, and try again.",
  downloadFile: (p: { name: string }) => `Download ${p.name}`,
}

/** What people read and hear. Sizes, times and lists arrive already formatted for `locale`. */
export const english = { ...core, ...further, ...newer }

// The blocks' words that a translation typed as `AllMessages` may leave out.
const newerOfBlocks = {
  // Parts of a row that are there only when composed
  replace: (p: { name: string }) => `Replace ${p.name}`,
  rename: (p: { name: string }) => `Rename ${p.name}`,
  newName: "New name",
  nameNeeded: "Enter a name.",
  fieldNeeded: (p: { name: string }) => `Fill in the details of ${p.name}.`,

  // Checklist
  requiredMark: "Required",

  // Camera
  takePhoto: "Take a photo",
  recordAudio: "Record sound",
  recordVideo: "Record a video",
  record: "Record",
  switchCamera: "Switch camera",
  tryAgain: "Try again",
  add: "Add",
  recordingFull: "The recording stopped at the size limit.",
  deviceRefused: "Access was refused. Allow it in the browser's settings, or choose a file.",
  deviceMissing: "No camera or microphone could be used. Choose a file instead.",
  deviceInsecure: "This page is not secure, so it can't record. Choose a file instead.",

  // Viewer
  textCut: "Only the start of this file is shown.",

  // Library
  library: "Your files",
  search: "Search",
  noFiles: "No files found.",
  loading: "Loading…",
  loadFailed: "The files could not be loaded.",
  addCount: (p: Count) => `Add ${files(p.count, p)}`,
}

/** The words of the blocks. Only an app that has a block bundles them. */
export const blockEnglish = /* @__PURE__ */ Object.assign({}, newerOfBlocks, {
  // Composer
  messageLabel: "Message",
  messagePlaceholder: "Write a message…",
  attach: "Attach files",
  send: "Send",
  sendWaiting: "Sends when the uploads finish.",
  cancelSend: "Cancel sending",
  sendFailed: "The message was not sent. Try again.",
  sendInterrupted: "Sending was interrupted. Check whether the message arrived.",
  sendPending: "An earlier message will be sent when its uploads finish.",
  sendElsewhere: "Written elsewhere, and can only be sent there.",
  sendCancelled: "Sending was cancelled.",
  sendAgain: "Send it again",
  discard: "Discard",
  stop: "Stop",

  // Tray
  tray: "Uploads",
  trayUploading: (p: Count) => `Uploading ${files(p.count, p)}`,
  trayComplete: (p: Count) => `${files(p.count, p)} uploaded`,
  trayFailed: (p: Count) => `${files(p.count, p)} not uploaded`,
  trayDetails: "Details",
  cancelAll: "Cancel all",
  close: "Close",

  // Table
  sortBy: "Sort by",
  columnName: "Name",
  columnSize: "Size",
  columnStatus: "Status",
  columnActions: "Actions",
  retryFailed: (p: Count) => `Retry ${number(p.count, p)} failed`,

  // Gallery. The cover is the photo that stands for all of them, as on a shop's list of products.
  galleryHint: "Drag to reorder. The first photo is the cover.",
  cover: "Cover",
  makeCover: (p: { name: string }) => `Make ${p.name} the cover`,
  altText: "Alt text",
  altTextOf: (p: { name: string }) => `Alt text for ${p.name}`,

  // Cover: the wide picture at the top of a page or profile
  addCover: "Add a cover",
  changeCover: "Change cover",
  removeCover: "Remove cover",

  // Viewer
  previousFile: "Previous file",
  nextFile: "Next file",
  filePosition: (p: Count & { position: number }) =>
    `${number(p.position, p)} of ${number(p.count, p)}`,
  download: "Download",
  openInTab: "Open in a new tab",
  noPreview: "This file can't be shown here.",
})

export type BlockMessages = typeof blockEnglish
export type BaseMessages = typeof english
type Every = BaseMessages & BlockMessages
// A language that was written for an earlier release lacks these, and must still compile.
type Newer =
  | keyof typeof newer
  | keyof typeof newerOfBlocks
  | `send${"Interrupted" | "Pending" | "Elsewhere" | "Cancelled" | "Again"}`
  | "discard"
  | "stop"
  | "sortBy"
  | "cropUnopened"
  | "storageFull"
/** Every message, the blocks' too. */
export type AllMessages = Omit<Every, Newer> & Partial<Every>
export type Messages = typeof core & Partial<AllMessages>

/** The key of a message that needs no facts filled in. */
export type Sentence = {
  [Key in keyof BaseMessages]: BaseMessages[Key] extends string ? Key : never
}[keyof BaseMessages]

/** The words of one uploader, and the locale for its sizes, times and lists. */
export interface Text {
  messages: BaseMessages
  locale: string
}

type Say = (facts: object) => string
// So that a message stays the same function from one render to the next.
const bound = new WeakMap<Say, Record<string, Say>>()

/** Has every message write its numbers as sizes and times are written. */
export function inLocale<T extends object>(messages: T, locale: string) {
  function bind(say: Say) {
    const byLocale = bound.get(say) ?? {}
    byLocale[locale] ??= (facts) => say({ locale, ...facts })
    bound.set(say, byLocale)
    return byLocale[locale]
  }
  const entries = Object.entries(messages)
  return Object.fromEntries(
    entries.map(([key, say]) => [key, typeof say === "function" ? bind(say) : say]),
  ) as T
}

// The names that version 0.1 gave these.
export { english as componentMessages, english as engineMessages }
export type ComponentMessages = BaseMessages
