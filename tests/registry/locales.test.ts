import { expect, test } from "vitest"
import { blockEnglish, english, inLocale } from "@/lib/upload/messages"
import { LOCALES } from "@/registry/items/locales"

const everything = { ...english, ...blockEnglish }
const load = async (code) =>
  Object.values(await import(`../../registry/locales/upload-locale-${code}.ts`))[0]
const TEXTS = {
  name: "a.pdf",
  original: "b.pdf",
  types: "PNG",
  size: "7 MB",
  reason: "Why.",
  time: "9 min",
  family: "font",
}
const FACTS = { ...TEXTS, count: 17, done: 13, position: 14, limit: 19, multiple: true }

test.each(LOCALES)(
  "%s has every message, with every fact that the English one has",
  async (code) => {
    const messages = await load(code)
    expect(Object.keys(messages).sort()).toEqual(Object.keys(everything).sort())
    for (const [key, original] of Object.entries(everything)) {
      expect(typeof messages[key], key).toBe(typeof original)
      if (typeof original === "string") continue
      const shown = Object.values(FACTS).filter((fact) => original(FACTS).includes(fact))
      for (const fact of shown) {
        expect(messages[key](FACTS), key).toMatch(
          new RegExp(`${fact}|${fact.toLocaleString(code)}`),
        )
      }
    }
  },
)

test.each([
  [
    "ru",
    [1, 3, 11, 21],
    "Загружено: 1 файл, Загружено: 3 файла, Загружено: 11 файлов, Загружено: 21 файл",
  ],
  [
    "pl",
    [1, 3, 12, 22],
    "Przesłano 1 plik, Przesłano 3 pliki, Przesłano 12 plików, Przesłano 22 pliki",
  ],
  ["fr", [0, 2], "0 fichier envoyé, 2 fichiers envoyés"],
  ["ar", [1, 2], "تم رفع ملف واحد, تم رفع ملفين"],
])("%s counts by its own plural rules", async (code, counts, expected) => {
  const { trayComplete } = await load(code)
  expect(counts.map((count) => trayComplete({ count })).join(", ")).toBe(expected)
})

test.each(["en", ...LOCALES])("%s writes every number in the locale's digits", async (code) => {
  const messages = inLocale(code === "en" ? everything : await load(code), "ar-EG")
  const facts = { ...FACTS, size: "", time: "" }
  for (const [key, say] of Object.entries(messages)) {
    if (typeof say !== "function") continue
    // These take a size, which comes written out.
    const limit = /Large|limit(Size|Total)/.test(key) ? "" : FACTS.limit
    expect(say({ ...facts, limit }), key).not.toMatch(/[0-9]/)
  }
})
