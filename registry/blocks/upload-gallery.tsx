"use client"

import {
  type ComponentPropsWithoutRef,
  type Ref,
  useEffect,
  useImperativeHandle,
  useRef,
  useState,
} from "react"
import { flushSync } from "react-dom"
import {
  Dropzone,
  type DropzoneProps,
  Errors,
  type FileUpload,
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
  type StoredFile,
  useBlockText,
  useDropTarget,
  useFileUpload,
  useListItem,
  useUploadContext,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { CoverIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { useUploadDraft } from "@/hooks/use-file-upload"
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

/** Photos to put in order, each with its alt text. The first is the cover. */
export function UploadGallery({ config, disabled, saveFailed, ...props }: UploadGalleryProps) {
  // The provider reports files. The alt texts to go with them are known only inside it.
  const reportRef = useRef<() => void>(null)
  return (
    <FileUploadProvider
      config={{ accept: "image/*", ...config }}
      defaultValue={props.defaultValue}
      value={props.value}
      onValueChange={() => reportRef.current?.()}
      {...{ disabled, saveFailed }}
    >
      <UploadGalleryContent reportRef={reportRef} {...props} />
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
  reportRef,
  className,
  ...props
}: Omit<UploadGalleryProps, "config" | "disabled" | "saveFailed"> & {
  reportRef?: Ref<() => void>
}) {
  const { messages } = useBlockText()
  const { disabled } = useUploadContext()
  const count = useFileUpload(({ files }) => files.length)
  const { props: dropProps, drag } = useDropTarget()
  // PHP and Rails name a list "photos[]", which gives "photosAlt[]".
  const altField = altName ?? name?.replace(/(\[\])?$/, "Alt$&")
  const { altOf, setAlt, submitted, report } = useAltTexts({ defaultValue, value, onValueChange })
  useImperativeHandle(reportRef, () => report)

  return (
    // biome-ignore lint/a11y/useSemanticElements: a fieldset would bring its own border and width
    <div
      role="group"
      data-slot="upload-gallery"
      className={cn("grid grid-cols-1 gap-3", className)}
      {...props}
    >
      <Dropzone size={count > 0 ? "sm" : "default"} {...{ name, required, form, sendEmpty }} />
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
          className="grid-cols-1 [@container(min-width:24rem)]:grid-cols-[repeat(auto-fill,minmax(10rem,1fr))]"
        >
          {(file) => <GalleryTile alt={altOf(file)} onAltChange={(alt) => setAlt(file, alt)} />}
        </List>
        <DropHint drag={drag} />
      </div>
      {count > 1 && (
        <p data-slot="upload-gallery-hint" className="text-xs text-muted-foreground">
          <bdi>{messages.galleryHint}</bdi>
        </p>
      )}
      {submitted.map(([key, alt]) => (
        <input key={key} type="hidden" name={altField} value={alt} {...{ form, disabled }} />
      ))}
    </div>
  )
}

const altsByKey = (photos: GalleryPhoto[] | undefined) =>
  new Map([photos].flat().map((photo) => [String(photo?.key), String(photo?.alt ?? "")]))

/** A photo's alt text is the parent's if it holds one, or else what was typed, or else the saved. */
function useAltTexts({ defaultValue, value, onValueChange }: PhotoOptions) {
  const { uploader } = useUploadContext()
  const draft = useUploadDraft<object, { alt: string }>()
  const storedRows = useFileUpload(({ files }) => files.filter((row) => row.status === "complete"))
  // The typed texts that the parent has heard of. One that came back with a draft is news to it.
  const [heard] = useState(() => new WeakSet<object>())
  const held = altsByKey(value)
  const saved = altsByKey(defaultValue)

  const typedFor = (row: FileUpload) => draft.latest().fieldsOf(row)
  const isNews = (row: FileUpload) => "alt" in typedFor(row) && !heard.has(typedFor(row))
  const altOf = (row: FileUpload) =>
    held.get(row.key ?? "") ?? draft.fieldsOf(row).alt ?? saved.get(row.key ?? "") ?? ""

  function report() {
    const { files, value: stored } = uploader.getSnapshot().state
    const alts = new Map<string | undefined, string | undefined>()
    for (const row of files.filter(({ status }) => status === "complete")) {
      const parents = isNews(row) ? undefined : held.get(row.key ?? "")
      alts.set(row.key, parents ?? typedFor(row).alt ?? saved.get(row.key ?? ""))
      heard.add(typedFor(row))
    }
    onValueChange?.(stored.map((file) => ({ ...file, alt: alts.get(file.key) ?? "" })))
  }

  useEffect(() => {
    if (storedRows.some(isNews)) return report()
    // The parent has the last word, or a reload would bring back a text that it has changed.
    for (const row of storedRows) {
      const alt = held.get(row.key ?? "")
      if (alt === undefined || alt === (typedFor(row).alt ?? alt)) continue
      draft.updateFile(row, { alt })
      heard.add(typedFor(row))
    }
  })

  function setAlt(file: FileUpload, alt: string) {
    // At once, so that a form that reads itself in `onChange` finds the new text.
    flushSync(() => {
      draft.updateFile(file, { alt })
      if (file.status === "complete") report()
    })
  }

  /** One for each key that the form submits, in the same order. */
  const submitted = [...new Map(storedRows.map((row) => [row.key, altOf(row)]))]
  return { altOf, setAlt, submitted, report }
}

interface GalleryTileProps {
  alt: string
  onAltChange(alt: string): void
}

/** In a narrow gallery the photo stands beside its words, and otherwise above them. */
function GalleryTile(props: GalleryTileProps) {
  const { messages } = useBlockText()
  const { uploader, disabled } = useUploadContext()
  const { file, index, handleProps } = useListItem()
  const isCover = index === 0
  const button = cn(
    "static size-8 bg-transparent text-muted-foreground shadow-none [&_svg]:size-4 [@media(pointer:coarse)]:size-10",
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
        <ListItemName className="px-0.5 text-xs" />
        {file.status !== "complete" && <ListItemDescription className="px-0.5" />}
        <ListItemProgress className="static mt-0" />
        {file.status !== "error" && <AltText {...props} />}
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
function AltText({ alt, onAltChange }: GalleryTileProps) {
  const { messages } = useBlockText()
  const { disabled } = useUploadContext()
  const { file } = useListItem()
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
        onChange={(event) => onAltChange(event.target.value.replaceAll("\n", " "))}
      />
    </div>
  )
}
