// The package's public names. Whatever is added here must keep working in every later release.
export type { TokenLoginEvent } from "./app/call.ts";
export type { AnnotationsEvent, MethodValuesEvent } from "./app/compile/method-events.ts";
export type { Context, PageContext } from "./app/context/context.ts";
export type {
  ActionEvent,
  MethodEvent,
  MethodName,
  MethodParams,
  MethodResult,
  ProjectTypes,
  RemoveEvent,
  RowsEvent,
  SaveEvent,
  StoreName,
  StoreRow,
} from "./app/context/project-types.ts";
export * from "./app/handlers/api.ts";
export type { User } from "./core/caller.ts";
export type { Html } from "./core/html.ts";
export type { StoreDefinition } from "./definitions/types.ts";
export { type AppOptions, createApp, type FestiApp } from "./server/create-app.ts";
export type { PageEvents } from "./web/store/page-events.ts";
