import { type ReactNode, useEffect, useRef, useState } from "react"

/** Holds an image over the picker inside. A page has only one drag, so every scene shares it. */
export function Dragging({ children }: { children: ReactNode }) {
  const ref = useRef<HTMLDivElement>(null)
  const [isNoticed, setIsNoticed] = useState(false)

  useEffect(() => {
    if (isNoticed) return
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File([], "dragged", { type: "image/png" }))
    // Again and again, since the code that follows drags loads on demand.
    const timer = setInterval(() => {
      const event = new DragEvent("dragenter", { bubbles: true, dataTransfer })
      if (ref.current?.querySelector("[data-drag]")) setIsNoticed(true)
      else ref.current?.querySelector("button")?.dispatchEvent(event)
    }, 50)
    return () => clearInterval(timer)
  }, [isNoticed])

  return (
    <div ref={ref} data-scene={isNoticed ? "still" : "moving"}>
      {children}
    </div>
  )
}
