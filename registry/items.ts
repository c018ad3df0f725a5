export interface Item {
  name: string
  type: "registry:component" | "registry:lib" | "registry:block"
  title: string
  description: string
  /** The item is these files and everything they import. */
  entries: string[]
  /** Printed by the CLI after installing. */
  docs?: string
}

/** Every app has these, so no item installs them. */
export const provided = ["react", "react-dom"]

/**
 * The npm packages that shipped code may import, and the versions it works with.
 *
 * Given a range, the shadcn CLI reinstalls a package even if the app has it. So one that apps
 * often have is marked `keepAppVersion` and goes out as a bare name, which the CLI then skips.
 */
export const dependencies: Record<string, { range: string; keepAppVersion?: true }> = {
  "@hookform/resolvers": { range: "^5.2.2 || ^6 || ^7", keepAppVersion: true },
  "@noble/hashes": { range: "^1.8.0 || ^2", keepAppVersion: true },
  "@radix-ui/react-progress": { range: "^1.1.7", keepAppVersion: true },
  "@tanstack/react-form": { range: "^1.23.0", keepAppVersion: true },
  "@tanstack/react-virtual": { range: "^3.13.12" },
  aws4fetch: { range: "^1.0.20" },
  "class-variance-authority": { range: "^0.7.1", keepAppVersion: true },
  "fast-xml-parser": { range: "^5.12.1" },
  "hash-wasm": { range: "^4.12.0" },
  "lucide-react": { range: ">=0.460.0", keepAppVersion: true },
  "react-dropzone": { range: "^19.0.0 || ^20", keepAppVersion: true },
  "react-easy-crop": { range: "^6.2.5" },
  "react-hook-form": { range: "^7.62.0", keepAppVersion: true },
  "tailwind-merge": { range: "^2.6.0 || ^3", keepAppVersion: true },
  zod: { range: "^4.1.5", keepAppVersion: true },
}

const PROVIDER = ["components/upload/file-upload-provider.tsx", "hooks/use-file-upload.ts"]

function component(name: string, title: string, description: string, extra = PROVIDER): Item {
  const entries = [`components/upload/${name}.tsx`, ...extra]
  return { name, type: "registry:component", title, description, entries }
}

function library(name: string, title: string, description: string, entry: string): Item {
  return { name, type: "registry:lib", title, description, entries: [entry] }
}

function form(name: string, library: string): Item {
  return {
    name,
    type: "registry:block",
    title: `Upload form with ${library}`,
    description: `A form with attachments, validated by ${library}.`,
    entries: [`registry/blocks/${name}.tsx`],
  }
}

export const items: Item[] = [
  {
    name: "upload",
    type: "registry:component",
    title: "Upload",
    description: "Every upload component, the provider and the hook, behind one import.",
    entries: ["components/upload/index.ts"],
  },
  component(
    "file-upload-provider",
    "File upload provider",
    "The upload engine and the useFileUpload hook, for an interface of your own.",
  ),
  component("dropzone", "Dropzone", "A form field that takes files by click, drop or paste."),
  component("trigger", "Trigger", "A button that picks files, or opens the camera."),
  component("list", "List", "The files as rows or a grid, with progress, retry, pause and remove."),
  component("errors", "Errors", "An inline alert that names each refused file and the reason."),
  component("summary", "Summary", "Total progress, speed and time left, with start and pause."),
  component("file-preview", "File preview", "A thumbnail or type icon. Needs no provider.", []),
  component("avatar", "Avatar", "A profile picture picker with cropping and a progress ring."),
  library(
    "upload-server",
    "Upload server",
    "An upload route and a storage client for any server that speaks Request and Response.",
    "lib/upload-server/index.ts",
  ),
  {
    name: "upload-nextjs",
    type: "registry:block",
    title: "Upload route for Next.js",
    description: "The upload server, with a working App Router route at /upload/signed-url.",
    entries: ["registry/nextjs/app/upload/signed-url/route.ts"],
    docs:
      "Set UPLOAD_SECRET (32 random characters or more), S3_BUCKET, S3_REGION, S3_ACCESS_KEY_ID, " +
      "S3_SECRET_ACCESS_KEY and, unless you use AWS, S3_ENDPOINT. Then put your authentication " +
      "in app/upload/signed-url/uploads.ts: until you do, any visitor can upload.",
  },
  library(
    "resize-image",
    "Resize image",
    "A transform that scales and compresses images before upload, and drops their location.",
    "lib/upload/image/resize-image.ts",
  ),
  library(
    "check-dimensions",
    "Check dimensions",
    "A validator for an image's width, height and aspect ratio.",
    "lib/upload/image/check-dimensions.ts",
  ),
  library(
    "simulated-transport",
    "Simulated transport",
    "Uploads with no network, for your own tests and stories.",
    "lib/upload/simulated-transport.ts",
  ),
  form("upload-form-react-hook-form", "React Hook Form"),
  form("upload-form-tanstack", "TanStack Form"),
]
