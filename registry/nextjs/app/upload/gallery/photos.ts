import { getStorage } from "@/app/upload/settings"
import { defineUploads } from "@/app/upload/signed-url/uploads"
import { type StoredFile, UploadRejection } from "@/lib/upload-server"
import { processImages } from "@/lib/upload-server/process-images"
import { refusalOf } from "@/lib/upload-setup"

/** What to keep in your database for each photo. */
export interface Photo extends Omit<StoredFile, "viewUrl" | "thumbnailUrl"> {
  alt: string
}

// Under these, an upload could take the key of a photo that is being deleted, or is on show.
type PhotosOptions = Omit<Parameters<typeof defineUploads>[0], "dedupe" | "key" | "overwrite">

/** Returns those of the keys that any record holds. */
type InUse = (keys: string[]) => Iterable<string> | Promise<Iterable<string>>

interface Saving {
  /** The record's present photos, from your database. */
  keep: readonly Photo[]
  /** Puts the new list in your database. It may throw an `UploadRejection`. */
  write(photos: Photo[]): unknown
}

/** `defineUploads` for photos that anyone may see. */
export function definePhotos(options: PhotosOptions) {
  const uploads = defineUploads({
    // `PhotoForm` turns HEIC into JPEG, and can remove a location from all of these.
    accept: "image/jpeg,image/png,image/webp,image/gif",
    checkContent: true,
    // Vercel's `next/image` takes no picture with a longer side.
    images: processImages({ refuseLocation: true, maxSide: 8192 }),
    // Most buckets take no ACL, and are made public by a policy.
    acl: process.env.S3_BUCKET ? undefined : "public-read",
    viewUrl: ({ file }) => getStorage().publicUrl(file.key),
    ...options,
  })

  async function readPhotos(form: FormData, keep: readonly Photo[]): Promise<Photo[]> {
    const shown = form.get("photosShown")
    if (shown === null) throw new Error("`save` takes only a form that `PhotoForm` sent.")
    // A form that is out of date would remove photos that it never showed.
    if (shown !== JSON.stringify(keep.map(({ key, alt }) => [key, alt]))) {
      throw new UploadRejection("These photos were changed elsewhere. Check them, and save again.")
    }
    const [keys, alts] = [form.getAll("photos"), form.getAll("photosAlt")]
    const files = await uploads.verify(keys, { keep })
    return files.map((file) => {
      const photo = { ...file, alt: String(alts[keys.indexOf(file.key)] ?? "").trim() }
      delete photo.viewUrl
      delete photo.thumbnailUrl
      return photo
    })
  }

  /**
   * Saves what `PhotoForm` sent, or returns a sentence. It deletes nothing, since it cannot know
   * whether a transaction around it will commit, or what other records hold.
   */
  function save(form: FormData, { keep, write }: Saving) {
    return refusalOf(async () => {
      // An emptied gallery still sends its field. A form without it says nothing of the photos.
      await write(form.has("photos") ? await readPhotos(form, keep) : [...keep])
    })
  }

  /** Call it once the save is final, with the record's earlier photos. `inUse` is as for `sweep`. */
  async function deleteUnused(before: readonly Photo[], inUse: InUse) {
    const keys = before.map(({ key }) => key)
    if (keys.length === 0) return
    try {
      const used = [...(await inUse([...keys]))]
      // Rows or ids would match no key, and so have every photo deleted.
      if (used.some((key) => !keys.includes(key))) {
        throw new TypeError("`inUse` must return only keys that it was given.")
      }
      await getStorage().delete(keys.filter((key) => !used.includes(key)))
    } catch (error) {
      // The record is saved by now, so a photo that cannot be deleted is left for the sweep.
      console.error(error)
    }
  }

  return { ...uploads, save, deleteUnused }
}

/** The props that `next/image` needs for a photo from `view`. */
export function imageProps({ viewUrl, width, height, placeholder }: Photo & { viewUrl: string }) {
  // The server could not draw this one, so the browser gets it as it is, and finds its true shape.
  if (!width || !height) return { src: viewUrl, width: 1200, height: 900, unoptimized: true }
  const blur = placeholder ? ({ placeholder: "blur", blurDataURL: placeholder } as const) : {}
  return { src: viewUrl, width, height, ...blur }
}
