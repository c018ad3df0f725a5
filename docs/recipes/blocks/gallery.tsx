import { type GalleryPhoto, UploadGallery } from "@/registry/blocks/upload-gallery"

/** Its form submits `photos` and `photosAlt`, in one order. */
export function PhotosField({ photos }: { photos: GalleryPhoto[] }) {
  return <UploadGallery name="photos" defaultValue={photos} />
}
