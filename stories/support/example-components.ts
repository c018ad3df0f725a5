// What the examples in docs/recipes/components/ get for "@/components/upload" on this site.
export * from "@/components/upload"
export { StoryProvider as FileUploadProvider } from "./story-provider"
