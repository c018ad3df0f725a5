"use client"

import { useForm, useStore } from "@tanstack/react-form"
import { useState } from "react"
import { Dropzone, Errors, FileUploadProvider, List, type StoredFile } from "@/components/upload"
import {
  DraftText,
  Field,
  FormActions,
  SAVE_FAILED,
  TextInput,
  type UploadFormProps,
} from "./upload-form-layout"

export interface UploadFormValues {
  title: string
  attachments: StoredFile[]
}

const EMPTY: UploadFormValues = { title: "", attachments: [] }

export function UploadForm({
  config,
  defaultValues = EMPTY,
  onSubmit,
}: UploadFormProps<UploadFormValues>) {
  const form = useForm({ defaultValues, onSubmit: ({ value }) => onSubmit(value) })
  const title = useStore(form.store, ({ values }) => values.title)
  const [error, setError] = useState<string>()

  // No `noValidate`: the browser's validation is what stops the form while a file has failed.
  return (
    <form
      className="grid grid-cols-1 gap-6"
      onSubmit={(event) => {
        event.preventDefault()
        setError(undefined)
        form.handleSubmit().catch((cause) => {
          console.error(cause)
          setError(SAVE_FAILED)
        })
      }}
      onReset={() => {
        setError(undefined)
        form.reset()
      }}
    >
      <form.Field
        name="title"
        validators={{ onChange: ({ value }) => (value.trim() ? undefined : "Enter a title.") }}
      >
        {(field) => (
          <Field label="Title" error={field.state.meta.errors[0]}>
            {(control) => (
              <TextInput
                {...control}
                name={field.name}
                value={field.state.value}
                onChange={(event) => field.handleChange(event.target.value)}
                onBlur={field.handleBlur}
              />
            )}
          </Field>
        )}
      </form.Field>
      <form.Field
        name="attachments"
        validators={{
          onChange: ({ value }) => (value.length > 0 ? undefined : "Add at least one file."),
        }}
      >
        {(field) => (
          <Field label="Attachments" error={field.state.meta.errors[0]}>
            {(control) => (
              <FileUploadProvider
                config={config}
                value={field.state.value}
                onValueChange={field.handleChange}
              >
                <Dropzone {...control} onBlur={field.handleBlur} />
                <Errors />
                <List />
                <DraftText
                  name="title"
                  value={title}
                  defaultValue={defaultValues.title}
                  onRestore={(kept) => form.setFieldValue("title", kept)}
                />
              </FileUploadProvider>
            )}
          </Field>
        )}
      </form.Field>
      <form.Subscribe selector={(state) => state.isSubmitting}>
        {(isSubmitting) => <FormActions isSubmitting={isSubmitting} error={error} />}
      </form.Subscribe>
    </form>
  )
}
