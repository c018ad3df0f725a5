import { twMerge } from "tailwind-merge"
import { buttonVariants as appButtonVariants } from "@/components/ui/button"

const FIELD = [
  "min-w-0 border placeholder:text-muted-foreground focus-visible:[outline:2px_solid_transparent] disabled:cursor-not-allowed disabled:opacity-50",
  "border-input bg-transparent dark:bg-input/30 focus-visible:border-ring aria-[invalid=true]:border-destructive focus-visible:ring-[3px] focus-visible:ring-ring/50",
].join(" ")

export const shapes = {
  /** The corners of a row, a tile, the dropzone or another bordered box. */
  surface: "rounded-xl",
  /** The corners of a dialog or a floating panel. */
  dialog: "rounded-xl",
  /** The corners of a box within a surface or a dialog. */
  inset: "rounded-lg",
  /** The corners of a thumbnail or a picture. */
  media: "rounded-lg",
  /** A button's corners, for what stands beside one. */
  control: "rounded-lg",
  /** The corners of the focus ring around a line of text. */
  link: "rounded-sm",
  /** The corners of a badge, a progress bar or a round button. */
  pill: "rounded-full",
  /** Names and sentences. Their details are `text-xs` in every style. */
  text: "text-sm",
  /** A dialog's title. */
  title: "text-base font-medium",
  /** A field's label. */
  label: "text-sm font-medium",
  /** Typed text. Under 16 px, iOS zooms the page to the field. */
  typing: "text-base md:text-sm",
  /** A text input. */
  input: `${FIELD} h-8 rounded-lg px-2.5 text-base md:text-sm`,
  /** A text area, of any height. */
  textarea: `${FIELD} rounded-lg px-2.5 py-2 text-base md:text-sm`,
}

/** The app's own button, outlined unless it is asked to be otherwise. */
export function buttonVariants(props?: Parameters<typeof appButtonVariants>[0]) {
  return twMerge(appButtonVariants({ ...props, variant: props?.variant ?? "outline" }))
}
