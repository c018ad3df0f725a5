import type { Meta, StoryObj } from "@storybook/react-vite"
import { Errors } from "@/components/upload"
import { ErrorsDemo } from "@/docs/recipes/components/errors"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { scenes } from "../support/scenes"
import { example, held } from "../support/story"

const meta = {
  id: "errors",
  title: "Components/Errors",
  component: Errors,
  tags: ["autodocs"],
  parameters: docsPage("errors"),
  argTypes: controlsOf("Errors"),
} satisfies Meta<typeof Errors>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = held(scenes.oneRefused)

export const Grouped: Story = held(scenes.manyRefused)

export const FromTheServer: Story = held(scenes.failed)

export const Plain: Story = { ...held(scenes.oneRefused), args: { variant: "plain" } }

export const WithStrictLimits: Story = example(ErrorsDemo)
