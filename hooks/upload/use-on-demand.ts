"use client"

import { useEffect, useState, useSyncExternalStore } from "react"

// So that each of a thousand rows renders once, and not again when it has asked.
const loaded = new WeakMap<object, unknown>()
const never = () => () => {}

/** Loads code that a component can do without: `undefined` until it comes, `null` if it fails. */
export function useOnDemand<Module>(load: () => Promise<Module>, isNeeded = true) {
  // The server rendered without it, and so must hydration.
  const known = useSyncExternalStore(
    never,
    () => loaded.get(load) as Module | undefined,
    () => undefined,
  )
  const [module, setModule] = useState<Module | null>()
  useEffect(() => {
    if (!isNeeded || known) return
    load().then(
      (code) => {
        loaded.set(load, code)
        setModule(code ?? null)
      },
      () => setModule(null),
    )
  }, [load, isNeeded, known])
  return known ?? module
}
