// The variables that definitions may name, and the `${NAME}` syntax that names them.
import { join } from "node:path";
import { parseEnv } from "node:util";
import type { Problems } from "./problems.ts";
import type { SourceFiles } from "./source-files.ts";

export type Environment = Readonly<Record<string, string | undefined>>;

const VARIABLE = /\$\$\{|\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}|\$\{/g;

/** The project's `.env` under the process's own variables. The process's environment is left as it is. */
export function readEnvironment(files: SourceFiles, problems: Problems): Environment {
  const path = join(files.projectDir, ".env");
  const text = files.exists(path) ? files.readText(path, problems) : undefined;
  return Object.assign(Object.create(null), parseEnv(text ?? ""), process.env);
}

export function expandVariables(text: string, environment: Environment, report: (message: string) => void): string {
  return text.replace(VARIABLE, (match, name?: string, fallback?: string) => {
    if (match === "$${") return "${";
    if (name === undefined) {
      report("expected ${NAME} or ${NAME:-default}; write $${ for the two characters themselves");
      return match;
    }
    const value = fallback === undefined ? environment[name] : environment[name] || fallback;
    if (value === undefined)
      report(`variable ${name} is not set; set it, add it to .env, or write \${${name}:-default}`);
    return value ?? match;
  });
}

/** Text that `expandVariables` gives back unchanged. */
export const escapeVariables = (text: string): string => text.replaceAll("${", () => "$${");
