"use client"

import { useEffect, useRef, useState, useSyncExternalStore } from "react"
import { type StoredFile, UploadRefusal, useUploadContext } from "@/components/upload"
import { type UploadDraft, useUploadDraft } from "@/hooks/use-file-upload"

export interface ComposerMessage {
  text: string
  files: StoredFile[]
}

/**
 * A message on which Send was pressed. It is a note in its provider's draft until it has arrived.
 *
 *   waiting → sending → gone    It waits for its uploads, and for the messages before it.
 *   waiting → blocked           One of its files has failed.
 *   waiting → cancelled         The person called it off.
 *   waiting, sending → failed   One of its files was refused, or `onSend` threw.
 *
 * Only the person makes it wait again, and later messages go ahead meanwhile.
 *
 *   Its conversation is left    The outbox keeps the provider running, and the message goes on.
 *   The page reloads            `persist` brings the note back. Waiting then reads as failed, and
 *                               sending as interrupted, since the message may have arrived.
 *   The person signs out        `forgetUploads()` empties every draft, and with them the outbox.
 */
export interface Outgoing {
  id: `message:${string}`
  text: string
  pressedAt: number
  status: "waiting" | "blocked" | "sending" | "failed" | "interrupted" | "cancelled"
  /** It is shown in the box, where it can be corrected. Every other message has a card. */
  isInBox: boolean
  /** The app's own words for why it failed. */
  reason?: string
}

/** Messages with the same `conversation` go in order. */
export interface Destination {
  onSend(message: ComposerMessage): unknown
  conversation: unknown
}

type Id = Outgoing["id"]
type Message = ReturnType<typeof listMessages>[number]
export type Card = ReturnType<typeof useComposer>["cards"][number]

/** One composer, with its provider's files and draft. */
interface Box {
  context: ReturnType<typeof useUploadContext>
  draft: UploadDraft<{ text: string; prose: string[] } & Record<Id, Outgoing>, { message: Id }>
  to: Destination
  isOpen?: boolean
  letGo?(): void
}

/** It lasts as long as the page. It keeps a closed box only while that has something to send. */
const outbox = {
  boxes: new Map<Box["context"]["uploader"], Box>(),
  /** What is not stored with a message: where it goes, and how many files it must go with. */
  attempts: new Map<Id, { to: Destination; fileCount: number }>(),
  listeners: new Set<() => void>(),
}

const hasFailed = ({ status }: { status: string }) => status === "error"
const isUploading = ({ status }: { status: string }) => /pending|uploading/.test(status)
const isUnderWay = ({ status }: Outgoing) => status === "waiting" || status === "sending"
const textOf = (box: Box) => box.draft.latest().fields.text ?? ""
const keyOf = (box: Box) => box.context.uploader.getConfig()?.persist?.key
const isSameDraft = (a: Box, b: Box) => a !== b && Boolean(keyOf(a)) && keyOf(a) === keyOf(b)
const isEmpty = (box: Box, text = textOf(box)) => !text.trim() && filesIn(box).length === 0
const allBoxes = () => [...outbox.boxes.values()]
const boxOf = (id: Id) => allBoxes().find((box) => box.draft.latest().fields[id])
const noteOf = (id?: Id) => id && boxOf(id)?.draft.latest().fields[id]
const find = (id: Id) => listMessages().find((message) => message.id === id)
const triedIn = (box: Box) => listMessages().find((one) => one.box === box && one.isInBox)

/** Without a patch, it deletes the message. */
function change(id: Id, patch?: Partial<Outgoing>) {
  const note = noteOf(id)
  if (note) boxOf(id)?.draft.update({ [id]: patch && { ...note, ...patch } })
}

/** A changed text is a new message. An empty box is no draft, so its fields are taken out. */
function write(box: Box, text: string) {
  const tried = triedIn(box)
  if (tried) change(tried.id)
  box.draft.update({ text: text || undefined, prose: text ? ["text"] : undefined })
}

function rowsOf(box: Box) {
  const { files, value } = box.context.uploader.getSnapshot().state
  return files.map(({ id, key, status }) => {
    const owner = noteOf(box.draft.latest().fieldsOf({ id, key }).message)
    return { box, id, key, status, owner, stored: () => value.find((file) => file.key === key) }
  })
}

/** After a return to a conversation, its draft's files may still be with the box that closed. */
function filesIn(box: Box) {
  const looseIn = (one: Box) => rowsOf(one).filter(({ owner }) => !owner || owner.isInBox)
  const formers = allBoxes().filter((one) => !one.isOpen && isSameDraft(one, box))
  return [...(formers.map(looseIn).find((rows) => rows.length > 0) ?? []), ...looseIn(box)]
}

function byProvider(rows: ReturnType<typeof rowsOf>) {
  return [...new Set(rows.map((row) => row.box.context))].map((context) => {
    const fileIds = rows.filter((row) => row.box.context === context).map((row) => row.id)
    return { context, fileIds, actions: context.uploader.actions }
  })
}

/** Every message of the page, oldest first. */
function listMessages() {
  const messages = allBoxes().flatMap((box) =>
    Object.keys(box.draft.latest().fields).flatMap((name) => {
      const note = name.startsWith("message:") && noteOf(name as Id)
      if (!note) return []
      const attempt = outbox.attempts.get(note.id)
      const files = allBoxes().flatMap((one) => rowsOf(one).filter(({ owner }) => owner === note))
      let { status } = note
      if (!attempt && isUnderWay(note)) status = status === "sending" ? "interrupted" : "failed"
      if (status === "blocked" && !note.isInBox && !files.some(hasFailed)) status = "failed"
      return { to: box.to, fileCount: 0, ...note, ...attempt, status, box, files }
    }),
  )
  return messages.sort((a, b) => a.pressedAt - b.pressedAt)
}

const lineOf = ({ conversation }: Destination) =>
  listMessages().filter(
    (message) => message.to.conversation === conversation && isUnderWay(message),
  )

/** Moves each message on as far as it can go, and lets go of what is no longer needed. */
function advance(justPressed?: Id) {
  for (const { id, box, to, text, status, files, fileCount, isInBox } of listMessages()) {
    const line = lineOf(to)
    const isNext = line[0]?.id === id && line.every((one) => one.status === "waiting")
    if (status === "waiting") {
      // A file that is refused loses its row.
      if (files.length < fileCount) change(id, { status: "failed" })
      else if (files.some(hasFailed)) change(id, { status: "blocked" })
      else if (isNext && !files.some(isUploading)) {
        const stored = files.flatMap((row) => row.stored() ?? [])
        post(id, to, { text: text.trim(), files: stored }, id === justPressed)
      }
    } else if (isInBox && isEmpty(box)) change(id)
    else if (isInBox && (!box.isOpen || to.conversation !== box.to.conversation)) {
      // The box has closed, or shows another conversation, so the message gets a card.
      change(id, { isInBox: false })
      if (textOf(box).startsWith(text)) write(box, textOf(box).slice(text.length))
    }
  }
  for (const id of outbox.attempts.keys()) if (!noteOf(id)) outbox.attempts.delete(id)
  for (const box of allBoxes()) if (!box.isOpen) handOver(box)
  for (const listener of outbox.listeners) listener()
}

/** A message that went at once, and fails, returns to its box unless another has been begun. */
async function post(id: Id, to: Destination, content: ComposerMessage, wentAtOnce: boolean) {
  change(id, { status: "sending" })
  try {
    if (content.text || content.files.length > 0) await to.onSend(content)
  } catch (error) {
    const reason = error instanceof UploadRefusal ? error.message : undefined
    if (!reason) console.error(error)
    // A sign-out may have taken the message meanwhile.
    const message = find(id)
    if (!message) return
    const isInBox = wentAtOnce && isEmpty(message.box) && lineOf(to).length === 1
    if (isInBox) write(message.box, message.text)
    return change(id, { status: "failed", isInBox, reason })
  }
  const sent = byProvider(find(id)?.files ?? [])
  for (const { actions, fileIds } of sent) actions.clearCompleted(fileIds)
  change(id)
}

function enqueue({ id, box, to, files }: Pick<Message, "id" | "box" | "to" | "files">) {
  outbox.attempts.set(id, { to, fileCount: files.length })
  change(id, { status: "waiting", reason: undefined })
  // The refusals on show are of picks that the person has chosen to do without.
  const { actions, getSnapshot } = box.context.uploader
  if (getSnapshot().state.errors.every((error) => !error.fileId)) actions.clearErrors()
  for (const { actions } of byProvider(files.filter(isUploading))) actions.startUpload()
}

/** Makes a message of what is in the box. A second try goes where the first was headed. */
function send(box: Box, text: string) {
  const { to } = triedIn(box) ?? box
  const files = filesIn(box)
  const isInBox = files.some(hasFailed)
  const id: Id = `message:${Math.random().toString(36).slice(2)}`
  const pressedAt = Math.max(Date.now(), (listMessages().at(-1)?.pressedAt ?? 0) + 1)
  write(box, isInBox ? text : "")
  box.draft.update({ [id]: { id, text, pressedAt, status: "waiting", isInBox } })
  for (const row of files) row.box.draft.updateFile(row, { message: id })
  enqueue({ id, box, to, files })
  advance(id)
}

/** A closed box gives its text to the open box of its draft, and keeps its files for that one. */
function handOver(closed: Box) {
  const heir = allBoxes().find((box) => box.isOpen && isSameDraft(box, closed))
  if (heir && textOf(closed)) {
    write(heir, [...new Set([textOf(closed), textOf(heir)])].filter(Boolean).join("\n"))
    write(closed, "")
  }
  const hasMessage = listMessages().some(({ box }) => box === closed)
  if (!hasMessage && !rowsOf(closed).some(({ owner }) => owner || heir)) closed.letGo?.()
}

/** Gives a box to the outbox. The returned function closes it. */
function open(box: Box) {
  const { uploader } = box.context
  const disconnect = box.draft.hold()
  const unsubscribe = uploader.subscribe((_, events) => {
    for (const event of events) {
      if (event.type !== "removed" && event.type !== "replaced") continue
      const id = box.draft.latest().fieldsOf(event.file).message
      const attempt = id && outbox.attempts.get(id)
      // A message may go without a file that was taken out, or replaced by another of its own.
      if (attempt && (event.type === "removed" || find(id)?.files.length)) attempt.fileCount--
    }
    // Later, so that a change in several steps is seen only when it is whole.
    queueMicrotask(advance)
  })
  outbox.boxes.get(uploader)?.letGo?.()
  outbox.boxes.set(uploader, box)
  box.isOpen = true
  box.letGo = () => {
    outbox.boxes.delete(uploader)
    unsubscribe()
    disconnect()
  }
  advance()
  return () => {
    box.isOpen = false
    advance()
  }
}

function aim(box: Box, to: Destination) {
  box.to = to
  if (triedIn(box)) advance()
}

function subscribe(listener: () => void) {
  outbox.listeners.add(listener)
  return () => void outbox.listeners.delete(listener)
}

/** It changes whenever something that a composer shows does, but not with an upload's progress. */
const describeOutbox = () =>
  JSON.stringify([
    listMessages().map(({ id, status, isInBox }) => [id, status, isInBox]),
    allBoxes().map((box) => [box.isOpen, rowsOf(box).map((row) => row.id + row.status)]),
  ])

/** What is in the box, and the messages that have left it, or a closed box, without arriving. */
export function useComposer(
  onSend: Destination["onSend"],
  conversation: string | number | undefined,
  defaultText = "",
  { text: given, onTextChange }: { text?: string; onTextChange?(text: string): void } = {},
) {
  "use no memo" // React Compiler can't see that the outbox changes.
  const context = useUploadContext()
  const { uploader } = context
  const draft: Box["draft"] = useUploadDraft()
  const to = {
    onSend,
    conversation: conversation ?? uploader.getConfig()?.persist?.key ?? uploader,
  }
  const [box] = useState<Box>({ context: { uploader, disabled: false }, draft, to })
  const isHydrated = useSyncExternalStore(subscribe, describeOutbox, () => "") !== ""
  useEffect(() => open(box), [box])
  useEffect(() => aim(box, to))

  // The draft has the text even when the app holds it, and each follows the other's changes.
  const last = useRef<{ agreed: string; given?: string }>({ agreed: textOf(box) })
  function agreeOnText() {
    const before = last.current
    if (given !== undefined && given !== before.given && given !== before.agreed) write(box, given)
    else if (textOf(box) !== before.agreed) onTextChange?.(textOf(box))
    last.current = { agreed: textOf(box), given }
  }
  useEffect(agreeOnText)
  const noted = draft.fields.text ?? ""
  // The default is shown until the draft has a text of its own.
  const [firstText, setFirstText] = useState(defaultText)
  if (firstText && noted) setFirstText("")
  const text = given ?? (noted || firstText)

  const cards = (isHydrated ? listMessages() : []).flatMap((message) => {
    const { id, box: home, files } = message
    const isFromElsewhere = home.context.uploader !== uploader
    if (message.isInBox || (isFromElsewhere && home.isOpen)) return []
    const isForElsewhere = message.to.conversation !== to.conversation
    const canReturn = !isForElsewhere && (!isFromElsewhere || isSameDraft(home, box))
    return {
      ...{ ...message, isFromElsewhere, isForElsewhere },
      context: isFromElsewhere ? home.context : context,
      fileIds: files.flatMap((row) => (row.box === home ? row.id : [])),
      formers: byProvider(files.filter((row) => row.box !== home)),
      cancel() {
        if (!canReturn || !isEmpty(box, text)) return change(id, { status: "cancelled" })
        change(id)
        write(box, message.text)
      },
      sendAgain() {
        for (const { actions, fileIds } of byProvider(files)) actions.retryUpload(fileIds)
        enqueue(message)
      },
      async discard() {
        for (const { actions, fileIds } of byProvider(files)) {
          if (!(await actions.requestRemove(fileIds))) return
        }
        change(id)
      },
    }
  })

  const files = filesIn(box)
  const tried = triedIn(box)
  const line = cards.filter((card) => !card.isForElsewhere && isUnderWay(card))
  const awaitsUploads = (card: Message) => card.status === "waiting" && card.files.some(isUploading)
  let status: Outgoing["status"] | "editing" = line.length > 0 ? "sending" : "editing"
  if (line.some(awaitsUploads)) status = "waiting"
  // The notice of a failed file goes with its cause.
  if (tried && (tried.status !== "blocked" || files.some(hasFailed))) status = tried.status

  return {
    ...{ text, status, cards, reason: tried?.reason, isEmpty: isEmpty(box, text) },
    fileIds: files.flatMap((row) => (row.box === box ? row.id : [])),
    former: byProvider(files.filter((row) => row.box !== box))[0],
    lastWaiting: line.filter((card) => card.status === "waiting").at(-1),
    isWaitingElsewhere: cards.some((card) => card.isForElsewhere && awaitsUploads(card)),
    setText(next: string) {
      setFirstText("")
      if (given === undefined) write(box, next)
      else onTextChange?.(next)
    },
    send() {
      if (isEmpty(box, text)) return
      setFirstText("")
      send(box, text)
      agreeOnText()
    },
  }
}
