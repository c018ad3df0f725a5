"use client"

import { type ComponentPropsWithoutRef, useMemo, useRef, useState } from "react"
import {
  Dropzone,
  type DropzoneProps,
  Errors,
  type FileUpload,
  FileUploadProvider,
  type FileUploadProviderProps,
  ListItemActions,
  ListItemFolder,
  ListItemName,
  ListItemPreview,
  ListItemProgress,
  ListItemProvider,
  ListItemReplacing,
  rowsBeside,
  Summary,
  Trigger,
  useBlockText,
  useDropTarget,
  useFileUpload,
  useFocusRescue,
  useListItem,
  useShowsError,
  useUploadIds,
  useUploadSnapshot,
  useUploadText,
} from "@/components/upload"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import {
  AddFolderIcon,
  AscendingIcon,
  DescendingIcon,
  DoneIcon,
  ErrorIcon,
  OfflineIcon,
  RetryIcon,
  UnsortedIcon,
} from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { useWindowedRows, type WindowedSlot } from "@/components/upload/use-windowed-rows"
import { DropHint } from "./upload-drop-hint"
import { RetryFailed } from "./upload-retry-failed"

export interface UploadTableContentProps
  extends Pick<DropzoneProps, "name" | "required" | "form" | "sendEmpty">,
    Omit<ComponentPropsWithoutRef<"div">, "defaultValue"> {}

export type UploadTableProps = UploadTableContentProps & FileUploadProviderProps

/** Thousands of files and whole folders, in a table that can be sorted while they upload. */
export function UploadTable(props: UploadTableProps) {
  const { config, defaultValue, value, onValueChange, disabled, saveFailed, ...rest } = props
  return (
    <FileUploadProvider
      config={{ maxFiles: Infinity, ...config }}
      {...{ defaultValue, value, onValueChange, disabled, saveFailed }}
    >
      <UploadTableContent {...rest} />
    </FileUploadProvider>
  )
}

/** The table, for a `FileUploadProvider` of your own. `children` stand beside its buttons. */
export function UploadTableContent({
  name,
  required,
  form,
  sendEmpty,
  className,
  children,
  ...props
}: UploadTableContentProps) {
  const { messages } = useBlockText()
  const isEmpty = useFileUpload(({ files }) => files.length === 0)

  return (
    <div
      data-slot="upload-table"
      className={cn("grid w-full grid-cols-1 gap-3 [container-type:inline-size]", className)}
      {...props}
    >
      <div
        data-slot="upload-table-toolbar"
        className="flex flex-wrap items-center gap-2 [@container(max-width:24rem)]:[&>button]:grow [@media(pointer:coarse)]:[&>button]:h-10"
      >
        <Trigger size="sm" {...{ name, required, form, sendEmpty }} />
        <Trigger size="sm" directory className="me-auto">
          <AddFolderIcon aria-hidden />
          <span>{messages.chooseFolder}</span>
        </Trigger>
        {children}
        <RetryFailed />
      </div>
      <Errors />
      {isEmpty ? <Empty /> : <Table />}
    </div>
  )
}

/** The first file takes this away, and focus goes on to the toolbar. */
function Empty() {
  const ref = useFocusRescue<HTMLDivElement>()
  return (
    <div ref={ref}>
      <Dropzone className="py-14" />
    </div>
  )
}

function Table() {
  const { messages } = useBlockText()
  const { props: dropProps, drag } = useDropTarget()
  const [sort, setSort] = useState<Sort>()
  const scrollRef = useRef<HTMLDivElement>(null)
  useShowsError("all")
  const ids = useOrder(sort)
  const slots = useWindowedRows(scrollRef, ids)
  const order = useMemo(() => sort && ids.join(" "), [sort, ids])

  function onSort(next: Sort | undefined) {
    setSort(next)
    if (scrollRef.current) scrollRef.current.scrollTop = 0
  }

  return (
    <div
      data-slot="upload-table-frame"
      className={cn("relative border bg-card text-card-foreground", shapes.surface, shapes.text)}
      {...dropProps}
    >
      <div
        ref={scrollRef}
        data-slot="upload-table-scroller"
        className="max-h-[26rem] scroll-pt-12 overflow-y-auto rounded-t-[inherit] [overflow-anchor:none]"
      >
        <table aria-label={messages.list} aria-rowcount={ids.length + 1} className="block">
          <TableHead sort={sort} onSort={onSort} />
          <TableBody slots={slots} count={ids.length} order={order} />
        </table>
      </div>
      <Summary className="border-t p-3" />
      <DropHint drag={drag} />
    </div>
  )
}

// What needs attention comes first.
const STATUS_RANKS = { error: 0, uploading: 1, pending: 2, complete: 3 }

const SORT_KEYS = {
  name: (file: FileUpload) => file.path ?? file.name,
  size: (file: FileUpload) => file.size,
  status: (file: FileUpload) => STATUS_RANKS[file.status],
}

interface Sort {
  column: keyof typeof SORT_KEYS
  direction: "ascending" | "descending"
}

/** The rows' ids in the order to show them. The order in which files are submitted stays. */
function useOrder(sort: Sort | undefined) {
  const { locale } = useUploadText()
  const ids = useUploadIds()
  // Progress leaves these as they are, so it never sorts the table again.
  const keys = useUploadSnapshot(
    ({ state: { files } }) =>
      sort &&
      // A replacement sorts as the file before it, and so stays under that one.
      files.map((file, at) => SORT_KEYS[sort.column]((file.replaces && files[at - 1]) || file)),
  )

  return useMemo(() => {
    if (!sort || !keys) return ids
    const sign = sort.direction === "ascending" ? 1 : -1
    const collator = new Intl.Collator(locale, { numeric: true })
    const compare = (a: string | number, b: string | number) =>
      typeof a === "string" ? collator.compare(a, String(b)) : a - Number(b)
    return ids
      .map((id, index) => ({ id, key: keys[index] ?? 0 }))
      .sort((a, b) => sign * compare(a.key, b.key))
      .map((row) => row.id)
  }, [ids, keys, sort, locale])
}

interface TableHeadProps {
  sort: Sort | undefined
  onSort(sort: Sort | undefined): void
}

interface SortHeaderProps extends TableHeadProps {
  column: Sort["column"]
  label: string
  className?: string
}

// A third press goes back to the order in which the files were added.
const DIRECTIONS = {
  none: { Icon: UnsortedIcon, next: "ascending" },
  ascending: { Icon: AscendingIcon, next: "descending" },
  descending: { Icon: DescendingIcon, next: undefined },
} as const

function SortHeader({ column, label, sort, onSort, className }: SortHeaderProps) {
  const direction = sort?.column === column ? sort.direction : undefined
  const { Icon, next } = DIRECTIONS[direction ?? "none"]
  return (
    <th scope="col" aria-sort={direction} className={cn("flex p-0", shapes.control, className)}>
      <button
        type="button"
        data-slot="upload-table-sort"
        className={cn(
          buttonVariants({ variant: "ghost", size: "sm" }),
          "gap-1 border-input px-2.5 text-xs [&_svg]:size-3.5",
          shapes.pill,
          "[@container(min-width:34rem)]:-mx-2 [@container(min-width:34rem)]:rounded-[inherit] [@container(min-width:34rem)]:border-transparent [@container(min-width:34rem)]:px-2",
          !direction &&
            "text-muted-foreground [&_svg]:hidden [@container(min-width:34rem)]:[&_svg]:block",
        )}
        onClick={() => onSort(next && { column, direction: next })}
      >
        <span>{label}</span>
        <Icon aria-hidden />
      </button>
    </th>
  )
}

function TableHead(props: TableHeadProps) {
  const { messages } = useBlockText()
  return (
    <thead className="top-0 z-10 block border-b bg-card [@media(min-height:30rem)]:sticky">
      <tr
        aria-rowindex={1}
        // A narrow table has no columns to head, so there this row is a choice of order.
        data-label={messages.sortBy}
        className={cn(
          "flex min-h-10 flex-wrap items-center gap-1.5 px-3 py-2 before:me-auto before:text-xs before:text-muted-foreground before:content-[attr(data-label)]",
          "[@container(min-width:34rem)]:py-0 [@container(min-width:34rem)]:before:hidden",
          COLUMNS,
        )}
      >
        <SortHeader column="name" label={messages.columnName} {...props} />
        <SortHeader column="size" label={messages.columnSize} className="justify-end" {...props} />
        <SortHeader column="status" label={messages.columnStatus} {...props} />
        <th scope="col" className="sr-only">
          {messages.columnActions}
        </th>
      </tr>
    </thead>
  )
}

/** The columns of a wide table. In a narrow one, size and status go under the name. */
const COLUMNS =
  "[@container(min-width:34rem)]:grid [@container(min-width:34rem)]:grid-cols-[minmax(0,1fr)_5rem_minmax(0,28%)_4rem] [@container(min-width:34rem)]:gap-x-5"

const PHASE_ICONS: Partial<Record<FileUpload["phase"], typeof DoneIcon>> = {
  complete: DoneIcon,
  error: ErrorIcon,
  offline: OfflineIcon,
  retrying: RetryIcon,
}

function Row() {
  const { file, index } = useListItem()
  const { size, status } = useUploadText()
  const ref = useFocusRescue<HTMLTableRowElement>(rowsBeside)
  const Icon = PHASE_ICONS[file.phase]
  const isHeldUp = file.phase === "offline" || file.phase === "retrying"

  return (
    <tr
      ref={ref}
      data-slot="upload-item"
      data-id={file.id}
      data-index={index}
      data-status={file.status}
      data-phase={file.phase}
      data-replaces={file.replaces}
      // The header is the first row.
      aria-rowindex={index + 2}
      className={cn(
        "group/item grid min-h-[3.25rem] grid-cols-[auto_minmax(0,1fr)_4rem] items-center gap-x-2 gap-y-1 border-b px-3 py-2 last:border-b-0 data-[replaces]:bg-muted/40",
        COLUMNS,
      )}
    >
      <td className="col-span-2 flex min-w-0 items-center gap-3 p-0 [@container(min-width:34rem)]:col-span-1">
        <ListItemPreview className="size-9" />
        <div className="grid min-w-0 grid-cols-1 leading-tight">
          {file.replaces && <ListItemReplacing />}
          <ListItemName />
          <ListItemFolder className="max-w-full justify-self-start text-xs" />
        </div>
      </td>
      <td
        data-slot="upload-table-size"
        className="self-start p-0 ps-12 text-end text-xs tabular-nums text-muted-foreground [@container(min-width:34rem)]:self-center [@container(min-width:34rem)]:ps-0"
      >
        <bdi>{file.isSizeUnknown ? "" : size(file.size)}</bdi>
      </td>
      <td
        data-slot="upload-table-status"
        className={cn(
          "col-span-2 [@container(min-width:34rem)]:col-span-1 flex min-w-0 gap-1.5 p-0 text-xs tabular-nums text-muted-foreground",
          file.status === "error" && "text-destructive",
          isHeldUp && "font-medium text-foreground",
        )}
      >
        {Icon && <Icon aria-hidden className="mt-px size-3.5 shrink-0" />}
        <span className="min-w-11 [overflow-wrap:anywhere]">
          <bdi>{status(file)}</bdi>
        </span>
        {file.progress > 0 && !isHeldUp && (
          <ListItemProgress className="static mt-0 flex-1 self-center" />
        )}
      </td>
      <td className="col-start-3 row-start-1 -me-1 flex justify-end p-0 [@container(min-width:34rem)]:col-start-4">
        <ListItemActions />
      </td>
    </tr>
  )
}

const row = <Row />

interface TableBodyProps {
  slots: WindowedSlot[]
  count: number
  /** Every id of a sorted table, so that a viewer around it can follow the order on screen. */
  order?: string
}

/** The rows in view, and empty space in place of the others. */
function TableBody({ slots, count, order }: TableBodyProps) {
  return (
    <tbody data-order={order} className="block">
      {slots.map((slot) =>
        "id" in slot ? (
          <ListItemProvider key={slot.id} id={slot.id} index={slot.index} count={count}>
            {row}
          </ListItemProvider>
        ) : (
          <tr key={slot.key} aria-hidden className="block" style={{ height: slot.height }} />
        ),
      )}
    </tbody>
  )
}
