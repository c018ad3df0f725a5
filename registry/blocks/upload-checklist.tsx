"use client"

import { type ComponentPropsWithoutRef, type ReactNode, useEffect, useId, useState } from "react"
import {
  createUploadGroup,
  Errors,
  FileUploadProvider,
  type FileUploadProviderProps,
  List,
  type ListProps,
  Trigger,
  type UploadConfig,
  useBlockText,
  useDropTarget,
  useFileUpload,
  useUploadText,
} from "@/components/upload"
import { cn } from "@/components/upload/cn"
import { AllDoneIcon, EmptySlotIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { DropHint } from "./upload-drop-hint"

export interface ChecklistSlot
  extends Pick<FileUploadProviderProps, "defaultValue" | "value" | "onValueChange"> {
  /** The form submits the slot's files under this name. */
  name: string
  label: ReactNode
  description?: ReactNode
  required?: boolean
  /** Laid over the checklist's. */
  config?: UploadConfig
}

export interface UploadChecklistProps
  extends Pick<FileUploadProviderProps, "disabled" | "saveFailed">,
    Omit<ComponentPropsWithoutRef<"div">, "children"> {
  /** For every slot. A slot holds one file, unless `maxFiles` says more. */
  config?: UploadConfig
  slots: ChecklistSlot[]
  /** Further ways to add a file, such as `<UploadCamera />`. They stand beside a slot's button. */
  children?: ReactNode | ((slot: ChecklistSlot) => ReactNode)
  /** A `ListItem` for each file, as `List` takes one. */
  item?: ListProps["children"]
  form?: string
  sendEmpty?: boolean
}

function configOf(slot: ChecklistSlot, shared: UploadConfig | undefined): UploadConfig {
  const config = { ...shared, persist: shared?.persist?.part?.(slot.name), ...slot.config }
  return { ...config, multiple: config.multiple ?? (config.maxFiles ?? 1) > 1 }
}

/** Named slots, for a form that asks for particular files. Each slot is a provider of its own. */
export function UploadChecklist({
  config,
  slots,
  disabled,
  saveFailed,
  children,
  item,
  form,
  sendEmpty,
  className,
  ...props
}: UploadChecklistProps) {
  const { messages } = useBlockText(config?.messages, config?.locale)
  const [group] = useState(createUploadGroup)
  const [filled, setFilled] = useState<Record<string, boolean>>({})
  // Until a slot has reported, as on the server, its given files speak for it.
  const isFilled = (slot: ChecklistSlot) =>
    filled[slot.name] ?? Boolean((slot.value ?? slot.defaultValue)?.length)
  if (new Set(slots.map(({ name }) => name)).size < slots.length) {
    throw new Error("UploadChecklist: two slots have the same name.")
  }

  return (
    <div
      data-slot="upload-checklist"
      className={cn("grid grid-cols-1 gap-2", shapes.text, className)}
      {...props}
    >
      <ul className={cn("divide-y border bg-card text-card-foreground", shapes.surface)}>
        {slots.map((slot) => (
          <FileUploadProvider
            key={slot.name}
            config={configOf(slot, config)}
            defaultValue={slot.defaultValue}
            value={slot.value}
            onValueChange={slot.onValueChange}
            {...{ group, disabled, saveFailed }}
          >
            <Slot {...{ slot, item, form, sendEmpty, setFilled }}>
              {typeof children === "function" ? children(slot) : children}
            </Slot>
          </FileUploadProvider>
        ))}
      </ul>
      <p data-slot="upload-checklist-count" className="text-xs tabular-nums text-muted-foreground">
        {messages.summaryAdded({ done: slots.filter(isFilled).length, count: slots.length })}
      </p>
    </div>
  )
}

interface SlotProps extends Pick<UploadChecklistProps, "item" | "form" | "sendEmpty"> {
  slot: ChecklistSlot
  setFilled(change: (before: Record<string, boolean>) => Record<string, boolean>): void
  children: ReactNode
}

function Slot({ slot, item, form, sendEmpty, setFilled, children }: SlotProps) {
  const { name, label, description, required } = slot
  const { messages } = useBlockText()
  const { limits, multiple } = useUploadText()
  const drop = useDropTarget({ refuseLinks: true })
  const id = useId()
  // A file that waits for the submit has been added, as far as the person is concerned.
  const isFilled = useFileUpload(({ files }) =>
    files.some(({ phase }) => phase === "complete" || phase === "waiting"),
  )
  useEffect(
    () => setFilled((before) => ({ ...before, [name]: isFilled })),
    [setFilled, name, isFilled],
  )
  const Icon = isFilled ? AllDoneIcon : EmptySlotIcon
  const hint = [required && messages.requiredMark, ...limits()].filter(Boolean).join(" · ")

  return (
    <li
      data-slot="upload-checklist-slot"
      data-filled={isFilled ? "" : undefined}
      className="relative grid grid-cols-1 gap-3 p-3 first:rounded-t-[inherit] last:rounded-b-[inherit]"
      // The browser focuses the unseen file input to say why it blocks the form.
      onInvalid={({ target }) => {
        const input = target as HTMLInputElement
        if (input.type === "file") input.setAttribute("aria-labelledby", `${id}-label ${id}-action`)
      }}
      {...drop.props}
    >
      <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
        <div className="flex min-w-0 flex-1 basis-48 gap-2.5">
          <Icon
            aria-hidden
            className={cn("mt-0.5 size-4 shrink-0", !isFilled && "text-muted-foreground")}
          />
          <div className="grid min-w-0 gap-0.5 [overflow-wrap:anywhere]">
            <label id={`${id}-label`} htmlFor={id} className="w-fit font-medium">
              {label}
            </label>
            <div id={`${id}-hint`} className="grid gap-0.5 text-xs text-muted-foreground">
              {description && <div>{description}</div>}
              <div className="first-letter:uppercase">{hint}</div>
            </div>
          </div>
        </div>
        <div className="flex flex-wrap items-center gap-2 ps-[1.625rem]">
          <Trigger
            id={id}
            size="sm"
            aria-labelledby={`${id}-label ${id}-action`}
            aria-describedby={`${id}-hint`}
            {...{ name, required, form, sendEmpty }}
          >
            <span id={`${id}-action`}>{messages.choose({ multiple })}</span>
          </Trigger>
          {children}
        </div>
      </div>
      <Errors />
      {/* In a slot for one file, a second row is on its way to replace the first. */}
      <List className={cn(!multiple && "[&>*+*]:-mt-1 [&>*+*]:ms-6 [&>*+*]:border-dashed")}>
        {item}
      </List>
      <DropHint drag={drop.drag} />
    </li>
  )
}
