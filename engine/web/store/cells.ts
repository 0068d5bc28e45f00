// Shows values: each through its field's handlers, format and template.
import { randomUUID } from "node:crypto";
import { isObject } from "../../core/cast.ts";
import { type Html, html, isHtml, trusted } from "../../core/html.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import { wordsOf } from "../../store/naming.ts";
import type { Row } from "../../store/rows.ts";
import { filesOf } from "./files.ts";
import { formatted } from "./formats.ts";
import { fillAddress, referencePath, relationPath, safeAddress } from "./links.ts";
import type { Screen } from "./screen.ts";

const MOST_TITLE = 80;
const MOST_LINK = 36;

interface Shape {
  /** For the record's page. A list cuts long text. */
  readonly isWhole?: boolean;
  /** False where it will stand inside a link. */
  readonly hasLinks?: boolean;
}

/** A value as its type shows it. Undefined for an empty one. */
export function showValue(screen: Screen, field: FieldDescription, row: Row, shape: Shape = {}): Html | undefined {
  const { t, request } = screen;
  const { isWhole = false, hasLinks = true } = shape;
  const value = row[field.name] ?? null;
  if (isHtml(value)) return value;
  if (value === null) return field.value === undefined ? undefined : html`${field.value}`;
  if (isObject(value) && value.undecryptable === true) return html`${t("Cannot be decrypted")}`;
  const hrefOf = (key: unknown): string | undefined => {
    const path = hasLinks && referencePath(screen, field, key);
    return path ? request.url(path) : undefined;
  };
  const label = row._labels?.[field.name] ?? undefined;
  const plain = typeof value === "object" ? JSON.stringify(value, null, isWhole ? 2 : 0) : String(value);
  const markup = screen.widget(field).cell?.({
    field,
    value,
    label,
    row,
    isWhole,
    hasLinks,
    text: formatted(field, plain, t.language) ?? plain,
    position: field.options?.findIndex((option) => option.value === value),
    href: label === undefined || typeof value === "object" ? undefined : hrefOf(value),
    files: field.takesFile ? filesOf(screen, field, row) : undefined,
    links: row._meta?.links?.[field.name]?.map(({ value: key, label: caption, mask = 0 }) => ({
      label: caption,
      href: hrefOf(key),
      bits: field.bits?.filter((bit) => mask & Number(bit.value)).map((bit) => bit.label),
    })),
    // A template that takes a function out of an object loses that function's own properties.
    t,
    plural: t.plural,
    language: t.language,
  });
  return /\S/.test(markup?.val ?? "") ? markup : undefined;
}

/** The same, unless one of the field's functions has its own way. */
export async function cellOf(screen: Screen, field: FieldDescription, row: Row, shape?: Shape) {
  const { cellViewHandler, handler } = screen.handlersOf(field);
  if (!cellViewHandler && !handler) return showValue(screen, field, row, shape);
  const event = { store: screen.store.name, field: field.name, value: row[field.name] ?? null, row };
  const { caller } = screen.visit;
  const own = (await cellViewHandler?.(caller, event)) ?? (await handler?.(caller, { ...event, step: "cell" }));
  return own === undefined ? showValue(screen, field, row, shape) : html`${own}`;
}

function trimmed(screen: Screen, field: FieldDescription, whole: Html, hasLinks: boolean): Html | undefined {
  const { trim, trimMode } = field;
  const text = whole.val.replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");
  // An entity is one character.
  const characters = text.trim().match(/&#?\w+;|./gu) ?? [];
  const most = trim === "button" ? 0 : trim === "link" ? MOST_LINK : Number(trim);
  const isCut = characters.length > most;
  return screen.part("trimmed", {
    field,
    whole,
    start: most > 0 && trusted(characters.slice(0, most).join("") + (isCut ? "…" : "")),
    id: isCut && hasLinks && (trim === "button" || trimMode === "popup") && `text-${randomUUID()}`,
  });
}

function addressOf(screen: Screen, { name, url, clicable, trim }: FieldDescription, row: Row): string | undefined {
  if (url) return fillAddress(url, row);
  if (clicable === "info") return screen.action("info") && screen.actionPath("info", row);
  const child = clicable && screen.store.relations.find(({ type }) => type === "child");
  if (child) return relationPath(screen, child, row);
  return trim === "link" && /^https?:\/\//i.test(String(row[name])) ? safeAddress(String(row[name])) : undefined;
}

/** Whether `showValue` is all that a list does with this field, so that its cells need wait for nothing. */
export function isPlain(screen: Screen, field: FieldDescription): boolean {
  const { cellViewHandler, handler } = screen.handlersOf(field);
  const isShaped = field.url || field.clicable || field.trim !== undefined;
  return !(isShaped || cellViewHandler || handler || screen.hears("prepareListItem"));
}

/** A cell of a list, which may also be trimmed and be a link. */
export async function listCellOf(screen: Screen, field: FieldDescription, stored: Row): Promise<Html | undefined> {
  const { name, trim } = field;
  const item = screen.hears("prepareListItem")
    ? await screen.emit("prepareListItem", { field: name, row: stored, value: stored[name] })
    : undefined;
  const isChanged = item && item.value !== stored[name];
  const row = isChanged ? { ...stored, [name]: item.value, _labels: { ...stored._labels, [name]: null } } : stored;
  const address = addressOf(screen, field, stored);
  const shown = await cellOf(screen, field, row, { isWhole: trim !== undefined, hasLinks: !address });
  const value = shown && trim !== undefined ? trimmed(screen, field, shown, !address) : shown;
  if (!value || !address) return value;
  const link = { field: name, row: stored, value, url: address, target: "_self" };
  const event = await screen.emit("fetchListCellValueWithLink", link);
  const url = safeAddress(event.url);
  return url ? screen.part("link", { ...event, href: screen.request.url(url) }) : html`${event.value}`;
}

export const shownFields = ({ store }: Screen): FieldDescription[] => store.fields.filter((field) => !field.writeOnly);

const NAMING = [
  /^name$/,
  /^(first|last) ?name$/,
  ...["title", "caption", "label", "login", "subject"].map((word) => new RegExp(`^${word}$`)),
];
const naming = new WeakMap<Screen, string[][]>();

/** The sets of fields that seem to name a row, the likeliest first. */
function namingFields(screen: Screen): string[][] {
  const known = naming.get(screen);
  if (known) return known;
  const texts = shownFields(screen).flatMap(({ name, kind }) => (kind === "text" ? name : []));
  const words = texts.map((name) => wordsOf(name).join(" "));
  const sets = NAMING.map((pattern) => texts.filter((_, index) => pattern.test(words[index] ?? ""))).filter(
    (set) => set.length > 0,
  );
  naming.set(screen, sets);
  return sets;
}

/** What to call a row: the fields that are `names`, else its name if it seems to have one, else its key. */
export function titleOf(screen: Screen, row: Row, names: readonly string[] = []): string {
  const parts = [names.filter((name) => !screen.store.key.includes(name)), ...namingFields(screen)]
    .map((set) => set.filter((name) => row[name]))
    .find((set) => set.length > 0);
  const labelOf = (name: string) => row._labels?.[name] ?? row[name];
  const key = screen.store.key.map((name) => (/^\d+$/.test(String(labelOf(name))) ? "#" : "") + labelOf(name));
  const title = parts?.map(labelOf).join(" ") ?? key.join(" · ");
  return title.length > MOST_TITLE ? `${[...title].slice(0, MOST_TITLE).join("")}…` : title;
}

/** A row's fields with their values, as `store/values.njk` draws them. */
export const valuesOfRow = (screen: Screen, fields: readonly FieldDescription[], row: Row, isWhole: boolean) =>
  Promise.all(fields.map(async (field) => ({ field, content: await cellOf(screen, field, row, { isWhole }) })));
