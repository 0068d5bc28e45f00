// Puts a form together: its lines in their sections, what went wrong, and what listeners make of it.
import { STATUS } from "../../app/http.ts";
import { FestiError } from "../../core/errors.ts";
import type { Values } from "../../core/params.ts";
import type { ActionDescription, FieldDescription } from "../../store/actions/describe.ts";
import type { Content } from "../layout.ts";
import { shownDigests } from "./form-values.ts";
import { type Draft, type Item, itemsOf, valuesIn } from "./inputs.ts";
import { fillText } from "./links.ts";
import type { Screen } from "./screen.ts";

interface Section {
  readonly name: string;
  readonly caption: string;
}

export interface Form extends Draft {
  readonly path: string | undefined;
  /** What the action's `title` and `button` default to. */
  readonly title: string;
  readonly button: string;
  readonly version?: string;
  /** The digests of what the form first showed, where it comes back. */
  readonly shown?: string;
  /** It leaves the store's sections out. */
  readonly isPlain?: boolean;
}

/** What names no section is in the first. One that is left empty is dropped. */
export function bySection<Line extends { section?: string }>(
  lines: readonly Line[],
  sections: readonly Section[] = [],
) {
  const homeOf = ({ section }: Line) =>
    Math.max(
      sections.findIndex(({ name }) => name === section),
      0,
    );
  return (sections.length > 0 ? sections : [{}])
    .map((section, index) => ({ ...section, items: lines.filter((line) => homeOf(line) === index) }))
    .filter(({ items }) => items.length > 0);
}

/** The store's fields that an action's form has an input for. */
export const editableFields = ({ store }: Screen, { fields }: ActionDescription, isNew: boolean): FieldDescription[] =>
  store.fields.filter(
    ({ name, readonly, automatic }) =>
      !readonly && (fields?.includes(name) ?? true) && (isNew ? !automatic : !store.key.includes(name)),
  );

/** What the user can mend comes back in the form. */
export function mendable(error: unknown): FestiError {
  if (error instanceof FestiError && ["invalid", "conflict", "forbidden"].includes(error.code)) return error;
  throw error;
}

/** Sets the status, and gives the messages that have no input to stand beside. */
export function complaintsOf(screen: Screen, error: FestiError | undefined, placed: readonly string[]): string[] {
  if (!error) return [];
  screen.response.status = STATUS[error.code];
  const messages = Object.entries(error.data.fields ?? {});
  if (messages.length === 0) return [error.message];
  return messages
    .filter(([name]) => !placed.includes(name))
    .map(([name, text]) => `${screen.field(name)?.caption ?? name}: ${text}`);
}

export async function formContent(
  screen: Screen,
  action: ActionDescription,
  form: Form,
  more: Values = {},
): Promise<Content> {
  const { store } = screen;
  const { row, editable, error } = form;
  const about = { action: action.type, values: valuesIn(form) };
  const { items: offered } = await screen.emit("actionItems", { ...about, items: await itemsOf(screen, form) });
  const event = await screen.emit("fetchForm", {
    ...about,
    items: offered,
    sections: form.isPlain ? [] : (store.sections?.map((section) => ({ ...section })) ?? []),
    info: { caption: fillText(action.title, row) || form.title, button: action.button ?? form.button },
    template: "store/form.njk",
    appendContent: "",
  });
  const items: Item[] = event.items.map((item, index) => ({ id: `item-${index}`, ...item }));
  const placed = items.filter(({ input }) => input).map(({ name }) => name);
  const sections = bySection(items, event.sections);
  return screen.content(event.template, event.info.caption, {
    ...{ sections, error, path: form.path, version: form.version, appendContent: event.appendContent },
    mode: sections.length > 1 ? (store.sectionsMode ?? "groups") : undefined,
    submit: event.info.button,
    key: form.isNew ? undefined : JSON.stringify(screen.keyParts(row)),
    shown: form.shown ?? shownDigests(editable, row),
    omitted: editable.filter(({ name }) => !placed.includes(name)).map(({ name }) => ["_omitted", name]),
    messages: complaintsOf(screen, error, placed),
    isUnsaved: form.typed !== undefined,
    hasFiles: editable.some(({ takesFile }) => takesFile),
    hasDependents: editable.some(({ dependsOn }) => dependsOn),
    reportsSteps: screen.hears("wizardStepChange") || screen.hears("frontendEvent"),
    cancelPath: (screen.back || screen.action("list")) && screen.backPath,
    ...more,
  });
}
