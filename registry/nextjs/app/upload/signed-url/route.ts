import { getUploadRoute } from "./uploads"

export function POST(request: Request) {
  return getUploadRoute().handler(request)
}
