// SQL text with its values kept apart, so that no value can ever be read as SQL.

/** Stands for a value in `Sql.text`. No database allows this character in a name. */
export const PLACEHOLDER = "\0";

export class Sql {
  readonly text: string;
  readonly values: readonly unknown[];

  constructor(text: string, values: readonly unknown[] = []) {
    this.text = text;
    this.values = values;
  }
}

/** Splices in fragments and binds everything else. */
export function sql(strings: TemplateStringsArray, ...parts: readonly unknown[]): Sql {
  let text = strings[0] ?? "";
  const values: unknown[] = [];
  parts.forEach((part, index) => {
    if (part instanceof Sql) for (const value of part.values) values.push(value);
    else values.push(part);
    text += (part instanceof Sql ? part.text : PLACEHOLDER) + strings[index + 1];
  });
  return new Sql(text, values);
}

/** Text that is already SQL. Never give it anything that a caller sent. */
export const raw = (text: string): Sql => new Sql(text);

export const EMPTY: Sql = raw("");
export const TRUE: Sql = raw("1 = 1");
export const FALSE: Sql = raw("1 = 0");

export function join(parts: readonly Sql[], separator = ", ", after = (_index: number) => ""): Sql {
  let text = "";
  const values: unknown[] = [];
  parts.forEach((part, index) => {
    for (const value of part.values) values.push(value);
    text += (index > 0 ? separator : "") + part.text + after(index);
  });
  return new Sql(text, values);
}

/** Rows are read by position. The names are replaced because mysql2 drops the connection at one such as `__proto__`. */
export const selectList = (columns: readonly Sql[]): Sql => join(columns, ", ", (index) => ` AS festi_${index}`);

export function and(conditions: readonly Sql[]): Sql {
  const binding = conditions.filter((condition) => condition !== TRUE);
  return binding.length > 1 ? sql`(${join(binding, " AND ")})` : (binding[0] ?? TRUE);
}

export function or(conditions: readonly Sql[]): Sql {
  return conditions.length > 1 ? sql`(${join(conditions, " OR ")})` : (conditions[0] ?? FALSE);
}

/** Written into the text because MySQL 8 refuses a bound LIMIT from this driver. */
export function limit(count: number, offset = 0): Sql {
  return raw(`LIMIT ${BigInt(count)}${offset > 0 ? ` OFFSET ${BigInt(offset)}` : ""}`);
}
