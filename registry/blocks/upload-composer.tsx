"use client"

import {
  type ComponentPropsWithoutRef,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useId,
  useRef,
  useState,
} from "react"
import {
  Errors,
  FileUploadProvider,
  type FileUploadProviderProps,
  isRepeatClick,
  List,
  ListItem,
  ListItemActions,
  ListItemContent,
  ListItemControl,
  ListItemDescription,
  ListItemName,
  ListItemPreview,
  ListItemProgress,
  ListItemRemove,
  Trigger,
  useBlockText,
  useDropTarget,
  useFileUpload,
  useListItem,
  useUploadContext,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { AttachIcon, SendIcon, StopIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { UploadContext } from "@/hooks/use-file-upload"
import { type Card, type ComposerMessage, useComposer } from "./upload-composer-sending"
import { DropHint } from "./upload-drop-hint"

export type { ComposerMessage }

export interface UploadComposerContentProps
  extends Omit<ComponentPropsWithoutRef<"form">, "defaultValue" | "onSubmit"> {
  /**
   * Called once every file is stored, as it was when Send was pressed. If it throws, the text and
   * the files stay. Throw an `UploadRefusal` to say why in your own words.
   */
  onSend(message: ComposerMessage): unknown
  /** Keeps a conversation's messages in order across remounts. Default: the `persist` key. */
  conversation?: string | number
  /** Pass it while an answer is coming. The button then calls it, and nothing is sent. */
  onStop?(): void
  /** The text that the box starts with. */
  defaultText?: string
  /** The text, when the app holds it. */
  text?: string
  /** Called when the text is typed, sent, or brought back. */
  onTextChange?(text: string): void
  /** With `"mod-enter"`, Enter starts a new line, and Ctrl+Enter or ⌘+Enter sends. */
  sendOn?: "enter" | "mod-enter"
  placeholder?: string
  /** Your own controls, which stand beside the attach button. */
  children?: ReactNode
}

export type UploadComposerProps = UploadComposerContentProps &
  Omit<FileUploadProviderProps, "saveFailed">

/** A chat box that takes files by button, paste and drop. */
export function UploadComposer(props: UploadComposerProps) {
  const { config, defaultValue, value, onValueChange, disabled, ...rest } = props
  // Each key of `persist` is a conversation, and gets its own box. The first may come late.
  const draftKey = config?.persist?.key
  const [firstKey, setFirstKey] = useState(draftKey)
  if (firstKey === undefined && draftKey !== undefined) setFirstKey(draftKey)
  return (
    <FileUploadProvider
      key={draftKey === firstKey ? "first" : `key:${draftKey}`}
      {...{ config, defaultValue, value, onValueChange, disabled }}
    >
      <UploadComposerContent {...rest} />
    </FileUploadProvider>
  )
}

function isSendKey(event: KeyboardEvent, needsModifier: boolean) {
  const { key, shiftKey, ctrlKey, metaKey, nativeEvent } = event
  // Enter also confirms a word in Japanese or Chinese input, which Safari shows only by 229.
  const isComposing = nativeEvent.isComposing || nativeEvent.keyCode === 229
  if (key !== "Enter" || shiftKey || isComposing) return false
  if (ctrlKey || metaKey) return true
  // A soft keyboard has no Shift+Enter, so there Enter has to start the new line.
  return !needsModifier && !globalThis.matchMedia?.("(pointer: coarse)").matches
}

function useNotice(status: Card["status"] | "editing", reason?: string) {
  const { messages } = useBlockText()
  return {
    editing: "",
    sending: "",
    waiting: messages.sendWaiting,
    blocked: messages.stillFailed,
    failed: reason || messages.sendFailed,
    interrupted: messages.sendInterrupted,
    cancelled: messages.sendCancelled,
  }[status]
}

/** The composer, for a `FileUploadProvider` of your own. */
export function UploadComposerContent({
  onSend,
  conversation,
  onStop,
  defaultText,
  text: givenText,
  onTextChange,
  sendOn = "enter",
  placeholder,
  className,
  children,
  ...props
}: UploadComposerContentProps) {
  const { messages } = useBlockText()
  const { disabled } = useUploadContext()
  const { props: dropProps, drag } = useDropTarget()
  const composer = useComposer(onSend, conversation, defaultText, { text: givenText, onTextChange })
  const { text, setText, status, isEmpty, send, cards, lastWaiting, former } = composer
  const textRef = useRef<HTMLTextAreaElement>(null)
  const noticeId = useId()
  const notice =
    useNotice(status, composer.reason) || (composer.isWaitingElsewhere ? messages.sendPending : "")
  const submit = () => onStop || send()

  function onKeyDown(event: KeyboardEvent) {
    if (isSendKey(event, sendOn === "mod-enter")) {
      event.preventDefault()
      submit()
    } else if (event.key === "Escape" && lastWaiting) {
      event.stopPropagation()
      lastWaiting.cancel()
    }
  }

  return (
    <form
      data-slot="upload-composer"
      data-status={status}
      // The browser would refuse to submit while files are on their way. This form waits instead.
      noValidate
      className={cn("grid grid-cols-1 gap-2", className)}
      onSubmit={(event) => {
        event.preventDefault()
        submit()
      }}
      {...props}
    >
      <div aria-live="polite" className="grid grid-cols-1 gap-2 empty:absolute">
        {cards.map((card) => (
          <UploadContext.Provider key={card.id} value={card.context}>
            <MessageCard card={card} />
          </UploadContext.Provider>
        ))}
      </div>
      <Errors />
      <div
        data-slot="upload-composer-box"
        data-drag={drag}
        className={cn(
          "relative grid grid-cols-1 border border-input bg-card text-card-foreground transition-[border-color,box-shadow]",
          shapes.surface,
          "has-[textarea:focus]:border-ring has-[textarea:focus]:ring-[3px] has-[textarea:focus]:ring-ring/50 has-[textarea:focus]:[outline:2px_solid_transparent]",
        )}
        {...dropProps}
      >
        {former && (
          <UploadContext.Provider value={former.context}>
            <Chips ids={former.fileIds} />
          </UploadContext.Provider>
        )}
        <Chips ids={composer.fileIds} />
        <textarea
          ref={textRef}
          data-slot="upload-composer-text"
          aria-label={messages.messageLabel}
          aria-describedby={noticeId}
          placeholder={placeholder ?? messages.messagePlaceholder}
          rows={2}
          dir={text ? "auto" : undefined}
          value={text}
          disabled={disabled}
          className={cn(
            "max-h-[min(12rem,36dvh)] min-h-12 w-full resize-none bg-transparent px-3.5 pt-3 [field-sizing:content] [outline:none] placeholder:text-muted-foreground disabled:cursor-not-allowed",
            shapes.typing,
          )}
          onChange={(event) => setText(event.target.value)}
          onKeyDown={onKeyDown}
        />
        <div data-slot="upload-composer-actions" className="flex items-center gap-1 p-2">
          <Trigger
            variant="ghost"
            size="icon"
            aria-label={messages.attach}
            title={messages.attach}
            className="text-muted-foreground [@media(pointer:coarse)]:size-10"
          >
            <AttachIcon aria-hidden />
          </Trigger>
          {children}
          <output
            id={noticeId}
            data-slot="upload-composer-notice"
            className={cn(
              "min-w-0 flex-1 px-1 text-end text-xs",
              /blocked|failed|interrupted/.test(status)
                ? "text-destructive"
                : "text-muted-foreground",
            )}
          >
            <bdi>{notice}</bdi>
          </output>
          <button
            type="button"
            data-slot="upload-composer-send"
            aria-label={onStop ? messages.stop : messages.send}
            aria-disabled={!onStop && isEmpty}
            disabled={disabled}
            className={cn(
              buttonVariants({ variant: "default", size: "icon" }),
              "aria-disabled:opacity-50 [@media(pointer:coarse)]:size-10",
              shapes.pill,
            )}
            onClick={(event) => {
              textRef.current?.focus()
              if (isRepeatClick(event)) return
              if (onStop) onStop()
              else send()
            }}
          >
            {onStop ? (
              <StopIcon aria-hidden className="scale-75 fill-current" />
            ) : (
              <SendIcon aria-hidden />
            )}
          </button>
        </div>
        <DropHint drag={drag} />
      </div>
    </form>
  )
}

function Chip({ ids }: { ids: string[] }) {
  const { file } = useListItem()
  const { size, status } = useUploadText()
  const hasFailed = file.phase === "error"
  const isHeldUp = file.phase === "offline" || file.phase === "retrying"
  const sizeText = file.isSizeUnknown ? "" : size(file.size)
  const smallButton = cn("size-6 [&_svg]:size-3.5 [@media(pointer:coarse)]:size-9", shapes.pill)
  if (!ids.includes(file.id)) return null

  return (
    // A failed file holds the message back, so it comes first and has room to say why.
    <ListItem
      className={cn("gap-1 p-1.5 text-xs", shapes.inset, hasFailed && "order-first col-span-full")}
    >
      <ListItemPreview className="size-10" />
      <ListItemContent className="py-1">
        <ListItemName />
        {hasFailed ? (
          <ListItemDescription />
        ) : (
          <div
            className={cn(
              "truncate tabular-nums",
              isHeldUp ? "font-medium" : "text-muted-foreground",
            )}
          >
            <bdi>{file.phase === "complete" ? sizeText : status(file)}</bdi>
          </div>
        )}
        <ListItemProgress />
      </ListItemContent>
      <ListItemActions>
        {(hasFailed || file.phase === "paused") && <ListItemControl className={smallButton} />}
        <ListItemRemove className={smallButton} />
      </ListItemActions>
    </ListItem>
  )
}

/** The files of one message, as chips. */
function Chips({ ids }: { ids: string[] }) {
  const ref = useRef<HTMLDivElement>(null)
  const { messages } = useUploadText()
  const { count, done, failed } = useFileUpload(({ files }) => {
    const own = files.filter((file) => ids.includes(file.id))
    const countOf = (status: string) => own.filter((file) => file.status === status).length
    return { count: own.length, done: countOf("complete"), failed: countOf("error") }
  })
  const seen = useRef({ count, failed })

  // Only a few chips are in view, so bring in the one that has just failed or been added.
  useEffect(() => {
    const list = ref.current?.lastElementChild
    if (list && failed > seen.current.failed) list.scrollTop = 0
    else if (list && count > seen.current.count) list.scrollTop = list.scrollHeight
    seen.current = { count, failed }
  }, [count, failed])

  if (count === 0) return null
  return (
    <div ref={ref} className="contents">
      {count > 2 && (
        <p
          data-slot="upload-composer-count"
          className="px-3.5 pb-1 pt-2.5 text-xs tabular-nums text-muted-foreground"
        >
          <bdi>{messages.summary({ done, count })}</bdi>
        </p>
      )}
      <List
        className={cn(
          "max-h-[min(13.5rem,36dvh)] grid-cols-[repeat(auto-fill,minmax(min(11.5rem,100%),1fr))] gap-1.5 overflow-y-auto px-2 pt-1 first:pt-2",
          count > 2 && "border-b pb-2",
          // However low the window, a reason must fit.
          failed > 0 && "max-h-[13.5rem]",
        )}
      >
        <Chip ids={ids} />
      </List>
    </div>
  )
}

/** A message that has left the box and has not arrived. */
function MessageCard({ card }: { card: Card }) {
  const { messages } = useBlockText()
  const { status, isFromElsewhere, isForElsewhere } = card
  const notice = useNotice(status, card.reason)
  const isUnsent = status !== "waiting" && status !== "sending"
  const hasFailed = isUnsent && status !== "cancelled"

  const button = (label: string, variant: "ghost" | "default", act: () => void) => (
    <button
      type="button"
      className={cn(buttonVariants({ variant, size: "sm" }), "[@media(pointer:coarse)]:h-10")}
      onClick={(event) => {
        event.currentTarget.form?.querySelector("textarea")?.focus()
        if (!isRepeatClick(event)) act()
      }}
    >
      {label}
    </button>
  )

  return (
    <div
      data-slot={isUnsent ? "upload-composer-unsent" : "upload-composer-pending"}
      // People need not hear again what they have just sent.
      aria-live={status === "sending" ? "off" : undefined}
      className={cn(
        "grid grid-cols-1 border bg-card pt-2 text-card-foreground",
        shapes.surface,
        shapes.text,
        hasFailed ? "border-destructive/40" : "border-dashed",
      )}
    >
      {isUnsent && (
        <p className={cn("px-3.5 pt-1 font-medium", hasFailed && "text-destructive")}>
          <bdi>{notice}</bdi>
        </p>
      )}
      {isForElsewhere && (
        <p className="px-3.5 pt-1 text-xs text-muted-foreground">
          <bdi>{messages.sendElsewhere}</bdi>
        </p>
      )}
      <p
        dir="auto"
        className="line-clamp-3 whitespace-pre-wrap px-3.5 pt-1 [overflow-wrap:anywhere] empty:hidden"
      >
        {card.text}
      </p>
      {isFromElsewhere && hasFailed && <Errors variant="plain" className="px-3.5 pt-2" />}
      {/* Progress is not for speaking at every step. */}
      <div aria-live="off" className="contents">
        {card.formers.map(({ context, fileIds }) => (
          <UploadContext.Provider key={fileIds.join()} value={context}>
            <Chips ids={fileIds} />
          </UploadContext.Provider>
        ))}
        <Chips ids={card.fileIds} />
      </div>
      <div className="flex flex-wrap justify-end gap-1 p-2 empty:p-1.5">
        {status === "waiting" && button(messages.cancelSend, "ghost", card.cancel)}
        {isUnsent && button(messages.discard, "ghost", card.discard)}
        {isUnsent && button(messages.sendAgain, "default", card.sendAgain)}
      </div>
    </div>
  )
}
