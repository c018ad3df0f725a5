import type { Decorator } from "@storybook/react-vite"
import type { ComponentType } from "react"
import { expect, waitFor } from "storybook/test"
import type { UploadConfig } from "@/components/upload"
import { Scene, type SceneProps } from "./scene"
import { StoryProvider } from "./story-provider"

/** Waits for each scene to reach its state, so that axe checks the state a story is named for. */
export async function untilStill({ canvasElement }: { canvasElement: HTMLElement }) {
  const findMoving = () => canvasElement.querySelector("[data-scene=moving]")
  await waitFor(() => expect(findMoving()?.textContent).toBeUndefined(), { timeout: 30_000 })
}

/** For a story that is a page of the site. Checking it with axe would freeze it for a visitor. */
export const sitePage = {
  layout: "fullscreen",
  a11y: { test: import.meta.env.MODE === "test" ? "error" : "off" },
}

/** A story that really uploads. */
export function live(config?: UploadConfig) {
  const decorate: Decorator = (Story) => (
    <div className="mx-auto max-w-lg">
      <StoryProvider config={config}>
        <div className="grid grid-cols-1 gap-3">
          <Story />
        </div>
      </StoryProvider>
    </div>
  )
  return { decorators: [decorate] }
}

/** A story that runs one of the examples that ship as `<name>-demo` items. */
export function example<Props extends object>(Demo: ComponentType<Props>) {
  return {
    render: (args: Props) => (
      <div className="mx-auto max-w-lg">
        <Demo {...args} />
      </div>
    ),
  }
}

/** A story that is held in one state. */
export function held(scene: SceneProps) {
  const decorate: Decorator = (Story) => (
    <div className="mx-auto max-w-lg">
      <Scene {...scene}>
        <Story />
      </Scene>
    </div>
  )
  return { decorators: [decorate], play: untilStill }
}

/** Picks files as the browser's file dialog would. */
export function pick(canvasElement: HTMLElement, ...files: File[]) {
  const input = canvasElement.querySelector<HTMLInputElement>("input[type=file]")
  if (!input) throw new Error("The story has no file input.")
  const transfer = new DataTransfer()
  for (const file of files) transfer.items.add(file)
  input.files = transfer.files
  input.dispatchEvent(new Event("change", { bubbles: true }))
}
