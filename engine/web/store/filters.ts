// A list's filter inputs, and the chips for the conditions that are in force.
import type { Condition, ListState } from "../../app/list-state.ts";
import type { FieldDescription } from "../../store/actions/describe.ts";
import { type Choices, choicesOf, labelsOf, sourceOf } from "./choices.ts";
import type { Screen } from "./screen.ts";

const INPUT_TYPES: Readonly<Record<string, string>> = { date: "date", datetime: "date", instant: "date", time: "time" };

function filterChoices(screen: Screen, field: FieldDescription, chosen: readonly string[]) {
  const { t } = screen;
  const { filter = "", valueType, hasOptions } = field;
  if (!["select", "multiple", "checkbox"].includes(filter) || (hasOptions === false && filter !== "checkbox")) return;
  if (filter !== "checkbox" && valueType !== "boolean") return choicesOf(screen, field, chosen);
  const options = [
    { value: true, label: t("Yes") },
    { value: false, label: t("No") },
  ];
  return choicesOf(screen, { ...field, options, autocomplete: false, showSearchInput: false }, chosen);
}

async function inputOf(screen: Screen, state: ListState, field: FieldDescription) {
  const { name, filter } = field;
  const parameters = filter === "range" ? [`from.${name}`, `to.${name}`] : [`filter.${name}`];
  const values = filter === "range" ? parameters.map((own) => state.get(own)) : state.getAll(`filter.${name}`);
  const usual = await filterChoices(screen, field, values);
  const offered = usual?.options.map(({ value, label }) => ({ value, label }));
  const event = await screen.emit("fetchFieldFilter", { field: name, values, options: offered, content: undefined });
  const options = event.options?.map(({ value, label }) => ({
    value: String(value),
    label,
    isChosen: values.includes(String(value)),
  }));
  const choices: Choices | undefined = options && { source: undefined, isSearchable: false, ...usual, options };
  const isDay = filter === "datetime" || (field.type === "datetime" && field.kind !== "time");
  return {
    ...{ field, parameters, values, choices },
    type: filter === "text" ? "text" : isDay ? "date" : (INPUT_TYPES[field.kind] ?? "text"),
    source: field.autocomplete && !field.hasOptions && !choices ? sourceOf(screen, field) : undefined,
    content: event.content,
  };
}

export async function filtersOf(screen: Screen, state: ListState, errors: Readonly<Record<string, string>>) {
  const { t, store } = screen;
  const offered = store.fields.filter(({ filter, name }) => filter && name !== state.parent?.name);
  const inputs = await Promise.all(offered.map((field) => inputOf(screen, state, field)));
  const signs: Readonly<Record<string, string>> = { gte: "≥", lte: "≤", contains: t("contains") };

  async function chipOf({ parameter, name, operator, values }: Condition) {
    const field = screen.field(name);
    const options = inputs.find(({ parameters }) => parameters.includes(parameter))?.choices?.options;
    const isKey = !options && field?.hasOptions && !signs[operator];
    const labels = isKey
      ? await labelsOf(screen, name, values)
      : new Map(options?.map((own) => [own.value, own.label]));
    return {
      parameter,
      caption: field?.caption ?? name,
      sign: signs[operator] ?? t("is"),
      label: values.map((value) => labels.get(value) ?? value).join(", "),
      without: screen.listPath(state.with({ [parameter]: null, page: null })),
    };
  }

  const chips = await Promise.all(state.conditions.map(chipOf));
  const own = ["search", "page", "count", ...inputs.flatMap(({ parameters }) => parameters)];
  const cleared = ["search", "page", ...chips.map(({ parameter }) => parameter)];
  return {
    inputs: inputs.map((input) => ({ ...input, error: errors[`filter.${input.field.name}`] })),
    chips,
    kept: [...state.besides(own), ...screen.given],
    clearPath: screen.listPath(state.besides(cleared)),
  };
}
