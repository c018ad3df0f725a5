import express from "express"
import { createUploads, UploadRefusal } from "@/docs/recipes/express-aws-sdk"

/** The least app around the Express recipe. */
export function createExpressApp({ bucket, endpoint, region, credentials, options }) {
  const app = express()
  const ticket = { id: 1, attachments: [] }

  function readSession(request, response, next) {
    response.locals.userId = /user=(\d+)/.exec(request.headers.cookie)?.[1]
    next()
  }
  function editableTicket(_, response, next) {
    response.locals.ticket = ticket
    next()
  }
  app.get("/sign-in/:user", ({ params }, response) => response.cookie("user", params.user).end())

  const config = { endpoint, region, credentials, forcePathStyle: true }
  const uploads = createUploads(config, bucket, options)
  app.use(readSession, uploads.router)

  app.get("/tickets/:id", editableTicket, async (_, response) => {
    const { id, attachments } = response.locals.ticket
    response.json({ id, attachments: await uploads.view(attachments) })
  })

  app.put("/tickets/:id", editableTicket, express.json(), async ({ body }, response) => {
    const { ticket, userId } = response.locals
    try {
      const keep = ticket.attachments
      ticket.attachments = await uploads.verify(body.attachments, userId, { keep })
      response.sendStatus(204)
    } catch (error) {
      if (!(error instanceof UploadRefusal)) throw error
      response.status(422).json({ message: error.message })
    }
  })
  return app
}
