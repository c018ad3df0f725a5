import { randomBytes } from "node:crypto"
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { parseEnv } from "node:util"
import { createDiskStorage, type DiskStorage } from "@/lib/upload-disk"
import {
  createStorage,
  createUploadRoute,
  limitsOf,
  type ObjectStorage,
  replyToError,
  SettingError,
  storageOptionsFromEnv,
  UploadRejection,
  type UploadRoute,
  type UploadRouteOptions,
  type VerifyOptions,
  type VerifyTextOptions,
} from "@/lib/upload-server"

const BUCKET_VARIABLES = ["S3_BUCKET", "S3_ACCESS_KEY_ID", "S3_SECRET_ACCESS_KEY"]
const IN_DEVELOPMENT = "A development server, with NODE_ENV=development, needs none of this"

export interface UploadSetupOptions {
  /**
   * Only development makes up a secret, and uses the disk and guests without being told to. It
   * takes `NODE_ENV=development` in the running process, and `true` here rules it out.
   */
  isProduction?: boolean
  /** The disk answers at `<path>/disk`, and each kind of upload at `<path>/<name>`. */
  path: string
  /** The file that holds the app's `currentOwner`, for errors to point to. */
  ownerFile: string
  /** The app also hands all paths below `<path>/disk` to the disk, so public files can be there. */
  hasPublicPaths?: boolean
}

export type Owner = string | number

export type UploadsOptions<Metadata = unknown> = Omit<
  UploadRouteOptions<{ owner: Owner }, Metadata>,
  "storage" | "secret" | "authorize"
> & {
  /** Where its handler answers, if not at `<path>/<name>`. */
  endpoint?: string
}

/** The options of a kind's `verify` and `verifyText`, which fill in the owner. */
export type Checks = Omit<VerifyOptions, "owner">
export type TextChecks = Omit<VerifyTextOptions, "owner">

/** An app's storage, secrets and upload routes, from its environment variables. */
export function uploadSetup(options: UploadSetupOptions) {
  const { path, ownerFile, hasPublicPaths } = options
  // Staging, a test and an unset variable all count as production, since strangers may reach them.
  const { NODE_ENV } = process.env
  const isProduction = options.isProduction || NODE_ENV !== "development"
  const mode = isProduction ? "production" : "development"
  const env = readEnvironment(NODE_ENV === "test" ? "test" : mode)
  // Many hosts wipe the disk at each deploy, so production uses it only when told to.
  const mayUseDisk = !isProduction || Boolean(env.UPLOAD_DIRECTORY)
  const usesBucket = !mayUseDisk || [...BUCKET_VARIABLES, "S3_ENDPOINT"].some((name) => env[name])
  const allowsGuests = !isProduction || env.UPLOAD_ALLOW_GUESTS === "true"
  const forGuests = `yours in ${ownerFile}, or set UPLOAD_ALLOW_GUESTS=true to let any visitor upload`
  const handlers = new Map([[`${path}/disk`, serveDisk]])
  let storage: ObjectStorage | DiskStorage | undefined

  /** Names all that is missing at once, since each try may cost a deploy. */
  function checkVariables() {
    const missing = [
      ...(isProduction ? ["UPLOAD_SECRET"] : []),
      ...(usesBucket ? BUCKET_VARIABLES : []),
      ...(usesBucket && !env.S3_ENDPOINT ? ["S3_REGION"] : []),
    ].filter((name) => !env[name])
    if (missing.length === 0) return
    const sentences = [`lacks ${missing.join(", ")}`]
    if (!mayUseDisk) sentences.push("For this server's disk instead of S3, set UPLOAD_DIRECTORY")
    if (!allowsGuests) sentences.push(`If there is no authentication yet, also add ${forGuests}`)
    if (isProduction) sentences.push(IN_DEVELOPMENT)
    throw new SettingError("environment", sentences.join(". "))
  }

  /** The bucket that the `S3_*` variables name, or else the disk. */
  function getStorage() {
    checkVariables()
    storage ??= usesBucket
      ? createStorage(storageOptionsFromEnv(env))
      : createDiskStorage({
          directory: localFolder(),
          url: `${path}/disk`,
          publicUrl: hasPublicPaths ? `${path}/disk` : undefined,
          secret: getSecrets(),
        })
    return storage
  }

  /** The first one signs. Files that were stored under any of them pass `verify`. */
  function getSecrets() {
    const { UPLOAD_SECRET, UPLOAD_SECRET_FORMER } = env
    if (isProduction) return [UPLOAD_SECRET, UPLOAD_SECRET_FORMER]
    const file = `${localFolder()}/secret`
    createOnce(file, randomBytes(32).toString("hex"))
    const madeUp = readFileSync(/* turbopackIgnore: true */ file, "utf8").trim()
    return [UPLOAD_SECRET, madeUp, UPLOAD_SECRET_FORMER].filter(Boolean)
  }

  /** Holds the disk's files and the development secret. It keeps itself out of git. */
  function localFolder() {
    const folder = env.UPLOAD_DIRECTORY ?? ".uploads"
    try {
      mkdirSync(/* turbopackIgnore: true */ folder, { recursive: true })
      createOnce(`${folder}/.gitignore`, "*\n")
    } catch (error) {
      const { code } = error as { code?: string }
      throw new SettingError("UPLOAD_DIRECTORY", `cannot be used as a folder to write in (${code})`)
    }
    return folder
  }

  /** The owner of every visitor's files, in an app with no accounts. */
  function guest() {
    if (allowsGuests) return "guest"
    checkVariables()
    throw new SettingError("currentOwner", `has no authentication. Add ${forGuests}`)
  }

  /** Takes and serves files while they are kept on disk. With a bucket, there is nothing here. */
  async function serveDisk(request: Request) {
    if (usesBucket) return notFound()
    return replying(() => (getStorage() as DiskStorage).handler(request))
  }

  /** A page needs only its address. What is wrong with it is reported when a file is uploaded. */
  function bucketIfSetUp() {
    try {
      return usesBucket ? { storage: getStorage() } : {}
    } catch (error) {
      if (error instanceof SettingError) return {}
      throw error
    }
  }

  /** One kind of upload, with its own rules. All kinds share the storage. */
  function defineUploads<Metadata>(
    { endpoint, ...options }: UploadsOptions<Metadata>,
    currentOwner: (request: Request) => Owner | Promise<Owner>,
  ) {
    const signedUrlEndpoint = endpoint ?? `${path}/${options.name}`
    if (signedUrlEndpoint === `${path}/disk`) {
      throw new SettingError("endpoint", `cannot be ${path}/disk, where the disk answers`)
    }
    let made: UploadRoute | undefined

    /** Made on first use, so that a build needs no settings. */
    function route() {
      made ??= createUploadRoute({
        ...options,
        endpoint: signedUrlEndpoint,
        storage: getStorage(),
        secret: getSecrets(),
        authorize: async ({ request }) => ({ owner: await currentOwner(request) }),
      })
      return made
    }

    const handler = (request: Request) => replying(() => route().handler(request))
    handlers.set(signedUrlEndpoint, handler)

    return {
      route,
      handler,
      /** Pass this from the server to the provider. */
      config: { ...limitsOf({ ...options, ...bucketIfSetUp() }), signedUrlEndpoint },
      /** Gives saved files fresh addresses, for showing them or for an edit form. */
      view: (async (files, reader) => route().view(files, reader)) as UploadRoute["view"],
    }
  }

  /** Answers for the disk, and for every kind of upload that has been defined. */
  async function handler(request: Request) {
    const { pathname } = new URL(request.url)
    if (pathname.startsWith(`${path}/disk/`)) return serveDisk(request)
    return handlers.get(pathname)?.(request) ?? notFound()
  }

  return { getStorage, getSecrets, localFolder, guest, serveDisk, defineUploads, handler }
}

/** Runs a save, and gives the sentence of an `UploadRejection` for its form to show. */
export async function refusalOf(save: () => Promise<string | undefined> | Promise<void>) {
  try {
    return (await save()) ?? undefined
  } catch (error) {
    if (error instanceof UploadRejection) return error.message
    throw error
  }
}

const notFound = () => new Response(null, { status: 404 })

async function replying(answer: () => Promise<Response>) {
  try {
    return await answer()
  } catch (error) {
    return replyToError(error)
  }
}

/**
 * The production servers of React Router and TanStack Start read no `.env` files, so they are read
 * here. The process's own variables come first, and an empty value hides nothing.
 */
function readEnvironment(mode: string): Record<string, string | undefined> {
  const files = [".env", `.env.${mode}`, ".env.local", `.env.${mode}.local`]
  const sources = [...files.map(readEnvFile), process.env]
  const variables = sources.flatMap((source) => Object.entries(source))
  return Object.fromEntries(variables.filter(([, value]) => value?.trim()))
}

function readEnvFile(file: string) {
  try {
    return parseEnv(readFileSync(/* turbopackIgnore: true */ file, "utf8")) as NodeJS.Dict<string>
  } catch {
    // Most are absent, and `.env` may be a Python folder. A variable that is needed gets named.
    return {}
  }
}

function createOnce(path: string, text: string) {
  try {
    writeFileSync(/* turbopackIgnore: true */ path, text, { flag: "wx", mode: 0o600 })
  } catch (error) {
    if (!existsSync(/* turbopackIgnore: true */ path)) throw error
  }
}
