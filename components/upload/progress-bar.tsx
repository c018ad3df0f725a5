"use client"

import { useUploadText } from "@/hooks/upload/use-upload-text"
import { cn } from "./cn"
import { type ProgressProps, useRadixProgress } from "./radix-progress"
import { shapes } from "./shapes"

/** A `value` of `null` shows activity, where how far it has come is not known. */
export function ProgressBar({ value, className, ...props }: ProgressProps) {
  const { percent } = useUploadText()
  const Progress = useRadixProgress()
  const track = cn(
    "h-1 overflow-hidden bg-primary/15 forced-colors:[outline:1px_solid]",
    shapes.pill,
    className,
  )
  if (!Progress) return <div className={track} />
  return (
    <Progress.Root
      data-slot="upload-progress"
      value={value}
      getValueLabel={percent}
      className={track}
      {...props}
    >
      <Progress.Indicator
        data-slot="upload-progress-indicator"
        // Scaled, since an animated width would lay the page out again on every frame.
        style={{ transform: `scaleX(${(value ?? 100) / 100})` }}
        className="h-full origin-left bg-primary transition-transform rtl:origin-right motion-reduce:transition-none forced-colors:bg-[Highlight] data-[state=indeterminate]:animate-pulse data-[state=indeterminate]:bg-primary/50 motion-reduce:data-[state=indeterminate]:animate-none"
      />
    </Progress.Root>
  )
}
