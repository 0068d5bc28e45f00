// Decides which field each of a file's columns fills, and which fields find a row that exists.
import { ValidationError } from "../../core/errors.ts";
import { listNames } from "../../definitions/suggest.ts";
import type { Field } from "../../store/model.ts";
import { isForced } from "../../store/save/validate.ts";
import type { View } from "../../store/view.ts";
import { columnLetters } from "../column-letters.ts";
import { fold, Matcher } from "../columns.ts";
import { isExportable, type NamedField, namedFields } from "../fields.ts";
import type { Problem } from "../problem.ts";
import type { Table } from "../read/table.ts";

export interface MappingParams {
  /** Fields by the title or the letter of a column. An empty name leaves the column out. */
  readonly map?: Readonly<Record<string, string>>;
  /** The same by position. */
  readonly columns?: readonly string[];
  readonly key?: readonly string[];
}

export interface Mapping {
  /** By column. */
  readonly titles: readonly string[];
  readonly fields: readonly (Field | undefined)[];
  /** The first of these that a row fills finds it. */
  readonly keys: readonly (readonly Field[])[];
  readonly problems: readonly Problem[];
}

/** What no export can hold, and what no form would save, is skipped. */
export const isImportable = (view: View, field: Field): boolean =>
  isExportable(field) && !field.takesFile && !field.readonly && !isForced(view, field);

/** Null for a column that is to be left out. */
function toldFields(view: View, { header }: Table, { map = {}, columns = [] }: MappingParams) {
  const fieldNamed = (name: string): Field | null => (name === "" ? null : view.field(name, "map"));
  const told = new Map(columns.map((name, index) => [index, fieldNamed(name)]));
  for (const [title, name] of Object.entries(map)) {
    const index = [
      header.indexOf(title),
      header.findIndex((other) => fold(title) !== "" && fold(other) === fold(title)),
      header.findIndex((_, at) => columnLetters(at) === title),
    ].find((found) => found >= 0);
    if (index === undefined)
      throw new ValidationError({ map: view.t('The file has no column "%s". It has: %s', title, listNames(header)) });
    told.set(index, fieldNamed(name));
  }
  return told;
}

export function mapColumns(view: View, table: Table, params: MappingParams): Mapping {
  const { t, store } = view;
  const named = namedFields(view);
  const matcher = new Matcher(named);
  const told = toldFields(view, table, params);
  const titles = table.header.map((title, index) => title || columnLetters(index));
  const problems: Problem[] = [];
  const refuse = (index: number, message: string): undefined =>
    void problems.push({ column: titles[index], message, setting: "map" });
  const inOrder = view.fields.filter((field) => isImportable(view, field) && !field.column.autoIncrement);
  const isFree = (field: Field | undefined): boolean => field !== undefined && ![...told.values()].includes(field);

  const fields = table.header.map((title, index) => {
    if (told.has(index)) return told.get(index) ?? undefined;
    if (table.headerRow === 0) return isFree(inOrder[index]) ? inOrder[index] : undefined;
    const found = matcher.candidates(title).filter(({ field }) => isFree(field));
    if (found.length < 2) return found[0]?.field;
    return refuse(index, t("This name fits several fields: %s.", listNames(found.map(({ name }) => name))));
  });
  const unused = named.filter(({ field }) => !fields.includes(field));
  fields.forEach((field, index) => {
    const twin = field ? fields.indexOf(field) : index;
    if (twin < index) refuse(index, t('Column %s fills "%s" already.', columnLetters(twin), field?.name));
    if (field || told.has(index) || matcher.candidates(titles[index] ?? "").length > 0) return;
    const meant: NamedField | undefined = matcher.misspelt(table.header[index] ?? "", unused);
    if (meant) refuse(index, `${t('There is no field "%s".', titles[index])} ${t('Did you mean "%s"?', meant.name)}`);
  });

  const own = (params.key ?? [store.actions.get("csvImport")?.definition.primaryKey ?? []].flat()).flatMap((name) =>
    params.key ? view.comparable(name, "key") : (view.find(name) ?? []),
  );
  const lacking = params.key && own.find((field) => !fields.includes(field));
  if (lacking) problems.push({ message: t('No column fills "%s".', lacking.name), setting: "map" });
  // A part that the row rules force is the same for every row that the caller reaches.
  const keys = [own, store.key]
    .map((key) => key.filter((field) => fields.includes(field) || !isForced(view, field)))
    .filter((key) => key.length > 0 && key.every((field) => fields.includes(field)));
  if (
    problems.length === 0 &&
    !fields.some((field) => field && (isImportable(view, field) || keys.flat().includes(field)))
  ) {
    const names = listNames(view.fields.filter((field) => isImportable(view, field)).map(({ name }) => name));
    problems.push({ message: t("No column names a field. The fields are: %s.", names), setting: "map" });
  }
  return { titles, fields, keys, problems };
}
