// The menu as one caller sees it: only what they may open.
import type { Caller } from "../core/caller.ts";
import { emit } from "../core/events.ts";
import { type Guard, permits } from "../core/permissions.ts";
import type { Store } from "../store/model.ts";
import type { App } from "./app.ts";
import { isInArea } from "./areas.ts";
import { answers, guardOf } from "./routes.ts";

export interface MenuEntry {
  readonly caption: string;
  readonly icon: string | undefined;
  readonly store: Store | undefined;
  readonly url: string | undefined;
  readonly areas: readonly string[] | undefined;
  readonly guard: Guard;
  readonly items: readonly MenuEntry[] | undefined;
}

export interface MenuItem {
  caption: string;
  /** The name of a Lucide icon. */
  icon?: string;
  /** A path of this site, or a whole URL. A group has none. */
  url?: string;
  store?: string;
  items?: MenuItem[];
}

/** A browser would resolve a segment of dots before sending it, so those get a `~`, as do names that start with one. */
export function storePath({ name, plugin }: Pick<Store, "name" | "plugin">): string {
  return `/festi/${/^(~|\.\.?$)/.test(name) ? "~" : ""}${encodeURIComponent(name)}/${plugin}/`;
}

export const mayOpenStore = (caller: Caller, { actions }: Store): boolean =>
  ["list", "insert"].some((type) => actions.has(type) && permits(caller, actions.get(type)?.guard ?? []));

function mayOpen(app: App, caller: Caller, { store, url = "" }: MenuEntry): boolean {
  if (store) return mayOpenStore(caller, store);
  if (!url.startsWith("/")) return true;
  const path = url.replace(/[?#].*/s, "");
  const match = app.routes.match(path, caller.page?.areas).find(({ route }) => answers(route, "GET"));
  // A path that no route here has belongs to another area, or to the application that Festi is mounted in.
  return match ? permits(caller, guardOf(match.route)) : app.routes.match(path, undefined).length === 0;
}

function visible(app: App, caller: Caller, entries: readonly MenuEntry[]): MenuItem[] {
  return entries.flatMap((entry): MenuItem[] => {
    if (!isInArea(entry.areas, caller.page?.areas) || !permits(caller, entry.guard)) return [];
    const [caption, icon] = [caller.t(entry.caption), entry.icon];
    const items = entry.items && visible(app, caller, entry.items);
    if (items) return items.length > 0 ? [{ caption, icon, items }] : [];
    return mayOpen(app, caller, entry)
      ? [{ caption, icon, url: entry.store ? storePath(entry.store) : entry.url, store: entry.store?.id }]
      : [];
  });
}

export async function menuFor(app: App, caller: Caller): Promise<MenuItem[]> {
  return (await emit(caller, "theme.prepareMenuItems", { items: visible(app, caller, app.menu) })).items;
}
