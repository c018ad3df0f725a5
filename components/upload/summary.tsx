"use client"

import { cva, type VariantProps } from "class-variance-authority"
import type { ComponentPropsWithoutRef } from "react"
import { onFirstClick } from "@/hooks/upload/dom"
import { useFocusRescue, useRemoval } from "@/hooks/upload/use-focus-rescue"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadContext, useUploadSnapshot } from "@/hooks/use-file-upload"
import type { Snapshot } from "@/lib/upload/store"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { ErrorIcon } from "./icons"
import { ProgressBar } from "./progress-bar"
import { shapes } from "./shapes"

const summaryVariants = cva("grid grid-cols-[1fr_auto] items-start gap-x-3 gap-y-1 tabular-nums", {
  variants: {
    variant: {
      default: "",
      outline: "border bg-card p-3 pt-2 text-card-foreground",
    },
  },
  defaultVariants: { variant: "default" },
})

export interface SummaryProps
  extends ComponentPropsWithoutRef<"div">,
    VariantProps<typeof summaryVariants> {}

const ownSummary = (button: HTMLElement) => [button.closest("[data-slot=upload-summary]")]

interface ActionProps
  extends ComponentPropsWithoutRef<"button">,
    Pick<VariantProps<typeof buttonVariants>, "variant"> {
  act(button: HTMLElement): void
}

function Action({ variant, act, className, ...props }: ActionProps) {
  const { disabled } = useUploadContext()
  const ref = useFocusRescue<HTMLButtonElement>(ownSummary)
  return (
    <button
      ref={ref}
      type="button"
      disabled={disabled}
      className={cn(buttonVariants({ variant, size: "sm" }), className)}
      onClick={(event) => onFirstClick(event, () => act(event.currentTarget))}
      {...props}
    />
  )
}

function summarize({ state, hasWaiting, hasPaused, isOffline, display }: Snapshot) {
  const unfinished = state.files.filter(({ status }) => status !== "complete" && status !== "error")
  return {
    done: state.value.length,
    failed: state.files.length - state.value.length - unfinished.length,
    count: state.files.length,
    progress: state.progress,
    speed: state.uploadSpeed,
    eta: state.eta,
    uploads: display.uploads,
    canPause: display.canPause,
    isOffline,
    isFinishing: unfinished.length > 0 && unfinished.every(({ phase }) => phase === "confirming"),
    next: (hasWaiting && "start") || (state.isUploading && "pause") || (hasPaused && "resume"),
  } as const
}

/** Total progress, speed and time left, with buttons to start, pause and clear all. */
export function Summary({ variant, className, ...props }: SummaryProps) {
  const { actions } = useUploadContext().uploader
  const remove = useRemoval()
  const { messages, size, percent, duration } = useUploadText()
  const {
    done,
    failed,
    count,
    progress,
    speed,
    eta,
    next,
    isOffline,
    isFinishing,
    uploads,
    canPause,
  } = useUploadSnapshot(summarize)
  if (count === 0) return null

  const control =
    next &&
    (next !== "pause" || canPause) &&
    {
      start: {
        children: messages.start,
        act: () => actions.startUpload(),
        variant: "default" as const,
      },
      pause: { children: messages.pauseAll, act: () => actions.pauseUpload() },
      resume: { children: messages.resumeAll, act: () => actions.resumeUpload() },
    }[next]
  // What is left has failed, so a percentage would promise more to come.
  const hasEndedShort = failed > 0 && !next
  const details = [
    uploads && !hasEndedShort && (isFinishing ? messages.confirming : percent(progress)),
    next === "pause" && isOffline && messages.offline,
    next === "resume" && messages.paused,
    speed > 0 && !isFinishing && messages.speed({ size: size(speed) }),
    eta && !isFinishing && messages.timeLeft({ time: duration(eta) }),
  ].filter((detail) => typeof detail === "string")

  return (
    <div
      data-slot="upload-summary"
      className={cn(
        summaryVariants({ variant }),
        shapes.text,
        variant === "outline" && shapes.surface,
        className,
      )}
      {...props}
    >
      <div data-slot="upload-summary-title" className="flex min-h-10 items-center font-medium">
        <bdi>{messages.summary({ done, count })}</bdi>
      </div>
      <div
        data-slot="upload-summary-description"
        className="order-1 col-span-full mt-1 flex flex-wrap justify-between gap-x-3 text-xs text-muted-foreground empty:hidden"
      >
        {details.length > 0 && (
          // Each text has an element to itself, since a browser's translator replaces text nodes.
          <span>
            {details.map((detail, index) => (
              <span key={detail}>
                {index > 0 && <span> · </span>}
                <bdi>{detail}</bdi>
              </span>
            ))}
          </span>
        )}
        {failed > 0 && (
          <span
            data-slot="upload-summary-failed"
            className="flex items-center gap-1 text-destructive"
          >
            <ErrorIcon aria-hidden className="size-3" />
            <bdi>{messages.summaryFailed({ count: failed })}</bdi>
          </span>
        )}
      </div>
      <div data-slot="upload-summary-actions" className="flex min-h-10 items-center gap-1">
        {control && (
          <Action data-slot={`upload-summary-${next}`} className="min-w-20" {...control} />
        )}
        <Action data-slot="upload-summary-clear" variant="ghost" act={remove}>
          {messages.clearAll}
        </Action>
      </div>
      {hasEndedShort ? (
        <div className={cn("col-span-full h-1 bg-destructive/40", shapes.pill)} />
      ) : (
        uploads && (
          <ProgressBar
            value={progress}
            aria-label={messages.totalProgress}
            className="col-span-full"
          />
        )
      )}
    </div>
  )
}
