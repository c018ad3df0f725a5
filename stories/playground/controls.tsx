import { CheckIcon, TriangleAlertIcon } from "lucide-react"
import type { ReactNode } from "react"
import type { Tokens } from "../support/themes"
import { findWeakContrast, toHex } from "./contrast"
import { CHOICES, type Variants } from "./variants"

const COLOURS = [
  "primary",
  "primary-foreground",
  "background",
  "foreground",
  "card",
  "card-foreground",
  "muted",
  "muted-foreground",
  "accent",
  "destructive",
  "border",
  "input",
  "ring",
]

function Row({ label, children }: { label: string; children: ReactNode }) {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child
    <label className="flex min-h-7 items-center justify-between gap-3">
      {label}
      {children}
    </label>
  )
}

export function TokenControls(props: {
  tokens: Tokens
  onChange(name: string, value: string): void
}) {
  const { tokens, onChange } = props
  return (
    <div className="grid">
      <Row label="radius">
        <input
          type="range"
          min={0}
          max={1.5}
          step={0.125}
          value={Number.parseFloat(tokens.radius ?? "0")}
          onChange={(event) => onChange("radius", `${event.target.value}rem`)}
          className="h-6 w-28 accent-primary"
        />
      </Row>
      {COLOURS.map((name) => (
        <Row key={name} label={name}>
          <input
            type="color"
            value={toHex(tokens, name)}
            onChange={(event) => onChange(name, event.target.value)}
            className="h-6 w-10 cursor-pointer overflow-hidden rounded-md border [&::-webkit-color-swatch-wrapper]:p-0 [&::-webkit-color-swatch]:border-0"
          />
        </Row>
      ))}
    </div>
  )
}

export function ContrastReport({ tokens }: { tokens: Tokens }) {
  const weak = findWeakContrast(tokens)
  return (
    // Its colours are its own, so that it stays readable when the theme's are not.
    <output className="text-xs">
      {weak.length === 0 ? (
        <span className="flex items-center gap-1.5 text-muted-foreground">
          <CheckIcon aria-hidden className="size-3.5" /> Contrast meets WCAG AA.
        </span>
      ) : (
        <span className="grid gap-1 rounded-md bg-amber-100 p-2 text-amber-950">
          <span className="flex items-center gap-1.5 font-medium">
            <TriangleAlertIcon aria-hidden className="size-3.5" /> Low contrast
          </span>
          {weak.map(({ front, back, ratio, needed }) => (
            <span key={front + back}>
              {front} on {back} is {ratio}:1; it needs {needed}:1.
            </span>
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
        <Row key={name + prop} label={`${name} ${prop}`}>
          <select
            value={String(variants[name]?.[prop] ?? choices[0])}
            onChange={(event) => choose(event.target.selectedIndex)}
            className="h-6 w-24 rounded-md border border-input bg-background px-1 text-xs"
          >
            {choices.map(String).map((choice) => (
              <option key={choice}>{choice}</option>
            ))}
          </select>
        </Row>
      )
    }),
  )
  return <div className="grid">{rows}</div>
}
