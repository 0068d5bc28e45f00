// Plugins' settings: declared with a default in their definitions, changed in the database.
import { Fresh } from "../accounts/fresh.ts";
import { cast } from "../core/cast.ts";
import { ValidationError } from "../core/errors.ts";
import type { Translator } from "../core/translator.ts";
import type { Database } from "../database/database.ts";
import { sql } from "../database/sql.ts";
import { withNumbers } from "../definitions/place.ts";
import type { PluginDocuments } from "../definitions/read-plugin.ts";
import { quote, suggest } from "../definitions/suggest.ts";
import { captionOf } from "../store/naming.ts";

type SettingValue = string | number | boolean;

interface Declared {
  /** `Plugin.name`. */
  readonly name: string;
  readonly caption: string;
  readonly default: SettingValue;
}

export interface SettingEntry extends Declared {
  readonly value: SettingValue;
}

export class Settings {
  readonly #database: Database;
  readonly #declared = new Map<string, Declared>();
  readonly #loads = new Fresh<void>();
  #stored = new Map<string, SettingValue>();

  constructor(database: Database, plugins: readonly PluginDocuments[]) {
    this.#database = database;
    for (const { name: plugin, settings } of plugins) {
      for (const [key, located] of settings.place.entries(settings.value)) {
        const [name, value] = [`${plugin}.${key}`, withNumbers(located)];
        this.#declared.set(name, {
          name,
          caption: captionOf(key),
          ...(typeof value === "object" ? value : { default: value }),
        });
      }
    }
  }

  refresh(): Promise<void> | undefined {
    if (this.#declared.size === 0) return undefined;
    return this.#loads.get("", async () => {
      const { rows } = await this.#database.query(sql`SELECT name, value FROM festi_setting_values`);
      this.#stored = new Map((rows as [string, string][]).map(([name, value]) => [name, JSON.parse(value)]));
    });
  }

  entries(): SettingEntry[] {
    return [...this.#declared.values()].map((declared) => ({ ...declared, value: this.get(declared.name) }));
  }

  /** A stored value of another type than the default's is from an earlier definition, and gives way to the default. */
  get(name: string, plugin?: string): SettingValue {
    const declared = this.#find(name, plugin);
    const stored = this.#stored.get(declared.name);
    return typeof stored === typeof declared.default ? (stored as SettingValue) : declared.default;
  }

  async set(name: string, input: unknown, t: Translator): Promise<void> {
    const type = typeof this.#find(name).default;
    const value = cast(input, { type });
    if (value !== null && typeof value !== type) {
      const message =
        type === "number"
          ? t("Must be a number, such as 1234.5")
          : type === "boolean"
            ? t("Must be true or false")
            : t("Must be text");
      throw new ValidationError({ value: message });
    }
    await this.#database.repeatableTransaction(async () => {
      await this.#database.execute(sql`DELETE FROM festi_setting_values WHERE name = ${name}`);
      if (value !== null)
        await this.#database.execute(
          sql`INSERT INTO festi_setting_values (name, value) VALUES (${name}, ${JSON.stringify(value)})`,
        );
    });
    this.#loads.clear();
    await this.refresh();
  }

  #find(name: string, plugin?: string): Declared {
    const declared = this.#declared.get(`${plugin}.${name}`) ?? this.#declared.get(name);
    if (!declared)
      throw new Error(`there is no setting ${quote(name)}${suggest(`${plugin}.${name}`, this.#declared.keys())}`);
    return declared;
  }
}
