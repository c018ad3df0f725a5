// Clears away the files that an earlier release of Bucketdrop shipped and this one does not.
// Add your items again with --overwrite, run `node upload-upgrade.mjs`, and delete this file.
import console from "node:console"
import fs from "node:fs"
import { createRequire } from "node:module"
import { dirname, join, relative, resolve } from "node:path"
import process from "node:process"
import { fileURLToPath } from "node:url"

const ROOT = dirname(fileURLToPath(import.meta.url))
const BACKUPS = join(ROOT, ".upload-upgrade")
const SOURCE_FILE = /\.([cm]?[jt]sx?|mdx|astro|vue|svelte)$/
const NOT_SOURCE = ["node_modules", ".git", ".next", ".upload-upgrade"]
const ENDINGS = ["", ".ts", ".tsx", ".js", ".jsx", "/index.ts", "/index.js"]
const BRIDGE_NOTE =
  "// For components of Bucketdrop 0.1. Delete this file once nothing imports it.\n"
const FIELD = "components/upload/file-field.tsx"
const HELPER = "splitControlProps"
const IMPORTS_HELPER = RegExp(`${HELPER}[^}]*} from ["'][^"']*/file-field`)

const read = (path) => fs.readFileSync(path, "utf8")
const isFile = (path) => fs.existsSync(path) && fs.statSync(path).isFile()
const shown = (path) => relative(ROOT, path)
const listed = (lines) => lines.map((line) => `\n  ${line}`).join("")

/** A reason to stop before anything is changed. */
class Refusal extends Error {}

function stop(message) {
  throw new Refusal(message)
}

/** Gives nothing where `find` throws. */
function tryTo(find) {
  try {
    return find()
  } catch {
    return undefined
  }
}

/** A folder and those above it, nearest first. */
const upFrom = (folder) => [folder, ...(dirname(folder) === folder ? [] : upFrom(dirname(folder)))]

/** JSON with comments and trailing commas, as tsconfig.json allows. */
function readJson(path) {
  const keepStrings = (match) => (match.startsWith('"') ? match : "")
  const text = read(path)
    .replace(/"(\\.|[^"\\])*"|\/\/.*|\/\*[\s\S]*?\*\//g, keepStrings)
    .replace(/"(\\.|[^"\\])*"|,(?=\s*[\]}])/g, keepStrings)
  try {
    return JSON.parse(text.trim())
  } catch (error) {
    stop(`${shown(path)} is not valid JSON: ${error.message}`)
  }
}

/** The `paths` and `baseUrl` of a tsconfig.json and of those that it extends. */
function readPathOptions(file) {
  const { extends: parents = [], compilerOptions: { paths, baseUrl } = {} } = readJson(file)
  // A shared config may not be installed. If it held the aliases, findFolder says so.
  const inherited = [parents]
    .flat()
    .map((parent) => tryTo(() => readPathOptions(createRequire(file).resolve(parent))))
  const own = [
    paths && { paths, pathsBase: dirname(file) },
    baseUrl && { baseUrl: resolve(dirname(file), baseUrl) },
  ]
  return Object.assign({}, ...inherited, ...own)
}

const pathOptions = new Map()

/** Those of the nearest tsconfig.json. */
function pathOptionsIn(folder) {
  if (!pathOptions.has(folder)) {
    const file = upFrom(folder)
      .flatMap((one) => [join(one, "tsconfig.json"), join(one, "jsconfig.json")])
      .find(isFile)
    pathOptions.set(folder, file ? readPathOptions(file) : {})
  }
  return pathOptions.get(folder)
}

/** Where a tsconfig.json's `paths` send a specifier, if anywhere. */
function followPaths(specifier, { paths = {}, pathsBase, baseUrl }) {
  const [pattern] = Object.keys(paths)
    .filter((key) =>
      key.endsWith("*") ? specifier.startsWith(key.slice(0, -1)) : key === specifier,
    )
    .sort((a, b) => b.length - a.length)
  const path = pattern && paths[pattern][0].replace("*", () => specifier.slice(pattern.length - 1))
  return path && resolve(baseUrl ?? pathsBase, path)
}

const fileAt = (stem) => ENDINGS.map((ending) => stem.replace(/\.jsx?$/, "") + ending).find(isFile)

/** The file that a specifier means in its importer's own workspace, if that can be told. */
function resolveFrom(importer, specifier) {
  const stem = tryTo(() => followPaths(specifier, pathOptionsIn(dirname(importer))))
  const file = (stem && fileAt(stem)) || tryTo(() => createRequire(importer).resolve(specifier))
  return file && isFile(file) ? fs.realpathSync(file) : undefined
}

/** Follows an alias as the shadcn CLI does: by tsconfig.json, or a package's imports or exports. */
function findFolder(alias) {
  const options = pathOptionsIn(ROOT)
  const { baseUrl } = options
  const inside = `${alias}/file`
  const file = followPaths(inside, options)
  const folder = file ? dirname(file) : followPaths(alias, options)
  if (folder) return folder
  try {
    return dirname(fileURLToPath(import.meta.resolve(inside)))
  } catch {
    if (baseUrl && fs.existsSync(resolve(baseUrl, alias))) return resolve(baseUrl, alias)
    stop(`components.json has the alias "${alias}", but no tsconfig.json or package.json maps it.`)
  }
}

/** Where this app keeps our files, and in which language. */
function readApp() {
  const file = join(ROOT, "components.json")
  if (!isFile(file)) stop(`There is no components.json beside this script, in ${ROOT}.`)
  const { aliases: given = {}, tsx = true } = readJson(file)
  if (!given.components) stop("components.json names no alias for components.")
  const beside = (alias, name) => alias.replace(/[\w-]+$/, name)
  const aliases = {
    components: given.components,
    hooks: given.hooks ?? beside(given.components, "hooks"),
    lib: given.lib ?? given.utils?.replace(/\/[^/]+$/, "") ?? beside(given.components, "lib"),
  }
  const folders = { app: join(ROOT, fs.existsSync(join(ROOT, "src/app")) ? "src/app" : "app") }
  for (const [name, alias] of Object.entries(aliases)) {
    const folder = findFolder(alias)
    folders[name] = fs.existsSync(folder) ? fs.realpathSync(folder) : folder
  }
  const inLanguage = (name) => (tsx ? name : name.replace(/\.ts(x?)$/, ".js$1"))

  return {
    aliases,
    folders: Object.values(folders),
    inLanguage,
    pathOf(name) {
      const [folder, ...rest] = inLanguage(name).split("/")
      return join(folders[folder], ...rest)
    },
    adapt: (bridge) =>
      BRIDGE_NOTE +
      bridge[tsx ? "ts" : "js"].replace(/"@\/(\w+)\//g, (_, folder) => `"${aliases[folder]}/`),
    /** The files that a source imports. `undefined` stands for one of the app's that is missing. */
    importsOf(path, source = read(path)) {
      const found = source.matchAll(/\b(?:from|import|require|URL)\s*\(?\s*["'`]([^"'`\n]+)["'`]/g)
      return [...found].flatMap(([, specifier]) => {
        if (specifier.startsWith(".")) return [fileAt(resolve(dirname(path), specifier))]
        const resolved = resolveFrom(path, specifier)
        if (resolved) return [resolved]
        const aliased = Object.entries(aliases)
          .filter(([, alias]) => specifier.startsWith(`${alias}/`))
          .map(([name, alias]) => fileAt(join(folders[name], specifier.slice(alias.length))))
        if (aliased.length > 0) return aliased
        // An alias that only a bundler knows may lead here too, so any end of the path counts.
        const ends = specifier.split("/").map((_, start, parts) => parts.slice(start).join("/"))
        return Object.values(folders).flatMap((folder) =>
          ends.slice(1).flatMap((end) => fileAt(join(folder, end)) ?? []),
        )
      })
    },
  }
}

/** The monorepo or repository around the app, any part of which may import its files. */
function findWorkspace() {
  const has = (name) => (folder) => fs.existsSync(join(folder, name))
  const listsWorkspaces = (folder) =>
    has("pnpm-workspace.yaml")(folder) ||
    tryTo(() => readJson(join(folder, "package.json")).workspaces)
  const above = upFrom(ROOT)
  return above.findLast(listsWorkspaces) ?? above.find(has(".git")) ?? ROOT
}

function listSources(folder) {
  // A folder may be missing, or be another user's, as a database's volume is.
  const entries = tryTo(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []
  return entries.flatMap((entry) => {
    if (NOT_SOURCE.includes(entry.name)) return []
    const path = join(folder, entry.name)
    if (entry.isDirectory()) return listSources(path)
    return entry.isFile() && SOURCE_FILE.test(path) ? [path] : []
  })
}

/** A file of yours may have the name of one of ours. Ours has most of its rare words, even edited. */
function isOurs(source, wordLists) {
  // In a JavaScript copy, nothing is left of a file of types.
  const isEmpty = /^(\s|;|export \{\}|["']use client["'])*$/.test(source)
  const words = new Set(source.match(/\w+/g))
  const hasMostOf = (list) => list.filter((word) => words.has(word)).length >= list.length * 0.7
  const isBridge = source.startsWith(BRIDGE_NOTE.trim())
  return isEmpty || isBridge || wordLists.some((list) => hasMostOf(list.split(" ")))
}

function exportsName(source, name) {
  const declaration = "(async )?(function|const|class|type|interface) |(type )?\\{[^}]*\\b"
  return RegExp(`export (\\*|(${declaration})${name}\\b)`).test(source)
}

/** Whether a file imports a name that the app's file at that path does not export. */
function lacksAnImport(app, path) {
  const statements = read(path).matchAll(/import (?:type )?\{([^}]+)\} from ["'][^"']+["']/g)
  return [...statements].some(([statement, clauses]) => {
    const file = app
      .importsOf(path, statement)
      .find((one) => one?.startsWith(app.pathOf("components")))
    const names = clauses.replace(/\btype | as \w+/g, "").match(/\w+/g) ?? []
    return file && !names.every((name) => exportsName(read(file), name))
  })
}

/** Decides what becomes of each old file, and changes nothing. */
function plan(app) {
  const { removed, engine, bridges, parts } = releases()
  const sources = new Set([findWorkspace(), ...app.folders].flatMap(listSources))
  const imports = new Map([...sources].map((path) => [path, app.importsOf(path)]))
  const present = (names) =>
    new Map(
      Object.keys(names)
        .map((name) => [app.pathOf(name), name])
        .filter(([path]) => sources.has(path)),
    )

  const named = [...present(removed)]
  const old = new Map(named.filter(([path, name]) => isOurs(read(path), removed[name])))
  const yours = named.map(([path]) => path).filter((path) => !old.has(path))

  // No present file of the engine imports an old one. One that does was not added again, or else
  // belongs to none of this app's items any more: then only old files lead to it.
  const outdated = new Map()
  const ofEngine = [...present(engine)]
  for (const [path] of [...old]) markImporters(path)
  function markImporters(imported) {
    for (const [path, name] of ofEngine) {
      if (outdated.has(path) || !imports.get(path).includes(imported)) continue
      outdated.set(path, name)
      markImporters(path)
    }
  }
  for (const [path, name] of outdated) if (!engine[name]) old.set(path, name)

  // A new helper file may not compile beside a component that you kept. It goes if it has no use.
  for (const [path, name] of present(parts)) {
    if (isOurs(read(path), [parts[name]]) && lacksAnImport(app, path)) old.set(path, name)
  }

  const staying = new Map([...sources].filter((path) => !old.has(path)).map((path) => [path]))
  const bridged = new Map()
  // A Map's iterator also visits what is added on the way.
  for (const [importer] of staying) {
    for (const path of imports.get(importer)) {
      if (!old.has(path) || staying.has(path) || bridged.has(path)) continue
      const bridge = bridges[old.get(path)]
      if (bridge) bridged.set(path, { importer, source: app.adapt(bridge) })
      else staying.set(path, importer)
    }
  }

  // The pickers of 0.1 import a helper from here. ESLint wants only components, so it has left.
  const field = app.pathOf(FIELD)
  const picker = [...staying.keys()].find(
    (path) => imports.get(path).includes(field) && IMPORTS_HELPER.test(read(path)),
  )
  if (picker && staying.has(field) && !read(field).includes(HELPER)) {
    const line = `export { ${HELPER} } from "${app.aliases.hooks}/upload/props"\n`
    bridged.set(field, { importer: picker, source: `${read(field)}\n${line}` })
    old.set(field, FIELD)
    staying.delete(field)
  }

  const importsRemoved = (path) => imports.get(path).some((one) => removed[old.get(one)])
  const notAdded = [
    ...[...outdated]
      .filter(([path, name]) => staying.has(path) && (engine[name] || importsRemoved(path)))
      .map(([path, name]) => shown(path) + (engine[name] ? ` (the item ${engine[name]})` : "")),
    ...[...bridged]
      .filter(([path, { source }]) => app.importsOf(path, source).includes(undefined))
      .map(([, { importer }]) => shown(importer)),
  ]
  const isDone = (path) => bridged.get(path)?.source === read(path)
  return {
    notAdded: [...new Set(notAdded)].sort(),
    cleared: [...old].filter(([path]) => !staying.has(path) && !isDone(path)),
    kept: [...staying].filter(([path, importer]) => importer && !parts[old.get(path)]),
    bridged,
    yours,
  }
}

/** Copies every file before it removes any. The ending keeps compilers and linters off them. */
function clearAway(app, { cleared, bridged }) {
  fs.mkdirSync(BACKUPS, { recursive: true })
  const backup = fs.mkdtempSync(join(BACKUPS, `${new Date().toISOString().slice(0, 10)}-`))
  for (const [path, name] of cleared) {
    const copy = join(backup, `${app.inLanguage(name)}.old`)
    fs.mkdirSync(dirname(copy), { recursive: true })
    fs.copyFileSync(path, copy)
  }
  for (const [path] of cleared) {
    if (bridged.has(path)) fs.writeFileSync(path, bridged.get(path).source)
    else fs.rmSync(path)
    let folder = dirname(path)
    while (!app.folders.includes(folder) && fs.readdirSync(folder).length === 0) {
      fs.rmdirSync(folder)
      folder = dirname(folder)
    }
  }
  return backup
}

function report(heading, lines) {
  if (lines.length > 0) console.log(`${heading}${listed(lines)}\n`)
}

function main(args) {
  const isDryRun = args.join() === "--dry-run"
  if (args.length > 0 && !isDryRun) stop("Usage: node upload-upgrade.mjs [--dry-run]")
  const app = readApp()
  const { notAdded, cleared, kept, bridged, yours } = plan(app)
  if (notAdded.length > 0) {
    stop(
      `These files are still those of an earlier release:${listed(notAdded)}\n\n` +
        "First add all your items again, with `npx shadcn@latest add <items> --overwrite`.\n" +
        "Then run this again.",
    )
  }

  const backup = cleared.length > 0 && !isDryRun && clearAway(app, { cleared, bridged })
  const gone = cleared.filter(([path]) => !bridged.has(path)).map(([path]) => shown(path))
  report(isDryRun ? "Would clear away:" : "Cleared away:", gone)
  report(
    `Still imported by code for 0.1, so ${isDryRun ? "to be " : ""}pointed at the present hooks:`,
    [...bridged].map(([path, { importer }]) => `${shown(path)}, for ${shown(importer)}`),
  )
  report(
    "Old, but left in place since files that you kept import them:",
    kept.map(([path, importer]) => `${shown(path)}, by ${shown(importer)}`),
  )
  report(
    "Named like old files of ours, but left alone since they look like yours:",
    yours.map(shown),
  )
  if (cleared.length === 0) console.log("There is nothing to clear away.")
  if (backup) {
    console.log(
      `The ${cleared.length} old files are saved in ${shown(backup)}, with any edits of yours.\n` +
        'To get one back, copy it to where it was and take ".old" off its name.\n' +
        `Once your app builds, you can delete ${shown(BACKUPS)} and this script.`,
    )
  }
}

try {
  main(process.argv.slice(2))
} catch (error) {
  if (!(error instanceof Refusal)) throw error
  console.error(`${error.message}\n\nNothing was changed.`)
  process.exitCode = 1
}

/**
 * Written by the registry's build, from the releases.
 * - `removed`: each file that is no longer shipped, and its rare words in each release.
 * - `engine`: the released files of lib/ and hooks/ that remain, and the item that starts there.
 * - `bridges`: what stands in for a removed file that a kept component imports.
 * - `parts`: the components' helper files that some release lacked, and their exports.
 */
function releases() {
  return {
    removed: {
      "components/upload/file-icon.tsx": ["FileSpreadsheetIcon FileArchiveIcon FileImageIcon FileMusicIcon FileVideoIcon PlainFileIcon FileCodeIcon FileTextIcon FileTypeIcon FileIcon archive pattern"],
      "components/upload/list-context.ts": ["ListContext useContext RowContext above need them createContext useRow ListItem isGrid List Error"],
      "hooks/upload-drag-watcher.ts": ["preventDropOnDocument getFilesFromEvent getRootProps isDragActive isDragGlobal useDropzone onDragEnter onDragLeave onEnterPage setVerdict dragenter dragleave"],
      "hooks/use-avatar.ts": ["imagesUnless refuseUnprepared chooseImage useAvatar transform_failed describeFile useCallback notPrepared checkType latest chosen picked"],
      "hooks/use-crop.ts": ["isCurrent setImage cropped croppableRatio cropImage isSaving useCrop onDone chosen save createObjectURL revokeObjectURL"],
      "hooks/use-focus-rescue.ts": ["preventScroll containers buttons heirs heir activeElement contains focused querySelectorAll queueMicrotask pickers useBrowserLayoutEffect"],
      "hooks/use-modal.ts": ["onDismiss showModal onCancel onClose window stopPropagation keepInside useModal keydown Escape close useLayoutEffect"],
      "hooks/use-on-demand.ts": ["setModule isNeeded useOnDemand module load useEffect useState then null client true import"],
      "hooks/use-thumbnail.ts": ["IntersectionObserver boundingClientRect devicePixelRatio watchNeededSize isIntersecting stopWatching rootMargin resizing setMade needed maker ResizeObserver"],
      "hooks/use-upload-drop.ts": ["HTMLInputElement clipboardData loadWatcher isFileInput latestTake onPageDrop stayOnPage onDragOver hasFiles dragover isStray setDrag"],
      "hooks/use-upload-form.ts": ["stopImmediatePropagation setCustomValidity isAfterHandlers hasReactAction formnovalidate reportValidity BUBBLING_PHASE requestSubmit getAttribute isCancelling unfinishedOf willValidate"],
      "hooks/use-upload-picker.ts": ["useImperativeHandle isDisabled click inputRef pickers defaultPrevented useUploadPicker buttonRef void preventDefault useRef open"],
      "hooks/use-upload-sorting.ts": ["gridTemplateColumns DRAG_THRESHOLD_PX elementsFromPoint scrollIntoView parentElement pointercancel destinations pointermove destination hasDragged ArrowRight isSibling"],
      "hooks/use-upload-text.ts": ["percentFormat createText isCounted isSized second minute texts hour componentMessages MAX_SAFE_INTEGER toLocaleString NumberFormat"],
      "hooks/use-uploader.ts": ["createUploader useUploader setOptions useLayoutEffect useBrowserLayoutEffect connect uploader useEffect useState document options typeof"],
      "lib/upload-server/batch.ts": ["CONCURRENCY results outcomes outcome queue failures mapFiles work InvalidFields result mapBounded UploadRejection","CONCURRENCY results mapFiles outcomes BeginAnew queue runs failures oncePer Refusal InvalidFields work"],
      "lib/upload-server/disposition.ts": ["MAX_ESCAPED_NAME KEPT_ENDING shorten script flash ascii isActiveContent ending splice wellFormed header html","MAX_ESCAPED_NAME KEPT_ENDING shorten flash isActiveContent characters withCharset character charset ending room percentEncode"],
      "lib/upload-server/encoding.ts": ["encodeURIComponent getRandomValues TextEncoder toBase64Url character ignoreBOM padStart encoder binary atob fromCharCode hexToBase64","encodeURIComponent getRandomValues TextEncoder toBase64Url ignoreBOM HEX_PAIRS encoder binary atob Surrogate parseInt decoder"],
      "lib/upload-server/errors.ts": ["valid RangeError isInteger invalidSetting InvalidFields StorageError constructor class super rule extends UploadRejection","isWrongSetting valid isInteger BeginAnew InvalidFields SettingError constructor super RangeError UploadRejection TypeError class"],
      "lib/upload-server/hmac.ts": ["difference importKey subtle isSameSignature charCodeAt crypto given HMAC createHmac expected Uint8Array secret","difference keyed clone isSameSignature hashText createHmac charCodeAt hmac expected secret create toHex"],
      "lib/upload-server/multipart.ts": ["TOKEN_LIFETIME uploadOf isWhole excess larger longer than listStoredParts createUploads partNumber signParts findIndex"],
      "lib/upload-server/object-key.ts": ["MAX_KEY_BYTES isAddressable segment Surrogate isPortableKey percentEncode keyToPath split utf8 TypeError with must","MAX_KEY_BYTES Surrogate isAddressable segment percentEncode isPortableKey keyToPath TypeError utf8 with split must"],
      "lib/upload-server/providers.ts": ["cloudflarestorage backblazeb2 partial OTHER hashHeaders featuresOf amazonaws hostname endsWith isAws conditionalWrites post"],
      "lib/upload-server/s3-client.ts": ["checkCredentials checkAddress withoutSlash AwsV4Signer signingKeys presignedAt allHeaders awsDomain pathStyle signQuery datetime trimmed"],
      "lib/upload-server/s3-copy.ts": ["CopyObjectResult MAX_SINGLE_COPY COPY_PART_SIZE CopyPartResult KEPT_HEADERS sourceHeader copyInParts language numbers copy partNumber copyObject"],
      "lib/upload-server/s3-multipart.ts": ["InitiateMultipartUploadResult CompleteMultipartUploadResult CompleteMultipartUpload ListPartsResult IsTruncated PartNumber MAX_PARTS smallest UploadId marker buildXml DELETE"],
      "lib/upload-server/s3-post-policy.ts": ["aws4_request objectFields credential conditions expiration security AWS4 createPolicySigner sessionToken toISOString amzDate SHA256"],
      "lib/upload-server/s3-send.ts": ["UnexpectedReply WRITE_TIMEOUT PASSING_CODES InternalError READ_TIMEOUT NoSuchBucket ATTEMPTS NoAnswer SlowDown sendOnce mayPass what"],
      "lib/upload-server/seal.ts": ["unchecked checked claims sealHeaders VERSION version normalizeType decodeText encodeText hasSigned isOurs readSeal"],
      "lib/upload-server/settings.ts": ["MIN_SECRET_LENGTH checkSecrets characters sizeRule provider isValid openssl ensure except ASCII needs Make","ensure hook DEFAULT_MAX_FILES resolveSettings sizeRulesOf signerFor sizeRules warnedOf isValid hashes ASCII createSigners"],
      "lib/upload-server/signer.ts": ["isSafeInteger identifies candidate signWith isSameSignature createSigners recognised former user hmac createHmac hasSigned","MIN_SECRET_LENGTH identifies candidate signWith openssl former rand isSameSignature isSafeInteger characters recognised signerFor"],
      "lib/upload-server/storage.ts": ["NextContinuationToken PreconditionFailed ListBucketResult METADATA_PREFIX windowSeconds continuation LastModified windowStart NoSuchKey modified download objects","UnfinishedUpload SigningContext ObjectDetails UploadInParts UploadTarget ListedObject UploadClient UploadMethod UploadSigner PageOptions UploadTerms StoredPart"],
      "lib/upload-server/token.ts": ["lifetimeSeconds payload recognised VERSION expires version expired decodeText encodeText issueToken readToken hasSigned"],
      "lib/upload-server/verify.ts": ["submitted isPublic public describeCount signedUrl isPortableKey toStoredFile publicUrl minFiles verify found signerFor"],
      "lib/upload-server/xml.ts": ["parseTagValue htmlEntities XMLBuilder trimValues XMLParser parser LISTS build Contents parseXml buildXml Part"],
      "lib/upload/abortable.ts": ["cleanUp settle parent childController ending milliseconds isSettled child sleep removeEventListener throwIfAborted aborted"],
      "lib/upload/accept.ts": ["matchesType nameFamily written isTypeAccepted isVagueType toUpperCase extensions endsWith declared like normalizeType parseAccept"],
      "lib/upload/announcer.ts": ["isWholeSentence describeErrors wasOffline QUIET_MS unspoken hasNews listen isOwed speak isDue tell holdLiveRegion"],
      "lib/upload/callbacks.ts": ["onFilesChange onUploadError lastValue lastFiles callback argument lastRows onValue createCallbacks onUploadComplete completed failures"],
      "lib/upload/dropped-files.ts": ["webkitGetAsEntry onUnreadable createReader readEntries isDirectory readEntry fileEntry getAsFile isFile break bind readDroppedFiles"],
      "lib/upload/equal.ts": ["getPrototypeOf prototype isShallowEqual isArray reuse isRecord previous every next Array keys item"],
      "lib/upload/failure.ts": ["MESSAGE_BY_TYPE requestTooLarge invalidResponse sessionExpired storageError unknownError serverError blocked explain said request_too_large invalid_response"],
      "lib/upload/file-type.ts": ["EXTENSIONS_BY_TYPE TYPE_BY_EXTENSION wordprocessingml openxmlformats officedocument presentationml spreadsheetml isMislabelled UNKNOWN_TYPE opendocument presentation compressed"],
      "lib/upload/hashing/digest.ts": ["readersInUse CHUNK_BYTES ArrayBuffer openReader chunksOf partEnd yield byob Read getReader subarray buffer","readersInUse ArrayBuffer openReader partEnd byob Read digestAtOnce CHUNK_BYTES padStart subtle getReader onPart"],
      "lib/upload/hashing/hash-fallback.ts": ["bytesToHex digestHere algorithm digest onPart finish create wrap source update bytes state","bytesToHex digestHere algorithm onPart create finish digest wrap source update state signal"],
      "lib/upload/hashing/hash-queue.ts": ["TINY_AT_ONCE SLOW_BYTES TINY_BYTES allSettled inOrder tiny slow createHashQueue isSlowToHash hashInTurn latest hashBlob","SLOW_BYTES slow TINY_PER_MESSAGE createHashQueue isSlowToHash hashInTurn inOrder isTiny allSettled tiny hashBlob hashing"],
      "lib/upload/hashing/hash.worker.ts": ["createSHA256 createHashes createMD5 hasher spare self unavailable running hashes ready init onmessage","MAX_AT_ONCE_BYTES createSHA256 createHashes createMD5 hashTiny replies hashOne hasher spare digestAtOnce hashes self"],
      "lib/upload/hashing/hasher.ts": ["restartWorkerOnce startWorker isSecondTry inWorker isUsable counting isReady unavailable holdWorker digestHere terminate holders","restartWorkerOnce startWorker isSecondTry TINY_BYTES postTiny isUsable outbox TINY_PER_MESSAGE holdWorker digestHere holders isReady"],
      "lib/upload/image/crop-image.ts": ["croppableRatio cropImage naturalHeight writableType toFile area naturalWidth withImage quality redraw crop maxWidth","refuseIfOnlyShowingFails mustBeOpaque withEndMarker openImage hasFrames mayHaveFrames redrawAsShown writableType Security takesAs Policy output"],
      "lib/upload/image/in-turn.ts": ["hardwareConcurrency navigator createPool inTurn import const","hardwareConcurrency createPool inTurn navigator import const"],
      "lib/upload/image/media-element.ts": ["loadedmetadata dispatchEvent PATIENCE_MS playsInline currentTime isFinite preload seeked Image once removeAttribute withVideo","loadedmetadata currentTime preload seeked Image removeAttribute dispatchEvent PATIENCE_MS playsInline withVideo Event isFinite"],
      "lib/upload/image/thumbnail.ts": ["drawThumbnail videoHeight thumbnails videoWidth findMade make makeThumbnail maxShortSide withVideo draw made naturalHeight","drawThumbnail videoHeight thumbnails videoWidth bitmapType drawSmall findMade makeThumbnail maxShortSide withVideo make redrawAsShown"],
      "lib/upload/image/to-file.ts": ["lastModified webp writableType original toFile extensionOf jpeg File resolveType replace blob image","writable nameAs writableType takesAs accepts toFile extensionOf webp File jpeg lastModified resolveType"],
      "lib/upload/job-messages.ts": ["jobMessages permission unexpected Something Contact Removed Reload moment reload moving wrong Added"],
      "lib/upload/job.ts": ["ConfirmedFile WorkPhase Readonly Outcome Entry Omit readonly Pick AbortSignal movedBytes interface setProgress"],
      "lib/upload/jobs.ts": ["pipeline jobFor meter stops createSpeedMeter measureSpeedWith duplicateReason createPipeline duplicate_file holdWorker createJobs duplicate"],
      "lib/upload/leave-warning.ts": ["beforeunload isAtRisk warn unsubscribe warnOnLeave hasPaused subscribe getSnapshot isUploading removeEventListener preventDefault store"],
      "lib/upload/live-region.ts": ["replaceChildren textContent SETTLE_MS LINGER_MS cssText timers polite later fixed space modal live"],
      "lib/upload/multipart/multipart.ts": ["fingerprintOf isCutAlike sessions claimed isRival recall claim track fits childController currentMetadata createMultipart","fingerprintOf sessions canGoOn claimed isRival recall etags track fits childController createMultipart readListedPart"],
      "lib/upload/multipart/parts.ts": ["MAX_PARTS_AHEAD awaitingHash hasChanged showPhase signAhead unsigned targetOf sendPart indexes advance between sizeOf","MAX_PARTS_AHEAD awaitingHash hasChanged showPhase signAhead targetOf sendPart atOnce sizeOf reads readTarget movedBytes"],
      "lib/upload/multipart/resume-records.ts": ["localStorage LIFETIME_MS bucketdrop removeItem lockName quietly getItem setItem PREFIX record shared locks","LIFETIME_MS lockName PREFIX deleteRecord fingerprint loadRecord saveRecord removeItem markInUse getItem setItem isInUse"],
      "lib/upload/network/batch.ts": ["abortIfUnwanted assignBlame questions toRequest blameless isOfWholeRequest leaves asked askTogether isWanted answers byIndex"],
      "lib/upload/network/confirming.ts": ["isMoreComing isAlone gather flush readConfirmation createConfirming GATHER_MS gathered question confirm batch MAX_BATCH_FILES"],
      "lib/upload/network/connection.ts": ["POLLS_PER_BLIND_TRY clearInterval beginOutage setInterval isBlindTry endOutage POLL_MS probes poller online polls PROBE_TIMEOUT_MS","POLLS_PER_BLIND_TRY PROBE_TIMEOUT_MS clearInterval beginOutage setInterval isAnswered reachesAny isBlindTry endOutage POLL_MS servers probes"],
      "lib/upload/network/endpoint.ts": ["decodeURIComponent presignHeaders isSeenThrough decodeCookie csrfHeader headersFor requested Function baseURI watched parsed TOKEN"],
      "lib/upload/network/network.ts": ["MAX_RETRY_AFTER_MS FIRST_BACKOFF_MS MAX_BACKOFF_MS importModule WentOffline jittered patience backoff ceiling onStall onGone createConnection","MAX_RETRY_AFTER_MS FIRST_BACKOFF_MS MAX_LOAD_RETRIES MAX_BACKOFF_MS importModule mostRetries jittered backoff createConnection WentOffline isKnownDown ceiling"],
      "lib/upload/network/replies.ts": ["FORBIDDEN_HEADER optionalText readHeaders protocol referer trailer upgrade charset readUrl Headers starts agent","FORBIDDEN_HEADER optionalText bareEtag trailer readUrl agent alive readConfirmation readListedPart readAnswers readTarget readGrant"],
      "lib/upload/network/server-errors.ts": ["MAX_SENTENCE_LENGTH TYPE_BY_STATUS readsLikeOne contenttype sentencesIn isForPeople plainWords RAW_KEY general perFile bfiles isOfWholeRequest"],
      "lib/upload/network/signing.ts": ["OPENING_FILES OPENING_BYTES GATHER_BYTES AHEAD_FILES AHEAD_BYTES stopWaiting isCheckDue FEW_FILES isOverdue isOpening nextBatch checkSoon"],
      "lib/upload/network/storage-errors.ts": ["XAmzContentChecksumMismatch ConditionalRequestConflict XAmzContentSHA256Mismatch TRANSIENT_CODES IncompleteBody AllowedOrigins AllowedMethods AllowedHeaders DIGEST_CODES ExpiredToken hasSentBytes BadDigest"],
      "lib/upload/network/transfer.ts": ["hasHeardReply isUnexplained formHeaders repliesLost mayBeStored needsNewUrl requestFor isSuspect FormData attempts furthest fraction"],
      "lib/upload/pool.ts": ["ordinary isUrgent urgent enter task turn running admit queue createPool throwIfAborted abortable"],
      "lib/upload/refusals.ts": ["carries Turn invalidTypeReason needsMultipart file_too_large tooLargeReason too_many_files tooManyReason invalid_type invalidType checkSize describeTypes"],
      "lib/upload/repeats.ts": ["repeats isAlike fresh twin sortOutRepeats newOnesFirst normalize retried listed failure file_unreadable stage"],
      "lib/upload/rows.ts": ["withPreview objectUrls revoke toFileUpload createRows revokeAll refresh known isShallowEqual preview rows revokeObjectURL"],
      "lib/upload/size.ts": ["maximumFractionDigits unitDisplay formatters limitBytes formatter kilobyte megabyte gigabyte terabyte powerFor inTenths justOver"],
      "lib/upload/snapshot.ts": ["isAllComplete pickedBytes displayOf bytesLeft seen acceptedFileTypes remainingSlots takeSnapshot hasUploading hasComplete maxFileSize hasPending"],
      "lib/upload/speed.ts": ["performance SAMPLE_MS MEMORY_MS unsampled isMoving elapsed since createSpeedMeter kept milliseconds moved round"],
      "lib/upload/value.ts": ["MAX_AWAITED_UNCONTROLLED MAX_AWAITED hasSameKeys findEcho received entryFor reports awaited isKnown keysOf sorted unique"],
      "components/upload-composer-chips.tsx": ["SMALL_BUTTON scrollHeight Chip chip ComposerChips scrollTop firstElementChild hasFailed isHeldUp sizeText contents order"],
      "components/upload-composer-draft.ts": ["latestOnSend thisAttempt isFileLost setStatus defaultText useDraft setText editing onSend Symbol clearCompleted hasErrors"],
      "components/upload-gallery-photos.ts": ["storedRows flushSync altsByKey setTyped photos altFor typed alts useAltTexts fieldRef setAlt altOf"],
      "components/upload-gallery-tile.tsx": ["autoComplete pointerType isOnItsWay isCover mouse GalleryTile onAltChange CoverIcon gallery grab onPointerDown handleProps"],
      "components/upload-table-head.tsx": ["DIRECTIONS descending SortHeader sticky thead DescendingIcon AscendingIcon UnsortedIcon ascending TableHead rowindex COLUMNS"],
      "components/upload-table-order.ts": ["STATUS_RANKS SORT_KEYS collator Collator numeric compare ascending useOrder column useUploadIds direction Intl"],
      "components/upload-table-rows.tsx": ["_5rem_minmax auto_minmax _4rem tbody previousElementSibling nextElementSibling PHASE_ICONS neighbours TableBody rowindex COLUMNS tight"],
      "components/upload-tray-overview.ts": ["successes useOverview hasWaiting duration fileId failures uploading describe isUploading isOffline percent left"],
      "components/upload-viewer-dialog.tsx": ["openLink titleId reverse idOf PreviousIcon ViewerDialog ViewerMedia ICON_BUTTON modalProps ArrowRight labelledby ArrowLeft"],
      "components/upload-viewer-download.tsx": ["MAX_FETCHED_BYTES wouldBeShown setIsSaving noreferrer isSaved Length _blank DownloadLink isSaving window octet busy"],
      "hooks/upload/form-membership.ts": ["stopImmediatePropagation setCustomValidity isAfterHandlers hasReactAction formnovalidate reportValidity BUBBLING_PHASE requestSubmit getAttribute isCancelling unfinishedOf willValidate"],
      "hooks/upload/page-drag.ts": ["preventDropOnDocument isDragGlobal useDropzone PageDrag onChange useEffect null false client import function return"],
      "lib/upload-disk/create-disk-storage.ts": ["SIGNER_NAME checkRange LIMITS copyTo createUnfinished createAddresses createFolders createHandler createObjects copyToBucket anyone createDiskStorage"],
      "lib/upload-disk/errors.ts": ["STATUSES MalformedPOSTRequest MethodNotAllowed InvalidPart codes EntityTooLarge BadDigest IncompleteBody NoSuchUpload InternalError AccessDenied NoSuchKey"],
      "lib/upload-disk/folders.ts": ["removeAbandoned tidiedAt scratch mtimeMs HOUR createFolders lstat mkdir isDirectory scratchPath recursive opendir"],
      "lib/upload-disk/form.ts": ["MAX_FIELDS_BYTES blankLineAt malformed headersAt boundary closing emptied fileAt MalformedPOSTRequest readForm findFile formData"],
      "lib/upload-disk/page.ts": ["isBeforeEnd MAX_PAGE createPage mayHold offer held splice RangeError floor more finish sort"],
      "lib/upload-disk/read-file.ts": ["MAX_DESCRIPTION_BYTES FinalizationRegistry readDescription droppedStreams readUInt32BE streamBytes O_NOFOLLOW constants bytesRead O_RDONLY register shrank"],
      "lib/upload-disk/receive.ts": ["readPost isSigned readPut bodyOf ended writePart readForm Length TERMS denied IncompleteBody decodeText"],
      "lib/upload-disk/serve.ts": ["CODE_DESTINATION isSameVersion toUTCString parseRange planReply bareType worklet nosniff sandbox ranges xslt dest"],
      "lib/upload-disk/sign-uploads.ts": ["TERMS createUploadSigner encodeText guarantees addresses signUpload signPart Type sizeOfPart preventsOverwrite keepsDisposition terms"],
      "lib/upload-disk/unfinished.ts": ["noSuchUpload UPLOAD_ID contentOf readdir joining paging PLAN away createUnfinished InvalidPart writePart joined"],
      "lib/upload-disk/write-file.ts": ["encodeDescription writeUInt32BE copyChecked appendFile syncFolder dirname EEXIST EISDIR EINVAL EPERM came FORMAT_VERSION"],
      "lib/upload-server/doctor/browser.ts": ["ALWAYS_SENT checkCors isPinned reach S3_BROWSER_ENDPOINT checkBrowser corsFix Nothing machine guards Until That"],
      "lib/upload-server/doctor/connection.ts": ["HARMFUL_SKEW timedatectl checkClock SET_CLOCK PATIENCE MAX_SKEW greeting behind Linux nsudo FIXES early"],
      "lib/upload-server/doctor/features.ts": ["nS3_PROVIDER isOverrated assumed forbid never drops keeps Have give With HTML checkFeatures"],
      "lib/upload-server/doctor/fixes.ts": ["nMINIO_API_CORS_ALLOW_ORIGIN DaysAfterInitiation UPLOAD_HEADERS MaxAgeSeconds configuration CORSRules partition statement Resource command origins option"],
      "lib/upload-server/doctor/rights.ts": ["finishAndDelete isAborted finished NO_PARTS mayList LOSSES stay lack ListBucketMultipartUploads ListMultipartUploadParts AbortMultipartUpload GenerateDataKey"],
      "lib/upload-server/download.ts": ["createDownloadRoute isAddressable checkExpiry come gone createReporter private replyToError searchParams signedUrl createStorage authorize"],
      "lib/upload-server/expiry.ts": ["windowSeconds MAX_EXPIRY steadyExpiry checkExpiry isInteger whole seconds invalidSetting expiresIn must Date Number"],
      "lib/upload-server/limits.ts": ["sizeRule largest finite DEFAULT_MAX_FILES MAX_SAFE_INTEGER maxSizeByType sizeRulesOf together describeCount excessOfTotal POSITIVE_INFINITY formatExcess"],
      "lib/upload-server/parts.ts": ["MAX_PARTS smallest partSizeFor countParts sizeOfPart ceil partSize number Math size function return"],
      "lib/upload-server/proof/seal.ts": ["ROOM_FOR_NAME_AND_PATH storedType wholePath unchecked hasPath claims sealMetadata hasMark mark isSameContent routeSigner normalizeType"],
      "lib/upload-server/proof/token.ts": ["lifetimeSeconds approvalOf recognised inOrder payload MULTIPART_LIFETIME issueToken readToken decodeText encodeText hasSigned isOurs"],
      "lib/upload-server/reply.ts": ["HTTP_ERROR_FALLBACK statusOfDenial NOT_FOUND hookError logError REDIRECT thrown NEXT_ isWrongSetting forPeople beginAnew denied"],
      "lib/upload-server/s3/copy.ts": ["CopyObjectResult MAX_SINGLE_COPY COPY_PART_SIZE CopyPartResult KEPT_HEADERS sourceHeader copyInParts copyObject copyWhole language completeUpload partNumber"],
      "lib/upload-server/s3/cors.ts": ["CORSConfiguration AllowedMethod AllowedHeader preflight CORSRule isNarrow covers blocksHeaders OPTIONS methods refusalOf pattern"],
      "lib/upload-server/s3/discover.ts": ["UNSURE_LIFETIME endpointChecked triedFeatures triedPost tryOnce partial isSure mayRepeatBucket createDiscovery isDoubtful probePost lifetime"],
      "lib/upload-server/s3/environment.ts": ["S3_SESSION_TOKEN S3_PATH_STYLE S3_PUBLIC_URL S3_PROVIDER readFlag S3_BROWSER_ENDPOINT environment pathStyle S3_SECRET_ACCESS_KEY S3_ACCESS_KEY_ID sessionToken S3_ENDPOINT"],
      "lib/upload-server/s3/faults.ts": ["QueryParametersError PASSING_STATUSES HeaderMalformed PASSING_CODES MISSING_CODES InvalidRegion WRONG_BUCKET WRONG_REGION InvalidToken Unauthorized WRONG_CLOCK WRONG_KEYS"],
      "lib/upload-server/s3/guards.ts": ["encryption UNWANTED customer tagging website NO_COPY NEUTRAL copying storing unpacks Upgrade robots"],
      "lib/upload-server/s3/list-parts.ts": ["ListPartsResult copiesByNumber partLength newest best LastModified newestParts PartNumber timeOf copies IsTruncated readParts"],
      "lib/upload-server/s3/list-uploads.ts": ["ListMultipartUploadsResult NextUploadIdMarker NextKeyMarker firstPartAt Initiated hasMoved readUploads UploadId timeOf times IsTruncated readParts"],
      "lib/upload-server/s3/list.ts": ["NextContinuationToken continuation EncodingType afterLast AFTER decodeURIComponent ListBucketResult LastModified Contents IsTruncated Size ETag"],
      "lib/upload-server/s3/post-policy.ts": ["aws4_request objectFields credential expiration signingKey security AWS4 HMAC createPolicySigner checksumFields sessionToken hexToBase64"],
      "lib/upload-server/s3/probe.ts": ["findAbsentStyle findHashHeader HASH_HEADERS findPinFault trialHash Encoding UnexpectedReply ABSENT_STYLES TRIAL_BYTES hashHeaders copySource probePost"],
      "lib/upload-server/s3/reach.ts": ["isLoopback isInternal internal pageHost cluster knows HTTPS HTTP Browsers whyUnreachable hostname local"],
      "lib/upload-server/s3/read.ts": ["InvalidObjectState InvalidObjectName METADATA_PREFIX isImpossibleKey TransformStream rangeHeader KeyTooLong InvalidKey isArchived isPastEnd isShort isSafeInteger"],
      "lib/upload-server/s3/remember.ts": ["MAX_ENTRIES MAX_PENDING lifetime until POSITIVE_INFINITY remember known question clear answer then entry"],
      "lib/upload-server/s3/scratch.ts": ["uncovered isScratch versionId versionOf trial marker SCRATCH_MARK bucketdrop lock readHeaders DELETE isDenied"],
      "lib/upload-server/s3/signature.ts": ["canonicalHeaders credentialString canonicalString signedHeaders AwsV4Signer isSent ABSENT_STYLES RequestSigner signingKey hashText datetime restyle"],
      "lib/upload-server/s3/upload-client.ts": ["ensureListing DOT_SEGMENT listsParts directive REPLACE isGone createUploadClient objectHeaders newestParts keyPattern copyWhole rejectRepeatedBucket"],
      "lib/upload-server/s3/xml.ts": ["parseTagValue htmlEntities XMLBuilder trimValues XMLParser parser LISTS build Contents parseXml buildXml Part"],
      "lib/upload-server/stored/checks.ts": ["mayHaveChanged createReading highWaterMark toVerdict hasPassed readers checker pass isContentAllowed describeAllowed FIRST_BYTES verdict"],
      "lib/upload-server/stored/content.ts": ["supportedExtensions fileTypeFromBuffer isTextAllowed isUnfamiliar CONTAINERS OLD_OFFICE RELATIVES relatives appimage PROGRAMS formats TEXTUAL"],
      "lib/upload-server/stored/sweep.ts": ["findDeadUploads checkOptions deadUploads oldAndOurs PAGE_SIZE olderThan abandoned unusedOf stillOld cutoff dryRun inUse"],
      "lib/upload-server/stored/text.ts": ["MOST_CONTROLS fromCodePoint decodeUtf32 encodingOf byteLength isUtf32 fourth points iframe third point readAsText"],
      "lib/upload-server/stored/verify.ts": ["keptByKey signers moment still describeCount excessOfTotal checkObject withViewUrl signersFor minFiles excess being"],
      "lib/upload-server/stored/view.ts": ["unparsed returns taker describeSealed isAttachment listSaved isAddressable withCharset withViewUrl public dispositionOf takes"],
      "lib/upload-server/uploading/approve.ts": ["descriptions firstByKey canDedupe newBytes these findStored applyRules chooseKey dedupes describeCount excessOfTotal approveFiles"],
      "lib/upload-server/uploading/complete.ts": ["findUpload mayBeInUse isApproved examineAll isShared examined lookUp describeSealed KEY_TAKEN wasStored confirmed assemble"],
      "lib/upload-server/uploading/keys.ts": ["contentKey mustLook findStored KEY_TAKEN chooseKey already dedupes isSameContent hasOwnKeys Another describeObject acceptsKey"],
      "lib/upload-server/uploading/method.ts": ["fixesBytes replacing because refuses checks chooseMethod isAttachment warnOfGaps warnOnce warnedOf effect until"],
      "lib/upload-server/uploading/multipart.ts": ["uploadOf larger listStoredParts createUploads signParts assemble longer MULTIPART_LIFETIME approveFiles issueToken readToken isWhole"],
      "lib/upload-server/uploading/new-object.ts": ["sealMetadata withCharset describeObject dispositionOf cacheControl seal contentDisposition overwrite cache disposition call metadata"],
      "lib/upload-server/uploading/path.ts": ["MAX_PATH_BYTES UNSEEN isName u2028 u2029 u202a u202e u2066 isShortPath cleanPath u2069 segment"],
      "lib/upload-server/uploading/presign.ts": ["TOKEN_GRACE targetFor chooseMethod warnOfGaps wasStored approveFiles issueToken hasOwnKeys describeObject readsContent approved toStoredFile"],
      "lib/upload-server/uploading/quota.ts": ["enough sizes isNaN checkQuota quota space There InvalidFields filesize formatSize have left"],
      "lib/upload-server/uploading/request.ts": ["MAX_METADATA_BYTES MAX_METADATA_DEPTH discriminatedUnion MAX_BODY_BYTES MAX_NAME_BYTES actionSchema isDeeperThan parseObject MAX_ITEMS safeParse optional readText"],
      "lib/upload-server/uploading/rules.ts": ["typeForName posesAsPage sizeRuleFor isInByName Allowed asVideo passed describeAllowed storageLimit applyRules sizeRules implied"],
      "lib/upload/async/abortable.ts": ["cleanUp settle childController isSettled ending parent child milliseconds removeEventListener sleep throwIfAborted AbortController"],
      "lib/upload/async/pool.ts": ["ordinary urgent enter task isUrgent running queue turn admit createPool throwIfAborted abortable"],
      "lib/upload/hashing/read-bytes.ts": ["readAsArrayBuffer FileReader onload onerror reader arrayBuffer result readBytes Uint8Array reject blob resolve"],
      "lib/upload/image/bytes.ts": ["DataView latin1 joined fromCharCode byteOffset charCodeAt letter TextDecoder searchable buffer isSame ascii"],
      "lib/upload/image/canvas.ts": ["givesBackItsLastPixel willReadFrequently ROWS_READ_AT_ONCE OffscreenCanvas convertToBlob getImageData KNOWN_PIXEL getContext clearRect NOISE hasTransparency fillStyle"],
      "lib/upload/image/crop-picks.ts": ["WAIT_SHOWN_AFTER_MS cropOne openImage cancelled cropPicks pictures results notLoaded withPath isSaving steps race"],
      "lib/upload/image/formats/exif.ts": ["writeDirectory readDirectory FORMAT_SIZES LONGEST_TEXT ORIENTATION isExpected setUint16 HARMLESS ownText isTiff kinds LONG"],
      "lib/upload/image/formats/gif.ts": ["FRAME_CONTROL ICCRGBG1012 NETSCAPE2 ANIMEXTS1 isWholeGif gifBlocks cleanGif gifSize FOR_DISPLAY getUint16 isNeeded unlessHiding"],
      "lib/upload/image/formats/heif.ts": ["P3_PRIMARIES propertiesOf linkLength idLength aperture boxesOf tables linkAt ofKind boxes auxid HEIF"],
      "lib/upload/image/formats/hidden.ts": ["Photoshop METADATA xmpmeta inside ftyp lies Metadata adobe Exif EXIF searchable unlessHiding"],
      "lib/upload/image/formats/jpeg.ts": ["PROFILE_BYTES_PER_SEGMENT QUANTIZATION PROFILE_NAME ICC_PROFILE ARITHMETIC findMarker isRestart codeCount INTERVAL segments COMMENT HUFFMAN"],
      "lib/upload/image/formats/png.ts": ["CompressionStream COLOUR_SPACE Int32Array checksumOf CRC_TABLE setInt32 isIntact getInt32 deflate packed iCCP sRGB"],
      "lib/upload/image/formats/webp.ts": ["FRAME_HEADER_LENGTH topChunksOf forDisplay HAS_EXIF HAS_XMP PIXELS VP8L ANMF ALPH ANIM ICCP RIFF"],
      "lib/upload/image/frames.ts": ["pngHasAnimationChunk paletteLength avis gifBlocks isFrame byteAt acTL IDAT VP8X msf1 mayHaveFrames flags"],
      "lib/upload/image/image-type.ts": ["SIGNATURES ffd8ff BRANDS brands brand ff0a cxms mif1 msf1 padStart tiff avif"],
      "lib/upload/image/measure.ts": ["fromElement fromHeader READERS states heifSize jpegSize webpSize gifSize pngSize createImageBitmap naturalHeight isTurned"],
      "lib/upload/image/not-loaded.ts": ["notLoaded onLine FileRefusal navigator networkError needsReload cause false import const"],
      "lib/upload/image/redraw-whole.ts": ["CHECKS FILLER filled isWholeJpeg isWholeWebp redrawWhole isWholeGif isWholePng isWhole redraw isSame drawing"],
      "lib/upload/image/without-location.ts": ["CLEANERS cleaned clean cleanJpeg cleanWebp cleanGif cleanPng WebP withoutLocation JPEG Only unlessHiding"],
      "lib/upload/image/workers.ts": ["IDLE_MS retire idle gave PATIENCE_MS terminate NoWorker onerror postMessage onmessage inWorker script"],
      "lib/upload/network/address.ts": ["pageAddress baseURI resolveUrl globalThis location base document href catch undefined function return"],
      "lib/upload/network/browser-transport.ts": ["hasWorkerShownProgress getAllResponseHeaders hasServiceWorker mayBeIntercepted setRequestHeader browserTransport opaqueredirect cameFromServer serviceWorker isLikeStorage responseText responseURL"],
      "lib/upload/network/endpoint/batch.ts": ["askInOneRequest abortIfUnwanted assignBlame questions toRequest blameless half isOfWholeRequest readAnswers requests byHash leaves"],
      "lib/upload/network/endpoint/complaints.ts": ["error_description maySaySomething defaultmessage SENTENCE_KEYS rejectedvalue errormessage propertypath instancepath isUnderFiles constraints placeOfFile PLACE_KEYS"],
      "lib/upload/network/endpoint/confirming.ts": ["isMoreComing gather flush readConfirmation createConfirming GATHER_MS gathered MAX_BATCH_FILES askTogether confirm isAlone batch"],
      "lib/upload/network/endpoint/csrf.ts": ["__RequestVerificationToken requestverificationtoken csrfmiddlewaretoken csrftoken TOKEN _csrf xsrf XSRF csrf decodeURIComponent csrfHeaders cookie"],
      "lib/upload/network/endpoint/endpoint.ts": ["isSeenThrough requested Function watched threw readEndpointReply watchPagePolicy presignHeaders XMLHttpRequest createEndpoint csrfHeaders askMetadata"],
      "lib/upload/network/endpoint/read-refusal.ts": ["hintsAtOneFile hasFileField isOfMetadata KEY_IN_TEXT fieldErrors GLUED_KEY isInFiles subjectOf fileCount mentioned bracketed complaint"],
      "lib/upload/network/endpoint/sentences.ts": ["unauthenticated authenticated unprocessable STOCK_PHRASE insufficient STACK_TRACE temporarily acceptable validation MAX_LENGTH Traceback goroutine"],
      "lib/upload/network/endpoint/server-errors.ts": ["MAY_BE_OF_ONE_FILE isMeantForPeople TYPE_BY_STATUS mayBeOfOneFile NO_SUCH_ROUTE namesFiles failureOf isRefusal ndpoint reading oute readEndpointReply"],
      "lib/upload/network/endpoint/signing.ts": ["OPENING_FILES OPENING_BYTES GATHER_BYTES AHEAD_ROUNDS AHEAD_FILES AHEAD_BYTES batchesSent stopWaiting isCheckDue FEW_FILES isOverdue checkSoon"],
      "lib/upload/network/statuses.ts": ["isOverloaded isTransientStatus isSuccess status const"],
      "lib/upload/network/storage/buffers.ts": ["MAX_WHOLE_BYTES AppleWebKit userAgent isWebKit Chrom markRestored restored piece needsBuffer WeakSet globalThis navigator"],
      "lib/upload/network/storage/pace.ts": ["SMALL_STAGGER_MS ROUNDS_PER_RISE forgetWhatIsOld MAX_STAGGER_MS MAX_TRANSFERS lastEndedAt windowBytes MIN_WINDOW MAX_WINDOW MIN_LANES MOMENT_MS bestSpeed"],
      "lib/upload/network/storage/silence.ts": ["hasSentBytes signedAt include took assertReadable explainSilence AllowedOrigins AllowedMethods tellDeveloper hasExpired Expires reached"],
      "lib/upload/network/storage/storage-errors.ts": ["requestChecksumCalculation CHECKSUM_OF_NOTHING AccessControlList notFromStorage InvalidDigest WHEN_REQUIRED PostResponse XAmzContent readError isExpired Checksum Mismatch"],
      "lib/upload/network/storage/transfer.ts": ["BYTES_PER_TIMEOUT BLIND_PATIENCE hasHeardReply isUnexplained formHeaders repliesLost mayBeStored needsNewUrl sendOrRenew requestFor unreported isSetting"],
      "lib/upload/network/storage/turns.ts": ["isAdvanceDue MAX_BUFFERS createTurns byNetwork buffers pace bytesInFlight concurrency staggerLeft createPace MAX_LANES transfers"],
      "lib/upload/network/watchdog.ts": ["TIMEOUTS_FOR_PREFLIGHTS CONNECTIONS_PER_HOST timeoutsExcused mayBeHeldBack mayAnyBeAhead wasHeldBack isEarlier patience onGone stallTimeout WentOffline isMoving"],
      "lib/upload/network/wrong-settings.ts": ["securitypolicyviolation effectiveDirective REPEAT_AFTER_MS noteViolation blockedURI enforce forbids toldAt watchPagePolicy tellDeveloper isBlocked pathname"],
      "lib/upload/page/announcer.ts": ["isWholeSentence describeErrors wasOffline QUIET_MS unspoken hasNews isOwed speak isDue tell holdLiveRegion sentences"],
      "lib/upload/page/keep-alive.ts": ["visibilitychange beforeunload stayUnfrozen keepScreenOn sentinel wakeLock screen warnOnLeave keepAwake shared toggle keepPageAlive"],
      "lib/upload/page/live-region.ts": ["replaceChildren textContent LINGER_MS cssText dialogs timers later roots holdLiveRegion SETTLE_MS holders polite"],
      "lib/upload/page/local-storage.ts": ["localStorage quietly catch undefined function return"],
      "lib/upload/persist/file-keeper.ts": ["BATCH_FILES BATCH_BYTES writing catchUp createFileKeeper writeFiles nextBatch handleOf changes disown adopt settled"],
      "lib/upload/persist/handles.ts": ["getAsFileSystemHandle getDirectoryHandle requestPermission queryPermission getFileHandle collecting isTrusted dropped collect granted getFile collectHandles"],
      "lib/upload/persist/record.ts": ["savable going ticket toRow isDamaged isWhole inParts tidyStored isPicked replaces VERSION checkpoint"],
      "lib/upload/persist/tabs.ts": ["LOCK_PATIENCE_MS BroadcastChannel CHANNEL announceForgetting onForgetting lockDraft channel AbortSignal timeout postMessage onmessage locks"],
      "lib/upload/picking/dropped-files.ts": ["webkitGetAsEntry onUnreadable createReader readEntries readFolder fileEntry getAsFile fullPath bind readDroppedFiles readEntry isDirectory"],
      "lib/upload/picking/duplicates.ts": ["MAX_COMPARED_BYTES isPickedAgain isSameByDate isUnreadable isElsewhere namesakes sameDate byName countsAsDuplicate indexNamesakes findRepeated asking"],
      "lib/upload/picking/intake.ts": ["FILES_PER_TASK awaitVerdicts wasUntouched MS_PER_TASK namesakesOf isCancelled isDuplicate undecided mayRepeat preparer admitted isPaused"],
      "lib/upload/picking/leftovers.ts": ["COMPANION_MAGIC TemporaryItems SYSTEM_FOLDER SYSTEM_FILE Information Identifier localized Spotlight fseventsd COMPANION DS_Store __MACOSX"],
      "lib/upload/picking/paths.ts": ["webkitRelativePath droppedPaths relativePath withPath normalize pathOf WeakMap given replace path includes file"],
      "lib/upload/picking/picker.ts": ["editors editor sift readDroppedFiles withoutLeftovers editPicksWith createPicker readDrop isBlob addFiles edit not_a_file"],
      "lib/upload/picking/prepare.ts": ["PREPARED_AT_ONCE checkSizes converting objection isOver applyTransforms invalid_file preparation storedRules checkAtOnce checkSize transforms"],
      "lib/upload/picking/refusals.ts": ["disjunction isExplained ListFormat carries Turn transform_failed file_too_large needsMultipart too_many_files duplicate_file describeTypes invalid_type"],
      "lib/upload/rules/accept.ts": ["matchesType nameFamily isTypeAccepted isVagueType extensions like nameRules declared normalizeType parseAccept toUpperCase endsWith"],
      "lib/upload/rules/file-type.ts": ["EXTENSIONS_BY_TYPE TYPE_BY_EXTENSION wordprocessingml openxmlformats officedocument presentationml spreadsheetml isMislabelled UNKNOWN_TYPE opendocument presentation compressed"],
      "lib/upload/rules/size.ts": ["maximumFractionDigits unitDisplay formatters limitBytes formatter kilobyte megabyte gigabyte terabyte powerFor inTenths justOver"],
      "lib/upload/running/failure.ts": ["MAX_SENTENCE_LENGTH MESSAGE_BY_TYPE contenttype plainWords RAW_KEY charAt bfiles words invalid_response session_expired server_error cors_error"],
      "lib/upload/running/job.ts": ["onHash movedBytes countMoved createJob patch setProgress claimHash sentBytes setPhase isWorking throwIfAborted stage"],
      "lib/upload/running/lazy-pipeline.ts": ["connectOnceLoaded connections createPipeline createLazyPipeline loading disconnect pipeline forget load discard connect hash"],
      "lib/upload/running/metadata.ts": ["configMetadata ownMetadata isOwn json given stringify JSON metadata typeof true undefined function"],
      "lib/upload/running/runner.ts": ["isMetadataRefused isSuspended starting STOPPED countsAsDuplicate configMetadata createJob withHash stopped started abandon isOwn"],
      "lib/upload/running/shared-pipelines.ts": ["isSameEndpoint alike uses sharePipeline createLazyPipeline createNetwork isShallowEqual pipeline release void network endpoint"],
      "lib/upload/state/callbacks.ts": ["lastValue lastFiles callback argument lastRows onValue rowsOf onFilesChange onUploadError safely createCallbacks onUploadComplete"],
      "lib/upload/state/default-value.ts": ["takeMoved fresh followDefault incoming hasSameKeys present keysOf added listed moved after saved"],
      "lib/upload/state/entry.ts": ["WORK_PHASES statusOf hasBegun toFileUpload describeStored thumbnailUrl tidyStored normalize errorType sentBytes isComplete isChecking"],
      "lib/upload/state/equal.ts": ["getPrototypeOf prototype isShallowEqual reuse isRecord previous isArray every item next Array keys"],
      "lib/upload/state/rows.ts": ["withPreview objectUrls revoke toFileUpload createRows revokeAll refresh preview isShallowEqual revokeObjectURL createObjectURL known"],
      "lib/upload/state/speed.ts": ["SAMPLE_MS unsampled elapsed createSpeedMeter MEMORY_MS isMoving since performance milliseconds moved round kept"],
      "lib/upload/state/store.ts": ["dismissErrorOf IDLE_TICK_MS isPublishing enterIndexes leaveIndexes pauseFor schedule idOrHash derive meter sqrt tick"],
      "lib/upload/state/stored-files.ts": ["FIELDS bigint textOf listStored thumbnailUrl tidyStored isRecord isSizeUnknown fromEntries resolveType Infinity flat"],
      "lib/upload/state/value-sync.ts": ["MAX_AWAITED_UNCONTROLLED receiveDefault receiveValue MAX_AWAITED isSameList isSameFile findEcho entryFor reports awaited sorted placed"],
      "lib/upload/text/block-messages.ts": ["Previous Download Attach Write Sends Close Cover Send Next Open blockEnglish Uploading"],
      "lib/upload/text/locale.ts": ["supportedLocalesOf resolveLocale NumberFormat isKnown written replaceAll Intl trim replace String find catch"],
      "lib/upload/listeners.ts": ["visibilitychange isWholeSentence replaceChildren describeErrors holdLiveRegion beforeunload stayUnfrozen keepScreenOn textContent wasOffline lastValue lastFiles"],
    },
    engine: {
      "hooks/use-file-upload.ts": "",
      "lib/upload-server/approve.ts": "",
      "lib/upload-server/complete.ts": "",
      "lib/upload-server/index.ts": "upload-server",
      "lib/upload-server/options.ts": "",
      "lib/upload-server/presign.ts": "",
      "lib/upload-server/request.ts": "",
      "lib/upload-server/route.ts": "",
      "lib/upload/config.ts": "",
      "lib/upload/contract.ts": "",
      "lib/upload/entry.ts": "",
      "lib/upload/image/check-dimensions.ts": "check-dimensions",
      "lib/upload/image/draw.ts": "",
      "lib/upload/image/image.worker.ts": "",
      "lib/upload/image/inspect.ts": "",
      "lib/upload/image/redraw.ts": "",
      "lib/upload/image/resize-image.ts": "resize-image",
      "lib/upload/intake.ts": "",
      "lib/upload/messages.ts": "",
      "lib/upload/network/transport.ts": "",
      "lib/upload/pipeline.ts": "",
      "lib/upload/runner.ts": "",
      "lib/upload/simulated-transport.ts": "simulated-transport",
      "lib/upload/store.ts": "",
      "lib/upload/types.ts": "",
      "lib/upload/uploader.ts": "",
      "hooks/upload/dom.ts": "",
      "hooks/upload/drags.ts": "",
      "hooks/upload/file-kind.ts": "",
      "hooks/upload/list-context.ts": "",
      "hooks/upload/props.ts": "",
      "hooks/upload/use-avatar.ts": "",
      "hooks/upload/use-block-text.ts": "",
      "hooks/upload/use-crop-frame.ts": "",
      "hooks/upload/use-crop.ts": "",
      "hooks/upload/use-drop-target.ts": "",
      "hooks/upload/use-file-link.ts": "",
      "hooks/upload/use-focus-rescue.ts": "",
      "hooks/upload/use-latest.ts": "",
      "hooks/upload/use-modal.ts": "",
      "hooks/upload/use-on-demand.ts": "",
      "hooks/upload/use-page-drag.ts": "",
      "hooks/upload/use-stored-files.ts": "",
      "hooks/upload/use-thumbnail.ts": "",
      "hooks/upload/use-upload-errors.ts": "",
      "hooks/upload/use-upload-form.ts": "",
      "hooks/upload/use-upload-picker.ts": "",
      "hooks/upload/use-upload-sorting.ts": "",
      "hooks/upload/use-upload-text.ts": "",
      "hooks/upload/use-uploader.ts": "",
      "hooks/upload/use-windowed-rows.ts": "",
      "lib/upload-disk/addresses.ts": "",
      "lib/upload-disk/copy-to-bucket.ts": "",
      "lib/upload-disk/handler.ts": "",
      "lib/upload-disk/index.ts": "upload-disk",
      "lib/upload-disk/objects.ts": "",
      "lib/upload-server/doctor/bucket-settings.ts": "",
      "lib/upload-server/doctor/check-storage.ts": "",
      "lib/upload-server/doctor/cli.ts": "",
      "lib/upload-server/doctor/finding.ts": "",
      "lib/upload-server/s3/client.ts": "",
      "lib/upload-server/s3/create-storage.ts": "",
      "lib/upload-server/s3/move.ts": "",
      "lib/upload-server/s3/multipart.ts": "",
      "lib/upload-server/s3/options.ts": "",
      "lib/upload-server/s3/prepare.ts": "",
      "lib/upload-server/s3/providers.ts": "",
      "lib/upload-server/s3/send.ts": "",
      "lib/upload-server/s3/sign-uploads.ts": "",
      "lib/upload-server/s3/trials.ts": "",
      "lib/upload/image/convert-heic.ts": "convert-heic",
      "lib/upload/image/decode-heic.ts": "",
      "lib/upload/image/heic.worker.ts": "",
      "lib/upload/image/strip-location.ts": "strip-location",
      "lib/upload/locales/counting.ts": "",
      "lib/upload/locales/upload-locale-ar.ts": "upload-locale-ar",
      "lib/upload/locales/upload-locale-de.ts": "upload-locale-de",
      "lib/upload/locales/upload-locale-es.ts": "upload-locale-es",
      "lib/upload/locales/upload-locale-fr.ts": "upload-locale-fr",
      "lib/upload/locales/upload-locale-it.ts": "upload-locale-it",
      "lib/upload/locales/upload-locale-ja.ts": "upload-locale-ja",
      "lib/upload/locales/upload-locale-ko.ts": "upload-locale-ko",
      "lib/upload/locales/upload-locale-nl.ts": "upload-locale-nl",
      "lib/upload/locales/upload-locale-pl.ts": "upload-locale-pl",
      "lib/upload/locales/upload-locale-pt-BR.ts": "upload-locale-pt-BR",
      "lib/upload/locales/upload-locale-ru.ts": "upload-locale-ru",
      "lib/upload/locales/upload-locale-tr.ts": "upload-locale-tr",
      "lib/upload/locales/upload-locale-zh-CN.ts": "upload-locale-zh-CN",
      "lib/upload/persist/database.ts": "",
      "lib/upload/persist/draft.ts": "",
      "lib/upload/persist/persist-uploads.ts": "persist-uploads",
      "lib/upload/persist/restore.ts": "",
      "lib/upload/picking/transform.ts": "",
      "lib/upload/state/snapshot.ts": "",
      "lib/upload/upload-file.ts": "upload-file",
      "lib/upload-disk/files.ts": "",
      "lib/upload-server/content.ts": "",
      "lib/upload-server/core/batch.ts": "",
      "lib/upload-server/core/errors.ts": "",
      "lib/upload-server/core/holds.ts": "",
      "lib/upload-server/core/signing.ts": "",
      "lib/upload-server/core/storage.ts": "",
      "lib/upload-server/core/thumbnails.ts": "",
      "lib/upload-server/process-images.ts": "process-images",
      "lib/upload-server/proof.ts": "",
      "lib/upload-server/s3/objects.ts": "",
      "lib/upload-server/stored.ts": "",
      "lib/upload-server/sweep.ts": "",
      "lib/upload-setup.ts": "upload-setup",
      "lib/upload/batches.ts": "",
      "lib/upload/digest.ts": "",
      "lib/upload/endpoint.ts": "",
      "lib/upload/errors.ts": "",
      "lib/upload/hash.worker.ts": "",
      "lib/upload/hasher.ts": "",
      "lib/upload/image/crop.ts": "",
      "lib/upload/image/formats.ts": "",
      "lib/upload/image/heif.ts": "",
      "lib/upload/image/jpeg.ts": "",
      "lib/upload/image/metadata.ts": "",
      "lib/upload/image/png.ts": "",
      "lib/upload/image/webp.ts": "",
      "lib/upload/multipart.ts": "",
      "lib/upload/pace.ts": "",
      "lib/upload/primitives.ts": "",
      "lib/upload/request.ts": "",
      "lib/upload/retries.ts": "",
      "lib/upload/rules.ts": "",
      "lib/upload/server-errors.ts": "",
      "lib/upload/transfer.ts": "",
      "lib/upload/value-sync.ts": "",
    },
    bridges: {
      "components/upload/list-context.ts": {"ts":"export {\n  ListContext,\n  type Place,\n  RowContext,\n  useListItem as useRow,\n} from \"@/hooks/upload/list-context\"\n","js":"export { ListContext, RowContext, useListItem as useRow } from \"@/hooks/upload/list-context\";\n"},
      "hooks/use-avatar.ts": {"ts":"import { useCallback } from \"react\"\nimport { useAvatar as usePresentAvatar } from \"@/hooks/upload/use-avatar\"\nimport { useUploadContext } from \"@/hooks/use-file-upload\"\nimport { notPrepared } from \"@/lib/upload/errors\"\n\nexport function useAvatar() {\n  const { uploader } = useUploadContext()\n  const { replaceWith, ...state } = usePresentAvatar()\n\n  function chooseImage(files: File[]) {\n    let chosen: File | undefined\n    // The edit never ends, since the component uploads the picture itself.\n    replaceWith(files, ([file]) => {\n      chosen = file\n      return new Promise(() => {})\n    })\n    return chosen\n  }\n\n  const refuseUnprepared = (file: File, cause: unknown) =>\n    uploader.refuse(notPrepared(file, cause, uploader.getSnapshot().display))\n  const upload = useCallback(\n    (file: File) => uploader.actions.addFiles([file], { replace: true }),\n    [uploader],\n  )\n  return { ...state, chooseImage, refuseUnprepared, upload }\n}\n","js":"import { useCallback } from \"react\";\nimport { useAvatar as usePresentAvatar } from \"@/hooks/upload/use-avatar\";\nimport { useUploadContext } from \"@/hooks/use-file-upload\";\nimport { notPrepared } from \"@/lib/upload/errors\";\nexport function useAvatar() {\n\tconst { uploader } = useUploadContext();\n\tconst { replaceWith, ...state } = usePresentAvatar();\n\tfunction chooseImage(files) {\n\t\tlet chosen;\n\t\t// The edit never ends, since the component uploads the picture itself.\n\t\treplaceWith(files, ([file]) => {\n\t\t\tchosen = file;\n\t\t\treturn new Promise(() => {});\n\t\t});\n\t\treturn chosen;\n\t}\n\tconst refuseUnprepared = (file, cause) => uploader.refuse(notPrepared(file, cause, uploader.getSnapshot().display));\n\tconst upload = useCallback((file) => uploader.actions.addFiles([file], { replace: true }), [uploader]);\n\treturn {\n\t\t...state,\n\t\tchooseImage,\n\t\trefuseUnprepared,\n\t\tupload\n\t};\n}\n"},
      "hooks/use-crop.ts": {"ts":"import { useEffect, useState } from \"react\"\nimport type { Area } from \"@/lib/upload/image/draw\"\nimport { redraw, toFile, writableType } from \"@/lib/upload/image/redraw\"\n\nexport type { Area }\n\n/** `onDone` gets the cropped file, or `file` itself where this browser cannot crop it. */\nexport function useCrop(file: File, size: number, onDone: (file: File) => void) {\n  const [image, setImage] = useState<{ url: string; ratio: number }>()\n  const [crop, save] = useState<Area>()\n\n  useEffect(() => {\n    if (file.type === \"image/svg+xml\") return onDone(file)\n    const picture = new Image()\n    const url = URL.createObjectURL(file)\n    picture.onload = () => setImage({ url, ratio: picture.naturalWidth / picture.naturalHeight })\n    picture.onerror = () => onDone(file)\n    picture.src = url\n    return () => {\n      picture.onload = null\n      picture.onerror = null\n      URL.revokeObjectURL(url)\n    }\n  }, [file, onDone])\n\n  useEffect(() => {\n    if (!crop) return\n    let isCurrent = true\n    redraw(file, { crop, maxWidth: size, type: writableType(file, file.type), quality: 0.9 })\n      .then((drawing) => (typeof drawing === \"string\" ? file : toFile(drawing.blob, file)))\n      .catch(() => file)\n      .then((result) => isCurrent && onDone(result))\n    return () => {\n      isCurrent = false\n    }\n  }, [file, crop, size, onDone])\n\n  return { image, isSaving: crop !== undefined, save }\n}\n","js":"import { useEffect, useState } from \"react\";\nimport { redraw, toFile, writableType } from \"@/lib/upload/image/redraw\";\n/** `onDone` gets the cropped file, or `file` itself where this browser cannot crop it. */\nexport function useCrop(file, size, onDone) {\n\tconst [image, setImage] = useState();\n\tconst [crop, save] = useState();\n\tuseEffect(() => {\n\t\tif (file.type === \"image/svg+xml\") return onDone(file);\n\t\tconst picture = new Image();\n\t\tconst url = URL.createObjectURL(file);\n\t\tpicture.onload = () => setImage({\n\t\t\turl,\n\t\t\tratio: picture.naturalWidth / picture.naturalHeight\n\t\t});\n\t\tpicture.onerror = () => onDone(file);\n\t\tpicture.src = url;\n\t\treturn () => {\n\t\t\tpicture.onload = null;\n\t\t\tpicture.onerror = null;\n\t\t\tURL.revokeObjectURL(url);\n\t\t};\n\t}, [file, onDone]);\n\tuseEffect(() => {\n\t\tif (!crop) return;\n\t\tlet isCurrent = true;\n\t\tredraw(file, {\n\t\t\tcrop,\n\t\t\tmaxWidth: size,\n\t\t\ttype: writableType(file, file.type),\n\t\t\tquality: .9\n\t\t}).then((drawing) => typeof drawing === \"string\" ? file : toFile(drawing.blob, file)).catch(() => file).then((result) => isCurrent && onDone(result));\n\t\treturn () => {\n\t\t\tisCurrent = false;\n\t\t};\n\t}, [\n\t\tfile,\n\t\tcrop,\n\t\tsize,\n\t\tonDone\n\t]);\n\treturn {\n\t\timage,\n\t\tisSaving: crop !== undefined,\n\t\tsave\n\t};\n}\n"},
      "hooks/use-focus-rescue.ts": {"ts":"export { useFocusRescue } from \"@/hooks/upload/use-focus-rescue\"\n","js":"export { useFocusRescue } from \"@/hooks/upload/use-focus-rescue\";\n"},
      "hooks/use-modal.ts": {"ts":"export { useModal } from \"@/hooks/upload/use-modal\"\n","js":"export { useModal } from \"@/hooks/upload/use-modal\";\n"},
      "hooks/use-on-demand.ts": {"ts":"export { useOnDemand } from \"@/hooks/upload/use-on-demand\"\n","js":"export { useOnDemand } from \"@/hooks/upload/use-on-demand\";\n"},
      "hooks/use-thumbnail.ts": {"ts":"export type { Previewable } from \"@/hooks/upload/use-thumbnail\"\nexport { useThumbnail } from \"@/hooks/upload/use-thumbnail\"\n","js":"export { useThumbnail } from \"@/hooks/upload/use-thumbnail\";\n"},
      "hooks/use-upload-drop.ts": {"ts":"import { useDropTarget } from \"@/hooks/upload/use-drop-target\"\nimport type { Picker } from \"@/hooks/upload/use-upload-picker\"\n\nexport function useUploadDrop(picker: Picker, onFiles: (files: File[]) => void, anywhere = false) {\n  const { disabled } = picker\n  const { drag, props } = useDropTarget({ anywhere, disabled, onFiles, refuseLinks: true })\n  return { drag, watcher: null, rootProps: props }\n}\n","js":"import { useDropTarget } from \"@/hooks/upload/use-drop-target\";\nexport function useUploadDrop(picker, onFiles, anywhere = false) {\n\tconst { disabled } = picker;\n\tconst { drag, props } = useDropTarget({\n\t\tanywhere,\n\t\tdisabled,\n\t\tonFiles,\n\t\trefuseLinks: true\n\t});\n\treturn {\n\t\tdrag,\n\t\twatcher: null,\n\t\trootProps: props\n\t};\n}\n"},
      "hooks/use-upload-form.ts": {"ts":"import { type RefObject, useEffect } from \"react\"\nimport { useUploadForm as usePresentForm } from \"@/hooks/upload/use-upload-form\"\n\nexport function useUploadForm(inputRef: RefObject<HTMLInputElement | null>, required: boolean) {\n  usePresentForm(inputRef, { required })\n  // The component reads the picked files itself.\n  useEffect(() => {\n    if (inputRef.current) inputRef.current.onchange = null\n  })\n}\n","js":"import { useEffect } from \"react\";\nimport { useUploadForm as usePresentForm } from \"@/hooks/upload/use-upload-form\";\nexport function useUploadForm(inputRef, required) {\n\tusePresentForm(inputRef, { required });\n\t// The component reads the picked files itself.\n\tuseEffect(() => {\n\t\tif (inputRef.current) inputRef.current.onchange = null;\n\t});\n}\n"},
      "hooks/use-upload-picker.ts": {"ts":"export type { Picker } from \"@/hooks/upload/use-upload-picker\"\nexport { useUploadPicker } from \"@/hooks/upload/use-upload-picker\"\n","js":"export { useUploadPicker } from \"@/hooks/upload/use-upload-picker\";\n"},
      "hooks/use-upload-sorting.ts": {"ts":"export { countColumns } from \"@/hooks/upload/dom\"\nexport { useUploadSorting } from \"@/hooks/upload/use-upload-sorting\"\n","js":"export { countColumns } from \"@/hooks/upload/dom\";\nexport { useUploadSorting } from \"@/hooks/upload/use-upload-sorting\";\n"},
      "hooks/use-upload-text.ts": {"ts":"export { useUploadText } from \"@/hooks/upload/use-upload-text\"\n","js":"export { useUploadText } from \"@/hooks/upload/use-upload-text\";\n"},
      "hooks/use-uploader.ts": {"ts":"export { useBrowserLayoutEffect } from \"@/hooks/upload/use-latest\"\nexport { useUploader } from \"@/hooks/upload/use-uploader\"\n","js":"export { useBrowserLayoutEffect } from \"@/hooks/upload/use-latest\";\nexport { useUploader } from \"@/hooks/upload/use-uploader\";\n"},
    },
    parts: {
      "components/upload/icons.ts": "AddFolderIcon AddIcon AddImageIcon AllDoneIcon ArchiveFileIcon AscendingIcon AttachIcon AudioFileIcon BusyIcon CameraIcon CloseIcon CodeFileIcon CollapseIcon CoverIcon CropIcon DeleteIcon DescendingIcon DocumentFileIcon DoneIcon DownloadIcon EmptySlotIcon ErrorIcon ExpandIcon FolderIcon FullIcon HandleIcon ImageFileIcon LibraryIcon MicrophoneIcon NextIcon OfflineIcon OpenIcon PauseIcon PdfFileIcon PersonIcon PlainFileIcon PreviousIcon RefusedIcon RemoveIcon RenameIcon ReplaceIcon ResumeIcon RetryIcon SearchIcon SendIcon SpreadsheetFileIcon StopIcon SwitchCameraIcon UnsortedIcon UploadIcon VideoFileIcon VideoIcon ZoomInIcon ZoomOutIcon",
      "components/upload/list-item-text.tsx": "ListItemDescription ListItemFolder ListItemName ListItemReplacing",
      "components/upload/radix-progress.ts": "ProgressProps useRadixProgress",
      "components/upload/shapes.ts": "buttonVariants shapes",
      "components/upload-drop-hint.tsx": "DropHint",
      "components/upload-composer-sending.ts": "Card ComposerMessage Destination Outgoing useComposer",
      "components/upload-retry-failed.tsx": "RetryFailed",
      "components/upload/use-windowed-rows.ts": "WindowedSlot useWindowedRows",
      "components/upload-viewer-media.tsx": "DownloadLink Viewable ViewerMedia",
    },
  }
}
