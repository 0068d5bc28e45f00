// A list's place under its parents, and the lists under a record.
import type { ListState } from "../../app/list-state.ts";
import { FestiError } from "../../core/errors.ts";
import type { Breadcrumb } from "../../core/page.ts";
import type { RelationDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import { shownFields, titleOf } from "./cells.ts";
import { linkTo, relationPath } from "./links.ts";
import { Screen } from "./screen.ts";
import { fieldsToRead, tableOf } from "./table.ts";

const MOST_ANCESTORS = 8;
const CHILD_ROWS = 10;
const COUNT_LIMIT = 10_000;

/** What the caller may not read is left out of the page. */
export function unlessRefused(error: unknown): undefined {
  if (error instanceof FestiError && ["unauthenticated", "forbidden", "not_found", "invalid"].includes(error.code))
    return undefined;
  throw error;
}

/** The field by which rows hang under others of their own store, where the list leads down to those. */
export function treeFieldOf({ store }: Screen): string | undefined {
  const ways = store.actions.flatMap(({ relation }) => relation ?? []);
  const clicked = store.fields.some(({ clicable }) => clicable === true);
  const way = [...ways, ...store.relations.filter(({ type }) => type === "child").slice(0, Number(clicked))];
  return way.find(({ type, store: id }) => type === "child" && id === store.name)?.foreignField;
}

/** The store above, and its field that `name` refers to. Either side may have declared the relation. */
async function above(screen: Screen, name: string) {
  const { visit, store, model } = screen;
  const own = store.relations.find(({ type, field }) => type === "parent" && field === name);
  const column = model.fields.find((field) => field.name === name)?.column;
  const id =
    own?.store ??
    [...model.peers.values()].find(({ relations }) =>
      relations.some(({ type, store: child, theirs }) => type === "child" && child === model.id && theirs === column),
    )?.id;
  if (id === undefined) return undefined;
  const parent = id === store.name ? screen : await Screen.open(visit, id, { isGuest: true });
  const theirs = parent.store.relations.find((other) => other.store === store.name && other.foreignField === name);
  const [field, titleFields] = own ? [own.foreignField, own.titleFields] : [theirs?.field, theirs?.titleFields];
  return field === undefined ? undefined : { parent, field, titleFields };
}

export interface Lineage {
  readonly title: string;
  readonly trail: readonly Breadcrumb[];
  /** The list that holds the parent row. */
  readonly upPath: string;
}

/** Undefined for a list that is under no row, or under one that the caller cannot see. */
export async function lineageOf(screen: Screen, { parent: under }: ListState): Promise<Lineage | undefined> {
  const found = under && (await above(screen, under.name).catch(unlessRefused));
  if (!under || !found) return undefined;
  const { parent, field, titleFields } = found;
  const isTree = parent === screen;
  const rows: Row[] = [];
  for (let value: unknown = under.value; (value ?? null) !== null && rows.length < MOST_ANCESTORS; ) {
    const params = { filter: { [field]: value }, limit: 1, count: false };
    const [row] = (await parent.client.list(params).catch(unlessRefused))?.rows ?? [];
    if (row) rows.unshift(row);
    value = isTree ? row?.[under.name] : null;
  }
  const below = (row: Row | undefined) => parent.listPath(row ? [[`parent.${under.name}`, String(row[field])]] : "");
  const crumbs = rows.map((row) => ({
    caption: titleOf(parent, row, titleFields),
    url: isTree ? below(row) : parent.action("info") && parent.actionPath("info", row),
  }));
  const title = crumbs.at(-1)?.caption;
  if (title === undefined) return undefined;
  const last = isTree ? [] : [{ caption: screen.store.caption }];
  return {
    title,
    trail: [{ caption: parent.store.caption, url: below(undefined) }, ...crumbs, ...last],
    upPath: below(rows.at(-2)),
  };
}

async function childListOf(screen: Screen, relation: RelationDescription, row: Row) {
  const { foreignField, field, caption } = relation;
  const path = relationPath(screen, relation, row);
  if (!path) return undefined;
  const child = await Screen.open(screen.visit, relation.store, { isGuest: true });
  child.back = screen.backPath;
  const columns = shownFields(child).filter(({ name, hide }) => !hide && name !== foreignField);
  const result = await child.client.list({
    ...{ filter: { [foreignField]: row[field] }, fields: fieldsToRead(child, columns) },
    ...{ limit: CHILD_ROWS, countLimit: COUNT_LIMIT, display: true },
  });
  const insert = child.action("insert");
  const under = [[`parent.${foreignField}`, String(row[field])]] as const;
  return {
    ...{ caption, path, total: result.total, hasMore: result.next !== null, emptyMessage: child.store.emptyMessage },
    insert: insert && { ...linkTo(child, insert), path: child.actionPath("insert", undefined, under) },
    table: await tableOf(child, columns, result),
  };
}

export async function childListsOf(screen: Screen, row: Row) {
  const relations = screen.store.relations.filter(({ type }) => type === "child");
  const lists = await Promise.all(relations.map((relation) => childListOf(screen, relation, row).catch(unlessRefused)));
  return lists.flatMap((list) => list ?? []);
}
