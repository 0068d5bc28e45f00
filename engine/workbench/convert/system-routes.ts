// Converts PHP Festi's URL rules, section actions and listeners into each plugin's routes and methods.
import { matchPattern } from "../../app/compile/route-pattern.ts";
import type { Values } from "../../core/params.ts";
import { maskName } from "../../core/permissions.ts";
import { BUILT_IN_PLUGINS } from "../../definitions/read-project.ts";
import { quote } from "../../definitions/suggest.ts";
import { nameFrom } from "./keys.ts";
import { type Needs, needHandler } from "./scope.ts";
import type { Row, SystemTables } from "./system-tables.ts";

interface MethodDraft {
  params?: Values;
  section?: string;
  description?: string;
  listener?: string[];
}

export interface PluginDraft {
  readonly routes: Values[];
  readonly methods: Map<string, MethodDraft>;
}

/** PHP allows any delimiter. */
function patternOf(written: string): string {
  const [, , body, flags] = /^([^\w\s\\~])(.*)\1([a-zA-Z]*)$/s.exec(written) ?? [];
  return body === undefined
    ? written
    : `~${body.replace(/\\.|~/g, (token) => (token === "~" ? "\\~" : token))}~${flags}`;
}

export function pluginsOf(tables: SystemTables, needs: Needs): Map<string, PluginDraft> {
  const plugins = new Map<string, PluginDraft>();

  function handlerOf(table: string, row: Row, plugin = "", name = ""): string | undefined {
    const why = BUILT_IN_PLUGINS.includes(plugin) ? `${plugin} is built in here` : "it cannot name a handler";
    return (
      needHandler(plugin, name, "refuses", needs) ?? tables.note(table, row, `${plugin}::${name} is left out: ${why}`)
    );
  }

  function methodOf(table: string, row: Row): [MethodDraft, PluginDraft] | undefined {
    const { plugin = "", method: name = "" } = row;
    const id = handlerOf(table, row, plugin, name);
    if (!id) return undefined;
    const draft = plugins.get(plugin) ?? { routes: [], methods: new Map<string, MethodDraft>() };
    if (!draft.methods.has(name))
      tables.note(table, row, `the code of ${plugin}::${name} is PHP; port it to the handler ${id}`);
    const method = draft.methods.get(name) ?? {};
    plugins.set(plugin, draft);
    draft.methods.set(name, method);
    return [method, draft];
  }

  for (const row of tables.rows("festi_section_actions")) {
    const section = tables.byId("festi_sections", row.id_section);
    if (!section) tables.note("festi_section_actions", row, `is left out: there is no section ${row.id_section}`);
    const [method] = (section && methodOf("festi_section_actions", row)) ?? [];
    if (!method) continue;
    if (method.section)
      tables.note("festi_section_actions", row, `replaces ${quote(method.section)}: the last row wins`);
    // A mask between two of the three is met only by the higher.
    const mask = maskName(Math.max(Math.ceil(Number(row.mask) / 2) * 2 || 2, 2));
    Object.assign(method, {
      description: row.comment || undefined,
      section: `${nameFrom(section?.ident ?? "")}|${mask}`,
    });
  }

  for (const row of tables.rows("festi_url_rules")) {
    const note = (message: string): undefined => tables.note("festi_url_rules", row, `${row.pattern} ${message}`);
    const pattern = patternOf(row.pattern ?? "");
    const area = tables
      .rows("festi_url_rules2areas")
      .flatMap((link) => (link.id_url_rule === row.id && link.area) || []);
    let groups: readonly (string | undefined)[];
    try {
      groups = matchPattern(pattern).groups;
    } catch (error) {
      note(`is left out: ${(error as Error).message}`);
      continue;
    }
    if (area.length === 0) note("is left out: it is in no area, so PHP Festi never used it");
    const [method, draft] = (area.length > 0 && methodOf("festi_url_rules", row)) || [];
    if (!method || !draft) continue;
    if (!method.section) note('was open to all, and is now for admins alone; give its method a "section" or "access"');
    const params = groups.map((name, index) => [name ?? `p${index + 1}`, { type: "string", optional: true }]);
    if (params.length > 0) method.params = { ...method.params, ...Object.fromEntries(params) };
    draft.routes.push({ pattern, method: row.method, area: area.length === 1 ? area[0] : area });
  }

  for (const row of tables.rows("festi_listeners")) {
    const [method] = methodOf("festi_listeners", row) ?? [];
    const handler = method && handlerOf("festi_listeners", row, row.callback_plugin, row.callback_method);
    if (!method || !handler) continue;
    const area = row.url_area ? `, which runs in every area and not only in ${quote(row.url_area)}` : "";
    tables.note(
      "festi_listeners",
      row,
      `the code of ${handler.replace(".", "::")} is PHP; port it to the handler ${handler}${area}`,
    );
    method.listener = [...new Set([...(method.listener ?? []), handler])];
  }
  return plugins;
}
