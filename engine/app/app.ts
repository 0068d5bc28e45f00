// A loaded project, whole and unchanging. A reload builds another.

import type { Attempts } from "../accounts/attempts.ts";
import type { Credentials } from "../accounts/credentials.ts";
import type { Issuer } from "../accounts/issuer.ts";
import type { Oidc } from "../accounts/oidc.ts";
import type { App as Core, Handler, Method } from "../core/app.ts";
import type { Section } from "../core/permissions.ts";
import type { Catalog } from "../database/catalog.ts";
import type { Problem } from "../definitions/problems.ts";
import type { Project } from "../definitions/read-project.ts";
import type { Stores } from "../store/registry.ts";
import type { Areas } from "./areas.ts";
import type { Catalogues } from "./catalogues.ts";
import type { DefinitionEditor } from "./definition-editor.ts";
import type { Handlers } from "./handlers/handlers.ts";
import type { McpCatalog } from "./mcp-catalog.ts";
import type { MenuEntry } from "./menu.ts";
import type { Trust } from "./proxies.ts";
import type { Routes } from "./routes.ts";
import type { Settings } from "./settings.ts";
import type { Themes } from "./themes.ts";

export interface ReloadReport {
  /** False where the files have errors, and the earlier definitions keep serving. */
  readonly reloaded: boolean;
  /** The errors, or else the warnings, one a line. */
  readonly problems: readonly string[];
  /** The RPC methods that are now served. */
  readonly methods: readonly string[];
}

export interface App extends Core {
  readonly name: string;
  /** The documents that it was compiled from, with the plugins in load order. */
  readonly project: Project;
  readonly warnings: readonly Problem[];
  readonly catalog: Catalog;
  readonly credentials: Credentials;
  readonly attempts: Attempts;
  readonly oidc: Oidc | undefined;
  /** Undefined where the project does not say which proxies it trusts. */
  readonly trust: Trust | undefined;
  /** Whose OAuth access tokens `/mcp` accepts. */
  readonly issuer: Issuer | undefined;
  /** Captions by name, `admin` first. */
  readonly roles: ReadonlyMap<string, string>;
  /** Each `userType` that guards something. */
  readonly roleGuards: readonly (readonly string[])[];
  readonly sections: ReadonlyMap<string, Section>;
  readonly stores: Stores;
  /** By `Plugin.name`. */
  readonly methods: ReadonlyMap<string, Method>;
  readonly rpcMethods: ReadonlyMap<string, Method>;
  readonly mcp: McpCatalog;
  /** Asks what serves this App for a new one. Undefined where it was loaded only to be checked. */
  readonly reload: (() => Promise<ReloadReport>) | undefined;
  readonly hooks: ReadonlyMap<string, readonly Handler[]>;
  readonly handlers: Handlers;
  readonly areas: Areas;
  readonly routes: Routes;
  readonly menu: readonly MenuEntry[];
  readonly settings: Settings;
  readonly themes: Themes;
  readonly catalogues: Catalogues;
  readonly definitions: DefinitionEditor;
}
