// Reads the tables in which PHP Festi keeps its structure. It only reads.
import { ValidationError } from "../../core/errors.ts";
import { type Database, objectsOf } from "../../database/database.ts";
import { sql } from "../../database/sql.ts";
import type { Note } from "./notes.ts";

const CONVERTED = [
  ...["festi_url_areas", "festi_url_rules", "festi_url_rules2areas", "festi_listeners", "festi_menus"],
  ...["festi_sections", "festi_section_actions", "festi_sections_user_types_permission", "users_types"],
] as const;

/** What to do about the tables that hold state, or what annotations give. */
const LEFT: Readonly<Record<string, string>> = {
  festi_sections_user_permission: "make the accounts, then give these grants on the Personal grants screen",
  festi_menu_permissions: "an item shows to those who may open it",
  festi_settings: 'declare those that your handlers read under "settings"',
  festi_texts: "put them in templates or a catalogue",
  rpc_methods: 'tag the ported handlers with @rpc, and run "festi sync"',
};

/** Values are trimmed text, and empty for NULL. */
export type Row = Readonly<Record<string, string | undefined>>;

export class SystemTables {
  readonly notes: Note[] = [];
  readonly #rows = new Map<string, Row[]>();

  static async read(database: Database): Promise<SystemTables> {
    const [catalog, tables] = [await database.readCatalog(), new SystemTables()];
    if (!CONVERTED.some((name) => name.startsWith("festi_") && catalog.has(name)))
      throw new ValidationError("this database has none of PHP Festi's tables, such as festi_url_rules");
    for (const name of [...CONVERTED, ...Object.keys(LEFT)]) {
      const table = catalog.get(name);
      const found = table ? objectsOf(await database.query(sql`SELECT * FROM ${table.sql} ORDER BY 1`)) : [];
      const asText = (row: object) => Object.entries(row).map(([key, value]) => [key, String(value ?? "").trim()]);
      tables.#rows.set(
        name,
        found.map((row) => Object.fromEntries(asText(row))),
      );
      if (LEFT[name] && found.length > 0)
        tables.notes.push({ where: name, message: `its rows (${found.length}) are left out: ${LEFT[name]}` });
    }
    return tables;
  }

  rows(table: string): readonly Row[] {
    return this.#rows.get(table) ?? [];
  }

  byId(table: string, id: string | undefined): Row | undefined {
    return this.rows(table).find((row) => row.id === id);
  }

  note(table: string, row: Row, message: string): undefined {
    this.notes.push({ where: `${table}:${row.id}`, message });
  }
}
