// Shows values: each through its field type's template.
import type { Html } from "../../core/html.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import { wordsOf } from "../../store/naming.ts";
import type { Row } from "../../store/rows.ts";
import type { Screen } from "./screen.ts";

const MOST_TITLE = 80;

/** A template that takes a function out of an object loses that function's own properties. */
const translatorParts = ({ t }: Screen) => ({ t, plural: t.plural, language: t.language });

/** `isWhole` is for the record's page; a list cuts long text. Undefined for an empty value. */
export function cellOf(screen: Screen, field: FieldDescription, row: Row, isWhole = false): Html | undefined {
  const value = row[field.name];
  if (value === null || value === undefined) return undefined;
  const label = row._labels?.[field.name] ?? undefined;
  const path = label === undefined ? undefined : screen.referencePath(field, value);
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  return screen.widget(field.type).cell?.({
    field,
    value,
    text,
    label,
    position: field.options?.findIndex((option) => option.value === value),
    row,
    isWhole,
    ...translatorParts(screen),
    href: path && screen.request.url(path),
  });
}

export const shownFields = ({ store }: Screen): FieldDescription[] => store.fields.filter((field) => !field.writeOnly);

/** What to call a row: its name if it seems to have one, else its key. */
export function titleOf(screen: Screen, row: Row): string {
  const texts = shownFields(screen).filter(({ name, kind }) => kind === "text" && row[name]);
  const named = (pattern: RegExp) => texts.filter(({ name }) => pattern.test(wordsOf(name).join(" ")));
  const parts = [named(/^(name|title|caption|label|login|subject)$/).slice(0, 1), named(/^(first|last) ?name$/)].find(
    (found) => found.length > 0,
  );
  const key = screen.store.key.map(
    (name) => row._labels?.[name] ?? (typeof row[name] === "number" ? `#${row[name]}` : row[name]),
  );
  const title = parts?.map(({ name }) => row[name]).join(" ") ?? key.join(" · ");
  return title.length > MOST_TITLE ? `${[...title].slice(0, MOST_TITLE).join("")}…` : title;
}
