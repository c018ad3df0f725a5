import type { StoredFile } from "@/components/upload"
import { UploadChecklist } from "@/registry/blocks/upload-checklist"

const SLOTS = [
  { name: "idFront", label: "ID, front", required: true },
  { name: "idBack", label: "ID, back", required: true },
  { name: "address", label: "Proof of address", description: "A bill from the last three months." },
  { name: "payslips", label: "Payslips", config: { maxFiles: 3, accept: ".pdf" } },
]

export function Documents({ saved }: { saved?: Record<string, StoredFile[]> }) {
  return (
    <UploadChecklist
      config={{ accept: "image/*,.pdf", maxSize: "10MB" }}
      slots={SLOTS.map((slot) => ({ ...slot, defaultValue: saved?.[slot.name] }))}
    />
  )
}
