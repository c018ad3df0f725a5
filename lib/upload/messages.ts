import type { jobMessages } from "./job-messages"

export const counted = (count: number) =>
  `${count.toLocaleString("en")} ${count === 1 ? "file" : "files"}`
const families: Record<string, string> = { image: "images", video: "videos" }

/** What the engine says of a pick. Sizes, times and lists arrive already formatted for `locale`. */
export const engineMessages = {
  // Refused picks. A reason stands alone, for several files that were refused alike.
  typeFamily: (p: { family: string }) => families[p.family] ?? `${p.family} files`,
  invalidType: (p: { name: string; types: string }) =>
    `${p.name} is not an accepted type; choose ${p.types}.`,
  invalidTypeReason: (p: { types: string }) => `Not an accepted type; choose ${p.types}.`,
  tooLarge: (p: { name: string; size: string; limit: string }) =>
    `${p.name} is ${p.size}; the limit is ${p.limit}.`,
  tooLargeReason: (p: { limit: string }) => `Too large; the limit is ${p.limit}.`,
  tooMany: (p: { name: string; limit: number }) =>
    `${p.name} was not added; the limit is ${counted(p.limit)}.`,
  tooManyReason: (p: { limit: number }) => `Not added; the limit is ${counted(p.limit)}.`,
  duplicate: (p: { name: string; original: string }) =>
    p.name === p.original
      ? `${p.name} has already been added.`
      : `${p.name} is a duplicate of ${p.original}.`,
  duplicateReason: "Already added.",
  notPrepared: "The file could not be prepared for upload.",
  notAFile: "That is a link, not a file. Save it to your device first, then add it.",

  // Needed even when the upload code can't be fetched
  offline: "Waiting for a connection",
  unreadable: "The file has changed or can't be read. Pick it again.",
  networkError: "The connection failed. Check your network, then try again.",
}

/** What the components say. */
export const componentMessages = {
  // Picking
  choose: (p: { multiple: boolean }): string => (p.multiple ? "Choose files" : "Choose a file"),
  chooseFolder: "Choose a folder",
  orDrop: "or drag and drop",
  dropHere: "Drop to add",
  dropRefused: "This type of file is not accepted",
  limitCount: (p: { count: number }) => `up to ${counted(p.count)}`,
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
  andMore: (p: { count: number }) => `and ${p.count.toLocaleString("en")} more`,
  dismiss: "Dismiss",

  // Summary
  summary: (p: { done: number; count: number }) =>
    `${p.done.toLocaleString("en")} of ${counted(p.count)} uploaded`,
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

export type ComponentMessages = typeof componentMessages
export type Messages = typeof engineMessages & typeof jobMessages & ComponentMessages
