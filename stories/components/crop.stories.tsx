import type { Meta, StoryObj } from "@storybook/react-vite"
import { Crop } from "@/components/upload"
import { CropDemo } from "@/docs/recipes/components/crop"
import { docsPage } from "../support/docs-page"
import { photo } from "../support/samples"
import { example, pick } from "../support/story"

const meta = {
  id: "crop",
  title: "Components/Crop",
  component: Crop,
  tags: ["autodocs"],
  parameters: docsPage("crop"),
  args: { aspect: 16 / 9, maxWidth: 1600 },
} satisfies Meta<typeof Crop>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(CropDemo)

const cropping = (count: number): Story => ({
  ...Default,
  async play({ canvasElement, canvas }) {
    pick(canvasElement, ...Array.from({ length: count }, () => photo("dusk")))
    await canvas.findByRole("application", {}, { timeout: 30_000 })
  },
})

export const Wide: Story = { ...cropping(1), tags: ["!autodocs"], args: { aspect: 3 } }

export const SeveralPortraits: Story = {
  ...cropping(3),
  tags: ["!autodocs"],
  args: { aspect: 3 / 4 },
}
