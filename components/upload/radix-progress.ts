"use client"

import type { Root } from "@radix-ui/react-progress"
import type { ComponentProps } from "react"
import { useOnDemand } from "@/hooks/upload/use-on-demand"

export type ProgressProps = ComponentProps<typeof Root> & { value: number | null }

const loadProgress = () => import("@radix-ui/react-progress")

/** Radix's Progress. Like the code that uploads, it is fetched after mounting. */
export const useRadixProgress = () => useOnDemand(loadProgress)
