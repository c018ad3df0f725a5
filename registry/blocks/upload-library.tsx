"use client"

import {
  type ComponentPropsWithoutRef,
  type KeyboardEvent,
  useEffect,
  useId,
  useRef,
  useState,
} from "react"
import {
  FilePreview,
  type StoredFile,
  useBlockText,
  useFileUpload,
  useLatest,
  useModal,
  useUploadContext,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import { DoneIcon, LibraryIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"

/** Gives one page of the person's files, and the `cursor` of the next if there is one. */
export type LoadFiles = (query: {
  search: string
  cursor: string | undefined
  signal: AbortSignal
}) => Promise<{ files: StoredFile[]; cursor?: string | null }>

export interface UploadLibraryProps
  extends Omit<ComponentPropsWithoutRef<"button">, "type">,
    Pick<NonNullable<Parameters<typeof buttonVariants>[0]>, "variant" | "size"> {
  load: LoadFiles
}

const TYPING_MS = 250

/** A button that opens the person's earlier uploads, and adds the chosen ones to the provider. */
export function UploadLibrary({
  load,
  variant,
  size,
  className,
  children,
  ...props
}: UploadLibraryProps) {
  const { messages } = useBlockText()
  const { uploader, disabled } = useUploadContext()
  const [isOpen, setIsOpen] = useState(false)
  // The dialog lists this person's files, so a sign-out in any tab closes it.
  useEffect(
    () =>
      uploader.subscribe((_, events) => {
        if (events.some(({ type }) => type === "forgotten")) setIsOpen(false)
      }),
    [uploader],
  )
  return (
    <>
      <button
        type="button"
        data-slot="upload-library-trigger"
        aria-haspopup="dialog"
        className={cn(buttonVariants({ variant, size }), className)}
        {...props}
        disabled={disabled || props.disabled}
        onClick={(event) => {
          props.onClick?.(event)
          setIsOpen(!event.defaultPrevented)
        }}
      >
        {children ?? (
          <>
            <LibraryIcon aria-hidden className="size-4" />
            <span className={cn(size === "icon" && "sr-only")}>{messages.library}</span>
          </>
        )}
      </button>
      {isOpen && <Library load={load} close={() => setIsOpen(false)} />}
    </>
  )
}

type Query = { search: string; cursor?: string }

/** The files found so far. Each new `query` loads one page, and aborts the one before. */
function usePages(load: LoadFiles) {
  const latestLoad = useLatest(load)
  const [query, ask] = useState<Query>({ search: "" })
  const [found, setFound] = useState({
    files: [] as StoredFile[],
    query: undefined as Query | undefined,
    next: undefined as string | undefined,
    hasFailed: false,
  })

  useEffect(() => {
    const controller = new AbortController()
    const { signal } = controller
    const { search, cursor } = query
    async function loadPage() {
      const page = await (async () =>
        latestLoad.current({ search: search.trim(), cursor, signal }))()
        .then(({ files, cursor }) => ({ files: [...files], next: cursor ?? undefined }))
        .catch((cause) => void (signal.aborted || console.error(cause)))
      if (signal.aborted) return
      setFound((before) => {
        // A file that was uploaded meanwhile shifts the pages, so one may come twice.
        const all = [...(cursor === undefined ? [] : before.files), ...(page?.files ?? [])]
        const files = [...new Map(all.map((file) => [file.key, file])).values()]
        return { files, query, next: page?.next, hasFailed: !page }
      })
    }
    const timer = setTimeout(loadPage, search && cursor === undefined ? TYPING_MS : 0)
    return () => {
      clearTimeout(timer)
      controller.abort()
    }
  }, [query, latestLoad])

  const isLoading = found.query !== query
  const { files, next } = found
  return {
    files,
    query,
    ask,
    isLoading,
    hasFailed: found.hasFailed && !isLoading,
    next: isLoading ? undefined : next,
  }
}

function moveFocus(event: KeyboardEvent<HTMLElement>) {
  const list = event.currentTarget
  const options = Array.from(list.children) as HTMLElement[]
  const { direction, gridTemplateColumns } = getComputedStyle(list)
  const [across, down] = [direction === "rtl" ? -1 : 1, gridTemplateColumns.split(" ").length]
  const at = options.indexOf(event.target as HTMLElement)
  const places: Record<string, number> = {
    ...{
      ArrowRight: at + across,
      ArrowLeft: at - across,
      ArrowDown: at + down,
      ArrowUp: at - down,
    },
    ...{ Home: 0, End: options.length - 1 },
  }
  const place = places[event.key]
  if (place === undefined) return
  event.preventDefault()
  options[Math.min(place, options.length - 1)]?.focus()
}

function Library({ load, close }: { load: LoadFiles; close(): void }) {
  const { messages } = useBlockText()
  const { multiple, size } = useUploadText()
  const { value, addStoredFiles } = useFileUpload(({ value, addStoredFiles }) => ({
    value,
    addStoredFiles,
  }))
  const { files, query, ask, isLoading, hasFailed, next } = usePages(load)
  const [chosen, setChosen] = useState<StoredFile[]>([])
  const [focusedKey, setFocusedKey] = useState<string>()
  const { ref, ...modalProps } = useModal(close)
  const endRef = useRef<HTMLDivElement>(null)
  const id = useId()
  const tabStop = files.find(({ key }) => key === focusedKey) ?? files[0]
  const isChosen = (file: StoredFile) => chosen.some(({ key }) => key === file.key)
  const isListed = (file: StoredFile) => value.some(({ key }) => key === file.key)

  useEffect(() => {
    const end = endRef.current
    if (!end || next === undefined) return
    const observer = new IntersectionObserver(
      (seen) =>
        seen.some((one) => one.isIntersecting) && ask(({ search }) => ({ search, cursor: next })),
      { root: end.parentElement, rootMargin: "200px" },
    )
    observer.observe(end)
    return () => observer.disconnect()
  }, [next, ask])

  function toggle(file: StoredFile) {
    if (isListed(file)) return
    const others = multiple ? chosen.filter(({ key }) => key !== file.key) : []
    setChosen(isChosen(file) ? others : [...others, file])
  }

  function add(picked: StoredFile[]) {
    if (picked.length === 0) return
    close()
    addStoredFiles(picked)
  }

  function onOptionKey(event: KeyboardEvent, file: StoredFile) {
    if (event.key === " ") toggle(file)
    else if (event.key === "Enter") add(chosen.length > 0 || isListed(file) ? chosen : [file])
    else return
    event.preventDefault()
  }

  return (
    <dialog
      ref={ref}
      data-slot="upload-library"
      aria-labelledby={id}
      className={cn(
        "m-auto h-[36rem] w-[calc(100%-2rem)] max-w-2xl cursor-auto flex-col gap-3 border bg-popover p-4 text-start font-normal text-popover-foreground shadow-lg backdrop:bg-black/50 open:flex",
        shapes.dialog,
        shapes.text,
      )}
      {...modalProps}
    >
      <h2 id={id} className={shapes.title}>
        {messages.library}
      </h2>
      <input
        type="search"
        // It belongs to no form, so that Enter does not submit one around the dialog.
        form=""
        aria-label={messages.search}
        placeholder={messages.search}
        value={query.search}
        onChange={(event) => ask({ search: event.target.value })}
        className={cn(shapes.input, "w-full shrink-0")}
      />
      <div className="-mx-1 flex min-h-0 flex-1 flex-col overflow-y-auto p-1">
        <div
          role="listbox"
          aria-labelledby={id}
          aria-multiselectable={multiple}
          aria-busy={isLoading}
          onKeyDown={moveFocus}
          className="grid grid-cols-[repeat(auto-fill,minmax(6.5rem,1fr))] gap-2 empty:hidden"
        >
          {files.map((file) => (
            <div
              key={file.key}
              role="option"
              data-slot="upload-library-file"
              aria-selected={isChosen(file)}
              aria-disabled={isListed(file)}
              tabIndex={file === tabStop ? 0 : -1}
              onFocus={() => setFocusedKey(file.key)}
              onClick={() => toggle(file)}
              onKeyDown={(event) => onOptionKey(event, file)}
              className={cn(
                "relative grid cursor-pointer select-none grid-cols-1 border bg-card p-1.5 hover:bg-accent/40 aria-disabled:cursor-default aria-selected:border-primary",
                "focus-visible:ring-[3px] focus-visible:ring-ring/50 focus-visible:[outline:2px_solid_transparent]",
                shapes.surface,
              )}
            >
              <FilePreview
                file={file}
                className={cn("aspect-square size-auto w-full", isListed(file) && "opacity-50")}
              />
              <bdi translate="no" title={file.name} className="truncate px-0.5 pt-1.5 font-medium">
                {file.name}
              </bdi>
              <bdi className="px-0.5 text-xs text-muted-foreground">
                {isListed(file) ? messages.added : file.size >= 0 && size(Number(file.size))}
              </bdi>
              {isChosen(file) && (
                <span
                  className={cn(
                    "absolute end-3 top-3 bg-primary p-1 text-primary-foreground shadow",
                    shapes.pill,
                  )}
                >
                  <DoneIcon aria-hidden className="size-3" />
                </span>
              )}
            </div>
          ))}
        </div>
        <div
          ref={endRef}
          className="m-auto grid justify-items-center gap-2 p-2 text-muted-foreground"
        >
          <p role="status" className={cn(hasFailed && "text-destructive")}>
            {isLoading
              ? messages.loading
              : hasFailed
                ? messages.loadFailed
                : !files[0] && messages.noFiles}
          </p>
          {hasFailed && (
            <button
              type="button"
              className={cn(buttonVariants({ size: "sm" }), "text-foreground")}
              onClick={() => {
                ask({ ...query })
                // This button is about to go.
                ref.current?.querySelector("input")?.focus()
              }}
            >
              {messages.tryAgain}
            </button>
          )}
        </div>
      </div>
      <div className="flex flex-wrap justify-end gap-2">
        <button type="button" className={cn(buttonVariants())} onClick={close}>
          {messages.cancel}
        </button>
        <button
          type="button"
          data-slot="upload-library-add"
          disabled={chosen.length === 0}
          className={cn(buttonVariants({ variant: "default" }))}
          onClick={() => add(chosen)}
        >
          {chosen.length > 1 ? messages.addCount({ count: chosen.length }) : messages.add}
        </button>
      </div>
    </dialog>
  )
}
