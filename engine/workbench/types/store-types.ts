// The TypeScript types of one store: its rows, its key, and what may be saved to it.
import type { Caller } from "../../core/caller.ts";
import type { Column } from "../../database/catalog.ts";
import { describeField, type FieldDescription } from "../../store/actions/describe-field.ts";
import type { Field, Store } from "../../store/model.ts";
import { View } from "../../store/view.ts";
import { ANY_OBJECT, literal, type Member, objectText, unionText } from "./type-text.ts";

/** The field types whose values are not their column's. */
const READ_AS: Readonly<Record<string, (field: FieldDescription) => string>> = {
  binary: () => "{ bytes: number }",
  json: () => "unknown",
  multiFile: () => "string[]",
  many2many: ({ bits }) => (bits ? "Record<string, number>" : "Array<string | number>"),
};

/** A whole number is text past 2^53, which only a wide column is declared to hold. */
function columnText({ kind, type }: Column): string {
  if (kind === "integer") return /big|int8|^(numeric|decimal)/i.test(type) ? "number | string" : "number";
  return kind === "other" ? "unknown" : kind === "float" ? "number" : kind === "boolean" ? "boolean" : "string";
}

function readText(field: Field, description: FieldDescription): string {
  const { options, valueType, type } = description;
  const isChoice = type === "select" && options && options.length > 0;
  // Nothing but a listener or a handler gives such a value, so it may be anything.
  const isFree = !field.select && type !== "password";
  const plain = valueType === "boolean" ? "boolean" : isFree ? "unknown" : columnText(field.column);
  const text =
    READ_AS[type]?.(description) ?? (isChoice ? unionText(options.map(({ value }) => literal(value))) : plain);
  return unionText([text, ...(description.nullable && type !== "many2many" ? ["null"] : [])]);
}

/** A decimal may be given as a number, and a file as an upload. */
function writtenText(field: Field, description: FieldDescription): string {
  if (field.takesFile) return "unknown";
  const { kind } = field.column;
  const more = description.options ? [] : kind === "decimal" ? ["number"] : [];
  return unionText([readText(field, description), ...more]);
}

/** Returns the type of a row, and that of the whole store, in which the row is called `rowName`. */
export function storeTypes(store: Store, caller: Caller, rowName: string): { row: string; shape: string } {
  const view = new View(store, caller);
  const described = (fields: readonly Field[]) => fields.map((field) => [field, describeField(view, field)] as const);
  const member = ({ name, caption, hint }: FieldDescription, type: string, isOptional: boolean): Member => ({
    ...{ name, type, isOptional },
    about: hint ? `${caption}. ${hint}` : caption,
  });
  const fields = described(store.fields);
  const readable = fields.filter(([, { writeOnly }]) => !writeOnly);
  const labels = readable.filter(([, { hasLabel }]) => hasLabel);
  const row = readable.map(([field, about]) =>
    // A caller may lack the permission, and a list leaves out hidden links.
    member(about, readText(field, about), field.readGuard.length > 0 || (field.type === "many2many" && !!about.hide)),
  );
  if (labels.length > 0)
    row.push({ name: "_labels", type: objectText(labels.map(([, about]) => member(about, "string | null", false))) });

  const written = (pairs: typeof fields) =>
    pairs.map(([field, about]) => member(about, writtenText(field, about), true));
  const columns = [
    ...store.table.columns.map((column) => [column.name, column] as const),
    ...store.joins.flatMap(({ name, table }) =>
      (table?.columns ?? []).map((own) => [`${name}.${own.name}`, own] as const),
    ),
  ].filter(([name]) => !store.fields.some((field) => field.name === name));
  const others = columns.map(([name, column]) => ({
    name,
    type: unionText([columnText(column), ...(column.nullable ? ["null"] : [])]),
    isOptional: true,
  }));
  const key = described(store.key).map(([field, about]) =>
    member(about, readText(field, { ...about, nullable: false }), false),
  );
  const forms = [...store.actions.values()].map(({ type, form }) => ({
    name: type,
    type: form
      ? objectText(
          described(form).map(([field, about]) =>
            member(about, readText(field, { ...about, nullable: !about.required }), !about.required),
          ),
        )
      : ANY_OBJECT,
  }));
  const shape = objectText([
    { name: "row", type: rowName },
    { name: "values", type: objectText(written(fields.filter(([{ readonly }]) => !readonly))) },
    {
      name: "saved",
      type: objectText([
        ...fields.map(([field, about]) => member(about, field.takesFile ? "unknown" : readText(field, about), true)),
        ...others,
      ]),
    },
    { name: "key", type: key.length === 1 ? (key[0]?.type ?? "") : key.length === 0 ? "never" : objectText(key) },
    { name: "field", type: unionText(store.fields.map(({ name }) => literal(name))) },
    { name: "forms", type: objectText(forms) },
  ]);
  return { row: objectText(row), shape };
}
