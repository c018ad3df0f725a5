import { uploadSetup } from "@/lib/upload-setup"

export const setup = uploadSetup({
  isProduction: process.env.NODE_ENV !== "development",
  // If the app has a `basePath`, put it in front.
  path: "/upload",
  // `next/image` takes no address with a query. `disk/[...key]/route.ts` answers these.
  hasPublicPaths: true,
  ownerFile: "app/upload/signed-url/uploads.ts",
})

export const { getStorage, getSecrets, localFolder, guest } = setup
