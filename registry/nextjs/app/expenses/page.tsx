import Link from "next/link"
import { AddIcon, AttachIcon, NextIcon } from "@/components/upload/icons"
import { shapes } from "@/components/upload/shapes"
import { ButtonLink } from "./action-form"
import { type Expense, getAccount } from "./database"
import { countReceipts, Heading } from "./heading"

export default async function ExpensesPage() {
  const { expenses } = await getAccount()
  return (
    <>
      <Heading title="Expenses" description="What you spent, with the receipts.">
        <ButtonLink href="/expenses/new" variant="default">
          <AddIcon aria-hidden />
          New expense
        </ButtonLink>
      </Heading>
      {expenses.length > 0 ? (
        <ul className="grid grid-cols-1 gap-2">
          {expenses.map((expense) => (
            <ExpenseRow key={expense.id} expense={expense} />
          ))}
        </ul>
      ) : (
        <div
          className={`grid justify-items-center gap-1 border border-dashed px-6 py-12 text-center text-sm ${shapes.surface}`}
        >
          <ReceiptTile />
          <p className="mt-2 font-medium">No expenses yet</p>
          <p className="text-muted-foreground">Add one, with a photo or a PDF.</p>
        </div>
      )}
    </>
  )
}

function ExpenseRow({ expense }: { expense: Expense }) {
  return (
    <li>
      <Link
        href={`/expenses/${expense.id}`}
        className={`flex items-center gap-3 border bg-card p-2 pe-3 transition-colors hover:bg-accent/50 ${shapes.surface}`}
      >
        <ReceiptTile />
        <span className="grid min-w-0 flex-1">
          <span className="truncate text-sm font-medium">{expense.title}</span>
          <span className="text-xs text-muted-foreground">{countReceipts(expense.receipts)}</span>
        </span>
        <NextIcon aria-hidden className="size-4 text-muted-foreground rtl:rotate-180" />
      </Link>
    </li>
  )
}

function ReceiptTile() {
  return (
    <span
      className={`flex size-12 items-center justify-center bg-muted text-muted-foreground ${shapes.media}`}
    >
      <AttachIcon aria-hidden className="size-5" />
    </span>
  )
}
