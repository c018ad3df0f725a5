import { type SubmitEvent, useState } from "react"
import {
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  type StoredFile,
  type UploadConfig,
} from "@/components/upload"

interface Props {
  ticket: { id: number; attachments: StoredFile[] }
  config?: UploadConfig
  /** Such as Django's X-CSRFToken. */
  headers?: Record<string, string>
}

export function TicketForm({ ticket, config, headers }: Props) {
  const [status, setStatus] = useState("")

  async function save(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault()
    const attachments = new FormData(event.currentTarget).getAll("attachments")
    try {
      const response = await fetch(`/tickets/${ticket.id}`, {
        method: "PUT",
        headers: { "content-type": "application/json", ...headers },
        body: JSON.stringify({ attachments }),
      })
      // Each framework has its own name for the field that holds the sentence.
      setStatus(response.ok ? "Saved." : Object.values(await response.json()).join(" "))
    } catch {
      setStatus("The ticket was not saved. Try again.")
    }
  }

  return (
    // The key keeps one ticket's unsaved changes from being laid over the next one's files.
    <FileUploadProvider key={ticket.id} config={config} defaultValue={ticket.attachments}>
      <form onSubmit={save} className="grid grid-cols-1 gap-3">
        <Dropzone name="attachments" />
        <Errors />
        <List />
        <button type="submit">Save</button>
        <output>{status}</output>
      </form>
    </FileUploadProvider>
  )
}
