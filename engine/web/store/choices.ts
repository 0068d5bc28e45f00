// The options of a <select>: a bounded list, which always holds the value that is chosen.
import { FestiError } from "../../core/errors.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import type { Screen } from "./screen.ts";

const MOST_OPTIONS = 100;

export interface Choices {
  readonly options: readonly { readonly value: string; readonly label: string; readonly isChosen: boolean }[];
  /** Where the browser can search for those that are not listed. */
  readonly source: string | undefined;
}

export async function labelOf(screen: Screen, { name }: FieldDescription, value: string): Promise<string | undefined> {
  try {
    const { options } = await screen.client.options(name, { search: value, limit: 1 });
    return options.find((option) => String(option.value) === value)?.label;
  } catch (error) {
    if (error instanceof FestiError && error.code === "invalid") return undefined;
    throw error;
  }
}

/** `label` is that of `chosen`, where it is known already. */
export async function choicesOf(
  screen: Screen,
  field: FieldDescription,
  chosen: string,
  label?: string | null,
): Promise<Choices> {
  const found = field.options
    ? { options: field.options, more: false }
    : await screen.client.options(field.name, { limit: MOST_OPTIONS });
  const options = found.options.map(({ value, label }) => ({
    value: String(value),
    label,
    isChosen: String(value) === chosen,
  }));
  if (chosen !== "" && !options.some(({ isChosen }) => isChosen)) {
    options.unshift({
      value: chosen,
      label: label ?? (found.more ? await labelOf(screen, field, chosen) : undefined) ?? chosen,
      isChosen: true,
    });
  }
  const query = new URLSearchParams({ options: field.name });
  return { options, source: found.more ? screen.request.url(screen.listPath(query.toString())) : undefined };
}
