"use client"

import {
  type ComponentPropsWithoutRef,
  forwardRef,
  type ReactNode,
  useEffect,
  useId,
  useRef,
} from "react"
import type { UploadConfig } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { shapes } from "@/components/upload/shapes"
import { useUploadContext, useUploadDraft } from "@/hooks/use-file-upload"

export interface UploadFormProps<Values> {
  /** Files upload as they are picked, since the schema sees only completed ones. */
  config?: Omit<UploadConfig, "autoUpload">
  /** Read once. To edit a record that may change, give the form `key={record.version}`. */
  defaultValues?: Values
  /** Send each attachment's `key` to your server, and check it there with `verify`. */
  onSubmit(values: Values): unknown
}

interface FieldProps {
  label: string
  error?: string
  /** Renders the control, with the props that tie it to the label and the error. */
  children(control: { id: string; "aria-invalid": boolean; "aria-describedby"?: string }): ReactNode
}

/** Laid out like shadcn's `Field`, which can take its place. */
export function Field({ label, error, children }: FieldProps) {
  const id = useId()
  const errorId = error ? `${id}-error` : undefined
  return (
    <div data-slot="field" data-invalid={!!error} className="group/field grid grid-cols-1 gap-3">
      <label
        htmlFor={id}
        data-slot="field-label"
        className={cn(
          shapes.label,
          "w-fit leading-snug group-data-[invalid=true]/field:text-destructive",
        )}
      >
        {label}
      </label>
      {children({ id, "aria-invalid": !!error, "aria-describedby": errorId })}
      {error && (
        <p
          id={errorId}
          role="alert"
          data-slot="field-error"
          className={cn(shapes.text, "text-destructive")}
        >
          {error}
        </p>
      )}
    </div>
  )
}

/** `forwardRef` is for React 18. */
export const TextInput = forwardRef<HTMLInputElement, ComponentPropsWithoutRef<"input">>(
  function TextInput(props, ref) {
    return <input ref={ref} data-slot="input" className={shapes.input} {...props} />
  },
)

interface DraftTextProps {
  name: string
  value: string
  defaultValue: string
  onRestore(value: string): void
}

/** Inside the provider, it keeps a text of the form with the files, for `persist` to bring back. */
export function DraftText({ name, value, defaultValue, onRestore }: DraftTextProps) {
  const draft = useUploadDraft<Record<string, string>>()
  const kept = draft.fields[name]
  const last = useRef({ value, kept })
  const { uploader } = useUploadContext()

  // The text goes with the files when the person signs out.
  useEffect(() =>
    uploader.subscribe((_, events) => {
      if (events.some(({ type }) => type === "forgotten")) onRestore(defaultValue)
    }),
  )

  useEffect(() => {
    const before = last.current
    last.current = { value, kept }
    if (value === kept) return
    if (value !== before.value) draft.update({ [name]: value === defaultValue ? undefined : value })
    else if (kept !== before.kept && kept !== undefined) onRestore(kept)
  })
  return null
}

export const SAVE_FAILED = "The form was not saved. Try again."

export function FormActions({ isSubmitting, error }: { isSubmitting?: boolean; error?: string }) {
  return (
    <div className="flex flex-wrap gap-2">
      {error && (
        <p role="alert" className={cn(shapes.text, "w-full text-destructive")}>
          {error}
        </p>
      )}
      <button
        type="submit"
        // A button that is disabled outright loses focus.
        aria-disabled={isSubmitting}
        onClick={(event) => isSubmitting && event.preventDefault()}
        className={cn(buttonVariants({ variant: "default" }), "aria-disabled:opacity-50")}
      >
        Save
      </button>
      <button type="reset" className={buttonVariants()}>
        Reset
      </button>
    </div>
  )
}
