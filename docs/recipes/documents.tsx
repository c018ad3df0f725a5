import {
  Dropzone,
  Errors,
  FileUploadProvider,
  List,
  ListItem,
  ListItemActions,
  ListItemContent,
  ListItemControl,
  ListItemDownload,
  ListItemPreview,
  ListItemRemove,
  ListItemRename,
  ListItemReplace,
  type StoredFile,
  type UploadConfig,
  useListItem,
  useListItemField,
} from "@/components/upload"
import { UploadSaveForm } from "@/registry/blocks/upload-save-form"

export function DocumentRow() {
  const { file } = useListItem()
  const type = useListItemField("type", { required: true })
  return (
    <ListItem className="flex-wrap">
      <ListItemPreview />
      <ListItemContent className="basis-40" />
      <select
        aria-label={`Type of ${file.name}`}
        className="h-8 rounded-md border border-input bg-background px-2"
        {...type}
      >
        <option value="">Choose a type</option>
        <option value="id">ID</option>
        <option value="payslip">Payslip</option>
      </select>
      <ListItemActions className="ms-auto">
        <ListItemControl />
        <ListItemDownload />
        <ListItemRename />
        <ListItemReplace />
        <ListItemRemove />
      </ListItemActions>
    </ListItem>
  )
}

const config: UploadConfig = {
  confirmRemove: (files) => confirm(`Remove ${files.map((file) => file.name).join(", ")}?`),
}

export function DocumentsForm(props: { saved: StoredFile[]; save(data: FormData): Promise<void> }) {
  return (
    <FileUploadProvider config={config} defaultValue={props.saved}>
      <UploadSaveForm action={props.save} className="grid grid-cols-1 gap-3">
        <Dropzone name="docs" size="sm" />
        <Errors />
        <List>
          <DocumentRow />
        </List>
        <button type="submit">Save</button>
      </UploadSaveForm>
    </FileUploadProvider>
  )
}
