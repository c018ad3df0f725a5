import { describe, expect, test, vi } from "vitest"
import { cdp, page, userEvent } from "vitest/browser"
import {
  Dropzone,
  List,
  ListItem,
  ListItemName,
  ListItemRemove,
  Summary,
  useFileUpload,
} from "@/components/upload"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import {
  drop,
  file,
  mount,
  names,
  pointAt,
  simulated,
  slot,
  slots,
  stored,
  untilStatuses,
} from "../support/uploader"

const button = (name) => page.getByRole("button", { name, exact: true })
const submitted = () => new FormData(document.querySelector("form")).getAll("keys")
const phases = () => slots("item").map((row) => row.dataset.phase)
const inForm = (list) => (
  <form>
    <Dropzone name="keys" size="sm" />
    {list}
  </form>
)

/** A transport whose transfers stand at `shares[name]` until that is changed. */
const holding = (shares) => simulated({ holdAt: ({ filename }) => shares[filename] })

test("one file's progress renders its own row only", async () => {
  const shares = { a: 0.2, b: 0.2 }
  const rendered = []
  function Count() {
    rendered.push("selector")
    return useFileUpload((upload) => ({ count: upload.files.length })).count
  }
  const row = (one) => {
    rendered.push(one.name)
    return <ListItem />
  }
  await mount({
    config: { transport: holding(shares) },
    children: inForm(
      <>
        <Count />
        <List>{row}</List>
      </>,
    ),
  })
  drop(file("a", "a".repeat(100)), file("b", "b".repeat(100)))
  const values = () => slots("progress").map((bar) => bar.getAttribute("aria-valuenow"))
  await expect.poll(values).toEqual(["20", "20"])
  rendered.length = 0
  shares.b = 0.7
  await expect.poll(values).toEqual(["20", "70"])
  expect(new Set(rendered)).toEqual(new Set(["b"]))
})

test("a row keeps its height, and its button keeps focus, as it pauses and resumes", async () => {
  const shares = { a: 0.5 }
  await mount({ config: { transport: holding(shares) } })
  drop(file("a"))
  await expect.poll(phases).toEqual(["sending"])
  const { offsetHeight } = slot("item")
  await button("Pause a").click()
  expect(slot("item")).toMatchTextContent("Paused")
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Pause a")).toHaveFocus()
  shares.a = 1
  await untilStatuses("complete")
  await expect.element(button("Remove a")).toHaveFocus()
  expect(slot("item").offsetHeight).toBe(offsetHeight)
})

test("rows can be composed from parts", async () => {
  const list = (
    <List>
      <ListItem className="p-0">
        <ListItemName />
        <ListItemRemove />
      </ListItem>
    </List>
  )
  await mount({ defaultValue: [stored("a"), stored("b")], children: list })
  expect(slot("preview")).toBeNull()
  expect(getComputedStyle(slot("item")).padding).toBe("0px")
  await button("Remove a").click()
  expect(names()).toEqual(["b"])
})

test("Summary starts, pauses, resumes and clears all", async () => {
  const transport = holding({ b: 0.5 })
  await mount({
    config: { transport, autoUpload: false },
    children: inForm([<Summary key="s" />, <List key="l" />]),
  })
  drop(file("a", "a".repeat(100)), file("b", "b".repeat(300)))
  await button("Upload").click()
  await expect.element(slot("summary")).toMatchTextContent(/^1 of 2 files uploaded62%/)
  await button("Pause").click()
  expect(phases()).toEqual(["complete", "paused"])
  await button("Resume").click()
  await expect.poll(phases).toEqual(["complete", "sending"])
  await button("Clear all").click()
  expect([slot("summary"), slot("list")]).toEqual([null, null])
  expect(slot("dropzone-button")).toHaveFocus()
})

describe.each(["list", "grid"])("a sortable %s", (variant) => {
  const mountSortable = (dir = "ltr") =>
    mount({
      defaultValue: ["a", "b", "c"].map(stored),
      children: <div dir={dir}>{inForm(<List sortable variant={variant} />)}</div>,
    })

  test("reorders by mouse", async () => {
    await mountSortable()
    await userEvent.dragAndDrop(button("Reorder a"), slots("item")[2], { steps: 4 })
    expect(submitted()).toEqual(["b", "c", "a"])
    expect(
      document.querySelector("[data-dragging], [data-drop-target], [aria-pressed=true]"),
    ).toBeNull()
  })

  test("reorders by touch", async () => {
    await mountSortable()
    const touch = (type, ...touchPoints) =>
      cdp().send("Input.dispatchTouchEvent", { type, touchPoints })
    await touch("touchStart", pointAt(slots("item-handle")[2]))
    await touch("touchMove", pointAt(slots("item")[1]))
    await touch("touchMove", pointAt(slots("item")[0]))
    await touch("touchEnd")
    await expect.poll(submitted).toEqual(["c", "a", "b"])
  })

  test("reorders by two presses, without dragging", async () => {
    await mountSortable()
    await button("Reorder c").click()
    await button("Reorder b").click()
    expect(submitted()).toEqual(["a", "c", "b"])
  })

  test("reorders by keys, mirrored in right-to-left", async () => {
    await mountSortable("rtl")
    slots("item-handle")[0].focus()
    await userEvent.keyboard("{ArrowLeft}")
    expect(submitted()).toEqual(["b", "a", "c"])
    await userEvent.keyboard("{End}")
    expect(submitted()).toEqual(["b", "c", "a"])
    await expect.element(button("Reorder a")).toHaveFocus()
  })
})

describe("a lifted row", () => {
  const lifted = () => document.querySelector("[aria-pressed=true]")?.ariaLabel
  async function lift(name, keys = "") {
    const mounted = await mount({
      defaultValue: ["a", "b", "c", "d"].map(stored),
      children: inForm([<List key="list" sortable />, <input key="title" aria-label="Title" />]),
    })
    button(`Reorder ${name}`).element().focus()
    await userEvent.keyboard(` ${keys}`)
    expect(lifted()).toBe(`Reorder ${name}`)
    return mounted
  }

  test("goes back on Escape, though a row before it has gone, and stays on a second press", async () => {
    const { upload } = await lift("c", "{Home}")
    upload.removeFile(upload.files.find(({ name }) => name === "a").id)
    await userEvent.keyboard("{Escape}")
    expect([submitted(), lifted()]).toEqual([["b", "c", "d"], undefined])
    await expect.element(button("Reorder c")).toHaveFocus()
    await userEvent.keyboard(" {End} {Escape}")
    expect(submitted()).toEqual(["b", "d", "c"])
  })

  test("is carried by Tab to another handle", async () => {
    await lift("a", "{Tab}{Tab}")
    await userEvent.keyboard(" ")
    expect([submitted(), lifted()]).toEqual([["b", "a", "c", "d"], undefined])
  })

  test.for([
    ["the person removes it", () => userEvent.keyboard("{Tab}{Enter}"), "bcd"],
    ["the app removes it", (upload) => upload.removeFile(upload.files[1].id), "bcd"],
    ["the form is reset", () => document.forms[0].reset(), "abcd"],
    ["focus leaves the list", () => page.getByLabelText("Title").element().focus(), "bacd"],
    ["something else is pressed", () => userEvent.click(slot("item-description")), "bacd"],
    ["a row is dragged", () => userEvent.dragAndDrop(...slots("item-handle").slice(2)), "badc"],
    ["another row's keys move that", () => userEvent.keyboard("{Tab}{Tab}{End}"), "badc"],
  ])("is let go when %s", async ([, act, order]) => {
    const { upload } = await lift("a", "{ArrowDown}")
    await act(upload)
    await expect.poll(() => [submitted().join(""), lifted()]).toEqual([order, undefined])
    button("Reorder d").element().focus()
    await userEvent.keyboard(" ")
    expect([submitted().join(""), lifted()]).toEqual([order, "Reorder d"])
  })
})

test("a pick of 120 gets every row, and its keys follow the list through a move and a removal", async () => {
  const { upload } = await mount({
    config: { maxFiles: 120, transport: simulated() },
    children: inForm(<List />),
  })
  await upload.addFiles(Array.from({ length: 120 }, (_, index) => file(`${index}.txt`)))
  await untilStatuses(...Array(120).fill("complete"))
  const keys = upload.files.map(({ key }) => key)
  expect(submitted()).toEqual(keys)
  upload.moveFile(upload.files[119].id, 0)
  upload.removeFile(upload.files.find(({ name }) => name === "50.txt").id)
  await expect.poll(submitted).toEqual([keys[119], ...keys.slice(0, 119).toSpliced(50, 1)])
})

describe.each(["list", "grid"])("a %s of 5,000 files", (variant) => {
  const defaultValue = Array.from({ length: 5000 }, (_, index) => stored(`${index}`))
  const mountLong = async () => {
    await mount({
      defaultValue,
      config: { maxFiles: 5000 },
      children: inForm(<List variant={variant} />),
    })
    await expect.poll(() => slot("list").scrollHeight).toBeGreaterThan(100_000)
  }

  test("renders the rows in view, says how many there are, and submits all", async () => {
    await mountLong()
    expect(slots("item").length).toBeLessThan(60)
    await expect
      .poll(() => {
        slot("list").scrollTop = slot("list").scrollHeight
        return names().at(-1)
      })
      .toBe("4999")
    expect(slots("item").at(-1)).toMatchObject({ ariaPosInSet: "5000", ariaSetSize: "5000" })
    expect(submitted()).toHaveLength(5000)
  })

  test("is walked by Tab, and keeps the focused row when scrolled away", async () => {
    await mountLong()
    slot("item-remove").focus()
    for (let step = 0; step < 25; step++) await userEvent.tab()
    await expect.element(button("Remove 25")).toHaveFocus()
    slot("list").scrollTop = 50_000
    await expect.poll(() => Number(names().at(-1))).toBeGreaterThan(100)
    await userEvent.keyboard("{Enter}")
    await expect.element(button("Remove 26")).toHaveFocus()
  })
})

test("the keyboard alone picks, retries, reorders, removes and submits", async () => {
  let isRefusing = true
  const refuse = ({ filename }) => (isRefusing && filename === "b" ? "Not now." : undefined)
  const onSubmit = vi.fn((event) => event.preventDefault())
  const { upload } = await mount({
    config: { transport: createSimulatedTransport({ latency: 0, refuse }) },
    children: (
      <form onSubmit={onSubmit}>
        <Dropzone name="keys" required />
        <List sortable />
        <button type="submit">Save</button>
      </form>
    ),
  })
  const tabTo = async (name) => {
    for (let step = 0; step < 9 && document.activeElement !== button(name).element(); step++) {
      await userEvent.tab()
    }
    await expect.element(button(name)).toHaveFocus()
  }
  // The system's file dialog is out of a test's reach, so its answer is given here.
  const onOpen = vi.fn((event) => event.preventDefault())
  slot("input").addEventListener("click", onOpen)

  await tabTo("Choose files or drag and drop")
  await userEvent.keyboard("{Enter}")
  expect(onOpen).toHaveBeenCalledOnce()
  await userEvent.upload(slot("input"), [file("a"), file("b"), file("c")])
  await untilStatuses("complete", "error", "complete")
  isRefusing = false
  await tabTo("Retry b")
  await userEvent.keyboard(" ")
  await untilStatuses("complete", "complete", "complete")
  await tabTo("Reorder c")
  await userEvent.keyboard("{ArrowUp}{ArrowUp}")
  await tabTo("Remove a")
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Remove b")).toHaveFocus()
  await tabTo("Save")
  await userEvent.keyboard("{Enter}")
  expect(onSubmit).toHaveBeenCalledOnce()
  expect(names()).toEqual(["c", "b"])
  expect(submitted()).toEqual(upload.files.map((row) => row.key))
})

test("removing the last row moves focus to the one before, and then to the picker", async () => {
  await mount({ defaultValue: [stored("a"), stored("b")] })
  slots("item-remove")[1].focus()
  await userEvent.keyboard("{Enter}")
  await expect.element(button("Remove a")).toHaveFocus()
  await userEvent.keyboard("{Enter}")
  await expect.element(slot("dropzone-button")).toHaveFocus()
})
