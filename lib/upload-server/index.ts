export type { StoredFile } from "@/lib/upload/contract"
export { replyToError, SettingError, StorageError, UploadRejection } from "./core/errors"
export type { ObjectStorage } from "./core/storage"
export type { ImageProcessor, ProcessedImage } from "./core/thumbnails"
export { checkStorage } from "./doctor/check-storage"
export type { Finding } from "./doctor/finding"
export { createDownloadRoute, type DownloadRouteOptions, lastingLinks } from "./downloads"
export {
  limitsOf,
  type PendingFile,
  type UploadRouteOptions,
} from "./options"
export { createUploadRoute, type UploadRoute, type ViewOptions } from "./route"
export { createStorage } from "./s3/create-storage"
export { type StorageOptions, storageOptionsFromEnv } from "./s3/options"
export type { VerifyOptions } from "./stored"
export type { SweepOptions, SweepResult } from "./sweep"
export type { VerifyTextOptions } from "./text"
