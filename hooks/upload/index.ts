"use client"

export {
  type FileUploadApi,
  UploadContext,
  type UploadDraft,
  useFileUpload,
  useUploadContext,
  useUploadDraft,
  useUploadIds,
  useUploadRow,
  useUploadSnapshot,
} from "@/hooks/use-file-upload"
export type { UploadConfig } from "@/lib/upload/config"
export { listStored } from "@/lib/upload/entry"
export { FileRefusal, fieldOf, UploadRefusal } from "@/lib/upload/errors"
export type { Messages } from "@/lib/upload/messages"
export { endingOf, isAccepted, parseSize } from "@/lib/upload/rules"
export type { Snapshot } from "@/lib/upload/store"
export type {
  AddFilesOptions,
  FileUpload,
  RefreshLink,
  StoredFile,
  Transform,
  Transport,
  UploadError,
  UploadErrorType,
  UploadFunction,
  UploadOptions,
  UploadPhase,
  UploadResult,
  UploadStatus,
} from "@/lib/upload/types"
export {
  createUploadGroup,
  type UploadedFile,
  type UploadFileOptions,
  uploadFile,
} from "@/lib/upload/upload-file"
export type { UploaderOptions } from "@/lib/upload/uploader"
export { isRepeatClick, onEscape, onFirstClick } from "./dom"
export type { DragState } from "./drags"
export { kindOf } from "./file-kind"
export { ListContext, type Place, RowContext, useListItem, useListItemField } from "./list-context"
export { forwardRef, mergeProps, refOf, splitControlProps } from "./props"
export { useAvatar } from "./use-avatar"
export { useBlockText } from "./use-block-text"
export { type Area, type CropOptions, type CropStep, useCrop } from "./use-crop"
export { useCropFrame } from "./use-crop-frame"
export { type DropTargetOptions, useDropTarget } from "./use-drop-target"
export { LinkContext, safeUrl, useFileLink, useFileSource } from "./use-file-link"
export { rowsBeside, useFocusRescue, useRemoval } from "./use-focus-rescue"
export { useBrowserLayoutEffect, useLatest } from "./use-latest"
export { useModal } from "./use-modal"
export { useOnDemand } from "./use-on-demand"
export { usePageDrag } from "./use-page-drag"
export { useLinkContext, useStoredFiles } from "./use-stored-files"
export { type Previewable, useThumbnail } from "./use-thumbnail"
export { useShowsError, useUnshownErrors } from "./use-upload-errors"
export { useSubmittedFields, useSubmittedKeys, useUploadForm } from "./use-upload-form"
export { type Picker, useUploadPicker } from "./use-upload-picker"
export { useUploadSorting } from "./use-upload-sorting"
export { useUploadText } from "./use-upload-text"
export { useUploader } from "./use-uploader"
export { useWindowedRows, type WindowedSlot } from "./use-windowed-rows"
