// `select`: one of a fixed list of values.
import { equalsAny } from "../../database/conditions.ts";
import { ValueError } from "../../database/errors.ts";
import { listNames } from "../../definitions/suggest.ts";
import type { Option } from "../model.ts";
import type { View } from "../view.ts";
import type { FieldSource, FieldType } from "./field-type.ts";

function readOptions({ definition: { options }, place, column, storable, linker, refuse }: FieldSource): Option[] {
  const at = place.at("options");
  const written = Array.isArray(options)
    ? at.items(options).map((item) => [item.value, item] as const)
    : at.entries(options);
  if (!options && !column.options)
    refuse("options", `a select needs "options", since column "${column.name}" is not an ENUM`);
  if (!options) return (column.options ?? []).map((value) => ({ value, label: value }));
  return written.flatMap(([value, label]) => {
    try {
      return [{ value: storable(value), label: label.value }];
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      linker.problems.error(label.place.key, `option "${value}" does not fit column "${column.name}": ${error.text}`);
      return [];
    }
  });
}

export const select: FieldType = {
  keys: ["options", "showSearchInput"],
  kind: "text",
  newColumn: () => ({ type: "string" }),
  fits: ({ kind }) => kind !== "binary",
  compile(source) {
    const options = readOptions(source);
    const byValue = new Map(options.map((option) => [String(option.value), option]));
    const matching = ({ t }: View, term: string): Option[] =>
      options
        .map(({ value, label }) => ({ value, label: t(label) }))
        .filter(({ value, label }) => `${label}\n${value}`.toLowerCase().includes(term.toLowerCase()));
    return {
      holds: "option",
      searchable: true,
      parse(input) {
        const option = byValue.get(String(input)) ?? byValue.get(String(source.storable(input)));
        if (!option || typeof input === "object")
          throw new ValueError("Must be one of: %s", listNames([...byValue.keys()]));
        return option.value;
      },
      labelOf(view, value) {
        const label = value === null ? undefined : byValue.get(String(value))?.label;
        return label && view.t(label);
      },
      contains: (view, term) =>
        equalsAny(
          view.dialect,
          source.ref,
          matching(view, term).map(({ value }) => value),
        ),
      options: async (view, { search, selected }) =>
        matching(view, search).filter(({ value }) => selected?.some((own) => String(own) === String(value)) ?? true),
      describe: (view) => ({ options: matching(view, "") }),
    };
  },
};
