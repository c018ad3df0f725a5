"use client"

import type { VariantProps } from "class-variance-authority"
import {
  type ComponentPropsWithoutRef,
  type MouseEvent,
  type ReactElement,
  useImperativeHandle,
} from "react"
import { forwardRef, mergeProps, refOf } from "@/hooks/upload/props"
import { useUploadPicker } from "@/hooks/upload/use-upload-picker"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { type FieldProps, FileField } from "./file-field"
import { AttachIcon } from "./icons"

export interface TriggerProps
  extends FieldProps,
    Omit<ComponentPropsWithoutRef<"button">, "type">,
    VariantProps<typeof buttonVariants> {
  /** Picks a folder, and adds every file in it. */
  directory?: boolean
  /** Your own element as the button, such as `<Button />`. It gets none of our classes. */
  render?: ReactElement
}

/** A plain button that picks files. */
export const Trigger = forwardRef<HTMLButtonElement, TriggerProps>(function Trigger(
  { name, required, sendEmpty, form, disabled, capture, directory, variant, size, ...rest },
  ref,
) {
  const { fieldNames, render, className, onClick, ...props } = rest
  const { messages, multiple } = useUploadText()
  const picker = useUploadPicker(ref, disabled)
  const { buttonRef, open } = picker
  const element = render ?? <button type="button" />
  useImperativeHandle(refOf(element), () => buttonRef.current)

  const Button = element.type
  const { children: content, ...merged } = mergeProps(element.props as object, {
    type: "button",
    "data-slot": "upload-trigger",
    disabled: picker.disabled,
    className: render
      ? className
      : cn(
          buttonVariants({ variant, size }),
          "has-[+input:focus]:ring-[3px] has-[+input:focus]:ring-ring/50",
          className,
        ),
    onClick(event: MouseEvent<HTMLButtonElement>) {
      onClick?.(event)
      open(event)
    },
    ...props,
  })

  return (
    <>
      <Button {...merged} ref={buttonRef}>
        {content ?? (
          <>
            <AttachIcon aria-hidden className="size-4" />
            <span>{directory ? messages.chooseFolder : messages.choose({ multiple })}</span>
          </>
        )}
      </Button>
      <FileField {...{ picker, name, required, sendEmpty, fieldNames, form, capture, directory }} />
    </>
  )
})
