import type { DatabaseSync } from "node:sqlite"
import {
  createDownloadRoute,
  createUploadRoute,
  type StoredFile,
  UploadRejection,
} from "@/lib/upload-server"
import type { App } from "./app"

export const SCHEMA = `
  CREATE TABLE editors (record INTEGER, user TEXT, PRIMARY KEY (record, user));
  -- A row for each upload, saved or not, since both take up space.
  CREATE TABLE files (
    key TEXT PRIMARY KEY, owner TEXT NOT NULL,
    name TEXT NOT NULL, size INTEGER NOT NULL, type TEXT NOT NULL
  );
  CREATE TABLE attachments (
    record INTEGER, position INTEGER, key TEXT NOT NULL REFERENCES files,
    PRIMARY KEY (record, position)
  );
  CREATE INDEX files_by_owner ON files (owner);
  CREATE INDEX attachments_by_key ON attachments (key);
`

const TEN_DAYS = 10 * 24 * 3600

export const keysOf = (files: StoredFile[]) => JSON.stringify(files.map(({ key }) => key))

export function createRecords(
  { storage, secret, currentUser }: App,
  db: DatabaseSync,
  quota: number,
) {
  const query = <Row>(sql: string, ...values: (string | number)[]) =>
    db.prepare(sql).all(...values) as Row[]

  function bytesLeft(owner: string) {
    const [row] = query<{ used: number }>(
      "SELECT total(size) AS used FROM files WHERE owner = ?",
      owner,
    )
    return quota - (row?.used ?? 0)
  }

  function addFile(owner: string, { key, name, size, type }: StoredFile) {
    query("INSERT OR IGNORE INTO files VALUES (?, ?, ?, ?, ?)", key, owner, name, size, type)
  }

  const route = createUploadRoute({
    name: "records",
    storage,
    secret,
    accept: "image/*,.pdf,.txt",
    checkContent: true,
    maxTotalSize: "100MB",
    authorize: async ({ request }) => ({ owner: (await currentUser(request)).id }),
    quota: ({ context }) => bytesLeft(context.owner),
    onUploadComplete: ({ file, context }) => addFile(context.owner, file),
  })

  function filesOf(record: number, user: string) {
    if (query("SELECT 1 FROM editors WHERE record = ? AND user = ?", record, user).length === 0) {
      throw new UploadRejection("You may not edit this record.", { status: 403 })
    }
    return query<StoredFile>(
      `SELECT key, name, size, type FROM attachments JOIN files USING (key)
       WHERE record = ? ORDER BY position`,
      record,
    )
  }

  /** For the edit form's `defaultValue`. */
  const load = async (record: number, user: string) =>
    route.view(filesOf(record, user), { owner: user })

  /**
   * The form's handler. Give the picker `sendEmpty`, so that an emptied list sends a value, and
   * give the form a hidden input `shown`, with `keysOf(files)` for the files that it was loaded with.
   */
  async function save(record: number, user: string, form: FormData) {
    // From the database, never from the form: these pass unchecked.
    const keep = filesOf(record, user)
    if (!form.has("attachments")) return
    const shown = form.get("shown") ?? keysOf(keep)
    const files = await route.verify(form.getAll("attachments"), { owner: user, keep })
    const hadLeft = bytesLeft(user)
    db.exec("BEGIN")
    try {
      // Saving an old list would take away the files that a colleague has added since.
      if (keysOf(filesOf(record, user)) !== shown) {
        throw new UploadRejection("Someone else has changed these files. Reload the page.")
      }
      query("DELETE FROM attachments WHERE record = ?", record)
      for (const [position, file] of files.entries()) {
        // A client can skip its confirmation, so a file may be counted only now.
        addFile(user, file)
        query("INSERT INTO attachments VALUES (?, ?, ?)", record, position, file.key)
      }
      if (bytesLeft(user) < Math.min(0, hadLeft)) throw new UploadRejection("Your space is full.")
      db.exec("COMMIT")
    } catch (error) {
      db.exec("ROLLBACK")
      throw error
    }
  }

  /** Mount its handler at `/files`. A link to `/files?key=…` then opens for the record's editors. */
  const downloads = createDownloadRoute({
    storage,
    // So that a person can open their own upload before it is saved.
    uploads: route,
    async authorize({ request, key }) {
      const { id } = await currentUser(request)
      const sql = "SELECT 1 FROM attachments JOIN editors USING (record) WHERE key = ? AND user = ?"
      return query(sql, key, id).length > 0
    },
  })

  /** Run it every night. It deletes files that were removed or never saved, and frees their space. */
  async function cleanUp(olderThan = TEN_DAYS) {
    const among = "key IN (SELECT value FROM json_each(?))"
    const { deleted } = await route.sweep({
      olderThan,
      inUse: (keys) =>
        query<{ key: string }>(
          `SELECT key FROM attachments WHERE ${among}`,
          JSON.stringify(keys),
        ).map(({ key }) => key),
    })
    query(`DELETE FROM files WHERE ${among}`, JSON.stringify(deleted))
    return deleted
  }

  return { route, downloads, load, save, cleanUp }
}
