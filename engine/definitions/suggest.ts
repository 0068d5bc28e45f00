// Turns a wrong name and the right ones into the tail of an error message.
import { distance } from "fastest-levenshtein";

const MOST_LISTED = 40;

export const quote = (name: unknown): string => JSON.stringify(name) ?? String(name);

/** The candidate that `name` most likely misspells, if any is close enough. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const gap = distance(wanted, candidate.toLowerCase());
    if (gap < bestDistance && gap < Math.max(wanted.length, candidate.length)) [best, bestDistance] = [candidate, gap];
  }
  return best;
}

export function listNames(names: readonly string[]): string {
  const more = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** `; did you mean "x"?`, else the choices, else nothing. */
export function suggest(name: string, candidates: Iterable<string>): string {
  const names = [...new Set(candidates)];
  const match = closest(name, names);
  if (match !== undefined) return `; did you mean ${quote(match)}?`;
  return names.length > 0 ? `; use one of: ${listNames(names)}` : "";
}
