// Converts the text of one tblDefs file to a store's definition.
import type { Values } from "../../core/params.ts";
import { quote } from "../../definitions/suggest.ts";
import { convertActions } from "./actions.ts";
import { convertConditions } from "./conditions.ts";
import { convertAggregations, convertHighlights, convertListeners, convertSections } from "./display.ts";
import { settleField } from "./field-rules.ts";
import { convertField } from "./fields.ts";
import { convertRelations, convertRouters, settleRelation } from "./joins.ts";
import { STORE, takeKeys } from "./keys.ts";
import type { FileNotes } from "./notes.ts";
import { type FieldDraft, fieldFor, type StoreScope, takePermission } from "./scope.ts";
import { isYes, Tag } from "./tag.ts";
import { readXml, type XmlElement } from "./xml-template.ts";

export type Setting = Pick<StoreScope, "plugin" | "needs" | "hasStore"> & { readonly name: string };

const PARTS =
  /^(fields|actions|grouped|relations|routers|search|filters|externalValues|sections|aggregations|highlights|listeners)$/;

/** The table's attributes that have no counterpart: the values that lose nothing, and what to say of any other. */
const WITHOUT_COUNTERPART: Readonly<Record<string, readonly [RegExp, string]>> = {
  charset: [/./, ""],
  alias: [/^$/, "SQL here calls the table by its name"],
  paging: [/^normal$/, "lists are paged"],
  defaultAction: [/^list$/, "a store opens on its list"],
  mode: [/^web$/, "every store is served over JSON-RPC and MCP instead"],
  proxy: [/^sql$/, 'a "source" handler gives rows that no table holds'],
  filter: [/^default$/, "the theme places the filters"],
  errorMessage: [/^$/, "the refusal names the section"],
  fastAdd: [/^(false|no|0)$/, 'the action "batchInsert" adds several rows at once'],
  exceptionMode: [/^(false|no|0)$/, "a listener of core.requestException sees every failure"],
  refreshDataTimeout: [/^0$/, "lists do not reload themselves"],
  onBeforeConnection: [/^$/, "a project has one database"],
};

/** A file may also hold just the parts of a table, or just fields. Undefined for XML of any other kind. */
function asTable(root: XmlElement): XmlElement | undefined {
  if (root.children.some(({ name }) => name.toLowerCase() === "table")) return root;
  if (!root.children.some(({ name }) => name === "field" || PARTS.test(name))) return undefined;
  const bare = root.children.filter(({ name }) => name === "field");
  const empty = { ...root, content: { text: "", written: "", line: 1 } };
  const children = [
    { ...empty, name: "fields", children: bare },
    ...root.children.filter((child) => !bare.includes(child)),
  ];
  return { ...root, children: [{ ...empty, name: "table", children }] };
}

/** Here it is a field that carries SQL which every row must meet. */
function addWhere(conditions: readonly string[], scope: StoreScope): void {
  if (conditions.length === 0) return;
  const { fields, key = "id" } = scope;
  if (fields.length === 0) fields.push({ name: key });
  const field = fields.find(({ where }) => where === undefined) ?? (fields[0] as FieldDraft);
  const all = [field.where ?? [], conditions].flat();
  field.where = all.length === 1 ? all[0] : all.map((condition) => `(${condition})`).join(" AND ");
}

function orderOf(table: Tag, scope: StoreScope): Values {
  const [, written, direction] = /^(.*?)(?:\s+(asc|desc))?$/i.exec(table.take("defaultOrderField") ?? "") ?? [];
  const defaultOrderField = written ? fieldFor(written, table, "defaultOrderField", scope) : undefined;
  return { defaultOrderField, defaultOrderDirection: direction, ...takeKeys(STORE, ["defaultOrderDirection"], table) };
}

function convertTable(table: Tag, setting: Setting): Values {
  const [name = setting.name, key] = [table.take("name"), table.take("primaryKey")];
  const scope: StoreScope = {
    ...setting,
    table: name,
    key,
    plugin: table.take("plugin") ?? setting.plugin,
    fields: [],
  };
  for (const [attribute, [harmless, why]] of Object.entries(WITHOUT_COUNTERPART)) table.pass(attribute, harmless, why);
  const links = convertRelations(table, scope);
  const parentField = links.find(([{ type }]) => type === "parent")?.[0].field as string | undefined;
  const fields = table.items("fields", "field").map((tag) => {
    const field = convertField(tag, scope, parentField);
    scope.fields.push(field);
    return [field, tag] as const;
  });
  const { sections, sectionsMode } = convertSections(table, fields);
  const { keys: conditions, where } = convertConditions(table, scope);
  const around = {
    sections: sections.map((section) => section.name),
    conditions: Object.keys({ ...(conditions.search as Values), ...(conditions.filters as Values) }),
    hasChild: links.some(([{ type }]) => type === "child"),
  };
  for (const [field, tag] of fields) settleField(field, tag, scope, around);
  addWhere([...where, ...[table.take("additionalWhere") ?? []].flat()], scope);

  const relations = links.map((link) => settleRelation(link, scope));
  const groupBy = table.take("groupBy");
  const { caption, actions, grouped } = convertActions(table, {
    ...scope,
    relations,
    isGrouped: groupBy !== undefined,
  });
  const listeners = convertListeners(table, scope);
  const audit = table.take("auditMode");
  const keys = {
    ...{ table: name === setting.name ? undefined : name, caption, primaryKey: key },
    permission: takePermission(table, scope),
    ...orderOf(table, scope),
    ...takeKeys(STORE, ["rowsForPage", "emptyMessage"], table),
    ...{ groupBy, audit: audit === undefined || isYes(audit) ? undefined : false },
    ...{ fields: scope.fields, actions, grouped, ...conditions, routers: [], relations, sections, sectionsMode },
    ...{ aggregations: convertAggregations(table, scope, listeners), highlights: convertHighlights(table), listeners },
  };
  return {
    ...keys,
    routers: convertRouters(table, scope, [
      groupBy ?? "",
      ...around.conditions,
      ...keys.highlights.flatMap(({ fields }) => Object.keys(fields as Values)),
    ]),
  };
}

/** Undefined for XML that is no store. Throws an XmlError. */
export function convertStore(text: string, setting: Setting, notes: FileNotes): Values | undefined {
  const { root, loose } = readXml(text);
  const document = asTable(root);
  if (!document) return undefined;
  for (const { line, code } of loose)
    notes.add(line, `${code} is not run; any markup that it governs is converted as it stands`);
  notes.isGuardLost ||= loose.length > 0;
  const top = new Tag(document, notes);
  const [table = top, ...others] = top.children("table");
  const definition = convertTable(table, setting);
  for (const other of others) other.drop("a file holds one store");
  top.reportRest();
  if (notes.isGuardLost && definition.permission !== undefined) {
    const back = `add "permission: ${definition.permission}" when the other notes are settled`;
    table.remark(
      "permission",
      `is held back, since a limit was left out: only ${quote("admin")} may open the store; ${back}`,
    );
    definition.permission = undefined;
  }
  const isEmpty = (key: string, value: unknown) => key !== "actions" && Array.isArray(value) && value.length === 0;
  return Object.fromEntries(Object.entries(definition).filter(([key, value]) => !isEmpty(key, value)));
}
