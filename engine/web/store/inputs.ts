// One line of a form: a field's input with its error, or its value where it cannot be changed.
import type { FestiError } from "../../core/errors.ts";
import type { Html } from "../../core/html.ts";
import type { Values } from "../../core/params.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import { cellOf } from "./cells.ts";
import { type Asking, type Choices, choicesOf, sourceOf } from "./choices.ts";
import { filesOf } from "./files.ts";
import { chosenIn, type Entries, pickerFor, textOf, unpacked, valuesOf } from "./form-values.ts";
import type { FormItem } from "./page-events.ts";
import type { Screen } from "./screen.ts";

export interface Draft {
  readonly fields: readonly FieldDescription[];
  /** Those of them that get an input. */
  readonly editable: readonly FieldDescription[];
  /** The row as it is stored, or what a new one starts with. */
  readonly row: Row;
  readonly isNew: boolean;
  /** What the user has typed, where the form comes back. */
  readonly typed?: Entries;
  readonly error?: FestiError;
  /** Stands before the inputs' names, where one form holds several rows. */
  readonly prefix?: string;
  /** The action whose own form this is. */
  readonly action?: string;
  /** Inputs may stay empty whatever their fields say. */
  readonly isOptional?: boolean;
}

export interface Item extends FormItem {
  readonly id?: string;
  readonly [more: string]: unknown;
}

/** The form comes back to be drawn anew, and nothing is to be saved. */
export const isRefresh = ({ request }: Screen): boolean => request.body._refresh !== undefined;

export const valuesIn = ({ row, typed = new Map(), isNew }: Draft): Values => ({ ...row, ...valuesOf(typed, isNew) });

function askingOf(screen: Screen, field: FieldDescription, draft: Draft): Asking {
  const { row, action } = draft;
  const all = field.dependsOn && valuesIn(draft);
  const label = row._labels?.[field.name];
  const known = row._meta?.links?.[field.name] ?? (label ? [{ value: row[field.name], label }] : []);
  return {
    action,
    values: Object.fromEntries(field.dependsOn?.map((name) => [name, all?.[name] ?? null]) ?? []),
    labels: new Map(known.map((link) => [String(link.value), link.label])),
    isStrict: field.dependsOn !== undefined && screen.request.body._refresh === "options",
  };
}

/** Each option with its bits. Those that no option names are someone else's, and are sent back as they came. */
function withBits({ bits = [] }: FieldDescription, { options }: Choices, text: string) {
  const masks = new Map(unpacked<[string, number]>(text));
  return options.map((option) => {
    const mask = masks.get(option.value) ?? 0;
    return {
      ...option,
      bits: bits.map((bit) => ({ ...bit, isTicked: (mask & Number(bit.value)) !== 0 })),
      rest: bits.reduce((left, bit) => left & ~Number(bit.value), mask),
    };
  });
}

async function inputOf(screen: Screen, field: FieldDescription, draft: Draft, about: Values & { text: string }) {
  const { row, isNew, action } = draft;
  const { text } = about;
  const { t, visit, store } = screen;
  const value = valuesIn(draft)[field.name] ?? null;
  const step = { store: store.name, step: "input", field: field.name, value, row, id: about.id, name: about.name };
  const own = (await screen.handlersOf(field, action).handler?.(visit.caller, step)) as Html | string | undefined;
  if (own !== undefined) return own;
  const asking = askingOf(screen, field, draft);
  const choices = field.hasOptions ? await choicesOf(screen, field, chosenIn(field, text), asking) : undefined;
  return screen.widget(field).input?.({
    ...{ ...about, field, value, isNew, choices, t },
    picker: pickerFor(field, text),
    source: field.autocomplete && !choices && screen.action("list") && !action ? sourceOf(screen, field) : undefined,
    masks: field.bits && choices && withBits(field, choices, text),
    files:
      field.takesFile &&
      filesOf(screen, field, row).map((file) => ({ ...file, isKept: unpacked(text).includes(file.stored) })),
    mostMegabytes: visit.caller.limits.uploadMegabytes,
  });
}

export async function itemOf(screen: Screen, field: FieldDescription, draft: Draft): Promise<Item> {
  const { row, isNew, typed, error, prefix = "" } = draft;
  const { caption, hint, disclaimer, section, type } = field;
  const name = prefix + field.name;
  const id = `field-${prefix.replace(/\W/g, "-")}${draft.fields.indexOf(field)}`;
  const about = { id, name, caption, section, type };
  const view = async (content: Html | string | undefined) => {
    const event = { field: field.name, value: row[field.name] ?? null, row, content };
    return (await screen.emit("getEditView", event)).content;
  };
  const shown = () => cellOf(screen, field, row, { isWhole: true });
  if (!draft.editable.includes(field)) return { ...about, content: await view(await shown()) };

  const stored = textOf(field, row[field.name]);
  const text = field.writeOnly ? "" : (typed?.get(field)?.text ?? stored);
  const message = error?.data.fields?.[name];
  const required = field.required && !draft.isOptional && (isNew || stored !== "");
  const notes = Object.entries({ hint, disclaimer, error: message }).filter(([, note]) => note);
  const input = await inputOf(screen, field, draft, {
    ...{ id, name, text, required },
    isInvalid: message !== undefined,
    describedBy: notes.map(([kind]) => `${id}-${kind}`).join(" "),
    label: prefix ? caption : undefined,
    isBulk: draft.isOptional && !prefix,
  });
  const isConflict = message !== undefined && error?.data.version !== undefined;
  return {
    ...{ ...about, hint, disclaimer, required, isConflict },
    input: await view(input),
    error: message,
    theirs: isConflict && (await shown()),
    dependsOn: field.dependsOn && JSON.stringify(field.dependsOn.map((parent) => prefix + parent)),
  };
}

export const itemsOf = (screen: Screen, draft: Draft): Promise<Item[]> =>
  Promise.all(draft.fields.map((field) => itemOf(screen, field, draft)));
