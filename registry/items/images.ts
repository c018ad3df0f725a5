import { component, library } from "./item.ts"

const categories = ["upload", "image"]
const imageLibrary = (name: string, words: Parameters<typeof library>[2]) =>
  library(name, `lib/upload/image/${name}.ts`, { categories, ...words })

export const images = [
  component("avatar", {
    title: "Avatar",
    description:
      "An avatar or profile picture upload to S3, with drag and drop, cropping and a progress ring.",
    categories: [...categories, "avatar"],
    docs: 'Put <Avatar name="avatar" crop /> inside a <FileUploadProvider>.',
  }),
  component("crop", {
    title: "Crop",
    description: "An image cropper for any aspect ratio, which opens before a picture is uploaded.",
    categories,
    docs: "Put <Crop aspect={16 / 9} /> inside a <FileUploadProvider>, beside any picker.",
  }),
  imageLibrary("resize-image", {
    title: "Resize image",
    description:
      "Compresses or resizes images in the browser before upload, and drops their location.",
    docs: "Set transform: resizeImage({ maxWidth: 2000 }) in the provider's config.",
  }),
  imageLibrary("check-dimensions", {
    title: "Check dimensions",
    description: "Image validation before upload: width, height and aspect ratio.",
    docs: "Set validate: checkDimensions({ minWidth: 400 }) in the provider's config.",
  }),
  imageLibrary("convert-heic", {
    title: "Convert HEIC",
    description: "Converts iPhone HEIC photos to JPEG in the browser before upload.",
    docs: "Set transform: convertHeic() in the provider's config. Its decoder, libheif, is under the LGPL, and loads only once a HEIC is picked.",
    optionalPeers: ["libheif-js"],
  }),
  imageLibrary("strip-location", {
    title: "Strip location",
    description:
      "Removes GPS location from a photo's EXIF, XMP and IPTC before upload, without re-encoding.",
    docs: "Set transform: stripLocation() in the provider's config.",
  }),
  library("process-images", "lib/upload-server/process-images.ts", {
    title: "Process images",
    description:
      "Makes a thumbnail and a blur placeholder for each uploaded picture, and reads its width and height, on the server with sharp.",
    categories: [...categories, "server"],
    docs: "Set images: processImages() on the upload route. It needs Node.js.",
    optionalPeers: ["sharp"],
  }),
]
