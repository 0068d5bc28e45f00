// The kinds of action: the built-in ones by name, and the three that a definition can make its own.
import { MASKS } from "../../core/permissions.ts";
import { later } from "../../core/translator.ts";
import type { Action } from "../model.ts";

type Key = keyof Action["definition"];

export interface ActionKind {
  readonly caption?: string;
  readonly mask: number;
  readonly place?: Action["place"];
  readonly needsKey?: boolean;
  readonly writes?: boolean;
  /** The event at which a listener can do the writing. */
  readonly event?: string;
  /** It can be run on a selection. */
  readonly groups?: boolean;
  /** The keys that mean something for it, beside `type`, `caption` and `permission`. */
  readonly keys: readonly Key[];
}

const { read, write, exec } = MASKS;
const FORM: readonly Key[] = ["icon", "mode", "title", "button", "redirectUrl"];
const QUESTION: readonly Key[] = ["confirmDialog", "dialogTitle", "dialogMessage"];
const INSERT = { mask: write, place: "top", needsKey: true, writes: true, event: "store.beforeInsert" } as const;
const EDIT = { mask: write, needsKey: true, writes: true, event: "store.beforeUpdate" } as const;
const EXPORT: ActionKind = { mask: read, place: "top", keys: ["fileName", "labels"] };

export const RELATION: ActionKind = { mask: read, place: "row", keys: ["icon", "when", "relation", "relationType"] };

export const LINK: ActionKind = {
  mask: read,
  place: "row",
  groups: true,
  keys: ["link", "icon", "view", "when", "button", ...QUESTION],
};

export const HANDLER: ActionKind = {
  mask: exec,
  place: "row",
  writes: true,
  groups: true,
  keys: ["handler", "form", "view", "when", ...FORM, ...QUESTION],
};

export const BUILT_IN = new Map<string, ActionKind>([
  ["list", { caption: later("List"), mask: read, keys: [] }],
  ["info", { caption: later("View"), mask: read, place: "row", needsKey: true, keys: ["icon", "title"] }],
  ["insert", { ...INSERT, caption: later("Add"), keys: ["fields", "prefill", ...FORM] }],
  [
    "batchInsert",
    { ...INSERT, caption: later("Add several"), keys: ["fields", "icon", "title", "button", "redirectUrl"] },
  ],
  ["edit", { ...EDIT, caption: later("Edit"), place: "row", groups: true, keys: ["fields", "when", ...FORM] }],
  ["grideditor", { ...EDIT, caption: later("Edit in place"), keys: ["fields", "when"] }],
  [
    "remove",
    {
      caption: later("Remove"),
      mask: exec,
      place: "row",
      needsKey: true,
      writes: true,
      event: "store.beforeRemove",
      groups: true,
      keys: ["when", "icon", "button", "redirectUrl", "dialogTitle", "dialogMessage"],
    },
  ],
  ["download", { caption: later("Download"), mask: read, needsKey: true, keys: [] }],
  ["csv", { ...EXPORT, caption: later("CSV"), keys: [...EXPORT.keys, "delimiter", "decimal"] }],
  ["xlsx", { ...EXPORT, caption: later("Excel workbook") }],
  ["json", { ...EXPORT, caption: later("JSON") }],
  [
    "csvImport",
    {
      ...INSERT,
      caption: later("Import"),
      keys: ["icon", "title", "primaryKey", "isFirstRowHeader", "delimiter", "decimal", "dates"],
    },
  ],
  ["child", RELATION],
  ["parent", { ...RELATION, place: "top", keys: ["icon", "relation", "relationType"] }],
]);
