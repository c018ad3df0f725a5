import { getAccount, usesFile } from "@/app/expenses/database"
import { receipts } from "@/app/expenses/uploads"
import { getStorage } from "@/app/upload/settings"
import { createDownloadRoute } from "@/lib/upload-server"

/** `/expenses/download?key=…` never expires. Each visit checks who is asking. */
export async function GET(request: Request) {
  const account = await getAccount()
  const downloads = createDownloadRoute({
    storage: getStorage(),
    authorize: ({ key }) => usesFile(account, key),
    // A receipt also opens for its uploader before it is saved.
    uploads: receipts.route(),
  })
  return downloads.handler(request)
}
