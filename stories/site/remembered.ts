const PREFIX = "bucketdrop-site:v1:"

// Where the browser allows no storage, a choice lasts for the visit.
const chosen = new Map<string, string>()
const listeners = new Set<() => void>()

export function recallText(name: string) {
  try {
    return chosen.get(name) ?? localStorage.getItem(PREFIX + name) ?? ""
  } catch {
    return ""
  }
}

/** The visitor's last choice, if it is still one of `choices`. */
export function recall<Choice extends string>(name: string, choices: readonly Choice[]) {
  const value = recallText(name)
  return choices.find((choice) => choice === value)
}

export function remember(name: string, choice: string) {
  chosen.set(name, choice)
  for (const listener of listeners) listener()
  try {
    localStorage.setItem(PREFIX + name, choice)
  } catch {}
}

export function onChoice(listener: () => void) {
  listeners.add(listener)
  return () => void listeners.delete(listener)
}

export const preferredScheme = () =>
  recall("scheme", ["light", "dark"]) ??
  (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light")
