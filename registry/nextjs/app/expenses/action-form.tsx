"use client"

import Link from "next/link"
import type { ComponentProps, ReactNode } from "react"
import { buttonVariants } from "@/components/upload/button-variants"
import { UploadSaveForm } from "@/registry/blocks/upload-save-form"

interface ActionFormProps {
  /** Returns a sentence when it refuses. */
  action(form: FormData): Promise<string | undefined>
  label: string
  /** Asked before the form is sent, for what cannot be undone. */
  question?: string
  /** Where Cancel leads. */
  back?: string
  children: ReactNode
}

export function ActionForm({ action, label, question, back, children }: ActionFormProps) {
  const variant = question ? "outline" : "default"
  return (
    <UploadSaveForm
      action={action}
      onSubmit={(event) => question && !confirm(question) && event.preventDefault()}
      className="grid grid-cols-1 gap-6"
    >
      {children}
      <div className="flex flex-wrap gap-2">
        <button type="submit" className={buttonVariants({ variant })}>
          {label}
        </button>
        {back && (
          <ButtonLink href={back} variant="ghost">
            Cancel
          </ButtonLink>
        )}
      </div>
    </UploadSaveForm>
  )
}

type ButtonLinkProps = ComponentProps<typeof Link> & { variant?: "default" | "outline" | "ghost" }

/** In a client file, since a server component cannot call `buttonVariants` in every style. */
export function ButtonLink({ variant = "outline", ...props }: ButtonLinkProps) {
  return <Link className={buttonVariants({ variant })} {...props} />
}
