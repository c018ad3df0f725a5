import { DatabaseSync } from "node:sqlite"
import { expect, test } from "vitest"
import { createRecords, keysOf, SCHEMA } from "@/docs/recipes/records"
import {
  clientOf,
  currentUser,
  makeFile,
  openBucket,
  SECRET,
  transfer,
} from "@/tests/support/storage"

const { read, storage } = await openBucket()
const note = (name, size = 40) => makeFile(name, name.padEnd(size))

function formWith(...files) {
  const form = new FormData()
  for (const { key } of files) form.append("attachments", key)
  return form
}

test("a shared record's files, from upload to clean-up", async () => {
  const db = new DatabaseSync(":memory:")
  db.exec(`${SCHEMA}; INSERT INTO editors VALUES (1, 'ada'), (1, 'bo')`)
  const records = createRecords({ storage, secret: SECRET, currentUser }, db, 100)
  const [ada, bo] = [clientOf(records.route), clientOf(records.route, "bo")]
  const names = async () => (await records.load(1, "bo")).map(({ name }) => name)
  const visit = (user, { key }) =>
    records.downloads.handler(
      new Request(`http://127.0.0.1/files?${new URLSearchParams({ key })}`, {
        headers: { "x-user": user },
      }),
    )

  // Files count against the quota whether they are saved or not.
  const [plan, draft] = [await ada.upload(note("plan.txt")), await ada.upload(note("draft.txt"))]
  expect((await ada.ask(note("more.txt"))).message).toContain("20 bytes left")
  await records.save(1, "ada", formWith(plan))

  // A colleague keeps what the record has, and adds only their own.
  const reply = await bo.upload(note("reply.txt"))
  await expect(records.save(1, "bo", formWith(plan, draft))).rejects.toThrow("not be found")
  await expect(records.save(1, "eve", formWith(plan))).rejects.toThrow("may not edit")
  await records.save(1, "bo", formWith(reply, plan))
  await records.save(1, "bo", formWith())
  expect(await names()).toEqual(["reply.txt", "plan.txt"])

  // A tab from before that save cannot take the reply away.
  const stale = formWith(plan)
  stale.set("shown", keysOf([plan]))
  await expect(records.save(1, "ada", stale)).rejects.toThrow("Someone else has changed")
  expect((await visit("ada", draft)).status).toBe(302)

  // Requests that overlap can overshoot the quota, but what is saved cannot.
  const extras = [note("a.txt", 60), note("b.txt", 60)]
  const grants = await Promise.all(extras.map((file) => bo.presign(file)))
  await Promise.all(grants.map((grant, index) => transfer(grant, extras[index].bytes)))
  await expect(records.save(1, "bo", formWith(...grants))).rejects.toThrow("space is full")
  expect(await names()).toEqual(["reply.txt", "plan.txt"])

  const link = await visit("bo", plan)
  expect(await (await fetch(link.headers.get("location"))).text()).toContain("plan.txt")
  const refused = await Promise.all([visit("eve", plan), visit("", plan), visit("bo", draft)])
  expect(refused.map(({ status }) => status)).toEqual([403, 401, 403])

  await records.save(1, "ada", formWith(reply))
  expect(await records.cleanUp()).toEqual([])
  const unused = [plan, draft, ...grants].map(({ key }) => key)
  expect(await records.cleanUp(0)).toEqual(unused.sort())
  expect(await read(reply.key)).not.toBeNull()
  expect((await ada.ask(note("all.txt", 100))).status).toBe(200)
})
