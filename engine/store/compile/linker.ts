// What compiling a store needs of the rest of the project. Each lookup reports its own failure and returns undefined.
import type { Handler } from "../../core/app.ts";
import type { Listeners } from "../../core/events.ts";
import type { Guard, Requirement } from "../../core/permissions.ts";
import type { Table } from "../../database/catalog.ts";
import type { Dialect } from "../../database/dialects/dialect.ts";
import type { Located, Place } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { ListenerDefinition, UserType } from "../../definitions/types.ts";
import type { Cipher } from "../cipher.ts";
import type { StoreHead } from "../model.ts";
import type { Probe } from "./probe.ts";

export interface Audience {
  readonly userType?: UserType;
  readonly access?: "public" | "user";
}

export interface Linker {
  readonly problems: Problems;
  readonly dialect: Dialect;
  readonly probe: Probe;
  /** The project's folder. */
  readonly dir: string;
  readonly cipher: Cipher | undefined;
  icon(name: string, place: Place): void;
  /** Adds the exports of a file in handlers/ as listeners of the store events that they are named after. */
  addModule(to: Listeners, name: string, place: Place): void;
  table(name: string, place: Place): Table | undefined;
  /** `plugin` is the one that a bare name is looked for in first. */
  storeHead(name: string, plugin: string, place: Place): StoreHead | undefined;
  handler(name: string, place: Place): Handler | undefined;
  /** From `name` or `name|mask`. The mask is undefined where the text has none. */
  section(text: string, place: Place): Requirement | undefined;
  roles(userType: UserType, place: Place): string[];
  /** What `userType` and `access` ask for, beside a section that the caller of this adds. */
  audience(audience: Audience, hasSection: boolean, place: Place): Guard | undefined;
  addListeners(to: Listeners, definitions: Located<ListenerDefinition[] | undefined>, owner?: string): void;
}
