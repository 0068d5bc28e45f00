// Where a store's pages lead: its actions, the rows that it refers to, and the addresses that its definition names.
import { storePath } from "../../app/menu.ts";
import { permits } from "../../core/permissions.ts";
import type { ActionDescription, FieldDescription, RelationDescription } from "../../store/actions/describe.ts";
import { fillRowValues } from "../../store/placeholders.ts";
import type { Row } from "../../store/rows.ts";
import { queryOf } from "./query.ts";
import type { Screen } from "./screen.ts";

/** A longer form gets a page of its own. */
const MOST_DIALOG_FIELDS = 8;
const SCHEMES = ["http:", "https:", "mailto:", "tel:"];
const ICONS: Readonly<Record<string, string>> = {
  info: "eye",
  insert: "plus",
  batchInsert: "list-plus",
  csvImport: "upload",
  edit: "pencil",
  remove: "trash-2",
  parent: "corner-left-up",
};

/** Undefined for an address that would run a script. */
export const safeAddress = (address: string | undefined): string | undefined =>
  address && URL.canParse(address, "http://a/") && SCHEMES.includes(new URL(address, "http://a/").protocol)
    ? address
    : undefined;

/** A value that opens the template is an address itself. Any other is one part of it. */
export function fillAddress(template: string, row: Row): string | undefined {
  const filled = fillRowValues(template, (name) => {
    const text = String(row[name] ?? "");
    return template.startsWith(`%${name}%`) ? text : encodeURIComponent(Buffer.from(text).toString());
  });
  return safeAddress(/^\/(?!\/)/.test(template) ? filled.replace(/^\/+/, "/") : filled);
}

export const fillText = (template: string | undefined, row: Row): string | undefined =>
  template && fillRowValues(template, (name) => String(row._labels?.[name] ?? row[name] ?? ""));

/** The record that a reference leads to, if the caller may open it. */
export function referencePath({ visit }: Screen, field: FieldDescription, value: unknown): string | undefined {
  const store = field.refersToKey ? visit.app.stores.byId.get(field.foreignStore ?? "") : undefined;
  const info = store?.actions.get("info");
  return store && info && permits(visit.caller, info.guard)
    ? `${storePath(store)}?action=info&${queryOf([["key", String(value)]])}`
    : undefined;
}

/** The list of a row's children, or the one that holds its parent. */
export function relationPath(screen: Screen, relation: RelationDescription, row: Row): string | undefined {
  const [store, value] = [screen.visit.app.stores.byId.get(relation.store), row[relation.field] ?? null];
  if (!store || value === null) return undefined;
  const name = `${relation.type === "child" ? "parent" : "filter"}.${relation.foreignField}`;
  const query = queryOf([[name, String(value)]]);
  return store === screen.model ? screen.listPath(query) : `${storePath(store)}?${query}`;
}

function opensInDialog({ store }: Screen, { type, mode, fields, link, relation, confirmDialog }: ActionDescription) {
  if (mode) return mode === "dialog";
  if (link !== undefined || relation) return confirmDialog === true;
  if (type !== "insert" && type !== "edit") return !["info", "batchInsert", "csvImport"].includes(type);
  const count = (fields ?? store.fields.filter(({ readonly }) => !readonly)).length;
  return count <= MOST_DIALOG_FIELDS && (store.sectionsMode ?? "groups") === "groups";
}

/** A handler's action that has nothing to ask. */
export const runsAtOnce = ({ custom, form, confirmDialog }: ActionDescription): boolean =>
  custom === true && !form && confirmDialog === false;

export const iconOf = ({ icon, type }: ActionDescription): string | undefined =>
  icon ?? (Object.hasOwn(ICONS, type) ? ICONS[type] : undefined);

function pathOf(screen: Screen, action: ActionDescription, row: Row | undefined): string | undefined {
  if (action.relation) return relationPath(screen, action.relation, row ?? {});
  // One that a listener has added has no page of its own.
  const isDirect = !action.confirmDialog || !screen.action(action.type);
  return action.link !== undefined && isDirect
    ? fillAddress(action.link, row ?? {})
    : screen.actionPath(action.type, row);
}

/** An action as `store/links.njk` draws it. */
export const linkTo = (screen: Screen, action: ActionDescription, row?: Row) => ({
  type: action.type,
  caption: action.caption,
  icon: iconOf(action),
  path: pathOf(screen, action, row),
  isDialog: opensInDialog(screen, action),
  isPost: runsAtOnce(action),
});

/** The actions that apply to a row, of these types or of any. */
export const rowLinks = (screen: Screen, row: Row, types?: readonly string[]) =>
  screen.store.actions
    .filter(
      ({ type, place }) => place === "row" && row._meta?.actions.includes(type) && (types?.includes(type) ?? true),
    )
    .map((action) => linkTo(screen, action, row))
    .filter(({ path }) => path);

/** Says that it is done, and goes where the action or the user wants to be. */
export function leave(screen: Screen, action: ActionDescription, notice: string, row: Row = {}, usual?: string) {
  const { response } = screen;
  response.notify(notice);
  const wanted = action.redirectUrl && fillAddress(action.redirectUrl, row);
  // A handler or a listener may have answered in its own way.
  if (!response.action) response.redirect(wanted ?? usual ?? screen.backPath);
  return undefined;
}
