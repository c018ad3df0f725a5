import { uploadFiles } from "@better-upload/client"
import AwsS3 from "@uppy/aws-s3"
import Uppy from "@uppy/core"
import { bucketUrl, offerInput, setup } from "../page/probe"

// Neither peer draws anything, which spares them the work that Bucketdrop's list does.
const peers = {
  // With no batch size it starts everything at once, and the browser keeps six connections busy.
  "better-upload": () => async (files) => {
    const { failedFiles } = await uploadFiles({ route: "bench", files })
    if (failedFiles.length > 0) throw new Error(failedFiles[0].error.message)
  },

  uppy() {
    const uppy = new Uppy().use(AwsS3, {
      s3Endpoint: bucketUrl,
      // Signing in the browser saves the round trip that `signRequest` makes for each request.
      getCredentials: async () => (await fetch("/credentials", { method: "POST" })).json(),
      shouldUseMultipart: setup.isMultipart,
      // It sends a file's parts one after another, so large ones are fastest.
      getChunkSize: () => 128 * 1024 ** 2,
    })
    return async (files) => {
      uppy.addFiles(files.map((data) => ({ name: data.name, type: data.type, data })))
      const { failed } = await uppy.upload()
      if (failed.length > 0) throw new Error(failed[0].error)
    }
  },
}

offerInput(peers[setup.contender]())
