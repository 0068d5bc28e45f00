// Writes a JSON list with one object a line, whose values are those of the API.
import type { Writer } from "./writer.ts";

export const write: Writer = async function* ({ columns, batches }) {
  const keys = columns.map(({ name }) => JSON.stringify(name));
  const object = (row: readonly unknown[]): string =>
    `{${row.map((value, index) => `${keys[index]}:${JSON.stringify(value ?? null)}`)}}`;
  let lead = "[\n";
  for await (const rows of batches) {
    if (rows.length === 0) continue;
    yield lead + rows.map(object).join(",\n");
    lead = ",\n";
  }
  yield lead === "[\n" ? "[]\n" : "\n]\n";
};
