import type { ReactNode } from "react"
import { createRoot } from "react-dom/client"
import { postFile } from "@/lib/upload/post-file"
import { Attachments } from "./attachments"
import * as azure from "./azure"
import { Contact } from "./contact"
import * as own from "./function"
import * as rails from "./rails"
import { TicketForm } from "./ticket-form"
import { uploadFor } from "./tus"

const pages: Record<string, ReactNode> = {
  "/multer": (
    <form>
      <Attachments />
    </form>
  ),
  "/contact": <Contact />,
  "/tus": <TicketForm config={{ upload: uploadFor("ada") }} />,
  "/function": <TicketForm config={{ upload: own.upload }} />,
  "/rails": <TicketForm config={{ upload: rails.upload, maxSize: "1GB" }} />,
  "/azure": <TicketForm config={{ upload: azure.upload }} />,
  "/tickets/new": <TicketForm config={{ upload: postFile({ url: "/api/files" }) }} />,
}

createRoot(document.querySelector("main") as HTMLElement).render(pages[location.pathname])
