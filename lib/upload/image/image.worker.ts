import { type DrawOptions, decodeAndDraw } from "./draw"

addEventListener("message", (event: MessageEvent<[Blob, DrawOptions]>) => {
  decodeAndDraw(...event.data).then(
    (drawing) => postMessage({ drawing }),
    () => postMessage({}),
  )
})
