// Holds an action to the rows that its `when` names.
import { ForbiddenError } from "../core/errors.ts";
import { raw } from "../database/sql.ts";
import type { Value } from "../database/values.ts";
import type { Action } from "./model.ts";
import { fetchOne } from "./rows.ts";
import type { View } from "./view.ts";

/** Returns those of the actions that apply to the row, and throws where none does. */
export async function permitOnRow(view: View, actions: readonly Action[], key: readonly Value[]): Promise<Action[]> {
  const applying: Action[] = [];
  for (const action of actions) {
    if (!action.when || (await fetchOne(view, [raw("1")], key, action.when(view)))) applying.push(action);
  }
  if (applying.length > 0) return applying;
  const { t } = view;
  throw new ForbiddenError(t('"%s" does not apply to the row "%s"', t(actions[0]?.caption ?? ""), key.join(", ")));
}
