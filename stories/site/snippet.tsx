import { CheckIcon, CopyIcon } from "lucide-react"
import { type ComponentProps, type ReactNode, useState, useSyncExternalStore } from "react"
import { highlight } from "sugar-high"
import { lang } from "sugar-high/lang"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { addressOf, canBePackaged, hasLook, MANAGER_NAMES, rewrite, WAYS } from "./commands"
import { Link, resolve, SITE } from "./links"
import { LIBRARY_TITLES, STYLE_TITLES, useLook } from "./look"
import { onChoice, recall, remember } from "./remembered"

interface ChoicesProps<Choice> {
  label: string
  choices: readonly Choice[]
  value: Choice
  onChange(choice: NoInfer<Choice>): void
  className?: string
}

/** A row of buttons, of which one is pressed. */
export function Choices<Choice extends string>(props: ChoicesProps<Choice>) {
  const { label, choices, value, onChange, className } = props
  return (
    <fieldset aria-label={label} className={cn("flex min-w-0 flex-wrap", className)}>
      {choices.map((choice) => (
        <button
          key={choice}
          type="button"
          aria-pressed={choice === value}
          onClick={() => onChange(choice)}
          className="h-7 rounded-md border border-transparent px-2 text-muted-foreground text-xs hover:text-foreground aria-pressed:border-input aria-pressed:bg-background aria-pressed:text-foreground"
        >
          {choice}
        </button>
      ))}
    </fieldset>
  )
}

export function Select<Value extends string>(props: {
  label: string
  value: Value
  /** Titles by value. */
  options: Partial<Record<Value, string>>
  onChange(value: NoInfer<Value>): void
  className?: string
}) {
  return (
    <label className={cn("flex items-center justify-between gap-2", props.className)}>
      {props.label}
      <select
        aria-label={props.label}
        value={props.value}
        onChange={(event) => props.onChange(event.target.value as Value)}
        className="h-7 w-28 rounded-md border border-input bg-background px-1.5 text-foreground text-xs"
      >
        {Object.entries<string | undefined>(props.options).map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </label>
  )
}

export function CopyButton({
  text,
  children,
  className,
  ...props
}: ComponentProps<"button"> & { text: string }) {
  const [last, setLast] = useState<{ text: string; isCopied: boolean }>()
  const attempt = last?.text === text ? last : undefined
  const Icon = attempt?.isCopied ? CheckIcon : CopyIcon

  async function copy() {
    try {
      await navigator.clipboard.writeText(text)
      setLast({ text, isCopied: true })
    } catch {
      setLast({ text, isCopied: false })
    }
  }

  return (
    <span className="flex items-center">
      <output className={attempt?.isCopied === false ? "me-2 bg-card text-xs" : "sr-only"}>
        {attempt && (attempt.isCopied ? "Copied" : "Select it to copy")}
      </output>
      <button
        type="button"
        className={cn(
          buttonVariants({ variant: "ghost", size: "sm" }),
          "h-7 px-1.5 text-muted-foreground [&_svg]:size-3.5",
          className,
        )}
        onClick={copy}
        onBlur={() => setLast(undefined)}
        {...props}
      >
        <Icon aria-hidden /> {children}
      </button>
    </span>
  )
}

interface SnippetProps {
  /** For assistive technology. */
  label: string
  code: string
  /** A name or a file extension. */
  language?: string
  header?: ReactNode
  footer?: ReactNode
}

/** Code with a button that copies it. Long lines wrap, under their own indentation. */
export function Snippet({ label, code, language = "tsx", header, footer }: SnippetProps) {
  const text = code.trimEnd()
  const indents = text.split("\n").map((line) => line.search(/\S|$/) + 2)
  const html = highlight(text, {
    lang: lang(language) ?? "plaintext",
    markLine(line) {
      const indent = `${indents[line.index]}ch`
      line.style = { paddingLeft: indent, textIndent: `-${indent}`, display: "inline-block" }
    },
  })
  // An address breaks at a slash, and not within a word.
  const breakable = language === "plaintext" ? html.replace(/(?<![<:/])\//g, "/<wbr>") : html
  const copy = <CopyButton text={text} aria-label={`Copy ${label}`} />

  return (
    <figure
      lang="en"
      dir="ltr"
      aria-label={label}
      className="relative min-w-0 rounded-xl border bg-muted/25 text-start text-card-foreground dark:bg-card"
    >
      {header ? (
        <div className="flex items-start gap-2 border-b p-1.5 text-xs">
          <div className="flex min-h-7 min-w-0 flex-1 flex-wrap items-center justify-between gap-x-3 gap-y-1">
            {header}
          </div>
          {copy}
        </div>
      ) : (
        <div className="absolute end-1.5 top-2">{copy}</div>
      )}
      <pre
        className={cn(
          "whitespace-pre-wrap px-4 py-3.5 font-mono text-xs leading-relaxed [overflow-wrap:anywhere] sm:text-[0.78125rem]",
          !header && "pe-10",
        )}
        dangerouslySetInnerHTML={{ __html: breakable }}
      />
      {footer && (
        <div className="grid gap-2 border-t px-4 py-2 text-muted-foreground text-xs">{footer}</div>
      )}
    </figure>
  )
}

function useRemembered<Choice extends string>(name: string, choices: readonly Choice[]) {
  const value = useSyncExternalStore(onChoice, () => recall(name, choices) ?? choices[0])
  return { choices, value: value as Choice, onChange: (choice: Choice) => remember(name, choice) }
}

export const addItem = (name: string) => `npx shadcn@latest add ${addressOf(name)}`

/** Commands from the docs, for this site's address and the visitor's way of installing. */
export function Install({ commands }: { commands: string }) {
  const manager = useRemembered("manager", MANAGER_NAMES)
  const way = useRemembered("way", WAYS)
  const look = useLook()
  const hasWays = canBePackaged(commands)
  const isPackaged = hasWays && way.value === "Packaged"

  return (
    <Snippet
      label="install command"
      language="plaintext"
      code={rewrite(commands, { site: SITE, manager: manager.value, isPackaged, look })}
      header={
        <>
          <Choices label="Package manager" className="font-mono" {...manager} />
          {hasWays && <Choices label="Way to install" {...way} />}
        </>
      }
      footer={
        (hasLook(commands) || isPackaged) && (
          <>
            {hasLook(commands) && <LookChoices commands={commands} />}
            {isPackaged && <TarballNote />}
          </>
        )
      }
    />
  )
}

function LookChoices({ commands }: { commands: string }) {
  const { style, icons } = useLook()
  // Until the visitor picks, a command keeps the look that the docs gave it.
  const written = (kind: string) => new RegExp(`upload-${kind}-(\\w+)`).exec(commands)?.[1]
  const { "": _, ...onlyStyles } = STYLE_TITLES
  return (
    <div className="flex flex-wrap items-center gap-x-4 gap-y-1.5 max-[26rem]:*:w-full">
      <Select
        label="Your app's style"
        value={style ?? written("style") ?? ""}
        options={written("style") ? onlyStyles : STYLE_TITLES}
        onChange={(choice) => remember("style", choice)}
      />
      <Select
        label="Its icons"
        value={icons ?? written("icons") ?? "lucide"}
        options={LIBRARY_TITLES}
        onChange={(choice) => remember("icons", choice)}
      />
      {style && <p>Both are in your components.json. A style needs your shadcn Button.</p>}
    </div>
  )
}

function TarballNote() {
  return (
    <p>
      Install{" "}
      <a href="./bucketdrop.tgz" download className="underline underline-offset-2">
        the tarball
      </a>{" "}
      once, and commit it. The engine and the route are then{" "}
      <Link href={resolve("docs/registry.md")} className="underline underline-offset-2">
        imported from the package
      </Link>
      .
      {import.meta.env.DEV &&
        " Under npm start it is built on request, so its download takes about 20 seconds to begin."}
    </p>
  )
}
