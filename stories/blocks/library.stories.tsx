import type { Meta, StoryObj } from "@storybook/react-vite"
import { Errors, List, Trigger } from "@/components/upload"
import { type LoadFiles, UploadLibrary } from "@/registry/blocks/upload-library"
import { docsPage } from "../support/docs-page"
import { storedDocument, storedPhoto } from "../support/samples"
import { StoryProvider } from "../support/story-provider"

export default {
  id: "library",
  title: "Blocks/Library",
  tags: ["autodocs"],
  parameters: docsPage("library", "blocks"),
} satisfies Meta

const PAGE = 20

const load: LoadFiles = async ({ search, cursor = "0" }) => {
  const found = [
    ...(["dawn", "fjord", "dusk", "forest", "dunes", "night"] as const).map(storedPhoto),
    ...Array.from({ length: 48 }, (_, index) => storedDocument(`Invoice ${index + 1}.pdf`)),
  ].filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
  const end = Number(cursor) + PAGE
  return { files: found.slice(Number(cursor), end), cursor: found[end] && String(end) }
}

export const Default: StoryObj = {
  render: () => (
    <StoryProvider config={{ maxFiles: 5 }} defaultValue={[storedPhoto("fjord")]}>
      <div className="grid grid-cols-1 gap-3">
        <div className="flex flex-wrap gap-2">
          <Trigger />
          <UploadLibrary load={load} />
        </div>
        <Errors />
        <List />
      </div>
    </StoryProvider>
  ),
}
