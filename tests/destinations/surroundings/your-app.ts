import type { RequestHandler } from "express"

const userIn = (cookie?: string | null) => /\buser=(\w+)/.exec(cookie ?? "")?.[1] ?? null

export const userIdOf = async (request: Request) => userIn(request.headers.get("cookie"))

export const requireUser: RequestHandler = (req, res, next) => {
  res.locals.userId = userIn(req.headers.cookie)
  return res.locals.userId ? next() : res.sendStatus(401)
}

type Row = { key: string; name: string; owner: string }

export const db = { rows: [] as Row[], addFile: async (row: Row) => void db.rows.push(row) }
