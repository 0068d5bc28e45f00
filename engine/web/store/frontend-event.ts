// Hands what a page's script fires with `fireBackendEvent` to the store's listeners.
import { isObject } from "../../core/cast.ts";
import { ForbiddenError, ValidationError } from "../../core/errors.ts";
import { permit } from "../../core/permissions.ts";
import { isRead } from "../visit.ts";
import type { Screen } from "./screen.ts";
import { keyIn } from "./targets.ts";

const WIZARD_STEP_CHANGE = "EVENT_JIMBO_WIZARD_STEP_CHANGE";

/** Returns what the listeners give the script. */
export async function frontendEvent(screen: Screen, name: string): Promise<unknown> {
  const { request, visit, t } = screen;
  // A listener may change data.
  permit(visit.caller, [], true);
  if (isRead(request)) throw new ForbiddenError(t("This address answers only to %s", "POST"));
  const { data = {}, key: given = null } = request.body;
  if (!isObject(data)) throw new ValidationError({ data: t("Must be an object") });
  const key = given === null ? null : keyIn(screen, given);
  // A listener can rely on the row being one that the caller reaches.
  if (key !== null && !["info", "edit", "list"].some((type) => screen.action(type))) screen.require("info");
  if (key !== null) await screen.rowOf(key);
  const event = { name, data, key, result: undefined as unknown };
  if (name === WIZARD_STEP_CHANGE) await screen.emit("wizardStepChange", event);
  return (await screen.emit("frontendEvent", event)).result;
}
