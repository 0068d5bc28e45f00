// Lucide's icons as inline SVG, so that a page needs no request and no font for them.
import { createRequire } from "node:module";
import { type Html, trusted } from "../core/html.ts";

interface IconSet {
  readonly icons: Readonly<Record<string, { readonly body: string }>>;
  readonly aliases: Readonly<Record<string, { readonly parent: string }>>;
}

let bodies: ReadonlyMap<string, string> | undefined;
const drawn = new Map<string, Html>();

/** By name, former names included. */
export function iconBodies(): ReadonlyMap<string, string> {
  if (bodies) return bodies;
  const { icons, aliases }: IconSet = createRequire(import.meta.url)("@iconify-json/lucide/icons.json");
  const names = [...Object.keys(icons), ...Object.keys(aliases)];
  bodies = new Map(names.map((name) => [name, icons[aliases[name]?.parent ?? name]?.body ?? ""]));
  return bodies;
}

export function icon(name: string): Html {
  const known = drawn.get(name);
  if (known) return known;
  const body = iconBodies().get(name);
  if (body === undefined) throw new Error(`there is no icon "${name}"`);
  // The style sheet sets what every icon repeats.
  const shapes = body.replace(/ (fill="none"|stroke="currentColor"|stroke-line\w+="round"|stroke-width="2")/g, "");
  const markup = trusted(`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">${shapes}</svg>`);
  drawn.set(name, markup);
  return markup;
}
