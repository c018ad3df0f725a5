"use client"

import { useUploadText } from "@/hooks/upload/use-upload-text"
import { cn } from "./cn"
import { type ProgressProps, useRadixProgress } from "./radix-progress"

// Leaves only the padding painted, so the ring follows any border radius.
const RING_MASK = "linear-gradient(#000 0 0) content-box exclude, linear-gradient(#000 0 0)"

/** Runs around its positioned parent. A `value` of `null` shows activity. */
export function ProgressRing({ value, className, ...props }: ProgressProps) {
  const { percent } = useUploadText()
  const Progress = useRadixProgress()
  if (!Progress) return null
  return (
    <Progress.Root
      value={value}
      getValueLabel={percent}
      style={{
        mask: RING_MASK,
        backgroundImage: `conic-gradient(currentColor ${value ?? 100}%, transparent 0)`,
      }}
      className={cn(
        "pointer-events-none absolute inset-0 rounded-[inherit] bg-border p-[3px] text-primary",
        "data-[state=indeterminate]:animate-pulse data-[state=indeterminate]:text-primary/50 motion-reduce:data-[state=indeterminate]:animate-none",
        "forced-color-adjust-none forced-colors:bg-transparent forced-colors:text-[Highlight]",
        className,
      )}
      {...props}
    />
  )
}
