// The pages that ask before they act: removing rows, editing several, and a store's own links and handlers.
import { STATUS } from "../../app/http.ts";
import { type FestiError, NotFoundError, ValidationError } from "../../core/errors.ts";
import { toJson } from "../../core/json.ts";
import type { Values } from "../../core/params.ts";
import type { ActionDescription } from "../../store/actions/describe.ts";
import type { Content } from "../layout.ts";
import { isRead } from "../visit.ts";
import { shownFields, valuesOfRow } from "./cells.ts";
import { editableFields, type Form, formContent, mendable } from "./form.ts";
import { entriesOf, touched, valuesOf } from "./form-values.ts";
import { isRefresh } from "./inputs.ts";
import { fillAddress, leave, runsAtOnce } from "./links.ts";
import type { Screen } from "./screen.ts";
import { type Target, targetOf } from "./targets.ts";

const MOST_SHOWN = 6;

type Answer = Promise<Content | undefined>;

async function question(screen: Screen, action: ActionDescription, target: Target, error?: FestiError): Answer {
  const { row, path, carried, keys, fill } = target;
  const fields = shownFields(screen).filter(({ name, hide }) => !hide && row && name in row);
  const isRemoval = action.type === "remove";
  if (error) screen.response.status = STATUS[error.code];
  return screen.content("store/confirm.njk", fill(action.dialogTitle ?? action.title) || target.title, {
    ...{ error, path, carried, isRemoval, count: keys.length, version: row?._meta?.version },
    message: fill(action.dialogMessage),
    cascades: screen.store.relations.filter(({ cascade }) => isRemoval && cascade).map(({ caption }) => caption),
    items: await valuesOfRow(screen, fields.slice(0, MOST_SHOWN), row ?? {}, false),
    submit: action.button ?? action.caption,
    cancelPath: screen.backPath,
  });
}

async function confirmed(screen: Screen, action: ActionDescription, target: Target, work: () => Answer): Answer {
  if (isRead(screen.request) || (target.isFresh && !runsAtOnce(action))) return question(screen, action, target);
  try {
    return await work();
  } catch (error) {
    return question(screen, action, target, mendable(error));
  }
}

export async function removePage(screen: Screen): Answer {
  const { client, request, t } = screen;
  const action = screen.require("remove");
  const target = await targetOf(screen, action);
  return confirmed(screen, action, target, async () => {
    const { row, keys } = target;
    if (row) await client.remove(screen.key, request.body._version ? String(request.body._version) : undefined);
    const notice = row ? t("Removed") : (await client.action(action.type, keys)).message;
    return leave(screen, action, notice, row, screen.pathAfterRemoval);
  });
}

/** A result is shown on a page of its own, since it may be long or secret. */
async function run(screen: Screen, action: ActionDescription, { keys, row }: Target, values?: Values): Answer {
  const { message, result } = await screen.client.action(action.type, keys, values);
  if (result === null) return leave(screen, action, message, row);
  return screen.content("store/result.njk", action.caption, {
    message,
    result: typeof result === "string" ? result : toJson(result, 2),
    cancelPath: (action.redirectUrl && fillAddress(action.redirectUrl, row ?? {})) ?? screen.backPath,
  });
}

type Asked = Pick<Form, "editable" | "row" | "action" | "isOptional">;

async function withForm(screen: Screen, action: ActionDescription, target: Target, asked: Asked, more: Values = {}) {
  const { request } = screen;
  const { path, carried, fill } = target;
  const title = fill(action.title ?? action.dialogTitle) || target.title;
  const form: Form = {
    ...asked,
    fields: asked.editable,
    isNew: true,
    isPlain: true,
    path,
    title,
    button: action.caption,
  };
  const show = (state: Partial<Form> = {}) =>
    formContent(
      screen,
      { ...action, title: undefined },
      { ...form, ...state },
      { ...more, carried, message: fill(action.dialogMessage) },
    );
  if (isRead(request) || target.isFresh) return show();
  const typed = entriesOf(asked.editable, request.body);
  if (isRefresh(screen)) return show({ typed });
  // Of several rows' fields, only those change that were filled in or ticked.
  const ticked = [...typed].filter(([{ name }]) => [request.body._change].flat().includes(name));
  const sent = asked.isOptional ? new Map([...touched(typed, request.body._shown), ...ticked]) : typed;
  try {
    if (asked.isOptional && sent.size === 0) throw new ValidationError(screen.t("Choose what to change"));
    return await run(screen, action, target, valuesOf(sent, !asked.isOptional));
  } catch (error) {
    return show({ typed, error: mendable(error) });
  }
}

export async function bulkEditPage(screen: Screen): Answer {
  const action = screen.require("edit");
  const editable = editableFields(screen, action, false).filter(({ takesFile, writeOnly }) => !takesFile && !writeOnly);
  const changing = [screen.request.body._change ?? []].flat();
  const asked = { editable, row: {}, isOptional: true };
  return withForm(screen, action, await targetOf(screen, action), asked, {
    isBulk: true,
    changing,
    submit: action.button ?? screen.t("Save"),
  });
}

/** The selected rows go with the address, each as `key`. */
function follow({ response, t }: Screen, link: string, { row, keys }: Target): undefined {
  const address = fillAddress(link, row ?? {});
  if (!address) throw new NotFoundError(t("There is no page at this address"));
  const pairs = keys.map((key): [string, string] => [
    "key",
    typeof key === "object" ? JSON.stringify(key) : String(key),
  ]);
  const query = row || keys.length === 0 ? "" : `${address.includes("?") ? "&" : "?"}${new URLSearchParams(pairs)}`;
  response.redirect(address + query);
}

export async function actionPage(screen: Screen, type: string): Answer {
  const offered = screen.store.groupedActions?.find((action) => action.type === type);
  const action = screen.action(type) ?? offered ?? screen.require(type);
  const { link, form, custom, confirmDialog } = action;
  if (link === undefined && !custom) throw new NotFoundError(screen.t("There is no page at this address"));
  const target = await targetOf(screen, action);
  if (link !== undefined) {
    const go = async () => follow(screen, link, target);
    return confirmDialog ? confirmed(screen, action, target, go) : go();
  }
  if (!form) return confirmed(screen, action, target, () => run(screen, action, target));
  const row = Object.fromEntries(form.map((field) => [field.name, field.default]));
  return withForm(screen, action, target, { editable: form.filter(({ readonly }) => !readonly), row, action: type });
}
