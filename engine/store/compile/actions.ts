// Compiles a store's actions, each with the whole of its guard.
import type { Listeners } from "../../core/events.ts";
import { type Guard, isMaskName, MASKS, type Requirement } from "../../core/permissions.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ActionDefinition, StoreDefinition } from "../../definitions/types.ts";
import type { Action, Relation } from "../model.ts";
import { captionOf } from "../naming.ts";
import { type ActionKind, BUILT_IN, HANDLER, LINK, RELATION } from "./action-kinds.ts";
import { checkRowValues, compileRowCondition, type Shaped } from "./display.ts";
import { checkFieldName, compileForm } from "./fields.ts";
import type { Linker } from "./linker.ts";

export interface ActionScope {
  readonly store: Shaped;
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

function kindOf({ value, place }: Located<Spelled>, { problems }: Linker): ActionKind {
  const { type, handler, link, relation } = value;
  const builtIn = BUILT_IN.get(type);
  const kind = builtIn ?? (handler ? HANDLER : link ? LINK : relation ? RELATION : undefined);
  if (!kind && !place.at("handler").isDiscarded) {
    const cure = suggest(type, BUILT_IN.keys());
    problems.error(place.at("type"), `action ${quote(type)} is not built in and has no "handler" or "link"${cure}`);
  }
  for (const key of kind ? (Object.keys(value) as (keyof Spelled)[]) : []) {
    if (["type", "caption", "permission", ...(kind?.keys ?? [])].includes(key)) continue;
    const isOwn = builtIn && (key === "handler" || key === "link");
    const message = isOwn
      ? `${quote(type)} is built in; give an action of your own another type`
      : `${quote(key)} has no meaning for action ${quote(type)}; remove it`;
    problems.error(place.at(key), message);
  }
  return kind ?? HANDLER;
}

function whyNot({ type, view, when }: Spelled, kind: ActionKind, { store, listeners }: ActionScope) {
  const { table, source, groups } = store;
  if ((kind.needsKey || (kind === HANDLER && when)) && store.keyColumns.length === 0)
    return `${quote(table.name)} has no key; add "primaryKey" or remove ${quote(type)}`;
  if (view === "top" && when) return 'an action above the list has no row; remove "when"';
  const what = source ? "a source" : groups.length > 0 ? "a group of rows" : table.isView ? "a view" : undefined;
  if (!kind.event || !what || listeners.of(kind.event).length > 0) return undefined;
  return `${what} cannot be written; remove ${quote(type)}, or add a ${kind.event} listener that does it`;
}

function relationOf({ value, place }: Located<Spelled>, { store, linker }: ActionScope): Relation | undefined {
  const way = value.relationType ?? (value.type === "parent" ? "parent" : "child");
  const named = value.relation && linker.storeHead(value.relation, store.plugin, place.at("relation"));
  const relation = store.relations.find(({ type, store: id }) => type === way && id === (named ? named.id : id));
  if (!relation) linker.problems.error(place, `this needs a ${way} under "relations"${named ? ` in ${named.id}` : ""}`);
  return relation;
}

function compileAction(action: Located<Spelled>, kind: ActionKind, scope: ActionScope): Action {
  const { value, place } = action;
  const { store, linker } = scope;
  const { type, when, form } = value;
  const reason = whyNot(value, kind, scope);
  if (reason) linker.problems.error(place, reason);
  const names = store.fields.map(({ name }) => name);
  for (const name of place.at("fields").items(value.fields)) checkFieldName(name, names, linker);
  for (const name of place.at("primaryKey").items(value.primaryKey)) {
    checkFieldName(name, names, linker);
    if (store.fields.some((field) => field.name === name.value && !field.ref))
      linker.problems.error(name.place, `rows cannot be looked up by ${quote(name.value)}`);
  }
  for (const key of ["link", "title", "redirectUrl", "dialogTitle", "dialogMessage"] as const)
    checkRowValues({ value: value[key], place: place.at(key) }, store, linker);
  if (value.icon !== undefined) linker.icon(value.icon, place.at("icon"));
  const relation = kind.keys.includes("relation") ? relationOf(action, scope) : undefined;
  const related = relation && (relation.caption ?? linker.storeHead(relation.store, store.plugin, place)?.caption);
  return {
    type,
    caption: value.caption ?? (type === "list" ? store.caption : (kind.caption ?? related ?? captionOf(type))),
    definition: value,
    guard: guardOf(action, kind.mask, scope),
    writes: kind.writes ?? false,
    place: value.view ?? kind.place,
    isGrouped: false,
    handler: value.handler === undefined ? undefined : linker.handler(value.handler, place.at("handler")),
    when: when && compileRowCondition({ value: when, place: place.at("when") }, store, linker),
    fields: value.fields === undefined ? undefined : [value.fields].flat(),
    form: form && compileForm({ value: form, place: place.at("form") }, store, linker),
    relation,
  };
}

const spell = ({ value, place }: Located<ActionDefinition>): Located<Spelled> => ({
  value: typeof value === "string" ? { type: value } : value,
  place,
});

export function compileActions({ value, place }: Located<StoreDefinition>, scope: ActionScope): Map<string, Action> {
  const { linker, store } = scope;
  const [actions, kinds] = [new Map<string, Action>(), new Map<string, ActionKind>()];
  function add(item: Located<Spelled>): void {
    const { type } = item.value;
    if (actions.has(type)) linker.problems.error(item.place, `action ${quote(type)} is listed twice; keep one`);
    const kind = kindOf(item, linker);
    kinds.set(type, kind);
    actions.set(type, compileAction(item, kind, scope));
  }
  const fallback = store.keyColumns.length > 0 ? ["list", "info"] : ["list"];
  for (const item of place.at("actions").items<ActionDefinition>(value.actions ?? fallback)) add(spell(item));

  for (const item of place.at("grouped").items(value.grouped).map(spell)) {
    const { type } = item.value;
    const isOwn = Object.keys(item.value).length > 1;
    if (isOwn) add(item);
    const action = actions.get(type);
    if (!action)
      linker.problems.error(item.place, `${quote(type)} is not under "actions"${suggest(type, actions.keys())}`);
    else if (!kinds.get(type)?.groups || store.keyColumns.length === 0)
      linker.problems.error(item.place, `action ${quote(type)} cannot be run on selected rows`);
    else actions.set(type, { ...action, isGrouped: true, place: isOwn ? undefined : action.place });
  }
  return actions;
}
