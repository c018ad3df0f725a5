// On this site the components get their shapes, buttons and icons from here, by a plugin in
// .storybook/swaps.ts. The playground can then do in place what an item does by replacing a file.
import { type ComponentProps, createElement, type ElementType, useEffect, useState } from "react"
import { twMerge } from "tailwind-merge"
import * as lucide from "@/components/upload/icons"
import * as base from "@/components/upload/shapes"
import { shapesOf } from "@/registry/items/styles"
import type { IconLibrary, Look } from "../site/look"
import { standIns } from "./stand-ins"

type IconSet = Record<keyof typeof lucide, ElementType>

const ICON_SETS: Record<IconLibrary, () => Promise<IconSet>> = {
  lucide: async () => lucide,
  hugeicons: () => import("@/registry/icons/hugeicons"),
  phosphor: () => import("@/registry/icons/phosphor"),
  remixicon: () => import("@/registry/icons/remixicon"),
  tabler: () => import("@/registry/icons/tabler"),
}

let iconSet: IconSet = lucide
let app: ReturnType<typeof standIns> | undefined

export const shapes = { ...base.shapes }

export const buttonVariants: typeof base.buttonVariants = (props) =>
  app
    ? twMerge(app.buttonVariants({ ...props, variant: props?.variant ?? "outline" }))
    : base.buttonVariants(props)

export const iconFor = (role: keyof IconSet) => (props: ComponentProps<"svg">) =>
  createElement(iconSet[role], props)

function wear(style: Look["style"], icons: IconSet) {
  Object.assign(shapes, style ? shapesOf(style) : base.shapes)
  app = style && standIns(style)
  iconSet = icons
}

/** Dresses every component in `look` while the caller is mounted. Draw them anew when `key` changes. */
export function useWornLook({ style, icons = "lucide" }: Look) {
  const [worn, setWorn] = useState({ key: " lucide", app, hasFailed: false })

  useEffect(() => {
    let isLatest = true
    function show(loaded: IconSet | undefined) {
      if (!isLatest) return
      wear(style, loaded ?? lucide)
      setWorn({ key: `${style ?? ""} ${loaded ? icons : "lucide"}`, app, hasFailed: !loaded })
    }
    ICON_SETS[icons]().then(show, () => show(undefined))
    return () => {
      isLatest = false
    }
  }, [style, icons])

  useEffect(() => () => wear(undefined, lucide), [])
  return worn
}
