// The forms that add and edit a row.
import { STATUS } from "../../app/http.ts";
import { FestiError } from "../../core/errors.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import type { Content } from "../layout.ts";
import { isRead } from "../visit.ts";
import { cellOf, titleOf } from "./cells.ts";
import { choicesOf } from "./choices.ts";
import { pickerFor, shownDigests, submittedTexts, textOf, touched, valuesOf } from "./form-values.ts";
import type { Screen } from "./screen.ts";

interface Form {
  /** The row as it is stored, or a new row's defaults. */
  readonly row: Row;
  readonly isNew: boolean;
  readonly version?: string;
  readonly shown?: string;
  /** What the user has typed, where the form comes back. */
  readonly typed?: ReadonlyMap<FieldDescription, string>;
  readonly error?: FestiError;
}

const editableFields = ({ store }: Screen, isNew: boolean): FieldDescription[] =>
  store.fields.filter((field) => !field.readonly && (isNew ? !field.automatic : !store.key.includes(field.name)));

async function itemOf(screen: Screen, field: FieldDescription, { row, isNew, typed, error }: Form) {
  const id = `field-${screen.store.fields.indexOf(field)}`;
  if (!editableFields(screen, isNew).includes(field)) return { id, field, content: cellOf(screen, field, row, true) };
  const stored = textOf(field, row[field.name]);
  const text = field.writeOnly ? "" : (typed?.get(field) ?? stored);
  const message = error?.data.fields?.[field.name];
  const choices = field.hasOptions
    ? await choicesOf(screen, field, text, text === stored ? row._labels?.[field.name] : undefined)
    : undefined;
  const required = field.required && (isNew || stored !== "");
  const describedBy = [field.hint && `${id}-hint`, message && `${id}-error`].filter(Boolean).join(" ");
  const input = screen.widget(field.type).input?.({
    id,
    field,
    text,
    choices,
    picker: pickerFor(field, text),
    required,
    describedBy,
    isInvalid: message !== undefined,
    isNew,
    t: screen.t,
  });
  const isConflict = message !== undefined && error?.data.version !== undefined;
  return {
    id,
    field,
    input,
    required,
    error: message,
    isConflict,
    theirs: isConflict && cellOf(screen, field, row, true),
    stored: isConflict && { text: stored, label: row._labels?.[field.name] ?? stored },
  };
}

async function formPage(screen: Screen, form: Form): Promise<Content> {
  const { t, store } = screen;
  const { row, isNew, error } = form;
  const editable = editableFields(screen, isNew);
  const fields = isNew ? editable : store.fields.filter((field) => editable.includes(field) || !field.writeOnly);
  const action = screen.require(isNew ? "insert" : "edit");
  const misplaced = Object.entries(error?.data.fields ?? {}).filter(
    ([name]) => !editable.some((field) => field.name === name),
  );
  const general = error && Object.keys(error.data.fields ?? {}).length === 0 ? [error.message] : [];
  if (error) screen.response.status = STATUS[error.code];
  return screen.content("form", isNew ? action.caption : titleOf(screen, row), {
    isNew,
    items: await Promise.all(fields.map((field) => itemOf(screen, field, form))),
    path: screen.actionPath(action.type, isNew ? undefined : row),
    cancelPath: screen.action("list") && screen.backPath,
    removePath: !isNew && screen.actionPath("remove", row),
    submit: isNew ? action.caption : t("Save"),
    version: form.version,
    shown: form.shown ?? shownDigests(editable, row),
    error,
    messages: [
      ...general,
      ...misplaced.map(
        ([name, text]) => `${store.fields.find((field) => field.name === name)?.caption ?? name}: ${text}`,
      ),
    ],
  });
}

/** What the user can mend comes back in the form. */
function mendable(error: unknown): FestiError {
  if (error instanceof FestiError && ["invalid", "conflict", "forbidden"].includes(error.code)) return error;
  throw error;
}

function leave(screen: Screen, notice: string): undefined {
  screen.response.notify(notice);
  screen.response.redirect(screen.backPath);
}

export async function insertPage(screen: Screen): Promise<Content | undefined> {
  const { request, client, store, t } = screen;
  const row = Object.fromEntries(store.fields.map((field) => [field.name, field.default]));
  if (isRead(request)) return formPage(screen, { row, isNew: true });
  const typed = submittedTexts(editableFields(screen, true), request.body, true);
  try {
    await client.insert(valuesOf(typed, true));
    return leave(screen, t("Added"));
  } catch (error) {
    return formPage(screen, { row, isNew: true, typed, error: mendable(error) });
  }
}

export async function editPage(screen: Screen): Promise<Content | undefined> {
  const { request, client, key, t } = screen;
  if (isRead(request)) return formPage(screen, { ...(await client.get(key)), isNew: false });
  const [version, shown] = [request.body._version, request.body._shown].map((value) =>
    value ? String(value) : undefined,
  );
  const texts = submittedTexts(editableFields(screen, false), request.body, shown !== undefined);
  const typed = touched(texts, shown);
  try {
    await client.update(key, valuesOf(typed, false), version);
    return leave(screen, t("Saved"));
  } catch (failure) {
    const error = mendable(failure);
    const current = await client.get(key);
    // After a conflict the form starts from the row as it is now, so saving again is a deliberate overwrite.
    if (error.data.version !== undefined) return formPage(screen, { ...current, isNew: false, typed, error });
    return formPage(screen, { row: current.row, isNew: false, version, shown, typed: texts, error });
  }
}
