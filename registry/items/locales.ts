import { library } from "./item.ts"

export const LOCALES = [
  "de",
  "es",
  "fr",
  "it",
  "pt-BR",
  "nl",
  "pl",
  "ru",
  "tr",
  "ar",
  "ja",
  "ko",
  "zh-CN",
]

const languageNames = new Intl.DisplayNames("en", { type: "language" })

export const locales = LOCALES.map((code) => {
  const name = `upload-locale-${code}`
  const language = languageNames.of(code)
  const exported = name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())
  return library(name, `registry/locales/${name}.ts`, {
    title: `Upload in ${language}`,
    description: `Model-translated text for every file upload control and block, in ${language}.`,
    categories: ["upload", "i18n"],
    docs: `Set locale: "${code}" and messages: ${exported} in the provider's config.`,
  })
})
