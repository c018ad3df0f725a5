"use client"

import type { ComponentPropsWithoutRef } from "react"
import { onFirstClick } from "@/hooks/upload/dom"
import { useFocusRescue } from "@/hooks/upload/use-focus-rescue"
import { useUnshownErrors } from "@/hooks/upload/use-upload-errors"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useFileUpload } from "@/hooks/use-file-upload"
import type { UploadError } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { CloseIcon, ErrorIcon } from "./icons"
import { shapes } from "./shapes"

const NAMES_SHOWN = 10

// A long name is cut to one line, so that the reason stays in view.
const NAME = "inline-block max-w-full truncate whitespace-pre align-bottom"

export interface ErrorsProps extends ComponentPropsWithoutRef<"div"> {
  variant?: "default" | "plain" | null
}

/** A sentence that names its file, with the name kept from reordering the words around it. */
function Sentence({ error: { message, fileName = "" } }: { error: UploadError }) {
  const start = message.indexOf(fileName)
  if (!fileName || start === -1) return <span>{message}</span>
  return (
    // A new sentence gets a new element, since a browser's translator replaces text nodes.
    <span key={message}>
      {message.slice(0, start)}
      <bdi translate="no" title={fileName} className={`${NAME} font-medium`}>
        {fileName}
      </bdi>
      {message.slice(start + fileName.length)}
    </span>
  )
}

function Group({ errors }: { errors: [UploadError, ...UploadError[]] }) {
  const { messages } = useUploadText()
  const [first] = errors
  const names = [...new Set(errors.flatMap((error) => error.fileName ?? []))]
  if (names.length <= 1 && (!first.fileName || first.message !== first.reason)) {
    return <Sentence error={errors.at(-1) ?? first} />
  }
  const shown = names.slice(0, NAMES_SHOWN)
  const rest = names.slice(NAMES_SHOWN)
  return (
    <>
      <bdi>{first.reason}</bdi>
      <div data-slot="upload-errors-files" className="mt-0.5 text-xs text-muted-foreground">
        {shown.map((name, index) => (
          <span key={name} title={name} className={NAME}>
            <bdi translate="no">{name}</bdi>
            {index < shown.length - 1 && <span> · </span>}
          </span>
        ))}
        {rest.length > 0 && (
          <details>
            <summary className="cursor-pointer py-1">
              {messages.andMore({ count: rest.length })}
            </summary>
            <div translate="no" className="whitespace-pre-line [unicode-bidi:plaintext]">
              {rest.join("\n")}
            </div>
          </details>
        )}
      </div>
    </>
  )
}

function Alert({ errors, variant, className, ...props }: ErrorsProps & { errors: UploadError[] }) {
  const clearErrors = useFileUpload((upload) => upload.clearErrors)
  const { messages } = useUploadText()
  const ref = useFocusRescue<HTMLDivElement>()
  const groups = new Map<string, [UploadError, ...UploadError[]]>()
  for (const error of errors) {
    const group = groups.get(error.reason)
    if (group) group.push(error)
    else groups.set(error.reason, [error])
  }

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset is for inputs
    <div
      ref={ref}
      // Not role="alert": the live region has spoken each of these once already.
      role="group"
      aria-label={messages.errors}
      data-slot="upload-errors"
      className={cn(
        "flex items-start gap-3 text-destructive",
        shapes.text,
        variant !== "plain" && ["border border-destructive/40 bg-card p-3", shapes.surface],
        className,
      )}
      {...props}
    >
      <ErrorIcon aria-hidden className="h-[1lh] w-4 shrink-0" />
      <ul className="grid min-w-0 flex-1 grid-cols-1 gap-2 text-pretty [overflow-wrap:anywhere]">
        {[...groups].map(([reason, group]) => (
          <li key={reason} data-slot="upload-errors-item" data-type={group[0].type}>
            <Group errors={group} />
          </li>
        ))}
      </ul>
      {/* One line high, so that a button of any size is centred on the first line. */}
      <span className="-me-1 flex h-[1lh] items-center">
        <button
          type="button"
          data-slot="upload-errors-dismiss"
          aria-label={messages.dismiss}
          className={cn(
            buttonVariants({ variant: "ghost", size: "icon" }),
            "text-muted-foreground",
          )}
          onClick={(event) => onFirstClick(event, clearErrors)}
        >
          <CloseIcon aria-hidden />
        </button>
      </span>
    </div>
  )
}

/** Names each refused file with its reason, and each failed one that no row explains. */
export function Errors(props: ErrorsProps) {
  const errors = useUnshownErrors()
  return errors.length > 0 ? <Alert errors={errors} {...props} /> : null
}
