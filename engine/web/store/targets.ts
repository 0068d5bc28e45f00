// The rows that an action is asked for: none, the one in the URL, or those that were ticked in a list.
import { ValidationError } from "../../core/errors.ts";
import type { ActionDescription } from "../../store/actions/describe.ts";
import type { Key } from "../../store/keys.ts";
import { rowValuesIn } from "../../store/placeholders.ts";
import type { Row } from "../../store/rows.ts";
import { titleOf } from "./cells.ts";
import { fillText } from "./links.ts";
import type { Screen } from "./screen.ts";

export interface Target {
  readonly keys: readonly Key[];
  /** Set for one row that the URL names. */
  readonly row?: Row;
  /** The ticked rows, as the next form must send them on. */
  readonly carried: readonly (readonly [string, string])[];
  /** A list has only just sent its selection, so the user has not yet been asked anything. */
  readonly isFresh: boolean;
  readonly path: string | undefined;
  /** The heading of the action's page. */
  readonly title: string;
  /** Undefined for a text that needs one row's values where there is no such row. */
  fill(template: string | undefined): string | undefined;
}

export function keyIn(screen: Screen, json: unknown): Key {
  let parts: unknown;
  try {
    parts = JSON.parse(String(json));
  } catch {
    // No key has no parts, so it is refused like any other that does not fit.
  }
  return screen.keyOf(Array.isArray(parts) ? parts.map(String) : []);
}

export async function targetOf(screen: Screen, action: ActionDescription): Promise<Target> {
  const { request, t } = screen;
  const { type, caption } = action;
  if (request.query.has("key")) {
    const row = await screen.rowOf(screen.key);
    screen.require(type, row);
    return {
      ...{ keys: [screen.key], row, carried: [], isFresh: false, path: screen.actionPath(type, row) },
      title: `${caption}: ${titleOf(screen, row)}`,
      fill: (template) => fillText(template, row),
    };
  }
  const ticked = [request.body._row ?? []].flat().map(String);
  if (ticked.length === 0 && action.place !== "top") throw new ValidationError(t("Select some rows first"));
  return {
    keys: ticked.map((json) => keyIn(screen, json)),
    carried: [...ticked.map((json) => ["_row", json] as const), ["_asked", "1"]],
    isFresh: ticked.length > 0 && request.body._asked === undefined,
    path: screen.actionPath(type),
    title: ticked.length > 0 ? `${caption}: ${t.plural("%s row", "%s rows", ticked.length)}` : caption,
    fill: (template) => (rowValuesIn(template ?? "").length > 0 ? undefined : template),
  };
}
