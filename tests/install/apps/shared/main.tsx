import { StrictMode } from "react"
import { createRoot } from "react-dom/client"
import { UploadPage } from "./upload-page"
import "./index.css"

createRoot(document.body.appendChild(document.createElement("main"))).render(
  <StrictMode>
    <UploadPage />
  </StrictMode>,
)
