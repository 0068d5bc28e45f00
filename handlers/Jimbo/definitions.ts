// The screens that show the definitions themselves, and under `festi serve --watch` edit their files.
import { type Context, type RemoveEvent, type SaveEvent, type StoreDefinition, ValidationError } from "festi";

type Kind = Parameters<Context["project"]["definitions"]>[0];

const KINDS: Readonly<Record<string, Kind>> = {
  "Jimbo.festi_plugins": "plugins",
  "Jimbo.festi_url_rules": "routes",
  "Jimbo.festi_url_areas": "areas",
  "Jimbo.festi_sections": "sections",
  "Jimbo.festi_menus": "menu",
};
/** Keys that hold one name or several. A form has them with commas between. */
const LISTS = ["area", "httpMethods", "userType", "host"];

function toCell(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  return (Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join(": "))).join(", ");
}

function fromCell(key: string, cell: unknown): unknown {
  if (typeof cell !== "string" || (key !== "grants" && !LISTS.includes(key))) return cell === "" ? null : cell;
  const items = cell
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
  if (key === "grants") return Object.fromEntries(items.map((item) => [...item.split(/\s*:\s*/), ""]));
  return items.length > 1 ? items : items[0];
}

const rowsOf = (kind: Kind) => (ctx: Context) =>
  ctx.project.definitions(kind).map(({ id, plugin, source, value }, position) => ({
    ...Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, toCell(inner)])),
    ...{ id, name: id, plugin, source, code: value.source, position, group: /^(.*)\.\d+$/.exec(id)?.[1] },
  }));

export const pluginRows = rowsOf("plugins");
export const routeRows = rowsOf("routes");
export const areaRows = rowsOf("areas");
export const sectionRows = rowsOf("sections");
export const menuRows = rowsOf("menu");

/** Fills in the options that depend on the project, and leaves only reading where the files cannot be written. */
export function completeStore(ctx: Context, { store, definition }: { store: string; definition: StoreDefinition }) {
  if (!store.startsWith("Jimbo.")) return;
  for (const field of definition.fields ?? []) {
    if (field.type !== "select") continue;
    if (field.name === "plugin") field.options = ctx.project.definitions("plugins").map(({ id }) => id);
    if (field.name === "section")
      field.options = Object.fromEntries(ctx.project.sections().map(({ name, caption }) => [name, caption]));
  }
  if (store in KINDS && !ctx.project.isEditable) definition.actions = ["list", "info"];
}

export async function saveDefinition(ctx: Context, event: SaveEvent | RemoveEvent) {
  const kind = KINDS[event.store] as Kind;
  event.isUpdated = true;
  if (event.action === "remove") return ctx.project.save(kind, String(event.key), null);

  const { name, plugin, group, ...cells } = event.values;
  const value = Object.fromEntries(Object.entries(cells).map(([key, cell]) => [key, fromCell(key, cell)]));
  if (event.action === "insert") {
    const items = kind === "menu" && !value.store && !value.url ? [] : undefined;
    event.key = await ctx.project.add(kind, String(group ?? plugin), { ...value, items }, name as string | undefined);
  } else if (plugin !== undefined || group !== undefined) {
    throw new ValidationError({
      [plugin === undefined ? "group" : "plugin"]: ctx.t("To move a definition, remove it and add it again"),
    });
  } else await ctx.project.save(kind, String(event.key), value);
}
