import { expect, test } from "vitest"
import { measureExports } from "@/scripts/bench/sizes"

// What is public must keep working: add to these lists, and never take from them.
test.each([
  [
    () => import("@/components/upload"),
    `Avatar Dropzone Errors FilePreview FileUploadProvider List ListItem ListItemActions
     ListItemContent ListItemControl ListItemDescription ListItemHandle ListItemName
     ListItemPreview ListItemProgress ListItemRemove Summary Trigger useFileUpload useThumbnail`,
  ],
  [
    () => import("@/lib/upload-server"),
    "StorageError UploadRejection createStorage createUploadRoute",
  ],
  [() => import("@/lib/upload/image/resize-image"), "resizeImage"],
  [() => import("@/lib/upload/image/check-dimensions"), "checkDimensions"],
  [() => import("@/lib/upload/simulated-transport"), "createSimulatedTransport"],
])("the exports are as released (%#)", async (load, names) => {
  expect(Object.keys(await load()).sort()).toEqual(names.split(/\s+/))
})

test("the provider and hook load at most 9 kB up front", async () => {
  const { upFront } = await measureExports("FileUploadProvider", "useFileUpload")
  expect(upFront).toBeLessThanOrEqual(9000)
})

test("with Dropzone, List and Errors it is at most 25 kB, and the rest waits", async () => {
  const bundle = await measureExports("FileUploadProvider", "Dropzone", "List", "Errors")
  expect(bundle.upFront).toBeLessThanOrEqual(25_000)
  const heavy = /hash-wasm|@noble|multipart|react-easy-crop|react-virtual/
  expect(bundle.upFrontModules.filter((id) => heavy.test(id))).toEqual([])
  expect(Object.keys(bundle.onDemand)).toContain("multipart")
})
