// Stand-ins for an app's own Button, Input and Card, with the measures of each shadcn style.
// They share nothing with the table of styles, since they are what that table is judged against.
import { cva, type VariantProps } from "class-variance-authority"
import type { ComponentProps } from "react"
import { twMerge } from "tailwind-merge"

const OUTLINED = "border-input bg-transparent dark:bg-input/30"
const FILLED = "border-transparent bg-input/50"
const SMALL_ICONS = "[&_svg:not([class*='size-'])]:size-3.5"

const MEASURES = {
  vega: {
    button: "rounded-md",
    sizes: { default: "h-9 px-2.5", sm: "h-8 px-2.5", lg: "h-10 px-2.5", icon: "size-9" },
    input: `h-9 rounded-md px-2.5 shadow-xs ${OUTLINED}`,
    card: "rounded-xl p-6 shadow-xs",
  },
  nova: {
    button: "rounded-lg",
    sizes: {
      default: "h-8 px-2.5",
      sm: `h-7 rounded-[min(var(--radius-md),12px)] px-2.5 text-[0.8rem] ${SMALL_ICONS}`,
      lg: "h-9 px-2.5",
      icon: "size-8",
    },
    input: `h-8 rounded-lg px-2.5 ${OUTLINED}`,
    card: "rounded-xl p-4",
  },
  maia: {
    button: "rounded-4xl",
    sizes: { default: "h-9 px-3", sm: "h-8 px-3", lg: "h-10 px-4", icon: "size-9" },
    input: "h-9 rounded-4xl border-input bg-input/30 px-3",
    card: "rounded-2xl p-6",
  },
  lyra: {
    button: "rounded-none text-xs",
    sizes: {
      default: "h-8 px-2.5",
      sm: `h-7 px-2.5 ${SMALL_ICONS}`,
      lg: "h-9 px-2.5",
      icon: "size-8",
    },
    input: `h-8 rounded-none px-2.5 text-xs md:text-xs ${OUTLINED}`,
    card: "rounded-none p-4 text-xs",
  },
  mira: {
    button: `rounded-md text-xs/relaxed ${SMALL_ICONS}`,
    sizes: { default: "h-7 px-2", sm: "h-6 px-2", lg: "h-8 px-2.5", icon: "size-7" },
    input: "h-7 rounded-md border-input bg-input/20 px-2 text-sm md:text-xs/relaxed",
    card: "rounded-lg p-4 text-xs",
  },
  luma: {
    button: "rounded-4xl",
    sizes: { default: "h-9 px-3", sm: "h-8 px-3", lg: "h-10 px-4", icon: "size-9" },
    input: `h-9 rounded-3xl px-3 ${FILLED}`,
    card: "rounded-4xl p-6 shadow-md",
  },
  sera: {
    button: `rounded-none text-xs font-semibold uppercase tracking-widest ${SMALL_ICONS}`,
    sizes: { default: "h-10 px-6", sm: "h-9 px-4", lg: "h-11 px-8", icon: "size-10" },
    input: "h-10 rounded-none border-transparent border-b-input bg-transparent px-0",
    card: "rounded-none p-8 shadow-sm",
  },
  rhea: {
    button: "rounded-2xl",
    sizes: { default: "h-8 px-3", sm: "h-7 px-3", lg: "h-9 px-4", icon: "size-8" },
    input: `h-8 rounded-2xl px-2.5 ${FILLED}`,
    card: "rounded-[min(var(--radius-4xl),24px)] p-5 shadow-sm",
  },
}

const FOCUS =
  "outline-none focus-visible:border-ring focus-visible:ring-3 focus-visible:ring-ring/50"

export function standIns(style: keyof typeof MEASURES) {
  const { button, sizes, input, card } = MEASURES[style]
  const buttonVariants = cva(
    [
      "inline-flex shrink-0 items-center justify-center gap-1.5 whitespace-nowrap border border-transparent text-sm font-medium",
      "disabled:pointer-events-none disabled:opacity-50 [&_svg]:shrink-0 [&_svg:not([class*='size-'])]:size-4",
      FOCUS,
      button,
    ],
    {
      variants: {
        variant: {
          default: "bg-primary text-primary-foreground hover:bg-primary/80",
          outline:
            "border-border bg-background hover:bg-muted dark:border-input dark:bg-input/30 dark:hover:bg-input/50",
          secondary: "bg-secondary text-secondary-foreground hover:bg-secondary/80",
          ghost: "hover:bg-muted hover:text-foreground",
        },
        size: sizes,
      },
      defaultVariants: { variant: "default", size: "default" },
    },
  )

  function Button({
    variant,
    size,
    className,
    ...props
  }: ComponentProps<"button"> & VariantProps<typeof buttonVariants>) {
    return (
      <button
        type="button"
        className={twMerge(buttonVariants({ variant, size }), className)}
        {...props}
      />
    )
  }

  function Input({ className, ...props }: ComponentProps<"input">) {
    const base = "w-full min-w-0 border text-base placeholder:text-muted-foreground md:text-sm"
    return <input className={twMerge(base, FOCUS, input, className)} {...props} />
  }

  function Card({ className, ...props }: ComponentProps<"div">) {
    const base =
      "flex flex-col gap-4 bg-card text-sm text-card-foreground ring-1 ring-foreground/10"
    return <div className={twMerge(base, card, className)} {...props} />
  }

  return { buttonVariants, Button, Input, Card }
}
