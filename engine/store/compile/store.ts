// The second pass over a store, once every store's table and key are known.
import { Listeners } from "../../core/events.ts";
import { ADMIN_ONLY, MASKS } from "../../core/permissions.ts";
import type { Located } from "../../definitions/place.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { StoreDefinition } from "../../definitions/types.ts";
import type { Field, SortTerm, Store, StoreHead } from "../model.ts";
import { placeholdersIn } from "../placeholders.ts";
import { compileActions } from "./actions.ts";
import { checkDisplay, compileHighlights } from "./display.ts";
import { compileFields } from "./fields.ts";
import type { Linker } from "./linker.ts";
import { compileRelations } from "./relations.ts";
import { compileRules } from "./rules.ts";

const ROWS_FOR_PAGE = 50;

function defaultSortOf(
  { value, place }: Located<StoreDefinition>,
  fields: readonly Field[],
  key: readonly Field[],
  linker: Linker,
): SortTerm[] {
  const { defaultOrderField: wanted, defaultOrderDirection: direction } = value;
  const descending = direction?.toUpperCase() === "DESC";
  if (wanted === undefined)
    return (key.length > 0 ? key : fields.slice(0, 1))
      .filter(({ ref }) => ref)
      .map(({ name }) => ({ name, descending }));
  const sortable = fields.filter(({ ref }) => ref);
  const field = sortable.find(({ name }) => name === wanted) ?? sortable.find(({ column }) => column.name === wanted);
  if (field) return [{ name: field.name, descending }];
  // A field that is listed and did not compile has had its own error.
  if (fields.some(({ name }) => name === wanted) || !value.fields?.some((listed) => listed.name === wanted)) {
    const cure = suggest(
      wanted,
      sortable.map(({ name }) => name),
    );
    linker.problems.error(place.at("defaultOrderField"), `there is no field ${quote(wanted)} to sort by${cure}`);
  }
  return [];
}

export async function compileStore(
  head: StoreHead,
  document: Located<StoreDefinition>,
  linker: Linker,
): Promise<Omit<Store, "database" | "peers">> {
  const { value, place } = document;
  const section = value.permission === undefined ? undefined : linker.section(value.permission, place.at("permission"));
  if (section?.mask !== undefined) {
    linker.problems.error(
      place.at("permission"),
      'name the section alone; an action\'s own "permission" may name a mask',
    );
  }
  const audience = linker.audience(value, value.permission !== undefined, place) ?? ADMIN_ONLY;
  const listeners = new Listeners();
  linker.addListeners(listeners, { value: value.listeners, place: place.at("listeners") }, "store");
  if (value.module !== undefined) linker.addModule(listeners, value.module, place.at("module"));
  const relations = compileRelations(document, head, linker);
  const store = { ...head, relations, ...(await compileFields(document, head, relations, linker)) };
  const { fields } = store;
  const key = head.keyColumns.flatMap((column) => fields.find((field) => field.column === column) ?? []);
  checkDisplay(document, store, listeners, linker);
  const inForms = fields.flatMap(({ dependsOn }) => dependsOn ?? []);
  return {
    ...store,
    description: value.description,
    emptyMessage: value.emptyMessage,
    guard: section ? [...audience, { ...section, mask: MASKS.read }] : audience,
    key,
    actions: compileActions(document, { store, audience, section, listeners, linker }),
    rules: compileRules(document, store, linker),
    hasRowRules: value.rowRules !== undefined,
    requestNames: placeholdersIn(value, "G").filter((name) => !inForms.includes(name)),
    highlights: compileHighlights(document, store, linker),
    defaultSort: defaultSortOf(document, fields, key, linker),
    rowsForPage: value.rowsForPage ?? ROWS_FOR_PAGE,
    listeners,
  };
}
