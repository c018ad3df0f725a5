import type { Meta, StoryObj } from "@storybook/react-vite"
import { Avatar } from "@/components/upload"
import { AvatarDemo } from "@/docs/recipes/components/avatar"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { photo } from "../support/samples"
import { scenes } from "../support/scenes"
import { example, held, live, pick } from "../support/story"

const meta = {
  id: "avatar",
  title: "Components/Avatar",
  component: Avatar,
  tags: ["autodocs"],
  parameters: docsPage("avatar"),
  argTypes: controlsOf("Avatar"),
  args: { fallback: "AB" },
} satisfies Meta<typeof Avatar>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(AvatarDemo)

export const WithoutInitials: Story = {
  ...live({ multiple: false }),
  args: { fallback: undefined },
}

export const WithPicture: Story = held(scenes.picture)

export const SizesAndShapes: Story = {
  ...held(scenes.picture),
  render: (args) => (
    <>
      {(["round", "square"] as const).map((shape) => (
        <div key={shape} className="flex flex-wrap items-end gap-4 py-2">
          <Avatar {...args} shape={shape} size="sm" />
          <Avatar {...args} shape={shape} />
          <Avatar {...args} shape={shape} size="lg" />
        </div>
      ))}
    </>
  ),
}

export const Cropping: Story = {
  ...Default,
  tags: ["!autodocs"],
  async play({ canvasElement, canvas }) {
    pick(canvasElement, photo("dusk"))
    await canvas.findByRole("application", {}, { timeout: 30_000 })
  },
}

export const DraggingOver: Story = held(scenes.dragged)

export const Uploading: Story = held(scenes.newPicture)

export const UploadingSquare: Story = { ...held(scenes.newPicture), args: { shape: "square" } }

export const Offline: Story = held(scenes.offlinePicture)

export const Failed: Story = held(scenes.failedPicture)

export const Disabled: Story = held(scenes.disabled)
