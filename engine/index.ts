// The package's public names. Whatever is added here must keep working in every later release.
export type { TokenLoginEvent } from "./app/call.ts";
export type { AnnotationsEvent, MethodValuesEvent } from "./app/compile/method-events.ts";
export type { Context, PageContext } from "./app/context/context.ts";
export * from "./app/handlers/api.ts";
export type { User } from "./core/caller.ts";
export type { MethodEvent } from "./core/dispatch.ts";
export type { Html } from "./core/html.ts";
export type { StoreDefinition } from "./definitions/types.ts";
export { type AppOptions, createApp, type FestiApp } from "./server/create-app.ts";
export type { ActionEvent } from "./store/actions/custom.ts";
export type { RemoveEvent } from "./store/actions/remove.ts";
export type { SaveEvent } from "./store/save/save.ts";
