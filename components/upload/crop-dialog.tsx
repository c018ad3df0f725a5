"use client"

import { type KeyboardEvent, type MouseEvent, useEffect, useId, useState } from "react"
import Cropper from "react-easy-crop"
import { onFirstClick } from "@/hooks/upload/dom"
import type { Area, CropStep } from "@/hooks/upload/use-crop"
import { useCropFrame } from "@/hooks/upload/use-crop-frame"
import { useModal } from "@/hooks/upload/use-modal"
import { useUploadText } from "@/hooks/upload/use-upload-text"
import { useUploadSnapshot } from "@/hooks/use-file-upload"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { BusyIcon, ZoomInIcon, ZoomOutIcon } from "./icons"
import { shapes } from "./shapes"

const MAX_ZOOM = 5

interface CropDialogProps {
  step: CropStep
  aspect?: number
  shape?: "rectangle" | "square" | "round"
  className?: string
}

/** Tells `useCrop` that this dialog asks about a picture that cannot be opened. */
export const offersUncropped = true

/** Each picture gets a dialog of its own, so that a screen reader announces it. */
export function CropDialog(props: CropDialogProps) {
  return <Dialog key={props.step.id} {...props} />
}

// The second click of a double click would answer for the next picture.
const once = (act: () => void) => (event: MouseEvent) => onFirstClick(event, act)

function Dialog({ step, aspect = 1, shape = "rectangle", className }: CropDialogProps) {
  const { image, unopened, isSaving, position, count } = step
  const { messages, percent } = useUploadText()
  const uploads = useUploadSnapshot(({ display }) => display.uploads)
  const { ref, ...modalProps } = useModal(step.cancel)
  const stretch = (image?.ratio ?? aspect) / aspect
  const { zoom, zoomTo, stageProps, cropperProps } = useCropFrame(stretch)
  const [area, setArea] = useState<Area>()
  const id = useId()
  const frameSize = { aspectRatio: aspect, width: `min(100%, ${45 * aspect}dvh)` }

  // The frame appears only once the picture has loaded, too late for the dialog to focus it.
  const hasFrame = area !== undefined
  useEffect(() => {
    if (hasFrame) ref.current?.querySelector<HTMLElement>("[role=application]")?.focus()
  }, [hasFrame, ref])

  const save = () => area && step.save(area)

  function saveOnEnter(event: KeyboardEvent) {
    if (event.key !== "Enter") return
    // On the slider, Enter would submit a form around the dialog.
    event.preventDefault()
    if (!event.repeat) save()
  }

  return (
    <dialog
      ref={ref}
      data-slot="upload-crop"
      aria-labelledby={`${id}-title`}
      aria-describedby={`${id}-hint`}
      className={cn(
        "m-auto w-[calc(100%-2rem)] cursor-auto grid-cols-1 gap-4 border bg-popover p-4 text-start font-normal text-popover-foreground shadow-lg backdrop:bg-black/50 open:grid",
        shapes.dialog,
        shapes.text,
        aspect > 1.25 && !unopened ? "max-w-xl" : "max-w-sm",
        className,
      )}
      {...modalProps}
    >
      <div className="grid grid-cols-1 gap-1.5">
        <div id={`${id}-title`} className="flex items-baseline justify-between gap-4">
          <h2 className={cn(shapes.title, "leading-none")}>{messages.cropTitle}</h2>
          {count > 1 && (
            <bdi className="shrink-0 text-xs tabular-nums leading-none text-muted-foreground">
              {messages.cropPosition({ position, count })}
            </bdi>
          )}
        </div>
        <div id={`${id}-hint`} className="grid gap-1.5 text-muted-foreground">
          {unopened && (
            <p
              data-slot="upload-crop-unopened"
              className="font-medium text-foreground [overflow-wrap:anywhere]"
            >
              <bdi>{unopened.name}</bdi>
            </p>
          )}
          <p>{messages[unopened ? (uploads ? "cropUnopened" : "imageDamaged") : "cropHint"]}</p>
          {image?.hasFrames && <p className="text-foreground">{messages.cropFirstFrame}</p>}
        </div>
      </div>
      {!unopened && (
        <>
          <div
            data-slot="upload-crop-stage"
            className={cn(
              "flex cursor-move touch-none select-none justify-center overflow-hidden bg-black p-6",
              shapes.inset,
            )}
            {...stageProps}
          >
            {image ? (
              <Cropper
                {...cropperProps}
                // Styled here, since a Content Security Policy may forbid the library's <style>.
                disableAutomaticStylesInjection
                image={image.url}
                aspect={aspect}
                objectFit={stretch > 1 ? "vertical-cover" : "horizontal-cover"}
                maxZoom={MAX_ZOOM}
                keyboardStep={10}
                onCropAreaChange={(_, pixels) => setArea(pixels)}
                style={{ containerStyle: frameSize }}
                classes={{
                  containerClassName: "relative flex min-h-0 items-center justify-center",
                  mediaClassName: cn(
                    "absolute max-w-none bg-white/40",
                    stretch > 1 ? "h-full w-auto" : "w-full",
                  ),
                  // One line inside the frame, which focus thickens, so that it never leaves the picture.
                  cropAreaClassName: cn(
                    "absolute border border-white/70 shadow-[0_0_0_100vmax_rgb(0_0_0/0.55)] [outline:none] forced-color-adjust-none focus-visible:border-[3px] focus-visible:border-white",
                    shape === "square" && shapes.surface,
                    shape === "round" && "rounded-[50%]",
                  ),
                }}
                cropperProps={{
                  // Makes screen readers pass the arrow keys on.
                  role: "application",
                  "aria-label": messages.cropHint,
                  onKeyDownCapture: saveOnEnter,
                }}
              />
            ) : (
              <div
                role="status"
                style={frameSize}
                className="grid place-items-center text-white/70"
              >
                <BusyIcon aria-hidden className="size-6 animate-spin motion-reduce:animate-none" />
                <span className="sr-only">{messages.preparing}</span>
              </div>
            )}
          </div>
          <div className="flex items-center gap-3 text-muted-foreground">
            <ZoomOutIcon aria-hidden className="size-4 shrink-0" />
            <input
              type="range"
              data-slot="upload-crop-zoom"
              aria-label={messages.zoom}
              aria-valuetext={percent(zoom * 100)}
              min={1}
              max={MAX_ZOOM}
              step={0.1}
              value={zoom}
              onChange={(event) => zoomTo(event.currentTarget.valueAsNumber)}
              onKeyDown={saveOnEnter}
              className={cn(
                "h-6 min-w-0 flex-1 cursor-pointer appearance-none rounded-[2px/12px] bg-input bg-clip-content py-2.5 text-primary [outline:none] forced-color-adjust-none forced-colors:bg-[GrayText] forced-colors:text-[Highlight]",
                "[&::-webkit-slider-thumb]:size-4 [&::-webkit-slider-thumb]:appearance-none [&::-webkit-slider-thumb]:rounded-full [&::-webkit-slider-thumb]:bg-current [&::-webkit-slider-thumb]:text-inherit [&:focus-visible::-webkit-slider-thumb]:ring-4 [&::-webkit-slider-thumb]:ring-ring/50",
                "[&::-moz-range-thumb]:size-4 [&::-moz-range-thumb]:rounded-full [&::-moz-range-thumb]:border-0 [&::-moz-range-thumb]:bg-current [&:focus-visible::-moz-range-thumb]:ring-4 [&::-moz-range-thumb]:ring-ring/50",
              )}
            />
            <ZoomInIcon aria-hidden className="size-4 shrink-0" />
          </div>
        </>
      )}
      <div className="flex flex-wrap justify-end gap-2">
        {position < count && (
          <button
            type="button"
            data-slot="upload-crop-cancel-all"
            className={cn(buttonVariants({ variant: "ghost" }), "me-auto")}
            onClick={once(step.cancelAll)}
          >
            {messages.cropCancelAll}
          </button>
        )}
        <div className="flex flex-wrap justify-end gap-2">
          <button
            type="button"
            data-slot="upload-crop-cancel"
            className={cn(buttonVariants())}
            onClick={once(step.cancel)}
          >
            {count > 1 ? messages.cropSkip : messages.cancel}
          </button>
          <button
            type="button"
            data-slot="upload-crop-save"
            aria-disabled={isSaving || !(area || unopened)}
            className={cn(buttonVariants({ variant: "default" }), "aria-disabled:opacity-50")}
            onClick={once(unopened?.addUncropped ?? save)}
          >
            {unopened && uploads ? messages.start : messages.save}
          </button>
        </div>
      </div>
    </dialog>
  )
}
