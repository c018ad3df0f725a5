import react from "@vitejs/plugin-react"

export default {
  plugins: [react()],
  resolve: { alias: { "~": `${import.meta.dirname}/src` } },
}
