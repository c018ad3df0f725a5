import { StoredFiles, type StoredFilesProps } from "@/components/upload"

/** `files` is what the route's `view` returns for a record's files. It needs no provider. */
export function StoredFilesDemo({ files, ...props }: StoredFilesProps) {
  return <StoredFiles files={files} {...props} />
}
