// Converts what leads to other tables: `<routers>`, the table's `join`, and `<relations>`.
import type { Values } from "../../core/params.ts";
import { quote } from "../../definitions/suggest.ts";
import { fieldFor, handlerAt, type StoreScope } from "./scope.ts";
import { isYes, type Tag } from "./tag.ts";

const JOIN = /\b(?:(LEFT|INNER)\s+(?:OUTER\s+)?)?JOIN\s+/gi;
const JOINED = /^[`"]?(\w+)[`"]?\s+(?:(?:AS\s+)?(?!ON\b)(\w+)\s+)?ON\s*(.+?)\s*$/is;

function callbackOf(tag: Tag, scope: StoreScope): Values | undefined {
  const named = (key: string) => new RegExp(`["']${key}["']\\s*:\\s*["'](\\w+)`).exec(tag.raw("on") ?? "")?.[1];
  const method = named("method");
  const handler = method && handlerAt(tag, named("plugin"), method, "refuses", scope);
  return handler ? { type: "callback", handler } : undefined;
}

function routerOf(tag: Tag, scope: StoreScope): Values | undefined {
  const [type = "left", joinStore] = [tag.take("type")?.toLowerCase(), tag.take("joinStore")];
  if (joinStore === undefined) return tag.drop('it has no "joinStore"');
  const names = { joinStore, joinStoreName: tag.take("joinStoreName") };
  if (type === "callback") {
    const callback = callbackOf(tag, scope);
    return callback ? { ...names, ...callback } : tag.drop("it names no method");
  }
  // PHP Festi's "full" is a plain JOIN.
  if (["left", "inner", "full"].includes(type))
    return { ...names, type: type.replace("full", "inner"), on: tag.take("on") };
  return tag.drop(`there is no type ${quote(type)}`);
}

function routersFromSql(table: Tag): Values[] {
  const [before = "", ...rest] = table.take("join")?.split(JOIN) ?? [];
  const routers: Values[] = [];
  for (let index = 0; index < rest.length; index += 2) {
    const [, name, alias, on] = JOINED.exec(rest[index + 1] ?? "") ?? [];
    const type = rest[index]?.toLowerCase() ?? "inner";
    routers.push({ joinStore: alias ?? name, joinStoreName: alias && name, type, on });
  }
  const isWhole = (on: unknown): boolean =>
    typeof on === "string" && on.split("(").length === on.split(")").length && !/\b(RIGHT|FULL|CROSS|OUTER)$/i.test(on);
  if (before.trim() === "" && routers.every(({ on }) => isWhole(on))) return routers;
  return table.lose("join", 'write it under "routers"') ?? [];
}

interface Route {
  /** Undefined for one that no `<route>` spells out. */
  readonly tag?: Tag;
  readonly from: string;
  readonly router: Values;
}

function routesOf(table: Tag, scope: StoreScope): Route[] {
  const written = table.items("routers", "route").flatMap((tag) => {
    const from = tag.take("store") ?? scope.table;
    // A route through another table only chains two that stand by themselves.
    const isChain = tag.take("type")?.toLowerCase() === "join";
    if (isChain) for (const name of ["joinStore", "on"]) tag.raw(name);
    const router = isChain ? undefined : routerOf(tag, scope);
    return router ? [{ tag, from, router }] : [];
  });
  // PHP Festi joins a foreign key's table, so its SQL may name that table without a route.
  const implied = scope.fields
    .filter(({ type, foreignTable, foreignKeyField }) => type === "foreignKey" && foreignTable && foreignKeyField)
    .map(({ name, column = name, store = scope.table, foreignTable, alias, foreignKeyField }) => {
      const joinStore = alias ?? foreignTable;
      const on = `${joinStore}.${foreignKeyField} = ${store}.${column}`;
      return { from: String(store), router: { joinStore, joinStoreName: alias && foreignTable, on } };
    });
  return [...written, ...implied];
}

/** The tables that SQL takes from the query around it. */
const tablesIn = (text: string): string[] =>
  [...text.replaceAll(/'[^']*'|["`]/g, "").matchAll(/\b([A-Za-z_]\w*)\.\w/g)]
    .map(([, name = ""]) => name)
    .filter((name) => !new RegExp(`\\b(FROM|JOIN)\\s+["\`]?${name}\\b`, "i").test(text));

/** `more` are the store's other columns and SQL. PHP Festi joins only the tables in use, and this engine all that are listed. */
export function convertRouters(table: Tag, scope: StoreScope, more: readonly string[]): Values[] {
  const routers = routersFromSql(table);
  const routes = routesOf(table, scope);
  function use(name: unknown, trail: readonly unknown[]): boolean {
    if (trail.includes(name) || routers.some(({ joinStore }) => joinStore === name)) return true;
    const route = routes.find(({ router }) => router.joinStore === name);
    if (route) use(route.from, [...trail, name]);
    if (route) routers.push(route.router);
    return route !== undefined;
  }
  const homes = scope.fields.flatMap(({ store, type, options }) => [
    ...(store ? [String(store)] : []),
    ...(type === "composite" ? ((options ?? []) as string[]).flatMap(tablesIn) : []),
  ]);
  for (const name of homes) {
    if (use(name, [scope.table])) continue;
    routers.push({ joinStore: name });
    table.notes.add(
      table.line,
      `no <route> leads to ${quote(name)}, so its router relies on a constraint between the tables`,
    );
  }
  const statements = scope.fields.flatMap(({ expression, query, where }) => [expression, query, where].map(String));
  const callbacks = routes.flatMap(({ router }) => (router.handler ? [router.joinStore] : []));
  for (const name of [...[...statements, ...more].flatMap(tablesIn), ...callbacks]) use(name, [scope.table]);
  for (const { tag } of routes.filter(({ router }) => !routers.includes(router)))
    tag?.drop("no field or condition needs it");
  return routers;
}

/** PHP Festi cascades only along the link that the action `child` follows. */
function cascades(tag: Tag, relation: Values, table: Tag): boolean {
  const written = tag.take("cascade");
  if (written === undefined) return false;
  const isFollowed = table
    .items("actions", "action")
    .some(
      (action) =>
        action.raw("type")?.trim() === "child" &&
        (action.raw("relation")?.trim() ?? relation.foreignTable) === relation.foreignTable,
    );
  if (relation.type !== "child" || !isFollowed)
    tag.lose("cascade", 'PHP Festi cascades only where the action "child" leads');
  else if (!isYes(written)) tag.remark("cascade", "is taken at its word, though PHP Festi cascades whatever it says");
  return relation.type === "child" && isFollowed && isYes(written);
}

export function convertRelations(table: Tag, scope: StoreScope): [Values, Tag][] {
  return table.items("relations", "link").flatMap((tag): [Values, Tag][] => {
    const [type = "", foreignTable] = [tag.take("type")?.toLowerCase(), tag.take("foreignTable")];
    if (!["parent", "child"].includes(type) || foreignTable === undefined)
      return tag.drop('it needs a "foreignTable" and the type parent or child') ?? [];
    if (!scope.hasStore(foreignTable))
      tag.remark("foreignTable", "names a store that this project lacks; convert it too");
    const relation: Values = { type, foreignTable, field: tag.take("field"), foreignField: tag.take("foreignField") };
    relation.treeCaption = tag.take("treeCaption");
    relation.cascade = cascades(tag, relation, table) || undefined;
    return [[relation, tag]];
  });
}

/** Once the fields are known. A child link's `treeCaption` is a field of this store. */
export function settleRelation([relation, tag]: [Values, Tag], scope: StoreScope): Values {
  if (relation.type !== "child" || relation.treeCaption === undefined) return relation;
  return { ...relation, treeCaption: fieldFor(String(relation.treeCaption), tag, "treeCaption", scope) };
}
