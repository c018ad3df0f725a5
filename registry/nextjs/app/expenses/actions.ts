"use server"

import { revalidatePath } from "next/cache"
import { redirect } from "next/navigation"
import { getStorage } from "@/app/upload/settings"
import { type StoredFile, UploadRejection } from "@/lib/upload-server"
import { refusalOf } from "@/lib/upload-setup"
import { type Account, changeAccount, type Expense, usesFile } from "./database"
import { avatars, receipts } from "./uploads"

export async function saveExpense(form: FormData) {
  return save(async (account) => {
    const expense = form.has("id") ? findExpense(account, form) : addExpense(account)
    const before = expense.receipts
    expense.version += 1
    expense.title = String(form.get("title") ?? "").trim()
    if (!expense.title) throw new UploadRejection("Give the expense a title.")
    // Under `sendEmpty`, a form without this field means "no change", never "all removed".
    if (form.has("receipts")) {
      expense.receipts = await receipts.verify(form.getAll("receipts"), { keep: before })
    }
    return { before, nextPage: `/expenses/${expense.id}` }
  })
}

export async function deleteExpense(form: FormData) {
  return save(async (account) => {
    const expense = findExpense(account, form)
    account.expenses = account.expenses.filter((other) => other !== expense)
    return { before: expense.receipts, nextPage: "/expenses" }
  })
}

export async function saveAvatar(form: FormData) {
  return save(async (account) => {
    const before = account.avatar
    if (form.get("shown") !== (before[0]?.key ?? "")) {
      throw outOfDate("Your picture was changed elsewhere.")
    }
    if (form.has("avatar")) {
      account.avatar = await avatars.verify(form.getAll("avatar"), { keep: before })
    }
    return { before, nextPage: "/expenses" }
  })
}

function addExpense(account: Account) {
  const expense: Expense = { id: crypto.randomUUID(), version: 0, title: "", receipts: [] }
  account.expenses.unshift(expense)
  return expense
}

function findExpense(account: Account, form: FormData) {
  const expense = account.expenses.find(({ id }) => id === form.get("id"))
  if (!expense) throw new UploadRejection("This expense has been deleted.")
  if (String(expense.version) !== form.get("version")) {
    throw outOfDate(`This expense was changed elsewhere. It is saved as “${expense.title}”.`)
  }
  return expense
}

/** The page is drawn again from what is saved, and its form lays this person's changes over that. */
function outOfDate(sentence: string) {
  revalidatePath("/expenses", "layout")
  return new UploadRejection(`${sentence} Check it, and try again.`)
}

/** Saves a change and goes to the next page, or returns a sentence for the form to show. */
async function save(
  change: (account: Account) => Promise<{ before: StoredFile[]; nextPage: string }>,
) {
  return refusalOf(async () => {
    const { before, nextPage } = await changeAccount(change)
    // The record is saved by now, so a file that cannot be deleted is only logged.
    await deleteUnused(before).catch(console.error)
    revalidatePath("/expenses", "layout")
    redirect(nextPage)
  })
}

/** Inside a transaction, so that no other save takes up a file while it is being deleted. */
function deleteUnused(files: StoredFile[]) {
  return changeAccount(async (account) => {
    const keys = files.map((file) => file.key)
    await getStorage().delete(keys.filter((key) => !usesFile(account, key)))
  })
}
