import type { Meta, StoryObj } from "@storybook/react-vite"
import { expect, waitFor } from "storybook/test"
import { Dropzone, Errors, FileUploadProvider, List, Summary } from "@/components/upload"
import { FileUploadProviderDemo } from "@/docs/recipes/components/file-upload-provider"
import { checkDimensions } from "@/lib/upload/image/check-dimensions"
import { resizeImage } from "@/lib/upload/image/resize-image"
import { docsPage } from "../support/docs-page"
import { photo, sample } from "../support/samples"
import { scenes } from "../support/scenes"
import { example, held, live, pick } from "../support/story"
import { StoryProvider } from "../support/story-provider"
import { MessageBox } from "./message-box"

const meta = {
  id: "file-upload-provider",
  title: "Components/FileUploadProvider",
  component: FileUploadProvider,
  tags: ["autodocs"],
  parameters: docsPage("file-upload-provider"),
  render: () => (
    <>
      <Dropzone />
      <Errors />
      <List />
      <Summary />
    </>
  ),
} satisfies Meta<typeof FileUploadProvider>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(FileUploadProviderDemo)

export const UploadOnRequest: Story = live({ autoUpload: false })

export const OneFile: Story = live({ multiple: false })

export const ResizedImages: Story = live({
  accept: "image/*",
  maxSize: "2MB",
  validate: checkDimensions({ minWidth: 600, minHeight: 400 }),
  transform: resizeImage({ maxWidth: 1600, maxHeight: 1600 }),
})

export const InProgress: Story = held(scenes.mixed)

export const Disabled: Story = held(scenes.disabled)

export const German: Story = { ...held(scenes.mixed), globals: { language: "de" } }

export const Arabic: Story = { ...held(scenes.mixed), globals: { language: "ar" } }

export const UploadsForReal: Story = {
  ...live(),
  tags: ["!autodocs"],
  async play({ canvasElement }) {
    pick(canvasElement, photo("forest"), sample("refused.pdf"))
    const rows = () => [...canvasElement.querySelectorAll<HTMLElement>("[data-slot=upload-item]")]
    const statuses = () => rows().map((row) => row.dataset.status)
    await waitFor(() => expect(statuses()).toEqual(["complete", "error"]), { timeout: 30_000 })
  },
}

export const AnyElementAsDropTarget: Story = {
  render: () => (
    <div className="mx-auto max-w-lg">
      <StoryProvider>
        <MessageBox />
      </StoryProvider>
    </div>
  ),
}
