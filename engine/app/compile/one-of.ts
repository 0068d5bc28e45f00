// For a definition whose kind is given by which of several keys it has.
import type { Located } from "../../definitions/place.ts";
import { quote } from "../../definitions/suggest.ts";
import type { ProjectLinker } from "./linker.ts";

/** Returns the one of `keys` that the definition has, and reports having none or several. */
export function oneOf<Key extends string>(
  keys: readonly Key[],
  { value, place }: Located<object>,
  { problems }: ProjectLinker,
): Key | undefined {
  const [first, second] = keys.filter((key) => key in value);
  const list = `${keys.slice(0, -1).map(quote).join(", ")} and ${quote(keys.at(-1))}`;
  const hasDiscarded = [...(place.mark?.children.values() ?? [])].some((mark) => mark.discarded);
  if (second) problems.error(place.at(second).key, `keep one of ${list}`);
  else if (!first && !hasDiscarded) problems.error(place, `this needs one of ${list}`);
  return first;
}
