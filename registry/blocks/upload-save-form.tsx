"use client"

import {
  type ComponentPropsWithoutRef,
  type ReactNode,
  type RefObject,
  useEffect,
  useLayoutEffect,
  useOptimistic,
  useRef,
  useState,
} from "react"

type FormRef = RefObject<HTMLFormElement | null>

export interface UploadSaveFormProps extends Omit<ComponentPropsWithoutRef<"form">, "action"> {
  /** Saves the form, or returns a sentence that says why not. */
  action(form: FormData): Promise<string | undefined> | Promise<void>
  /** Shown when `action` throws, as it does offline. */
  failure?: string
}

/**
 * A form for a React 19 action. A save that fails says why and keeps all that was entered, and a
 * page that was left starts again from what is saved.
 */
export function UploadSaveForm({
  action,
  failure = "This could not be saved. Check your connection, and try again.",
  children,
  ...props
}: UploadSaveFormProps) {
  const ref = useRef<HTMLFormElement>(null)
  const [isSaving, setSaving] = useOptimistic(false)
  const [refusal, setRefusal] = useState<{ text: string; visit: number }>()
  const visit = useVisit(ref, children)
  const noteFocus = useFocusAfterSave(isSaving)
  useNewDefaults(ref)

  async function save(data: FormData) {
    noteFocus()
    setSaving(true)
    setRefusal(undefined)
    try {
      const text = await action(data)
      if (typeof text === "string" && text) refuse(text)
    } catch (error) {
      // Next.js throws to redirect.
      if (String(Object(error).digest).startsWith("NEXT_")) throw error
      console.error(error)
      refuse(failure)
    }
  }

  function refuse(text: string) {
    setRefusal({ text, visit })
    // React resets a form after every action, which would drop the new files and the typed text.
    ref.current?.addEventListener("reset", (event) => event.preventDefault(), { once: true })
  }

  return (
    <form ref={ref} data-slot="upload-save-form" action={save} {...props}>
      {/* Disabled, since the reset after a save would drop whatever was entered meanwhile. */}
      <fieldset key={visit} disabled={isSaving} className="contents">
        {children}
      </fieldset>
      {refusal?.visit === visit && !isSaving && (
        <p
          ref={reveal}
          role="alert"
          data-slot="upload-save-error"
          className="text-sm text-destructive"
        >
          {refusal.text}
        </p>
      )}
    </form>
  )
}

/** The sentence stands below the submit button, which may be at the window's edge. */
function reveal(element: HTMLElement | null) {
  element?.scrollIntoView?.({ block: "nearest" })
}

/** Counts the returns to this page. Next.js only hides a page that is left, with its old edits. */
function useVisit(ref: FormRef, fields: ReactNode) {
  const [visit, setVisit] = useState(0)
  const [firstFields] = useState(fields)
  const wasLeft = useRef<boolean>(undefined)
  useEffect(() => {
    const form = ref.current
    return () => {
      // Strict Mode and Fast Refresh also clean up effects, but leave the form on screen.
      wasLeft.current = form?.getClientRects().length === 0
    }
  }, [ref])
  useLayoutEffect(() => {
    // After a redirect the page is mounted anew while hidden, and its data is old once it shows.
    if (wasLeft.current ?? fields !== firstFields) setVisit((count) => count + 1)
    wasLeft.current = false
  }, [fields, firstFields])
  return visit
}

/** A control that is disabled loses the focus. Call the result before the save, to get it back. */
function useFocusAfterSave(isSaving: boolean) {
  const focused = useRef<Element>(null)
  useEffect(() => {
    if (isSaving || !(focused.current instanceof HTMLElement)) return
    if (document.activeElement === document.body) focused.current.focus()
    focused.current = null
  }, [isSaving])
  return () => {
    focused.current = document.activeElement
  }
}

/** A text that the person has not changed follows its `defaultValue`, as a list of files does. */
function useNewDefaults(ref: FormRef) {
  const defaults = useRef(new WeakMap<Element, string>())
  useEffect(() => {
    for (const field of ref.current?.querySelectorAll<HTMLInputElement>("input, textarea") ?? []) {
      const before = defaults.current.get(field)
      if (field.value === before && field.defaultValue !== before) field.value = field.defaultValue
      defaults.current.set(field, field.defaultValue)
    }
  })
}
