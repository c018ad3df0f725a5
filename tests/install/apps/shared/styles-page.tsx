import { Button, Card, Input } from "@/components/ui/button"
import {
  Avatar,
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  StoredFiles,
  Summary,
  Trigger,
} from "@/components/upload"
import { shapes } from "@/components/upload/shapes"
import { UploadComposer } from "@/components/upload-composer"
import { UploadCover } from "@/components/upload-cover"
import { UploadGallery } from "@/components/upload-gallery"
import { UploadTable } from "@/components/upload-table"
import { UploadTray } from "@/components/upload-tray"

const SIZES = ["default", "sm", "lg", "icon"] as const
const stored = (name: string, type: string) => ({ key: name, name, size: 48_000, type })
const files = [stored("Contract.pdf", "application/pdf"), stored("Figures.csv", "text/csv")]
const photos = [stored("Front.jpg", "image/jpeg"), stored("Back.jpg", "image/jpeg")]

export function UploadPage() {
  return (
    <div className="grid grid-cols-1 items-start gap-6 p-4 md:grid-cols-3 [&>div]:grid [&>div]:grid-cols-1 [&>div]:gap-4">
      <div>
        <Card id="card">
          <Input id="input" placeholder="The app's own" />
          <div className="flex flex-wrap gap-2">
            {SIZES.map((size) => (
              <Button key={size} id={size} size={size} variant="outline">
                {size === "icon" ? "+" : size}
              </Button>
            ))}
          </div>
        </Card>
        <input id="our-input" className={shapes.input} placeholder="Ours" />
        <FileUploadProvider config={{ maxSize: 10 }} defaultValue={files}>
          <div className="flex flex-wrap gap-2">
            <Trigger id="our-default" data-slot="picker" />
            <Trigger id="our-lg" size="lg" variant="default" />
          </div>
          <Dropzone />
          <Summary variant="outline" />
          <List />
          <Errors />
        </FileUploadProvider>
      </div>
      <div>
        <UploadCover defaultValue={photos.slice(1)} />
        <UploadGallery name="photos" defaultValue={photos} />
        <FileUploadProvider config={{ multiple: false }}>
          <Avatar crop />
        </FileUploadProvider>
        <UploadComposer defaultValue={files} onSend={() => {}} />
      </div>
      <div>
        <UploadTable defaultValue={files} />
        <StoredFiles files={files} />
        <UploadTray defaultValue={files} className="static w-full max-w-full">
          {null}
        </UploadTray>
      </div>
    </div>
  )
}
