import { block, type Item, library } from "./item.ts"
import { bucketVariables, toFillIn } from "./server.ts"

const inApp = (paths: string[]) => paths.map((path) => `registry/nextjs/app/${path}`)

// Nothing imports the command that checks a bucket.
const DOCTOR = "lib/upload-server/doctor/cli.ts"

// The guides' pages use it. It imports only React, so it brings no component with it.
const SAVE_FORM = "registry/blocks/upload-save-form.tsx"

const ROUTES = [
  ...inApp(["upload/signed-url/route.ts", "upload/disk/route.ts", "upload/disk/[...key]/route.ts"]),
  DOCTOR,
  SAVE_FORM,
]

const EXAMPLE = inApp([
  "expenses/layout.tsx",
  "expenses/loading.tsx",
  "expenses/page.tsx",
  "expenses/new/page.tsx",
  "expenses/[id]/loading.tsx",
  "expenses/[id]/page.tsx",
  "expenses/[id]/edit/loading.tsx",
  "expenses/[id]/edit/page.tsx",
  "expenses/profile/loading.tsx",
  "expenses/profile/page.tsx",
  "expenses/download/route.ts",
  "expenses/upload/receipts/route.ts",
  "expenses/upload/avatar/route.ts",
])

const beforeDeploying = (ownerFile = "app/upload/signed-url/uploads.ts") =>
  `Before you deploy, put your authentication in ${ownerFile}, and set UPLOAD_SECRET and the S3_* variables.`

export const frameworks: Item[] = [
  library("upload-disk", "lib/upload-disk/index.ts", {
    title: "Upload storage on disk",
    description:
      "Local file storage with resumable multipart and signed URLs, for the upload route on one self-hosted Node.js server with no S3 bucket, or in development.",
    categories: ["upload", "server"],
    entries: ["lib/upload-disk/index.ts", "lib/upload-server/index.ts"],
    envVars: toFillIn("UPLOAD_SECRET"),
    docs: "Give createDiskStorage({ directory, url, secret }) to createUploadRoute as its storage, and mount the storage's handler at url, for every method.",
  }),
  library("upload-setup", "lib/upload-setup.ts", {
    title: "Upload setup from variables",
    description:
      "For any framework on Node.js: upload routes on the S3 bucket that your variables give in production, and on disk in development.",
    categories: ["upload", "s3", "server"],
    envVars: bucketVariables,
    docs: "Call uploadSetup({ path, ownerFile }), define each kind of upload with its defineUploads, and mount its handler under path, for every method.",
  }),
  block("upload-save-form", {
    title: "Form that survives a failed save",
    description:
      "A form for a React 19 or Next.js server action that shows a refusal, keeps its files and text when a save fails, and drops old edits when its page is left.",
    categories: ["upload", "form", "nextjs"],
    docs: "Use <UploadSaveForm action={save}> from @/components/upload-save-form in place of <form>. To refuse, save returns a sentence.",
  }),
  {
    name: "upload-nextjs",
    type: "registry:block",
    title: "Upload route for Next.js",
    description:
      "A Next.js App Router route for presigned S3 uploads. With nothing to set up, it keeps files on disk in development.",
    categories: ["upload", "s3", "server", "nextjs"],
    entries: ROUTES,
    envVars: bucketVariables,
    docs: `Uploads work now in development, on disk. ${beforeDeploying()}`,
  },
  {
    name: "upload-nextjs-example",
    type: "registry:block",
    title: "Next.js upload example",
    description:
      "Next.js pages and server actions that create, show and edit a record, on disk or S3, with an avatar and drag and drop attachments.",
    categories: ["upload", "s3", "form", "nextjs"],
    entries: [...ROUTES, ...EXAMPLE],
    envVars: bucketVariables,
    docs: `Start the app and open /expenses. ${beforeDeploying()}`,
  },
  {
    name: "upload-nextjs-photos",
    type: "registry:block",
    title: "Public photos for Next.js",
    description:
      "A photo gallery form and its server side for Next.js that publishes no GPS location, with HEIC, thumbnails, alt texts and next/image.",
    categories: ["upload", "image", "form", "nextjs"],
    entries: [...ROUTES, ...inApp(["upload/gallery/photos.ts", "upload/gallery/photo-form.tsx"])],
    envVars: bucketVariables,
    docs: `Call definePhotos from app/upload/gallery/photos.ts, and give its config to PhotoForm, as "Photos on a public page" in the docs shows. ${beforeDeploying()}`,
  },
  {
    name: "upload-react-router",
    type: "registry:block",
    title: "Upload route for React Router",
    description:
      "A React Router (Remix) resource route for presigned S3 uploads. With nothing to set up, it keeps files on disk in development.",
    categories: ["upload", "s3", "server", "react-router"],
    entries: ["registry/react-router/app/routes/upload.$name.ts", DOCTOR],
    targets: { "registry/react-router/": "~/" },
    envVars: bucketVariables,
    docs: `Add route("upload/:name", "routes/upload.$name.ts") to app/routes.ts, and uploads work in development, on disk. ${beforeDeploying("app/uploads.server.ts")}`,
  },
  {
    name: "upload-tanstack-start",
    type: "registry:block",
    title: "Upload route for TanStack Start",
    description:
      "A TanStack Start server route for presigned S3 uploads. With nothing to set up, it keeps files on disk in development.",
    categories: ["upload", "s3", "server", "tanstack"],
    entries: ["registry/tanstack-start/src/routes/upload.$name.ts", DOCTOR, SAVE_FORM],
    targets: { "registry/tanstack-start/": "~/" },
    envVars: bucketVariables,
    docs: `Uploads work now in development, on disk. ${beforeDeploying("src/uploads.server.ts")}`,
  },
]
