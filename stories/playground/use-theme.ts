import { useEffect, useMemo, useRef, useSyncExternalStore } from "react"
import { dropAnchor, useAnchor } from "../site/links"
import { onChoice, recallText, remember } from "../site/remembered"
import { type ThemeName, themes, toCss } from "../support/themes"
import { useToolbar } from "../support/toolbar"
import { readTheme } from "./read-theme"
import { fromLink } from "./share"

/** What the browser remembers for this page, by name. */
const NOTHING = {
  /** What stands in the paste box. */
  "theme-text": "",
  /** The visitor's own theme, as CSS. It is kept while a preset is shown. */
  theme: "",
  preset: "",
  style: "",
  icons: "",
}

type Choices = typeof NOTHING

const NAMES = Object.keys(NOTHING) as (keyof Choices)[]
const MOST_UNDOS = 20

const useRecalled = (name: string) => useSyncExternalStore(onChoice, () => recallText(name))

function recallUndos(): Choices[] {
  try {
    return [...JSON.parse(recallText("undos"))]
  } catch {
    return []
  }
}

function apply(choices: Partial<Choices>, undos: Choices[]) {
  for (const name of NAMES) {
    if (typeof choices[name] === "string") remember(name, choices[name])
  }
  remember("undos", undos.length > 0 ? JSON.stringify(undos.slice(-MOST_UNDOS)) : "")
}

/** Makes a change that Undo takes back. One that `continues` the last is undone with it. */
function change(choices: Partial<Choices>, continues = false) {
  const before = Object.fromEntries(NAMES.map((name) => [name, recallText(name)])) as Choices
  if (NAMES.every((name) => (choices[name] ?? before[name]) === before[name])) return
  apply(choices, continues ? recallUndos() : [...recallUndos(), before])
}

/** Text that cannot be read leaves the theme in place. */
function fromText(text: string): Partial<Choices> {
  const { theme } = text.trim() ? readTheme(text) : {}
  if (theme) return { "theme-text": text, theme: toCss(theme), preset: "" }
  const isCleared = !text.trim() && recallText("theme-text").trim()
  return isCleared ? { "theme-text": text, theme: "" } : { "theme-text": text }
}

/** Takes on what a shared link holds, and returns its problem if it has one. */
function useLink() {
  const anchor = useAnchor()
  const link = useMemo(() => fromLink(anchor), [anchor])
  useEffect(() => {
    if (!link) return
    if ("css" in link) change({ ...fromText(link.css), ...link.look })
    // After a change, a reload would otherwise bring back the link's theme.
    return onChoice(dropAnchor)
  }, [link])
  return link && "problem" in link ? link.problem : undefined
}

/** A preset, or the theme that the visitor has pasted, opened or edited. */
export function useTheme() {
  const { scheme, theme: toolbarPreset } = useToolbar()
  const [text, css, chosen] = [
    useRecalled("theme-text"),
    useRecalled("theme"),
    useRecalled("preset"),
  ]
  const canUndo = useRecalled("undos") !== ""
  const linkProblem = useLink()
  const reading = useMemo(() => (text.trim() ? readTheme(text) : undefined), [text])
  const own = useMemo(() => (css ? readTheme(css).theme : undefined), [css])
  const preset = Object.hasOwn(themes, chosen) ? (chosen as ThemeName) : undefined
  const theme = preset ? themes[preset] : (own ?? themes[toolbarPreset])

  // A run of keystrokes, or one drag of a colour, is a single step to undo.
  const lastGesture = useRef<string>(undefined)
  function act(choices: Partial<Choices>, gesture?: string) {
    change(choices, gesture !== undefined && gesture === lastGesture.current)
    lastGesture.current = gesture
  }

  return {
    theme,
    name: preset ?? (own ? ("yours" as const) : toolbarPreset),
    hasOwn: own !== undefined,
    tokens: { ...theme.light, ...theme[scheme] },
    pasted: { text, reading: linkProblem ? { problems: [linkProblem], notes: [] } : reading },
    paste: (next: string) =>
      act(fromText(next), Math.abs(next.length - text.length) === 1 ? "typing" : undefined),
    choose: (name: ThemeName | "yours") => act({ preset: name === "yours" ? "" : name }),
    edit(token: string, value: string) {
      // The dark rule inherits its radius from the light one.
      const rule = token === "radius" ? "light" : scheme
      const edited = { ...theme, [rule]: { ...theme[rule], [token]: value } }
      act({ theme: toCss(edited), preset: "" }, `${rule} ${token}`)
    },
    pick: (look: Partial<Pick<Choices, "style" | "icons">>) => act(look),
    reset: () => act(NOTHING),
    canUndo,
    undo() {
      const undos = recallUndos()
      apply(undos.pop() ?? {}, undos)
      lastGesture.current = undefined
    },
  }
}
