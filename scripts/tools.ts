import { execFile } from "node:child_process"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"

export const ROOT = fileURLToPath(new URL("..", import.meta.url))

export const toolEnvironment = {
  ...process.env,
  STORYBOOK_DISABLE_TELEMETRY: "1",
  NEXT_TELEMETRY_DISABLED: "1",
}

export const toolPath = (name: string, project = ROOT) => join(project, "node_modules/.bin", name)

/** Resolves with all that the program printed, and rejects with it if the program fails. */
export async function run(
  program: string,
  args: string[],
  { cwd = ROOT, env = {} }: { cwd?: string; env?: NodeJS.ProcessEnv } = {},
): Promise<string> {
  const running = promisify(execFile)(program, args, { cwd, env: { ...toolEnvironment, ...env } })
  running.child.stdin?.end()
  const { stdout, stderr } = await running.catch((error) => {
    throw new Error(`${error.message}\n${error.stdout ?? ""}`)
  })
  return stdout + stderr
}
