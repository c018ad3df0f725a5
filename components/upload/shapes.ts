// What differs between shadcn's styles, named once. An `upload-style-…` item replaces this file.
import { cva } from "class-variance-authority"

const FIELD = [
  "min-w-0 border placeholder:text-muted-foreground focus-visible:[outline:2px_solid_transparent] disabled:cursor-not-allowed disabled:opacity-50",
  "border-input bg-transparent focus-visible:border-ring focus-visible:ring-[3px] focus-visible:ring-ring/50 aria-[invalid=true]:border-destructive",
].join(" ")

export const shapes = {
  /** The corners of a row, a tile, the dropzone or another bordered box. */
  surface: "rounded-xl",
  /** The corners of a dialog or a floating panel. */
  dialog: "rounded-xl",
  /** The corners of a box within a surface or a dialog. */
  inset: "rounded-lg",
  /** The corners of a thumbnail or a picture. */
  media: "rounded-md",
  /** A button's corners, for what stands beside one. */
  control: "rounded-md",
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
  input: `${FIELD} h-9 rounded-md px-3 text-base md:text-sm`,
  /** A text area, of any height. */
  textarea: `${FIELD} rounded-md px-3 py-2 text-base md:text-sm`,
}

export const buttonVariants = cva(
  [
    "inline-flex shrink-0 items-center justify-center gap-2 whitespace-nowrap rounded-md border text-sm font-medium transition-colors",
    // The transparent outline is what shows in forced colours.
    "focus-visible:border-ring focus-visible:ring-[3px] focus-visible:ring-ring/50 focus-visible:[outline:2px_solid_transparent]",
    "disabled:pointer-events-none disabled:opacity-50 aria-[invalid=true]:border-destructive [&_svg]:size-4 [&_svg]:shrink-0",
  ],
  {
    variants: {
      variant: {
        default: "border-transparent bg-primary text-primary-foreground hover:bg-primary/90",
        outline: "border-input bg-background hover:bg-accent hover:text-accent-foreground",
        secondary:
          "border-transparent bg-secondary text-secondary-foreground hover:bg-secondary/80",
        ghost: "border-transparent hover:bg-accent hover:text-accent-foreground",
      },
      size: {
        default: "h-9 px-3",
        sm: "h-8 gap-1.5 px-2.5",
        lg: "h-10 px-4",
        icon: "size-8",
      },
    },
    defaultVariants: { variant: "outline", size: "default" },
  },
)
