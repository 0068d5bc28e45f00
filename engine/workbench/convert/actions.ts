// Converts `<actions>` and `<grouped>`.
import type { Values } from "../../core/params.ts";
import { quote } from "../../definitions/suggest.ts";
import { type ActionKind, BUILT_IN, HANDLER, LINK, RELATION } from "../../store/compile/action-kinds.ts";
import { ACTION, fit, nameFrom } from "./keys.ts";
import { handlerAt, type StoreScope, takePermission, withRowValues } from "./scope.ts";
import { isYes, type Tag } from "./tag.ts";

export type ActionDraft = Values & { type: string };

export interface ActionScope extends StoreScope {
  readonly relations: readonly Values[];
  /** Its rows are groups, which cannot be written. */
  readonly isGrouped: boolean;
}

/** What the page does by itself here, or not at all. */
const WITHOUT_ACTION = ["columns", "confirm", "foreignkeyload"];
const VALUES: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  mode: { default: "dialog", right: "dialog", new: "page" },
  view: { list: "row" },
};

function kindOf(tag: Tag, type: string, scope: ActionScope): [ActionKind, Values] | undefined {
  const method = tag.take("method");
  const builtIn = BUILT_IN.get(type);
  if (method === undefined) {
    if (builtIn) return [builtIn, {}];
    if (WITHOUT_ACTION.includes(type.toLowerCase())) return tag.drop("no action is needed for it here");
    if (tag.has("relation")) return [RELATION, {}];
    if (/^javascript:/i.test(tag.raw("link")?.trim() ?? "") || (!tag.has("link") && (tag.has("js") || tag.has("html"))))
      return tag.drop("an action here has no script or markup of its own; give it a handler");
    if (tag.has("link")) return [LINK, {}];
  }
  const handler = handlerAt(tag, tag.take("plugin"), method ?? `${type.replaceAll("-", "_")}Action`, "refuses", scope);
  return handler ? [HANDLER, { handler, ...(builtIn && { type: `${type}Custom` }) }] : tag.drop("it has no handler");
}

function objectionTo(action: ActionDraft, kind: ActionKind, scope: ActionScope): string | undefined {
  if (kind === LINK && action.link === undefined) return "it has no link";
  if (kind.event && scope.isGrouped) return 'a store with "groupBy" cannot be written';
  if (!kind.keys.includes("relation")) return undefined;
  const way = action.relationType ?? (action.type === "parent" ? "parent" : "child");
  const isFollowed = ({ type, foreignTable }: Values) =>
    type === way && foreignTable === (action.relation ?? foreignTable);
  return scope.relations.some(isFollowed) ? undefined : `no ${way} link is there for it to follow`;
}

function convertAction(tag: Tag, scope: ActionScope): ActionDraft | undefined {
  const written = tag.take("type");
  if (written === undefined) return tag.drop("it has no type");
  const type = [...BUILT_IN.keys()].find((name) => name.toLowerCase() === written.toLowerCase()) ?? nameFrom(written);
  const [kind, own] = kindOf(tag, type, scope) ?? [];
  if (!kind) return undefined;
  const action: ActionDraft = { type, ...own };
  // Removing always asks.
  if (kind === BUILT_IN.get("remove") && isYes(tag.raw("confirmDialog"))) tag.take("confirmDialog");
  else if (!kind.keys.includes("confirmDialog")) tag.pass("confirmDialog", /^false$/, `${quote(type)} cannot say so`);
  const keys = ["caption", ...kind.keys.filter((key) => !["handler", "form", "when", "fields", "icon"].includes(key))];
  for (const key of keys) {
    const text = tag.take(key);
    const value = fit(ACTION, key, (text && VALUES[key]?.[text]) ?? text, tag);
    if (value !== undefined) action[key] = key === "caption" ? value : withRowValues(value, tag, key, scope);
  }
  for (const key of ["js", "html"]) tag.pass(key, /^$/, "an action here has no script or markup of its own");
  tag.pass("src", /^$/, 'name a Lucide icon under "icon"');
  tag.pass("isLoadAllColumns", /./, "");
  if (!keys.includes("view"))
    tag.pass("view", new RegExp(`^${kind.place === "top" ? "top" : "list"}$`), "a built-in action has its place");
  const permission = takePermission(tag, scope);
  const objection = objectionTo(action, kind, scope);
  return objection ? tag.drop(objection) : { ...action, ...(permission && { permission }) };
}

const shortest = (action: ActionDraft): ActionDraft | string =>
  Object.keys(action).length === 1 ? action.type : action;

export function convertActions(table: Tag, scope: ActionScope): Values {
  const actions = new Map<string, ActionDraft>();
  for (const list of table.children("actions")) list.pass("mode", /^list$/, "the theme lays out the buttons");
  for (const tag of table.items("actions", "action")) {
    const action = convertAction(tag, scope);
    if (action && actions.has(action.type)) tag.drop("an action of its type stands before it");
    else if (action) actions.set(action.type, action);
  }
  // The list's caption is the title of the store's pages.
  const { caption, ...list }: ActionDraft = actions.get("list") ?? { type: "list" };
  if (actions.has("list") || table.children("actions").length === 0) actions.set("list", list);
  if (isYes(table.take("grideditor")) && !actions.has("grideditor")) {
    const permission = actions.get("edit")?.permission;
    if (scope.isGrouped) table.lose("grideditor", 'a store with "groupBy" cannot be written');
    else actions.set("grideditor", { type: "grideditor", ...(permission !== undefined && { permission }) });
  }

  const grouped = new Map<string, ActionDraft | string>();
  for (const tag of table.items("grouped", "item")) {
    const type = nameFrom(tag.take("type") ?? "selected");
    const link = tag.take("link");
    const isBuiltIn = ["edit", "remove"].includes(type) && actions.has(type);
    if (grouped.has(type)) tag.drop("an item of its type stands before it");
    else if (link !== undefined) {
      const name = actions.has(type) || BUILT_IN.has(type) ? `${type}Selected` : type;
      tag.pass("js", /^$/, "an action here has no script of its own");
      grouped.set(type, { type: name, caption: tag.take("caption"), link, permission: takePermission(tag, scope) });
    } else if (isBuiltIn) {
      tag.drop(`the built-in ${quote(type)} of selected rows takes its place`);
      grouped.set(type, type);
    } else tag.drop('it has no link, and a script cannot be carried over; give it a "handler"');
  }
  return { caption, actions: [...actions.values()].map(shortest), grouped: [...grouped.values()] };
}
