// Rows as `store/table.njk` draws them: in a list, on a dashboard, and under a parent's record.
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { Row } from "../../store/rows.ts";
import { cellOf, titleOf } from "./cells.ts";
import type { Screen } from "./screen.ts";

export async function tableOf(screen: Screen, fields: readonly FieldDescription[], rows: readonly Row[]) {
  const actions = screen.store.actions.filter(({ type }) => type === "info");
  return {
    columns: fields.map((field) => ({ field })),
    rows: rows.map((row) => ({
      title: titleOf(screen, row),
      cells: fields.map((field) => ({ type: field.type, content: cellOf(screen, field, row) })),
      actions: actions.map((action) => screen.linkTo(action, row)).filter(({ path }) => path),
    })),
  };
}
