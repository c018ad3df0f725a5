const token = (name) => `hsl(var(--${name}))`
const single = ["background", "foreground", "border", "input", "ring", "destructive"]
const paired = ["card", "popover", "primary", "secondary", "muted", "accent"]

export default {
  darkMode: ["class"],
  content: ["./src/**/*.{js,jsx}"],
  theme: {
    extend: {
      borderRadius: {
        lg: "var(--radius)",
        md: "calc(var(--radius) - 2px)",
        sm: "calc(var(--radius) - 4px)",
      },
      colors: Object.fromEntries([
        ...single.map((name) => [name, token(name)]),
        ...paired.map((name) => [
          name,
          { DEFAULT: token(name), foreground: token(`${name}-foreground`) },
        ]),
      ]),
    },
  },
}
