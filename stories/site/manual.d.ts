// .storybook/manual.ts makes these modules from README.md and docs/.

declare module "virtual:manual" {
  export interface Page {
    /** In the repository. */
    path: string
    /** Storybook's, without `--docs`. */
    id: string
    title: string
    group: string
    text: string
  }
  export const pages: Page[]
  /** The items that a style changes, and those that an icon library changes. */
  export const withShapes: string[]
  export const withIcons: string[]
  /** Addresses by path. */
  export const images: Record<string, string>
}

declare module "virtual:manual/sources" {
  const textByPath: Record<string, string>
  export default textByPath
}
