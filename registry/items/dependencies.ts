/** Every app that can use an item has these, so no item installs them. */
export const isProvided = (name: string) =>
  /^(react|react-dom|next|@tanstack\/react-(router|start)|node:.+)$/.test(name)

/**
 * The npm packages that shipped code may import, and the versions it works with.
 *
 * Given a range, the shadcn CLI reinstalls a package even if the app has it. So one that apps
 * often have is marked `keepAppVersion` and goes out as a bare name, which the CLI then skips.
 */
export const dependencies: Record<
  string,
  { range: string; keepAppVersion?: true; types?: string }
> = {
  "@hookform/resolvers": { range: "^5.2.2 || ^6 || ^7", keepAppVersion: true },
  "@hugeicons/core-free-icons": { range: ">=3.0.0", keepAppVersion: true },
  "@hugeicons/react": { range: "^1.1.1", keepAppVersion: true },
  "@noble/hashes": { range: "^1.8.0 || ^2", keepAppVersion: true },
  "@phosphor-icons/react": { range: "^2.1.10", keepAppVersion: true },
  "@radix-ui/react-progress": { range: "^1.1.7", keepAppVersion: true },
  "@remixicon/react": { range: "^4.6.0", keepAppVersion: true },
  "@tabler/icons-react": { range: "^3.34.0", keepAppVersion: true },
  "@tanstack/react-form": { range: "^1.23.0", keepAppVersion: true },
  "@tanstack/react-virtual": { range: "^3.13.12" },
  aws4fetch: { range: "^1.0.20" },
  "class-variance-authority": { range: "^0.7.1", keepAppVersion: true },
  "fast-xml-parser": { range: "^5.12.1" },
  "file-type": { range: "^21.3.4" },
  "hash-wasm": { range: "^4.12.0" },
  idb: { range: "^8.0.3" },
  "libheif-js": { range: "^1.23.5" },
  "lucide-react": { range: ">=0.460.0", keepAppVersion: true },
  "mime-db": { range: "^1.54.0", types: "@types/mime-db" },
  "react-dropzone": { range: "^19.0.0 || ^20", keepAppVersion: true },
  "react-easy-crop": { range: "^6.2.5" },
  "react-hook-form": { range: "^7.62.0", keepAppVersion: true },
  // Earlier versions have a known flaw in reading pictures, so an app's own is not kept.
  sharp: { range: "^0.35.4", types: "@types/node" },
  "tailwind-merge": { range: "^2.6.0 || ^3", keepAppVersion: true },
  "tus-js-client": { range: "^4.3.1" },
  zod: { range: "^4.1.5", keepAppVersion: true },
}
