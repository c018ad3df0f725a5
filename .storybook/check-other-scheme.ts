/** The a11y addon checks a story as it is shown. This checks it in the other colour scheme. */
export async function checkOtherScheme() {
  const { default: axe } = await import("axe-core")
  const switchScheme = () => {
    const isDark = document.documentElement.classList.toggle("dark")
    for (const animation of document.getAnimations()) {
      if (animation instanceof CSSTransition) animation.finish()
    }
    return isDark ? "dark" : "light"
  }

  const scheme = switchScheme()
  // A story is part of a page, so it has no landmarks of its own.
  const { violations } = await axe
    .run(document.body, { rules: { region: { enabled: false } } })
    .finally(switchScheme)
  const findings = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html}\n${node.failureSummary}`),
  )
  if (findings.length > 0) throw new Error(`axe, in ${scheme}:\n${findings.join("\n\n")}`)
}
