import { ActionForm } from "@/app/expenses/action-form"
import { saveAvatar } from "@/app/expenses/actions"
import { getAccount } from "@/app/expenses/database"
import { Heading } from "@/app/expenses/heading"
import { avatars } from "@/app/expenses/uploads"
import { Avatar, FileUploadProvider } from "@/components/upload"

export default async function ProfilePage() {
  const saved = await avatars.view((await getAccount()).avatar)
  return (
    <>
      <Heading title="Profile" description="Choose a picture, or drop one on the circle." />
      <ActionForm action={saveAvatar} label="Save" back="/expenses">
        <input type="hidden" name="shown" value={saved[0]?.key ?? ""} />
        <FileUploadProvider config={avatars.config} defaultValue={saved}>
          <Avatar name="avatar" size="lg" crop sendEmpty />
        </FileUploadProvider>
      </ActionForm>
    </>
  )
}
