// Convex generates this folder from a deployment. These are the types that it gives with no schema.
import { type AnyDataModel, type MutationBuilder, mutationGeneric } from "convex/server"

export const mutation: MutationBuilder<AnyDataModel, "public"> = mutationGeneric
