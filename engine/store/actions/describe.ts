// `store.describe`: what a caller may use. Pages are drawn from the same answer, so they cannot show more.
import type { Caller } from "../../core/caller.ts";
import type { JsonSchema } from "../../core/cast.ts";
import type { Values } from "../../core/params.ts";
import { permits } from "../../core/permissions.ts";
import type { Column } from "../../database/catalog.ts";
import type { StoreDefinition } from "../../definitions/types.ts";
import type { Action, Field, Relation, Store } from "../model.ts";
import { captionOf, labelColumnsOf } from "../naming.ts";
import type { View } from "../view.ts";
import { describeField, type FieldDescription, schemaOf } from "./describe-field.ts";

export type { FieldDescription };

const AS_WRITTEN = ["link", "icon", "confirmDialog", "redirectUrl", "prefill"] as const;
const TRANSLATED = ["title", "button", "dialogTitle", "dialogMessage"] as const;

export interface RelationDescription {
  readonly type: Relation["type"];
  readonly store: string;
  readonly caption: string;
  /** This store's field, which equals the other's `foreignField`. */
  readonly field: string;
  readonly foreignField: string;
  /** The parent's fields that name one of its rows. */
  readonly titleFields: readonly string[];
  readonly cascade?: true;
}

export interface ActionDescription extends Pick<Action["definition"], (typeof AS_WRITTEN | typeof TRANSLATED)[number]> {
  readonly type: string;
  readonly caption: string;
  /** A handler runs it. */
  readonly custom?: true;
  readonly place?: Action["place"];
  /** It can be run on a selection. */
  readonly grouped?: true;
  /** It applies only to some rows. */
  readonly conditional?: true;
  readonly mode?: "page" | "dialog";
  /** The only fields that it may set. */
  readonly fields?: readonly string[];
  readonly form?: readonly FieldDescription[];
  readonly relation?: RelationDescription;
}

export interface StoreDescription {
  readonly name: string;
  readonly caption: string;
  readonly description: string | undefined;
  readonly key: readonly string[];
  readonly fields: readonly FieldDescription[];
  readonly actions: readonly ActionDescription[];
  readonly relations: readonly RelationDescription[];
  readonly sort: readonly string[];
  readonly rowsForPage: number;
  readonly emptyMessage: string | undefined;
  readonly sections?: readonly { readonly name: string; readonly caption: string }[];
  readonly sectionsMode?: StoreDefinition["sectionsMode"];
  readonly aggregations?: StoreDefinition["aggregations"];
  /** False where it keeps no history. */
  readonly audit?: boolean;
  /** The names that it reads from the parameter `request`. */
  readonly request?: readonly string[];
  readonly schema: JsonSchema;
  /** With `display`: the actions above the list and those for a selection, as listeners have left them. */
  readonly generalActions?: readonly ActionDescription[];
  readonly groupedActions?: readonly ActionDescription[];
}

export const usableActions = (store: Store, caller: Caller): Action[] =>
  [...store.actions.values()].filter(({ guard, writes }) => permits(caller, guard, writes));

/** Undefined where the caller could not follow it. */
function describeRelation({ store, caller, t }: View, relation: Relation): RelationDescription | undefined {
  const other = store.peers.get(relation.store);
  const nameIn = (side: Store, column: Column): string | undefined =>
    side.fields.find((field) => field.column === column && permits(caller, field.readGuard))?.name;
  const list = other?.actions.get("list");
  if (!other || !list || !permits(caller, list.guard)) return undefined;
  const [field, foreignField] = [nameIn(store, relation.own), nameIn(other, relation.theirs)];
  if (field === undefined || foreignField === undefined) return undefined;
  const parent = relation.type === "parent" ? other : store;
  const twin = other.relations.find(({ own, theirs }) => own === relation.theirs && theirs === relation.own);
  const title = relation.treeCaption ?? twin?.treeCaption;
  const columns = parent.fields.filter(({ name }) => name === title).map(({ column }) => column);
  return {
    type: relation.type,
    store: other.id,
    caption: t(relation.caption ?? other.caption),
    field,
    foreignField,
    titleFields: (title === undefined ? labelColumnsOf(parent.table) : columns).flatMap(
      (own) => nameIn(parent, own) ?? [],
    ),
    cascade: relation.cascade || undefined,
  };
}

function describeAction(view: View, action: Action): ActionDescription[] {
  const { t, caller } = view;
  const { definition } = action;
  const { mode } = definition;
  const relation = action.relation && describeRelation(view, action.relation);
  if (action.relation && !relation) return [];
  return [
    {
      type: action.type,
      caption: t(action.caption),
      custom: action.handler && true,
      place: action.place,
      grouped: action.isGrouped || undefined,
      conditional: action.when && true,
      mode: mode && (mode === "page" || mode === "new" ? "page" : "dialog"),
      fields: action.fields?.filter((name) => view.find(name)),
      form: action.form
        ?.filter(({ readGuard }) => permits(caller, readGuard))
        .map((field) => describeField(view, field)),
      relation,
      ...Object.fromEntries(AS_WRITTEN.map((key) => [key, definition[key]])),
      ...Object.fromEntries(TRANSLATED.map((key) => [key, definition[key] && t(definition[key])])),
    },
  ];
}

export function describeStore(view: View): StoreDescription {
  const { store, caller, t } = view;
  const { sections, sectionsMode, aggregations, audit } = store.definition;
  const fields = view.fields.map((field) => describeField(view, field));
  return {
    name: store.id,
    caption: t(store.caption),
    description: store.description && t(store.description),
    key: store.key.map(({ name }) => name),
    fields,
    actions: usableActions(store, caller).flatMap((action) => describeAction(view, action)),
    relations: store.relations.flatMap((relation) => describeRelation(view, relation) ?? []),
    sort: store.defaultSort
      .filter(({ name }) => view.find(name))
      .map(({ name, descending }) => (descending ? `-${name}` : name)),
    rowsForPage: store.rowsForPage,
    emptyMessage: store.emptyMessage && t(store.emptyMessage),
    sections: sections?.map(({ name, caption }) => ({ name, caption: t(caption ?? captionOf(name)) })),
    sectionsMode,
    aggregations: aggregations?.filter(({ field }) => view.find(field)),
    audit,
    request: store.requestNames.length > 0 ? store.requestNames : undefined,
    schema: {
      type: "object",
      properties: Object.fromEntries(
        fields.map((field, at) => [field.name, schemaOf(field, view.fields[at] as Field)]),
      ),
      required: fields.filter((field) => field.required && field.default === undefined).map(({ name }) => name),
    },
  };
}

export async function describeForDisplay(view: View): Promise<StoreDescription> {
  const description = describeStore(view);
  const offer = async (event: string, isAmong: (action: ActionDescription) => unknown) =>
    (await view.emit(event, { actions: description.actions.filter(isAmong).map((own) => ({ ...own })) })).actions;
  return {
    ...description,
    generalActions: await offer("listGeneralActions", ({ place }) => place === "top"),
    groupedActions: await offer("listGroupedActions", ({ grouped }) => grouped),
  };
}

/** Enough for an agent to choose a store, and often to query it without asking for more. */
export function summarize(store: Store, caller: Caller): Values {
  const { t } = caller;
  return {
    name: store.id,
    caption: t(store.caption),
    description: store.description && t(store.description),
    actions: usableActions(store, caller).map(({ type }) => type),
    fields: store.fields.filter((field) => permits(caller, field.readGuard)).map(({ name }) => name),
  };
}
