"use client"

import { type DragState, useUploadText } from "@/components/upload"
import { cn } from "@/components/upload/cn"
import { RefusedIcon, UploadIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"

/** Covers its positioned parent while files are dragged over it. */
export function DropHint({ drag }: { drag: DragState | undefined }) {
  const { messages } = useUploadText()
  if (!drag) return null
  const Icon = drag === "reject" ? RefusedIcon : UploadIcon
  return (
    <div
      data-slot="upload-drop-hint"
      data-drag={drag}
      className={cn(
        "pointer-events-none absolute -inset-px z-20 flex items-center justify-center gap-2 rounded-[inherit] border border-dashed border-primary bg-background/95 p-4 font-medium text-foreground data-[drag=reject]:border-destructive data-[drag=reject]:text-destructive",
        shapes.text,
      )}
    >
      <Icon aria-hidden className="size-4 shrink-0" />
      <span>{drag === "reject" ? messages.dropRefused : messages.dropHere}</span>
    </div>
  )
}
