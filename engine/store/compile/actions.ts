// Compiles a store's actions, each with the whole of its guard.
import type { Listeners } from "../../core/events.ts";
import { type Guard, isMaskName, MASKS, type Requirement } from "../../core/permissions.ts";
import { later } from "../../core/translator.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ActionDefinition, StoreDefinition } from "../../definitions/types.ts";
import type { Action, StoreHead } from "../model.ts";
import { captionOf } from "../naming.ts";
import type { Linker } from "./linker.ts";

interface Kind {
  readonly caption: string;
  readonly mask: number;
  readonly needsKey: boolean;
  /** For an action that writes: the event at which a listener can do the writing. */
  readonly event?: string;
}

const BUILT_IN = new Map<string, Kind>([
  ["list", { caption: later("List"), mask: MASKS.read, needsKey: false }],
  ["info", { caption: later("View"), mask: MASKS.read, needsKey: true }],
  ["insert", { caption: later("Add"), mask: MASKS.write, needsKey: true, event: "store.beforeInsert" }],
  ["edit", { caption: later("Edit"), mask: MASKS.write, needsKey: true, event: "store.beforeUpdate" }],
  ["remove", { caption: later("Remove"), mask: MASKS.exec, needsKey: true, event: "store.beforeRemove" }],
]);

export interface ActionScope {
  readonly store: StoreHead;
  readonly caption: string;
  readonly audience: Guard;
  /** The store's own section, without a mask. */
  readonly section: Requirement | undefined;
  readonly listeners: Listeners;
  readonly linker: Linker;
}

type Spelled = Exclude<ActionDefinition, string>;

function guardOf({ value: { permission }, place }: Located<Spelled>, mask: number, scope: ActionScope): Guard {
  const { audience, section, linker } = scope;
  const withMask = (needed: number): Guard =>
    section ? [...audience, { ...section, mask: Math.max(needed, MASKS.read) }] : audience;
  if (permission === undefined) return withMask(mask);
  if (isMaskName(permission) && permission !== "none") {
    if (!section)
      linker.problems.error(
        place.at("permission"),
        `a mask alone needs the store's "permission"; or write section|${permission}`,
      );
    return withMask(MASKS[permission]);
  }
  const extra = linker.section(permission, place.at("permission"));
  if (extra?.section && extra.section === section?.section) return withMask(extra.mask ?? mask);
  return [...withMask(mask), { ...extra, mask: extra?.mask ?? mask }];
}

function whyNot(type: string, kind: Kind, { store, listeners }: ActionScope): string | undefined {
  const { table } = store;
  if (kind.needsKey && store.keyColumns.length === 0)
    return `${quote(table.name)} has no key; add "primaryKey" or remove ${quote(type)}`;
  if (!kind.event || !(table.isView || store.source) || listeners.of(kind.event).length > 0) return undefined;
  return `${store.source ? "a source" : "a view"} cannot be written; remove ${quote(type)}, or add a ${kind.event} listener that does it`;
}

function compileAction(action: Located<Spelled>, scope: ActionScope): Action {
  const { value, place } = action;
  const { type } = value;
  const { problems } = scope.linker;
  const kind = BUILT_IN.get(type);
  if (kind && value.handler)
    problems.error(place.at("handler"), `${quote(type)} is built in; give an action of your own another type`);
  if (!kind && !value.handler && !place.at("handler").isDiscarded) {
    problems.error(
      place.at("type"),
      `action ${quote(type)} is not built in and has no "handler"${suggest(type, BUILT_IN.keys())}`,
    );
  }
  const reason = kind && whyNot(type, kind, scope);
  if (reason) problems.error(place, reason);
  return {
    type,
    caption: value.caption ?? (type === "list" ? scope.caption : (kind?.caption ?? captionOf(type))),
    guard: guardOf(action, kind?.mask ?? MASKS.exec, scope),
    writes: !kind || kind.event !== undefined,
    handler: value.handler === undefined ? undefined : scope.linker.handler(value.handler, place.at("handler")),
  };
}

export function compileActions({ value, place }: Located<StoreDefinition>, scope: ActionScope): Map<string, Action> {
  const actions = new Map<string, Action>();
  const fallback = scope.store.keyColumns.length > 0 ? ["list", "info"] : ["list"];
  for (const item of place.at("actions").items<ActionDefinition>(value.actions ?? fallback)) {
    const spelled = typeof item.value === "string" ? { type: item.value } : item.value;
    if (actions.has(spelled.type))
      scope.linker.problems.error(item.place, `action ${quote(spelled.type)} is listed twice; keep one`);
    else actions.set(spelled.type, compileAction({ value: spelled, place: item.place }, scope));
  }
  return actions;
}
