import type { Meta, StoryObj } from "@storybook/react-vite"
import { FilePreview } from "@/components/upload"
import { FilePreviewDemo } from "@/docs/recipes/components/file-preview"
import { docsPage } from "../support/docs-page"
import { oneOfEachKind, photo, sample, storedPhoto } from "../support/samples"
import { example } from "../support/story"

const meta = {
  id: "file-preview",
  title: "Components/FilePreview",
  component: FilePreview,
  tags: ["autodocs"],
  parameters: docsPage("file-preview"),
  args: { file: photo("dawn", 0) },
  argTypes: { file: { control: false } },
} satisfies Meta<typeof FilePreview>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(FilePreviewDemo)

export const Icons: Story = {
  render: (args) => (
    <ul className="flex flex-wrap gap-4">
      {oneOfEachKind.map((file) => (
        <li
          key={file.name}
          className="grid w-16 justify-items-center gap-1.5 text-muted-foreground text-xs"
        >
          <FilePreview {...args} file={file} />
          {file.name}
        </li>
      ))}
    </ul>
  ),
}

export const Large: Story = { args: { className: "size-48 rounded-xl", alt: "Hills at dawn" } }

export const Stored: Story = { args: { file: storedPhoto("fjord") } }

export const StoredButGone: Story = {
  args: { file: { ...storedPhoto("fjord"), viewUrl: "data:image/jpeg,gone" } },
}

export const Undecodable: Story = { args: { file: sample("IMG_0001.HEIC", 1) } }
