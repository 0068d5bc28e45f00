// Checks what a migration's schema cannot: keys that only mean something together.
import type { Located } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ColumnDefinition, MigrationStepDefinition } from "../../definitions/types.ts";

const OWNERS = { length: "string", precision: "decimal", scale: "decimal" } as const;

function checkColumn({ value, place }: Located<ColumnDefinition>, problems: Problems): void {
  for (const [key, type] of Object.entries(OWNERS)) {
    if (key in value && value.type !== type)
      problems.error(place.at(key).key, `${quote(key)} is for ${type} columns; remove it`);
  }
  if (value.onDelete && !value.references) problems.error(place.at("onDelete").key, '"onDelete" needs "references"');
  if (value.onDelete === "setNull" && value.required)
    problems.error(place.at("onDelete"), "a required column cannot be set to null");
}

export function checkSteps({ value, place }: Located<MigrationStepDefinition[]>, problems: Problems): void {
  for (const step of place.items(value)) {
    for (const key of ["createTable", "addColumns"] as const) {
      for (const [, column] of step.place.at(key, "columns").entries(step.value[key]?.columns))
        checkColumn(column, problems);
    }
    const { columns = {}, primaryKey } = step.value.createTable ?? {};
    for (const part of step.place.at("createTable", "primaryKey").items(primaryKey)) {
      if (Object.values(columns).some(({ type }) => type === "id"))
        problems.error(part.place, 'a column of type "id" is already the key');
      else if (!(part.value in columns))
        problems.error(
          part.place,
          `there is no column ${quote(part.value)}${suggest(part.value, Object.keys(columns))}`,
        );
    }
  }
}
