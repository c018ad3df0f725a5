import { startBackend } from "./backend.ts"

const backend = await startBackend()
const stop = () => backend.close().finally(() => process.exit())

// The channel closes when the parent ends, however it ends.
for (const event of ["disconnect", "SIGINT", "SIGTERM"]) process.once(event, stop)
process.send?.(backend.url)
