import type { Meta, StoryObj } from "@storybook/react-vite"
import { expect } from "storybook/test"
import { List, ListItem, ListItemName, ListItemPreview, ListItemRemove } from "@/components/upload"
import { ListDemo } from "@/docs/recipes/components/list"
import { DocumentRow } from "@/docs/recipes/documents"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import { controlsOf } from "../playground/variants"
import { docsPage } from "../support/docs-page"
import { sample } from "../support/samples"
import { scenes } from "../support/scenes"
import { example, held, pick } from "../support/story"

const meta = {
  id: "list",
  title: "Components/List",
  component: List,
  tags: ["autodocs"],
  parameters: docsPage("list"),
  argTypes: controlsOf("List"),
} satisfies Meta<typeof List>

export default meta
type Story = StoryObj<typeof meta>

export const Default: Story = held(scenes.mixed)

export const Grid: Story = { ...held(scenes.mixed), args: { variant: "grid" } }

export const Sortable: Story = { ...held(scenes.stored), args: { sortable: true } }

export const SortableGrid: Story = {
  ...held(scenes.stored),
  args: { variant: "grid", sortable: true },
}

export const Gallery: Story = example(ListDemo)

export const Composed: Story = {
  ...held(scenes.stored),
  render: (args) => (
    <List className="flex flex-wrap" {...args}>
      <ListItem className="rounded-full p-1">
        <ListItemPreview className="size-7 rounded-full" />
        <ListItemName />
        <ListItemRemove className="size-7 rounded-full" />
      </ListItem>
    </List>
  ),
}

export const WithFields: Story = { ...held(scenes.stored), args: { children: <DocumentRow /> } }

export const Renaming: Story = {
  ...WithFields,
  async play({ canvas, canvasElement }) {
    canvasElement.querySelector<HTMLElement>("[data-slot=upload-item-rename]")?.click()
    await expect(await canvas.findByRole("textbox")).toHaveFocus()
  },
}

export const Replacing: Story = {
  ...held({
    ...scenes.stored,
    config: { transport: createSimulatedTransport({ latency: 0, holdAt: () => 0.4 }) },
  }),
  args: WithFields.args,
  async play({ canvas, canvasElement }) {
    pick(canvasElement, sample("Survey.pdf"))
    await expect(await canvas.findByText("Survey.pdf", {}, { timeout: 30_000 })).toBeVisible()
  },
}

export const Waiting: Story = held(scenes.waiting)

export const Uploading: Story = held(scenes.uploading)

export const Paused: Story = held(scenes.paused)

export const Offline: Story = held(scenes.offline)

export const Retrying: Story = held(scenes.retrying)

export const Failed: Story = held(scenes.failed)

export const Complete: Story = held(scenes.complete)

export const Stored: Story = held(scenes.stored)

export const FromFolders: Story = held(scenes.folders)

export const BeingChecked: Story = held(scenes.checking)

export const AwkwardNames: Story = held(scenes.longNames)

export const Disabled: Story = held(scenes.disabled)
