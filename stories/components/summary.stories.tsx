import type { Meta, StoryObj } from "@storybook/react-vite"
import { Summary } from "@/components/upload"
import { SummaryDemo } from "@/docs/recipes/components/summary"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { scenes } from "../support/scenes"
import { example, held } from "../support/story"

const meta = {
  id: "summary",
  title: "Components/Summary",
  component: Summary,
  tags: ["autodocs"],
  parameters: docsPage("summary"),
  argTypes: controlsOf("Summary"),
} satisfies Meta<typeof Summary>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = held(scenes.mixed)

export const Outline: Story = { ...held(scenes.uploading), args: { variant: "outline" } }

export const Waiting: Story = held(scenes.waiting)

export const Paused: Story = held(scenes.paused)

export const Offline: Story = held(scenes.offline)

export const Failed: Story = held(scenes.partlyFailed)

export const Complete: Story = held(scenes.complete)

export const WithoutAList: Story = example(SummaryDemo)
