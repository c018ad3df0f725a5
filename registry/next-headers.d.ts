// Stands in for the types of Next, which this repository does not install. It is in no item.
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
