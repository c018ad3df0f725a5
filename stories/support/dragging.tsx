import { type ReactNode, useEffect, useRef } from "react"

/** Holds a file of that type over the picker inside, for good. */
export function Dragging({ type, children }: { type: string; children: ReactNode }) {
  const ref = useRef<HTMLDivElement>(null)
  useEffect(() => {
    const dataTransfer = new DataTransfer()
    dataTransfer.items.add(new File([], "dragged", { type }))
    const event = new DragEvent("dragenter", { bubbles: true, dataTransfer })
    ref.current?.querySelector("button")?.dispatchEvent(event)
  }, [type])
  return <div ref={ref}>{children}</div>
}
