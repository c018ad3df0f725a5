type Forms = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string }
type Facts = { locale?: string }

/**
 * A language's numbers and plurals. In a plural form, `#` stands for the number. The digits follow
 * the uploader's `locale`, which comes with a message's facts.
 */
export function counting(language: string) {
  const rules = new Intl.PluralRules(language)
  const number = (count: number, facts?: Facts) => count.toLocaleString(facts?.locale ?? language)
  // A language file that was copied from an earlier release gives the bare count.
  function plural(given: number | (Facts & { count: number }), forms: Forms) {
    const facts = typeof given === "number" ? { count: given } : given
    return (forms[rules.select(facts.count)] ?? forms.other).replace(
      "#",
      number(facts.count, facts),
    )
  }
  return { number, plural }
}
