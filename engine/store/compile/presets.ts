// The field types that plugins add. Each is a built-in type with keys filled in, which a field's own keys override.
import type { Located } from "../../definitions/place.ts";
import type { Problems } from "../../definitions/problems.ts";
import type { PluginDocuments } from "../../definitions/read-plugin.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { FieldDefinition, StoreDefinition } from "../../definitions/types.ts";
import { FIELD_TYPES, isTypeName } from "../fields/index.ts";

/** `preset` is the plugin's type that the field named, as `Plugin.name`. */
export type PresetField = FieldDefinition & { readonly preset?: string };

export type Presets = ReadonlyMap<string, PresetField>;

export function readPresets(plugins: readonly PluginDocuments[], problems: Problems): Presets {
  const presets = new Map<string, PresetField>();
  for (const { name: plugin, manifest } of plugins) {
    for (const { value, place } of manifest.place.at("fieldTypes").items(manifest.value.fieldTypes)) {
      const { name, type = "text" } = value;
      if (isTypeName(name) || presets.has(name))
        problems.error(place.at("name"), `there is a field type ${quote(name)} already; choose another name`);
      else if (!isTypeName(type))
        problems.error(place.at("type"), `${quote(type)} is not built in${suggest(type, Object.keys(FIELD_TYPES))}`);
      else presets.set(name, { ...value, type, preset: `${plugin}.${name}` });
    }
  }
  return presets;
}

/** Afterwards every field's type is a built-in one, or is left to its column. */
export function applyPresets(
  { value, place }: Located<StoreDefinition>,
  presets: Presets,
  problems: Problems,
): Located<StoreDefinition> {
  const expand = (fields: FieldDefinition[] | undefined, at: typeof place): FieldDefinition[] | undefined =>
    fields?.map((field, index) => {
      const { type, ...rest } = field;
      if (type === undefined || isTypeName(type)) return field;
      const preset = presets.get(type);
      if (preset) return { ...preset, ...rest };
      const where = at.at(index, "type");
      const names = [...Object.keys(FIELD_TYPES), ...presets.keys()];
      problems.error(where, `there is no field type ${quote(type)}${suggest(type, names)}`);
      if (where.mark) where.mark.discarded = true;
      return rest;
    });
  const withForms = (key: "actions" | "grouped") =>
    value[key]?.map((action, index) =>
      typeof action === "string" || !action.form
        ? action
        : { ...action, form: expand(action.form, place.at(key, index, "form")) },
    );
  const fields = expand(value.fields, place.at("fields"));
  return { place, value: { ...value, fields, actions: withForms("actions"), grouped: withForms("grouped") } };
}
