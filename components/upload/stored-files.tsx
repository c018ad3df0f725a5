"use client"

import { cva, type VariantProps } from "class-variance-authority"
import { type ComponentPropsWithoutRef, useId } from "react"
import { LinkContext, useFileLink } from "@/hooks/upload/use-file-link"
import { useLinkContext, useStoredFiles } from "@/hooks/upload/use-stored-files"
import type { RefreshLink, StoredFile } from "@/lib/upload/types"
import { buttonVariants } from "./button-variants"
import { cn } from "./cn"
import { FilePreview } from "./file-preview"
import { DownloadIcon } from "./icons"
import { shapes } from "./shapes"

const storedFilesVariants = cva("grid auto-rows-max", {
  variants: {
    variant: {
      list: "grid-cols-1 gap-2",
      grid: "grid-cols-[repeat(auto-fill,minmax(8rem,1fr))] gap-3",
    },
  },
  defaultVariants: { variant: "list" },
})

export interface StoredFilesProps
  extends Omit<ComponentPropsWithoutRef<"ul">, "children">,
    VariantProps<typeof storedFilesVariants> {
  /** Each file that has a `viewUrl` can be opened. */
  files: readonly StoredFile[] | null | undefined
  /** For sizes. Default: `en`. */
  locale?: string
  /** Takes a language's messages, of which it uses these. */
  messages?: { download?: string; linkExpired?: string }
  /** Gives a file a new `viewUrl` once its own may have expired. The upload route needs none. */
  refreshLink?: RefreshLink
}

/** Saved files, read-only. It needs no provider, and a server component can render it. */
export function StoredFiles({
  files,
  locale,
  messages,
  refreshLink,
  variant,
  className,
  ...props
}: StoredFilesProps) {
  const shown = useStoredFiles(files, locale)
  const linkContext = useLinkContext({ refreshLink, messages })
  if (shown.length === 0) return null
  return (
    <ul
      data-slot="upload-stored-files"
      data-variant={variant ?? "list"}
      className={cn(storedFilesVariants({ variant }), className)}
      {...props}
    >
      <LinkContext.Provider value={linkContext}>
        {shown.map((file) => (
          <Item
            key={file.key}
            file={file}
            isGrid={variant === "grid"}
            downloadLabel={messages?.download}
          />
        ))}
      </LinkContext.Provider>
    </ul>
  )
}

interface ItemProps {
  file: ReturnType<typeof useStoredFiles>[number]
  isGrid: boolean
  downloadLabel?: string
}

function Item({ file, isGrid, downloadLabel = "Download" }: ItemProps) {
  const link = useFileLink(file)
  const downloadLink = useFileLink(file, { download: true })
  const nameId = useId()
  const folder = file.path?.replace(/\/?[^/]*$/, "")
  const Name = link ? "a" : "span"

  return (
    <li
      data-slot="upload-stored-file"
      className={cn(
        "relative flex min-w-0 gap-2 border bg-card p-2 text-card-foreground transition-colors",
        shapes.surface,
        shapes.text,
        "has-[div>a:focus-visible]:border-ring has-[div>a:hover]:border-ring/60 has-[div>a:focus-visible]:ring-[3px] has-[div>a:focus-visible]:ring-ring/50 has-[div>a:focus-visible]:[outline:2px_solid_transparent]",
        isGrid ? "flex-col gap-0.5" : "items-center",
      )}
    >
      <FilePreview file={file} className={cn(isGrid && "aspect-square size-auto w-full")} />
      <div className="grid min-w-0 flex-1 grid-cols-1 content-start px-1 py-1.5">
        <Name
          id={nameId}
          data-slot="upload-stored-file-name"
          title={file.path ?? file.name}
          // Stretched, so that the whole row or tile is the link.
          className="flex font-medium [outline:none] after:absolute after:inset-0"
          {...link}
        >
          <bdi className="overflow-hidden text-ellipsis whitespace-pre">{file.name}</bdi>
        </Name>
        <div
          data-slot="upload-stored-file-description"
          className="flex gap-2 text-xs tabular-nums text-muted-foreground"
        >
          {file.sizeText && <bdi className="shrink-0">{file.sizeText}</bdi>}
          {folder && <bdi className="truncate">{folder}</bdi>}
        </div>
      </div>
      {downloadLink && (
        <a
          data-slot="upload-stored-file-download"
          title={downloadLabel}
          aria-describedby={nameId}
          className={cn(
            buttonVariants({ variant: isGrid ? "outline" : "ghost", size: "icon" }),
            "aria-[busy=true]:cursor-progress aria-[busy=true]:opacity-50",
            isGrid
              ? [
                  "absolute end-3 top-3 size-7 border-transparent bg-background/90 shadow [&_svg]:size-3.5",
                  shapes.pill,
                ]
              : "relative text-muted-foreground [@media(pointer:coarse)]:size-10",
          )}
          {...downloadLink}
        >
          <DownloadIcon aria-hidden />
          <span className="sr-only">{downloadLabel}</span>
        </a>
      )}
    </li>
  )
}
