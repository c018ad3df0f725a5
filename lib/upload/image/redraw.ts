import { type Drawing, type DrawOptions, decodeAndDraw } from "./draw"

const IDLE_MS = 2000

/** Without `drawing`, the worker could not do the job. */
type Reply = { drawing?: Drawing | null }

const idleWorkers = new Map<Worker, ReturnType<typeof setTimeout>>()
let workersAllowed = true

function takeWorker() {
  for (const [worker, timer] of idleWorkers) {
    clearTimeout(timer)
    idleWorkers.delete(worker)
    return worker
  }
  return new Worker(new URL("./image.worker", import.meta.url), { type: "module" })
}

function returnWorker(worker: Worker) {
  const retire = () => {
    idleWorkers.delete(worker)
    worker.terminate()
  }
  idleWorkers.set(worker, setTimeout(retire, IDLE_MS))
}

function askWorker(image: Blob, options: DrawOptions) {
  return new Promise<Reply>((resolve, reject) => {
    const worker = takeWorker()
    worker.onmessage = (event: MessageEvent<Reply>) => {
      returnWorker(worker)
      resolve(event.data)
    }
    worker.onerror = (event) => {
      worker.terminate()
      reject(event)
    }
    worker.postMessage([image, options])
  })
}

/** `decodeAndDraw` in a worker, or on this thread where the page's policy forbids workers. */
export async function redraw(image: Blob, options: DrawOptions) {
  if (workersAllowed) {
    try {
      const { drawing } = await askWorker(image, options)
      if (drawing !== undefined) return drawing
    } catch {
      workersAllowed = false
    }
  }
  return decodeAndDraw(image, options)
}
