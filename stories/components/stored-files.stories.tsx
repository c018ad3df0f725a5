import type { Meta, StoryObj } from "@storybook/react-vite"
import { type StoredFile, StoredFiles } from "@/components/upload"
import { StoredFilesDemo } from "@/docs/recipes/components/stored-files"
import { docsPage } from "../support/docs-page"
import { storedDocument, storedPhoto } from "../support/samples"
import { example } from "../support/story"

// A sample's picture is a data: address, which may be shown but is never a link.
const files = [storedPhoto("dawn"), storedPhoto("night"), storedDocument("Itinerary.pdf")].map(
  (file) => ({ ...file, thumbnailUrl: file.viewUrl, viewUrl: `#${file.key}` }),
)

const meta = {
  id: "stored-files",
  title: "Components/StoredFiles",
  component: StoredFiles,
  tags: ["autodocs"],
  parameters: docsPage("stored-files"),
  args: { files, className: "mx-auto max-w-lg" },
  argTypes: { files: { control: false } },
} satisfies Meta<typeof StoredFiles>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(StoredFilesDemo)

export const Grid: Story = { args: { variant: "grid" } }

export const UntidyData: Story = {
  args: {
    files: [
      { key: "2019/scans/Passport.pdf", name: null, size: null, type: null },
      { key: "a", name: "index.html", size: "5120", path: "site/en/index.html", viewUrl: "#a" },
      { key: "b", name: `Minutes of the ${"very ".repeat(12)}long meeting.docx`, viewUrl: "#b" },
    ] as unknown as StoredFile[],
  },
}
