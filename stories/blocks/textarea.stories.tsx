import type { Meta, StoryObj } from "@storybook/react-vite"
import { UploadTextarea } from "@/registry/blocks/upload-textarea"
import { docsPage } from "../support/docs-page"
import { scenes } from "../support/scenes"
import { blockScenes } from "./scenes"
import { held } from "./story"

const meta = {
  id: "textarea",
  title: "Blocks/Textarea",
  component: UploadTextarea,
  tags: ["autodocs"],
  parameters: docsPage("textarea", "blocks"),
  args: {
    "aria-label": "Comment",
    placeholder: "Write a comment. Paste or drop files into it.",
    linkTo: ({ key }) => `/files?key=${encodeURIComponent(key)}`,
  },
} satisfies Meta<typeof UploadTextarea>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = held({})

export const DraggingOver: Story = held({ isDraggedOver: true })

export const Uploading: Story = held(blockScenes.chat)

export const FileRefused: Story = held(scenes.oneRefused)

export const Disabled: Story = held(scenes.disabled)
