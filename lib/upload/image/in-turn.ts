import { createPool } from "@/lib/upload/pool"

/** Image work takes turns, since a decoded photo of 12 megapixels fills 48 MB. */
export const inTurn = createPool(() => 2)
