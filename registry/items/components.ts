import { block, component, PROVIDER } from "./item.ts"

const inProvider = (markup: string) => `Put ${markup} inside a <FileUploadProvider>.`

export const components = [
  component("upload", {
    title: "Upload",
    description:
      "Resumable multipart file upload to S3, R2 or any S3-compatible bucket by presigned URL: drag and drop, progress, retries, and a true form field.",
    categories: ["upload", "form", "s3", "dropzone"],
    entries: ["components/upload/index.ts", ...PROVIDER],
    docs: 'Import FileUploadProvider, Dropzone, List and Errors from "@/components/upload". They ask /upload/signed-url where to send files. The items upload-nextjs, upload-react-router, upload-tanstack-start and upload-server answer there.',
  }),
  component("file-upload-provider", {
    title: "File upload provider",
    description:
      "Resumable multipart uploads to S3 presigned URLs, with retries: a headless React uploader for an interface of your own.",
    categories: ["upload", "s3", "headless"],
    docs: "Wrap your interface in <FileUploadProvider>, and call useFileUpload() inside it.",
  }),
  component("dropzone", {
    title: "Dropzone",
    description:
      "A drag and drop file input that uploads to S3. It takes clicks, pastes and folders too.",
    categories: ["upload", "form", "dropzone"],
    docs: `${inProvider('<Dropzone name="files" />')} Add the list item to show the files.`,
  }),
  component("trigger", {
    title: "Trigger",
    description: "An upload button that opens the file picker or the camera.",
    docs: `${inProvider('<Trigger name="files" />')} Add the list item to show the files.`,
  }),
  component("list", {
    title: "List",
    description:
      "Progress, retry, pause, remove and drag to reorder, in an upload file list or image grid.",
    docs: `${inProvider("<List />")} Add dropzone or trigger to pick files.`,
  }),
  component("errors", {
    title: "Errors",
    description: "Upload validation errors, inline: the reason for each refused file, by name.",
    docs: inProvider("<Errors />"),
  }),
  component("summary", {
    title: "Summary",
    description:
      "Time left, speed and total upload progress, with buttons to start, pause and resume.",
    docs: inProvider("<Summary />"),
  }),
  component("file-preview", {
    title: "File preview",
    description: "A thumbnail of an image or video upload, or an icon for the file's type.",
    categories: ["upload", "image"],
    entries: ["components/upload/file-preview.tsx"],
    docs: "Render <FilePreview file={file} /> with a File, a row or a stored file. It needs no provider.",
  }),
  component("stored-files", {
    title: "Stored files",
    description: "Saved attachments, read-only and openable, as a file list or an image grid.",
    categories: ["upload", "attachments"],
    entries: ["components/upload/stored-files.tsx"],
    docs: "Render <StoredFiles files={files} /> with what your route's view() returns. It needs no provider.",
  }),
]

const form = (name: string, library: string) =>
  block(name, {
    title: `Upload form with ${library}`,
    description: `A form on ${library} and zod, whose files upload to S3 as drag and drop attachments.`,
    categories: ["upload", "form"],
    docs: `Render <UploadForm onSubmit={…} /> from "@/components/${name}", and change its fields to yours.`,
  })

export const forms = [
  form("upload-form-react-hook-form", "React Hook Form"),
  form("upload-form-tanstack", "TanStack Form"),
]
