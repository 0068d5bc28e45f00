// `ctx.project`: what the loaded definitions say, for the system plugin's screens. It checks no permission.
import type { Caller } from "../../core/caller.ts";
import type { Values } from "../../core/params.ts";
import { type MaskName, maskName } from "../../core/permissions.ts";
import { VERSION } from "../../definitions/package-root.ts";
import type { App, ReloadReport } from "../app.ts";
import type { DefinitionEntry, DefinitionKind } from "../definition-editor.ts";
import { inArea, type RouteEntry, routesFor } from "../exec-url.ts";
import { type MenuItem, menuFor, storePath } from "../menu.ts";
import { type MethodEntry, methodsFor } from "../method-entries.ts";
import type { SettingEntry } from "../settings.ts";

export interface ProjectApi {
  readonly name: string;
  /** The project's folder. */
  readonly dir: string;
  /** Festi's own. */
  readonly version: string;
  /** On a page, the path that Festi is mounted under. */
  readonly mountPath: string;
  /** The roles of the project's settings, as captions by name. */
  readonly roles: ReadonlyMap<string, string>;
  /** Names by code. */
  readonly languages: ReadonlyMap<string, string>;
  /** `festi serve --watch` is running, so `save` can write. */
  readonly isEditable: boolean;
  sections(): { name: string; caption: string; grants: Record<string, MaskName> }[];
  settings(): SettingEntry[];
  /** Null goes back to the default. */
  setSetting(name: string, value: unknown): Promise<void>;
  /** The page of a store, as a path of this site. */
  storePath(store: string): string;
  /** The RPC methods that the caller may call. */
  methods(): MethodEntry[];
  /** The menu as the caller sees it. */
  menu(area?: string): Promise<MenuItem[]>;
  /** The routes that match a URL and that the caller may open, the one that answers first. */
  routes(url: string, area?: string): RouteEntry[];
  /** Loads the project anew. The running request stays on what it began with. */
  reload(): Promise<ReloadReport>;
  definitions(kind: DefinitionKind): DefinitionEntry[];
  /** Changes keys of one definition in its file, or with null removes it. Throws unless the whole project still loads. */
  save(kind: DefinitionKind, id: string, changes: Values | null): Promise<void>;
  /** Returns the new definition's id. `within` is a plugin's name, or the id of a menu's group. */
  add(kind: DefinitionKind, within: string, value: Values, name?: string): Promise<string>;
}

function mountPathOf({ areas }: App, { page }: Caller): string {
  const prefix = areas.byName.get(page?.request.area ?? "")?.prefix ?? "";
  return page?.request.url("/").slice(0, -prefix.length - 1) ?? "";
}

export const createProjectApi = (app: App, caller: Caller): ProjectApi => ({
  name: app.name,
  dir: app.project.dir,
  version: VERSION,
  mountPath: mountPathOf(app, caller),
  roles: app.roles,
  get languages() {
    return app.catalogues.languages;
  },
  isEditable: app.definitions.isEditable,
  sections: () =>
    [...app.sections.values()].map(({ name, caption, grants }) => ({
      name,
      caption: caller.t(caption),
      grants: Object.fromEntries([...grants].map(([role, mask]) => [role, maskName(mask)])),
    })),
  settings: () => app.settings.entries(),
  setSetting: (name, value) => app.settings.set(name, value, caller.t),
  storePath: (store) => storePath(app.stores.open(store, caller)),
  methods: () => methodsFor(app, caller),
  menu: (area) => menuFor(app, inArea(app, caller, area)),
  routes: (url, area) => routesFor(app, caller, url, area),
  reload: () =>
    app.reload?.() ?? Promise.reject(new Error("the project is only being checked, so it cannot be reloaded")),
  definitions: (kind) => app.definitions.entries(kind),
  save: (kind, id, changes) => app.definitions.save(caller.t, kind, id, changes),
  add: (kind, within, value, name) => app.definitions.add(caller.t, kind, within, value, name),
});
