"use client"

import {
  type ComponentPropsWithoutRef,
  type FocusEvent,
  type KeyboardEvent,
  useEffect,
  useId,
  useRef,
  useState,
} from "react"
import { createPortal } from "react-dom"
import { onEscape, onFirstClick } from "@/hooks/upload/dom"
import { endingOf } from "@/hooks/upload/file-kind"
import { useListItem } from "@/hooks/upload/list-context"
import { useBlockText } from "@/hooks/upload/use-block-text"
import { useFileLink } from "@/hooks/upload/use-file-link"
import { useFocusRescue, useRemoval } from "@/hooks/upload/use-focus-rescue"
import { useLatest } from "@/hooks/upload/use-latest"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import type { FileUpload } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import {
  AttachIcon,
  DownloadIcon,
  HandleIcon,
  PauseIcon,
  RemoveIcon,
  RenameIcon,
  ReplaceIcon,
  ResumeIcon,
  RetryIcon,
} from "./icons"
import { shapes } from "./shapes"

type ButtonProps = ComponentPropsWithoutRef<"button">

// Retry and pause go when the file completes, which must not cost the keyboard its place.
const ownRow = (button: HTMLElement) => [button.closest("[data-slot=upload-item]")]

// Files in two folders may have one name.
const named = ({ name, path }: FileUpload) => ({ name: path ?? name })

const actionClasses = (isGrid: boolean) =>
  cn(
    buttonVariants({ variant: isGrid ? "outline" : "ghost", size: "icon" }),
    isGrid
      ? [
          "size-7 border-transparent bg-background/90 shadow dark:bg-background/90 [&_svg]:size-3.5",
          shapes.pill,
        ]
      : "text-muted-foreground",
  )

interface ActionProps extends ButtonProps {
  /** Not called for the second click of a double click, or if `onClick` prevents the default. */
  act?(button: HTMLButtonElement): void
}

/** What each of a row's buttons is made of. */
export function ListItemAction({ act, className, onClick, ...props }: ActionProps) {
  const { disabled } = useUploadContext()
  const { isGrid } = useListItem()
  const ref = useFocusRescue<HTMLButtonElement>(ownRow)
  return (
    <button
      ref={ref}
      type="button"
      disabled={disabled}
      className={cn(actionClasses(isGrid), className)}
      onClick={(event) => {
        onClick?.(event)
        if (act && !event.defaultPrevented) onFirstClick(event, () => act(event.currentTarget))
      }}
      {...props}
    />
  )
}

export function ListItemActions({
  className,
  children,
  ...props
}: ComponentPropsWithoutRef<"div">) {
  const { file, isGrid, handleProps } = useListItem()
  return (
    <div
      data-slot="upload-item-actions"
      className={cn(
        "flex shrink-0",
        // On a tile the buttons wrap short of the handle, and a click between them reaches the picture.
        isGrid &&
          "pointer-events-none absolute end-3 top-3 flex-wrap justify-end gap-1 [:where(&>*)]:pointer-events-auto",
        isGrid && (handleProps ? "start-11" : "start-3"),
        className,
      )}
      {...props}
    >
      {children ?? (
        <>
          <ListItemControl />
          {!file.file && <ListItemDownload />}
          <ListItemRemove />
        </>
      )}
    </div>
  )
}

/** Retry, resume or pause, as the file needs. It is one button, so focus stays as it changes. */
export function ListItemControl(props: Omit<ButtonProps, "children">) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  const { retryUpload, resumeUpload, pauseUpload } = useUploadContext().uploader.actions
  const canPause = useUploadSnapshot(({ display }) => display.canPause)
  if (["waiting", "confirming", "complete"].includes(file.phase)) return null
  // A file that has changed on disk can only be picked again.
  if (file.errorType === "file_unreadable" && !file.needsFile) return null

  const [name, Icon, act] =
    file.phase === "error"
      ? (["retry", file.needsFile ? AttachIcon : RetryIcon, retryUpload] as const)
      : file.phase === "paused"
        ? (["resume", ResumeIcon, resumeUpload] as const)
        : (["pause", PauseIcon, pauseUpload] as const)
  if (name === "pause" && !canPause) return null
  return (
    <ListItemAction
      data-slot={`upload-item-${name}`}
      aria-label={messages[file.needsFile ? "chooseAgain" : name](named(file))}
      act={() => act(file.id)}
      {...props}
    >
      <Icon aria-hidden />
    </ListItemAction>
  )
}

/** Saves a stored file under the name that the row shows. */
export function ListItemDownload({ className, children, ...props }: ComponentPropsWithoutRef<"a">) {
  const { file, isGrid } = useListItem()
  const { messages } = useUploadText()
  const link = useFileLink(file.status === "complete" ? file : undefined, { download: true })
  if (!link) return null
  return (
    <a
      data-slot="upload-item-download"
      aria-label={messages.downloadFile(named(file))}
      className={cn(actionClasses(isGrid), className)}
      {...link}
      href={link.href}
      {...props}
    >
      {children ?? <DownloadIcon aria-hidden />}
    </a>
  )
}

/** Asks `confirmRemove` first. On a replacement's row it only cancels, and so asks nothing. */
export function ListItemRemove({ children, ...props }: ButtonProps) {
  const { file } = useListItem()
  const { messages } = useUploadText()
  const remove = useRemoval()
  return (
    <ListItemAction
      data-slot="upload-item-remove"
      aria-label={messages.remove(named(file))}
      act={(button) => remove(button, file.id)}
      {...props}
    >
      {children ?? <RemoveIcon aria-hidden />}
    </ListItemAction>
  )
}

/** Renders only in a `sortable` list. */
export function ListItemHandle({ className, children, ...props }: ButtonProps) {
  const { file, index, isGrid, handleProps } = useListItem()
  const { messages } = useUploadText()
  if (!handleProps || file.replaces) return null
  return (
    <ListItemAction
      data-slot="upload-item-handle"
      aria-label={messages.reorder(named(file))}
      title={messages.reorderHint}
      className={cn(
        "cursor-grab touch-none aria-pressed:bg-primary aria-pressed:text-primary-foreground",
        isGrid ? "absolute start-3 top-3 z-[1]" : "-me-1 w-6",
        className,
      )}
      {...handleProps(file.id, index)}
      {...props}
    >
      {children ?? <HandleIcon aria-hidden />}
    </ListItemAction>
  )
}

const keepInside = (event: { stopPropagation(): void }) => event.stopPropagation()

/** Picks a file to take this one's place. The old one stays until the new one is complete. */
export function ListItemReplace({ children, ...props }: ButtonProps) {
  const { file } = useListItem()
  const { messages } = useBlockText()
  const { uploader } = useUploadContext()
  const accept = useUploadSnapshot(({ display }) => display.rules.join(",") || undefined)
  const inputRef = useRef<HTMLInputElement>(null)

  // Not React's handlers, and never removed: a menu may close around the input before it answers.
  useEffect(() => {
    const input = inputRef.current
    if (!input) return
    // A dialog around the input would take its `cancel` for its own, and a form its `change`.
    input.onclick = input.oncancel = input.oninput = keepInside
    input.onchange = (event) => {
      keepInside(event)
      const picked = input.files?.[0]
      // So that picking the same file again is a change.
      input.value = ""
      if (picked) uploader.pickReplacement(file.id, picked)
    }
  }, [uploader, file.id])

  if (file.replaces) return null
  return (
    <>
      <ListItemAction
        data-slot="upload-item-replace"
        aria-label={messages.replace(named(file))}
        act={() => {
          uploader.getReady()
          inputRef.current?.click()
        }}
        {...props}
      >
        {children ?? <ReplaceIcon aria-hidden />}
      </ListItemAction>
      <input ref={inputRef} type="file" hidden accept={accept} />
    </>
  )
}

/** Turns the row's `ListItemName` into a text field. In a row with none, the field stands here. */
export function ListItemRename({ children, ...props }: ButtonProps) {
  const { file } = useListItem()
  const { messages } = useBlockText()
  const { disabled } = useUploadContext()
  const [button, setButton] = useState<HTMLElement>()
  if (button && disabled) setButton(undefined)
  if (file.replaces) return null

  const name = button?.closest("[data-id]")?.querySelector("[data-slot=upload-item-name]")
  const editor = button && <NameEditor button={button} onClose={() => setButton(undefined)} />
  return (
    <>
      {name ? createPortal(editor, name) : editor}
      <ListItemAction
        data-slot="upload-item-rename"
        aria-label={messages.rename(named(file))}
        act={setButton}
        {...props}
      >
        {children ?? <RenameIcon aria-hidden />}
      </ListItemAction>
    </>
  )
}

// Safari ends a composition before it sends the key that ended it, which it marks with 229.
const isComposing = (event: globalThis.KeyboardEvent) => event.isComposing || event.keyCode === 229

/** Enter or leaving the field renames the file, and Escape does not. `button` gets the focus back. */
function NameEditor({ button, onClose }: { button: HTMLElement; onClose(): void }) {
  const { file } = useListItem()
  const { messages } = useBlockText()
  const { renameFile } = useUploadContext().uploader.actions
  const extension = endingOf(file.name)
  const stem = file.name.slice(0, file.name.length - extension.length)
  const [isRefused, setIsRefused] = useState(false)
  const inputRef = useRef<HTMLInputElement>(null)
  const latestOnClose = useLatest(onClose)
  const errorId = useId()

  useEffect(() => {
    const input = inputRef.current
    if (!input) return
    input.focus()
    input.select()
    return onEscape(input, (event) => {
      if (isComposing(event)) return
      input.value = input.defaultValue
      button.focus()
      latestOnClose.current()
    })
  }, [button, latestOnClose])

  const save = ({ value }: HTMLInputElement) => value === stem || renameFile(file.id, value)

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>) {
    if (event.key !== "Enter" || isComposing(event.nativeEvent)) return
    event.preventDefault()
    event.stopPropagation()
    if (save(event.currentTarget)) button.focus()
    else setIsRefused(true)
  }

  function onBlur({ currentTarget: input }: FocusEvent<HTMLInputElement>) {
    // The person has only gone to another window, perhaps to copy the name.
    if ((input.getRootNode() as Document).activeElement === input) return
    save(input)
    onClose()
  }

  return (
    <div data-slot="upload-item-name-editor" className="grid min-w-0 flex-1 grid-cols-1 gap-1">
      <div dir="ltr" className="-my-0.5 flex items-center gap-1">
        <input
          ref={inputRef}
          // It belongs to no form, so no Enter submits one.
          form=""
          dir="auto"
          defaultValue={stem}
          aria-label={messages.newName}
          aria-invalid={isRefused}
          aria-describedby={isRefused ? errorId : undefined}
          autoComplete="off"
          spellCheck={false}
          enterKeyHint="done"
          className={cn(shapes.input, "h-6 w-full px-1.5 py-0 font-normal")}
          onKeyDown={onKeyDown}
          onBlur={onBlur}
          onChange={(event) => {
            keepInside(event)
            setIsRefused(false)
          }}
        />
        <span className="shrink-0 font-normal text-muted-foreground">{extension}</span>
      </div>
      {isRefused && (
        <p id={errorId} role="alert" className="text-xs font-normal text-destructive">
          {messages.nameNeeded}
        </p>
      )}
    </div>
  )
}
