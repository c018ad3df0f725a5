import type { Meta, StoryObj } from "@storybook/react-vite"
import { useState } from "react"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import { UploadCamera } from "@/registry/blocks/upload-camera"
import { UploadChecklist } from "@/registry/blocks/upload-checklist"
import { docsPage } from "../support/docs-page"
import { HAS_ENDPOINT } from "../support/network"
import { storedPhoto } from "../support/samples"
import { languages, useToolbar } from "../support/toolbar"

export default {
  id: "checklist",
  title: "Blocks/Checklist",
  tags: ["autodocs"],
  parameters: docsPage("checklist", "blocks"),
} satisfies Meta

function Loan() {
  const { language } = useToolbar()
  const { messages } = languages[language]
  const [transport] = useState(() => (HAS_ENDPOINT ? undefined : createSimulatedTransport()))
  return (
    <UploadChecklist
      className="mx-auto max-w-2xl"
      config={{ locale: language, messages, transport, accept: "image/*,.pdf", maxSize: "10MB" }}
      slots={[
        { name: "front", label: "ID, front", required: true, defaultValue: [storedPhoto("fjord")] },
        { name: "back", label: "ID, back", required: true },
        { name: "face", label: "A photo of you", config: { accept: "image/*" } },
        {
          name: "address",
          label: "Proof of address",
          description: "A bill from the last three months.",
        },
      ]}
    >
      {({ name }) => name === "face" && <UploadCamera size="sm" facing="user" />}
    </UploadChecklist>
  )
}

export const Default: StoryObj = { render: () => <Loan /> }
