// Not installed with the item. It stands in for Next's own types, which this repository lacks.
declare module "next/headers" {
  export function cookies(): Promise<{
    get(name: string): { value: string } | undefined
    set(
      name: string,
      value: string,
      options: { httpOnly: boolean; sameSite: "lax"; maxAge: number },
    ): void
  }>
}
