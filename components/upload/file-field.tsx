"use client"

import { type ComponentProps, memo, useState } from "react"
import { useSubmittedFields, useSubmittedKeys, useUploadForm } from "@/hooks/upload/use-upload-form"
import { type Picker, useUploadPicker } from "@/hooks/upload/use-upload-picker"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadSnapshot } from "@/hooks/use-file-upload"

/** What makes a picker a form field. */
export interface FieldProps {
  /** Submits each completed file's key under this name, in list order; with `upload: false`, the file. */
  name?: string
  /** Blocks submitting until there is a file. */
  required?: boolean
  /** Submits one empty value while the list is empty, so that "all removed" reaches the server. */
  sendEmpty?: boolean
  /** Other names for the rows' fields, such as `{ alt: "captions" }`. These are always submitted. */
  fieldNames?: Record<string, string>
  /** The id of the form, when the control stands outside it. */
  form?: string
  /** A disabled `<fieldset>` works too. */
  disabled?: boolean
  /** Opens the camera on a phone. */
  capture?: ComponentProps<"input">["capture"]
}

type HiddenProps = Pick<FieldProps, "name" | "form" | "disabled">

// Values are rendered in groups, so that in a long list a new one does not revisit all the others.
const PER_GROUP = 100

/** The values come as JSON, which `memo` can compare. */
const Group = memo(function Group({ json, ...props }: HiddenProps & { json: string }) {
  const values: string[] = JSON.parse(json)
  return values.map((value, at) => <input key={at} type="hidden" value={value} {...props} />)
})

function Values({
  inputRef,
  name,
  sendEmpty,
  fieldNames,
  ...props
}: FieldProps & Pick<Picker, "inputRef">) {
  const keys = useSubmittedKeys(inputRef, sendEmpty)
  const columns = useSubmittedFields({ name, fieldNames })
  return [...(name ? [[name, keys] as const] : []), ...columns].map(([column, values]) =>
    Array.from({ length: Math.ceil(values.length / PER_GROUP) }, (_, index) => {
      const json = JSON.stringify(values.slice(index * PER_GROUP, (index + 1) * PER_GROUP))
      return <Group key={index} name={column} json={json} {...props} />
    }),
  )
}

interface FileFieldProps extends Omit<FieldProps, "disabled"> {
  picker: Picker
  /** Gets the picked files in place of the provider. */
  onFiles?(files: File[]): void
  directory?: boolean
  /** In place of the provider's. */
  accept?: string
  multiple?: boolean
}

/** The unseen half of a picker. The file input has no name, so it submits nothing itself. */
export function FileField({
  picker: { inputRef, buttonRef, disabled },
  onFiles,
  name,
  form,
  required = false,
  sendEmpty,
  fieldNames,
  directory,
  ...props
}: FileFieldProps) {
  const { accept, multiple, isEmpty } = useUploadSnapshot(({ state, display }) => ({
    accept: display.rules.join(",") || undefined,
    multiple: display.maxFiles > 1,
    isEmpty: state.files.length === 0,
  }))
  const { messages } = useUploadText()
  // The browser focuses the input to show why the form can't be submitted.
  const [isFocused, setIsFocused] = useState(false)
  function onPick() {
    if (isFocused) buttonRef.current?.focus()
  }
  useUploadForm(inputRef, { name, required, sendEmpty, fieldNames, directory, onFiles, onPick })

  return (
    <>
      <input
        ref={inputRef}
        type="file"
        data-slot="upload-input"
        className="sr-only"
        tabIndex={-1}
        aria-hidden={!isFocused}
        aria-label={isFocused ? messages.choose({ multiple }) : undefined}
        accept={accept}
        multiple={multiple}
        form={form}
        disabled={disabled}
        required={required && isEmpty}
        {...(directory && { webkitdirectory: "" })}
        onFocus={() => setIsFocused(true)}
        onBlur={() => setIsFocused(false)}
        {...props}
      />
      {(name || fieldNames) && (
        <Values {...{ inputRef, name, form, disabled, sendEmpty, fieldNames }} />
      )}
    </>
  )
}

export type UploadFieldProps = Omit<FieldProps, "capture">

/** A form field with no look, for an interface of your own: keys, validation, reset and submit. */
export function UploadField({ disabled, ...props }: UploadFieldProps) {
  return <FileField picker={useUploadPicker(null, disabled)} {...props} />
}
