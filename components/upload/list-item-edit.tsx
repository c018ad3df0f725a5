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
import { onEscape } from "@/hooks/upload/dom"
import { endingOf } from "@/hooks/upload/file-kind"
import { useListItem } from "@/hooks/upload/list-context"
import { useBlockText } from "@/hooks/upload/use-block-text"
import { useLatest } from "@/hooks/upload/use-latest"
import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import { cn } from "./cn"
import { RenameIcon, ReplaceIcon } from "./icons"
import { ListItemAction, named } from "./list-item-actions"
import { shapes } from "./shapes"

type ButtonProps = ComponentPropsWithoutRef<"button">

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
