import { defineUploads } from "@/app/upload/signed-url/uploads"
import { lastingLinks } from "@/lib/upload-server"
import { processImages } from "@/lib/upload-server/process-images"

export const receipts = defineUploads({
  name: "receipts",
  endpoint: "/expenses/upload/receipts",
  accept: "image/*,application/pdf",
  maxSize: "10MB",
  maxFiles: 5,
  // Unlike a signed address, this one can be bookmarked or sent in a mail.
  viewUrl: lastingLinks("/expenses/download"),
  // A receipt in HEIC is still a receipt, though it gets no thumbnail.
  images: processImages({ keepUnshowable: true }),
})

export const avatars = defineUploads({
  name: "avatars",
  endpoint: "/expenses/upload/avatar",
  accept: "image/*",
  maxSize: "10MB",
  maxFiles: 1,
  images: processImages(),
})
