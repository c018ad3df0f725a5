import { library } from "./item.ts"

export const engine = [
  library("upload-file", "lib/upload/upload-file.ts", {
    title: "uploadFile",
    description:
      "One function that uploads a file to S3 by presigned URL, with progress and retries, and no React.",
    categories: ["upload", "s3", "headless"],
    docs: "Call await uploadFile(file, { onProgress }). It needs an endpoint at /upload/signed-url.",
  }),
  library("persist-uploads", "lib/upload/persist/persist-uploads.ts", {
    title: "Persist uploads",
    description:
      "Resumable uploads that survive a page reload, a crash or a browser restart, kept in IndexedDB.",
    categories: ["upload", "resumable"],
    docs: "Set persist: persistUploads({ key }) in the provider's config, and call forgetUploads() when the user signs out.",
  }),
  library("post-file", "lib/upload/post-file.ts", {
    title: "Post file",
    description:
      "A multipart/form-data upload to multer on Express, Laravel, Rails, Django or any other route of your own, with progress.",
    categories: ["upload", "backend"],
    docs: 'Set upload: postFile({ url: "/api/files" }) in the provider\'s config. The route answers with { key } or { id }.',
  }),
  library("tus-upload", "lib/upload/tus-upload.ts", {
    title: "tus upload",
    description:
      "Resumable uploads to a tus server, which go on after a pause, a lost connection or a reload.",
    categories: ["upload", "resumable", "backend"],
    docs: 'Set upload: tusUpload({ endpoint: "/api/tus" }) in the provider\'s config.',
    optionalPeers: ["tus-js-client"],
  }),
  library("simulated-transport", "lib/upload/simulated-transport.ts", {
    title: "Simulated transport",
    description: "Mock uploads with no network or bucket, for Vitest, Jest and Storybook.",
    categories: ["upload", "testing"],
    docs: "Set transport: createSimulatedTransport() in the provider's config.",
  }),
]
