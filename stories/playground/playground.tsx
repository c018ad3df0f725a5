import { type CSSProperties, useRef, useState } from "react"
import { Avatar, Dropzone, Errors, List, Summary, Trigger } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { LIBRARY_TITLES, STYLE_TITLES, useLook } from "../site/look"
import { Shell } from "../site/shell"
import { addItem, Choices, CopyButton, Install, Select, Snippet } from "../site/snippet"
import { Scene } from "../support/scene"
import { scenes } from "../support/scenes"
import { StoryProvider } from "../support/story-provider"
import { type Theme, themes, toCss } from "../support/themes"
import { InLanguage, type Language, languages, useToolbar } from "../support/toolbar"
import { ContrastReport, PasteBox, TokenControls, VariantControls } from "./controls"
import { FORMATS, toLink } from "./share"
import { Blocks, Section, States } from "./states"
import { useTheme } from "./use-theme"
import { toJsx, type Variants } from "./variants"
import { useWornLook } from "./worn-look"

const PRESETS = Object.fromEntries(Object.keys(themes).map((name) => [name, name]))
const LANGUAGES = Object.fromEntries(
  Object.entries(languages).map(([code, { title }]) => [code, title]),
)

type StandIns = ReturnType<typeof useWornLook>["app"]

/** One of our buttons among what an app of this style has, to judge the two by. */
function BesideTheApp({ app: { Card, Input, Button } }: { app: NonNullable<StandIns> }) {
  return (
    <Card data-stand-ins>
      <p lang="en" className="text-muted-foreground text-xs">
        The card, the input and Save imitate this style's own.
      </p>
      <Input lang="en" aria-label="Title" placeholder="Title" />
      <StoryProvider hideNotice>
        <List />
        <Errors />
        <div className="flex flex-wrap gap-2">
          <Trigger />
          <Button lang="en">Save</Button>
        </div>
      </StoryProvider>
    </Card>
  )
}

function Preview({ variants, app }: { variants: Variants; app: StandIns }) {
  return (
    <div className="grid grid-cols-1 items-start gap-x-8 gap-y-3 xl:grid-cols-2">
      <Scene {...scenes.mixed} config={{ maxFiles: 10 }}>
        <Dropzone {...variants.Dropzone} />
        <Errors {...variants.Errors} />
        <List {...variants.List} />
        <Summary {...variants.Summary} />
      </Scene>
      <div className="grid grid-cols-1 gap-6 max-xl:hidden">
        {app && <BesideTheApp app={app} />}
        <StoryProvider config={{ multiple: false }} hideNotice>
          <Avatar fallback="AB" crop {...variants.Avatar} />
        </StoryProvider>
        <Scene {...scenes.stored}>
          <List variant="grid" sortable />
          <Errors {...variants.Errors} />
          <Trigger className="justify-self-start" {...variants.Trigger} />
        </Scene>
        <Scene {...scenes.oneRefused}>
          <Errors {...variants.Errors} />
        </Scene>
      </div>
    </div>
  )
}

function TakeOut({ theme, variants }: { theme: Theme; variants: Variants }) {
  const [format, setFormat] = useState<keyof typeof FORMATS>("CSS")
  const { language, write, use } = FORMATS[format]
  const choices = Object.keys(FORMATS) as (typeof format)[]
  return (
    <Section title="Take it with you">
      <div className="grid grid-cols-1 items-start gap-4 xl:grid-cols-2">
        <Snippet
          label="theme"
          language={language}
          code={write(theme)}
          header={<Choices label="Format" choices={choices} value={format} onChange={setFormat} />}
          footer={use}
        />
        <div className="grid grid-cols-1 gap-4">
          <Install commands={addItem("upload")} />
          <Snippet label="JSX" code={toJsx(variants)} />
        </div>
      </div>
    </Section>
  )
}

export function Playground() {
  const { scheme, language: toolbarLanguage } = useToolbar()
  const { theme, name, tokens, pasted, paste, choose, edit, pick, hasOwn, canUndo, ...steps } =
    useTheme()
  const look = useLook()
  const worn = useWornLook(look)
  const [variants, setVariants] = useState<Variants>({})
  const [language = toolbarLanguage, setLanguage] = useState<Language>()
  const controls = useRef<HTMLElement>(null)
  const button = cn(buttonVariants({ size: "sm" }), "h-7 gap-1 px-1.5 text-foreground text-xs")

  // The controls keep the neutral theme, so that they can be read whatever is pasted.
  const neutral = Object.entries({ ...themes.neutral.light, ...themes.neutral[scheme] })
  const panel: CSSProperties = Object.fromEntries(
    neutral.map(([key, value]) => [`--${key}`, value]),
  )

  function reset() {
    steps.reset()
    setVariants({})
    setLanguage(undefined)
  }

  return (
    <Shell title="Try your theme">
      <style>{toCss(theme)}</style>
      <main
        tabIndex={-1}
        className="grid grid-cols-1 items-start outline-none md:grid-cols-[19rem_minmax(0,1fr)]"
      >
        <div className="grid grid-cols-1 gap-6 p-4 md:col-start-2 md:p-8">
          <div>
            <h1 className="font-semibold text-3xl tracking-tight">Try your theme</h1>
            <p className="mt-1 text-muted-foreground">
              See every component and block in your app's colours, style and icons.
            </p>
            <button
              type="button"
              className={cn(buttonVariants({ variant: "default", size: "sm" }), "mt-3 md:hidden")}
              onClick={() => controls.current?.querySelector("textarea")?.focus()}
            >
              Paste your theme
            </button>
          </div>
          <InLanguage language={language}>
            <Preview key={worn.key} variants={variants} app={worn.app} />
          </InLanguage>
        </div>
        <section
          ref={controls}
          aria-label="Theme and variants"
          style={panel}
          className="grid grid-cols-1 content-start gap-6 border-y bg-background p-4 text-[0.8125rem] text-foreground [scrollbar-color:var(--border)_transparent] [scrollbar-width:thin] md:sticky md:top-14 md:row-span-2 md:row-start-1 md:h-[calc(100dvh-3.5rem)] md:overflow-y-auto md:border-y-0 md:border-e md:p-6"
        >
          <Section title="Your theme">
            <PasteBox {...pasted} onChange={paste} />
            <ContrastReport theme={theme} />
            <div className="flex flex-wrap gap-1">
              <CopyButton aria-label="Copy link" text={toLink(theme, look)} className={button}>
                Link
              </CopyButton>
              <CopyButton aria-label="Copy CSS" text={toCss(theme)} className={button}>
                CSS
              </CopyButton>
              <CopyButton
                aria-label="Copy theme item"
                text={FORMATS["Theme item"].write(theme)}
                className={button}
              >
                Item
              </CopyButton>
            </div>
            <p className="text-muted-foreground text-xs">
              CSS and Item are for Tailwind 4. Those for 3 are at the end of this page.
            </p>
            <div className="flex gap-1">
              <button
                type="button"
                className={cn(button, !canUndo && "opacity-50")}
                aria-disabled={!canUndo}
                onClick={steps.undo}
              >
                Undo
              </button>
              <button type="button" className={button} onClick={reset}>
                Reset
              </button>
            </div>
            <div className="grid gap-1">
              <Select
                label="Style"
                value={look.style ?? ""}
                options={STYLE_TITLES}
                onChange={(style) => pick({ style })}
              />
              <Select<string>
                label="Icons"
                value={look.icons ?? "lucide"}
                options={LIBRARY_TITLES}
                onChange={(icons) => pick({ icons })}
              />
              {worn.hasFailed && (
                <p role="alert" className="text-destructive text-xs">
                  These icons did not load. Reload the page to try again.
                </p>
              )}
              <Select
                label="Preset"
                value={name}
                options={hasOwn ? { yours: "yours", ...PRESETS } : PRESETS}
                onChange={choose}
              />
              {hasOwn && name !== "yours" && (
                <p className="text-muted-foreground text-xs">Your own theme is kept, as “yours”.</p>
              )}
              <Select
                label="Language"
                value={language}
                options={LANGUAGES}
                onChange={setLanguage}
              />
            </div>
          </Section>
          <Section title={`Values in ${scheme}`}>
            <TokenControls tokens={tokens} onChange={edit} />
          </Section>
          <Section title="Variants">
            <VariantControls variants={variants} onChange={setVariants} />
          </Section>
        </section>
        <div className="grid grid-cols-1 gap-10 p-4 md:col-start-2 md:p-8">
          <InLanguage key={worn.key} language={language} className="grid grid-cols-1 gap-10">
            <Blocks />
            <States variants={variants} />
          </InLanguage>
          <TakeOut theme={theme} variants={variants} />
        </div>
      </main>
    </Shell>
  )
}
