// Compiles the plugins' menus into one.
import { MASKS } from "../../core/permissions.ts";
import type { Located } from "../../definitions/place.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import type { MenuItemDefinition } from "../../definitions/types.ts";
import type { Stores } from "../../store/registry.ts";
import type { MenuEntry } from "../menu.ts";
import type { ProjectLinker } from "./linker.ts";
import { oneOf } from "./one-of.ts";

function compileItems(
  plugin: string,
  list: Located<MenuItemDefinition[] | undefined>,
  stores: Stores,
  linker: ProjectLinker,
): MenuEntry[] {
  return list.place.items(list.value).flatMap((item) => {
    const { value, place } = item;
    const kind = oneOf(["store", "url", "items"], item, linker);
    const store =
      value.store === undefined
        ? undefined
        : stores.byId.get(linker.storeHead(value.store, plugin, place.at("store"))?.id ?? "");
    const needed = value.section === undefined ? undefined : linker.section(value.section, place.at("section"));
    const caption = value.caption ?? store?.caption;
    if (kind && kind !== "store" && !caption)
      linker.problems.error(place.at("caption"), 'this menu item needs a "caption"');
    if (value.url && !/^(\/(?![/\\])|https?:\/\/|mailto:)/.test(value.url)) {
      linker.problems.error(place.at("url"), "start the address with /, https:// or mailto:");
    }
    // The set is large, so a command that shows no page reads it only for a project's own icons.
    if (value.icon && !BUILT_IN_PLUGINS.includes(plugin)) linker.icon(value.icon, place.at("icon"));
    const entry = {
      icon: value.icon,
      store,
      url: value.url,
      areas: linker.areas(value.area, place.at("area")),
      guard: needed ? [{ mask: MASKS.read, ...needed }] : [],
      items: value.items && compileItems(plugin, { value: value.items, place: place.at("items") }, stores, linker),
    };
    return caption && (store || kind !== "store") ? [{ ...entry, caption }] : [];
  });
}

/** A plugin that has no menu lists its dashboards and its stores. The built-in plugins' items come last. */
export function compileMenu(stores: Stores, linker: ProjectLinker): MenuEntry[] {
  const plugins = [...linker.known.project.plugins].sort(
    (a, b) => Number(BUILT_IN_PLUGINS.includes(a.name)) - Number(BUILT_IN_PLUGINS.includes(b.name)),
  );
  return plugins.flatMap(({ name, menu, dashboards, stores: own }) => {
    const value = menu.value ?? [
      ...(dashboards.value ?? []).map(({ caption, path }) => ({ caption, url: path, icon: "layout-dashboard" })),
      ...[...own.keys()].map((store) => ({ store: `${name}.${store}` })),
    ];
    return compileItems(name, { value, place: menu.place }, stores, linker);
  });
}
