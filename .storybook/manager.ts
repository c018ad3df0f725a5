import { GLOBALS_UPDATED, STORY_MISSING } from "storybook/internal/core-events"
import { addons, type State } from "storybook/manager-api"
import { create } from "storybook/theming/create"
import { preferredScheme } from "../stories/site/remembered"

function themeFor(base: "light" | "dark") {
  const [page, raised, border] =
    base === "dark" ? ["#0a0a0a", "#171717", "#262626"] : ["#ffffff", "#fafafa", "#e5e5e5"]
  return create({
    base,
    brandTitle: "Bucketdrop",
    brandUrl: "./",
    brandTarget: "_self",
    appBg: raised,
    appContentBg: page,
    appPreviewBg: page,
    barBg: page,
    appBorderColor: border,
  })
}

/** The site's pages bring their own header and sidebar. A single story keeps Storybook's tools. */
const isPage = ({ storyId, viewMode }: Pick<State, "storyId" | "viewMode">) =>
  viewMode === "docs" || /^(welcome|playground|$|\*)/.test(storyId ?? "")

function showTools(state: State, isShown: boolean) {
  document.documentElement.toggleAttribute("data-page", isPage(state))
  return isShown && !isPage(state)
}

addons.setConfig({
  theme: themeFor(preferredScheme()),
  layoutCustomisations: { showSidebar: showTools, showToolbar: showTools, showPanel: showTools },
})

addons.register("bucketdrop/scheme", (api) => {
  api.on(GLOBALS_UPDATED, ({ globals }) => api.setOptions({ theme: themeFor(globals.scheme) }))
})

const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)]

/** Storybook writes its parameters, such as the scheme, after an anchor, which then names nothing. */
function withCleanAnchor(url?: string | URL | null) {
  const address = new URL(url ?? location.href, location.href)
  address.hash = address.hash.replace(/&\w+=.*/, "")
  return address.href
}

history.replaceState = (state, unused, url) => replace(state, unused, withCleanAnchor(url))

const presentPath = () => new URLSearchParams(location.search).get("path") ?? ""

// On arriving, Storybook pushes the address again if it has an anchor, and its full form if it
// names no single page, as the site's root does. Back would then go nowhere.
history.pushState = (state, unused, url) => {
  const address = withCleanAnchor(url)
  const isArrival = address === location.href || !presentPath().includes("--")
  const change = isArrival ? replace : push
  change(state, unused, address)
}

function showNotFound() {
  replace(history.state, "", `?path=/docs/not-found--docs#${encodeURIComponent(presentPath())}`)
  dispatchEvent(new PopStateEvent("popstate"))
}

if (!/^(\/?$|\/(story|docs|settings)\/)/.test(presentPath())) showNotFound()

addons.register("bucketdrop/not-found", (api) => {
  api.on(STORY_MISSING, async (id) => {
    // A story that fails to load is "missing" too, and its error is for its author to read.
    const { entries } = await (await fetch("./index.json")).json()
    if (id && !Object.hasOwn(entries, id)) showNotFound()
  })
})
