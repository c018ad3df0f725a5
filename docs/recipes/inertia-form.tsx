import { useForm } from "@inertiajs/react"
import type { SubmitEvent } from "react"
import { Dropzone, Errors, FileUploadProvider, List, type StoredFile } from "@/components/upload"

export default function Edit({ ticket }: { ticket: { id: number; attachments: StoredFile[] } }) {
  const form = useForm({ attachments: ticket.attachments })

  function save(event: SubmitEvent) {
    event.preventDefault()
    form.transform((data) => ({ ...data, attachments: data.attachments.map(({ key }) => key) }))
    function fail() {
      form.setError("attachments", "The ticket was not saved. Try again.")
      return false // Inertia then shows no dialog of its own.
    }
    form.put(`/tickets/${ticket.id}`, { onNetworkError: fail, onHttpException: fail })
  }

  return (
    <form onSubmit={save} className="grid grid-cols-1 gap-3">
      <FileUploadProvider
        value={form.data.attachments}
        onValueChange={(files) => form.setData("attachments", files)}
      >
        <Dropzone name="attachments" aria-invalid={Boolean(form.errors.attachments)} />
        <Errors />
        <List />
      </FileUploadProvider>
      <button type="submit" disabled={form.processing}>
        Save
      </button>
      <output>{form.errors.attachments ?? (form.wasSuccessful && "Saved.")}</output>
    </form>
  )
}
