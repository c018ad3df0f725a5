import { randomUUID } from "node:crypto"
import { createAdaptorServer } from "@hono/node-server"
import { expect, test } from "vitest"
import { createAlbums } from "@/docs/recipes/albums"
import { createAvatars } from "@/docs/recipes/avatar"
import { createGallery } from "@/docs/recipes/gallery"
import { withExpress, withHono, withNode } from "@/docs/recipes/mount"
import { createAttachments } from "@/docs/recipes/temporary-prefix"
import {
  clientOf,
  currentUser,
  describeFile,
  MIB,
  makeFile,
  openBucket,
  SECRET,
  serve,
  transfer,
} from "@/tests/support/storage"

const { connect, put, read, storage } = await openBucket()
const app = { storage, secret: SECRET, currentUser }
const photo = (name = "me.png") => makeFile(name)

function formWith(name, ...keys) {
  const form = new FormData()
  for (const key of keys) form.append(name, key)
  return form
}

async function overHttp(server) {
  const url = `${await serve(server)}/upload/signed-url`
  const handler = async (request) =>
    fetch(url, { method: "POST", headers: request.headers, body: await request.text() })
  return { url, client: clientOf({ handler }) }
}

test.each([
  ["node:http", withNode],
  ["Express", withExpress],
  [
    "Hono",
    (route) => createAdaptorServer({ fetch: withHono(route).fetch, overrideGlobalObjects: false }),
  ],
])("the handler runs under %s", async (_, mount) => {
  const { url, client } = await overHttp(mount(connect().route))
  const file = makeFile("é.txt")
  expect(await read((await client.upload(file)).key)).toMatchObject({ sha256: file.sha256 })
  expect((await client.as("").ask(file)).status).toBe(401)
  expect((await fetch(url)).status).toBe(405)

  // Without a length, and never finished: the answer cannot have waited for the rest.
  const body = new ReadableStream({ start: (stream) => stream.enqueue(new Uint8Array(MIB + 1)) })
  const headers = { "content-type": "application/json" }
  expect((await fetch(url, { method: "POST", headers, body, duplex: "half" })).status).toBe(413)
})

test("the saved avatar always exists, and the replaced one is swept", async () => {
  let current = null
  // Storage signs by the real clock, so the pictures are aged instead.
  let areOld = false
  const aged = (object) => (object && areOld ? { ...object, lastModified: new Date(1000) } : object)
  const head = async (key) => aged(await storage.head(key))
  const list = async (page) => ({ objects: (await storage.list(page)).objects.map(aged) })
  const { route, save, cleanUp } = createAvatars(
    { ...app, storage: { ...storage, head, list } },
    {
      async setAvatar(_, key) {
        current = key
      },
      avatarsAmong: async (keys) => keys.filter((key) => key === current),
    },
  )
  const client = clientOf(route)
  const [first, second] = [await client.upload(photo()), await client.upload(photo())]
  await save("ada", formWith("avatar", first.key))
  await Promise.all([second, first].map(({ key }) => save("ada", formWith("avatar", key))))
  await expect(save("eve", formWith("avatar", second.key))).rejects.toThrow(/not be found/)
  await save("ada", formWith("avatar"))
  const [saved, oldTab] = [current, formWith("avatar", "")]
  oldTab.set("avatarShown", "")
  await save("ada", oldTab)
  expect(current).toBe(saved)
  areOld = true
  expect((await cleanUp()).deleted).toEqual(
    [first.key, second.key].filter((key) => key !== current),
  )
  expect(await read(current)).not.toBeNull()
  await save("ada", formWith("avatar", ""))
  expect(current).toBeNull()
})

test("saving a form moves its files out of the temporary prefix, and editing it keeps them", async () => {
  const { route, save } = createAttachments(app)
  const client = clientOf(route)
  const { key } = await client.upload(makeFile("old.txt"))
  const [old] = await save("ada", formWith("attachments", key))
  expect([key, old.key, await read(key)]).toEqual([
    expect.stringMatching(/^tmp\//),
    key.replace("tmp", "attachments"),
    null,
  ])
  // The app failed to store that, and the same form comes again.
  expect(await save("ada", formWith("attachments", key))).toEqual([old])
  await expect(save("eve", formWith("attachments", key))).rejects.toThrow(/not be found/)
  const added = await client.upload(makeFile("new.txt"))
  const edited = await save("ada", formWith("attachments", old.key, added.key))
  expect(await client.verify(edited.map((file) => file.key))).toMatchObject([
    old,
    { name: "new.txt" },
  ])
})

test("a gallery lists and deletes its owner's photos only", async () => {
  const { route, page, remove } = createGallery(app)
  const user = randomUUID()
  await clientOf(route, `${user}/more`).upload(photo())
  await Promise.all(
    Array.from({ length: 25 }, (_, n) => clientOf(route, user).upload(photo(`${n}.png`))),
  )
  await put(`gallery/${user}/0-foreign`)
  const first = await page(user)
  const last = await page(user, first.cursor)
  expect(new Set([...first.photos, ...last.photos].map(({ name }) => name)).size).toBe(25)

  const [{ key, viewUrl }] = last.photos
  await expect(remove("eve", key)).rejects.toThrow(/not be found/)
  await expect(createGallery(app, async (keys) => keys).remove(user, key)).rejects.toThrow("in use")
  expect((await fetch(viewUrl)).status).toBe(200)
  await remove(user, key)
  expect(await read(key)).toBeNull()
})

test("an album is checked from metadata, and records its photos", async () => {
  const route = createAlbums(app, {
    find: async (id, user) => (user === "ada" ? { id, bytesLeft: 100 } : undefined),
    addPhoto: async (id, { size }) => ({ photoId: id + size }),
  })
  const ask = (body, user) => clientOf(route, user).call({ ...body, metadata: { albumId: 1 } })
  const file = makeFile("a.png", "png")
  const files = [describeFile(file)]
  expect((await ask({ files }, "eve")).status).toBe(403)
  expect((await ask({ files: [{ ...files[0], filesize: 101 }] })).message).toBe(
    "The album is full.",
  )
  const granted = await ask({ files })
  await transfer(granted.files[0], file.bytes)
  expect((await ask({ ...granted, action: "complete" })).files[0].data).toEqual({ photoId: 4 })
})
