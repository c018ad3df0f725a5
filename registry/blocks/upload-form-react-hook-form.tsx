"use client"

import { zodResolver } from "@hookform/resolvers/zod"
import { Controller, useForm, useWatch } from "react-hook-form"
import { z } from "zod"
import { Dropzone, Errors, FileUploadProvider, List, type StoredFile } from "@/components/upload"
import {
  DraftText,
  Field,
  FormActions,
  SAVE_FAILED,
  TextInput,
  type UploadFormProps,
} from "./upload-form-layout"

const schema = z.object({
  title: z.string().trim().min(1, "Enter a title."),
  attachments: z.array(z.custom<StoredFile>()).min(1, "Add at least one file."),
})

export type UploadFormValues = z.infer<typeof schema>

export function UploadForm({
  config,
  defaultValues = { title: "", attachments: [] },
  onSubmit,
}: UploadFormProps<UploadFormValues>) {
  const form = useForm({ resolver: zodResolver(schema), defaultValues })
  const title = useWatch({ control: form.control, name: "title" })

  async function save(values: UploadFormValues) {
    try {
      await onSubmit(values)
    } catch (cause) {
      console.error(cause)
      form.setError("root", { message: SAVE_FAILED })
    }
  }

  // No `noValidate`: the browser's validation is what stops the form while a file has failed.
  return (
    <form
      className="grid grid-cols-1 gap-6"
      onSubmit={form.handleSubmit(save)}
      onReset={() => form.reset()}
    >
      <Controller
        name="title"
        control={form.control}
        render={({ field, fieldState }) => (
          <Field label="Title" error={fieldState.error?.message}>
            {(control) => <TextInput {...control} {...field} />}
          </Field>
        )}
      />
      <Controller
        name="attachments"
        control={form.control}
        render={({ field, fieldState }) => (
          <Field label="Attachments" error={fieldState.error?.message}>
            {(control) => (
              <FileUploadProvider
                config={config}
                value={field.value}
                onValueChange={field.onChange}
              >
                <Dropzone {...control} ref={field.ref} onBlur={field.onBlur} />
                <Errors />
                <List />
                <DraftText
                  name="title"
                  value={title}
                  defaultValue={defaultValues.title}
                  onRestore={(kept) => form.setValue("title", kept, { shouldDirty: true })}
                />
              </FileUploadProvider>
            )}
          </Field>
        )}
      />
      <FormActions
        isSubmitting={form.formState.isSubmitting}
        error={form.formState.errors.root?.message}
      />
    </form>
  )
}
