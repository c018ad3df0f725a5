import type { Meta, StoryObj } from "@storybook/react-vite"
import { ArrowRightIcon } from "lucide-react"
import { expect } from "storybook/test"
import { buttonVariants } from "@/components/upload/button-variants"
import { cn } from "@/components/upload/cn"
import attachments from "@/docs/recipes/attachments.tsx?raw"
import { catalogue } from "./blocks/catalogue"
import { FirstUpload } from "./site/first-upload"
import { Link, PLAYGROUND, resolve } from "./site/links"
import { Shell } from "./site/shell"
import { addItem, Install, Snippet } from "./site/snippet"
import { sitePage, untilStill } from "./support/story"
import { InLanguage } from "./support/toolbar"

export default { title: "Welcome", parameters: sitePage } satisfies Meta

const REASONS = [
  [
    "It survives a bad network",
    "Failed requests are tried again, and a large file resumes after a lost connection or a reload.",
    "docs/recovery.md",
  ],
  [
    "It is a form field",
    "Your form gets object keys. It works with plain HTML, React actions and form libraries.",
    "docs/forms.md",
  ],
  [
    "It works with any backend",
    "Mount our route, or send files to your own: a plain POST, tus, an SDK or the form itself.",
    "docs/destinations.md",
  ],
  [
    "You start with no bucket",
    "In development, files go to your disk. A few variables move them to S3, R2 or MinIO.",
    "docs/getting-started.md",
  ],
] as const

const GUIDES = {
  "Next.js": "docs/getting-started.md",
  "React Router": "docs/react-router.md",
  "TanStack Start": "docs/tanstack-start.md",
  "Another framework": "docs/getting-started.md#other-frameworks",
}

const H2 = "font-semibold text-2xl tracking-tight"

function Opening() {
  return (
    <div className="grid grid-cols-1 items-center gap-x-16 gap-y-6 lg:grid-cols-2">
      <div className="grid gap-4 self-end">
        <h1 className="text-balance font-semibold text-3xl tracking-tighter sm:text-5xl">
          File uploads for shadcn/ui
        </h1>
        <p className="text-pretty text-muted-foreground sm:text-lg">
          Files go from the browser straight to your bucket or backend, survive a bad network, and
          reach your form as keys. The source is copied into your app.
        </p>
        <div className="flex flex-wrap gap-2">
          <Link
            href={resolve("docs/getting-started.md")}
            className={cn(buttonVariants({ variant: "default" }))}
          >
            Get started <ArrowRightIcon aria-hidden />
          </Link>
          <Link href={PLAYGROUND} className={cn(buttonVariants())}>
            Try your theme
          </Link>
        </div>
      </div>
      <div className="self-start lg:row-start-2">
        <Install commands={addItem("upload")} />
      </div>
      <InLanguage className="lg:col-start-2 lg:row-span-2 lg:row-start-1">
        <FirstUpload />
      </InLanguage>
    </div>
  )
}

function Reasons() {
  return (
    <section className="grid grid-cols-1 items-start gap-x-16 gap-y-6 xl:grid-cols-[1fr_46rem]">
      <div className="grid gap-5 sm:max-xl:grid-cols-2">
        <h2 className={cn(H2, "col-span-full")}>Three components and a form</h2>
        {REASONS.map(([title, reason, page]) => (
          <div key={title} className="text-sm">
            <h3 className="font-medium">
              <Link href={resolve(page)} className="underline-offset-4 hover:underline">
                {title} <ArrowRightIcon aria-hidden className="inline size-3.5" />
              </Link>
            </h3>
            <p className="mt-1 text-muted-foreground leading-relaxed">{reason}</p>
          </div>
        ))}
      </div>
      <Snippet label="attachments.tsx" code={attachments} />
    </section>
  )
}

function Blocks() {
  return (
    <section>
      <h2 className={H2}>Blocks</h2>
      <p className="mt-1 text-muted-foreground">
        Finished interfaces on the same engine. Each of these works, so add a file.
      </p>
      <div className="mt-8 gap-16 lg:columns-2">
        {catalogue.map(({ title, job, Demo }) => (
          <div key={title} className="mb-10 break-inside-avoid">
            <h3 className="font-medium">
              <Link
                href={resolve(`docs/blocks/${title.toLowerCase()}.md`)}
                className="underline-offset-4 hover:underline"
              >
                {title} <ArrowRightIcon aria-hidden className="inline size-3.5" />
              </Link>
            </h3>
            <p className="mb-3 text-muted-foreground text-sm">{job}</p>
            <InLanguage>
              <Demo />
            </InLanguage>
          </div>
        ))}
      </div>
    </section>
  )
}

function NextStep() {
  return (
    <section className="grid justify-items-start gap-4 border-t pt-10">
      <h2 className={H2}>Put it in your app</h2>
      <p className="text-muted-foreground">
        Each guide ends with files that are saved and shown. Bucketdrop is free, under the{" "}
        <Link href={resolve("LICENSE")} className="underline underline-offset-4">
          MIT licence
        </Link>
        .
      </p>
      <div className="flex flex-wrap gap-2">
        {Object.entries(GUIDES).map(([name, page]) => (
          <Link key={name} href={resolve(page)} className={cn(buttonVariants())}>
            {name} <ArrowRightIcon aria-hidden />
          </Link>
        ))}
      </div>
    </section>
  )
}

export const Welcome: StoryObj = {
  render: () => (
    <Shell title="File uploads for shadcn/ui">
      <main
        tabIndex={-1}
        className="mx-auto grid max-w-7xl grid-cols-1 gap-16 px-4 py-8 outline-none sm:px-8 lg:gap-24 lg:py-14"
      >
        <Opening />
        <Reasons />
        <Blocks />
        <NextStep />
      </main>
    </Shell>
  ),
  async play({ canvas, canvasElement }) {
    await untilStill({ canvasElement })
    const code = canvas.getByRole("figure", { name: "attachments.tsx" })
    await expect(code.querySelector(".sh__token--keyword")).toHaveTextContent("import")
  },
}
