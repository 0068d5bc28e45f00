// Turns what `params`, `result` and `types` say into plain JSON Schema, with every shorthand and name written out.
import type { Ajv } from "ajv";
import { type JsonSchema, SIMPLE_TYPES } from "../../core/cast.ts";
import { mapSubschemas } from "../../core/subschemas.ts";
import type { Located, Place } from "../../definitions/place.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import { quote, suggest } from "../../definitions/suggest.ts";
import type { ProjectLinker } from "./linker.ts";

type Written = Located<JsonSchema | string>;

const OTHER_TYPES = ["object", "array", "null"];

export class Types {
  readonly #linker: ProjectLinker;
  readonly #compiler: () => Ajv;
  /** By `Plugin.Name`. */
  readonly #written = new Map<string, Written>();
  readonly #ready = new Map<string, JsonSchema>();
  /** The named types that are being written out, outermost first. */
  readonly #trail: string[] = [];

  constructor(linker: ProjectLinker, compiler: () => Ajv) {
    this.#linker = linker;
    this.#compiler = compiler;
    for (const { name: plugin, types } of linker.known.project.plugins) {
      for (const [name, written] of types.place.entries(types.value)) this.#written.set(`${plugin}.${name}`, written);
    }
    for (const [id, written] of this.#written) this.#named(id, written, written.place);
  }

  /** A schema that is wrong is reported, and stands for any value so that its users are not reported too. */
  schema(plugin: string, written: Written, subject: string): JsonSchema {
    const schema = this.#expand(plugin, written);
    // Compiling is slow, and the built-in plugins' schemas are known to be right.
    return BUILT_IN_PLUGINS.includes(plugin) || this.#isValid(schema, written.place, subject) ? schema : {};
  }

  #expand(plugin: string, { value, place }: Written): JsonSchema {
    if (typeof value === "string") return this.#shorthand(plugin, value, place);
    const { type, $ref, ...rest } = mapSubschemas(value, (inner, path) =>
      this.#expand(plugin, { value: inner, place: place.at(...path) }),
    );
    if ($ref !== undefined)
      this.#linker.problems.error(
        place.at("$ref").key,
        'many clients refuse "$ref"; put the schema under "types" and write its name as the "type"',
      );
    if (typeof type === "string") return { ...this.#shorthand(plugin, type, place.at("type")), ...rest };
    // Unquoted, the type `null` is YAML's null.
    return type === undefined ? rest : { type: Array.isArray(type) ? type.map(String) : (type ?? "null"), ...rest };
  }

  #shorthand(plugin: string, name: string, place: Place): JsonSchema {
    if (name.endsWith("[]")) return { type: "array", items: this.#shorthand(plugin, name.slice(0, -2), place) };
    if (SIMPLE_TYPES.has(name) || OTHER_TYPES.includes(name)) return { type: SIMPLE_TYPES.get(name) ?? name };
    const id = this.#written.has(name) ? name : `${plugin}.${name}`;
    const written = this.#written.get(id);
    if (written) return this.#named(id, written, place);
    const named = [...this.#written.keys()].map((other) =>
      other.startsWith(`${plugin}.`) ? other.slice(plugin.length + 1) : other,
    );
    return this.#linker.missing("type", name, [...SIMPLE_TYPES.values(), ...OTHER_TYPES, ...named], place) ?? {};
  }

  #named(id: string, written: Written, usedAt: Place): JsonSchema {
    const [plugin = "", name] = id.split(".");
    if (this.#trail.includes(id)) {
      const cycle = [...this.#trail.slice(this.#trail.indexOf(id)), id].join(" -> ");
      this.#linker.problems.error(usedAt, `a type cannot hold itself: ${cycle}; write "object" here`);
      return {};
    }
    this.#trail.push(id);
    const schema = this.#ready.get(id) ?? this.schema(plugin, written, `type ${quote(name)}`);
    this.#trail.pop();
    this.#ready.set(id, schema);
    return schema;
  }

  #isValid({ default: fallback, optional: _, ...schema }: JsonSchema, place: Place, subject: string): boolean {
    const { problems } = this.#linker;
    try {
      const accepts = this.#compiler().compile(schema);
      if (fallback !== undefined && fallback !== null && !accepts(fallback))
        problems.error(place.at("default"), `the default ${accepts.errors?.[0]?.message}`);
      return true;
    } catch (error) {
      const { message } = error as Error;
      const keyword = /unknown keyword: "(.*)"/.exec(message)?.[1];
      const cause = keyword
        ? `unknown key ${quote(keyword)}${suggest(keyword, [...Object.keys(this.#compiler().RULES.keywords), "optional"])}`
        : message;
      problems.error(
        keyword ? place.at(keyword).key : place,
        `${subject} is not a valid JSON Schema: ${cause.replace(/^strict mode: /, "")}`,
      );
      return false;
    }
  }
}
