// Events, and the listeners that an App or a single request has for them.
import type { Handler } from "./app.ts";
import type { Caller } from "./caller.ts";

export const BUILT_IN_EVENTS = [
  "core.afterInit",
  "core.request",
  "core.pluginInit",
  "core.createStore",
  "core.beforeMethod",
  "core.requestException",
  "core.response",
  "store.prepareActionRequest",
  "store.prepareValues",
  "store.prepareRepositoryValues",
  "store.beforeInsert",
  "store.beforeUpdate",
  "store.insert",
  "store.update",
  "store.updateValues",
  "store.afterUpdate",
  "store.beforeRemove",
  "store.remove",
  "store.removeIntegrity",
  "store.loadActionRows",
  "store.listActions",
  "store.listGeneralActions",
  "store.listGroupedActions",
  "store.fieldsPrefillValues",
  "store.loadChildFieldValues",
  "store.prepareForeignFieldValues",
  "store.aggregation",
  "store.loadListData",
  "store.prepareListItem",
  "store.fetchList",
  "store.fetchListCellValueWithLink",
  "store.fetchFieldFilter",
  "store.actionItems",
  "store.fetchForm",
  "store.getEditView",
  "store.frontendEvent",
  "store.wizardStepChange",
  "theme.prepareLogo",
  "theme.prepareMenuItems",
  "rpc.tokenLogin",
  "rpc.beforeAnnotationsParse",
  "rpc.prepareMethodValues",
] as const;

/** Names that start so are the engine's, whether or not it fires them. */
export const isReservedEvent = (name: string): boolean => /^(core|store|theme|rpc)\./i.test(name);

export interface Listener {
  /** What `ctx.off` knows it by: a function, or a handler's name. */
  readonly identity: unknown;
  readonly areas?: readonly string[];
  readonly run: Handler;
}

/** A request's listeners lie over its App's, so what one request adds or removes no other sees. */
export class Listeners {
  readonly #beneath: Listeners | undefined;
  #own: Map<string, readonly Listener[]> | undefined;

  constructor(beneath?: Listeners) {
    this.#beneath = beneath;
  }

  of(event: string): readonly Listener[] {
    return this.#own?.get(event) ?? this.#beneath?.of(event) ?? [];
  }

  add(event: string, listener: Listener): void {
    this.#set(event, [...this.of(event), listener]);
  }

  /** Without an identity, removes all of them. */
  remove(event: string, identity?: unknown): void {
    this.#set(event, identity === undefined ? [] : this.of(event).filter((other) => other.identity !== identity));
  }

  #set(event: string, listeners: readonly Listener[]): void {
    this.#own ??= new Map();
    this.#own.set(event, listeners);
  }
}

/** Whether `emit` would find any listener, in whichever area. */
export const isHeard = (caller: Caller, name: string, first: Listeners): boolean =>
  first.of(name).length + caller.listeners.of(name).length > 0;

/** Runs `first`, then the caller's listeners, one after another. Each may change the event; a throw stops the rest. */
export async function emit<Event>(caller: Caller, name: string, event: Event, first?: Listeners): Promise<Event> {
  for (const { areas, run } of first?.of(name).concat(caller.listeners.of(name)) ?? caller.listeners.of(name)) {
    if (!areas || areas.some((area) => caller.page?.areas.includes(area))) await run(caller, event);
  }
  return event;
}
