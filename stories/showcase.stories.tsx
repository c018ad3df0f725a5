import type { Meta, StoryObj } from "@storybook/react-vite"
import { Dropzone } from "@/components/upload"
import { UploadComposerContent } from "@/registry/blocks/upload-composer"
import { UploadGalleryContent } from "@/registry/blocks/upload-gallery"
import { UploadTableContent } from "@/registry/blocks/upload-table"
import { UploadTrayContent } from "@/registry/blocks/upload-tray"
import { blockScenes, productPhotos } from "./blocks/scenes"
import { Scene } from "./support/scene"
import { scenes } from "./support/scenes"
import { untilStill } from "./support/story"

export default { title: "Showcase", parameters: { layout: "fullscreen" } } satisfies Meta

const PANEL = "grid grid-cols-1 content-between gap-6 bg-background p-4 text-foreground sm:p-8"

/** The picture at the top of the README, which `npm run picture` takes. */
export const Showcase: StoryObj = {
  play: untilStill,
  render: () => (
    <div
      data-showcase
      className="mx-auto grid max-w-[1260px] grid-cols-1 border md:grid-cols-[8fr_7fr]"
    >
      <div className={PANEL}>
        <Scene {...blockScenes.folder}>
          <UploadTableContent />
        </Scene>
        <Scene {...scenes.empty}>
          <Dropzone size="sm" />
        </Scene>
        <Scene {...blockScenes.chat}>
          <UploadComposerContent
            defaultText="Here is the view from the terrace, and the plan."
            onSend={() => {}}
          />
        </Scene>
      </div>
      <div className={`dark ${PANEL}`}>
        <Scene {...blockScenes.newPhotos}>
          <UploadGalleryContent defaultValue={productPhotos()} />
        </Scene>
        <Scene {...blockScenes.drive}>
          <UploadTrayContent className="static w-full max-w-none" />
        </Scene>
      </div>
    </div>
  ),
}
