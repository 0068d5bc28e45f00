// The forms that add a row, edit one, and edit one of its cells.
import { NotFoundError } from "../../core/errors.ts";
import type { ActionDescription, FieldDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import type { Content } from "../layout.ts";
import { isRead } from "../visit.ts";
import { titleOf } from "./cells.ts";
import { editableFields, type Form, formContent, mendable } from "./form.ts";
import { entriesOf, touched, valuesOf } from "./form-values.ts";
import { isRefresh } from "./inputs.ts";
import { leave } from "./links.ts";
import type { Screen } from "./screen.ts";

/** What a new row starts with, and where its form is sent. Under a parent, it starts as that one's child. */
export async function startOf(screen: Screen, { type }: ActionDescription) {
  const { parent, params } = screen.origin;
  const { filter, search, sort } = params;
  const { values } = await screen.client.prefill({ filter, search, sort }).catch((error: unknown) => {
    // The list that the user came from may have had a mistyped filter.
    if (mendable(error).code !== "invalid") throw error;
    return screen.client.prefill();
  });
  return {
    row: { ...values, ...(parent && { [parent.name]: parent.value }) } as Row,
    path: screen.actionPath(type, undefined, parent ? [[`parent.${parent.name}`, parent.value]] : []),
  };
}

export async function insertPage(screen: Screen): Promise<Content | undefined> {
  const { request, client, store, t } = screen;
  const action = screen.require("insert");
  const editable = editableFields(screen, action, true);
  const form: Form = {
    ...(await startOf(screen, action)),
    ...{
      fields: editable,
      editable,
      isNew: true,
      title: `${store.caption}: ${action.caption}`,
      button: action.caption,
    },
  };
  if (isRead(request)) return formContent(screen, action, form);
  const typed = entriesOf(editable, request.body);
  if (isRefresh(screen)) return formContent(screen, action, { ...form, typed });
  try {
    return leave(screen, action, t("Added"), (await client.insert(valuesOf(typed, true))).row);
  } catch (error) {
    return formContent(screen, action, { ...form, typed, error: mendable(error) });
  }
}

/** `only` is the one field of a cell's form. */
async function changePage(screen: Screen, action: ActionDescription, only?: FieldDescription) {
  const { request, client, key, store, t } = screen;
  const editable = only ? [only] : editableFields(screen, action, false);
  const isShown = (field: FieldDescription): boolean =>
    editable.includes(field) ||
    !(only || action.fields || field.writeOnly || field.onlyList || field.computed || field.automatic);

  async function show(state: Partial<Form> = {}): Promise<Content> {
    const row = await screen.rowOf(key);
    screen.require(action.type, row);
    const form = {
      ...{ row, editable, fields: store.fields.filter(isShown), isNew: false, isPlain: only !== undefined },
      path: screen.actionPath(action.type, row, only ? [["field", only.name]] : []),
      ...{ title: titleOf(screen, row), button: t("Save"), version: row._meta?.version },
    };
    const mayRemove = !only && screen.action("remove")?.place === "row" && row._meta?.actions.includes("remove");
    return formContent(
      screen,
      action,
      { ...form, ...state },
      { removePath: mayRemove && screen.actionPath("remove", row) },
    );
  }

  if (isRead(request)) return show();
  const [version, shown] = [request.body._version, request.body._shown].map((value) =>
    value ? String(value) : undefined,
  );
  const entries = entriesOf(editable, request.body);
  const typed = touched(entries, shown);
  const asBefore = { typed: entries, version, shown };
  // In a conflict the user may take the other person's value for one field.
  if (isRefresh(screen))
    return show({ ...asBefore, typed: new Map([...entries].filter(([{ name }]) => name !== request.body._theirs)) });
  try {
    return leave(screen, action, t("Saved"), (await client.update(key, valuesOf(typed, false), version)).row);
  } catch (failure) {
    const error = mendable(failure);
    // After a conflict the form starts from the row as it is now, so saving again is a deliberate overwrite.
    return show(error.data.version === undefined ? { ...asBefore, error } : { typed, error });
  }
}

export const editPage = (screen: Screen): Promise<Content | undefined> => changePage(screen, screen.require("edit"));

export function cellPage(screen: Screen): Promise<Content | undefined> {
  const action = screen.require("grideditor");
  const field = editableFields(screen, action, false).find(({ name }) => name === screen.request.query.get("field"));
  if (!field) throw new NotFoundError(screen.t("There is no page at this address"));
  return changePage(screen, action, field);
}
