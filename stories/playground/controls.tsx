import { CheckIcon, TriangleAlertIcon } from "lucide-react"
import { useId } from "react"
import { Select } from "../site/snippet"
import { COLOURS, SCHEMES, type Theme, type Tokens } from "../support/themes"
import { findWeakContrast, toHex } from "./contrast"
import type { Reading } from "./read-theme"
import { CHOICES, type Variants } from "./variants"

export function PasteBox(props: { text: string; reading?: Reading; onChange(text: string): void }) {
  const { text, reading, onChange } = props
  const id = useId()
  const isUnread = reading !== undefined && !reading.theme
  return (
    <div className="grid grid-cols-1 gap-2">
      <label htmlFor={id} className="text-muted-foreground">
        Paste your globals.css, or a theme from shadcn or tweakcn.
      </label>
      <textarea
        id={id}
        value={text}
        onChange={(event) => onChange(event.target.value)}
        aria-invalid={isUnread}
        aria-describedby={`${id}-result`}
        placeholder={":root {\n  --primary: #2563eb;\n}\n.dark { … }"}
        spellCheck={false}
        rows={5}
        className="rounded-md border border-input p-2 font-mono text-xs placeholder:text-muted-foreground aria-[invalid=true]:border-destructive"
      />
      <output id={`${id}-result`} className="grid gap-1 text-xs [overflow-wrap:anywhere]">
        {reading?.problems.map((problem) => (
          <span key={problem} className="flex gap-1.5 text-destructive">
            <TriangleAlertIcon aria-hidden className="mt-px size-3.5 shrink-0" /> {problem}
          </span>
        ))}
        {isUnread && (
          <span className="text-muted-foreground">
            Nothing was read, so the page still shows the earlier theme.
          </span>
        )}
        {reading?.notes.map((note) => (
          <span key={note} className="text-muted-foreground">
            {note}
          </span>
        ))}
      </output>
    </div>
  )
}

export function TokenControls(props: {
  tokens: Tokens
  onChange(name: string, value: string): void
}) {
  const { tokens, onChange } = props
  const { radius = "0" } = tokens
  const value = (name: string) => (
    <span className="font-mono text-[0.6875rem] text-muted-foreground [overflow-wrap:anywhere]">
      {tokens[name]}
    </span>
  )
  return (
    <div className="grid grid-cols-1 gap-1.5">
      <label className="flex items-center justify-between gap-3">
        <span className="grid leading-tight">radius {value("radius")}</span>
        <input
          type="range"
          aria-label="radius"
          min={0}
          max={1.5}
          step={0.125}
          value={(Number.parseFloat(radius) || 0) / (radius.endsWith("px") ? 16 : 1)}
          onChange={(event) => onChange("radius", `${event.target.value}rem`)}
          className="h-7 w-28 accent-primary"
        />
      </label>
      {COLOURS.map((name) => (
        <label key={name} className="flex items-center gap-2.5">
          <input
            type="color"
            aria-label={name}
            value={toHex(tokens, name)}
            onChange={(event) => onChange(name, event.target.value)}
            className="size-7 shrink-0 cursor-pointer overflow-hidden rounded-md border [&::-webkit-color-swatch-wrapper]:p-0 [&::-webkit-color-swatch]:border-0"
          />
          <span className="grid leading-tight">
            {name} {value(name)}
          </span>
        </label>
      ))}
    </div>
  )
}

/** For light and dark at once, so that the one out of sight is not forgotten. */
export function ContrastReport({ theme }: { theme: Theme }) {
  const weak = SCHEMES.flatMap((scheme) =>
    findWeakContrast(theme[scheme]).map(
      ({ front, back, ratio, needed }) =>
        `In ${scheme}, ${front} on ${back} is ${ratio}:1; it needs ${needed}:1.`,
    ),
  )
  return (
    <output className="text-xs">
      {weak.length === 0 ? (
        <span className="flex items-center gap-1.5 text-muted-foreground">
          <CheckIcon aria-hidden className="size-3.5" /> Contrast meets WCAG AA in both modes.
        </span>
      ) : (
        <span className="grid gap-1 rounded-md bg-amber-100 p-2 text-amber-950 dark:bg-amber-950 dark:text-amber-100">
          <span className="flex items-center gap-1.5 font-medium">
            <TriangleAlertIcon aria-hidden className="size-3.5" /> Low contrast
          </span>
          {weak.map((finding) => (
            <span key={finding}>{finding}</span>
          ))}
        </span>
      )}
    </output>
  )
}

export function VariantControls(props: { variants: Variants; onChange(variants: Variants): void }) {
  const variants: Record<string, Record<string, unknown> | undefined> = props.variants
  const rows = Object.entries(CHOICES).flatMap(([name, choicesByProp]) =>
    Object.entries<readonly unknown[]>(choicesByProp).map(([prop, choices]) => {
      const choose = (index: number) => {
        const chosen = { ...variants[name], [prop]: index > 0 ? choices[index] : undefined }
        props.onChange({ ...variants, [name]: chosen })
      }
      return (
        <Select
          key={name + prop}
          label={`${name} ${prop}`}
          value={String(variants[name]?.[prop] ?? choices[0])}
          options={Object.fromEntries(choices.map((choice) => [choice, String(choice)]))}
          onChange={(value) => choose(choices.map(String).indexOf(value))}
        />
      )
    }),
  )
  return <div className="grid gap-1">{rows}</div>
}
