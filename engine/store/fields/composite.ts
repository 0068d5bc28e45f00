// `composite`: several columns as one text, which the database puts together so that it can be searched and sorted.
import type { Column } from "../../database/catalog.ts";
import { raw, type Sql, sql } from "../../database/sql.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { FieldDefinition } from "../../definitions/types.ts";
import type { Linker } from "../compile/linker.ts";
import { columnNames, locate } from "../joins.ts";
import type { StoreHead } from "../model.ts";
import type { FieldType } from "./field-type.ts";

export function compositeOf(
  { value: { options = [], format, separator }, place }: Located<FieldDefinition>,
  store: StoreHead,
  { dialect, problems }: Linker,
): { sql: Sql; parts: Column[] } {
  const parts: Column[] = [];
  const literal = (text: string): Sql => dialect.asText(sql`${text.replace(/<br\s*\/?>/gi, "\n")}`);
  function column(name: string, at: Place): Sql {
    const found = locate(store, name);
    if (found) parts.push(found.column);
    else problems.error(at, `there is no column ${quote(name)}${suggest(name, columnNames(store))}`);
    return dialect.asText(found?.sql ?? raw("NULL"));
  }
  const names = Array.isArray(options) ? options : [];
  const listed = names.map((name, index) => column(name, place.at("options", index)));
  if (format === undefined) {
    if (listed.length === 0)
      problems.error(place, 'a composite field needs a list of columns under "options", or a "format"');
    return { sql: dialect.joinWords(listed, literal(separator ?? " ")), parts };
  }
  if (separator !== undefined) problems.error(place.at("separator"), 'keep one of "separator" and "format"');
  const pieces = format.split(/%([^%\s][^%]*)%/).map((piece, index) => {
    if (index % 2 === 0) return literal(piece);
    return listed[names.findIndex((name) => name.endsWith(`.${piece}`))] ?? column(piece, place.at("format"));
  });
  return { sql: dialect.joinWords(pieces, raw("''")), parts };
}

export const composite: FieldType = {
  keys: ["options", "separator"],
  kind: "text",
  fits: () => true,
  compile: () => ({ searchable: true }),
};
