// `ctx.project`: what the loaded definitions say, for the system plugin's screens. It checks no permission.
import type { Caller } from "../../core/caller.ts";
import type { Values } from "../../core/params.ts";
import { type MaskName, maskName } from "../../core/permissions.ts";
import type { App } from "../app.ts";
import type { DefinitionEntry, DefinitionKind } from "../definition-editor.ts";
import { storePath } from "../menu.ts";
import type { SettingEntry } from "../settings.ts";

export interface ProjectApi {
  readonly name: string;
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
  definitions(kind: DefinitionKind): DefinitionEntry[];
  /** Changes keys of one definition in its file, or with null removes it. Throws unless the whole project still loads. */
  save(kind: DefinitionKind, id: string, changes: Values | null): Promise<void>;
  /** Returns the new definition's id. `within` is a plugin's name, or the id of a menu's group. */
  add(kind: DefinitionKind, within: string, value: Values, name?: string): Promise<string>;
}

export const createProjectApi = (app: App, caller: Caller): ProjectApi => ({
  name: app.name,
  roles: app.roles,
  languages: app.catalogues.languages,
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
  definitions: (kind) => app.definitions.entries(kind),
  save: (kind, id, changes) => app.definitions.save(caller.t, kind, id, changes),
  add: (kind, within, value, name) => app.definitions.add(caller.t, kind, within, value, name),
});
