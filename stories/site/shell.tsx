import { type Page, pages } from "virtual:manual"
import { MenuIcon, MoonIcon, SunIcon, XIcon } from "lucide-react"
import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { switchScheme } from "../support/toolbar"
import { HOME, host, hrefOf, Link, PLAYGROUND, resolve } from "./links"
import { usePlace } from "./place"
import { Search } from "./search"

const ICON_BUTTON = cn(buttonVariants({ variant: "ghost", size: "icon" }))
const NAV_LINK =
  "block w-fit rounded-md px-2 py-1.5 font-medium hover:bg-accent aria-[current=page]:bg-accent"

const MAIN_LINKS = Object.entries({
  Docs: resolve("docs/getting-started.md"),
  Components: resolve("docs/components.md"),
  Blocks: resolve("docs/blocks.md"),
  "Try your theme": PLAYGROUND,
})

function Contents({ current }: { current?: Page }) {
  return [...new Set(pages.map(({ group }) => group))].map((group) => (
    <div key={group} className="mb-6">
      <p className="px-2 pb-1.5 font-medium text-muted-foreground text-xs">{group}</p>
      <ul aria-label={group}>
        {pages
          .filter((page) => page.group === group)
          .map((page) => (
            <li key={page.id}>
              <Link
                href={hrefOf(page)}
                aria-current={page === current ? "page" : undefined}
                className={NAV_LINK}
              >
                {page.title === group ? "Overview" : page.title}
              </Link>
            </li>
          ))}
      </ul>
    </div>
  ))
}

// Each page has a sidebar of its own, which takes over from the last.
let sidebarTop = 0

export function Sidebar({ current }: { current?: Page }) {
  const ref = useRef<HTMLElement>(null)

  useLayoutEffect(() => {
    const sidebar = ref.current
    const link = sidebar?.querySelector<HTMLElement>("[aria-current]")
    if (!sidebar) return
    const offset = (link?.offsetTop ?? sidebarTop) - sidebarTop
    const isInView = offset >= 0 && offset < sidebar.clientHeight - 32
    sidebar.scrollTop = isInView ? sidebarTop : sidebarTop + offset - sidebar.clientHeight / 2
  }, [])

  return (
    <nav
      ref={ref}
      aria-label="Docs"
      onScroll={({ currentTarget }) => {
        sidebarTop = currentTarget.scrollTop
      }}
      className="sticky top-14 h-[calc(100dvh-3.5rem)] w-56 shrink-0 overflow-y-auto overscroll-contain px-4 pt-8 text-[0.8125rem] [scrollbar-color:var(--border)_transparent] [scrollbar-width:thin] max-lg:hidden"
    >
      <Contents current={current} />
    </nav>
  )
}

function Menu({ current }: { current?: Page }) {
  const [isOpen, setIsOpen] = useState(false)
  const dialog = useRef<HTMLDialogElement>(null)

  useEffect(() => {
    if (!isOpen) return
    dialog.current?.showModal()
    dialog.current?.querySelector("[aria-current]")?.scrollIntoView({ block: "center" })
  }, [isOpen])

  return (
    <>
      <button
        type="button"
        aria-label="Menu"
        onClick={() => setIsOpen(true)}
        className={cn(ICON_BUTTON, "-ms-2 lg:hidden")}
      >
        <MenuIcon aria-hidden />
      </button>
      {isOpen && (
        // biome-ignore lint/a11y/useKeyWithClickEvents: Enter on a link or the button is a click too
        <dialog
          ref={dialog}
          aria-label="Menu"
          onClick={() => dialog.current?.close()}
          onClose={() => setIsOpen(false)}
          className="h-dvh max-h-none w-72 overscroll-contain border-e bg-background p-3 text-foreground text-sm backdrop:bg-black/40"
        >
          <button
            type="button"
            aria-label="Close"
            className={cn(ICON_BUTTON, "sticky top-0 float-end")}
          >
            <XIcon aria-hidden />
          </button>
          <Link href={HOME} className={NAV_LINK}>
            Home
          </Link>
          <Link href={PLAYGROUND} className={cn(NAV_LINK, "mb-6")}>
            Try your theme
          </Link>
          <Contents current={current} />
        </dialog>
      )}
    </>
  )
}

/** Storybook names the tab after its own index, and again whenever its state changes. */
function useTitle(title: string) {
  useEffect(() => {
    function name() {
      if (host.document.title !== title) host.document.title = title
    }
    const renaming = new MutationObserver(name)
    renaming.observe(host.document.head, { childList: true, subtree: true })
    name()
    return () => renaming.disconnect()
  }, [title])
}

/** What every page of the site stands in. */
export function Shell(props: { title: string; current?: Page; children: ReactNode }) {
  const { title, current, children } = props
  useTitle(`${title} · Bucketdrop`)
  usePlace()
  // The keyboard would otherwise be with the window around this frame.
  useEffect(() => window.focus(), [])

  return (
    <div lang="en" dir="ltr">
      <header className="sticky top-0 z-40 flex h-14 items-center gap-1 border-b bg-background px-4 lg:px-6">
        <button
          type="button"
          onClick={() => document.querySelector("main")?.focus()}
          className={cn(buttonVariants({ size: "sm" }), "absolute not-focus:sr-only")}
        >
          Skip to content
        </button>
        <Menu current={current} />
        <Link href={HOME} className="me-3 flex items-center gap-2 font-semibold tracking-tight">
          <img src="./favicon.svg" alt="" className="size-6 dark:invert" />
          Bucketdrop
        </Link>
        <nav aria-label="Main" className="flex gap-1 text-sm max-md:hidden">
          {MAIN_LINKS.map(([name, href]) => (
            <Link key={name} href={href} className={cn(NAV_LINK, "whitespace-nowrap")}>
              {name}
            </Link>
          ))}
        </nav>
        <span className="flex-1" />
        <Search />
        <button
          type="button"
          aria-label="Switch between light and dark"
          onClick={switchScheme}
          className={cn(ICON_BUTTON, "-me-2")}
        >
          <SunIcon aria-hidden className="dark:hidden" />
          <MoonIcon aria-hidden className="hidden dark:block" />
        </button>
      </header>
      {children}
    </div>
  )
}
