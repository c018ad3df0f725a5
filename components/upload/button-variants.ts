export { buttonVariants } from "./shapes"
