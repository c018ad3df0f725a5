import type { ApiFromModules } from "convex/server"
import type * as files from "../files"

export declare const api: ApiFromModules<{ files: typeof files }>
