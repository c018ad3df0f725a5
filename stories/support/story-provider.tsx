import { type ComponentProps, useState } from "react"
import { FileUploadProvider } from "@/components/upload"
import { createSimulatedTransport } from "@/lib/upload/simulated-transport"
import { HAS_ENDPOINT } from "./network"
import { languages, useToolbar } from "./toolbar"

const refuse = ({ filename }: { filename: string }) =>
  /refused/i.test(filename) ? "The server refused this file because of its name." : undefined

/**
 * The provider for every story. It speaks the toolbar's language and uploads to the development
 * backend. The static site has none, so there it simulates uploads and says so.
 */
export function StoryProvider({
  config,
  hideNotice,
  children,
  ...props
}: ComponentProps<typeof FileUploadProvider> & { hideNotice?: boolean }) {
  const { language } = useToolbar()
  const [transport] = useState(() =>
    HAS_ENDPOINT ? undefined : createSimulatedTransport({ refuse }),
  )
  const { messages } = languages[language]

  return (
    <FileUploadProvider config={{ locale: language, messages, transport, ...config }} {...props}>
      {children}
      {transport && !config?.transport && !hideNotice && (
        <p lang="en" dir="ltr" className="mt-3 text-muted-foreground text-xs">
          Uploads on this site are simulated: no file leaves your device.
        </p>
      )}
    </FileUploadProvider>
  )
}
