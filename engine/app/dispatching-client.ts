// A store's client for the engine's own pages, which call as the visitor and have no handler's context.
import type { Method } from "../core/app.ts";
import type { Caller } from "../core/caller.ts";
import { dispatch } from "../core/dispatch.ts";
import type { Values } from "../core/params.ts";
import type { App } from "./app.ts";
import { createStoreClient, type StoreClient } from "./context/store-client.ts";

export const dispatchingClient = (app: App, caller: Caller, store: string, request?: Values): StoreClient =>
  createStoreClient(store, (name, params) => dispatch(app, caller, app.methods.get(name) as Method, params), request);
