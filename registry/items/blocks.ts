import { block, type Item } from "./item.ts"

const ENDPOINT =
  "It asks /upload/signed-url where to send files: add upload-nextjs or upload-server for that."

export const blocks: Item[] = [
  block("upload-composer", {
    title: "Chat composer with attachments",
    description:
      "A chat input with file attachments: attach, paste or drag and drop, with progress. Sending waits for the S3 uploads.",
    categories: ["upload", "chat", "ai"],
    docs: `Render <UploadComposer onSend={({ text, files }) => …} /> from @/components/upload-composer. ${ENDPOINT}`,
  }),
  block("upload-tray", {
    title: "Upload tray",
    description:
      "A corner panel, as in a cloud drive, whose background uploads to S3 go on while the app changes page.",
    categories: ["upload", "dashboard"],
    docs: `Wrap your layout in <UploadTray> from @/components/upload-tray, and put a <Trigger /> on any page. ${ENDPOINT}`,
  }),
  block("upload-table", {
    title: "Upload table",
    description:
      "Bulk and folder upload to S3 by drag and drop, in a sortable, virtualized table with paths and retry.",
    categories: ["upload", "table", "form"],
    docs: `Render <UploadTable name="files" /> from @/components/upload-table. ${ENDPOINT}`,
  }),
  block("upload-gallery", {
    title: "Photo gallery field",
    description:
      "Product image upload to S3: drag and drop to reorder, choose the cover and write alt text, all as fields of the form.",
    categories: ["upload", "image", "form"],
    docs: `Put <UploadGallery name="photos" /> from @/components/upload-gallery in a form; it submits photos and photosAlt. ${ENDPOINT}`,
  }),
  block("upload-cover", {
    title: "Cover image field",
    description:
      "A cover or banner image upload to S3, cropped to any aspect ratio and replaced in place.",
    categories: ["upload", "image", "form"],
    docs: `Put <UploadCover name="cover" aspect={3} /> from @/components/upload-cover in a form. ${ENDPOINT}`,
  }),
  block("upload-input", {
    title: "File input",
    description: "A one-line file input, as high as shadcn's Input, that uploads what is picked.",
    categories: ["upload", "form", "input"],
    docs: `Put <UploadInput name="file" /> from @/components/upload-input inside a FileUploadProvider, with <Errors /> below. ${ENDPOINT}`,
  }),
  block("upload-checklist", {
    title: "Checklist of files",
    description: "A slot for each file that a form asks for, with its own label and limits.",
    categories: ["upload", "form"],
    docs: `Put <UploadChecklist slots={[{ name: "id", label: "ID" }]} /> from @/components/upload-checklist in a form. ${ENDPOINT}`,
  }),
  block("upload-camera", {
    title: "Camera and recorder",
    description: "Take a webcam photo, or record audio or video, then review and upload it.",
    categories: ["upload", "image", "camera"],
    docs: `Put <UploadCamera /> from @/components/upload-camera inside a FileUploadProvider. ${ENDPOINT}`,
  }),
  block("upload-textarea", {
    title: "Markdown textarea with attachments",
    description:
      "A Markdown comment box as on GitHub: paste, drop or pick a file, and it uploads and turns into a link or image at the caret.",
    categories: ["upload", "form", "markdown"],
    docs: `Put <UploadTextarea name="body" /> from @/components/upload-textarea inside a FileUploadProvider. Its links must not expire: give the route lastingLinks, or pass linkTo. ${ENDPOINT}`,
  }),
  block("upload-library", {
    title: "Media library",
    description: "A dialog to search earlier uploads and attach them again.",
    categories: ["upload", "dialog"],
    docs: "Put <UploadLibrary load={…} /> from @/components/upload-library inside a FileUploadProvider. `load` asks your backend for a page of files.",
  }),
  block("upload-viewer", {
    title: "File viewer",
    description:
      "An image lightbox that previews uploaded pictures, plays video and audio and shows text and PDFs, with arrow keys.",
    categories: ["upload", "image", "dialog"],
    docs: "Wrap a <List /> in <UploadViewer> from @/components/upload-viewer. Around <StoredFiles />, give it the same files.",
  }),
]
