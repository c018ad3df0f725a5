import { addons } from "storybook/manager-api"
import { create } from "storybook/theming/create"

addons.setConfig({
  theme: create({ base: "light", brandTitle: "Bucketdrop" }),
  layoutCustomisations: {
    // The playground has controls of its own, and needs the room.
    showPanel: ({ storyId }, isShown) => isShown && !storyId?.startsWith("playground"),
  },
})
