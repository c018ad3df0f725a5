import { memo, type ReactNode } from "react"
import {
  Avatar,
  Dropzone,
  Errors,
  FilePreview,
  List,
  StoredFiles,
  Summary,
  Trigger,
} from "@/components/upload"
import { catalogue } from "../blocks/catalogue"
import { oneOfEachKind, storedDocument, storedPhoto } from "../support/samples"
import { Scene, type SceneProps } from "../support/scene"
import { scenes } from "../support/scenes"
import type { Variants } from "./variants"

export function Section({ title, children }: { title: string; children: ReactNode }) {
  return (
    <section className="grid grid-cols-1 gap-3">
      <h2 lang="en" className="font-semibold text-sm">
        {title}
      </h2>
      {children}
    </section>
  )
}

type State = [caption: string, scene: SceneProps]

function InEach(props: { title: string; states: State[]; isSmall?: boolean; children: ReactNode }) {
  const { title, states, isSmall, children } = props
  return (
    <Section title={title}>
      <div
        className={
          isSmall
            ? "flex flex-wrap gap-x-8 gap-y-4"
            : "grid grid-cols-[repeat(auto-fill,minmax(min(18rem,100%),1fr))] gap-4"
        }
      >
        {states.map(([caption, scene]) => (
          <figure key={caption} className="min-w-0">
            <figcaption lang="en" className="mb-2 text-muted-foreground text-xs">
              {caption}
            </figcaption>
            <Scene {...scene}>{children}</Scene>
          </figure>
        ))}
      </div>
    </Section>
  )
}

const PICKER: State[] = [
  ["Idle", scenes.empty],
  ["Disabled", scenes.disabled],
]
const DROPZONE: State[] = [
  ...PICKER,
  ["Full", scenes.full],
  ["Dragging over", scenes.dragged],
  ["Dragging the wrong type", scenes.draggedWrongType],
]
const TRANSFER: State[] = [
  ["Waiting", scenes.waiting],
  ["Uploading", scenes.uploading],
  ["Complete", scenes.complete],
  ["Paused", scenes.paused],
  ["Offline", scenes.offline],
  ["Failed", scenes.failed],
]
const LIST: State[] = [
  ...TRANSFER,
  ["Retrying", scenes.retrying],
  ["Stored", scenes.picture],
  ["Disabled", scenes.disabled],
]
const ERRORS: State[] = [
  ["One file", scenes.oneRefused],
  ["From the server", scenes.failed],
  ["Grouped", scenes.manyRefused],
]
const AVATAR: State[] = [
  ["Empty", scenes.noPicture],
  ["Picture", scenes.picture],
  ["Dragging over", scenes.dragged],
  ["Uploading", scenes.newPicture],
  ["Disabled", scenes.disabled],
  ["Failed", scenes.failedPicture],
]

export const Blocks = memo(function Blocks() {
  return (
    <div className="-mb-10 gap-8 [columns:26rem] [&>*]:pb-10 [&>*]:break-inside-avoid">
      {catalogue.map(({ title, Demo }) => (
        <Section key={title} title={title}>
          <div>
            <Demo />
          </div>
        </Section>
      ))}
    </div>
  )
})

/** Every component in every state. A change of colour is CSS alone, and renders none of it again. */
export const States = memo(function States({ variants }: { variants: Variants }) {
  return (
    <>
      <InEach title="Dropzone" states={DROPZONE}>
        <Dropzone {...variants.Dropzone} />
      </InEach>
      <InEach title="List" states={LIST}>
        <List {...variants.List} />
      </InEach>
      <InEach title="Errors" states={ERRORS}>
        <Errors {...variants.Errors} />
      </InEach>
      <InEach title="Summary" states={TRANSFER}>
        <Summary {...variants.Summary} />
      </InEach>
      <InEach title="Avatar" states={AVATAR} isSmall>
        <Avatar fallback="AB" crop {...variants.Avatar} />
      </InEach>
      <InEach title="Trigger" states={PICKER} isSmall>
        <Trigger {...variants.Trigger} />
      </InEach>
      <Section title="StoredFiles">
        <StoredFiles
          className="max-w-lg"
          files={[storedPhoto("dusk"), storedDocument("Lease.pdf")]}
        />
      </Section>
      <Section title="FilePreview">
        <div className="flex flex-wrap gap-2">
          {[storedPhoto("dawn"), ...oneOfEachKind].map((file) => (
            <FilePreview key={file.name} file={file} alt={file.name} />
          ))}
        </div>
      </Section>
    </>
  )
})
