// Converts `<sections>`, `<aggregations>`, `<highlights>` and `<listeners>`.
import type { Values } from "../../core/params.ts";
import { quote } from "../../definitions/suggest.ts";
import { eventFromPhp } from "../php-names.ts";
import { fit, STORE, scalarOf } from "./keys.ts";
import { fieldFor, handlerAt, type StoreScope } from "./scope.ts";
import { isKnown, type Tag } from "./tag.ts";

/** The events at which a listener may refuse or change what is saved. */
const SAVING = /insert|update|remove|prepare(ActionRequest|Values|RepositoryValues)/i;

/** Also gives each field its section, where it names one in the older way. */
export function convertSections(table: Tag, fields: readonly (readonly [Values, Tag])[]) {
  const sections = new Map<string, { name: string; caption: string | undefined }>();
  for (const tag of table.items("sections", "section")) {
    const name = tag.take("name");
    if (name === undefined || sections.has(name)) tag.drop("it needs a name of its own");
    else sections.set(name, { name, caption: tag.take("caption") });
  }
  for (const [field, tag] of table.children("sections").length > 0 ? [] : fields) {
    const name = tag.take("sectionIdent");
    if (name === undefined) continue;
    sections.set(name, { name, caption: tag.take("sectionCaption") ?? sections.get(name)?.caption });
    field.section = name;
  }
  const [list] = table.children("sections");
  const mode = list && sections.size > 0 ? list.take("mode")?.replace(/^widgets$/, "groups") : undefined;
  return { sections: [...sections.values()], sectionsMode: list && fit(STORE, "sectionsMode", mode, list, "mode") };
}

export function convertListeners(table: Tag, scope: StoreScope): Values[] {
  return table.items("listeners", "listener").flatMap((tag) => {
    const [event, method] = [eventFromPhp(tag.raw("event")?.trim() ?? ""), tag.take("method")];
    if (!event?.startsWith("store.") || method === undefined) {
      tag.notes.isGuardLost = true;
      return tag.drop(method === undefined ? "it names no method" : "stores have no such event here") ?? [];
    }
    const handler = handlerAt(tag, tag.take("plugin"), method, SAVING.test(event) ? "refuses" : "passes", scope);
    return handler ? [{ event, handler }] : [];
  });
}

export function convertAggregations(table: Tag, scope: StoreScope, listeners: readonly Values[]): Values[] {
  const totals = new Map<string, Values>();
  for (const tag of table.items("aggregations", "aggregation")) {
    const [written, type = "sum"] = [tag.take("field"), tag.take("type")?.toLowerCase()];
    const field = written && fieldFor(written, tag, "field", scope);
    if (!field || totals.has(field)) tag.drop("it needs a field of its own");
    else if (!["sum", "avg", "min", "max", "count", "custom"].includes(type))
      tag.drop(`there is no type ${quote(type)}`);
    else if (type === "custom" && !listeners.some(({ event }) => event === "store.aggregation"))
      tag.drop("a custom total needs a listener of store.aggregation");
    else totals.set(field, { field, type });
  }
  return [...totals.values()];
}

export function convertHighlights(table: Tag): Values[] {
  return table.items("highlights", "rule").flatMap((tag) => {
    const cssClass = tag.take("cssClass");
    const entries = tag.children("field").map((field) => [field.take("name"), field.text()] as const);
    if (!cssClass || entries.length === 0 || entries.some(([name, text]) => !name || !isKnown(text)))
      return tag.drop("it needs a class, and fields whose values are not PHP") ?? [];
    const values = entries.map(([name, text]) => [name, text === "" ? null : scalarOf(text)]);
    return [{ cssClass, fields: Object.fromEntries(values) }];
  });
}
