import { Dropzone, Errors, FileUploadProvider, List } from "@/components/upload"
import { shapes } from "@/components/upload/shapes"
import { ActionForm } from "./action-form"
import { saveExpense } from "./actions"
import type { Expense } from "./database"
import { receipts } from "./uploads"

/** Edits an expense, or without one, creates it. */
export async function ExpenseForm({ expense }: { expense?: Expense }) {
  const saved = expense && (await receipts.view(expense.receipts))
  // Next.js keeps the last pages hidden in the document, so two of these forms can be there at once.
  const formId = expense?.id ?? "new"

  return (
    <ActionForm
      action={saveExpense}
      label="Save"
      back={expense ? `/expenses/${expense.id}` : "/expenses"}
    >
      {expense && <ExpenseIdentity expense={expense} />}
      <div className="grid gap-3">
        <label htmlFor={`${formId}-title`} className={`w-fit ${shapes.label}`}>
          Title
        </label>
        <input
          id={`${formId}-title`}
          name="title"
          required
          defaultValue={expense?.title}
          placeholder="Train to the conference"
          className={shapes.input}
        />
      </div>
      <div className="grid grid-cols-1 gap-3">
        <label htmlFor={`${formId}-receipts`} className={`w-fit ${shapes.label}`}>
          Receipts
        </label>
        <FileUploadProvider config={receipts.config} defaultValue={saved}>
          <Dropzone id={`${formId}-receipts`} name="receipts" sendEmpty />
          <Errors />
          <List />
        </FileUploadProvider>
      </div>
    </ActionForm>
  )
}

export function ExpenseIdentity({ expense }: { expense: Expense }) {
  return (
    <>
      <input type="hidden" name="id" value={expense.id} />
      <input type="hidden" name="version" value={expense.version} />
    </>
  )
}
