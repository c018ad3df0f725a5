import type { StoryObj } from "@storybook/react-vite"
import type { ComponentType } from "react"
import { Default as camera } from "./camera.stories"
import { Default as checklist } from "./checklist.stories"
import {
  ChatDemo,
  CommentDemo,
  CoverDemo,
  DriveDemo,
  FolderDemo,
  GalleryDemo,
  ViewerDemo,
} from "./demos"
import { Default as input } from "./input.stories"
import { Default as library } from "./library.stories"

/** For a story that needs neither args nor a decorator. */
const drawing = ({ render }: StoryObj) => render as ComponentType

/** The blocks as the front page and the playground show them. */
export const catalogue = [
  {
    title: "Gallery",
    Demo: GalleryDemo,
    job: "Product photos in order, with a cover and alt texts, submitted with the form.",
  },
  {
    title: "Composer",
    Demo: ChatDemo,
    job: "A chat box. Attach, paste or drop files; sending waits for them.",
  },
  {
    title: "Cover",
    Demo: CoverDemo,
    job: "One wide picture, cropped to a ratio and replaced in place.",
  },
  {
    title: "Checklist",
    Demo: drawing(checklist),
    job: "Named slots, each with its own limits and its own name in the form.",
  },
  {
    title: "Input",
    Demo: drawing(input),
    job: "A file field on one line, as high as an Input.",
  },
  {
    title: "Camera",
    Demo: drawing(camera),
    job: "Takes a photo, or records sound or video, and adds it after a review.",
  },
  {
    title: "Table",
    Demo: FolderDemo,
    job: "Whole folders and thousands of files, sorted while they upload.",
  },
  {
    title: "Tray",
    Demo: DriveDemo,
    job: "A corner panel whose uploads go on while the app changes page.",
  },
  {
    title: "Textarea",
    Demo: CommentDemo,
    job: "Markdown in which a pasted or dropped file becomes a link.",
  },
  {
    title: "Library",
    Demo: drawing(library),
    job: "A dialog of earlier uploads, to search and use again.",
  },
  {
    title: "Viewer",
    Demo: ViewerDemo,
    job: "Opens any list's files: shows pictures, text and PDFs, plays media and downloads the rest.",
  },
]
