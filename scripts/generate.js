// Writes what derives from schema/: the TypeScript types and the attribute reference. `--check` only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { compile } from "json-schema-to-typescript";

const DOCUMENTED = [
  "festi",
  "plugin",
  "areas",
  "sections",
  "routes",
  "methods",
  "resources",
  "prompt",
  "listeners",
  "menu",
  "dashboards",
  "settings",
  "store",
  "field",
  "migration",
  "theme",
];
const load = (file) => JSON.parse(readFileSync(`schema/${file}`, "utf8"));

async function types() {
  const properties = {
    project: { $ref: "festi.json" },
    plugin: { $ref: "plugin.json" },
    migration: { $ref: "migration.json" },
    theme: { $ref: "theme.json" },
  };
  const banner = "// The shapes of definition files. Generated from schema/ by `npm run generate`; do not edit.";
  const root = { type: "object", additionalProperties: false, properties };
  const options = { cwd: "schema", bannerComment: "", ignoreMinAndMaxItems: true, style: { printWidth: 120 } };
  const text = await compile(root, "Documents", options);
  return `${banner}\n${text.replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")}`;
}

function resolve(schema, file) {
  if (!schema.$ref) return schema;
  const [target, pointer = ""] = schema.$ref.split("#");
  const steps = pointer.split("/").slice(1);
  return { ...steps.reduce((node, step) => node[step], load(target || file)), ...schema };
}

function rows(schema, file, prefix = "") {
  return Object.entries(schema.properties).flatMap(([key, property]) => {
    const resolved = resolve(property, file);
    const kinds = resolved.enum?.map((value) => `\`${value}\``) ?? [resolved.type].flat();
    const name = `\`${prefix}${key}\`${schema.required?.includes(key) ? " (required)" : ""}`;
    const row = `| ${name} | ${kinds.join(", ")} | ${resolved.description.replaceAll("|", "\\|")} |`;
    return [row, ...(property.properties ? rows(property, file, `${prefix}${key}.`) : [])];
  });
}

function* titled(node) {
  if (typeof node !== "object" || node === null) return;
  if (typeof node.title === "string") yield node;
  for (const child of Object.values(node)) yield* titled(child);
}

function reference() {
  const sections = DOCUMENTED.flatMap((name) =>
    [...titled(load(`${name}.json`))].map((schema) => {
      const table = ["| Key | Value | Meaning |", "|---|---|---|", ...rows(schema, `${name}.json`)].join("\n");
      return `## ${schema.title.replace(/ definition$/, "")}\n\n${schema.description}\n\n${table}\n`;
    }),
  );
  return [
    "# Attribute reference\n\nEvery key that a definition may hold, generated from `schema/`.\n",
    ...sections,
  ].join("\n");
}

for (const [file, text] of [
  ["engine/definitions/types.ts", await types()],
  ["docs/reference.md", reference()],
]) {
  if (!process.argv.includes("--check")) writeFileSync(file, text);
  else if (!existsSync(file) || readFileSync(file, "utf8") !== text) {
    console.error(`${file} is stale; run "npm run generate"`);
    process.exitCode = 1;
  }
}
