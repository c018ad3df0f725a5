import type { Meta, StoryObj } from "@storybook/react-vite"
import { CameraIcon, PaperclipIcon } from "lucide-react"
import { Errors, List, Trigger } from "@/components/upload"
import { TriggerDemo } from "@/docs/recipes/components/trigger"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { scenes } from "../support/scenes"
import { example, held, live } from "../support/story"

const meta = {
  id: "trigger",
  title: "Components/Trigger",
  component: Trigger,
  tags: ["autodocs"],
  parameters: docsPage("trigger"),
  argTypes: controlsOf("Trigger"),
  render: (args) => (
    <>
      <Trigger className="justify-self-start" {...args} />
      <Errors />
      <List />
    </>
  ),
} satisfies Meta<typeof Trigger>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = example(TriggerDemo)

export const Variants: Story = {
  ...live(),
  render: (args) => (
    <>
      <div className="flex flex-wrap items-center gap-2">
        <Trigger {...args} variant="default" size="lg" />
        <Trigger {...args} variant="secondary" />
        <Trigger {...args} variant="ghost" size="sm" />
        <Trigger {...args} size="icon" aria-label="Attach files">
          <PaperclipIcon aria-hidden />
        </Trigger>
      </div>
      <List />
    </>
  ),
}

export const Camera: Story = {
  ...live({ accept: "image/*" }),
  args: {
    capture: "environment",
    children: (
      <>
        <CameraIcon aria-hidden />
        Take a photo
      </>
    ),
  },
}

export const OwnElement: Story = {
  ...live(),
  args: {
    render: <button type="button" className="text-sm underline" />,
    children: "Attach files",
  },
}

export const Folder: Story = { ...live({ maxFiles: 1000 }), args: { directory: true } }

export const Invalid: Story = { ...live(), args: { "aria-invalid": true } }

export const Disabled: Story = held(scenes.disabled)
