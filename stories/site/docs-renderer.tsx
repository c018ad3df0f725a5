import { type Page, pages } from "virtual:manual"
import { ArrowLeftIcon, ArrowRightIcon, SlidersHorizontalIcon } from "lucide-react"
import { type ReactNode, useEffect, useMemo, useRef, useState } from "react"
import { flushSync } from "react-dom"
import { createRoot, type Root } from "react-dom/client"
import type { DocsContextProps, PreparedStory } from "storybook/internal/types"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { HOME, hrefOf, Link, resolve, useAnchor } from "./links"
import { Markdown } from "./markdown"
import { type Section, sectionsOf } from "./sections"
import { Shell, Sidebar } from "./shell"
import { Snippet } from "./snippet"

const HEADINGS = [
  "text-3xl font-semibold tracking-tight",
  "mt-8 text-xl font-semibold tracking-tight",
  "mt-4 text-base font-semibold tracking-tight",
]
const EXAMPLES = "live-examples"

function Heading(props: { page: Page; anchor: string; depth: number; children: ReactNode }) {
  const { page, anchor, depth, children } = props
  const Tag = `h${depth}` as "h1"
  return (
    <Tag id={anchor} className={HEADINGS[depth - 1] ?? "font-semibold"}>
      <Link
        href={hrefOf(page, anchor)}
        className="after:ms-2 after:font-normal after:text-muted-foreground hover:after:content-['#'/'']"
      >
        {children}
      </Link>
    </Tag>
  )
}

function Example({ story, context }: { story: PreparedStory; context: DocsContextProps }) {
  const ref = useRef<HTMLDivElement>(null)
  const [failure, setFailure] = useState<string>()

  useEffect(() => {
    if (!ref.current) return
    const stop = context.renderStoryToElement(
      story,
      ref.current,
      {
        showMain() {},
        showError: ({ title }) => setFailure(title),
        showException: ({ message }) => setFailure(message),
      },
      { autoplay: false, forceInitialArgs: true },
    )
    // The story has a React root of its own, which cannot end while this one renders.
    return () => queueMicrotask(stop)
  }, [story, context])

  return (
    <figure data-example className="min-w-0 rounded-xl border">
      <figcaption className="flex items-center justify-between border-b py-1 ps-4 pe-1.5 font-medium text-xs">
        {story.name === "Default" ? "Preview" : story.name}
        <Link
          href={`./?path=/story/${story.id}`}
          aria-label={`Controls of ${story.name}`}
          className={cn(
            buttonVariants({ variant: "ghost", size: "sm" }),
            "h-7 font-normal text-muted-foreground text-xs [&_svg]:size-3.5",
          )}
        >
          <SlidersHorizontalIcon aria-hidden /> Controls
        </Link>
      </figcaption>
      <div ref={ref} className="p-3 text-base leading-normal sm:p-8" />
      {failure && (
        <p role="alert" className="p-4 text-destructive">
          This example failed: {failure}
        </p>
      )}
    </figure>
  )
}

function Neighbours({ page }: { page: Page }) {
  const position = pages.indexOf(page)
  const [previous, next] = [pages[position - 1], pages[position + 1]]
  const button = cn(
    buttonVariants({ variant: "secondary", size: "sm" }),
    "h-auto min-h-8 shrink whitespace-normal py-1",
  )
  return (
    <nav aria-label="Previous and next" className="mt-10 flex gap-3">
      {previous && (
        <Link href={hrefOf(previous)} rel="prev" className={button}>
          <ArrowLeftIcon aria-hidden /> {previous.title}
        </Link>
      )}
      {next && (
        <Link href={hrefOf(next)} rel="next" className={cn(button, "ms-auto")}>
          {next.title} <ArrowRightIcon aria-hidden />
        </Link>
      )}
    </nav>
  )
}

type Entry = Pick<Section, "anchor" | "title" | "depth">

function Outline({ page, entries }: { page: Page; entries: Entry[] }) {
  if (entries.length < 2) return null
  return (
    <nav aria-label="On this page" className="grid text-[0.8125rem] text-muted-foreground">
      <p className="pb-1.5 font-medium text-xs">On this page</p>
      {entries.map(({ anchor, title, depth }) => (
        <Link
          key={anchor}
          href={hrefOf(page, anchor)}
          className={cn("py-1 hover:text-foreground", depth > 2 && "ps-3")}
        >
          {title}
        </Link>
      ))}
    </nav>
  )
}

function Layout(props: { title: string; page?: Page; aside?: ReactNode; children: ReactNode }) {
  const { title, page, aside, children } = props
  return (
    <Shell title={title} current={page}>
      <div className="flex items-start">
        <Sidebar current={page} />
        <main
          tabIndex={-1}
          className="mx-auto grid w-full min-w-0 max-w-[53.5rem] grid-cols-1 gap-4 px-4 pt-8 pb-16 text-[0.9375rem] leading-relaxed outline-none [overflow-wrap:break-word] sm:px-6"
        >
          {children}
        </main>
        <div className="sticky top-14 max-h-[calc(100dvh-3.5rem)] w-50 shrink-0 overflow-y-auto px-4 py-8 max-xl:hidden">
          {aside}
        </div>
      </div>
    </Shell>
  )
}

/** A Markdown page. Its first story follows the opening, and the others end the page. */
function DocsPage({ page, context }: { page: Page; context: DocsContextProps }) {
  const sections = useMemo(() => sectionsOf(page), [page])
  const [first, ...others] = useMemo(
    () =>
      context
        .componentStories()
        .filter(({ tags, name }) => tags.includes("autodocs") && name !== "Page"),
    [context],
  )
  const examples = { anchor: EXAMPLES, title: "Examples", depth: 2 }
  const entries = [
    ...sections.filter(({ depth }) => depth === 2 || depth === 3),
    ...(others.length > 0 ? [examples] : []),
  ]

  return (
    <Layout title={page.title} page={page} aside={<Outline page={page} entries={entries} />}>
      {sections.map(({ anchor, depth, heading, body }, index) => (
        <div key={anchor} className="grid grid-cols-1 gap-4">
          <Heading page={page} anchor={anchor} depth={depth}>
            <Markdown tokens={heading} from={page.path} />
          </Heading>
          <Markdown tokens={body} from={page.path} />
          {index === 0 && first && <Example story={first} context={context} />}
        </div>
      ))}
      {others.length > 0 && (
        <Heading page={page} {...examples}>
          {examples.title}
        </Heading>
      )}
      {others.map((story) => (
        <Example key={story.id} story={story} context={context} />
      ))}
      <Neighbours page={page} />
    </Layout>
  )
}

/** The file or folder that the address names, for the docs' links into the repository. */
function SourcePage({ sources }: { sources: Record<string, string> }) {
  const path = useAnchor()
  const code = Object.hasOwn(sources, path) ? sources[path] : undefined
  const inside = Object.keys(sources).filter((file) => !path || file.startsWith(`${path}/`))
  const title = path.split("/").at(-1) || "Source files"

  return (
    <Layout key={path} title={title}>
      <h1 className={HEADINGS[0]}>{title}</h1>
      {code !== undefined && (
        <Snippet
          label={path}
          header={<span className="ps-2.5 font-mono [overflow-wrap:anywhere]">{path}</span>}
          language={path.split(".").at(-1)}
          code={code}
        />
      )}
      {code === undefined && inside.length === 0 && (
        <p role="alert">This site has no file called {path}.</p>
      )}
      <ul className="grid gap-1 font-mono text-sm">
        {inside.map((file) => (
          <li key={file}>
            <Link href={resolve(file)} className="underline underline-offset-4">
              {file}
            </Link>
          </li>
        ))}
      </ul>
    </Layout>
  )
}

function NotFound() {
  const path = useAnchor()
  return (
    <Layout title="Page not found">
      <h1 className={HEADINGS[0]}>Page not found</h1>
      <p className="text-muted-foreground [overflow-wrap:anywhere]">
        This site has no page at {path ? `“${path}”` : "that address"}. Search the docs, or start
        from one of these.
      </p>
      <div className="flex flex-wrap gap-2">
        <Link href={HOME} className={cn(buttonVariants({ variant: "default" }))}>
          Front page
        </Link>
        <Link href={resolve("docs/getting-started.md")} className={cn(buttonVariants())}>
          Getting started
        </Link>
      </div>
    </Layout>
  )
}

async function pageFor(path: string | undefined, context: DocsContextProps) {
  if (context.storyById().componentId === "not-found") return <NotFound />
  if (!path) return <SourcePage sources={(await import("virtual:manual/sources")).default} />
  const page = pages.find((page) => page.path === path)
  if (!page) throw new Error(`${path} is missing.`)
  return <DocsPage key={path} page={page} context={context} />
}

let root: Root | undefined

/** Draws every docs page, in place of Storybook's own layout. */
export const renderer = {
  async render(context: DocsContextProps, { path }: { path?: string }, element: HTMLElement) {
    const page = await pageFor(path, context)
    root ??= createRoot(element)
    flushSync(() => root?.render(page))
  },
  unmount() {
    root?.unmount()
    root = undefined
  },
}
