import { notFound } from "next/navigation"
import { ActionForm, ButtonLink } from "@/app/expenses/action-form"
import { deleteExpense } from "@/app/expenses/actions"
import { getExpense } from "@/app/expenses/database"
import { ExpenseIdentity } from "@/app/expenses/expense-form"
import { countReceipts, Heading } from "@/app/expenses/heading"
import { receipts } from "@/app/expenses/uploads"
import { StoredFiles } from "@/components/upload"

export default async function ExpensePage({ params }: { params: Promise<{ id: string }> }) {
  const expense = (await getExpense((await params).id)) ?? notFound()
  const files = await receipts.view(expense.receipts)

  return (
    <>
      <Heading title={expense.title} description={countReceipts(files)}>
        <ButtonLink href={`/expenses/${expense.id}/edit`}>Edit</ButtonLink>
      </Heading>
      <StoredFiles files={files} />
      <ActionForm
        action={deleteExpense}
        label="Delete expense"
        question="Delete it, with its receipts?"
      >
        <ExpenseIdentity expense={expense} />
      </ActionForm>
    </>
  )
}
