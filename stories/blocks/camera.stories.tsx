import type { Meta, StoryObj } from "@storybook/react-vite"
import { Errors, List } from "@/components/upload"
import { UploadCamera } from "@/registry/blocks/upload-camera"
import { docsPage } from "../support/docs-page"
import { StoryProvider } from "../support/story-provider"

export default {
  id: "camera",
  title: "Blocks/Camera",
  tags: ["autodocs"],
  parameters: docsPage("camera", "blocks"),
} satisfies Meta

export const Default: StoryObj = {
  render: () => (
    <StoryProvider>
      <div className="grid grid-cols-1 gap-3">
        <div className="flex flex-wrap gap-2">
          <UploadCamera />
          <UploadCamera mode="audio" />
          <UploadCamera mode="video" />
        </div>
        <Errors />
        <List />
      </div>
    </StoryProvider>
  ),
}
