// shadcn's styles, measured on its Attachment, Dialog, Button, Input, Textarea and Label.
// components/upload/shapes.ts says what each name is for.

const RING = "focus-visible:border-ring aria-[invalid=true]:border-destructive"
const FILLED = `border-transparent bg-input/50 ${RING} focus-visible:ring-[3px] focus-visible:ring-ring/30`

const VEGA = {
  surface: "rounded-xl",
  dialog: "rounded-xl",
  inset: "rounded-lg",
  media: "rounded-lg",
  control: "rounded-md",
  link: "rounded-sm",
  pill: "rounded-full",
  text: "text-sm",
  title: "text-base font-medium",
  label: "text-sm font-medium",
  typing: "text-base md:text-sm",
  input: "h-9 rounded-md px-2.5 shadow-xs",
  textarea: "rounded-md px-2.5 py-2 shadow-xs",
  /** The border and fill that an input and a text area share. */
  field: `border-input bg-transparent dark:bg-input/30 ${RING} focus-visible:ring-[3px] focus-visible:ring-ring/50`,
}

const SQUARE = {
  surface: "rounded-none",
  dialog: "rounded-none",
  inset: "rounded-none",
  media: "rounded-none",
  control: "rounded-none",
  link: "rounded-none",
  pill: "rounded-none",
}

export const STYLES = {
  vega: VEGA,
  nova: {
    ...VEGA,
    control: "rounded-lg",
    input: "h-8 rounded-lg px-2.5",
    textarea: "rounded-lg px-2.5 py-2",
  },
  maia: {
    ...VEGA,
    surface: "rounded-2xl",
    dialog: "rounded-4xl",
    inset: "rounded-xl",
    media: "rounded-xl",
    control: "rounded-4xl",
    input: "h-9 rounded-4xl px-3",
    textarea: "rounded-xl px-3 py-3",
    field: `border-input bg-input/30 ${RING} focus-visible:ring-[3px] focus-visible:ring-ring/50`,
  },
  lyra: {
    ...SQUARE,
    text: "text-xs",
    title: "text-sm font-medium",
    label: "text-xs font-normal",
    typing: "text-xs",
    input: "h-8 rounded-none px-2.5",
    textarea: "rounded-none px-2.5 py-2",
    field: `border-input bg-transparent dark:bg-input/30 ${RING} focus-visible:ring-1 focus-visible:ring-ring/50`,
  },
  mira: {
    ...VEGA,
    surface: "rounded-lg",
    inset: "rounded-md",
    media: "rounded-md",
    text: "text-xs",
    title: "text-sm font-medium",
    label: "text-xs font-medium",
    typing: "text-sm md:text-xs",
    input: "h-7 rounded-md px-2",
    textarea: "rounded-md px-2 py-2",
    field: `border-input bg-input/20 dark:bg-input/30 ${RING} focus-visible:ring-2 focus-visible:ring-ring/30`,
  },
  luma: {
    ...VEGA,
    surface: "rounded-3xl",
    dialog: "rounded-4xl",
    inset: "rounded-2xl",
    media: "rounded-2xl",
    control: "rounded-4xl",
    input: "h-9 rounded-3xl px-3",
    textarea: "rounded-2xl px-3 py-3",
    field: FILLED,
  },
  sera: {
    ...VEGA,
    ...SQUARE,
    title: "text-lg font-semibold uppercase tracking-wider",
    label: "text-xs font-semibold uppercase tracking-wide",
    input: "h-10 rounded-none px-0",
    textarea: "rounded-none px-0 py-3",
    field:
      "border-transparent border-b-input bg-transparent focus-visible:border-b-ring aria-[invalid=true]:border-b-destructive",
  },
  rhea: {
    ...VEGA,
    surface: "rounded-2xl",
    dialog: "rounded-[min(var(--radius-4xl),24px)]",
    inset: "rounded-xl",
    media: "rounded-xl",
    control: "rounded-2xl",
    input: "h-8 rounded-2xl px-2.5",
    textarea: "rounded-2xl px-2.5 py-2",
    field: FILLED,
  },
} satisfies Record<string, typeof VEGA>

export type Style = keyof typeof STYLES

export const STYLE_NAMES = Object.keys(STYLES) as Style[]

/** What an input and a text area have in every style. */
export const ANY_FIELD =
  "min-w-0 border placeholder:text-muted-foreground focus-visible:[outline:2px_solid_transparent] disabled:cursor-not-allowed disabled:opacity-50"

/** The `shapes` of an app that has added this style's item. */
export function shapesOf(style: Style) {
  const { field, ...shapes } = STYLES[style]
  const complete = (own: string) => `${ANY_FIELD} ${field} ${own} ${shapes.typing}`
  return { ...shapes, input: complete(shapes.input), textarea: complete(shapes.textarea) }
}
