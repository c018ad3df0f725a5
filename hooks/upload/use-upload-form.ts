"use client"

import { type RefObject, useEffect, useRef } from "react"
import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import type { FileUpload, StoredFile } from "@/lib/upload/types"
import type { DeclaredField, Uploader } from "@/lib/upload/uploader"
import { isAlike } from "@/lib/upload/value-sync"
import { listen, rootOf, windowOf } from "./dom"
import { useLatest } from "./use-latest"

type InputRef = RefObject<HTMLInputElement | null>

interface FormOptions {
  name?: string
  required?: boolean
  sendEmpty?: boolean
  fieldNames?: Record<string, string>
}

interface FileInputOptions extends FormOptions {
  directory?: boolean
  /** Called when the picker answers. */
  onPick?(): void
  /** Gets the files in place of the provider. */
  onFiles?(files: File[]): void
}

const ownEvents = new WeakSet<Event>()
// Held here, since a browser may collect a removed input while its picker is open.
const opened = new Set<HTMLInputElement>()

/** Not React's handlers, and never removed: a menu may close around the input before it answers. */
function awaitPicks(input: HTMLInputElement, isNamed: boolean, onPick: (files: File[]) => void) {
  // The form hears of a pick once its keys are there.
  const keepInside = (event: Event) => isNamed && !ownEvents.has(event) && event.stopPropagation()
  input.onclick = (event) => {
    event.stopPropagation()
    opened.clear()
    opened.add(input)
  }
  // A dialog around the input would take this `cancel` for its own.
  input.oncancel = (event) => event.stopPropagation()
  input.oninput = keepInside
  input.onchange = (event) => {
    if (ownEvents.has(event)) return
    keepInside(event)
    opened.clear()
    const files = Array.from(input.files ?? [])
    // So that picking the same file again is a change.
    input.value = ""
    onPick(files)
  }
}

/** Gives the provider what is picked in a file input, and makes that input a field of its form. */
export function useUploadForm(inputRef: InputRef, options: FileInputOptions) {
  const { name, required } = options
  const { uploader } = useUploadContext()
  const latest = useLatest(options)

  useEffect(() => {
    const input = inputRef.current
    if (!input) return
    awaitPicks(input, Boolean(name), (files) => {
      const { directory, onPick, onFiles } = latest.current
      onPick?.()
      const message = uploader.getSnapshot().display.messages.emptyFolder
      if (files.length > 0) (onFiles ?? uploader.pick)(files)
      else if (directory) uploader.refuse({ type: "not_a_file", message, reason: message })
    })
    input.addEventListener("click", uploader.getReady)
    return joinForm(input, uploader, () => ({ ...latest.current, required }))
  }, [inputRef, uploader, latest, name, required])
}

/** The values to submit. Once a person's change to them is rendered, the input fires `change`. */
export function useSubmittedKeys(inputRef: InputRef, sendEmpty?: boolean) {
  const { uploader } = useUploadContext()
  const value = useUploadSnapshot(({ state }) => state.value)
  const isEdited = useRef(false)

  useEffect(() => {
    let before = uploader.getSnapshot().state.value
    return uploader.subscribe(({ state }, events) => {
      // As with any input, a reset or a new value is no `change`. Those tell of no one file.
      const isEdit = events.some((event) => "file" in event || event.type === "cleared")
      if (isEdit && !isAlike(before, state.value)) isEdited.current = true
      before = state.value
    })
  }, [uploader])

  useEffect(() => {
    const input = inputRef.current
    if (!input || !isEdited.current) return
    isEdited.current = false
    for (const type of ["input", "change"]) {
      const event = new (windowOf(input).Event)(type, { bubbles: true })
      ownEvents.add(event)
      input.dispatchEvent(event)
    }
  }, [inputRef, value])

  return keysOf(value, sendEmpty)
}

/** What is submitted beside the keys: a list of values for each name, in the keys' order. */
export function useSubmittedFields(options: FormOptions) {
  const { uploader } = useUploadContext()
  const { value, hasRenamed } = useUploadSnapshot(({ state, hasRenamed }) => ({
    value: state.value,
    hasRenamed,
    declared: declaredIn(uploader)
      .map(({ name }) => name)
      .join(),
  }))
  return columnsOf(value, hasRenamed, declaredIn(uploader), options)
}

// Shared, so that a form with several uploaders starts them together and is submitted once.
const fields = new Map<HTMLInputElement, { uploader: Uploader; leave(): void }>()
const heldForms = new WeakSet<HTMLFormElement>()

/** What a field submits. Two rows may share a key, where objects are named by their content. */
function keysOf(value: StoredFile[], sendEmpty = false) {
  return value.length === 0 && sendEmpty ? [""] : [...new Set(value.map((file) => file.key))]
}

/** Every row declares its fields, so this keeps one of each. */
const declaredIn = ({ declaredFields }: Uploader) => [
  ...new Map(Array.from(declaredFields, (field) => [field.name, field])).values(),
]

/** Beside `docs` go `docsName` and `docsType`. PHP's and Rails' `docs[]` gives `docsType[]`. */
function columnsOf(
  value: StoredFile[],
  hasRenamed: boolean,
  declared: DeclaredField[],
  { name, fieldNames = {} }: FormOptions,
) {
  const used = value.flatMap(({ fields }) => (fields ? Object.keys(fields) : []))
  const all = new Set([...Object.keys(fieldNames), ...declared.map(({ name }) => name), ...used])
  if (hasRenamed) all.add("name")
  const files = all.size > 0 ? [...new Map(value.map((file) => [file.key, file])).values()] : []
  return [...all].flatMap((field): [string, string[]][] => {
    const ending = field.charAt(0).toUpperCase() + field.slice(1)
    const column = fieldNames[field] ?? name?.replace(/\]?(\[\])?$/, (end) => ending + end)
    const textOf = (file: StoredFile) => file.fields?.[field] ?? (field === "name" ? file.name : "")
    return column ? [[column, files.map((file) => String(textOf(file) ?? ""))]] : []
  })
}

/** Files that wait for `startUpload()` don't block, or the form could never get to call it. */
function objectionOf(uploader: Uploader, required = false) {
  const { state, hasPaused, display } = uploader.getSnapshot()
  const { messages } = display
  if (state.hasErrors) return messages.stillFailed
  if (state.isUploading) return messages.stillUploading
  if (hasPaused) return messages.stillPaused
  if (required && state.files.length === 0) return messages.required
  return (
    declaredIn(uploader)
      .map((field) => field.objection?.())
      .find(Boolean) ?? ""
  )
}

const settingOf = (form: HTMLFormElement, submitter: HTMLElement | null, name: string) =>
  submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? ""

/** React writes a function as a `javascript:` address, and a server action as `$ACTION_` fields. */
function hasReactAction(form: HTMLFormElement, submitter: HTMLElement | null) {
  const action = settingOf(form, submitter, "action")
  return action.startsWith("javascript:") || form.querySelector('[name^="$ACTION_"]')
}

/** The way to write a dialog's Cancel button. */
function isCancelling(form: HTMLFormElement, submitter: HTMLElement | null) {
  return (
    settingOf(form, submitter, "method") === "dialog" && submitter?.hasAttribute("formnovalidate")
  )
}

/** In any other form, the browser would send the files' names and leave out their bytes. */
function canCarryFiles(form: HTMLFormElement, submitter: HTMLElement | null) {
  const way = ["method", "enctype"].map((name) => settingOf(form, submitter, name)).join()
  return /^(post,multipart\/form-data$|dialog,)/i.test(way) || hasReactAction(form, submitter)
}

const CANNOT_CARRY =
  'With upload: false, the form needs method="post" and encType="multipart/form-data".'

const unfinishedOf = (uploader: Uploader) =>
  uploader.getSnapshot().state.files.filter(({ status }) => !["complete", "error"].includes(status))

const uploadersOf = (form: HTMLFormElement) =>
  [...fields]
    .filter(([input]) => input.form === form && input.willValidate)
    .map(([, field]) => field.uploader)

const isUnderWay = (uploader: Uploader) =>
  unfinishedOf(uploader).some(({ phase }) => phase !== "waiting")

/** False if a file failed, or if any was taken away meanwhile. */
async function finish(uploader: Uploader) {
  const unfinished = unfinishedOf(uploader)
  let isCalledOff = false
  const stop = uploader.subscribe((_, events) => {
    isCalledOff ||= events.some(({ type }) => type === "removed" || type === "reset")
  })
  await uploader.actions.startUpload()
  stop()
  // A replacement ends under the id of the row that it replaced.
  const rowOf = ({ id, replaces }: FileUpload) =>
    uploader.getRow(id) ?? uploader.getRow(replaces ?? "")
  return !isCalledOff && unfinished.every((file) => rowOf(file)?.status === "complete")
}

/** Holds a submit that would leave files behind, and repeats it once they are stored. */
async function uploadFirst(form: HTMLFormElement, event: SubmitEvent, uploaders: Uploader[]) {
  event.preventDefault()
  event.stopImmediatePropagation()
  if (heldForms.has(form)) return

  heldForms.add(form)
  const outcomes = await Promise.all(uploaders.map(finish))
  heldForms.delete(form)
  const submitter = event.submitter as HTMLButtonElement | null
  if (outcomes.includes(false)) form.reportValidity()
  else if (form.isConnected) form.requestSubmit(submitter?.form === form ? submitter : null)
}

/**
 * Makes the uploads take part in the validation, reset and submit of the input's form. Call the
 * returned function when React lets go of the input. If it is only hidden, as by `<Activity>`, it
 * still belongs to the form, and so this goes on until it has left the page.
 */
function joinForm(input: HTMLInputElement, uploader: Uploader, getOptions: () => FormOptions) {
  let isHidden = false
  const hasLeft = () => isHidden && !input.isConnected

  function formOf(event: Event) {
    if (hasLeft()) leave()
    return event.target === input.form ? input.form : null
  }

  function validate() {
    if (hasLeft()) leave()
    input.setCustomValidity(objectionOf(uploader, getOptions().required))
  }

  function reset(event: Event) {
    const form = formOf(event)
    if (!form) return
    uploader.noteReset(event)
    declaredIn(uploader)[0]?.onReset(form)
    // Later, when a handler has had its chance to cancel it and React has set `defaultValue`.
    setTimeout(() => uploader.resetWithForm(event))
  }

  function submit(event: SubmitEvent) {
    const form = formOf(event)
    if (!form || isCancelling(form, event.submitter)) return
    const isAfterHandlers = event.eventPhase === event.BUBBLING_PHASE
    const uploaders = uploadersOf(form)
    const isReady = uploaders.every((one) => unfinishedOf(one).length === 0)
    if (isAfterHandlers && !event.defaultPrevented && refuseLossyForm(form, event)) return
    if (isReady || event.defaultPrevented) {
      // A draft must hear of the submit exactly once. With every file stored, that is before the
      // handlers run. With files waiting, it is after a handler has taken the submit over.
      if (input.willValidate && isAfterHandlers !== isReady) uploader.noteSubmit()
      return
    }
    // A handler gets to start the waiting files itself, perhaps after checks of its own. It never
    // sees files that are under way, and an action sees neither: React reads its form at once.
    const isUnhandled = isAfterHandlers || hasReactAction(form, event.submitter)
    const awaited = isUnhandled ? uploaders : uploaders.filter(isUnderWay)
    if (awaited.length > 0) uploadFirst(form, event, awaited)
  }

  function refuseLossyForm(form: HTMLFormElement, event: SubmitEvent) {
    const { state, display } = uploader.getSnapshot()
    const hasFiles = getOptions().name && input.willValidate && state.value.some(({ file }) => file)
    if (!hasFiles || canCarryFiles(form, event.submitter)) return false
    event.preventDefault()
    console.error(new Error(CANNOT_CARRY))
    const message = display.messages.notSetUp
    uploader.refuse({ type: "unknown_error", message, reason: message, details: CANNOT_CARRY })
    uploader.noteUnsaved()
    return true
  }

  function formdata(event: FormDataEvent) {
    const { formData } = event
    const options = getOptions()
    const { name } = options
    if (!formOf(event) || !name || !input.willValidate) return
    const { state, hasRenamed, display } = uploader.getSnapshot()
    function put(column: string, values: FormDataEntryValue[]) {
      formData.delete(column)
      for (const value of values) formData.append(column, value)
    }

    // React does not update what is hidden, so the values in the page may be old.
    if (isHidden) {
      put(name, keysOf(state.value, options.sendEmpty))
      for (const column of columnsOf(state.value, hasRenamed, declaredIn(uploader), options))
        put(...column)
    }
    if (display.uploads) return
    // Each made-up key holds its file's place among the others.
    const files = new Map<unknown, File | undefined>(
      state.value.map(({ key, file }) => [key, file]),
    )
    put(
      name,
      formData.getAll(name).map((value) => files.get(value) ?? value),
    )
  }

  // Not the window: these events don't leave a shadow root or a frame.
  const stops = [
    listen(rootOf(input), { reset, submit, formdata }, true),
    listen(rootOf(input), { submit }),
    uploader.subscribe(validate),
  ]
  function leave() {
    for (const stop of stops) stop()
    fields.delete(input)
  }

  fields.get(input)?.leave()
  fields.set(input, { uploader, leave })
  validate()
  return () => {
    isHidden = true
    if (hasLeft()) leave()
  }
}
