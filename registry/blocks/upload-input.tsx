"use client"

import { type ComponentPropsWithoutRef, forwardRef, useId } from "react"
import {
  type FileUpload,
  mergeProps,
  onFirstClick,
  ProgressBar,
  splitControlProps,
  useDropTarget,
  useFileUpload,
  useFocusRescue,
  useRemoval,
  useUploadContext,
  useUploadPicker,
  useUploadText,
} from "@/components/upload"
import { cn } from "@/components/upload/cn"
import { type FieldProps, FileField } from "@/components/upload/file-field"
import { AttachIcon, ErrorIcon, RemoveIcon, RetryIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"

export interface UploadInputProps
  extends FieldProps,
    Omit<ComponentPropsWithoutRef<"div">, "children"> {
  /** Shown while there is no file. Default: what may be picked. */
  placeholder?: string
}

// More names than this never fit on the line.
const NAMES_SHOWN = 10

/** A file field on one line. With `maxFiles: 1`, a new pick replaces the file. */
export const UploadInput = forwardRef<HTMLButtonElement, UploadInputProps>(function UploadInput(
  { name, required, sendEmpty, fieldNames, form, disabled, capture, placeholder, ...rest },
  ref,
) {
  const [control, { className, ...props }] = splitControlProps(rest)
  const { uploader } = useUploadContext()
  const { files, progress, isUploading, retryUpload } = useFileUpload()
  const remove = useRemoval()
  const { messages, multiple, limits, size, status } = useUploadText()
  const picker = useUploadPicker(ref, disabled)
  const { buttonRef, open } = picker
  const onFiles = (picked: File[]) => uploader.pick(picked, { replace: !multiple })
  const drop = useDropTarget({ disabled, onFiles, refuseLinks: true })
  const valueId = useId()

  // While a single file is being replaced, the line is about the new one.
  const unfinished = files.filter((file) => file.status !== "complete")
  const shown = multiple || unfinished.length === 0 ? files : unfinished
  const failed = shown.filter((file) => file.status === "error")
  const only = shown.length === 1 ? shown[0] : undefined
  // A failed file is removed first, so that the good ones need not go with it.
  const removed = failed[0] ?? only
  const names = shown.slice(0, NAMES_SHOWN).map((file) => file.name)
  const Icon = failed.length > 0 ? ErrorIcon : AttachIcon

  function describe() {
    if (failed.length > 0) return ""
    if (!only)
      return messages.summary({ done: files.length - unfinished.length, count: files.length })
    if (only.status !== "complete") return status(only)
    return only.isSizeUnknown ? "" : size(only.size)
  }

  return (
    <div
      data-slot="upload-input-field"
      data-drag={drop.drag}
      className={cn(
        shapes.input,
        "relative flex w-full items-center gap-1 py-0 transition-colors",
        "has-[>:first-child:focus-visible,input:focus]:border-ring has-[>:first-child:focus-visible,input:focus]:ring-[3px] has-[>:first-child:focus-visible,input:focus]:ring-ring/50 has-[>:first-child:focus-visible,input:focus]:[outline:2px_solid_transparent]",
        "has-[[aria-invalid=true]]:border-destructive has-[>:disabled]:opacity-50 data-[drag]:border-primary data-[drag=reject]:border-destructive",
        className,
      )}
      {...mergeProps(props, drop.props)}
    >
      <button
        ref={buttonRef}
        type="button"
        data-slot="upload-input-button"
        disabled={picker.disabled}
        onClick={open}
        className="flex h-full min-w-0 flex-1 items-center gap-2 text-start [outline:none] disabled:cursor-not-allowed"
        {...control}
        {...(failed[0] && { "aria-invalid": true })}
        aria-describedby={[valueId, control["aria-describedby"]].filter(Boolean).join(" ")}
      >
        <Icon
          aria-hidden
          className={cn("size-4 shrink-0 text-muted-foreground", failed[0] && "text-destructive")}
        />
        <span className={cn("shrink-0 font-medium", shown.length > 0 && "sr-only")}>
          {messages.choose({ multiple })}
        </span>
        <span id={valueId} aria-hidden className="flex min-w-0 flex-1 items-baseline gap-2">
          {shown.length === 0 ? (
            <span className="truncate text-muted-foreground">
              {placeholder ?? limits().join(" · ")}
            </span>
          ) : (
            <>
              <bdi translate="no" title={names.join("\n")} className="truncate">
                {names.join(", ")}
              </bdi>
              <bdi className="ms-auto shrink-0 text-xs tabular-nums text-muted-foreground">
                {describe()}
              </bdi>
            </>
          )}
        </span>
      </button>
      <FileField {...{ picker, name, required, sendEmpty, fieldNames, form, capture, onFiles }} />
      {failed[0] && (
        <Action
          data-slot="upload-input-retry"
          aria-label={(failed[0].needsFile ? messages.chooseAgain : messages.retry)(failed[0])}
          disabled={picker.disabled}
          onPress={() => retryUpload(idsOf(failed))}
        >
          <RetryIcon aria-hidden className="size-4" />
        </Action>
      )}
      {shown.length > 0 && (
        <Action
          data-slot="upload-input-remove"
          aria-label={removed ? messages.remove(removed) : messages.clearAll}
          disabled={picker.disabled}
          onPress={(button) => remove(button, removed?.id ?? idsOf(shown))}
          className="-me-1"
        >
          <RemoveIcon aria-hidden className="size-4" />
        </Action>
      )}
      {isUploading && (
        <ProgressBar
          value={only?.isProgressUnknown ? null : (only?.progress ?? progress)}
          aria-label={messages.totalProgress}
          className="absolute inset-x-3 bottom-0 h-0.5"
        />
      )}
    </div>
  )
})

const idsOf = (files: FileUpload[]) => files.map((file) => file.id)

type ActionProps = ComponentPropsWithoutRef<"button"> & { onPress(button: HTMLElement): void }

/** When it goes, focus goes back to the field's button. */
function Action({ onPress, className, ...props }: ActionProps) {
  const ref = useFocusRescue<HTMLButtonElement>()
  return (
    <button
      ref={ref}
      type="button"
      className={cn(
        "flex size-6 shrink-0 items-center justify-center text-muted-foreground hover:bg-accent hover:text-accent-foreground focus-visible:ring-[3px] focus-visible:ring-ring/50 focus-visible:[outline:2px_solid_transparent]",
        shapes.control,
        className,
      )}
      onClick={(event) => onFirstClick(event, () => onPress(event.currentTarget))}
      {...props}
    />
  )
}
