// The one way into a method, for pages, JSON-RPC, MCP, the command line and other handlers.
import type { App, Method } from "./app.ts";
import type { Caller } from "./caller.ts";
import { emit } from "./events.ts";
import type { Values } from "./params.ts";
import { permit, permits } from "./permissions.ts";

export interface MethodEvent {
  readonly plugin: string;
  readonly method: string;
  params: Values;
  /** Set once the method has run. */
  result?: unknown;
}

/** `params` is an object, or a list in the order of the method's own. */
export async function dispatch(app: App, caller: Caller, method: Method, params: unknown): Promise<unknown> {
  caller.deadline?.check();
  caller.arrival?.calls.add(`${method.plugin}.${method.name}`);
  permit(caller, method.guard, !method.readOnly);
  return onRightServer(app, caller, method, () => perform(app, caller, method, params));
}

/** Only a store's reads may go to a read replica. Nobody knows what a handler's own queries need. */
function onRightServer(app: App, { user }: Caller, method: Method, work: () => Promise<unknown>): Promise<unknown> {
  const { replicas } = app.database;
  const account = user?.id ?? 0;
  if (!replicas) return work();
  if (method.readOnly) return method.plugin === "store" ? replicas.reading(account, work) : work();
  return replicas.writing(account, work, (error) =>
    app.log.error("a write could not be noted for the replicas", error),
  );
}

async function perform(app: App, caller: Caller, method: Method, params: unknown): Promise<unknown> {
  const event: MethodEvent = {
    plugin: method.plugin,
    method: method.name,
    params: method.params.check(caller.t, params),
  };
  let run = method.bind(caller, event.params);
  await app.refresh();

  if (caller.listeners.of("core.beforeMethod").length + method.prepare.length + method.interceptors.length > 0) {
    await emit(caller, "core.beforeMethod", event);
    for (const prepare of method.prepare) await prepare(caller, event);
    // The parameters may have changed, so they are admitted anew at the last moment.
    run = async () => method.bind(caller, method.params.check(caller.t, event.params))();
  }
  const wrapped = method.interceptors.reduceRight<typeof run>(
    (next, intercept) => () => intercept(caller, event, next),
    run,
  );
  event.result = await wrapped();

  for (const listener of method.listeners) await listener(caller, event);
  // A page that answers through its response has no result to check.
  return method.checkResult && !caller.page?.response.action ? method.checkResult(event.result) : event.result;
}

/** For what to list. `dispatch` decides anew on each call. */
export const isOffered = (caller: Caller, method: Method): boolean =>
  permits(caller, method.guard, !method.readOnly) && (method.isOfUseTo?.(caller) ?? true);
