import { expect, test } from "vitest"
import { measureExports } from "@/scripts/bench/sizes"

// What is public must keep working: add to these lists, and never take from them.
test.each([
  [
    () => import("@/components/upload"),
    `Avatar Dropzone Errors FilePreview FileUploadProvider List ListItem ListItemActions
     ListItemContent ListItemControl ListItemDescription ListItemHandle ListItemName
     ListItemPreview ListItemProgress ListItemRemove Summary Trigger useFileUpload useThumbnail
     ListItemDownload ListItemRename ListItemReplace UploadRefusal useListItemField`,
  ],
  [
    () => import("@/lib/upload-server"),
    "StorageError UploadRejection createStorage createUploadRoute",
  ],
  [() => import("@/lib/upload/image/resize-image"), "resizeImage"],
  [() => import("@/lib/upload/image/check-dimensions"), "checkDimensions"],
  [() => import("@/lib/upload/post-file"), "postFile"],
  [() => import("@/lib/upload/tus-upload"), "tusUpload"],
  [() => import("@/hooks/use-file-upload"), "useFileUpload"],
  [() => import("@/components/upload/file-upload-provider"), "FileUploadProvider"],
  [() => import("@/components/upload/avatar"), "Avatar"],
  [() => import("@/components/upload/dropzone"), "Dropzone"],
  [() => import("@/components/upload/errors"), "Errors"],
  [() => import("@/components/upload/file-preview"), "FilePreview"],
  [() => import("@/components/upload/list"), "List"],
  [() => import("@/components/upload/summary"), "Summary"],
  [() => import("@/components/upload/trigger"), "Trigger"],
  [() => import("@/lib/upload/simulated-transport"), "createSimulatedTransport"],
])("the released exports remain (%#)", async (load, names) => {
  expect(Object.keys(await load())).toEqual(expect.arrayContaining(names.split(/\s+/)))
})

test("the provider, Dropzone, List and Errors load at most 36 kB up front, and the rest waits", async () => {
  const bundle = await measureExports("FileUploadProvider", "Dropzone", "List", "Errors")
  expect(bundle.upFront).toBeLessThanOrEqual(36_000)
  const heavy = /hash-wasm|@noble|multipart|react-easy-crop|virtual-core|idb|libheif/
  expect(bundle.upFrontModules.filter((id) => heavy.test(id))).toEqual([])
  expect(bundle.upFrontCode).toContain("Choose files")
  expect(bundle.upFrontCode, "the words of the blocks").not.toContain("Attach files")
  expect(Object.keys(bundle.onDemand)).toContain("multipart")
})
