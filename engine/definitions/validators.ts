// The schemas of schema/ as functions. In dist/, scripts/build.js puts them here ready-made, which spares each start that work.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv, type ValidateFunction } from "ajv";
import { PACKAGE_ROOT } from "./package-root.ts";

const read = (...path: string[]) => JSON.parse(readFileSync(join(PACKAGE_ROOT, ...path), "utf8"));

let ajv: Ajv | undefined;

export function validatorFor(name: string): ValidateFunction | undefined {
  ajv ??= new Ajv({
    ...read("engine/definitions/validator-options.json"),
    code: { optimize: false },
    schemas: readdirSync(join(PACKAGE_ROOT, "schema")).map((file) => read("schema", file)),
  });
  return ajv.getSchema(`${name}.json`);
}
