import { registryItemSchema } from "shadcn/schema"
import { expect, inject, test } from "vitest"
import { findOverflow, PHONE, PLAYGROUND, visit } from "./visitor"

const SITE = inject("staticSite")
const [RED, GREEN, BLUE] = ["rgb(204, 0, 0)", "rgb(0, 204, 0)", "rgb(0, 0, 204)"]

const THEMES = {
  "Tailwind 4's globals.css": `@import "tailwindcss";
    @import url("http://127.0.0.1:9/font.css");
    @custom-variant dark (&:is(.dark *));
    @theme inline { --color-primary: var(--primary); --radius-lg: var(--radius); }
    /* :root { --primary: blue } */
    :root { --radius: 0; --brand: #cc0000; --primary: var(--brand); --font-sans: "A; (b"; }
    .dark { --primary: rgb(0 204 0); }
    @layer base { * { @apply border-border; } body { background: url(http://127.0.0.1:9/a.png) } }`,
  "Tailwind 3's": `@tailwind base;
    @layer base { :root { --primary: 0 100% 40%; --radius: 0px } .dark { --primary: 120 100% 40% } }`,
  "a media query": `:root { --primary: #c00; --radius: 0rem }
    @media (prefers-color-scheme: dark) { :root { --primary: #0c0 } }`,
  "a theme item": JSON.stringify({
    cssVars: { theme: { radius: "0rem" }, light: { primary: "#c00" }, dark: { primary: "#0c0" } },
  }),
}

const UNREADABLE = [
  ["hello", "No theme variable was found."],
  ['{ "cssVars": ', "starts like JSON, but is not valid"],
  ['{ "name": "button" }', 'has no "cssVars"'],
  ["http://127.0.0.1:9/theme.json", "loads nothing from an address"],
  [":root { --primary: bluish }", "--primary is “bluish”, which is not a colour"],
  [":root { --primary: var(--brand) }", "refers to --brand, which is not in this text"],
  [":root{--primary: oklch(0.5 0.2;\n--ring:var(--nope)", "“--primary: oklch(” is never closed"],
  [":root { --chart-1: rgb(1 2; --primary: red }", "“--chart-1: rgb(” is never closed"],
  [":root { --primary: var(--primary) }", "refers to itself"],
  [":root { --primary: red\n --ring: blue }", "has no semicolon after it"],
  [":root { --primary: url(http://127.0.0.1:9/a.png) }", "uses url()"],
  ['{ "cssVars": { "light": { "primary": "red}</style><b>" } } }', "“red}</style><b>”"],
  [`/*${"a".repeat(500_000)}*/`, "over 500,000 characters"],
]

async function openPlayground(address = PLAYGROUND, options = {}) {
  const visitor = await visit(SITE, address, options)
  const styles = (slot, property) =>
    visitor.frame
      .locator(`[data-slot=upload-${slot}]`)
      .evaluateAll((all, name) => all.map((one) => getComputedStyle(one)[name]), property)
  return {
    ...visitor,
    styles,
    paste: (text) => visitor.frame.getByLabel("Paste your globals.css").fill(text),
    showsBar: (colour) =>
      expect.poll(() => styles("progress-indicator", "backgroundColor")).toContain(colour),
  }
}

test("a theme in each form shows in light and dark, and what cannot be read leaves it in place", async () => {
  const { page, paste, showsBar, styles, button, sees } = await openPlayground()
  for (const [form, text] of Object.entries(THEMES)) {
    await paste("")
    await paste(text)
    await sees("Values read: 2 for light, 1 for dark.")
    await showsBar(RED)
    for (const slot of ["item", "composer-box", "tray", "cover-frame"]) {
      expect(new Set(await styles(slot, "borderRadius")), form).toEqual(new Set(["0px"]))
    }
  }
  await button("Switch between light and dark").click()
  for (const text of Object.values(THEMES)) {
    await paste("")
    await paste(text)
    await showsBar(GREEN)
  }

  await paste(":root { --muted-foreground: #eee } .dark { --primary: #c00 }")
  await sees("In light, muted-foreground on card is 1.1:1; it needs 4.5:1.")
  for (const [text, cause] of UNREADABLE) {
    await paste(text)
    await sees(cause)
  }
  await sees("the page still shows the earlier theme")
  await showsBar(RED)
  await paste("hello")
  await page.reload()
  await sees("No theme variable was found.")
  await showsBar(RED)
})

test("whatever replaces a theme can be undone, and a preset or a link's theme is kept", async () => {
  // Links of the first version hold the CSS alone.
  const link = `${PLAYGROUND}#theme-v1.${Buffer.from(":root {--primary: #c00;}").toString("base64url")}`
  const { page, frame, paste, showsBar, button, heading } = await openPlayground(link)
  const preset = frame.getByLabel("Preset")
  await showsBar(RED)
  await frame.getByRole("link", { name: "Docs", exact: true }).click()
  await expect.poll(() => heading.textContent()).toBe("Getting started")
  await frame.getByRole("link", { name: "Try your theme" }).first().click()
  await showsBar(RED)

  await frame.getByLabel("primary", { exact: true }).fill("#00cc00")
  await showsBar(GREEN)
  await paste(":root { --primary: #00c }")
  await showsBar(BLUE)
  await preset.selectOption("rose")
  await page.reload()
  expect(await preset.inputValue()).toBe("rose")
  await preset.selectOption("yours")
  await showsBar(BLUE)
  await button("Reset").click()
  await expect.poll(() => preset.inputValue()).toBe("neutral")
  for (const colour of [BLUE, "oklch(0.51 0.2 5)", BLUE, GREEN, RED]) {
    await button("Undo").click()
    await showsBar(colour)
  }
})

const ICON_FILE = /\/(hugeicons|phosphor|remixicon|tabler)-[^/]+\.js$/

async function wearsSeraAndTabler(frame) {
  const ours = frame.locator("[data-slot^=upload-]")
  await ours.locator("svg.tabler-icon").first().waitFor({ state: "attached" })
  expect(await ours.locator("svg.lucide").count()).toBe(0)
  const measure = (slot, name) =>
    frame
      .locator(`[data-slot=upload-${slot}]`)
      .evaluateAll((all, name) => [...new Set(all.map((one) => getComputedStyle(one)[name]))], name)
  for (const slot of ["dropzone", "item", "composer-box", "tray", "cover-frame"]) {
    await expect.poll(() => measure(slot, "borderRadius"), { message: slot }).toEqual(["0px"])
  }
  expect(await measure("trigger", "textTransform")).toEqual(["uppercase"])
}

test("a theme goes out as CSS, an item and a link, which keeps style and icons and opens on a phone", async () => {
  const { frame: own, paste, copy, button, showsBar, ...visitor } = await openPlayground()
  const iconFiles = []
  visitor.page.on("request", (request) => iconFiles.push(request.url().match(ICON_FILE)?.[1]))
  await own.getByLabel("Style", { exact: true }).selectOption("Sera")
  await own.getByLabel("Icons", { exact: true }).selectOption("Tabler")
  await wearsSeraAndTabler(own)
  expect(iconFiles.filter(Boolean)).toEqual(["tabler"])
  expect(await copy("install command")).toMatch(/style-sera.json \S+icons-tabler.json$/)

  await paste(THEMES["Tailwind 3's"])
  await button("Tailwind 3 item").click()
  expect(JSON.parse(await copy("theme")).cssVars.light.primary).toBe("0 100% 40%")
  const [css, item, link] = [await copy("CSS"), await copy("theme item"), await copy("link")]
  expect(css).toContain("--primary: hsl(0 100% 40%);")
  expect(registryItemSchema.parse(JSON.parse(item))).toMatchObject({
    type: "registry:theme",
    docs: "This theme is for Tailwind 4.",
  })
  for (const text of [css, item]) {
    await button("Reset").click()
    await paste(text)
    await showsBar(RED)
    expect(await copy("CSS")).toBe(css)
  }

  const friend = await openPlayground(link.replace(SITE, ""), PHONE)
  const { page, frame } = friend
  await friend.showsBar(RED)
  await wearsSeraAndTabler(frame)
  const rows = frame.locator("[data-scene]").first().locator("[data-slot=upload-item]")
  const states = () => rows.evaluateAll((all) => all.map(({ dataset }) => dataset.status))
  await expect.poll(states).toEqual(expect.arrayContaining(["complete", "uploading", "error"]))
  expect((await rows.first().boundingBox()).y).toBeLessThan(740)
  expect(await friend.inPage(findOverflow)).toEqual([])
  await friend.button("Paste your theme").click()
  expect((await frame.locator("textarea:focus").boundingBox()).y).toBeLessThan(740)
  expect(await friend.copy("CSS")).toBe(css)

  await page.goto(link.slice(0, -20))
  await friend.sees("This link is damaged or cut short")
  await friend.paste(":root { --primary: #0c0 }")
  await expect.poll(() => page.url()).not.toContain("#")
  await friend.showsBar(GREEN)
})
