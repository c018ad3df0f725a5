"use client"

import {
  type ComponentPropsWithoutRef,
  forwardRef,
  useImperativeHandle,
  useRef,
  useState,
} from "react"
import {
  Errors,
  type FileUpload,
  ProgressBar,
  type StoredFile,
  safeUrl,
  Trigger,
  type UploadError,
  useBlockText,
  useBrowserLayoutEffect,
  useDropTarget,
  useFileUpload,
  useLatest,
  useUploadContext,
} from "@/components/upload"
import { cn } from "@/components/upload/cn"
import { AttachIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { DropHint } from "./upload-drop-hint"

export interface UploadTextareaProps extends ComponentPropsWithoutRef<"textarea"> {
  /** The address to write for a file. It must never expire. Default: the file's `viewUrl`. */
  linkTo?(file: StoredFile): string | undefined
}

/** A Markdown text area. A file that is pasted, dropped or picked becomes a link at the caret. */
export const UploadTextarea = forwardRef<HTMLTextAreaElement, UploadTextareaProps>(
  function UploadTextarea({ linkTo = (file) => file.viewUrl, className, ...props }, ref) {
    const { uploader, disabled } = useUploadContext()
    const { messages } = useBlockText()
    const isLocked = props.disabled || props.readOnly
    const areaRef = useRef<HTMLTextAreaElement>(null)
    const latestLinkTo = useLatest(linkTo)
    const [attachments] = useState<Attachment[]>([])
    const editor = useRef<ReturnType<typeof createEditor>>(undefined)
    useImperativeHandle(ref, () => areaRef.current as HTMLTextAreaElement)

    useBrowserLayoutEffect(() => {
      const area = areaRef.current as HTMLTextAreaElement
      editor.current = createEditor(area, uploader, attachments, (file) =>
        latestLinkTo.current(file),
      )
      return editor.current.stop
    }, [uploader, attachments, latestLinkTo])
    // The app may have changed `value`, of which no event tells.
    useBrowserLayoutEffect(() => editor.current?.follow())

    const { props: dropProps, drag } = useDropTarget({
      disabled: isLocked,
      onFiles(files) {
        areaRef.current?.focus()
        uploader.pick(files)
      },
    })

    return (
      <div data-slot="upload-textarea" className="grid grid-cols-1 gap-1.5" {...dropProps}>
        <div data-drag={drag} className={cn("relative grid grid-cols-1", shapes.control)}>
          <textarea
            data-slot="upload-textarea-text"
            dir="auto"
            rows={5}
            {...props}
            ref={areaRef}
            disabled={disabled || props.disabled}
            className={cn(shapes.textarea, className)}
          />
          <DropHint drag={drag} />
        </div>
        <div data-slot="upload-textarea-actions" className="flex items-center gap-3">
          <Trigger
            variant="ghost"
            size="sm"
            form={props.form}
            disabled={isLocked}
            className="text-muted-foreground [@media(pointer:coarse)]:h-10"
            onClick={() => areaRef.current?.focus()}
          >
            <AttachIcon aria-hidden />
            <span>{messages.attach}</span>
          </Trigger>
          <Progress />
        </div>
        <Errors variant="plain" className="gap-1.5 px-3" />
      </div>
    )
  },
)

function Progress() {
  const { isUploading, progress } = useFileUpload(({ isUploading, progress }) => ({
    isUploading,
    progress,
  }))
  const { messages } = useBlockText()
  if (!isUploading) return null
  return (
    <ProgressBar value={progress} aria-label={messages.sending} className="me-3 ms-auto w-24" />
  )
}

/** A file, and the text that stands for it. It is remembered, since Undo can bring that text back. */
interface Attachment {
  /** The file's name, with a number if another has it, as pasted pictures do. */
  name: string
  placeholder: string
  file: File | undefined
  /** `cancelled` is by deleting the placeholder, and `returning` by bringing it back. */
  state: "uploading" | "cancelled" | "returning" | "over"
  rowId: string
  /** What takes the placeholder's place once it is over. After a failure that is nothing. */
  link: string
  /** What was put before the placeholder to set it apart. */
  gap: string
}

const PICTURE = /^image\/(png|jpeg|gif|webp|avif|svg\+xml)$/
// The signed addresses of S3, Google Cloud, CloudFront, Azure and our disk storage.
const EXPIRING = /[?&](x-amz-expires|x-goog-expires|expires|se)=/i

function toMarkdown(label: string, type: string | undefined, address = "") {
  const text = label.replace(/\s/g, " ").replace(/[\\`*_[\]<>&~|$]/g, "\\$&")
  const target = address.replace(/[\s()<>\\"|]/g, (character) =>
    character === "(" ? "%28" : character === ")" ? "%29" : encodeURIComponent(character),
  )
  return `${PICTURE.test(type ?? "") ? "!" : ""}[${text}](${target})`
}

/** Changes the text as typing would, and leaves the caret where the person had it. */
function edit(area: HTMLTextAreaElement, from: number, to: number, text: string) {
  const { selectionStart, selectionEnd, selectionDirection, scrollTop, maxLength } = area
  const shift = (at: number) => (at < from ? at : Math.max(at, to) + text.length - (to - from))
  const fits = maxLength < 0 || area.value.length + text.length - (to - from) <= maxLength
  area.setSelectionRange(from, to)
  // Only this command keeps the browser's Undo. It needs focus, and cuts off what does not fit.
  const hasFocus = (area.getRootNode() as Document).activeElement === area
  if (
    !hasFocus ||
    !fits ||
    !area.ownerDocument.execCommand?.(text ? "insertText" : "delete", false, text)
  ) {
    area.setRangeText(text, from, to)
    area.dispatchEvent(new Event("input", { bubbles: true }))
  }
  area.setSelectionRange(shift(selectionStart), shift(selectionEnd), selectionDirection)
  area.scrollTop = scrollTop
}

/** Keeps the text and the provider's uploads in step, until `stop` is called. */
function createEditor(
  area: HTMLTextAreaElement,
  uploader: ReturnType<typeof useUploadContext>["uploader"],
  attachments: Attachment[],
  linkTo: NonNullable<UploadTextareaProps["linkTo"]>,
) {
  const { addFiles, removeFile, clearCompleted } = uploader.actions
  const messages = () => uploader.getSnapshot().display.messages
  const isShown = ({ placeholder }: Attachment) => area.value.includes(placeholder)
  const stale = () => attachments.filter((one) => one.state === "over" && isShown(one))
  const arrivals: FileUpload[] = []
  let lastEdit: Partial<InputEvent> | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  function insert({ id, name, type, file }: FileUpload) {
    if (attachments.some(({ rowId }) => rowId === id)) return
    const returning = attachments.find((one) => one.state === "returning" && one.file === file)
    if (returning) return Object.assign(returning, { state: "uploading", rowId: id })
    const numbered = (count: number): Pick<Attachment, "name" | "placeholder"> => {
      const unique = count > 1 ? `${name} (${count})` : name
      const text = toMarkdown(`${messages().progressOf({ name: unique })}…`, type)
      const isTaken =
        attachments.some((one) => one.placeholder === text) || area.value.includes(text)
      return isTaken ? numbered(count + 1) : { name: unique, placeholder: text }
    }
    const names = numbered(1)
    const at = area.selectionEnd
    // Links go on lines of their own, and a "!" or "\" before one would change its meaning.
    const gap = { ")": "\n", "!": " ", "\\": " " }[area.value[at - 1] ?? ""] ?? ""
    attachments.push({ ...names, file, state: "uploading", rowId: id, link: "", gap })
    area.setSelectionRange(at, at)
    edit(area, at, at, gap + names.placeholder)
  }

  /** The row would block the form, so it goes, and only its reason stays. */
  function fail({ id, name }: FileUpload, facts: Pick<UploadError, "type" | "reason" | "details">) {
    const message = messages().saidFailed({ name, count: 1, reason: facts.reason })
    removeFile(id)
    uploader.refuse({ ...facts, message, fileName: name, fileId: undefined })
    return ""
  }

  /** The link for a row, "" if there will be none, or nothing while it is on its way. */
  function outcomeOf(row: FileUpload, name: string) {
    const { value, errors } = uploader.getSnapshot().state
    const error = errors.find(({ fileId }) => fileId === row.id)
    const { errorType: type = "unknown_error", error: reason = messages().unknownError } = row
    if (row.status === "error")
      return fail({ ...row, name }, { type, reason, details: error?.details })
    const stored = row.status === "complete" && value.find(({ key }) => key === row.key)
    if (!stored) return undefined
    const address = safeUrl(linkTo(stored))
    if (address && !EXPIRING.test(address)) return toMarkdown(row.name, row.type, address)
    const details = `UploadTextarea got ${address ? "a link that will expire" : "no link"} for a file. Pass \`linkTo\`, or give the upload route a lasting \`viewUrl\`.`
    console.error(new Error(details))
    return fail({ ...row, name }, { type, reason: messages().notSetUp, details })
  }

  function advance(attachment: Attachment) {
    const { state, rowId, file } = attachment
    const row = uploader.getRow(rowId)
    if (state === "uploading" && row && !isShown(attachment)) {
      attachment.state = "cancelled"
      removeFile(rowId)
    } else if (state === "uploading") {
      const link = row ? outcomeOf(row, attachment.name) : ""
      if (link !== undefined) Object.assign(attachment, { state: "over", link, file: undefined })
    } else if (state === "cancelled" && isShown(attachment)) {
      attachment.state = "returning"
      addFiles(file ? [file] : []).then((rows) => {
        if (rows.length === 0) attachment.state = "over"
        follow()
      })
    }
  }

  function swap({ placeholder, link, gap }: Attachment) {
    let from = area.value.indexOf(placeholder)
    let to = from + placeholder.length
    if (!link && gap && area.value[from - 1] === gap) from--
    else if (!link && /^\n!?\[/.test(area.value.slice(to))) to++
    edit(area, from, to, link)
  }

  /** Undoing a swap only brings back a stale placeholder, so Undo goes on to the person's own edit. */
  function undoPastSwaps() {
    for (let seen = 0; stale().length > seen; area.ownerDocument.execCommand("undo")) {
      seen = stale().length
    }
  }

  /** It acts a moment later, when React has rendered and the browser has finished its own edit. */
  function follow() {
    timer ??= setTimeout(() => {
      timer = undefined
      // An edit would break off a word that is being composed, as in Japanese.
      if (lastEdit?.isComposing) return
      if (lastEdit?.inputType === "historyUndo") undoPastSwaps()
      lastEdit = undefined
      arrivals.splice(0).forEach(insert)
      attachments.forEach(advance)
      stale().forEach(swap)
    })
  }

  function onEdit(event: Event) {
    lastEdit = event
    follow()
  }

  area.addEventListener("input", onEdit)
  area.addEventListener("compositionend", onEdit)
  const unsubscribe = uploader.subscribe((_, events) => {
    for (const event of events) {
      if (event.type === "added" || event.type === "started") arrivals.push(event.file)
      if (event.type !== "forgotten") continue
      // After a sign-out the text is reset, as by its form. A `value` is the app's, and stays.
      area.value = area.defaultValue
      arrivals.length = 0
      for (const one of attachments)
        Object.assign(one, { state: "over", link: "", file: undefined })
    }
    follow()
  })
  // A file that is in the text needs no row, so the provider's limits count each pick apart.
  const stopClearing = uploader.editPicksWith(async (files) => {
    clearCompleted(attachments.filter(({ state }) => state === "over").map(({ rowId }) => rowId))
    return files
  })

  function stop() {
    area.removeEventListener("input", onEdit)
    area.removeEventListener("compositionend", onEdit)
    unsubscribe()
    stopClearing()
    clearTimeout(timer)
  }
  return { follow, stop }
}
