"use client"

import { type ComponentPropsWithoutRef, useEffect, useMemo } from "react"
import {
  Dropzone,
  type DropzoneProps,
  Errors,
  FileUploadProvider,
  type FileUploadProviderProps,
  isRepeatClick,
  List,
  ListItem,
  ListItemActions,
  ListItemControl,
  ListItemDescription,
  ListItemHandle,
  ListItemName,
  ListItemPreview,
  ListItemProgress,
  ListItemRemove,
  ListItemReplacing,
  listStored,
  type StoredFile,
  useBlockText,
  useDropTarget,
  useListItem,
  useListItemField,
  useUploadContext,
  useUploadDraft,
  useUploadIds,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { CoverIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { DropHint } from "./upload-drop-hint"

export interface GalleryPhoto extends StoredFile {
  alt?: string | null
}

interface PhotoOptions {
  /** The photos that are already stored, as in an edit form. A reset goes back to them. */
  defaultValue?: GalleryPhoto[]
  /** The photos, when the parent holds them. */
  value?: GalleryPhoto[]
  /** Called with the stored photos, in order, whenever they or their alt texts change. */
  onValueChange?(photos: GalleryPhoto[]): void
}

export interface UploadGalleryProps
  extends PhotoOptions,
    Pick<FileUploadProviderProps, "config" | "disabled" | "saveFailed">,
    Pick<DropzoneProps, "name" | "required" | "form" | "sendEmpty">,
    Omit<ComponentPropsWithoutRef<"div">, "defaultValue" | "children"> {
  /** Submits one alt text for each key, in the same order. Default: `name`, then `Alt`. */
  altName?: string
}

/** To the app a photo has an `alt`. To the provider that is one of the file's `fields`. */
function toFiles(photos: GalleryPhoto[] | undefined) {
  if (!photos) return undefined
  return [photos].flat().flatMap((photo) => {
    const fields = { ...photo?.fields, alt: photo?.alt ?? photo?.fields?.alt ?? "" }
    return listStored(photo).map((file) => ({ ...file, fields }))
  })
}

const toPhotos = (files: StoredFile[]) =>
  files.map((file) => ({ ...file, alt: file.fields?.alt ?? "" }))

/** Photos to put in order, each with its alt text. The first is the cover. */
export function UploadGallery(props: UploadGalleryProps) {
  const { config, defaultValue, value, onValueChange, disabled, saveFailed, ...rest } = props
  const saved = useMemo(() => toFiles(defaultValue), [defaultValue])
  const held = useMemo(() => toFiles(value), [value])
  return (
    <FileUploadProvider
      config={{ accept: "image/*", ...config }}
      defaultValue={saved}
      value={held}
      onValueChange={(files) => onValueChange?.(toPhotos(files))}
      {...{ disabled, saveFailed }}
    >
      <UploadGalleryContent {...rest} />
    </FileUploadProvider>
  )
}

/** What `UploadGallery` puts inside its provider. */
export function UploadGalleryContent({
  name,
  altName,
  required,
  form,
  sendEmpty,
  defaultValue,
  value,
  onValueChange,
  className,
  ...props
}: Omit<UploadGalleryProps, "config" | "disabled" | "saveFailed">) {
  const { messages } = useBlockText()
  const count = useUploadIds().length
  const { props: dropProps, drag } = useDropTarget()
  // PHP and Rails name a list "photos[]", which gives "photosAlt[]".
  const altField = altName ?? name?.replace(/(\[\])?$/, "Alt$&")
  useOutsideAlts({ defaultValue, value, onValueChange })

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset would bring its own border and width
    <div
      role="group"
      data-slot="upload-gallery"
      className={cn("grid grid-cols-1 gap-3", className)}
      {...props}
    >
      <Dropzone
        size={count > 0 ? "sm" : "default"}
        fieldNames={altField ? { alt: altField } : undefined}
        {...{ name, required, form, sendEmpty }}
      />
      <Errors />
      <div
        className={cn(
          "relative [container-type:inline-size]",
          shapes.surface,
          count === 0 && "hidden",
        )}
        {...dropProps}
      >
        <List
          variant="grid"
          sortable
          replacement={tile}
          className="grid-cols-1 [@container(min-width:24rem)]:grid-cols-[repeat(auto-fill,minmax(10rem,1fr))]"
        >
          {tile}
        </List>
        <DropHint drag={drag} />
      </div>
      {count > 1 && (
        <p data-slot="upload-gallery-hint" className="text-xs text-muted-foreground">
          <bdi>{messages.galleryHint}</bdi>
        </p>
      )}
    </div>
  )
}

/**
 * Makes fields of the alt texts that the provider does not have: those in a draft that was saved
 * before files had fields, and those that `UploadGalleryContent` is given inside your own provider.
 */
function useOutsideAlts({ defaultValue, value, onValueChange }: PhotoOptions) {
  const { uploader } = useUploadContext()
  const draft = useUploadDraft<object, { alt: string }>()

  useEffect(() => {
    const given = new Map((value ?? defaultValue)?.map(({ key, alt }) => [key, alt]))
    for (const file of uploader.getSnapshot().state.files) {
      const drafted = draft.latest().fieldsOf(file).alt
      const alt = drafted ?? file.fields?.alt ?? given.get(file.key ?? "") ?? undefined
      if (drafted !== undefined) draft.updateFile(file, { alt: undefined })
      if (alt !== undefined && alt !== file.fields?.alt) uploader.setField(file.id, "alt", alt)
    }
    return uploader.subscribe(({ state }, events) => {
      if (events.some(({ type }) => type === "edited")) onValueChange?.(toPhotos(state.value))
    })
  })
}

const tile = <GalleryTile />

/** In a narrow gallery the photo stands beside its words, and otherwise above them. */
function GalleryTile() {
  const { messages } = useBlockText()
  const { uploader, disabled } = useUploadContext()
  const { file, index, handleProps } = useListItem()
  const isCover = index === 0 && !file.replaces
  const button = cn(
    "static size-8 bg-transparent text-muted-foreground shadow-none dark:border-transparent dark:bg-transparent dark:hover:bg-accent [&_svg]:size-4 [@media(pointer:coarse)]:size-10",
    shapes.control,
  )

  return (
    <ListItem
      data-cover={isCover ? "" : undefined}
      className="flex-row gap-2 [@container(min-width:24rem)]:flex-col"
    >
      <div className="relative w-24 shrink-0 self-start [@container(min-width:24rem)]:w-full">
        <ListItemPreview
          className={cn("select-none", !disabled && "group-has-[a[href]]/item:cursor-grab")}
          // A mouse drags the photo itself. A finger scrolls the page there, and drags by the handle.
          onPointerDown={(event) => {
            if (event.pointerType === "mouse" && !disabled)
              handleProps?.(file.id, index).onPointerDown(event)
          }}
          onClick={undefined}
          // A drawer around the gallery would follow the drag too.
          data-vaul-no-drag=""
          data-base-ui-swipe-ignore=""
        />
        {isCover && file.status === "complete" && (
          <span
            aria-hidden
            className={cn(
              "pointer-events-none absolute bottom-1 start-1 max-w-[calc(100%-0.5rem)] truncate bg-primary px-2 py-0.5 text-xs font-medium text-primary-foreground",
              shapes.pill,
            )}
          >
            {messages.cover}
          </span>
        )}
      </div>
      <div className="flex min-w-0 flex-1 flex-col gap-1.5">
        <ListItemReplacing className="px-0.5" />
        <ListItemName className="px-0.5 text-xs" />
        {file.status !== "complete" && <ListItemDescription className="px-0.5" />}
        <ListItemProgress className="static mt-0" />
        {file.status !== "error" && !file.replaces && <AltText />}
        <ListItemActions className="static -mb-1 mt-auto gap-0">
          <ListItemHandle className={cn(button, "me-auto")} />
          {file.status === "complete" && (
            // It stays a button on the cover, so that focus has somewhere to be after the move.
            <button
              type="button"
              data-slot="upload-gallery-cover"
              aria-label={isCover ? messages.cover : messages.makeCover(file)}
              title={isCover ? messages.cover : messages.makeCover(file)}
              aria-disabled={isCover}
              disabled={disabled && !isCover}
              className={cn(
                buttonVariants({ variant: "ghost", size: "icon" }),
                button,
                isCover && "text-foreground",
              )}
              onClick={(event) => {
                if (!isCover && !isRepeatClick(event)) uploader.actions.moveFile(file.id, 0)
              }}
            >
              <CoverIcon aria-hidden className={cn(isCover && "fill-current")} />
            </button>
          )}
          <ListItemControl className={button} />
          <ListItemRemove className={button} />
        </ListItemActions>
      </div>
    </ListItem>
  )
}

/** One line of text that wraps. An unseen copy sets its height, since not all have `field-sizing`. */
function AltText() {
  const { messages } = useBlockText()
  const { disabled } = useUploadContext()
  const { file } = useListItem()
  const { value: alt, onChange } = useListItemField("alt")
  return (
    <div
      data-text={`${alt} `}
      className="relative text-base leading-snug [overflow-wrap:anywhere] after:invisible after:block after:whitespace-pre-wrap after:border after:px-2 after:py-1.5 after:content-[attr(data-text)] md:text-xs"
    >
      <textarea
        data-slot="upload-gallery-alt"
        aria-label={messages.altTextOf(file)}
        placeholder={messages.altText}
        dir={alt ? "auto" : undefined}
        autoComplete="off"
        value={alt}
        disabled={disabled}
        className={cn(
          shapes.textarea,
          "absolute inset-0 size-full resize-none overflow-hidden px-2 py-1.5 text-[length:inherit] leading-[inherit] [overflow-wrap:anywhere] md:text-[length:inherit] md:leading-[inherit]",
        )}
        onKeyDown={(event) => {
          if (event.key === "Enter" && !event.nativeEvent.isComposing) event.preventDefault()
        }}
        onChange={(event) => onChange(event.target.value.replaceAll("\n", " "))}
      />
    </div>
  )
}
