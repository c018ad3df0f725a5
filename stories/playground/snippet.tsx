import { CheckIcon, CopyIcon } from "lucide-react"
import { useState } from "react"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"

/** Code with a button that copies it. Where the clipboard is closed, it can still be selected. */
export function Snippet({ title, code, rows }: { title: string; code: string; rows: number }) {
  const [last, setLast] = useState<{ code: string; isCopied: boolean }>()
  const attempt = last?.code === code ? last : undefined
  const Icon = attempt?.isCopied ? CheckIcon : CopyIcon

  async function copy() {
    try {
      await navigator.clipboard.writeText(code)
      setLast({ code, isCopied: true })
    } catch {
      setLast({ code, isCopied: false })
    }
  }

  return (
    <div
      lang="en"
      dir="ltr"
      className="overflow-hidden rounded-xl border bg-card text-card-foreground"
    >
      <div className="flex items-center gap-2 border-b py-1 ps-3 pe-1 text-xs">
        <span className="me-auto font-medium">{title}</span>
        <output>{attempt && (attempt.isCopied ? "Copied" : "Select it to copy")}</output>
        <button
          type="button"
          aria-label={`Copy ${title}`}
          className={cn(
            buttonVariants({ variant: "ghost", size: "sm" }),
            "h-7 text-xs [&_svg]:size-3.5",
          )}
          onClick={copy}
        >
          <Icon aria-hidden /> Copy
        </button>
      </div>
      <textarea
        readOnly
        aria-label={title}
        value={code}
        rows={rows}
        wrap="off"
        className="block w-full resize-none p-3 font-mono text-xs leading-relaxed -outline-offset-2"
      />
    </div>
  )
}
