// Carries out one portable migration step, on any dialect, through Sequelize's query interface.
import type { ModelAttributeColumnOptions } from "sequelize";
import { findColumn, type Table } from "../catalog.ts";
import type { Database } from "../database.ts";
import { DatabaseError, ValueError } from "../errors.ts";
import { type Sql, sql } from "../sql.ts";
import type { Value } from "../values.ts";
import { insertRow, parseStorable } from "../writes.ts";

type Names = string | readonly string[];

export interface NewColumn {
  readonly type: keyof ReturnType<typeof typesFor>;
  readonly length?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly required?: boolean;
  readonly unique?: boolean;
  readonly default?: Value;
  readonly references?: string;
  readonly onDelete?: "cascade" | "setNull";
}

type NewColumns = Readonly<Record<string, NewColumn>>;

interface Steps {
  /** `collation` is for MySQL, where text would otherwise compare without regard to case. */
  createTable: { name: string; columns: NewColumns; primaryKey?: Names; collation?: string };
  renameTable: { from: string; to: string };
  dropTable: string;
  addColumns: { table: string; columns: NewColumns };
  renameColumn: { table: string; from: string; to: string };
  dropColumn: { table: string; name: string };
  createIndex: { name: string; table: string; columns: Names; unique?: boolean };
  dropIndex: { name: string; table: string };
  insert: { table: string; rows: readonly Readonly<Record<string, Value>>[] };
}

export type Step = Readonly<Partial<Steps>>;

function typesFor(database: Database, size: Pick<NewColumn, "length" | "precision" | "scale">) {
  return {
    id: "INTEGER",
    integer: "INTEGER",
    bigint: "BIGINT",
    decimal: `DECIMAL(${size.precision ?? 12},${size.scale ?? 2})`,
    float: "DOUBLE PRECISION",
    boolean: "BOOLEAN",
    string: `VARCHAR(${size.length ?? 255})`,
    date: "DATE",
    time: "TIME",
    ...database.dialect.columnTypes,
  };
}

function refuse(message: string): never {
  throw new DatabaseError(message, { reason: "other" });
}

async function findTable(database: Database, name: string): Promise<Table> {
  return (await database.readCatalog()).get(name) ?? refuse(`table "${name}" does not exist`);
}

/** `creating` is the table that does not exist yet, with its key, for a column that refers to its own table. */
async function attributesOf(
  database: Database,
  column: NewColumn,
  creating?: Pick<Table, "name" | "primaryKey">,
): Promise<ModelAttributeColumnOptions> {
  const isId = column.type === "id";
  const attributes: ModelAttributeColumnOptions = {
    type: typesFor(database, column)[column.type],
    allowNull: !(column.required || isId),
    ...(isId && { primaryKey: true, autoIncrement: true }),
    ...(column.default !== undefined && { defaultValue: column.default }),
  };
  if (column.references === undefined) return attributes;
  const target = creating?.name === column.references ? creating : await findTable(database, column.references);
  if (target.primaryKey.length !== 1) refuse(`table "${target.name}" needs a key of one column to be referred to`);
  const onDelete = column.onDelete && { cascade: "CASCADE", setNull: "SET NULL" }[column.onDelete];
  return { ...attributes, references: { model: target.name, key: target.primaryKey[0] }, onDelete };
}

/** As indexes, because SQLite cannot add a UNIQUE column to a table that exists. */
async function indexUniques(database: Database, table: string, columns: NewColumns): Promise<void> {
  for (const [column, { unique }] of Object.entries(columns)) {
    if (unique) await STEPS.createIndex(database, { name: `${table}_${column}_key`, table, columns: column, unique });
  }
}

/** Sequelize would rebuild a SQLite table to change a column, and lose its indexes and constraints on the way. */
const alter = (database: Database, table: string, change: Sql): Promise<void> =>
  database.script(sql`ALTER TABLE ${database.dialect.quote(table)} ${change}`.text);

const STEPS: { [Key in keyof Steps]: (database: Database, step: Steps[Key]) => Promise<unknown> } = {
  async createTable(database, { name, columns, primaryKey = [], collation }) {
    const key = [primaryKey].flat();
    const id = Object.keys(columns).filter((column) => columns[column]?.type === "id");
    const attributes: Record<string, ModelAttributeColumnOptions> = {};
    for (const [column, definition] of Object.entries(columns)) {
      const own = await attributesOf(database, definition, { name, primaryKey: [...id, ...key] });
      attributes[column] = key.includes(column) ? { ...own, primaryKey: true, allowNull: false } : own;
    }
    const text = { charset: "utf8mb4", collate: collation };
    await database.define((schema, options) => schema.createTable(name, attributes, { ...options, ...text }));
    await indexUniques(database, name, columns);
  },
  renameTable: (database, { from, to }) => alter(database, from, sql`RENAME TO ${database.dialect.quote(to)}`),
  dropTable: (database, name) => database.script(sql`DROP TABLE ${database.dialect.quote(name)}`.text),
  async addColumns(database, { table, columns }) {
    for (const [name, column] of Object.entries(columns)) {
      const attributes = await attributesOf(database, column);
      await database.define((schema, options) => schema.addColumn(table, name, attributes, options));
    }
    await indexUniques(database, table, columns);
  },
  renameColumn(database, { table, from, to }) {
    const { quote } = database.dialect;
    return alter(database, table, sql`RENAME COLUMN ${quote(from)} TO ${quote(to)}`);
  },
  dropColumn: (database, { table, name }) => alter(database, table, sql`DROP COLUMN ${database.dialect.quote(name)}`),
  createIndex: (database, { name, table, columns, unique }) =>
    database.define((schema, options) =>
      schema.addIndex(table, { ...options, fields: [columns].flat(), name, unique }),
    ),
  dropIndex: (database, { name, table }) =>
    database.define((schema, options) => schema.removeIndex(table, name, options)),
  async insert(database, { table: name, rows }) {
    const table = await findTable(database, name);
    for (const row of rows) {
      const values = Object.entries(row).map(([key, input]) => {
        const column = findColumn(table, key) ?? refuse(`table "${name}" has no column "${key}"`);
        try {
          return [column, parseStorable(database.dialect, column, input)] as const;
        } catch (error) {
          throw error instanceof ValueError ? refuse(`${key}: ${error.text}`) : error;
        }
      });
      await insertRow(database, table, new Map(values), []);
    }
    for (const statement of database.dialect.resetCounters(table)) await database.execute(statement);
  },
};

export async function applyStep(database: Database, step: Step): Promise<void> {
  for (const [kind, value] of Object.entries(step)) await STEPS[kind as keyof Steps](database, value as never);
}
