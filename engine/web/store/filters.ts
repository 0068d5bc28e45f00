// A list's filter inputs, and the chips for the conditions that are in force.
import type { FieldDescription } from "../../store/actions/describe.ts";
import { type Choices, choicesOf } from "./choices.ts";
import type { ListState } from "./list-state.ts";
import type { Screen } from "./screen.ts";

const INPUT_TYPES: Readonly<Record<string, string>> = { date: "date", datetime: "date", instant: "date", time: "time" };

async function filterChoices(screen: Screen, field: FieldDescription, chosen: string): Promise<Choices | undefined> {
  const { t } = screen;
  if (field.filter !== "select" || field.hasOptions === false) return undefined;
  const yesOrNo = [
    { value: true, label: t("Yes") },
    { value: false, label: t("No") },
  ];
  return choicesOf(screen, field.valueType === "boolean" ? { ...field, options: yesOrNo } : field, chosen);
}

export async function filtersOf(screen: Screen, state: ListState, errors: Readonly<Record<string, string>>) {
  const { t, store } = screen;
  const inputs = await Promise.all(
    store.fields
      .filter((field) => field.filter)
      .map(async (field) => {
        const parameters =
          field.filter === "range" ? [`from.${field.name}`, `to.${field.name}`] : [`filter.${field.name}`];
        const [first = "", second] = parameters.map((name) => state.get(name));
        const type = field.filter === "text" ? "text" : (INPUT_TYPES[field.kind] ?? "text");
        return {
          field,
          parameters,
          values: [first, second],
          type,
          choices: await filterChoices(screen, field, first),
          error: errors[`filter.${field.name}`],
        };
      }),
  );
  const signs: Readonly<Record<string, string>> = { gte: "≥", lte: "≤", contains: t("contains"), eq: t("is") };
  const chips = state.conditions.map(({ parameter, name, operator, value }) => {
    const input = inputs.find(({ parameters }) => parameters.includes(parameter));
    return {
      parameter,
      caption: store.fields.find((field) => field.name === name)?.caption ?? name,
      sign: signs[operator],
      label: input?.choices?.options.find(({ isChosen }) => isChosen)?.label ?? value,
      without: screen.listPath(state.with({ [parameter]: null, page: null })),
    };
  });
  const own = ["search", "page", "count", ...inputs.flatMap(({ parameters }) => parameters)];
  const cleared = Object.fromEntries(
    ["search", "page", ...chips.map(({ parameter }) => parameter)].map((name) => [name, null]),
  );
  return { inputs, chips, kept: state.besides(own), clearPath: screen.listPath(state.with(cleared)) };
}
