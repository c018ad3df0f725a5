import type { Meta, StoryObj } from "@storybook/react-vite"
import { ImagePlusIcon } from "lucide-react"
import { Dropzone, Errors, List } from "@/components/upload"
import { DropzoneDemo } from "@/docs/recipes/components/dropzone"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { scenes } from "../support/scenes"
import { example, held, live } from "../support/story"

const meta = {
  id: "dropzone",
  title: "Components/Dropzone",
  component: Dropzone,
  tags: ["autodocs"],
  parameters: docsPage("dropzone"),
  argTypes: controlsOf("Dropzone"),
} satisfies Meta<typeof Dropzone>

export default meta
type Story = StoryObj<typeof meta>

const render: Story["render"] = (args) => (
  <>
    <Dropzone {...args} />
    <Errors />
    <List />
  </>
)

export const Default: Story = example(DropzoneDemo)

export const Outline: Story = { ...live(), render, args: { variant: "outline" } }

export const Muted: Story = { ...live(), render, args: { variant: "muted" } }

export const Small: Story = { ...live(), render, args: { size: "sm" } }

export const Folder: Story = { ...live({ maxFiles: 1000 }), render, args: { directory: true } }

export const DropAnywhere: Story = {
  ...live(),
  render,
  tags: ["!autodocs"],
  args: { dropAnywhere: true },
}

export const CustomContent: Story = {
  ...live({ accept: "image/*" }),
  render,
  args: {
    children: (
      <>
        <ImagePlusIcon aria-hidden className="text-muted-foreground" />
        Add photos of the damage
      </>
    ),
  },
}

export const DraggingOver: Story = held(scenes.dragged)

export const DraggingWrongType: Story = held(scenes.draggedWrongType)

export const Invalid: Story = { ...held(scenes.empty), args: { "aria-invalid": true } }

export const Full: Story = held(scenes.full)

export const Disabled: Story = held(scenes.disabled)
