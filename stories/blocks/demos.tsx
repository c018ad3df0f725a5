import { useState } from "react"
import { List, StoredFiles, Trigger, useFileUpload } from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { FolderIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { withPath } from "@/lib/upload/entry"
import { type ComposerMessage, UploadComposerContent } from "@/registry/blocks/upload-composer"
import { UploadCoverContent } from "@/registry/blocks/upload-cover"
import { UploadGalleryContent } from "@/registry/blocks/upload-gallery"
import { UploadTableContent } from "@/registry/blocks/upload-table"
import { UploadTextarea } from "@/registry/blocks/upload-textarea"
import { UploadTrayContent } from "@/registry/blocks/upload-tray"
import { UploadViewer } from "@/registry/blocks/upload-viewer"
import { AS_SAMPLES } from "../support/network"
import { storedDocument, storedPhoto } from "../support/samples"
import { Scene } from "../support/scene"
import { StoryProvider } from "../support/story-provider"

import { blockScenes, productPhotos } from "./scenes"

export function ChatDemo() {
  const [thread, setThread] = useState<(ComposerMessage & { id: number })[]>([])
  return (
    <div className="grid grid-cols-1 gap-4">
      {thread.map(({ id, text, files }) => (
        <div key={id} className="grid grid-cols-1 justify-items-end gap-2">
          <StoredFiles files={files} className="w-64 max-w-full" />
          <p
            dir="auto"
            className={cn(
              "whitespace-pre-wrap bg-muted px-3 py-2 empty:hidden",
              shapes.surface,
              shapes.text,
            )}
          >
            {text}
          </p>
        </div>
      ))}
      <StoryProvider defaultValue={[storedPhoto("dawn"), storedDocument("Floor plan.pdf")]}>
        <UploadComposerContent
          defaultText="Here is the view from the terrace, and the plan."
          onSend={(message) => setThread((list) => [...list, { ...message, id: list.length }])}
        />
      </StoryProvider>
    </div>
  )
}

const PAGES = ["Photos", "Music", "Shared"]

export function DriveDemo() {
  const [page, setPage] = useState(PAGES[0])
  return (
    <Scene {...blockScenes.drive}>
      {/* Containment makes this box the window that the tray is fixed in. */}
      <div className={cn("h-[27rem] border p-3 [contain:paint]", shapes.surface)}>
        <div className="flex flex-wrap gap-1">
          {PAGES.map((name) => (
            <button
              key={name}
              type="button"
              lang="en"
              aria-pressed={name === page}
              className={cn(
                buttonVariants({ variant: name === page ? "secondary" : "ghost", size: "sm" }),
              )}
              onClick={() => setPage(name)}
            >
              <FolderIcon aria-hidden /> {name}
            </button>
          ))}
          <Trigger key={page} variant="default" size="sm" className="ms-auto" />
        </div>
        <UploadTrayContent className="max-h-[20rem]" />
      </div>
    </Scene>
  )
}

export function FolderDemo() {
  return (
    <Scene {...blockScenes.folder}>
      <UploadTableContent />
    </Scene>
  )
}

function makeFile(index: number) {
  const name = `Page ${index + 1}.txt`
  const file = new File([name.repeat(1 + ((index * 37) % 200))], name)
  return withPath(file, `Archive/Box ${Math.floor(index / 250) + 1}/${name}`)
}

function AddMany() {
  const addFiles = useFileUpload((upload) => upload.addFiles)

  // A few at a time, since making a File is far slower than picking one.
  async function add() {
    for (let first = 0; first < 10_000; first += 100) {
      const files = Array.from({ length: 100 }, (_, offset) => makeFile(first + offset))
      await addFiles(files, AS_SAMPLES)
      await new Promise((resolve) => setTimeout(resolve))
    }
  }

  return (
    <button
      type="button"
      lang="en"
      className={cn(buttonVariants({ variant: "default", size: "sm" }))}
      onClick={add}
    >
      Add 10,000 files
    </button>
  )
}

export function ManyFilesDemo() {
  return (
    <Scene config={{ maxFiles: Infinity }}>
      <UploadTableContent>
        <AddMany />
      </UploadTableContent>
    </Scene>
  )
}

export function GalleryDemo() {
  const [photos] = useState(productPhotos)
  return (
    <StoryProvider config={{ accept: "image/*" }} defaultValue={photos}>
      <UploadGalleryContent defaultValue={photos} />
    </StoryProvider>
  )
}

export function CoverDemo() {
  return (
    <StoryProvider config={blockScenes.cover.config} defaultValue={blockScenes.cover.stored()}>
      <UploadCoverContent />
    </StoryProvider>
  )
}

export function CommentDemo() {
  return (
    <StoryProvider>
      <UploadTextarea
        aria-label="Comment"
        placeholder="Write a comment. Paste or drop files into it."
        linkTo={({ key }) => `/files?key=${encodeURIComponent(key)}`}
      />
    </StoryProvider>
  )
}

export function ViewerDemo() {
  return (
    <Scene {...blockScenes.album}>
      <UploadViewer>
        <List variant="grid" />
      </UploadViewer>
    </Scene>
  )
}
