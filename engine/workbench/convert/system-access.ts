// Converts PHP Festi's user types, sections and menus.
import { ADMIN } from "../../core/caller.ts";
import type { Values } from "../../core/params.ts";
import { maskName } from "../../core/permissions.ts";
import { quote } from "../../definitions/suggest.ts";
import { nameFrom } from "./keys.ts";
import type { Row, SystemTables } from "./system-tables.ts";

const GRANTS = "festi_sections_user_types_permission";

export function rolesOf(tables: SystemTables): Values {
  const roles = tables.rows("users_types").map(({ ident = "", caption }) => [nameFrom(ident), caption || ident]);
  return Object.fromEntries(roles.filter(([name]) => name !== ADMIN));
}

export function sectionsOf(tables: SystemTables): Map<string, Values> {
  const sections = new Map<string, Values>();
  for (const section of tables.rows("festi_sections")) {
    const name = nameFrom(section.ident ?? "");
    if (sections.has(name)) {
      tables.note(
        "festi_sections",
        section,
        `is left out with its grants: an earlier section is named ${quote(name)} too`,
      );
      continue;
    }
    const grants = tables
      .rows(GRANTS)
      .filter((grant) => grant.id_section === section.id)
      .flatMap((grant) => {
        const [type, mask] = [tables.byId("users_types", grant.id_user_type), Number(grant.value)];
        if (!type) return tables.note(GRANTS, grant, `is left out: there is no user type ${grant.id_user_type}`) ?? [];
        const role = nameFrom(type.ident ?? "");
        if (role !== ADMIN && mask >= 2 && mask < Number(section.mask)) {
          const change = `${quote(role)} gets ${maskName(mask)} on the stores of ${quote(name)}`;
          tables.note(GRANTS, grant, `${change}, which PHP Festi refused below the section's own mask`);
        }
        return role === ADMIN ? [] : [[role, maskName(mask)]];
      });
    sections.set(name, {
      caption: section.caption || undefined,
      grants: grants.length > 0 ? Object.fromEntries(grants) : undefined,
    });
  }
  for (const grant of tables.rows(GRANTS).filter(({ id_section }) => !tables.byId("festi_sections", id_section)))
    tables.note(GRANTS, grant, `is left out: there is no section ${grant.id_section}`);
  return sections;
}

/** Festi's own screens are in its own menu. */
const SYSTEM_SCREEN = /^\/(festi|jimbo)\/(festi_\w+\/Jimbo|install)\/?$/;

export function menuOf(tables: SystemTables): Values[] {
  const rows = tables.rows("festi_menus").toSorted((a, b) => Number(a.order_n) - Number(b.order_n));
  const reached = new Set<Row>();
  function itemOf(row: Row): Values[] {
    reached.add(row);
    const note = (message: string): undefined => tables.note("festi_menus", row, `${quote(row.caption)} ${message}`);
    const items = rows.filter(({ id_parent }) => id_parent === row.id).flatMap(itemOf);
    const written = row.url?.replace(/^#$/, "").replace(/^\/jimbo\//, "/festi/") ?? "";
    const url = /^(\/|https?:\/\/|mailto:)/.test(written) ? written : /^[\w-][^:]*$/.test(written) ? `/${written}` : "";
    const isOwn = url !== "" && !SYSTEM_SCREEN.test(url);
    if (!isOwn && items.length === 0)
      return note(`is left out: ${url ? "the system menu has that screen" : "it leads nowhere"}`) ?? [];
    for (const key of ["icon", "description"].filter((name) => row[name])) note(`loses its ${key} ${quote(row[key])}`);
    const section = tables.byId("festi_sections", row.id_section);
    const about = { area: row.area || undefined, section: section && nameFrom(section.ident ?? "") };
    const caption = row.caption || url || "?";
    // A group opens nothing itself, so its address becomes its first item.
    return [
      { caption, ...about, ...(items.length > 0 ? { items: isOwn ? [{ caption, url }, ...items] : items } : { url }) },
    ];
  }
  const menu = rows.filter(({ id_parent }) => !Number(id_parent)).flatMap(itemOf);
  for (const row of rows.filter((each) => !reached.has(each)))
    tables.note("festi_menus", row, `${quote(row.caption)} is left out: it hangs from no top item`);
  return menu;
}
