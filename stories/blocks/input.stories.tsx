import type { Meta, StoryObj } from "@storybook/react-vite"
import { Errors } from "@/components/upload"
import { UploadInput } from "@/registry/blocks/upload-input"
import { docsPage } from "../support/docs-page"
import { sample, storedDocument } from "../support/samples"
import { StoryProvider } from "../support/story-provider"
import { held } from "./story"

const field = (
  <div className="grid max-w-sm grid-cols-1 gap-2">
    {/* biome-ignore lint/a11y/noLabelWithoutControl: the button inside is its control */}
    <label className="grid grid-cols-1 gap-2 font-medium text-sm">
      Résumé <UploadInput className="font-normal" />
    </label>
    <Errors variant="plain" />
  </div>
)

export default {
  id: "input",
  title: "Blocks/Input",
  tags: ["autodocs"],
  parameters: docsPage("input", "blocks"),
  render: () => field,
} satisfies Meta

const config = { maxFiles: 1, accept: ".pdf" }

export const Default: StoryObj = {
  render: () => <StoryProvider config={config}>{field}</StoryProvider>,
}

export const Uploading: StoryObj = held({
  config,
  cues: () => [[sample("Résumé.pdf"), "sending", 60]],
})

export const Saved: StoryObj = held({ config, stored: () => [storedDocument("Résumé.pdf")] })

export const Failed: StoryObj = held({ config, cues: () => [[sample("Résumé.pdf"), "error"]] })
