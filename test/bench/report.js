// Collects the rounds' figures, and prints medians, spreads and ratios as Markdown.

const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

export const rounded = (value) =>
  (value >= 100 ? Math.round(value) : Number(value.toPrecision(3))).toLocaleString("en");

export function printTable(title, head, rows) {
  const lines = [head, head.map((_, index) => (index === 0 ? "---" : "--:")), ...rows];
  console.log(`\n${title}\n\n${lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n")}`);
}

export class Figures {
  #rows = new Map();

  add(row, column, value) {
    const columns = this.#rows.get(row) ?? new Map();
    this.#rows.set(row, columns.set(column, [...(columns.get(column) ?? []), value]));
    console.error(`  ${row}, ${column}: ${rounded(value)}`);
  }

  /** NaN where it was not measured. */
  median(row, column) {
    return median(this.#rows.get(row)?.get(column) ?? []);
  }

  /** Each cell is the median, with half the range of the rounds beside it. */
  print(title) {
    const columns = [...new Set([...this.#rows.values()].flatMap((own) => [...own.keys()]))];
    const cell = (values) => {
      const spread = Math.round((50 * (Math.max(...values) - Math.min(...values))) / median(values));
      return `${rounded(median(values))}${values.length > 1 ? ` ±${spread}%` : ""}`;
    };
    const rows = [...this.#rows].map(([row, own]) => [
      row,
      ...columns.map((name) => (own.has(name) ? cell(own.get(name)) : "")),
    ]);
    printTable(title, ["", ...columns], rows);
  }
}

/** Each target is `[name, ratio, "at least" or "at most", bound]`. One that was not measured is left out. */
export function printTargets(targets) {
  const rows = targets
    .filter(([, ratio]) => Number.isFinite(ratio))
    .map(([name, ratio, side, bound]) => {
      const isMet = side === "at least" ? ratio >= bound : ratio <= bound;
      return [name, ratio.toFixed(2), `${side} ${rounded(bound)}`, isMet ? "met" : "missed"];
    });
  printTable("Ratios", ["", "measured", "target", ""], rows);
}
