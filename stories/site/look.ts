import { useMemo, useSyncExternalStore } from "react"
import { ICON_LIBRARIES } from "@/registry/items/icons"
import { STYLE_NAMES, type Style } from "@/registry/items/styles"
import { onChoice, recall } from "./remembered"

export type IconLibrary = keyof typeof ICON_LIBRARIES

/** The style and the icon library of the visitor's app, where they have picked one. */
export interface Look {
  style?: Style
  icons?: IconLibrary
}

export const LIBRARY_NAMES = Object.keys(ICON_LIBRARIES) as IconLibrary[]

/** Titles by value, for a select. */
export const STYLE_TITLES: Record<string, string> = {
  "": "None",
  ...Object.fromEntries(
    STYLE_NAMES.map((name) => [name, name.charAt(0).toUpperCase() + name.slice(1)]),
  ),
}

export const LIBRARY_TITLES: Record<string, string> = Object.fromEntries(
  LIBRARY_NAMES.map((name) => [name, ICON_LIBRARIES[name].title]),
)

/** One choice serves the install commands and the playground. */
export function useLook(): Look {
  const style = useSyncExternalStore(onChoice, () => recall("style", STYLE_NAMES))
  const icons = useSyncExternalStore(onChoice, () => recall("icons", LIBRARY_NAMES))
  return useMemo(() => ({ style, icons }), [style, icons])
}
