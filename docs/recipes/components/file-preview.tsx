import { FilePreview, type FilePreviewProps } from "@/components/upload"

/** `file` is a File, a row or a stored file. It needs no provider. */
export function FilePreviewDemo({ file, ...props }: FilePreviewProps) {
  return <FilePreview file={file} className="size-24" {...props} />
}
