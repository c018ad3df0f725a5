import type { Item } from "./item.ts"

export const ICONS = "components/upload/icons.ts"

/** By their names as `iconLibrary` in components.json. */
export const ICON_LIBRARIES = {
  lucide: { title: "Lucide", source: ICONS },
  hugeicons: { title: "Hugeicons", source: "registry/icons/hugeicons.ts" },
  phosphor: { title: "Phosphor", source: "registry/icons/phosphor.ts" },
  remixicon: { title: "Remix Icon", source: "registry/icons/remixicon.ts" },
  tabler: { title: "Tabler", source: "registry/icons/tabler.ts" },
}

export const icons = Object.entries(ICON_LIBRARIES).map(
  ([library, { title, source }]): Item => ({
    name: `upload-icons-${library}`,
    type: "registry:component",
    title: `${title} for uploads`,
    description: `${title} for every icon in the upload controls and blocks.`,
    categories: ["upload", "icons"],
    entries: [source],
    targets: { [source]: `@${ICONS}` },
    docs: `Whenever you add upload items with --overwrite, name upload-icons-${library} after them.`,
  }),
)
