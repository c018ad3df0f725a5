import { PLAYGROUND, SITE } from "../site/links"
import { LIBRARY_TITLES, type Look, STYLE_TITLES } from "../site/look"
import { COLOURS, type Theme, type Tokens, toCss } from "../support/themes"
import { toHslChannels } from "./contrast"

/** The theme is in the link's fragment, so it reaches no server. */
export function toLink(theme: Theme, { style, icons }: Look) {
  const encoded = btoa(toCss(theme).replace(/\n\s*/g, ""))
  const safe = encoded.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")
  return `${new URL(PLAYGROUND, SITE)}#theme-v2.${style ?? "none"}.${icons ?? "lucide"}.${safe}`
}

type Link = { css: string; look?: { style: string; icons: string } } | { problem: string }

const DAMAGED = { problem: "This link is damaged or cut short, so its theme cannot be read." }

/** What a link's fragment holds. Its CSS is as untrusted as pasted text, and is read the same way. */
export function fromLink(anchor: string): Link | undefined {
  if (!anchor.startsWith("theme-")) return undefined
  const [version, ...parts] = anchor.split(".")
  if (version !== "theme-v1" && version !== "theme-v2") {
    return { problem: "This link is from another version of the site." }
  }
  // Version 1 holds the CSS alone.
  const [style = "", icons = ""] = version === "theme-v2" ? parts.splice(0, 2) : []
  const look = version === "theme-v2" ? { style: style === "none" ? "" : style, icons } : undefined
  if (look && !(Object.hasOwn(STYLE_TITLES, look.style) && Object.hasOwn(LIBRARY_TITLES, icons))) {
    return DAMAGED
  }
  try {
    const css = atob(parts.join(".").replaceAll("-", "+").replaceAll("_", "/"))
    if (css.endsWith("}")) return { css: css.replace(/[{;]|\}/g, "$&\n"), look }
  } catch {}
  return DAMAGED
}

/** Tailwind 3's themes give a colour's channels alone, and its config puts `hsl()` around them. */
function toChannels({ light, dark }: Theme): Theme {
  const channels = (tokens: Tokens) => ({
    ...tokens,
    ...Object.fromEntries(COLOURS.map((name) => [name, toHslChannels(tokens, name)])),
  })
  return { light: channels(light), dark: channels(dark) }
}

function toItem(cssVars: Theme, tailwind: 3 | 4) {
  const item = {
    $schema: "https://ui.shadcn.com/schema/registry-item.json",
    name: "my-theme",
    type: "registry:theme",
    docs: `This theme is for Tailwind ${tailwind}.`,
    cssVars,
  }
  return JSON.stringify(item, null, 2)
}

const TO_INSTALL = "Save it as my-theme.json, and run npx shadcn@latest add ./my-theme.json."

/** The ways to take a theme out. */
export const FORMATS = {
  CSS: { language: "css", write: toCss, use: "Put these in your globals.css." },
  "Tailwind 3": {
    language: "css",
    write: (theme: Theme) => toCss(toChannels(theme)),
    use: "For a config that has hsl(var(--primary)). Translucent colours are made solid.",
  },
  "Theme item": {
    language: "json",
    write: (theme: Theme) => toItem(theme, 4),
    use: `For Tailwind 4. ${TO_INSTALL}`,
  },
  "Tailwind 3 item": {
    language: "json",
    write: (theme: Theme) => toItem(toChannels(theme), 3),
    use: `For Tailwind 3. ${TO_INSTALL}`,
  },
}
