import { Errors, FileUploadProvider, List, Trigger, type TriggerProps } from "@/components/upload"

export function TriggerDemo(props: TriggerProps) {
  return (
    <FileUploadProvider>
      <div className="grid grid-cols-1 gap-3">
        <Trigger name="attachments" className="justify-self-start" {...props} />
        <Errors />
        <List />
      </div>
    </FileUploadProvider>
  )
}
