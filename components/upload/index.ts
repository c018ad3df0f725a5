export { isRepeatClick, onEscape, onFirstClick } from "@/hooks/upload/dom"
export type { DragState } from "@/hooks/upload/drags"
export { useListItem, useListItemField } from "@/hooks/upload/list-context"
export { mergeProps, splitControlProps } from "@/hooks/upload/props"
export { useBlockText } from "@/hooks/upload/use-block-text"
export { type DropTargetOptions, useDropTarget } from "@/hooks/upload/use-drop-target"
export { LinkContext, safeUrl, useFileLink, useFileSource } from "@/hooks/upload/use-file-link"
export { rowsBeside, useFocusRescue, useRemoval } from "@/hooks/upload/use-focus-rescue"
export { useBrowserLayoutEffect, useLatest } from "@/hooks/upload/use-latest"
export { useModal } from "@/hooks/upload/use-modal"
export { useLinkContext, useStoredFiles } from "@/hooks/upload/use-stored-files"
export { useThumbnail } from "@/hooks/upload/use-thumbnail"
export { useShowsError } from "@/hooks/upload/use-upload-errors"
export { useUploadPicker } from "@/hooks/upload/use-upload-picker"
export { useUploadSorting } from "@/hooks/upload/use-upload-sorting"
export { useUploadText } from "@/hooks/upload/use-upload-text"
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
export { isAccepted, parseSize } from "@/lib/upload/rules"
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
export { Avatar, type AvatarProps } from "./avatar"
export { Crop, type CropProps } from "./crop"
export { Dropzone, type DropzoneProps } from "./dropzone"
export { Errors, type ErrorsProps } from "./errors"
export { UploadField, type UploadFieldProps } from "./file-field"
export { FilePreview, type FilePreviewProps } from "./file-preview"
export { FileUploadProvider, type FileUploadProviderProps } from "./file-upload-provider"
export { List, type ListProps } from "./list"
export {
  ListItem,
  ListItemContent,
  ListItemDescription,
  ListItemFolder,
  ListItemName,
  ListItemPreview,
  ListItemProgress,
  ListItemProvider,
  type ListItemProviderProps,
} from "./list-item"
export {
  ListItemAction,
  ListItemActions,
  ListItemControl,
  ListItemDownload,
  ListItemHandle,
  ListItemRemove,
  ListItemRename,
  ListItemReplace,
} from "./list-item-actions"
export { ListItemReplacing } from "./list-item-text"
export { ProgressBar } from "./progress-bar"
export { StoredFiles, type StoredFilesProps } from "./stored-files"
export { Summary, type SummaryProps } from "./summary"
export { Trigger, type TriggerProps } from "./trigger"
