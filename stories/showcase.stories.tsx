import type { Meta, StoryObj } from "@storybook/react-vite"
import { Avatar, Dropzone, Errors, List, Summary } from "@/components/upload"
import { photo, sample, storedPhoto } from "./support/samples"
import { type Cue, Scene } from "./support/scene"
import { scenes } from "./support/scenes"
import { untilStill } from "./support/story"

export default { title: "Showcase", parameters: { layout: "fullscreen" } } satisfies Meta

const PANEL = "grid grid-cols-1 content-between gap-6 bg-background p-4 text-foreground sm:p-8"

const attachments = (): Cue[] => [
  [photo("fjord", 1800), "complete"],
  [photo("dawn", 2400), "sending", 64],
  [sample("Floor plan.pdf", 1300), "paused", 30],
]

const gallery = (): Cue[] => [
  [photo("forest", 2100), "sending", 80],
  [photo("dunes", 1500), "sending", 35],
  [sample("Tour.mp4", 6200), "refused"],
]

/** The picture at the top of the README, which `npm run picture` takes. */
export const Showcase: StoryObj = {
  play: untilStill,
  render: () => (
    <div data-showcase className="mx-auto grid max-w-[1000px] grid-cols-1 border md:grid-cols-2">
      <div className={PANEL}>
        <Scene config={scenes.empty.config} cues={attachments}>
          <Dropzone />
          <List />
          <Summary />
        </Scene>
      </div>
      <div className={`dark ${PANEL}`}>
        <div className="flex flex-wrap gap-6">
          <Scene {...scenes.noPicture}>
            <Avatar fallback="AB" crop />
          </Scene>
          <Scene {...scenes.newPicture}>
            <Avatar crop />
          </Scene>
          <Scene {...scenes.picture}>
            <Avatar crop shape="square" />
          </Scene>
        </div>
        <Scene config={{ maxSize: "5MB" }} stored={() => [storedPhoto("dusk")]} cues={gallery}>
          <Dropzone size="sm" />
          <List variant="grid" />
          <Errors />
        </Scene>
      </div>
    </div>
  ),
}
