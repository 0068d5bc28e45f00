// Where the keyboard palette can go: the menu's items, and the stores that the menu leaves out.
import { type MenuItem, mayOpenStore, menuFor, storePath } from "../app/menu.ts";
import { permit } from "../core/permissions.ts";
import type { Visit } from "./visit.ts";

export const PLACES_PATH = "/festi/places.json";

const leavesOf = (items: readonly MenuItem[], trail: readonly string[] = []): (MenuItem & { group: string })[] =>
  items.flatMap((item) =>
    item.items ? leavesOf(item.items, [...trail, item.caption]) : [{ ...item, group: trail.join(" / ") }],
  );

export async function placesFor({ app, caller, page }: Visit) {
  permit(caller, [{}]);
  const listed = leavesOf(await menuFor(app, caller));
  const ids = new Set(listed.map(({ store }) => store));
  const others = [...app.stores.byId.values()]
    .filter((store) => !ids.has(store.id) && mayOpenStore(caller, store))
    .map((store) => ({ caption: caller.t(store.caption), url: storePath(store), group: store.plugin }));
  return [...listed, ...others].map(({ caption, group, url = "/" }) => ({
    caption,
    group,
    url: page.request.url(url),
  }));
}
