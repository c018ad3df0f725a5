import type { Meta, StoryObj } from "@storybook/react-vite"

/** Where .storybook/manager.ts sends an address that is no page. */
export default {
  id: "not-found",
  title: "Reference/Page not found",
  tags: ["autodocs", "!dev"],
} satisfies Meta

export const Page: StoryObj = { tags: ["!test"], render: () => <span /> }
