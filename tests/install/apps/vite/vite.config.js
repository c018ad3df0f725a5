import tailwindcss from "@tailwindcss/vite"
import react from "@vitejs/plugin-react"

export default {
  plugins: [react(), tailwindcss()],
  server: { proxy: { "/upload/": process.env.BACKEND_URL ?? "" } },
  resolve: { alias: { "@": `${import.meta.dirname}/src` } },
}
