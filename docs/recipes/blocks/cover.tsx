import type { StoredFile } from "@/components/upload"
import { UploadCover } from "@/registry/blocks/upload-cover"

export function CoverField({ cover }: { cover?: StoredFile }) {
  return <UploadCover name="cover" defaultValue={cover && [cover]} />
}
